"""A device at full speed through dips, a storm of them, wrong clocks, restarts and damage."""

import contextlib
import http.client
import re
import shutil
import socket
import statistics
import time
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import pytest
from pytest import approx

from soak.audit import Audit
from soak.clients import WORK, clients_of, describe, wait_for_values
from soak.gauges import folder_bytes, gauges_of
from soak.plan import (
    DIP_LEVEL,
    DIP_SECONDS,
    FIRST_TICK,
    INTERVAL,
    TIME_TO_RESTART,
    Plan,
    serving_plan,
    tick_before,
    ticks,
)
from support.crowd import LARGE, sent
from support.damage import overwrite, root_page_of
from support.served import ADMIN, ALWAYS, NO_RECORDING, wait_for

SECRET = "hunter2-in-a-url"
RETENTION = timedelta(days=31)
RMS = 230 * (1 + 0.04**2) ** 0.5


@dataclass
class Weeks:
    plan: Plan
    audit: Audit
    readings: list
    outages: list = field(default_factory=list)  # From and to, by time.monotonic()
    answers_to_nuisances: list = field(default_factory=list)
    quota: int | None = None
    quota_from: int = 0  # A number of readings
    tallies: list = field(default_factory=list)
    logbook: list = field(default_factory=list)
    last_week: dict = field(default_factory=dict)  # The default report at the end
    last_answer: float = 0  # By time.monotonic()
    oldest: str = ""  # The start of the first interval that is left

    def now(self):
        return datetime.fromisoformat(self.audit.served.get("/status")["clock"]["time"])

    def reboot(self):
        served, began = self.audit.served, time.monotonic()
        starts = served.log.read_text().count("serving at http://127")
        served.get("/tools/reboot", user=ADMIN)
        served.wait_for_start(starts + 1)
        wait_for_values(served)
        self.outages.append((began, time.monotonic()))

    def start_again(self, end, kind):
        """A kill also zeroes the root of the intervals, on which there are no rows."""
        served = self.audit.served
        assert served.process.wait(timeout=120) == (-9 if kind == "kill" else 0)
        if kind == "kill":
            store = served.data / "sagitta.sqlite"
            overwrite(store, root_page_of(store, "intervals"), 4096, byte=0)
        (served.data.parent / "plan.json").write_text(self.plan.to_json(end + TIME_TO_RESTART))
        served.start_again()
        if kind == "kill":
            wait_for(lambda: "store rescued" in served.log.read_text(), seconds=1200)
        wait_for_values(served)
        if kind == "kill":
            served.get("/tools/acknowledge", user=ADMIN)
            shutil.rmtree(served.data / "damaged")

    def be_a_nuisance(self):
        """Clients that never read, peers that say nothing, and a password in the wrong place."""
        served = self.audit.served
        with contextlib.ExitStack() as stack:
            for _ in range(70):
                stack.enter_context(sent(served.port, "/data/periodic", LARGE, source="127.0.0.2"))
            for protocol in ("Modbus TCP", "IEC 61850"):
                stack.enter_context(
                    socket.create_connection(("127.0.0.1", served.port_of(protocol)))
                )
            wrong = {"mqtt": f"mqtt://user:{SECRET}@127.0.0.1"}
            self.answers_to_nuisances.append(served.refusal("/config/upload", wrong, user=ADMIN))

    def set_quota(self):
        """Deleting begins at 90 %, which is a day away."""
        served = self.audit.served
        self.quota = round(served.get("/status")["storage"]["bytes"] / 0.88, -6)
        served.configure({"storage mb": self.quota / 1e6})
        self.quota_from = len(self.readings)

    def take_a_step(self, reboots):
        """False at the end of the plan."""
        now = self.now()
        self.last_answer = time.monotonic()
        if now.year > FIRST_TICK.year:
            time.sleep(0.1)
        elif reboots and now > reboots[0]:
            reboots.pop(0)
            self.reboot()
        elif sum(now > time for time in self.plan.nuisances) > len(self.answers_to_nuisances):
            self.be_a_nuisance()
        elif not self.quota and now > FIRST_TICK + RETENTION:
            self.set_quota()
        elif now > self.audit.read_until + timedelta(days=1.1):
            self.audit.read_store(self.audit.read_until + timedelta(days=1))
        elif now > self.plan.end + 2 * INTERVAL:
            return False
        elif not self.audit.compare_next_file():
            time.sleep(0.1)
        return True

    def live_through(self):
        reboots, ends = list(self.plan.reboots), sorted(self.plan.ends.items())
        while True:
            try:
                if not self.take_a_step(reboots):
                    return
            except (OSError, http.client.HTTPException):
                self.start_again(*ends.pop(0))
                self.outages.append((self.last_answer, time.monotonic()))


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
        # An event under the wrong date is filed like any other.
        weeks.audit.read_events(FIRST_TICK.replace(year=2050), FIRST_TICK.replace(year=2070))
        while max(weeks.audit.filed_intervals, default=FIRST_TICK) < plan.end - INTERVAL:
            wait_for(weeks.audit.compare_next_file)
        weeks.last_week = served.post("/report", {})
        weeks.oldest = served.post("/data/periodic", {**ALWAYS, "vars": ["flagged"]})[
            "timestamps1"
        ][0]
        print(
            f"\n{days} days in {time.monotonic() - began:.0f} s; visits: {describe(tallies)}",
            f"{len(weeks.audit.intervals)} intervals and {len(weeks.audit.events)} events",
            f"{len(weeks.audit.files)} files of {weeks.audit.file_bytes / 1e6:.0f} MB",
            f"{weeks.audit.values} values equal to the store's",
            f"At the end {folder_bytes(served) / 1e6:.0f} MB, from {weeks.oldest}",
            *(entry["effect"] for entry in weeks.logbook if entry["kind"] == "store rescued"),
            sep="\n",
        )
    return weeks


