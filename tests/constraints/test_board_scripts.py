"""The scripts for Vivado and Vitis HLS against the design.

Those tools are not here. Plain Tcl runs the scripts with the vendor's commands only recorded, which
checks their syntax and the names in them, and nothing else.
"""

import json
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RECORDER = r"""
proc unknown {args} {
  if {[string match get_* [lindex $args 0]]} {
    return [expr {[lindex $args 1] eq "SLACK" ? $::env(SLACK) : [lindex $args end]}]
  }
  puts [join $args \t]
}
rename file real_file
proc file {action args} {
  if {$action ni {copy mkdir}} { real_file $action {*}$args }
}
proc cd {folder} {}
set argv $::env(ARGUMENTS)
if {[catch {source $::env(SCRIPT)} message]} { puts stderr $message; exit 1 }
"""


def run_tcl(script, slack=0.1, arguments=""):
    settings = {"SCRIPT": str(ROOT / script), "SLACK": str(slack), "PATH": "/usr/bin"}
    settings["ARGUMENTS"] = arguments
    return subprocess.run(
        ["tclsh"], input=RECORDER, env=settings, capture_output=True, text=True, check=False
    )


def calls_in(script, *commands, arguments=""):
    result = run_tcl(script, arguments=arguments)
    assert result.returncode == 0, result.stderr
    calls = [line.split("\t") for line in result.stdout.splitlines()]
    return [call for call in calls if call[0] in commands]


@pytest.fixture(scope="module")
def ports(tmp_path_factory):
    netlist = tmp_path_factory.mktemp("top") / "top.json"
    script = f"read_verilog -lib {ROOT}/rtl/sagitta_top.v; write_json {netlist}"
    subprocess.run(["yosys", "-q", "-p", script], check=True)
    return json.loads(netlist.read_text())["modules"]["sagitta_top"]["ports"]


@pytest.fixture(scope="module")
def pins(ports):
    """Each bit that leaves the chip, with its direction."""
    found = {}
    for name, port in ports.items():
        if not re.match(r"[sm]_axi_|aclk|aresetn|irq", name):
            width = len(port["bits"])
            names = [f"{name}[{bit}]" for bit in range(width)] if width > 1 else [name]
            found |= dict.fromkeys(names, port["direction"])
    return found


def matching(patterns, pins):
    found = []
    for pattern in patterns.split():
        regex = re.escape(pattern).replace(r"\*", ".*")
        hits = [pin for pin in pins if re.fullmatch(regex, pin)]
        assert hits, f"{pattern} is no port"
        found += hits
    return found


def pin_files(board):
    """Those that Vivado is given."""
    files = calls_in("constraints/vivado.tcl", "add_files", arguments=board)[1][-1].split()
    return [Path(file) for file in files if "zybo" in Path(file).name]


@pytest.mark.parametrize(("board", "part"), [("", "20"), ("z7-20", "20"), ("z7-10", "10")])
def test_the_argument_chooses_the_part(board, part):
    call = calls_in("constraints/vivado.tcl", "create_project", arguments=board)[0]
    assert call[-1] == f"xc7z0{part}clg400-1"


def test_a_misspelt_board_is_refused():
    assert "unknown argument 'z7-01'" in run_tcl("constraints/vivado.tcl", arguments="z7-01").stderr


@pytest.mark.parametrize("board", ["z7-10", "z7-20"])
def test_every_port_has_a_package_pin_of_its_own(pins, board):
    placed = {}
    for call in [call for file in pin_files(board) for call in calls_in(file, "set_property")]:
        for pin in matching(call[-1], pins):
            if call[1] == "-dict":
                assert pin not in placed
                placed[pin] = re.fullmatch(r"PACKAGE_PIN (\w+) +IOSTANDARD LVCMOS33", call[2])[1]
    assert placed.keys() == pins.keys()
    assert len(set(placed.values())) == len(pins)


@pytest.mark.parametrize(("board", "absent"), [("z7-10", "JB"), ("z7-20", "JA")])
def test_the_pins_are_those_of_the_connectors_that_are_named(shared, board, absent):
    table = (shared / "reference/board.md").read_text()
    rows = re.findall(r"^\| `j([b-e])`.*?\|(.*)\|$", table, re.MULTILINE)
    rows.append(("a", "N15|L14|K16|K14|N16|L15|J16|J14"))  # From Digilent's Zybo-Z7-Master.xdc
    expected = {
        f"J{connector.upper()}{number}": ball.strip()
        for connector, balls in rows
        for number, ball in zip((1, 2, 3, 4, 7, 8, 9, 10), balls.split("|"), strict=True)
    }
    text = "".join(file.read_text() for file in pin_files(board))
    used = {name: ball for ball, name in re.findall(r"PACKAGE_PIN (\w+).*# (J\w+)", text)}
    assert len(used) == 25
    assert not [name for name in used if name.startswith(absent)]
    assert used.items() <= expected.items()


def test_every_port_has_one_timing_constraint(pins):
    constrained = []
    for call in calls_in("constraints/timing.xdc", "set_false_path", "set_max_delay"):
        for flag, direction in (("-from", "input"), ("-to", "output")):
            if flag in call and (patterns := call[call.index(flag) + 1]) != "clk_fpga_0":
                constrained += [(pin, direction) for pin in matching(patterns, pins)]
    assert sorted(constrained) == sorted(pins.items())


def test_the_block_design_connects_every_port(ports):
    commands = ("connect_bd_net", "connect_bd_intf_net", "make_bd_pins_external")
    words = [word for call in calls_in("constraints/vivado.tcl", *commands) for word in call]
    connected = {word.removeprefix("fabric/") for word in words if word.startswith("fabric/")}
    assert connected == {re.sub(r"(?<=_axi)_.*", "", name) for name in ports}


def test_vivado_is_given_all_the_rtl_that_is_simulated(build):
    sources = calls_in("constraints/vivado.tcl", "add_files")[0][1].split()
    expected = [*ROOT.glob("rtl/*.*v"), *build.glob("generated/driver/*.sv")]
    expected += build.glob("generated/sagitta_kernels_sv/*.sv")
    assert sorted(map(Path, sources)) == sorted(expected)


def test_the_device_tree_has_the_block_designs_address():
    call = calls_in("constraints/vivado.tcl", "assign_bd_address")[0]
    address = call[call.index("-offset") + 1]
    node = (ROOT / "driver/devicetree/sagitta-fabric.dtsi").read_text()
    assert f"reg = <{address} 0x1000>" in node


def test_a_design_that_misses_timing_gives_no_bitstream():
    result = run_tcl("constraints/vivado.tcl", slack=-0.2)
    assert "timing is not met" in result.stderr
    assert "write_hw_platform" not in result.stdout


def test_vitis_is_given_the_kernels_that_the_shell_instantiates():
    tops = [call[1] for call in calls_in("hls/vitis_hls.tcl", "set_top")]
    shell = (ROOT / "rtl/sagitta_kernels.sv").read_text()
    assert sorted(tops) == sorted(re.findall(r"^  (kernel_\w+) ", shell, re.MULTILINE))
