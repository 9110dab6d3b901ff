"""Clients that send rubbish, stop half way or never read, beside one that behaves."""

import contextlib
import itertools
import random
import select
import socket
import struct
from pathlib import Path

import pytest

from iec61850.peer import TRIGGERS, Client, RefusedError
from support.served import wait_for

# All that libiec61850 sent in one association.
RECORDED = (Path(__file__).parents[1] / "fixtures" / "mms-client.bin").read_bytes()


def packets(data):
    while data:
        size = struct.unpack(">H", data[2:4])[0]
        yield data[:size]
        data = data[size:]


OPENING = b"".join(itertools.islice(packets(RECORDED), 2))


def connect(served):
    return socket.create_connection(("127.0.0.1", served.mms), timeout=30)


def read_to_the_end(connection):
    with contextlib.suppress(ConnectionError):
        while connection.recv(65536):
            pass


def test_they_leave_measurement_and_the_others_untouched(station):
    with station({}) as served, Client(served.mms) as client:
        reports = client.subscribe(
            "RP.urcbMeasurements04", TrgOps=TRIGGERS["integrity"], IntgPd=100
        )
        half_open = [connect(served) for _ in range(60)]
        for connection, size in zip(half_open[-3:], (3, 30, len(OPENING) - 1), strict=True):
            connection.sendall(OPENING[:size])

        dice = random.Random(1)
        for round_number in range(60):
            damaged = bytearray(RECORDED)
            for _ in range(dice.randrange(1, 6)):
                damaged[dice.randrange(len(damaged))] = dice.randrange(256)
            with connect(served) as connection, contextlib.suppress(ConnectionError):
                connection.sendall(damaged if round_number % 3 else dice.randbytes(3000))
                connection.shutdown(socket.SHUT_WR)
                read_to_the_end(connection)

        with connect(served) as endless, contextlib.suppress(ConnectionError):
            endless.sendall(OPENING + 40 * (b"\x03\x00\x10\x07\x02\xf0\x00" + bytes(4096)))
            read_to_the_end(endless)

        name_list = max((p for p in packets(RECORDED) if b"\xa0\x03\x80\x01\x00" in p), key=len)
        with connect(served) as deaf:
            deaf.sendall(OPENING + 500 * name_list)
            hang_up = select.poll()
            hang_up.register(deaf, select.POLLERR | select.POLLHUP)
            while not hang_up.poll(100):
                assert client.read("PQA0MMXU1.Hz.mag.f") == pytest.approx(50, abs=0.01)

        for connection in half_open:
            read_to_the_end(connection)
            connection.close()
        numbers = [reports.get().number for _ in range(reports.qsize())]
        assert len(numbers) > 20
        assert numbers == [n % 256 for n in range(len(numbers))]
        assert served.get("/status")["measuring"]
        assert served.logbook() == ["start"]


def test_a_thirteenth_association_is_refused_until_one_has_gone(station):
    def connects():
        with contextlib.suppress(RefusedError), Client(served.mms):
            return True

    with station({}) as served, contextlib.ExitStack() as stack:
        clients = [stack.enter_context(Client(served.mms)) for _ in range(12)]
        assert not connects()
        assert all(client.read("LLN0.Beh.stVal", "ST") == 1 for client in clients)
        clients[0].ask("abort")
        wait_for(connects)
