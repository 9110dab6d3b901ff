"""A controlling station that sends exactly the frames that a test asks for."""

import socket
import struct
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

START, STARTED, STOP, STOPPED, TEST, TESTED = 0x07, 0x0B, 0x13, 0x23, 0x43, 0x83
ELEMENT_BYTES = {1: 1, 13: 5, 15: 5, 30: 8, 36: 12}


@dataclass
class Unit:
    type: int
    cause: int
    is_negative: bool
    objects: dict  # Elements by their addresses

    @staticmethod
    def parse(data):
        size = 3 + ELEMENT_BYTES.get(data[0], len(data) - 9)
        parts = [data[6 + size * n :][:size] for n in range(data[1])]
        objects = {int.from_bytes(part[:3], "little"): part[3:] for part in parts}
        return Unit(data[0], data[2] & 0x3F, bool(data[2] & 0x40), objects)


def time_of(element):
    milliseconds, minute, hour, day, month, year = struct.unpack("<H5B", element[-7:])
    moment = datetime(2000 + year, month, day & 0x1F, hour, minute, tzinfo=UTC)
    assert moment.isoweekday() == day >> 5
    return moment + timedelta(milliseconds=milliseconds)


class Centre:
    def __init__(self, port, source="127.0.0.1"):
        self.socket = socket.create_connection(("127.0.0.1", port), 30, (source, 0))
        self.sent = self.received = 0
        self.frames = []  # All that came

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def send(self, first, second=0, data=b""):
        self.socket.sendall(struct.pack("<BBHH", 0x68, 4 + len(data), first, second) + data)

    def command(self, type, element, address=0, cause=6, station=1):
        head = struct.pack("<BBHH", type, 1, cause, station) + address.to_bytes(3, "little")
        self.send(self.sent << 1, self.received << 1, head + bytes(element))
        self.sent += 1

    def acknowledge(self):
        self.send(1, self.received << 1)

    def next(self, timeout=30):
        """A Unit, the byte of a frame without data, "silence" or "closed"."""
        self.socket.settimeout(timeout)
        try:
            head = self.socket.recv(2, socket.MSG_WAITALL)
        except TimeoutError:
            return "silence"
        except ConnectionResetError:
            head = b""
        if not head:
            return "closed"
        frame = self.socket.recv(head[1], socket.MSG_WAITALL)
        self.frames.append(head + frame)
        if frame[0] & 1:
            return frame[0]
        assert struct.unpack_from("<H", frame) == (self.received << 1,)
        self.received += 1
        return Unit.parse(frame[4:])

    def start(self):
        self.send(START)
        assert self.next() == STARTED

    def until(self, is_last):
        """The units up to that one, acknowledged."""
        units = []
        while not units or not is_last(units[-1]):
            unit = self.next()
            assert unit not in ("silence", "closed")
            if isinstance(unit, Unit):
                units.append(unit)
                self.acknowledge()
        return units

    def ask(self, type, element, **options):
        """The cause and the negative bit of the first answer to a command."""
        self.command(type, element, **options)
        answer = self.until(lambda unit: unit.type == type and unit.cause != 10)[-1]
        return answer.cause, answer.is_negative

    def interrogate(self, type=100, qualifier=20):
        self.command(type, [qualifier])
        units = self.until(lambda unit: (unit.type, unit.cause) == (type, 10))
        return {a: e for unit in units if unit.cause in (20, 37) for a, e in unit.objects.items()}
