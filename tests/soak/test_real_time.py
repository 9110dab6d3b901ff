"""A device whose fabric does not wait for the host."""

import signal
import time
from datetime import timedelta

import pytest

from soak.clients import clients_of, describe
from soak.gauges import peak_mib, written_bytes
from soak.plan import FIRST_TICK, Plan, serving_plan
from support.served import NO_RECORDING, wait_for

CROWD = {"REST": 18, "WebSocket": 12, "Modbus": 12, "IEC 61850": 8}


@pytest.fixture
def seconds(pytestconfig):
    return pytestconfig.getoption("--soak-seconds")


def troubles_of(served):
    return [entry for entry in served.post("/logbook/list") if entry["severity"] != "info"]


def test_with_fifty_busy_clients_no_record_is_lost(build, tmp_path, seconds, pytestconfig):
    niceness = pytestconfig.getoption("--crowd-niceness")
    dips = [FIRST_TICK + timedelta(seconds=second) for second in range(0, int(seconds) + 60, 10)]
    with serving_plan(build, tmp_path, Plan(real_time=True, dips=dips), {}) as served:
        wait_for(lambda: served.post("/data/events/list"))
        with clients_of(served, CROWD, pause=0, niceness=niceness) as tallies:
            time.sleep(seconds)
        print(f"\nVisits in {seconds:.0f} s: {describe(tallies)}; {peak_mib(served):.0f} MiB")
        assert [failure for tally in tallies for failure in tally.failures] == []
        assert all(tally.visits > 0 for tally in tallies)
        assert troubles_of(served) == []
        recording = served.get("/data/recording")
        assert (len(recording["stretches"]), recording["gaps"]) == (1, [])


def test_a_host_that_is_held_up_does_lose_records(build, tmp_path):
    with serving_plan(build, tmp_path, Plan(real_time=True), {}) as served:
        wait_for(lambda: served.request("/data/live").status == 200)
        served.process.send_signal(signal.SIGSTOP)
        time.sleep(4)
        served.process.send_signal(signal.SIGCONT)
        wait_for(lambda: served.entries("data lost"), seconds=20)


def test_a_quiet_day_writes_less_than_a_card_can_bear(build, tmp_path, seconds):
    """8 GB of cells that last 3000 cycles give 6.5 GB a day for ten years."""
    if seconds < 600:
        pytest.skip("it takes a whole interval to tell")
    with serving_plan(build, tmp_path, Plan(real_time=True), NO_RECORDING) as served:
        time.sleep(30)
        before = written_bytes(served)
        time.sleep(seconds)
        daily = (written_bytes(served) - before) * 86400 / seconds
    print(f"\nWritten in real time, without the recording: {daily / 1e6:.0f} MB a day")
    assert 0 < daily < 6.5e9
