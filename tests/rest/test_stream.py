"""The WebSocket, with an independent client; and `sagitta capture`."""

import contextlib
import itertools
import json
import socket
import ssl
import struct
import subprocess
import time

import comtrade
import numpy as np
import pytest
from pytest import approx
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from support.samples import FRAME_NS, NOISY, RATE, START, at, counts_in, fetch_counts, seconds_of
from support.served import ADMIN, NO_RECORDING, basic, serving, wait_for

START_NS = int(START.timestamp()) * 10**9
DIP = {"at_s": 1, "duration_s": 0.1, "every_s": 2, "voltage": {"percent": 50}}
LOGIN = {"username": ADMIN[0], "password": ADMIN[1]}


@contextlib.contextmanager
def stream(served, wishes, url=None, **options):
    with connect(url or f"ws://127.0.0.1:{served.port}/stream", proxy=None, **options) as client:
        client.send(json.dumps(wishes))
        yield client


def messages(client):
    while True:
        message = client.recv(timeout=60)
        if isinstance(message, str):
            yield json.loads(message)
            continue
        sequence, start, frames, channels = struct.unpack_from("<QqII", message)
        words = np.frombuffer(message, "<i4", offset=24).reshape(frames, channels + 1)
        yield {"type": "samples", "sequence": sequence, "ns": start - START_NS, "words": words}


def take(client, kind, count):
    return list(itertools.islice((m for m in messages(client) if m["type"] == kind), count))


def refusal(served, wishes, **options):
    with stream(served, wishes, **options) as client:
        error = json.loads(client.recv(timeout=60))["error"]
        with pytest.raises(ConnectionClosed, match="1008"):
            client.recv(timeout=60)
    return error


def recorded_counts(served, first, count):
    end = (first + count) / RATE
    wait_for(lambda: seconds_of(served.get("/data/recording")["stretches"][-1]["end"]) >= end)
    return fetch_counts(served, start=at(first / RATE), end=at(end))[1]


@pytest.fixture
def served(build, tmp_path):
    with serving(build, tmp_path, NOISY | {"inputs": [2], "events": [DIP]}, {}) as instrument:
        yield instrument


def test_without_the_recording_each_new_client_gets_fresh_samples(build, tmp_path):
    with serving(build, tmp_path, NOISY, NO_RECORDING) as served:
        wait_for(lambda: served.request("/data/live").status == 200)
        for _ in range(2):
            time.sleep(0.6)
            measured_until = seconds_of(served.get("/data/live")["end"])
            with stream(served, {"channels": ["v_AN"]}) as client:
                taken = take(client, "samples", 5)
            assert taken[0]["ns"] >= measured_until * 1e9
            for earlier, later in itertools.pairwise(taken):
                assert later["ns"] - earlier["ns"] == len(earlier["words"]) * FRAME_NS


@pytest.mark.parametrize("decimation", [1, 10])
def test_samples_are_those_that_are_recorded(served, decimation):
    with stream(served, {"channels": ["a_CN", "v_AB"], "decimation": decimation}) as client:
        greeting, layout = itertools.islice(messages(client), 2)
        taken = take(client, "samples", 20)
    assert greeting == {"type": "subscribed", "ok": True, "format": 1}
    assert layout["period_ns"] == FRAME_NS * decimation
    assert [c["scale"] for c in layout["channels"]] == approx([100 / 32000, 230 / 32000])
    assert set(np.diff([m["sequence"] for m in taken])) == {1}
    assert list(np.diff([m["ns"] for m in taken])) == [
        len(m["words"]) * layout["period_ns"] for m in taken[:-1]
    ]
    words = np.concatenate([m["words"] for m in taken])
    first = round(taken[0]["ns"] / FRAME_NS - (decimation - 1) / 2)
    counts = recorded_counts(served, first, len(words) * decimation)
    lanes = np.column_stack([counts[:, 6], counts[:, 0] - counts[:, 1]])
    assert np.array_equal(words[:, :2], np.rint(lanes.reshape(-1, decimation, 2).mean(axis=1)))
    assert set(words[:, 2]) == {2}


def test_values_events_and_a_change_of_wishes(served):
    with stream(served, {"vars": ["v_AN", "freq"], "events": True}) as client:
        windows = take(client, "values", 12)
        assert all(a["end"] == b["start"] for a, b in itertools.pairwise(windows))
        steady = next(window for window in windows if not window["flagged"])
        assert steady["values"] == approx({"v_AN": 230, "freq": 50}, rel=1e-3)
        dip = next(m["event"] for m in messages(client) if m.get("event", {}).get("open") is False)
        assert dip in served.post("/data/events/list")
        assert served.post("/data/waveform", {"waveform_id": dip["waveform_id"]})

        client.send(json.dumps({"channels": "*", "decimation": 1000}))
        assert len(take(client, "layout", 1)[0]["channels"]) == 8
        served.configure({"wiring": "1-phase"})
        codes = [channel["code"] for channel in take(client, "layout", 1)[0]["channels"]]
        assert codes == ["v_AN", "v_NG", "a_AN", "a_N"]
        client.send("{}")
        assert take(client, "alive", 1)


