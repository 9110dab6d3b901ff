"""Clients of all four protocols, which connect, work, check what they get, and hang up."""

import contextlib
import json
import logging
import multiprocessing
import os
import time
from dataclasses import dataclass

from pytest import approx
from websockets.sync.client import connect

from iec61850.peer import Client
from support.buses import tcp_client
from support.served import ALWAYS, wait_for

# The window that a client gets may be in a dip.
VOLTS = approx(230, rel=0.45)
MODBUS_VOLTAGE = 19000


def use_rest(served, number):
    assert served.get("/data/live")["values"]["v_AN"] == VOLTS
    served.post("/data/periodic", ALWAYS | {"vars": ["v_AN_avg", "flagged"]})
    events = served.post("/data/events/list")
    for event in [event for event in events if event["waveform_id"]][-1:]:
        wanted = {"waveform_id": event["waveform_id"], "format": "zipcomtrade"}
        assert served.request("/data/waveform", wanted).content.startswith(b"PK")
    assert served.request("/metrics", method="GET").status == 200


def use_websocket(served, number):
    with connect(f"ws://127.0.0.1:{served.port}/stream", proxy=None, max_queue=None) as client:
        client.send(json.dumps({"channels": ["*"], "vars": ["v_AN"], "events": True}))
        windows = 0
        while windows < 5:
            message = client.recv(timeout=60)
            if isinstance(message, str) and (values := json.loads(message).get("values")):
                assert values["v_AN"] == VOLTS
                windows += 1


def use_modbus(served, number):
    with tcp_client(served) as client:
        for _ in range(20):
            words = client.read_holding_registers(MODBUS_VOLTAGE, count=120).registers
            volts = client.convert_from_registers(words[:2], client.DATATYPE.FLOAT32)
            assert volts == VOLTS, volts


def use_iec61850(served, number):
    with Client(served.port_of("IEC 61850")) as client:
        for _ in range(20):
            assert client.read("PQA0MMXU1.PhV.phsA.cVal.mag.f") == VOLTS
        if number == 0:  # A report control block serves one client
            reports = client.subscribe("RP.urcbMeasurements01")
            client.set_block("RP.urcbMeasurements01", GI=True)
            assert reports.get(timeout=60).values
        client.files("COMTRADE")


WORK = {
    "REST": use_rest,
    "WebSocket": use_websocket,
    "Modbus": use_modbus,
    "IEC 61850": use_iec61850,
}


def wait_for_values(served):
    """Until each protocol has them."""

    def all_work():
        with contextlib.suppress(Exception):
            for work in WORK.values():
                work(served, number=None)
            return True
        return False

    wait_for(all_work)


@dataclass
class Tally:
    protocol: str
    visits: int
    failures: list  # Each with its start and end by time.monotonic(), and its cause


def keep_visiting(protocol, number, served, pause, niceness, stop, tallies):
    os.nice(niceness)
    logging.disable()
    tally = Tally(protocol, 0, [])
    while not stop.is_set():
        began = time.monotonic()
        try:
            WORK[protocol](served, number)
            tally.visits += 1
        except Exception as error:
            tally.failures.append((began, time.monotonic(), f"{protocol}: {error!r}"))
            time.sleep(0.2)
        time.sleep(pause)
    tallies.put(tally)


@contextlib.contextmanager
def clients_of(served, counts, pause, niceness=0):
    """Each is a process. The list gets their tallies when they have stopped."""
    forking = multiprocessing.get_context("fork")
    stop, queue = forking.Event(), forking.Queue()
    processes = [
        forking.Process(
            target=keep_visiting, args=(protocol, number, served, pause, niceness, stop, queue)
        )
        for protocol, count in counts.items()
        for number in range(count)
    ]
    tallies = []
    for process in processes:
        process.start()
    try:
        yield tallies
        stop.set()
        tallies += [queue.get(timeout=180) for _ in processes]
    finally:
        for process in processes:
            process.kill()
            process.join()


def describe(tallies):
    visits = {name: sum(t.visits for t in tallies if t.protocol == name) for name in WORK}
    return ", ".join(f"{count} by {name}" for name, count in visits.items())
