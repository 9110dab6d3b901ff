"""The estimates of tools/synth, on a design whose size and depth can be worked out by hand."""

import pytest

import netlist
import resources
import timing
import yosys

SOURCES = {
    "kernel_product": """module kernel_product (input logic clk, input logic signed [15:0] a, b,
        output logic signed [31:0] product);
      assign product = a * b;
    endmodule""",
    "kernel_memory": """module kernel_memory (input logic clk, input logic [10:0] from, to,
        input logic [31:0] data, output logic [31:0] word);
      logic [31:0] words[0:2047];
      always_ff @(posedge clk) begin words[to] <= data; word <= words[from]; end
    endmodule""",
    "sagitta_top": """module sagitta_top (input logic clk, input logic [10:0] from, to,
        input logic [31:0] data, output logic [31:0] result);
      logic [31:0] word, product;
      kernel_memory u_memory (.clk, .from, .to, .data, .word);
      kernel_product u_product (.clk, .a(word[15:0]), .b(word[31:16]), .product);
      always_ff @(posedge clk) result <= product;
    endmodule""",
}


@pytest.fixture(scope="module")
def design(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    for name, text in SOURCES.items():
        (folder / f"{name}.sv").write_text(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(yosys, "CACHE", folder / "cache")
        return netlist.load(yosys.synthesise_design(sorted(folder.glob("*.sv"))), yosys.TOP)


def test_resources_are_counted_by_kernel(design):
    parts = resources.usage_by_part(design)
    assert (parts["product"]["DSPs"], parts["product"]["RAMB36"]) == (1, 0)
    assert (parts["memory"]["DSPs"], parts["memory"]["RAMB36"]) == (0, 2048 * 32 / 32768)
    assert parts["shell"]["flip-flops"] == 32


def test_the_slowest_path_is_followed_through_the_kernels_ports(design):
    slowest = timing.find_paths(design)[0]
    parts = [step.cell.part for step in slowest.steps() if step.cell.kind != "wire"]
    assert (parts[0], parts[-2:]) == ("memory", ["product", "shell"])
    # A block RAM's output and a whole DSP48 alone take about 6.5 ns.
    assert 6.5 < slowest.time < 10


def test_the_budgets_are_four_fifths_of_an_xc7z010_and_nine_tenths_of_its_ram():
    limits = {"LUTs": 14_080, "flip-flops": 0, "DSPs": 64, "RAMB36": 54}
    assert resources.over_budget(limits) == []
    beyond = {name: count + 1 for name, count in limits.items()}
    assert resources.over_budget(beyond) == ["LUTs", "DSPs", "RAMB36"]