def test_a_slow_client_is_told_what_it_missed_and_holds_up_nothing(build, tmp_path):
    with serving(build, tmp_path, NOISY, {}, "--speed", 8) as served:
        narrow = socket.create_connection(("127.0.0.1", served.port))
        narrow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
        with stream(served, {"channels": "*"}, sock=narrow, max_queue=1) as slow:
            expected = take(slow, "samples", 1)[0]["sequence"] + 1
            with stream(served, {"vars": ["freq"]}) as other:
                assert len(take(other, "values", 60)) == 60
            missed = 0
            for message in messages(slow):
                if message["type"] == "missed":
                    assert (message["what"], message["first"]) == ("samples", expected)
                    missed += message["count"]
                    expected += message["count"]
                    continue
                assert message["sequence"] == expected
                assert message["ns"] == expected * 2048 * FRAME_NS
                expected += 1
                if missed:
                    break
            narrow.shutdown(socket.SHUT_RDWR)
        assert served.get("/data/recording")["gaps"] == served.entries("data lost") == []


def test_the_rules_of_access_are_those_of_reading(served):
    assert served.refusal("/stream", method="GET")[0] == 426
    with pytest.raises(InvalidStatus, match="403"):
        refusal(served, {}, origin="http://elsewhere.example")
    assert "no channel is called" in refusal(served, {"channels": ["v_XN"]})
    assert "decimation" in refusal(served, {"decimation": 0})
    assert "wrong" in refusal(served, LOGIN | {"password": "guess"})
    trusted = ssl.create_default_context(cadata=served.get("/certificate/download")["certificate"])
    secure = {"url": f"wss://127.0.0.1:{served.secure_port}/stream", "ssl": trusted}
    assert "username" in refusal(served, {}, **secure)
    with stream(served, {"channels": "*"}, additional_headers=basic(ADMIN), **secure) as client:
        assert take(client, "samples", 3)

    with stream(served, {}) as anonymous, stream(served, LOGIN) as admin:
        assert take(anonymous, "subscribed", 1) and take(admin, "subscribed", 1)
        served.configure({"anonymous reading": "off"})
        assert "username" in next(m["error"] for m in messages(anonymous) if "error" in m)
        assert take(admin, "alive", 7)


def test_places_are_limited_and_come_back_however_clients_leave(served):
    def has_a_place():
        with stream(served, {}) as client:
            return "error" not in next(messages(client))

    for rude in (b"", b"\xff" * 100, b"\x81\xff" + b"\x7f" * 8 + b"mask"):
        with contextlib.ExitStack() as stack:
            clients = [stack.enter_context(stream(served, {})) for _ in range(16)]
            assert all(take(client, "subscribed", 1) for client in clients)
            assert "16 streams" in refusal(served, {})
            for client in clients:
                client.socket.sendall(rude) if rude else client.socket.shutdown(socket.SHUT_RDWR)
            wait_for(has_a_place)
        time.sleep(0.2)


def test_capture_saves_the_stream(served, run, tmp_path, monkeypatch):
    url = f"127.0.0.1:{served.port}"
    result = run(
        "capture", url, "--seconds", 0.5, "--out", tmp_path / "a.cfg", "--comtrade", "2013-binary32"
    )
    assert result.returncode == 0, result.stderr
    first, counts, inputs = counts_in(*((tmp_path / f"a.{e}").read_bytes() for e in ("cfg", "dat")))
    assert np.array_equal(counts, recorded_counts(served, first, RATE // 2))
    assert set(inputs) == {2}

    certificate = tmp_path / "instrument.pem"
    certificate.write_text(served.get("/certificate/download")["certificate"])
    secure = ["capture", f"https://127.0.0.1:{served.secure_port}", "--seconds", 0.2]
    secure += ["--out", tmp_path / "b", "--channels", "a_AN", "--decimation", 5, "--user", "admin"]
    assert "SAGITTA_PASSWORD" in run(*secure).stderr
    monkeypatch.setenv("SAGITTA_PASSWORD", "guess")
    assert "--certificate" in run(*secure).stderr
    assert "password is wrong" in run(*secure, "--certificate", certificate).stderr
    assert not (tmp_path / "b.cfg").exists()
    monkeypatch.setenv("SAGITTA_PASSWORD", ADMIN[1])
    assert run(*secure, "--certificate", certificate).returncode == 0
    record = comtrade.load(str(tmp_path / "b.cfg"))
    assert (record.analog_channel_ids, record.total_samples) == (["a_AN"], 2500)
    assert np.sqrt(np.mean(np.square(record.analog[0]))) == approx(50, rel=1e-3)


def test_capture_keeps_what_it_has_when_the_instrument_goes(served, build, run, tmp_path):
    command = [
        build / "sagitta",
        "capture",
        f"ws://127.0.0.1:{served.port}/stream",
        "--seconds",
        "600",
    ]
    with subprocess.Popen(
        [*command, "--out", tmp_path / "c.zip"], stderr=subprocess.PIPE
    ) as capture:
        time.sleep(2)
        served.process.terminate()
        assert b"samples before that are saved" in capture.communicate(timeout=60)[1]
    assert capture.returncode == 1
    assert run("analyze", tmp_path / "c.zip").returncode == 0
