"""Prints the fabric's size and slowest paths by kernel. It fails if a budget is exceeded."""

import argparse
import sys
from pathlib import Path

import netlist
import resources
import timing
import yosys

DESIGN = Path(__file__).resolve().parents[2] / "build/generated/design.txt"
CLOCK_NS = 10


def print_row(name: str, cells: list[str]) -> None:
    print(f"{name:<14}" + "".join(f"{cell:>12}" for cell in cells))


def print_table(parts: dict[str, resources.Usage], paths: list[timing.Step]) -> None:
    total = resources.total_of(parts)
    print_row("part", [*total, "LUT levels", "slowest ns"])
    for part, usage in [*sorted(parts.items()), ("total", total)]:
        own = [path for path in paths if part in (path.cell.part, "total")]
        depth = [str(max(path.lut_levels() for path in own)), f"{own[0].time:.1f}"]
        print_row(part, [*(f"{count:g}" for count in usage.values()), *depth])
    shares = [count / resources.XC7Z010[resource] for resource, count in total.items()]
    print_row("of an XC7Z010", [f"{share:.0%}" for share in shares])
    print_row("budget", [f"{share:.0%}" for share in resources.BUDGET_SHARES.values()])


def print_paths(design: netlist.Netlist, paths: list[timing.Step], count: int) -> None:
    """One for each pair of signals, rather than one for each of their bits."""
    shown: set[str] = set()
    for path in paths:
        if len(shown) == count:
            return
        results = [net for nets in path.cell.outputs.values() for net in nets]
        end = next((net for net in results if net in design.names), path.net)
        ends = f"{design.name_of(path.steps()[0].net)} -> {design.name_of(end)}"
        if ends not in shown:
            shown.add(ends)
            print(f"\n{path.time:.1f} ns  {ends}\n  {path.kinds()}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/synth", description=__doc__)
    parser.add_argument("--paths", type=int, default=1, help="how many of the slowest to show")
    options = parser.parse_args()

    sources = [Path(line) for line in DESIGN.read_text().splitlines()]
    design = netlist.load(yosys.synthesise_design(sources), yosys.TOP)
    parts = resources.usage_by_part(design)
    paths = timing.find_paths(design)
    print_table(parts, paths)
    print_paths(design, paths, options.paths)

    excesses = resources.over_budget(resources.total_of(parts))
    if paths[0].time > CLOCK_NS:
        excesses.append("the clock period")
    if excesses:
        print(f"\nOver budget: {', '.join(excesses)}", file=sys.stderr)
    return 1 if excesses else 0


if __name__ == "__main__":
    sys.exit(main())
