#!/usr/bin/env python3
"""bitstream.py IN OUT [BOARD]: turns a bitstream into what Linux's zynq-fpga loads.

BOARD is the model of the Zybo, z7-20 unless given.
IN is Vivado's .bit, or a .bin in either byte order. OUT holds the configuration words alone, each
with its low byte first. The packets are those of UG470, chapter 5. Their CRC is left to the FPGA,
which does not start if it is wrong.
"""

import re
import struct
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

LARGEST_FILE = 16 << 20  # A whole bitstream of the XC7Z020 has 4 MB

BIT_MAGIC = bytes.fromhex("0009 0ff00ff00ff00ff000 0001")
SYNC = 0xAA995566
SYNC_WITHIN_WORDS = 32  # zynq-fpga declares a header of 128 bytes

WRITE = 2
FDRI, CMD, CBC, IDCODE = 2, 4, 11, 12  # Registers
START, DESYNC = 5, 13  # Commands


class Part(NamedTuple):
    name: str
    idcode: int


PARTS = {"z7-10": Part("XC7Z010", 0x03722093), "z7-20": Part("XC7Z020", 0x03727093)}
USUAL_BOARD = "z7-20"
REVISION_BITS = 0xF000_0000


class BitstreamError(Exception):
    """Its text says why a file is refused, and follows the file's name."""


def _take(data: bytes, count: int) -> tuple[bytes, bytes]:
    if len(data) < count:
        raise BitstreamError("is cut short within its header")
    return data[:count], data[count:]


def _not_for(wanted: Part, found: str, board: str | None) -> BitstreamError:
    advice = f"; for a Zybo {board.upper()}, give --board {board}" if board else ""
    return BitstreamError(f"is for the part {found}, not for the {wanted.name}{advice}")


def _board_named(part: str) -> str | None:
    """The header spells a part as "7z020clg400", perhaps after its grade's "xc", "xa" or "xq"."""
    device = re.sub("^X[ACQ]", "", part.upper())
    return next((board for board, one in PARTS.items() if device.startswith(one.name[2:])), None)


def _without_header(data: bytes, wanted: Part) -> bytes:
    """A .bit has the texts a to d (design, part, date, time), and then the words as field e."""
    texts = {}
    key, data = _take(data.removeprefix(BIT_MAGIC), 1)
    while key != b"e":
        if key not in b"abcd" or key in texts:
            raise BitstreamError("is no bitstream: its header is damaged")
        length, data = _take(data, 2)
        text, data = _take(data, int.from_bytes(length, "big"))
        texts[key] = text.rstrip(b"\0").decode("ascii", "replace")
        key, data = _take(data, 1)

    part = texts.get(b"b", "")
    board = _board_named(part)
    if PARTS.get(board or "") != wanted:
        raise _not_for(wanted, repr(part[:40]), board)
    if "PARTIAL=TRUE" in texts.get(b"a", "").upper():
        raise BitstreamError("is a partial bitstream, which cannot start a blank FPGA")

    length, data = _take(data, 4)
    promised = int.from_bytes(length, "big")
    if len(data) < promised:
        raise BitstreamError(f"is cut short: it has {len(data)} of its {promised} bytes")
    if len(data) > promised:
        raise BitstreamError(f"has {len(data) - promised} bytes more than its header says")
    return data


def _words(data: bytes) -> Sequence[int]:
    """The sync word tells the byte order."""
    for order in "><":
        words = struct.unpack_from(f"{order}{len(data) // 4}I", data)
        if SYNC in words[:SYNC_WITHIN_WORDS]:
            if len(data) % 4 != 0:
                raise BitstreamError("is cut short within a word")
            return words
    raise BitstreamError("is no bitstream: it does not begin with a sync word")


def _writes(words: Sequence[int]) -> Iterator[tuple[int, Sequence[int]]]:
    """Each register that a packet writes, with the words written."""
    position = words.index(SYNC) + 1
    register = 0
    while position < len(words):
        header = words[position]
        kind, operation = header >> 29, header >> 27 & 3
        if kind == 1:
            register, count = header >> 13 & 0x3FFF, header & 0x7FF
        elif kind == 2:  # A long packet continues with the register of the packet before
            count = header & 0x7FF_FFFF
        else:
            raise BitstreamError(f"is damaged: word {position} is no packet's header")
        position += 1
        if operation == WRITE and count > 0:
            if position + count > len(words):
                raise BitstreamError("is cut short within a packet")
            yield register, words[position : position + count]
            position += count


def _check_packets(words: Sequence[int], wanted: Part) -> None:
    written: set[int] = set()
    commands: set[int] = set()
    for register, values in _writes(words):
        written.add(register)
        if register == IDCODE and (idcode := values[0] & ~REVISION_BITS) != wanted.idcode:
            board = next((board for board, part in PARTS.items() if part.idcode == idcode), None)
            raise _not_for(wanted, f"with IDCODE {values[0]:#010x}", board)
        if register == CBC:
            raise BitstreamError("is encrypted, which needs a board that boots securely")
        if register == CMD:
            commands.update(values)
        if DESYNC in commands:
            break
    else:
        raise BitstreamError("is cut short before its last command")

    if IDCODE not in written:
        raise BitstreamError("does not say which part it is for")
    if FDRI not in written or START not in commands:
        raise BitstreamError("does not configure and start the FPGA")


def convert(data: bytes, board: str = USUAL_BOARD) -> bytes:
    if len(data) > LARGEST_FILE:
        raise BitstreamError(f"is no bitstream of a Zybo: it is over {LARGEST_FILE >> 20} MiB")
    words = _words(_without_header(data, PARTS[board]) if data.startswith(BIT_MAGIC) else data)
    _check_packets(words, PARTS[board])
    return struct.pack(f"<{len(words)}I", *words)


def main(arguments: Sequence[str]) -> int:
    if len(arguments) not in (2, 3) or not PARTS.keys() >= set(arguments[2:]):
        print(f"usage: bitstream.py IN OUT [{'|'.join(PARTS)}]", file=sys.stderr)
        return 2
    source, target = map(Path, arguments[:2])
    try:
        with source.open("rb") as file:
            converted = convert(file.read(LARGEST_FILE + 1), *arguments[2:])
        target.write_bytes(converted)
    except BitstreamError as error:
        print(f"{source} {error}.", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"{error.filename or target}: {error.strerror}.", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
