"""Polling, with pymodbus's servers as the sub-devices."""

import asyncio
import contextlib
import socket
import struct
import threading

import pytest
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from support.buses import null_modem
from support.served import ADMIN, Served, free_port, wait_for

WORDS = [*struct.unpack(">2H", struct.pack(">f", 49.5)), 0xFF9C, 0x0002, 0x0001, 0b100]
POINTS = {
    "period ms": 100,
    "values": [
        {"name": "f <b>", "register": 10, "type": "float", "unit": "Hz"},
        {"register": 12, "type": "int16", "factor": 0.5, "function": 4},
        {"register": 13, "type": "uint32", "order": "cdab"},
    ],
    "indications": [
        {"name": "breaker", "register": 15, "bit": 2},
        {"register": 15, "bit": 2, "invert": True},
        {"register": 0, "function": 1},
        {"register": 0, "function": 2},
    ],
}
RIGHT = [49.5, -50, 0x10002, True, False, True, False]


@contextlib.contextmanager
def subdevice(server_type, **where):
    def registers():
        return [SimData(10, values=WORDS, datatype=DataType.REGISTERS)]

    def bits(value):
        return [SimData(0, values=[value] * 16, datatype=DataType.BITS)]

    async def start():
        blocks = (bits(True), bits(False), registers(), registers())
        server = server_type(SimDevice(1, simdata=blocks), **where)
        await server.serve_forever(background=True)
        return server

    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    server = asyncio.run_coroutine_threadsafe(start(), loop).result()
    try:
        yield
    finally:
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()


@pytest.fixture
def served(build, tmp_path):
    with Served(build, tmp_path) as running:
        yield running


def polled(served):
    return {
        device["name"]: [point["value"] for point in device["values"] + device["indications"]]
        for device in served.get("/data/subdevices")
    }


def on_tcp(name, port, **more):
    return POINTS | {"name": name, "address": "127.0.0.1", "port": port} | more


def test_one_that_stops_answering_turns_invalid_and_comes_back(served):
    port = free_port()
    served.configure({"subdevices": [on_tcp("feeder", port)]})
    for _ in range(2):
        with subdevice(ModbusTcpServer, address=("127.0.0.1", port)):
            wait_for(lambda: polled(served) == {"feeder": RIGHT})
            device = served.get("/data/subdevices")[0]
            assert device["values"][0] == {"name": "f <b>", "value": 49.5, "unit": "Hz"}
            assert device["error"] is None
        wait_for(lambda: polled(served) == {"feeder": [None] * 7})
        device = served.get("/data/subdevices")[0]
        assert device["error"] and device["last_answer"]


def test_fifteen_that_never_answer_do_not_delay_the_sixteenth(served):
    port = free_port()
    with (
        socket.create_server(("127.0.0.1", 0), backlog=64) as mute,
        subdevice(ModbusTcpServer, address=("127.0.0.1", port)),
    ):
        slow = {"timeout ms": 5000}
        devices = [on_tcp(f"mute {n}", mute.getsockname()[1], **slow) for n in range(15)]
        served.configure({"subdevices": [*devices, on_tcp("sound", port)]})
        wait_for(lambda: polled(served).get("sound") == RIGHT)
        errors = [device["error"] for device in served.get("/data/subdevices")]
        assert errors == ["not polled yet"] * 15 + [None]
        wait_for(lambda: "timed out" in served.get("/data/subdevices")[0]["error"])


def test_a_register_that_is_refused_leaves_the_others_valid(served):
    port = free_port()
    values = [{"register": 999, "type": "uint16"}, *POINTS["values"]]
    with subdevice(ModbusTcpServer, address=("127.0.0.1", port)):
        served.configure({"subdevices": [on_tcp("feeder", port, values=values)]})
        wait_for(lambda: polled(served) == {"feeder": [None, *RIGHT]})
        assert served.get("/data/subdevices")[0]["error"] == "register 999: Illegal data address"


def test_two_on_a_serial_line_of_which_one_is_missing(served):
    with (
        null_modem() as (ours, theirs),
        subdevice(ModbusSerialServer, port=theirs, baudrate=19200, ignore_missing_devices=True),
    ):
        line = POINTS | {"device": ours}
        served.configure({"subdevices": [line | {"name": "gone", "unit": 2}, line | {"name": "a"}]})
        wait_for(lambda: polled(served) == {"gone": [None] * 7, "a": RIGHT})


def test_mistakes_are_named(served):
    sound = on_tcp("a", 1)
    serial = POINTS | {"name": "a", "device": "/nowhere/tty"}
    for devices, cause in [
        ([sound | {"name": str(n)} for n in range(17)], "16"),
        ([sound, sound], "two sub-devices are called"),
        ([sound | {"address": "meter.example"}], "IPv4 or IPv6"),
        ([sound | {"device": "/nowhere/tty"}], "either"),
        ([sound | {"values": [{"register": 1, "type": "word"}]}], "int16, uint16"),
        ([sound | {"values": [{"register": 65535, "type": "float"}]}], "last register"),
        ([sound | {"values": [{"type": "float"}]}], "register"),
        ([serial, serial | {"name": "b", "baud": 9600}], "shares"),
    ]:
        status, error = served.refusal("/config/upload", {"subdevices": devices}, user=ADMIN)
        assert (status, cause in error) == (400, True), error
