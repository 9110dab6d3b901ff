"""Writes, refusals, and clients that misbehave."""

import json
import os
import random
import select
import socket
import struct
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from pymodbus.framer import FramerRTU
from pytest import approx

from support.buses import mbpoll, modbus_port, null_modem, serial_client, tcp_client
from support.served import Served, free_port, wait_for

GRID = {"nominal_current": 5, "current": {"percent": 60, "angle_deg": -60}}
READ_FIRMWARE = bytes.fromhex("03 0391 0001")
FIRMWARE = bytes.fromhex("03 02 00c8")


def serving(build, folder, *options, grid=GRID, config=None):
    (folder / "grid.json").write_text(json.dumps(grid))
    (folder / "config.json").write_text(json.dumps(config or {}))
    files = ["--source", folder / "grid.json", "--config", folder / "config.json"]
    return Served(build, folder, *files, "--speed", 5, *options)


@pytest.fixture
def served(build, tmp_path):
    with serving(build, tmp_path, "--modbus-port", 0, config={"modbus writes": True}) as running:
        wait_for(lambda: running.request("/data/live").status == 200)
        yield running


@pytest.fixture
def client(served):
    with tcp_client(served) as connected:
        yield connected


def words(client, address, count=1):
    return client.read_holding_registers(address, count=count).registers


def floats(client, address, count=1):
    return struct.unpack(
        f">{count}f", struct.pack(f">{2 * count}H", *words(client, address, 2 * count))
    )


def connect(served):
    return socket.create_connection(("127.0.0.1", modbus_port(served)), timeout=20)


def tcp_frame(request, unit=1):
    return struct.pack(">HHHB", 7, 0, len(request) + 1, unit) + request


def exchange(connection, request, unit=1):
    connection.sendall(tcp_frame(request, unit))
    transaction, protocol, length, sender = struct.unpack(">HHHB", connection.recv(7))
    assert (transaction, protocol, sender) == (7, 0, unit)
    return connection.recv(length - 1, socket.MSG_WAITALL)


def test_it_is_off_until_it_has_a_port_and_read_only_until_told(build, tmp_path):
    with serving(build, tmp_path) as served:
        assert "Modbus" not in served.log.read_text()
        served.configure({"modbus port": free_port()})
        with tcp_client(served) as client:
            assert words(client, 913) == [200]
            assert client.write_register(58, 0).exception_code == 1
            served.configure({"modbus writes": True})
            assert not client.write_register(58, 0).isError()
        with connect(served) as connection:
            assert exchange(connection, READ_FIRMWARE) == FIRMWARE
            served.configure({"modbus port": "off"})
            assert connection.recv(1) == b""


def test_a_port_that_is_taken_is_a_fault_until_it_is_free(build, tmp_path, run):
    with serving(build, tmp_path) as served:
        with socket.create_server(("127.0.0.1", 0)) as squatter:
            port = squatter.getsockname()[1]
            served.configure({"modbus port": port})
            assert f"port {port}" in wait_for(lambda: served.get("/status")["faults"])[0]
            result = run("serve", "--data", tmp_path / "b", "--http-port", 0, "--modbus-port", port)
            assert (result.returncode, "already in use" in result.stderr) == (1, True)
        wait_for(lambda: not served.get("/status")["faults"])


@pytest.mark.parametrize("unit", [0, 1, 255])
def test_what_is_illegal_gets_its_exception_and_the_connection_stays_in_step(served, unit):
    cases = {
        "01 0000 0001": 1,
        "2b 0e 01 00": 1,
        "11": 1,
        "03 0000 0001": 2,  # Not listed
        "03 4ab0 0003": 2,  # Runs past 19121
        "04 ffff 0002": 2,
        "03 00c8 0000": 3,
        "03 00c8 007e": 3,
        "03 00c8": 3,
        "03 00c8 0001 00": 3,
        "06 00c8 0001": 2,  # A measurement
        "06 000d 0001": 2,  # Half a threshold
        "06 003a 0009": 3,
        "06 000f 0008": 3,  # A comparator on a command
        "06 0258 0000": 3,
        "10 0039 0002 02 0001": 3,
        "10 0039 0002 04 0001 0009": 3,
        "10 0039 0003 06 0001 0001 0001": 2,
        "10 004a 0002 04 7fc0 0000": 3,  # NaN
        "17 0000 0001 0039 0001 02 0001": 2,
    }
    with connect(served) as connection:
        for text, code in cases.items():
            request = bytes.fromhex(text)
            assert exchange(connection, request, unit) == bytes([request[0] | 0x80, code]), text
        assert exchange(connection, READ_FIRMWARE, unit) == FIRMWARE
    assert served.entries("configuration changed") == []


def test_writes_are_settings_with_an_entry_in_the_logbook(served, client):
    assert not client.write_registers(600, [400, 5, 20000, 100]).isError()
    settings = served.get("/config/download")
    assert (settings["current ratio"], settings["voltage ratio"]) == ("400/5", "20000/100")
    wait_for(lambda: floats(client, 19012) == approx([3 * 80], rel=1e-3))
    assert words(client, 206) == approx([3000], abs=1)

    both = client.readwrite_registers(
        read_address=57, read_count=2, write_address=58 + 32768, values=[0x0200]
    )
    assert both.registers == [6, 2]
    entry = served.entries("configuration changed")[-1]
    assert (entry["cause"], entry["operator"]) == ('"power mean s": 900 -> 30', "Modbus 127.0.0.1")

    mbpoll("-m", "tcp", "-p", modbus_port(served), "-r", 71, "127.0.0.1", 1)
    assert words(client, 71, 2) == [1, 0]
    wait_for(lambda: floats(client, 5022)[0] > 0)
    assert floats(client, 5070) == (0,)


