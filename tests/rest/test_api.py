import contextlib
import csv
import io
import json
import socket
from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from support.served import ALWAYS, NO_RECORDING, serving_all_of

SCENARIO = {
    "start": "2026-03-01T12:00:00Z",
    "duration_s": 1200,
    "events": [
        {"at_s": 5, "duration_s": 0.1, "voltage": {"percent": [60, 100, 100]}},
        {"at_s": 300, "duration_s": 100, "voltage": {"percent": [100, 115, 100]}},
        {"at_s": 601, "current": {"percent": 50}},
    ],
}


@pytest.fixture(scope="module")
def served(build, tmp_path_factory):
    with serving_all_of(
        build, tmp_path_factory.mktemp("api"), SCENARIO, config=NO_RECORDING
    ) as instrument:
        yield instrument


def rows_of(response):
    assert response.getheader("Content-Type").startswith("text/csv")
    return list(csv.reader(io.StringIO(response.content.decode())))


def test_periodic_as_json_and_csv(served):
    query = ALWAYS | {"vars": ["a_AN_min", "flagged", "v_NG_THD_avg"]}
    times = ["2026-03-01T12:00:00Z", "2026-03-01T12:10:00Z", "2026-03-01T12:20:00Z"]
    assert served.post("/data/periodic", query | {"format": "json"}) == {
        "timestamps1": times[:2],
        "timestamps2": times[1:],
        "a_AN_min": approx([100, 50], abs=0.01),
        "flagged": [1, 0],
        "v_NG_THD_avg": [None, None],
    }
    header, _, second = rows_of(served.request("/data/periodic", query | {"format": "csv"}))
    assert header == ["t1", "t2", *query["vars"]]
    assert (second[:2], float(second[2]), second[3:]) == (
        times[1:],
        approx(50, abs=0.01),
        ["0", ""],
    )


def test_vars_take_patterns(served):
    codes = list(
        served.post("/data/periodic", ALWAYS | {"vars": ["flagged", "v_?N_avg", "v_A*_avg"]})
    )
    assert codes[2:6] == ["flagged", "v_AN_avg", "v_BN_avg", "v_CN_avg"]
    every = served.post("/data/periodic", ALWAYS | {"vars": ["*"]})
    wanted = {code for code in every if code.startswith("v_A") and code.endswith("_avg")}
    assert set(codes[6:]) == wanted - {"v_AN_avg"}
    assert list(served.post("/data/live", {"vars": ["a_?N"]})["values"]) == ["a_AN", "a_BN", "a_CN"]
    assert "no variable matches" in served.refusal("/data/periodic", ALWAYS | {"vars": ["x*"]})[1]
    assert (
        "at most 64 patterns" in served.refusal("/data/periodic", ALWAYS | {"vars": ["*"] * 65})[1]
    )


def test_periodic_takes_offsets_and_whole_intervals_only(served):
    query = {
        "start": "2026-03-01T13:00:01+01:00",
        "end": "2026-03-01T07:20:00-05:00",
        "vars": ["*"],
    }
    table = served.post("/data/periodic", query)
    assert table["timestamps1"] == ["2026-03-01T12:10:00Z"]
    assert table["v_CA_harm_1_avg"] == [approx(230 * np.sqrt(3), abs=0.04)]
    empty = served.post(
        "/data/periodic", {"start": "2001-01-01", "end": "2002-01-01", "vars": ["freq_avg"]}
    )
    assert empty == {"timestamps1": [], "timestamps2": [], "freq_avg": []}


def test_short_intervals_have_their_main_values_and_flags(served):
    minute = {"start": "2026-03-01T12:00:00Z", "end": "2026-03-01T12:00:30Z", "vars": ["*"]}
    table = served.post("/data/periodic", minute | {"interval": "10s"})
    assert (table["freq_avg"], table["flagged"]) == (approx([50] * 3, abs=1e-3), [1, 0, 0])
    table = served.post("/data/periodic", minute | {"interval": "150-cycle"})
    assert table["v_BN_avg"] == approx([230] * 9, abs=0.023)
    assert table["flagged"] == [0, 1] + [0] * 7
    assert table["timestamps1"][1:] == table["timestamps2"][:-1]
    refused = served.request("/data/periodic", minute | {"interval": "3s", "vars": "v_AN_min"})
    assert (refused.status, b"no variable of 150-cycle intervals" in refused.content) == (400, True)


def test_an_event_has_its_trace_on_request(served):
    [dip, swell] = served.post("/data/events/list", ALWAYS | {"traces": "true"})
    assert min(dip["traces"]["v_AN"]["values"]) == approx(138, abs=0.05)
    trace = swell["traces"]["v_BN"]
    assert len(trace["values"]) <= 1024
    assert trace["offsets_s"][-1] == approx(100, abs=0.03)
    assert "traces" not in served.post("/data/events/list")[0]


def test_events_are_a_bare_array_of_those_in_the_time_frame(served):
    assert [event["type"] for event in served.post("/data/events/list")] == ["dip", "swell"]
    inside = {"start": "2026-03-01T12:05:10Z", "end": "2026-03-01T12:05:20Z", "username": "x"}
    [swell] = served.post("/data/events/list", inside)
    assert (swell["magnitude"], swell["phases"]) == (approx(115, abs=0.02), ["BN"])
    assert served.post("/data/events/list", {"start": "2001-01-01", "end": "2002-01-01"}) == []


