"""Nanoseconds through the cells of a 7-series device of speed grade -1.

They are rounded figures of the kind that timing reports show, and the wires are a guess from their
fan-out. That tells a path of 8 ns from one of 13 ns, and does not replace place and route.
"""

import math
from dataclasses import dataclass, field

from netlist import Cell, Net

Pin = tuple[str, Net]


@dataclass
class Arcs:
    launches: list[tuple[Net, float]] = field(default_factory=list)  # From the clock
    throughs: list[tuple[Pin, list[Net], float]] = field(default_factory=list)
    setups: list[tuple[Pin, float]] = field(default_factory=list)


def wire_delay(driver: Cell, load: Cell, port: str, fanout: int) -> float:
    from_lut = driver.kind.startswith(("LUT", "MUXF", "INV"))
    within_slice = (
        (port == "S" and load.kind == "CARRY4" and from_lut)
        or (port in ("I0", "I1") and load.kind.startswith("MUXF") and from_lut)
        or (port == "D" and fanout == 1 and (from_lut or driver.kind == "CARRY4"))
    )
    if within_slice or port in ("CI", "PCIN") or load.kind in ("wire", "INV"):
        return 0
    return 0.45 + 0.12 * math.log2(fanout)


def _pins(cell: Cell, *prefixes: str) -> list[Pin]:
    ports = [port for port in cell.inputs if port.startswith(prefixes or "")]
    return [(port, net) for port in ports if "CLK" not in port for net in cell.inputs[port]]


def _results(cell: Cell, prefix: str = "") -> list[Net]:
    return [net for port, nets in cell.outputs.items() if port.startswith(prefix) for net in nets]


def _gate(cell: Cell, delay: float) -> Arcs:
    return Arcs(throughs=[(pin, _results(cell), delay) for pin in _pins(cell)])


def _flip_flop(cell: Cell) -> Arcs:
    setups = {"D": 0.05, "CE": 0.2, "R": 0.45, "S": 0.45}
    return Arcs(
        launches=[(net, 0.5) for net in _results(cell)],
        setups=[(pin, setups[pin[0]]) for pin in _pins(cell) if pin[0] in setups],
    )


def _carry(cell: Cell) -> Arcs:
    arcs = Arcs()
    for pin in _pins(cell):
        to_carry, to_sum = (0.115, 0.33) if pin[0] == "CI" else (0.53, 0.6)
        arcs.throughs += [(pin, _results(cell, "CO"), to_carry), (pin, _results(cell, "O"), to_sum)]
    return arcs


def _block_ram(cell: Cell) -> Arcs:
    return Arcs(
        launches=[(net, 2.45) for net in _results(cell)],
        setups=[(pin, 0.7) for pin in _pins(cell)],
    )


def _lut_ram(cell: Cell) -> Arcs:
    return Arcs(
        launches=[(net, 1.3) for net in _results(cell)],
        throughs=[(pin, _results(cell), 0.15) for pin in _pins(cell, "A", "DPRA")],
        setups=[(pin, 0.55) for pin in _pins(cell) if pin[0] != "DPRA"],
    )


def _dsp(cell: Cell) -> Arcs:
    """Input registers, the pre-adder, ADREG, the multiplier, MREG, the adder, PREG."""
    pre_adder, multiplier, adder, register = 1.9, 2.4, 1.6, 0.45
    pre_adds = cell.parameters.get("USE_DPORT") == "TRUE"
    arcs = Arcs(setups=[(pin, 0.5) for pin in _pins(cell, "CE", "RST")])
    launch = register if cell.has("PREG") else register + adder
    for pin in _pins(cell):
        port = pin[0]
        if port not in ("A", "B", "C", "D", "PCIN"):
            continue
        is_factor = port in ("A", "B", "D")
        before = pre_adder if pre_adds and port in ("A", "D") else 0
        delay = before + adder + (multiplier if is_factor else 0)
        has_input_register = cell.has(port + "REG")
        if has_input_register or (before and cell.has("ADREG")):
            arcs.setups.append((pin, 0.4 if has_input_register else before))
            if not cell.has("PREG") and not (is_factor and cell.has("MREG")):
                launch = max(launch, 0.2 + delay - (before if cell.has("ADREG") else 0))
        elif is_factor and cell.has("MREG"):
            arcs.setups.append((pin, before + multiplier + 0.85))
        elif cell.has("PREG"):
            arcs.setups.append((pin, delay))
        else:
            arcs.throughs.append((pin, _results(cell, "P"), delay))
    arcs.launches = [(net, launch) for net in _results(cell, "P")]
    return arcs


def arcs_of(cell: Cell) -> Arcs:
    gates = {"wire": 0, "INV": 0, "LUT": 0.125, "MUXF7": 0.25, "MUXF8": 0.1}
    others = {
        "FD": _flip_flop,
        "CARRY4": _carry,
        "RAMB": _block_ram,
        "RAM": _lut_ram,
        "SRL": _lut_ram,
        "DSP48": _dsp,
    }
    for prefix, delay in gates.items():
        if cell.kind.startswith(prefix):
            return _gate(cell, delay)
    return next(arcs for prefix, arcs in others.items() if cell.kind.startswith(prefix))(cell)