def test_a_comparator_is_set_up_register_by_register_in_any_order(served, client):
    served.configure({"ct ratio": 80})
    wait_for(lambda: floats(client, 19012)[0] > 200)
    client.write_registers(13, [0, 2900])
    client.write_register(15, 206)  # I1 at the terminals, in mA
    assert words(client, 13, 5) == [0, 2900, 206, 1, 0]
    assert served.get("/config/download")["comparator 1a"]["threshold"] == approx(2.9 * 80)
    wait_for(lambda: words(client, 386, 4) == [1, 0, 0, 1])
    assert served.get("/data/meter")["outputs"] == [True, False, False, False]
    client.write_register(17, 1)
    wait_for(lambda: words(client, 386, 4) == [0, 0, 0, 0])


def test_resets(served, client):
    wait_for(lambda: floats(client, 5006)[0] > 2)
    before = floats(client, 5006)[0]
    client.write_registers(8, [1, 1])
    assert floats(client, 5006)[0] < before / 2
    for kind in ("energy reset", "extremes reset"):
        assert [entry["operator"] for entry in served.entries(kind)] == ["Modbus 127.0.0.1"]


def test_each_read_of_many_clients_is_of_one_window(build, tmp_path):
    swinging = {"voltage": {"modulation": {"frequency_hz": 0.7, "percent": 10}}} | GRID

    def watch(_):
        seen = set()
        with tcp_client(served) as client:
            wait_for(lambda: floats(client, 19000)[0] > 0)
            while len(seen) < 25:
                values = floats(client, 19000, 61)
                assert values[14] == approx(values[0] * values[6], rel=1e-6)  # S = U I
                seen.add(values[0])

    with (
        serving(build, tmp_path, "--modbus-port", 0, grid=swinging) as served,
        ThreadPoolExecutor(6) as pool,
    ):
        list(pool.map(watch, range(6)))


def test_broken_frames_and_silent_clients_hurt_no_one_else(served, client):
    assert words(client, 913) == [200]
    silent = [connect(served) for _ in range(100)]
    silent[-1].sendall(tcp_frame(READ_FIRMWARE)[:9])
    dice = random.Random(1)
    for _ in range(50):
        with connect(served) as connection:
            connection.sendall(dice.randbytes(dice.randrange(1, 400)))
    with connect(served) as deaf:
        deaf.setblocking(False)
        while select.select([], [deaf], [], 0.5)[1]:
            deaf.send(100 * tcp_frame(bytes.fromhex("03 1f40 007d")))
        first_socket = client.socket
        assert (words(client, 913), client.socket) == ([200], first_socket)
    assert silent[0].recv(1) == silent[-1].recv(1) == b""
    for connection in silent:
        connection.close()
    assert served.get("/status")["measuring"]


def test_frames_in_pieces_and_in_bunches(served):
    with connect(served) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        frames = 3 * tcp_frame(READ_FIRMWARE)
        for piece in (frames[:3], frames[3:9], frames[9:]):
            connection.sendall(piece)
            time.sleep(0.05)
        assert connection.makefile("rb").read(33) == 3 * tcp_frame(FIRMWARE)


def rtu_frame(unit, request):
    return bytes([unit]) + request + FramerRTU.compute_CRC(bytes([unit]) + request).to_bytes(2)


def test_a_serial_line_with_other_units_noise_and_broadcasts(build, tmp_path):
    config = {"modbus unit": 17, "modbus writes": True}
    with (
        null_modem() as (ours, theirs),
        serving(build, tmp_path, "--modbus-device", ours, config=config) as served,
    ):
        line = os.open(theirs, os.O_RDWR | os.O_NOCTTY)

        def ask(data, answer=b""):
            os.write(line, data)
            heard = b""
            while select.select([line], [], [], 20 if len(heard) < len(answer) else 0.3)[0]:
                heard += os.read(line, 256)
            assert heard == answer

        question, answer = rtu_frame(17, READ_FIRMWARE), rtu_frame(17, FIRMWARE)
        ask(question, answer)
        ask(rtu_frame(18, READ_FIRMWARE))
        ask(question[:-1] + bytes([question[-1] ^ 1]))
        ask(question[:4])
        ask(rtu_frame(18, READ_FIRMWARE) + rtu_frame(18, FIRMWARE) + question, answer)
        ask(random.Random(1).randbytes(1000) + question, answer)
        ask(rtu_frame(17, b"\x11"), rtu_frame(17, b"\x91\x01"))
        ask(rtu_frame(17, bytes.fromhex("03 0000 0001")), rtu_frame(17, b"\x83\x02"))
        ask(rtu_frame(0, bytes.fromhex("06 003a 0009")))
        ask(rtu_frame(0, bytes.fromhex("06 003a 0001")))
        wait_for(lambda: served.get("/config/download")["power mean s"] == 10)
        os.close(line)
        with serial_client(theirs) as client:
            assert not client.write_registers(57, [2, 3], device_id=17).isError()
            both = client.readwrite_registers(
                read_address=57, read_count=2, write_address=57, values=[4], device_id=17
            )
            assert both.registers == [4, 3]


def test_a_serial_port_that_is_unplugged_is_a_fault_until_it_is_back(build, tmp_path):
    link = tmp_path / "adapter"
    with serving(build, tmp_path, config={"modbus device": str(link)}) as served:
        for _ in range(2):
            assert str(link) in wait_for(lambda: served.get("/status")["faults"])[0]
            with null_modem() as (ours, theirs):
                link.symlink_to(ours)
                wait_for(lambda: not served.get("/status")["faults"])
                with serial_client(theirs) as client:
                    assert words(client, 913) == [200]
                link.unlink()