def test_a_waveform_is_the_signal_in_json_and_csv(served):
    query = {"waveform_id": served.post("/data/events/list")[0]["waveform_id"]}
    table = served.post("/data/waveform", query | {"format": "json"})
    start = datetime.fromisoformat(SCENARIO["start"])
    times = np.array(
        [(datetime.fromisoformat(t) - start).total_seconds() for t in table["timestamps"]]
    )
    assert times[0] <= 4.91 and times[-1] - times[0] >= 0.5
    level = np.where((times >= 5) & (times < 5.1), 138, 230)
    assert np.abs(table["v_AN"] - level * np.sqrt(2) * np.sin(100 * np.pi * times)).max() < 0.005

    header, *rows = rows_of(served.request("/data/waveform", query | {"format": "CSV"}))
    assert header == list(table)
    assert [row[0] for row in rows] == table["timestamps"]
    assert [float(row[-2]) for row in rows] == table["a_CN"]


@pytest.mark.parametrize(
    ("route", "body", "status", "cause"),
    [
        ("/data/periodic", b"", 400, "empty"),
        ("/data/periodic", b"{'start': 1}", 400, "line 1"),
        ("/data/periodic", b"\xff\xfe\x00", 400, "parse error"),
        ("/data/periodic", b"[" * 5000, 400, "nested"),
        ("/data/periodic", b" " * 300_000, 413, "256 KiB"),
        ("/data/periodic", ALWAYS, 400, '"vars" is missing'),
        (
            "/data/periodic",
            ALWAYS | {"vars": ["v_XN_avg"]},
            400,
            'no variable is called "v_XN_avg"',
        ),
        ("/data/periodic", ALWAYS | {"vars": ["*"], "format": "xml"}, 400, "json, csv"),
        ("/data/events/list", ALWAYS | {"start": "yesterday"}, 400, "ISO 8601"),
        ("/data/events/list", ALWAYS | {"end": "1960-01-01"}, 400, "before"),
        ("/data/waveform", {"waveform_id": "' OR 1 --"}, 404, "no waveform"),
        ("/data/waveform", {"waveform_id": 5}, 400, "expected text"),
        ("/data/nothing", {}, 404, "no route"),
    ],
    ids=lambda value: str(value)[:20].encode("ascii", "replace").decode(),
)
def test_an_error_has_a_fitting_status_and_its_cause(served, route, body, status, cause):
    response = served.request(route, body)
    answer = json.loads(response.content)
    assert (response.status, answer["ok"]) == (status, False)
    assert cause in answer["error"]


def test_the_catalogue_has_every_variable_and_live_values_their_quantities(served):
    catalogue = {entry["code"]: entry for entry in served.get("/data/variables")}
    assert list(catalogue) == list(served.post("/data/periodic", ALWAYS | {"vars": ["*"]}))[2:]
    assert (catalogue["a_BN_max"]["unit"], catalogue["a_BN_max"]["intervals"]) == (
        "A",
        ["10min", "2h"],
    )
    live = served.post("/data/live", {"vars": [catalogue["a_BN_max"]["quantity"], "v_AN_harm_1"]})
    assert live["values"] == approx({"a_BN": 50, "v_AN_harm_1": 230}, abs=0.023)
    assert live["stale"]


def test_the_wrong_method_is_told_the_right_one(served):
    response = served.request("/data/periodic", b"", "GET")
    assert (response.status, response.getheader("Allow")) == (405, "POST")
    assert (
        "POST /data/periodic" in json.loads(served.request("/routes", b"", "GET").content)["routes"]
    )


def test_one_connection_serves_short_and_streamed_answers_in_turn(served):
    connection = served.connect()
    streamed = []
    for variables in (["*"], ["freq_avg"], ["*"]):
        connection.request("POST", "/data/periodic", json.dumps(ALWAYS | {"vars": variables}))
        response = connection.getresponse()
        assert json.loads(response.read())["freq_avg"] == approx([50, 50], abs=1e-3)
        streamed.append(response.chunked)
    assert streamed == [True, False, True]


def test_clients_that_never_read_hold_up_neither_short_nor_long_answers(served):
    query = {"waveform_id": served.post("/data/events/list")[0]["waveform_id"], "vars": ["*"]}
    with contextlib.ExitStack() as stack:
        for _ in range(4):
            stalled = stack.enter_context(contextlib.closing(served.connect()))
            stalled.request("POST", "/data/waveform", json.dumps(query))
            stack.enter_context(stalled.getresponse())
        assert served.post("/data/periodic", ALWAYS | {"vars": ["flagged"]})["flagged"] == [1, 0]
        assert len(served.post("/data/waveform", query)["v_AN"]) >= 31250


def test_silent_and_garbled_clients_hold_up_nobody(served):
    address = ("127.0.0.1", served.port)
    with socket.create_connection(address) as silent, socket.create_connection(address) as garbled:
        silent.sendall(b"POST /data/periodic HTTP/1.1\r\nContent-Length: 50\r\n\r\n{")
        garbled.sendall(b"\x16\x03\x01 hello\r\n\r\n")
        assert garbled.recv(100).startswith(b"HTTP/1.1 400")
        assert len(served.post("/data/events/list")) == 2
