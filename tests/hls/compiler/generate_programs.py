"""Writes seeded random kernels, and a bench that holds them with those of constructs.hpp.

generate_programs.py DIRECTORY COUNT writes programs.cpp, programs.inc and a bench for each back
end. The programs have no undefined behaviour, so their native run says what the RTL must do.
"""

import random
import re
import sys
from pathlib import Path

TYPES = [f"{sign}int{bits}_t" for sign in ("", "u") for bits in (8, 16, 32, 64)]
EDGES = [0, 1, 2, 3, 7, 127, 128, 255, 256, 32767, 32768, 2**31 - 1, 2**31, 2**32 - 1, 2**63]


class Program:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.scalars = {f"s{n}": self.random.choice(TYPES) for n in range(6)}
        self.element = self.random.choice(TYPES)
        self.counters = []

    def place(self, depth):
        def index(size):
            return f"uint32_t({self.expression(depth - 1)}) % {size}"

        kind = self.random.randrange(8) if depth > 0 else 7
        if kind == 0:
            return f"ram[{index(5)}]", self.element
        if kind == 1:
            return f"cells[{index(2)}].row[{index(4)}]", "int16_t"
        if kind == 2:
            return f"cells[{index(2)}].wide", "uint64_t"
        return self.random.choice(list(self.scalars.items()))

    def leaf(self, depth):
        kind = self.random.randrange(8)
        if kind == 0:
            return f"{self.random.choice(TYPES)}({self.random.choice(EDGES)}ULL)"
        if kind == 1 and self.counters:
            return self.random.choice(self.counters)
        if kind == 2 and depth > 0:
            return f"kTable[uint32_t({self.expression(depth - 1)}) % 8]"
        return self.place(depth)[0]

    def expression(self, depth):
        if depth <= 0 or self.random.random() < 0.2:
            return self.leaf(depth)
        a, b = self.expression(depth - 1), self.expression(depth - 1)
        bits = self.random.choice([32, 64])
        word, signed = f"uint{bits}_t", f"int{bits}_t"
        any_type = self.random.choice(TYPES)
        order = self.random.choice(["<", "<=", ">", ">=", "==", "!="])
        arithmetic = self.random.choice("+-*")
        division = self.random.choice("/%")
        left, right = self.random.randrange(bits), self.random.randrange(bits)
        forms = [
            f"{word}({a}) {self.random.choice('+-*&|^')} {word}({b})",
            f"int16_t({a}) {arithmetic} int8_t({b})",
            f"int64_t(int32_t({a})) {arithmetic} int32_t({b})",
            f"{word}({a}) {self.random.choice(['<<', '>>'])} (uint8_t({b}) % {bits})",
            f"{signed}({a}) >> (uint8_t({b}) % {bits})",
            f"{signed}({word}({a}) << {left}) >> {right}",
            f"{word}({a}) {division} ({word}({any_type}({b})) | 1)",
            f"{signed}({a}) {division} (int8_t({b}) * 4 + 2)",
            f"{signed}({a}) {division} {self.random.choice([2, 16, 7, -4, 1000])}",
            f"{word}({a}) * {self.random.choice([3, 8, 12, 255])}U",
            f"{any_type}({a}) {order} {any_type}({b})",
            f"{any_type}({a}) {order} 3 ? {word}({b}) : {word}({self.leaf(0)})",
            f"{any_type}({a})",
        ]
        return f"({self.random.choice(forms)})"

    def loop(self, depth):
        counter = f"i{len(self.counters)}"
        limit = self.random.choice(["3", f"int(uint8_t({self.expression(1)}) % 5)"])
        self.counters.append(counter)
        leave = (
            f"if (uint8_t({self.expression(1)}) < 60) {self.random.choice(['break', 'continue'])};"
        )
        body = f"{self.block(depth - 1)} {leave} {self.block(depth - 1)}"
        self.counters.pop()
        first = self.random.choice([0, -2])
        return f"for (int {counter} = {first}; {counter} < {limit}; ++{counter}) {{ {body} }}"

    def statement(self, depth):
        kind = self.random.randrange(10 if depth > 0 else 7)
        if kind < 5:
            place, kind_of_place = self.place(2)
            value = "in.read()" if kind == 0 else self.expression(3)
            return f"{place} = {kind_of_place}({value});"
        if kind < 7:
            return f"constructs::write_wide(out, uint64_t({self.expression(3)}));"
        if kind == 7:
            return self.loop(depth)
        first, second = self.block(depth - 1), self.block(depth - 1)
        if kind == 8:
            return f"if (uint8_t({self.expression(2)}) & 1) {{ {first} }} else {{ {second} }}"
        return f"switch (uint8_t({self.expression(2)}) % 4) {{ case 0: {first} case 2: {second} }}"

    def block(self, depth):
        return "\n  ".join(self.statement(depth) for _ in range(self.random.randint(1, 2)))

    def text(self, name):
        table = ", ".join(str(self.random.randint(-300, 300)) for _ in range(8))
        lines = [
            f"static constexpr int32_t kTable[8] = {{{table}}};",
            f"static {self.element} ram[5] = {{1, 2}};",
            "static struct { int16_t row[4]; uint64_t wide; } cells[2];",
        ]
        for number, (scalar, kind) in enumerate(self.scalars.items()):
            fresh = f"{kind} {scalar} = {kind}(constructs::read_wide(in));"
            lines.append(f"static {kind} {scalar} = {number};" if number % 2 else fresh)
        lines += [self.statement(2) for _ in range(7)]
        lines += [f"constructs::write_wide(out, uint64_t({scalar}));" for scalar in self.scalars]
        return f"PROGRAM({name}) {{\n  " + "\n  ".join(lines) + "\n}\n"


