"""A merging unit on libiec61850's publisher. It runs as a process, on the plan that it is given."""

import contextlib
import ctypes as c
import json
import subprocess
import sys
import threading
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np

from iec61850.peer import LIBRARY, call
from support.sampled_values import AMPERES, VOLTS, grid_counts


@dataclass
class Plan:
    """Each span is [from, to], in seconds after `origin`, which is a whole second since 1970."""

    origin: int = field(default_factory=lambda: int(time.time()))
    interface: str = "bay0"
    sv_id: str = "BAY1MU01"
    appid: int = 0x4000
    rate: int = 4000
    hertz: int = 50
    asdus: int = 1
    vlan: bool = False
    volts: float = VOLTS
    amperes: float = AMPERES
    copies: int = 1
    dips: list = field(default_factory=list)  # To 60 %, on phase A
    silences: list = field(default_factory=list)
    unsynchronised: list = field(default_factory=list)
    invalid_currents: list = field(default_factory=list)
    open_breaker: list = field(default_factory=list)


class Address(c.Structure):
    _fields_ = (
        ("priority", c.c_uint8),
        ("vlan", c.c_uint16),
        ("appid", c.c_uint16),
        ("destination", c.c_uint8 * 6),
    )


def within(spans, moment):
    return any(begin <= moment < end for begin, end in spans)


def make_publisher(plan):
    address = Address(4, 5, plan.appid, (c.c_uint8 * 6)(1, 0x0C, 0xCD, 4, 0, 1))
    publisher = call("SVPublisher_createEx", c.byref(address), plan.interface, plan.vlan)
    assert publisher, "libiec61850 cannot open the interface"
    name = c.create_string_buffer(plan.sv_id.encode())  # The library keeps the pointer
    asdus = [call("SVPublisher_addASDU", publisher, name, None, 1) for _ in range(plan.asdus)]
    for asdu in asdus:
        for _ in range(8):
            call("SVPublisher_ASDU_addINT32", asdu)
            call("SVPublisher_ASDU_addQuality", asdu)
    call("SVPublisher_setupComplete", publisher)
    for asdu in asdus:
        for place in range(8):
            call("SVPublisher_ASDU_setQuality", asdu, 8 * place + 4, 0)
    return publisher, asdus, name


def publish(plan):
    publisher, asdus, _name = make_publisher(plan)
    times = np.arange(plan.rate) / plan.rate
    tables = {
        (is_dip, is_open): grid_counts(
            times, plan.hertz, 0.6 if is_dip else 1, plan.volts, 0 if is_open else plan.amperes
        ).tolist()
        for is_dip in (False, True)
        for is_open in (False, True)
    }
    set_value, marks = LIBRARY.SVPublisher_ASDU_setINT32, None
    number = int((time.time() - plan.origin) * plan.rate) // plan.asdus * plan.asdus
    while True:
        moment = number / plan.rate
        if (early := plan.origin + (number + plan.asdus) / plan.rate - time.time()) > 0:
            time.sleep(max(early, 0.002))
        now_marked = (within(plan.unsynchronised, moment), within(plan.invalid_currents, moment))
        table = tables[within(plan.dips, moment), within(plan.open_breaker, moment)]
        for asdu in asdus:
            LIBRARY.SVPublisher_ASDU_setSmpCnt(asdu, number % plan.rate)
            for place, value in enumerate(table[number % plan.rate]):
                set_value(asdu, 8 * place, value)
            number += 1
            if now_marked != marks:
                LIBRARY.SVPublisher_ASDU_setSmpSynch(asdu, 0 if now_marked[0] else 2)
                for place in range(4):
                    LIBRARY.SVPublisher_ASDU_setQuality(asdu, 8 * place + 4, int(now_marked[1]))
        marks = now_marked
        for _ in range(0 if within(plan.silences, moment) else plan.copies):
            LIBRARY.SVPublisher_publish(publisher)


@dataclass
class Publisher:
    plan: Plan
    process: subprocess.Popen

    def schedule(self, **spans):
        """Replaces spans by ones that count from a whole second to come, and returns that.

        A test calls it once the instrument is ready, which takes long on a busy machine.
        """
        second = int(time.time()) + 3
        shift = second - self.plan.origin
        moved = {name: (np.array(each) + shift).tolist() for name, each in spans.items()}
        print(json.dumps(moved), file=self.process.stdin, flush=True)
        return second


def follow_schedules(plan):
    for line in sys.stdin:
        vars(plan).update(json.loads(line))


@contextlib.contextmanager
def publishing(plan):
    command = [sys.executable, "-B", "-m", "live.publisher", json.dumps(asdict(plan))]
    tests = Path(__file__).resolve().parent.parent
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tests, **pipes) as process:
        try:
            process.stdout.readline()
            yield Publisher(plan, process)
            assert process.poll() is None
        finally:
            process.kill()


if __name__ == "__main__":
    given = Plan(**json.loads(sys.argv[1]))
    threading.Thread(target=follow_schedules, args=[given], daemon=True).start()
    print("publishing", flush=True)
    publish(given)
