"""The slowest path into each register, from registers on the same clock."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import groupby

from delays import Pin, arcs_of, wire_delay
from netlist import Cell, Net, Netlist


@dataclass(frozen=True)
class Step:
    """A path, by its last cell."""

    time: float
    cell: Cell
    net: Net
    before: "Step | None" = None

    def steps(self) -> list["Step"]:
        return [*(self.before.steps() if self.before else []), self]

    def kinds(self) -> str:
        kinds = [step.cell.kind for step in self.steps() if step.cell.kind != "wire"]
        runs = [(kind, len(list(run))) for kind, run in groupby(kinds)]
        return " ".join(kind if count == 1 else f"{kind}*{count}" for kind, count in runs)

    def lut_levels(self) -> int:
        return sum(step.cell.kind.startswith("LUT") for step in self.steps())


def find_paths(netlist: Netlist) -> list[Step]:
    """Slowest first. The last step is the cell that ends the path, with the net into it."""
    fanout = Counter(net for c in netlist.cells for nets in c.inputs.values() for net in nets)
    arrivals: dict[Net, Step] = {}
    feeds: dict[Net, list[tuple[Cell, Pin, float]]] = defaultdict(list)
    ends: list[tuple[Cell, Pin, float]] = []
    for cell in netlist.cells:
        arcs = arcs_of(cell)
        arrivals |= {net: Step(delay, cell, net) for net, delay in arcs.launches}
        ends += [(cell, pin, setup) for pin, setup in arcs.setups]
        for pin, results, delay in arcs.throughs:
            for result in results:
                feeds[result].append((cell, pin, delay))

    def extend(cell: Cell, pin: Pin, delay: float, to: Net) -> Step:
        before = arrivals[pin[1]]
        wire = wire_delay(before.cell, cell, pin[0], fanout[pin[1]])
        return Step(before.time + wire + delay, cell, to, before)

    graph = {net: [pin[1] for _, pin, _ in sources] for net, sources in feeds.items()}
    for net in TopologicalSorter(graph).static_order():
        for cell, pin, delay in feeds.get(net, []):
            if pin[1] in arrivals:
                step = extend(cell, pin, delay, net)
                if net not in arrivals or step.time > arrivals[net].time:
                    arrivals[net] = step

    paths = [extend(cell, pin, setup, pin[1]) for cell, pin, setup in ends if pin[1] in arrivals]
    return sorted(paths, key=lambda path: -path.time)
