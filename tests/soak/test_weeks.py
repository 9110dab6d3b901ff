"""A device at full speed through dips, a storm of them, steps of its clock and restarts."""

import statistics
import time
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import pytest
from pytest import approx

from soak.audit import Audit
from soak.clients import WORK, clients_of, describe, wait_for_values
from soak.gauges import folder_bytes, gauges_of, peak_mib, written_bytes
from soak.plan import (
    DIP_LEVEL,
    DIP_SECONDS,
    FIRST_TICK,
    INTERVAL,
    Plan,
    serving_plan,
    tick_before,
    ticks,
)
from support.served import ADMIN, ALWAYS, NO_RECORDING, wait_for

RETENTION = timedelta(days=31)
RMS = 230 * (1 + 0.04**2) ** 0.5


@dataclass
class Weeks:
    plan: Plan
    audit: Audit
    readings: list
    outages: list = field(default_factory=list)  # From and to, by time.monotonic()
    restarts: list = field(default_factory=list)  # The first sample after each
    quota: int | None = None
    quota_from: int = 0  # A number of readings
    tallies: list = field(default_factory=list)
    logbook: list = field(default_factory=list)
    peak_mib: float = 0
    oldest: str = ""  # The start of the first interval that is left

    def now(self):
        return datetime.fromisoformat(self.audit.served.get("/status")["clock"]["time"])

    def reboot(self):
        served, began = self.audit.served, time.monotonic()
        served.get("/tools/reboot", user=ADMIN)
        served.wait_for_start(len(self.restarts) + 2)
        wait_for_values(served)
        logbook = served.post("/logbook/list")
        start = max(entry["number"] for entry in logbook if entry["kind"] == "start")
        run = next(e for e in logbook if e["kind"] == "fabric started" and e["number"] > start)
        self.restarts.append(datetime.fromisoformat(run["cause"].split()[-1]))
        self.outages.append((began, time.monotonic()))

    def broken_off(self):
        """A restart takes the device a few seconds, and loses the intervals in progress."""
        pause = timedelta(seconds=9)
        return {tick_before(time) for end in self.restarts for time in (end - pause, end)}

    def set_quota(self):
        """Deleting begins at 90 %, which is a day away."""
        served = self.audit.served
        self.quota = round(served.get("/status")["storage"]["bytes"] / 0.88, -6)
        served.configure({"storage mb": self.quota / 1e6})
        self.quota_from = len(self.readings)

    def live_through(self):
        reboots = list(self.plan.reboots)
        while (now := self.now()) < self.plan.end + 2 * INTERVAL or reboots:
            if reboots and now > reboots[0]:
                reboots.pop(0)
                self.reboot()
            elif not self.quota and now > FIRST_TICK + RETENTION:
                self.set_quota()
            elif now > self.audit.read_until + timedelta(days=1.1):
                self.audit.read_store(self.audit.read_until + timedelta(days=1))
            elif not self.audit.compare_next_file():
                time.sleep(0.1)


@pytest.fixture(scope="module")
def weeks(build, reader, ids, tmp_path_factory, pytestconfig):
    days = pytestconfig.getoption("--soak-days")
    plan, folder = Plan.for_days(days), tmp_path_factory.mktemp("weeks")
    began = time.monotonic()
    with serving_plan(build, folder, plan, NO_RECORDING) as served:
        wait_for_values(served)
        with (
            clients_of(served, dict.fromkeys(WORK, 1), pause=2) as tallies,
            gauges_of(served) as readings,
        ):
            weeks = Weeks(plan, Audit(served, reader, ids), readings)
            weeks.live_through()
        weeks.tallies, weeks.logbook = tallies, served.post("/logbook/list")
        weeks.audit.read_store(plan.end)
        while max(weeks.audit.filed_intervals, default=FIRST_TICK) < plan.end - INTERVAL:
            wait_for(weeks.audit.compare_next_file)
        weeks.peak_mib = peak_mib(served)
        weeks.oldest = served.post("/data/periodic", {**ALWAYS, "vars": ["flagged"]})[
            "timestamps1"
        ][0]
        print(
            f"\n{days} days in {time.monotonic() - began:.0f} s; visits: {describe(tallies)}",
            f"{len(weeks.audit.intervals)} intervals and {len(weeks.audit.events)} events",
            f"{len(weeks.audit.files)} files of {weeks.audit.file_bytes / 1e6:.0f} MB",
            f"{weeks.audit.values} values equal to the store's",
            f"At the end {folder_bytes(served) / 1e6:.0f} MB, from {weeks.oldest}",
            f"Written: {written_bytes(served) / 1e6 / days:.0f} MB a day",
            sep="\n",
        )
    return weeks


