# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The ABI as a SystemVerilog package and the register file behind the AXI-Lite port."""

from model import WORD_BYTES, Abi, Register, camel_case


def _settings_bits(abi: Abi) -> int:
    return 32 * sum(setting.count for setting in abi.settings)


def package(abi: Abi) -> list[str]:
    members = [member for group in abi.groups for member in group.members]
    values = {camel_case(c.name): c.value for c in abi.constants + members}
    values["SettingsBits"] = _settings_bits(abi)
    words = ", ".join(f"32'd{ring.record.size // WORD_BYTES}" for ring in reversed(abi.rings))
    return [
        "/* verilator lint_off UNUSEDPARAM */",
        "package sagitta_abi;",
        *(f"  localparam int {name} = {value};" for name, value in values.items()),
        f"  localparam logic [{32 * len(abi.rings) - 1}:0] RecordWords = {{{words}}};",
        "endpackage",
        "/* verilator lint_on UNUSEDPARAM */",
    ]


def _is_stored(register: Register) -> bool:
    """Whether the register file holds the value, or only shows one of the fabric."""
    return register.access not in ("ro", "action")


def _signal(register: Register) -> str:
    return register.name.lower() + ("_o" if _is_stored(register) else "_i")


def _port(register: Register) -> str:
    direction = "output" if _is_stored(register) else "input "
    return f"  {direction} logic [{register.count * register.bits - 1}:0] {_signal(register)},"


def _elements(abi: Abi) -> list[tuple[Register, int, str]]:
    """Every word of the map: its register, its offset and the bits that hold it."""
    elements = []
    for register in abi.registers:
        for index, offset in enumerate(register.offsets()):
            bits = f"{_signal(register)}[{index * register.bits} +: {register.bits}]"
            constant = register.constant
            elements.append((register, offset, bits if constant is None else f"32'h{constant:x}"))
    for setting in abi.settings:
        for offset in setting.offsets():
            low = 8 * (offset - abi.settings[0].offset)
            elements.append((setting, offset, f"settings_o[{low} +: {setting.bits}]"))
    return elements


def _writes(abi: Abi) -> list[str]:
    """An `if` for each word, so that synthesis finds its flip-flops' enable."""
    writable = [register for register in abi.registers if _is_stored(register)]
    lines = ["  always_ff @(posedge clk_i) begin", "    if (write_i) begin"]
    for register, offset, bits in _elements(abi):
        if _is_stored(register):
            guard = " && !running_i" if register.access == "setup" else ""
            data = f"write_data_i[{register.bits - 1}:0]"
            lines.append(f"      if (write_offset_i == 12'h{offset:03x}{guard}) {bits} <= {data};")
    lines.append("    end")
    lines += [f"    if (!running_i) {_signal(r)} <= '0;" for r in writable if r.access == "run"]
    lines += ["    if (!rst_ni) begin", "      settings_o <= '0;"]
    lines += [f"      {_signal(register)} <= '0;" for register in writable]
    return [*lines, "    end", "  end"]


def _choice(words: dict[int, str], depth: int = 1) -> str:
    """A tree of choices among words by offset, on the highest bit in which their offsets differ."""
    if len(words) == 1:
        return f"32'({next(iter(words.values()))})"
    bit = (min(words) ^ max(words)).bit_length() - 1
    high, low = ({at: words[at] for at in words if at >> bit & 1 == level} for level in (1, 0))
    indent = "\n      " + "  " * depth
    return (
        f"read_offset_i[{bit}]{indent}? {_choice(high, depth + 1)}"
        f"{indent}: {_choice(low, depth + 1)}"
    )


def _reads(abi: Abi) -> list[str]:
    """The tree ignores some bits of the offset, so what is not in the map is cleared after it."""
    words = {offset: bits for _, offset, bits in _elements(abi)}
    return [
        "  always_ff @(posedge clk_i) begin",
        "    if (read_i) begin",
        f"      read_data_o <= {_choice(words)};",
        "      case (read_offset_i)",
        *(f"        12'h{offset:03x}: ;" for offset in words),
        "        default: read_data_o <= '0;",
        "      endcase",
        "    end",
        "  end",
    ]


def register_file(abi: Abi) -> list[str]:
    strobes = {f"{r.name.lower()}_write_o": r for r in abi.registers if r.access == "action"}
    return [
        "module sagitta_registers (",
        "  input  logic clk_i,",
        "  input  logic rst_ni,",
        "  input  logic running_i,",
        "  input  logic write_i,",
        "  input  logic [11:0] write_offset_i,",
        "  input  logic [31:0] write_data_i,",
        "  input  logic read_i,",
        "  input  logic [11:0] read_offset_i,",
        "  output logic [31:0] read_data_o,",
        *(_port(register) for register in abi.registers if register.constant is None),
        *(f"  output logic {strobe}," for strobe in strobes),
        f"  output logic [{_settings_bits(abi) - 1}:0] settings_o",
        ");",
        *(
            f"  assign {strobe} = write_i && write_offset_i == 12'h{register.offset:03x};"
            for strobe, register in strobes.items()
        ),
        "",
        *_writes(abi),
        "",
        *_reads(abi),
        "endmodule",
    ]
