"""What the compiler refuses, and the interface and sizes of what it accepts."""

import os
import re
import shlex
import subprocess

import pytest

PRELUDE = "#include <hls_stream.h>\nusing S = hls::stream<int>;\n"
TOP = 'extern "C" void top(S& in, S& out) {\n'


@pytest.fixture(params=[[], ["--microcode"]], ids=["states", "microcode"])
def back_end(request):
    return request.param


def compile_top(tmp_path, build, source, back_end=()):
    (tmp_path / "kernel.cpp").write_text(PRELUDE + source)
    clang = shlex.split(os.environ["SAGITTA_CLANG"])
    subprocess.run([*clang, "-w", "kernel.cpp", "-o", "kernel.bc"], cwd=tmp_path, check=True)
    command = [build / "sagitta-hlsc", "kernel.bc", ".", *back_end, "top"]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)


# The line that must be named ends in "//!".
REFUSED = {
    "floating point": TOP + "int a = in.read();\nout.write(a * 0.5f); //!\n}",
    "more than 64 bits": TOP + "out.write(((__int128)in.read() << 70) / in.read()); //!\n}",
    "recursion": "int f(int n) {\nreturn n < 2 ? n : f(n - 1) + f(n - 2);\n}\n"
    + TOP
    + "out.write(f(in.read())); //!\n}",
    "has no body": "int elsewhere(int);\n" + TOP + "out.write(elsewhere(in.read())); //!\n}",
    "the heap": TOP + "int* p = new int[4]; //!\np[in.read()] = 1; out.write(p[in.read()]);\n}",
    "through pointers": "int f(int); int g(int);\n"
    + TOP
    + "auto h = in.read() ? f : g;\nout.write(h(1)); //!\n}",
    "chosen or moved at run time": TOP
    + "static int a[4], b[4];\nint* p = in.read() ? a : b;\nout.write(p[in.read()]++); //!\n}",
    "index the array": TOP + "static int a[4];\nfor (int& x : a)\nx += in.read(); //!\n}",
    "must be a constant": TOP
    + "int n = in.read();\nint a[n]; a[in.read()] = n; //!\nout.write(a[0]);\n}",
    "volatile": TOP + "static volatile int a;\nout.write(a); //!\n}",
    "built-in": TOP + "out.write(__builtin_popcount(in.read())); //!\n}",
    "another file": "extern int table[8];\n" + TOP + "out.write(table[in.read()]); //!\n}",
    "write a loop": TOP + "int a[999] = {}; //!\na[in.read()] = 1; out.write(a[in.read()]);\n}",
    "one fixed argument": TOP + "S inner;\ninner.write(in.read()); //!\n}",
    "both read and written": 'extern "C" void top(S& io) { //!\nio.write(io.read());\n}',
    "returns void": 'extern "C" int top(S& in) { //!\nreturn in.read();\n}',
    "read only": 'extern "C" void top(S& in, int& result) {\nresult = in.read(); //!\n}',
    "only integers": TOP + "static int a[2], *p[2];\np[in.read()] = a; //!\n}",
    "address is used as a number": TOP + "static int a;\nout.write((long)&a); //!\n}",
}


@pytest.mark.parametrize("reason", REFUSED)
def test_refusal_names_file_line_and_reason(tmp_path, build, back_end, reason):
    source = REFUSED[reason]
    line = (PRELUDE + source).split("//!")[0].count("\n") + 1
    result = compile_top(tmp_path, build, source, back_end)
    assert result.returncode == 1
    assert result.stderr.startswith(f"kernel.cpp:{line}: error: ")
    assert reason in result.stderr
    assert not (tmp_path / "top.sv").exists()


def test_a_missing_top_function_is_named(tmp_path, build):
    result = compile_top(tmp_path, build, "void other() {}")
    assert result.returncode == 1
    assert "no extern \"C\" function 'top'" in result.stderr


def module_for(tmp_path, build, source, back_end=()):
    result = compile_top(tmp_path, build, source, back_end)
    assert result.returncode == 0, result.stderr
    subprocess.run(["verilator", "--lint-only", "-Wall", "top.sv"], cwd=tmp_path, check=True)
    return (tmp_path / "top.sv").read_text()


def test_ports_have_the_names_and_widths_that_vitis_gives(tmp_path, build, back_end):
    source = """struct Setup { int a, b[2]; };
    extern "C" void top(hls::stream<short>& x, const Setup& setup, char gain,
                        hls::stream<long>& y) {
      y.write(long(x.read()) * gain + setup.b[gain & 1]);
    }"""
    module = module_for(tmp_path, build, source, back_end)
    ports = re.findall(r"(input|output) +logic (?:\[(\d+):0\] )?(\w+)", module)
    assert [(name, direction, int(high or 0) + 1) for direction, high, name in ports] == [
        ("x_TDATA", "input", 16),
        ("x_TVALID", "input", 1),
        ("x_TREADY", "output", 1),
        ("setup", "input", 96),
        ("gain", "input", 8),
        ("y_TDATA", "output", 64),
        ("y_TVALID", "output", 1),
        ("y_TREADY", "input", 1),
        ("ap_clk", "input", 1),
        ("ap_rst_n", "input", 1),
    ]


PRODUCTS = """static long history[512];
  history[in.read() & 511] = in.read() >> 14;
  long a = history[in.read() & 511], b = in.read() >> 7, c = in.read() >> 20;
  out.write((a * b + a * c) >> 11);
}"""


def test_memories_are_narrowed(tmp_path, build, back_end):
    module = module_for(tmp_path, build, TOP + PRODUCTS, back_end)
    assert re.search(r"logic \[17:0\] history_\d+\[0:511\];", module)


def test_a_state_machine_gives_each_narrow_product_a_dsp(tmp_path, build):
    module = module_for(tmp_path, build, TOP + PRODUCTS)
    assert module.count(") * $signed(") == 2
    assert "dsp_p" not in module


def test_a_sequencer_has_one_multiplier_and_a_word_no_wider_than_is_read(tmp_path, build):
    module = module_for(tmp_path, build, TOP + PRODUCTS, ["--microcode"])
    assert module.count(") * $signed(") == 1
    assert "logic [42:0] dsp_p;" in module
    assert "WordBits = 43;" in module  # Bits 11 to 42 of the sum are written
