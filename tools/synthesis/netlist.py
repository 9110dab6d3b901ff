"""The mapped design as one flat list of cells."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Net = tuple[str, int]  # The part that it belongs to, and Yosys's number
SHELL = "shell"


@dataclass
class Cell:
    part: str
    kind: str
    parameters: dict[str, str]
    inputs: dict[str, list[Net]]  # Without those tied to constants
    outputs: dict[str, list[Net]]

    def has(self, parameter: str) -> bool:
        return "1" in self.parameters.get(parameter, "")


@dataclass
class Netlist:
    cells: list[Cell] = field(default_factory=list)
    names: dict[Net, str] = field(default_factory=dict)

    def name_of(self, net: Net) -> str:
        return f"{net[0]}: {self.names.get(net, '?')}"


def _module(file: Path, name: str) -> Any:
    return json.loads(file.read_text())["modules"][name]


def _nets(part: str, bits: list[int | str]) -> list[Net]:
    return [(part, bit) for bit in bits if isinstance(bit, int)]


def _add_part(netlist: Netlist, part: str, module: Any, files: dict[str, Path]) -> None:
    for name, net in module["netnames"].items():
        for bit in _nets(part, net["bits"]):
            if not net["hide_name"] and len(name) < len(netlist.names.get(bit, name + " ")):
                netlist.names[bit] = name
    for cell in module["cells"].values():
        if cell["type"] in files:
            _add_kernel(netlist, cell, files)
            continue
        pins: dict[str, dict[str, list[Net]]] = {"input": {}, "output": {}}
        for port, bits in cell["connections"].items():
            pins[cell["port_directions"][port]][port] = _nets(part, bits)
        netlist.cells.append(
            Cell(part, cell["type"], cell["parameters"], pins["input"], pins["output"])
        )


def _add_kernel(netlist: Netlist, instance: Any, files: dict[str, Path]) -> None:
    part = instance["type"].removeprefix("kernel_")
    module = _module(files[instance["type"]], instance["type"])
    _add_part(netlist, part, module, files)
    for name, port in module["ports"].items():
        for inner, outer in zip(port["bits"], instance["connections"][name], strict=True):
            ends = [_nets(SHELL, [outer]), _nets(part, [inner])]
            source, sink = ends if port["direction"] == "input" else ends[::-1]
            netlist.cells.append(Cell(part, "wire", {}, {"I": source}, {"O": sink}))


def load(files: dict[str, Path], top: str) -> Netlist:
    """`files` are Yosys's netlists by module. A kernel's ports become cells of kind "wire"."""
    netlist = Netlist()
    _add_part(netlist, SHELL, _module(files[top], top), files)
    return netlist