def bench(module, names):
    """Only the chosen program leaves reset; its streams are the bench's."""
    count = len(names)
    lines = [
        f"module {module} (input logic ap_clk, ap_rst_n, input int chosen,",
        "  input logic [31:0] in_TDATA, input logic in_TVALID, output logic in_TREADY,",
        "  output logic [31:0] out_TDATA, output logic out_TVALID, input logic out_TREADY);",
        f"  logic [31:0] data[{count}];",
        f"  logic ready[{count}], valid[{count}];",
        "  assign in_TREADY = ready[chosen];",
        "  assign {out_TVALID, out_TDATA} = {valid[chosen], data[chosen]};",
        "  logic unused = ^chosen;",
    ]
    for n, name in enumerate(names):
        lines.append(
            f"  {name} u_{name} (.ap_clk, .ap_rst_n(ap_rst_n && chosen == {n}), .in_TDATA,"
            f" .in_TVALID, .in_TREADY(ready[{n}]), .out_TDATA(data[{n}]),"
            f" .out_TVALID(valid[{n}]), .out_TREADY);"
        )
    return "\n".join([*lines, "endmodule", ""])


def main():
    directory, count = Path(sys.argv[1]), int(sys.argv[2])
    constructs = Path(__file__).with_name("constructs.hpp").read_text()
    randoms = {f"random_{seed}": Program(seed) for seed in range(1, count + 1)}
    names = re.findall(r"^PROGRAM\((\w+)\)", constructs, re.MULTILINE) + list(randoms)
    # The header's own code is still checked: the pragma comes after it.
    source = ['#include "tests/hls/compiler/constructs.hpp"', "#ifdef __clang__"]
    source += ['#pragma clang diagnostic ignored "-Weverything"', "#endif"]
    source += [program.text(name) for name, program in randoms.items()]
    directory.mkdir(parents=True, exist_ok=True)
    (directory / "programs.cpp").write_text("\n".join(source))
    (directory / "programs.inc").write_text("".join(f"EACH_PROGRAM({n})\n" for n in names))
    for module in ("states_bench", "microcode_bench"):
        (directory / f"{module}.sv").write_text(bench(module, names))


if __name__ == "__main__":
    main()
