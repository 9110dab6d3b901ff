"""What the cells take of a 7-series device."""

from collections import Counter, defaultdict

from netlist import Netlist

XC7Z010 = {"LUTs": 17_600, "flip-flops": 35_200, "DSPs": 80, "RAMB36": 60}
BUDGET_SHARES = {"LUTs": 0.8, "flip-flops": 0.8, "DSPs": 0.8, "RAMB36": 0.9}

# An inverter is counted as a LUT, although a placer merges most of them into a neighbour.
COSTS: dict[str, tuple[str, float]] = {
    **{f"LUT{inputs}": ("LUTs", 1) for inputs in range(1, 7)},
    **dict.fromkeys(("INV", "SRL16E", "SRLC32E"), ("LUTs", 1)),
    **dict.fromkeys(("RAM32M", "RAM64M", "RAM128X1D", "RAM256X1S"), ("LUTs", 4)),
    **dict.fromkeys(("RAM64X1D", "RAM128X1S"), ("LUTs", 2)),
    **dict.fromkeys(("FDRE", "FDSE", "FDCE", "FDPE"), ("flip-flops", 1)),
    **dict.fromkeys(("CARRY4", "MUXF7", "MUXF8", "wire"), ("LUTs", 0)),
    "DSP48E1": ("DSPs", 1),
    "RAMB18E1": ("RAMB36", 0.5),
    "RAMB36E1": ("RAMB36", 1),
}

Usage = dict[str, float]


def usage_by_part(netlist: Netlist) -> dict[str, Usage]:
    parts: dict[str, Usage] = defaultdict(lambda: dict.fromkeys(XC7Z010, 0))
    for (part, kind), cells in Counter((c.part, c.kind) for c in netlist.cells).items():
        resource, cost = COSTS[kind]
        parts[part][resource] += cells * cost
    return dict(parts)


def total_of(parts: dict[str, Usage]) -> Usage:
    return {resource: sum(usage[resource] for usage in parts.values()) for resource in XC7Z010}


def over_budget(total: Usage) -> list[str]:
    return [name for name, share in BUDGET_SHARES.items() if total[name] > share * XC7Z010[name]]
