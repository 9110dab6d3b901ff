"""GOOSE over a veth pair, as libiec61850's subscriber and client find it."""

import contextlib
import ctypes as c
import itertools
import socket
import struct
import time
from dataclasses import dataclass
from datetime import datetime

import lxml.etree
import pytest
from pytest import approx

from iec61850.peer import Client, call, to_python
from live.conftest import ip
from live.publisher import Plan, publishing
from support.guide import json_in
from support.served import ADMIN, Served, wait_for

pytestmark = pytest.mark.usefixtures("process_bus")
DIP, SWELL, INTERRUPTION = 0, 2, 4  # Places in the data set


@dataclass
class Message:
    arrival: float
    time: float
    numbers: tuple  # stNum and sqNum
    time_to_live: float
    states: list


def read_message(subscriber):
    def number(name, kind=c.c_uint32):
        return call("GooseSubscriber_" + name, c.c_void_p(subscriber), returns=kind)

    values = number("getDataSetValues", c.c_void_p)
    states = to_python(values)
    return Message(
        time.time(),
        number("getTimestamp", c.c_uint64) / 1000,
        (number("getStNum"), number("getSqNum")),
        number("getTimeAllowedToLive") / 1000,
        states,
    )


@contextlib.contextmanager
def subscribing(reference):
    messages = []
    listener = c.CFUNCTYPE(None, c.c_void_p, c.c_void_p)(
        lambda subscriber, _: messages.append(read_message(subscriber))
    )
    receiver = call("GooseReceiver_create")
    call("GooseReceiver_setInterfaceId", receiver, "bay0")
    subscriber = call("GooseSubscriber_create", reference, None)
    call("GooseSubscriber_setListener", subscriber, listener, None)
    call("GooseReceiver_addSubscriber", receiver, subscriber)
    call("GooseReceiver_start", receiver)
    try:
        yield messages
    finally:
        call("GooseReceiver_stop", receiver)


def test_a_dip_is_published_at_both_edges_and_repeated(build, tmp_path):
    with (
        publishing(Plan()) as unit,
        Served(build, tmp_path, "--source", "sv:eth0") as served,
        subscribing("SAGITTAMEAS/LLN0$GO$gcbEvents") as messages,
    ):
        wait_for(lambda: served.request("/data/live").status == 200)
        served.configure({"goose": {"interface": "eth0"}})
        # libiec61850 binds its socket at the first frame, and misses those that follow at once.
        wait_for(lambda: messages and messages[-1].time_to_live == 2.5)
        del messages[:-1]
        starts = [0.3 + 1.013 * n for n in range(10)]
        second = unit.schedule(dips=[[at, at + 0.3] for at in starts])
        wait_for(lambda: len([e for e in served.post("/data/events/list") if not e["open"]]) == 10)
        wait_for(lambda: messages[-1].time_to_live == 2.5)
        dips = served.post("/data/events/list")
    changes = [m for m in messages if m.numbers[1] == 0 and m.time > second]
    assert [m.states[DIP] for m in changes] == [True, False] * 10
    assert not any(m.states[SWELL] or m.states[INTERRUPTION] for m in messages)
    edges = [
        datetime.fromisoformat(dip[key]).timestamp() for dip in dips for key in ("start", "end")
    ]
    assert [m.time for m in changes] == approx(edges, abs=0.002)
    for before, after in itertools.pairwise(messages):
        state, sequence = before.numbers
        assert after.numbers in ((state, sequence + 1), (state + 1, 0))
    last = [m.time_to_live for m in messages if m.numbers[0] == messages[-1].numbers[0]]
    assert last[:9] == approx([0.5 + 2 * min(0.004 * 2**n, 1) for n in range(9)])
    delays = sorted(m.arrival - second - at for m, at in zip(changes[::2], starts, strict=True))
    median, longest = (round(1000 * delay) for delay in (delays[5], delays[-1]))
    print(f"\nFrom a dip's first sample to its frame: median {median} ms, at most {longest} ms")


def test_the_guides_settings_reach_the_frames_the_blocks_and_the_icd(build, tmp_path):
    with (
        Served(build, tmp_path, "--mms-port", "0") as served,
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3)) as tap,
    ):
        tap.bind(("eth0", 0))  # On the sending side, the VLAN's tag is still in the frame
        tap.settimeout(60)
        served.configure(json_in("iec61850", '"goose"'))
        frames = iter(lambda: tap.recv(1500), None)
        frame = next(one for one in frames if b"gcbStatus" in one)
        assert frame[:6].hex() == "010ccd010020"
        assert struct.unpack_from(">5H", frame, 12) == (
            0x8100,
            4 << 13 | 5,
            0x88B8,
            0x21,
            len(frame) - 18,
        )
        with Client(served.port_of("IEC 61850")) as client:
            block = client.ask("getGoCBValues", "SAGITTAMEAS/LLN0.gcbEvents", None)
        kinds = {"GoEna": c.c_bool, "DstAddress_vid": c.c_uint16, "DstAddress_appid": c.c_uint16}
        found = [
            call("ClientGooseControlBlock_get" + name, block, returns=kinds[name]) for name in kinds
        ]
        assert found == [True, 5, 0x20]
        icd = lxml.etree.fromstring(served.request("/config/icd").content)
        addresses = [part.text for part in icd.iterfind(".//{*}GSE/{*}Address/{*}P")]
        assert addresses[:4] == ["01-0C-CD-01-00-20", "0020", "005", "4"]
        assert served.get("/status")["iec61850"]["goose"] == {"interface": "eth0", "error": None}


def test_a_missing_interface_raises_the_alarm_until_it_is_back(build, tmp_path, process_bus):
    with Served(build, tmp_path) as served:
        wrong = {"goose": {"interface": "eth0", "destination": "02-00-00-00-00-01"}}
        assert "multicast" in served.refusal("/config/upload", wrong, user=ADMIN)[1]
        served.configure({"goose": {"interface": "eth0"}})
        ip("link delete eth0")
        assert (
            "GOOSE cannot be sent on eth0" in wait_for(lambda: served.get("/status")["faults"])[0]
        )
        process_bus()
        wait_for(lambda: not served.get("/status")["faults"])