def test_no_interval_is_missing_or_doubled(weeks):
    stored = [start for start, _, _ in weeks.audit.intervals]
    assert stored == sorted(set(stored))
    expected = set(ticks(FIRST_TICK, weeks.plan.end)) - weeks.plan.skipped_intervals()
    assert set(stored) == expected
    assert weeks.audit.long_intervals == ticks(FIRST_TICK, weeks.plan.end)[::12]


def test_intervals_are_flagged_for_a_cause_and_right_without_one(weeks):
    flagged = {start for start, _, flag in weeks.audit.intervals if flag}
    assert flagged == weeks.plan.disturbed_intervals()
    clean = [volts for _, volts, flag in weeks.audit.intervals if not flag]
    assert clean == approx([RMS] * len(clean), rel=1e-4)


def test_a_restart_costs_only_its_own_seconds_of_energy(weeks):
    for restart in [*weeks.plan.reboots, *weeks.plan.ends]:
        assert weeks.audit.metered_s[tick_before(restart)] > 570


def test_plt_goes_on_through_the_kill(weeks):
    after_the_kill = tick_before(max(weeks.plan.ends))
    if after_the_kill - max(weeks.plan.steps) < 13 * INTERVAL:
        pytest.skip("a step of the clock backwards has just begun it anew")
    assert weeks.audit.plt[after_the_kill] and weeks.audit.plt[after_the_kill + INTERVAL]


@pytest.mark.plain_build
def test_it_stops_within_five_seconds_after_the_storm(weeks):
    seconds = float(re.search(r"stopped in (\S+) s", weeks.audit.served.log.read_text())[1])
    print(f"Stopped after the storm in {seconds} s")
    assert seconds < 5


def test_the_wrong_date_does_not_move_last_week(weeks):
    assert (
        weeks.plan.end
        <= datetime.fromisoformat(weeks.last_week["end"])
        < weeks.plan.end + RETENTION
    )


def test_every_dip_is_there_once_with_its_waveform(weeks):
    dips = [event for event in weeks.audit.events.values() if event["type"] == "dip"]
    assert len(dips) == len(weeks.plan.dips)
    for dip, planned in zip(dips, weeks.plan.dips, strict=True):
        start, end = map(datetime.fromisoformat, (dip["start"], dip["end"]))
        assert timedelta(0) < start - planned < timedelta(milliseconds=21)
        assert (end - start).total_seconds() == approx(DIP_SECONDS, abs=0.03)
        assert dip["magnitude"] == approx(99 * DIP_LEVEL, abs=0.2)
        assert bool(dip["waveform_id"]) == (planned not in weeks.plan.dips_on_a_full_disk)


def test_a_misplaced_password_is_quoted_nowhere(weeks):
    assert [status for status, _ in weeks.answers_to_nuisances] == [400, 400]
    said = [weeks.answers_to_nuisances, weeks.logbook, weeks.audit.served.log.read_text()]
    assert SECRET not in str(said)


def test_the_files_hold_each_interval_and_event_once(weeks):
    audit = weeks.audit
    filed = sorted(start for start in audit.filed_intervals if start < weeks.plan.end)
    assert filed == [start for start, _, _ in audit.intervals]
    ended = [id for id, event in audit.events.items() if not event["open"]]
    assert sorted(audit.filed_events) == sorted(ended)


def test_the_logbook_has_the_mishaps_and_no_other(weeks):
    grave = [e["kind"] for e in weeks.logbook if e["severity"] != "info"]
    expected = ["clock stepped"] * (len(weeks.plan.steps) + 2 * len(weeks.plan.wrong_dates))
    expected += ["fabric failed"] * len(weeks.plan.resets)
    expected += ["store damaged", "store failed", "store rescued", "unclean stop"]
    assert sorted(kind for kind in grave if kind != "old data deleted") == expected


def test_clients_fail_only_during_a_restart(weeks):
    assert all(tally.visits > 0 for tally in weeks.tallies)
    for began, ended, cause in (failure for t in weeks.tallies for failure in t.failures):
        assert any(began < end and ended > start for start, end in weeks.outages), cause


def medians_by_tenths(readings, gauge):
    values, tenth = [getattr(reading, gauge) for reading in readings], len(readings) // 10
    return [statistics.median(values[n * tenth :][:tenth]) for n in range(10)]


@pytest.mark.plain_build
@pytest.mark.parametrize(
    ("gauge", "allowance"), [("own_mib", 2), ("descriptors", 1), ("threads", 1)]
)
def test_memory_descriptors_and_threads_stay_flat(weeks, gauge, allowance):
    if len(weeks.readings) < 600:
        pytest.skip("it takes ten minutes to tell")
    medians = medians_by_tenths(weeks.readings, gauge)
    print(f"{gauge} by tenths:", *(f"{median:.1f}" for median in medians))
    assert medians[-1] <= max(medians[:5]) + allowance


@pytest.mark.plain_build
def test_memory_stays_within_its_budget(weeks):
    if len(weeks.readings) < 600:
        pytest.skip("it takes ten minutes to tell")
    peak_mib = max(reading.peak_mib for reading in weeks.readings)
    print(f"Resident at most: {peak_mib:.1f} MiB")
    assert peak_mib < 64


@pytest.mark.plain_build
def test_memory_is_flat_without_the_help_of_a_restart(weeks):
    """A restart frees what has piled up. These two tenths follow the storm, before a reboot."""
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
