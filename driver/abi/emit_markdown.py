# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The ABI as a page of the manual."""

from collections.abc import Iterable

from model import ACCESS, Abi, Constant, Register

INTRODUCTION = """# Fabric ABI

What software sees of the fabric. Registers are 32-bit words, written whole; offsets that are not
listed read as 0. Records are little-endian and have no padding.

To start, write the `setup` registers and set RUN. Record n of a ring then lies in slot
n modulo RING_SLOTS, and may be read once RING_PRODUCED has passed n. A record that finds its ring
full is dropped whole: RING_DROPPED counts it, and `sequence` skips it."""


def _table(header: list[str], rows: Iterable[list[object]]) -> list[str]:
    lines = ["", "| " + " | ".join(header) + " |", "|" + "---|" * len(header)]
    return lines + ["| " + " | ".join(str(cell) for cell in row) + " |" for row in rows]


def _constants(constants: list[Constant]) -> list[str]:
    rows: list[list[object]] = [
        [c.name, hex(c.value) if c.value > 0xFFFF else c.value, c.doc] for c in constants
    ]
    return _table(["Name", "Value", "Meaning"], rows)


def _register_row(register: Register) -> list[object]:
    name, offset = register.name, f"{register.offset:#05x}"
    if register.count > 1:
        name += f"[{register.count}]"
        offset += f" + {register.stride:#x} n"
    access = register.access + (", driver" if register.driver else "")
    return [offset, name, access, register.bits, register.doc]


def page(abi: Abi) -> list[str]:
    lines = [INTRODUCTION, "", "## Registers"]
    header = ["Offset", "Name", "Access", "Bits", "Meaning"]
    lines += _table(header, map(_register_row, abi.all_registers()))
    kinds = ACCESS | {"driver": "[the driver](driver.md) keeps it from user space"}
    lines += _table(["Access", "Meaning"], ([name, doc] for name, doc in kinds.items()))
    lines += ["", "## Records"]
    for struct in abi.structs:
        lines += ["", f"### {struct.name}", "", f"{struct.doc} {struct.size} bytes."]
        rows: list[list[object]] = [
            [f.offset, f"`{f.name}`", f.type + "".join(f"[{n}]" for n in f.shape), f.doc]
            for f in struct.fields
        ]
        lines += _table(["Byte", "Field", "Type", "Meaning"], rows)
    lines += ["", "## Constants", *_constants(abi.constants)]
    for group in abi.groups:
        lines += ["", f"### {group.name}", "", group.doc, *_constants(group.members)]
    return lines
