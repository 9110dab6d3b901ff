# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Loads fabric.toml and works out offsets and sizes."""

import math
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

WORD_BYTES = 4
SCALAR_BYTES = {"u32": 4, "i32": 4, "i64": 8}
ACCESS = {
    "ro": "read only",
    "rw": "read and write",
    "setup": "writes are ignored while the fabric runs",
    "run": "held at 0 while the fabric is stopped",
    "action": "a write acts on the fabric, and a read gives its state",
}


@dataclass(frozen=True)
class Constant:
    name: str
    value: int
    doc: str


@dataclass(frozen=True)
class Group:
    """An enumeration or a set of flags."""

    name: str
    doc: str
    members: list[Constant]


@dataclass(frozen=True)
class Register:
    name: str
    offset: int
    access: str
    bits: int
    doc: str
    count: int = 1
    stride: int = WORD_BYTES
    constant: int | None = None
    driver: bool = False  # Hidden from user space

    def mask(self) -> int:
        return (1 << self.bits) - 1

    def offsets(self) -> list[int]:
        return [self.offset + index * self.stride for index in range(self.count)]


@dataclass(frozen=True)
class Field:
    name: str
    type: str
    shape: list[int]
    offset: int
    doc: str


@dataclass(frozen=True)
class Struct:
    name: str
    doc: str
    fields: list[Field]
    size: int
    alignment: int


@dataclass(frozen=True)
class Ring:
    name: str
    record: Struct
    slots: int


@dataclass(frozen=True)
class Abi:
    constants: list[Constant]
    groups: list[Group]
    registers: list[Register]
    settings: list[Register]
    structs: list[Struct]
    rings: list[Ring]

    def all_registers(self) -> list[Register]:
        return self.registers + self.settings


def camel_case(name: str) -> str:
    return "".join(part.capitalize() for part in name.split("_"))


def snake_case(name: str) -> str:
    return "".join(f"_{c.lower()}" if c.isupper() else c for c in name).lstrip("_")


def _group(name: str, table: dict[str, Any], one_hot: bool) -> Group:
    members = [
        Constant(f"{name}_{member}", 1 << index if one_hot else index, doc)
        for index, (member, doc) in enumerate(table["values"].items())
    ]
    return Group(name, table["doc"], members)


def _registers(source: dict[str, Any], values: dict[str, int]) -> list[Register]:
    single = {"offset": 0, "stride": WORD_BYTES, "registers": source["registers"]}
    return [
        Register(
            name=name,
            offset=bank["offset"] + entry["offset"],
            access=entry["access"],
            bits=entry.get("bits", 32),
            doc=entry["doc"],
            count=count,
            stride=bank["stride"],
            constant=values[entry["constant"]] if "constant" in entry else None,
            driver=entry.get("driver", False),
        )
        for bank, count in ((single, 1), (source["ring_bank"], len(source["rings"])))
        for name, entry in bank["registers"].items()
    ]


def _settings(table: dict[str, Any], values: dict[str, int]) -> list[Register]:
    settings = []
    offset = table["offset"]
    for name, entry in table["fields"].items():
        count = values[entry["count"]] if "count" in entry else 1
        settings.append(Register(name.upper(), offset, "setup", entry["bits"], entry["doc"], count))
        offset += count * WORD_BYTES
    return settings


def _structs(tables: dict[str, Any], values: dict[str, int]) -> dict[str, Struct]:
    structs: dict[str, Struct] = {}
    for name, table in tables.items():
        fields, offset, strictest = [], 0, WORD_BYTES
        for field, entry in table["fields"].items():
            kind = entry["type"]
            size = SCALAR_BYTES.get(kind) or structs[kind].size
            alignment = SCALAR_BYTES.get(kind) or structs[kind].alignment
            if offset % alignment:
                raise ValueError(f"{name}.{field} would need padding, which differs between CPUs")
            shape = [values[dimension] for dimension in entry.get("shape", [])]
            fields.append(Field(field, kind, shape, offset, entry["doc"]))
            offset += size * math.prod(shape)
            strictest = max(strictest, alignment)
        if offset % strictest:
            raise ValueError(f"{name} would need padding at its end")
        structs[name] = Struct(name, table["doc"], fields, offset, strictest)
    return structs


def _refuse_overlap(registers: list[Register]) -> None:
    owners: dict[int, str] = {}
    for register in registers:
        for offset in register.offsets():
            if offset in owners:
                raise ValueError(f"{register.name} and {owners[offset]} share offset {offset:#x}")
            owners[offset] = register.name


def load(path: Path) -> Abi:
    source = tomllib.loads(path.read_text(encoding="utf-8"))
    constants = [Constant(n, c["value"], c["doc"]) for n, c in source["constants"].items()]
    values = {constant.name: constant.value for constant in constants}
    structs = _structs(source["structs"], values)
    rings = [Ring(n, structs[r["record"]], r["slots"]) for n, r in source["rings"].items()]
    ring_names = {ring.name: ring.record.name for ring in rings}
    groups = [_group(name, table, one_hot=False) for name, table in source["enums"].items()]
    groups += [_group("RING", {"doc": "Index of a ring.", "values": ring_names}, one_hot=False)]
    groups += [_group(name, table, one_hot=True) for name, table in source["flags"].items()]
    abi = Abi(
        constants=[*constants, Constant("RINGS", len(rings), "DMA rings")],
        groups=groups,
        registers=_registers(source, values),
        settings=_settings(source["settings"], values),
        structs=list(structs.values()),
        rings=rings,
    )
    _refuse_overlap(abi.all_registers())
    return abi