def test_no_interval_is_missing_or_doubled(weeks):
    stored = [start for start, _, _ in weeks.audit.intervals]
    assert stored == sorted(set(stored))
    expected = set(ticks(FIRST_TICK, weeks.plan.end)) - weeks.plan.skipped_intervals()
    assert set(stored) - weeks.broken_off() == expected - weeks.broken_off()


def test_intervals_are_flagged_for_a_cause_and_right_without_one(weeks):
    flagged = {start for start, _, flag in weeks.audit.intervals if flag}
    assert flagged == weeks.plan.disturbed_intervals() - weeks.broken_off()
    clean = [volts for _, volts, flag in weeks.audit.intervals if not flag]
    assert clean == approx([RMS] * len(clean), rel=1e-4)


def test_every_dip_is_there_once_with_its_waveform(weeks):
    dips = [event for event in weeks.audit.events.values() if event["type"] == "dip"]
    assert len(dips) == len(weeks.plan.dips)
    for dip, planned in zip(dips, weeks.plan.dips, strict=True):
        start, end = map(datetime.fromisoformat, (dip["start"], dip["end"]))
        assert timedelta(0) < start - planned < timedelta(milliseconds=21)
        assert (end - start).total_seconds() == approx(DIP_SECONDS, abs=0.03)
        assert dip["magnitude"] == approx(99 * DIP_LEVEL, abs=0.2)
        assert dip["waveform_id"]


def test_the_files_hold_each_interval_and_event_once(weeks):
    audit = weeks.audit
    filed = sorted(start for start in audit.filed_intervals if start < weeks.plan.end)
    assert filed == [start for start, _, _ in audit.intervals]
    ended = [id for id, event in audit.events.items() if not event["open"]]
    assert sorted(audit.filed_events) == sorted(ended)


def test_the_logbook_has_the_mishaps_and_no_other(weeks):
    grave = [e["kind"] for e in weeks.logbook if e["severity"] != "info"]
    expected = ["clock stepped"] * len(weeks.plan.steps) + ["fabric failed"] * len(
        weeks.plan.resets
    )
    assert sorted(kind for kind in grave if kind != "old data deleted") == expected


def test_clients_fail_only_during_a_restart(weeks):
    assert all(tally.visits > 0 for tally in weeks.tallies)
    for began, ended, cause in (failure for t in weeks.tallies for failure in t.failures):
        assert any(began < end and ended > start for start, end in weeks.outages), cause


def medians_by_tenths(readings, gauge):
    values, tenth = [getattr(reading, gauge) for reading in readings], len(readings) // 10
    return [statistics.median(values[n * tenth :][:tenth]) for n in range(10)]


@pytest.mark.plain_build
def test_memory_descriptors_and_threads_stay_flat(weeks):
    if len(weeks.readings) < 600:
        pytest.skip("it takes ten minutes to tell")
    for gauge, allowance in (("own_mib", 2), ("descriptors", 1), ("threads", 1)):
        medians = medians_by_tenths(weeks.readings, gauge)
        print(f"{gauge} by tenths:", *(f"{median:.1f}" for median in medians))
        assert medians[-1] <= max(medians[:5]) + allowance
    print(f"Resident at most: {weeks.peak_mib:.1f} MiB")
    assert weeks.peak_mib < 64


@pytest.mark.plain_build
def test_memory_is_flat_without_the_help_of_a_restart(weeks):
    """A restart frees what has piled up. These two tenths lie between the storm and the first."""
    if weeks.plan.end < FIRST_TICK + RETENTION:
        pytest.skip("in less than a month the storm reaches into them")
    earlier, later = medians_by_tenths(weeks.readings, "own_mib")[4:6]
    assert later <= earlier + 0.5


def test_the_quota_holds_and_a_month_is_kept(weeks):
    if weeks.plan.end < FIRST_TICK + RETENTION + timedelta(days=3):
        pytest.skip("nothing is deleted within the first month")
    fullest = max(reading.folder_bytes for reading in weeks.readings[weeks.quota_from :])
    print(f"At most {fullest / 1e6:.0f} MB of a quota of {weeks.quota / 1e6:.0f}")
    assert fullest < weeks.quota
    assert FIRST_TICK < datetime.fromisoformat(weeks.oldest) <= weeks.plan.end - RETENTION
