"""Kills, a full disk and a damaged store."""

import random
import re
import shutil
import sqlite3
import subprocess
import time
from functools import partial
from pathlib import Path

import pytest
from pytest import approx

from support.damage import overwrite, root_page_of
from support.served import ADMIN, ALWAYS, Served, serving_all_of, wait_for

FIXTURES = Path(__file__).parents[1] / "fixtures"
DIPS = [{"at_s": 0.5, "duration_s": 1.5, "every_s": 3, "voltage": {"percent": 60}}]
SHORT = ALWAYS | {"vars": ["*"], "interval": "10s"}


def intervals_of(served, query=SHORT):
    table = served.post("/data/periodic", query)
    return set(zip(*table.values(), strict=True))


def events_of(served, since=ALWAYS["start"]):
    return {e["event_id"]: e for e in served.post("/data/events/list", ALWAYS | {"start": since})}


def settled_events_of(served):
    """The ended ones; none while a dip still waits for the waveform around its end."""
    ended = [e for e in events_of(served).values() if not e["open"]]
    return ended if all("end_waveform_id" in e for e in ended if e["type"] == "dip") else []


def test_what_rest_has_returned_outlasts_200_kills(build, run, json_file, tmp_path):
    moments = random.Random(1)
    config = json_file({"waveform ms": 200}, "config.json")
    events, intervals, entries = {}, set(), {}
    for hour in range(200):
        start = f"2026-01-{1 + hour // 24:02}T{hour % 24:02}:59:49.5Z"
        options = ["--source", json_file({"start": start, "events": DIPS}), "--config", config]
        if hour % 10 == 5:  # While it starts, and files what the last run left
            command = [build / "sagitta", "serve", "--http-port", "0", "--data", tmp_path / "data"]
            with subprocess.Popen([*command, *options], stderr=subprocess.DEVNULL) as starting:
                time.sleep(moments.uniform(0, 0.06))
                starting.kill()
            continue
        with Served(build, tmp_path, *options, "--speed", "max") as served:
            if hour % 20 == 0:  # However slow the machine, some runs must get this far
                wait_for(partial(intervals_of, served, SHORT | {"start": start}))
            time.sleep(moments.uniform(0, 0.15))
            entries |= {entry["number"]: entry for entry in served.post("/logbook/list")[-9:]}
            intervals |= intervals_of(served, SHORT | {"start": start})
            events |= events_of(served, start)
            served.process.kill()

    with serving_all_of(build, tmp_path, {"start": "2026-02-01", "duration_s": 1}) as served:
        stored = events_of(served)
        assert intervals_of(served) >= intervals > set()
        assert {
            entry["number"]: entry for entry in served.post("/logbook/list")
        }.items() >= entries.items()
        assert len(served.entries("unclean stop")) >= 180
        assert not any(event["open"] for event in stored.values())
        for id, seen in events.items():
            if seen["open"]:
                assert stored[id]["end"] >= seen["end"]
                assert "unfinished" in stored[id]["info"] or stored[id]["end"] > seen["end"]
            else:
                # The waveform of its end may have been completed only after it was seen.
                assert stored[id].items() >= seen.items()
                assert stored[id].keys() - seen.keys() <= {"end_waveform_id"}
        assert any("unfinished" in event["info"] for event in stored.values())
        for event in list(events.values())[::20]:
            assert served.post("/data/waveform", event | {"vars": ["v_AN"]})["v_AN"]

    filed = []
    for file in served.data.glob("rec/*"):
        listing = run("pqdif", "info", file)
        assert listing.returncode == 0
        filed += re.findall(r"(\S+Z) .*SAG +Dip Observation", listing.stdout)
    assert sorted(start[:22] for start in filed) == sorted(e["start"][:22] for e in stored.values())


def on_a_small_disk(folder, first=":"):
    """A launcher, with a file system of its own in a namespace that needs no privileges."""
    folder.mkdir()
    namespace = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run([*namespace, "true"], check=False).returncode != 0:
        pytest.skip("user namespaces are not allowed here")
    script = f'mount -t tmpfs -o size=24m tmpfs {folder} || exit; {first}; exec "$@"'
    return [*namespace, "sh", "-c", script, "sh"]


def path_of_its_own(served, name):
    """A file of the data folder on the small disk, which only the instrument's namespace has."""
    return Path(f"/proc/{served.process.pid}/root{served.data}/{name}")


def fill_the_disk(served):
    filler = path_of_its_own(served, "filler")
    with pytest.raises(OSError, match="No space"), filler.open("ab", buffering=0) as file:
        while True:
            file.write(bytes(4096))


def test_it_starts_and_measures_on_a_disk_that_is_full(build, tmp_path):
    earlier_run = 'timeout 3 "$@" 2>/dev/null'
    fill = f"cat /dev/zero >{tmp_path}/data/filler 2>/dev/null"
    launcher = on_a_small_disk(tmp_path / "data", f"{earlier_run}; {fill}")
    with Served(build, tmp_path, launcher=launcher) as served:
        wait_for(lambda: served.request("/data/live").status == 200)
        wait_for(lambda: served.request("/health").status == 503)
        assert served.logbook()[:2] == ["start", "stop"]


def test_it_comes_back_from_reboots_on_a_disk_that_stays_full(build, tmp_path):
    with Served(build, tmp_path, launcher=on_a_small_disk(tmp_path / "data")) as served:
        wait_for(lambda: path_of_its_own(served, "reserve").exists())
        for starts in (2, 3, 4):
            fill_the_disk(served)
            served.get("/tools/reboot", user=ADMIN)
            served.wait_for_start(starts)
            wait_for(lambda: served.request("/data/live").status == 200)
            wait_for(lambda: served.request("/health").status == 503)


def test_measurement_goes_on_through_a_full_disk_and_says_so(build, json_file, tmp_path):
    launcher = on_a_small_disk(tmp_path / "data")
    source = json_file({"events": [DIPS[0] | {"every_s": 8}]})
    with Served(build, tmp_path, "--source", source, "--speed", 20, launcher=launcher) as served:
        wait_for(lambda: intervals_of(served))
        before = intervals_of(served), wait_for(lambda: settled_events_of(served))

        def fill_and_see_the_failure():
            fill_the_disk(served)
            return (
                "full" in " ".join(served.get("/status")["faults"])
                and "cannot be stored" in served.log.read_text()
            )

        wait_for(fill_and_see_the_failure)
        assert served.refusal("/health")[0] == 503
        then = served.get("/data/live")["end"]
        wait_for(
            lambda: fill_and_see_the_failure() and served.get("/data/live")["end"][:18] > then[:18]
        )
        assert intervals_of(served) >= before[0]

        path_of_its_own(served, "filler").unlink()
        wait_for(lambda: served.request("/health").status == 200)
        assert "full" in served.entries("store failed")[0]["cause"]
        events = list(events_of(served).values())
        assert events[: len(before[1])] == before[1]
        starts = [event["start"] for event in events if event["type"] != "memory_full"]
        seconds = [60 * int(start[14:16]) + int(start[17:19]) for start in starts]
        assert seconds == list(range(0, 8 * len(starts), 8))


@pytest.mark.parametrize("stop", ["TERM", "KILL"])
def test_events_outlast_a_stop_on_a_full_disk(build, json_file, tmp_path, stop):
    source = json_file({"duration_s": 51, "events": DIPS})
    data = tmp_path / "data"
    # One instrument makes the folder, one meets the full disk, and the test's own comes after it.
    script = f"""timeout 2 "$@" 2>/dev/null; cat /dev/zero >{data}/filler 2>/dev/null
        {build}/sagitta serve --http-port 0 --data {data} --source {source} \
            --speed max 2>{tmp_path}/full &
        until grep -q "signal ended" {tmp_path}/full; do
            cat /dev/zero >>{data}/filler 2>/dev/null; sleep 0.1
        done
        sleep 1; kill -{stop} $!; wait $!; echo $? >{tmp_path}/status; rm {data}/filler"""
    later = json_file({"start": "2026-02-01"}, "later.json")
    with Served(
        build, tmp_path, "--source", later, launcher=on_a_small_disk(data, script)
    ) as served:
        dips = [event for event in events_of(served).values() if event["type"] == "dip"]
        assert [dip["magnitude"] for dip in dips] == [approx(60, abs=0.2)] * 17
        failure = served.entries("store failed")[-1]
        without_waveform = sum(not dip["waveform_id"] for dip in dips)
        assert "full" in failure["cause"] and without_waveform > 0
        assert re.match(r"[1-9]\d* results were not stored", failure["effect"])
        assert bool(served.entries("unclean stop")) == (stop == "KILL")
        assert served.get("/health")["ok"]
    if stop == "TERM":
        assert (tmp_path / "status").read_text() == "1\n"
        assert "wait for the next start" in (tmp_path / "full").read_text().splitlines()[-1]


def test_past_its_quota_it_keeps_events_without_waveforms(build, json_file, tmp_path):
    (tmp_path / "data").mkdir()
    with (tmp_path / "data/filler").open("wb") as filler:
        filler.truncate(100_000_000)
    options = ["--source", json_file({"events": DIPS}), "--speed", 10]
    with Served(
        build, tmp_path, *options, "--config", json_file({"storage mb": 100}, "c.json")
    ) as served:
        wait_for(
            lambda: [
                e for e in events_of(served).values() if e["type"] == "dip" and not e["waveform_id"]
            ]
        )
        assert "nothing older than 31 days" in served.refusal("/health")[1]
        served.configure({"storage mb": 1000})
        wait_for(lambda: list(events_of(served).values())[-1]["waveform_id"])
        assert [kind for kind in served.logbook() if "storage" in kind] == [
            "storage full",
            "storage free",
        ]


def test_a_writer_that_holds_the_store_does_not_hold_up_measurement(build, tmp_path):
    with Served(build, tmp_path, "--speed", 20) as served:
        wait_for(lambda: intervals_of(served))
        holder = sqlite3.connect(served.data / "sagitta.sqlite", isolation_level=None)
        holder.execute("BEGIN IMMEDIATE")
        stored = len(intervals_of(served))
        tens = set()
        wait_for(lambda: tens.add(served.get("/data/live")["end"][:18]) or len(tens) > 4)
        assert len(intervals_of(served)) == stored
        holder.close()
        wait_for(lambda: len(intervals_of(served)) >= stored + 3)


DAMAGE = {
    "header": (lambda store: overwrite(store, 0, 100), True),
    "the layouts": (lambda store: overwrite(store, root_page_of(store, "layouts"), 4096), True),
    "an index": (lambda store: overwrite(store, root_page_of(store, "events_by_time"), 4096), True),
    "a table": (
        lambda store: overwrite(store, root_page_of(store, "waveform_channels"), 4096),
        True,
    ),
    "what a start needs": (
        lambda store: overwrite(store, root_page_of(store, "sqlite_autoindex_state_1"), 4096),
        True,
    ),
    "cut short": (lambda store: store.write_bytes(store.read_bytes()[:-40960]), True),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_store_is_set_aside_and_measurement_goes_on(build, json_file, tmp_path, kind):
    damage, can_be_read = DAMAGE[kind]
    with serving_all_of(build, tmp_path, {"duration_s": 21, "events": DIPS}) as served:
        before = set(events_of(served)), intervals_of(served)
    damage(served.data / "sagitta.sqlite")

    options = ["--source", json_file({"start": "2026-02-01", "events": DIPS}), "--speed", 10]
    with Served(build, tmp_path, *options) as served:
        wait_for(lambda: "serving at" in served.log.read_text().partition("store damaged")[2])
        [aside] = served.data.glob("damaged/*.sqlite")
        assert aside.name in served.entries("store damaged")[0]["effect"]
        wait_for(lambda: events_of(served, "2026-02-01"))
        assert (
            set(events_of(served)) >= before[0] and intervals_of(served) >= before[1]
        ) == can_be_read
    with Served(build, tmp_path, *options) as served:
        assert "was damaged" in served.refusal("/health")[1]
        served.get("/tools/acknowledge", user=ADMIN)
        assert served.get("/health")["ok"]


@pytest.mark.parametrize("version", [4, 5])
def test_a_store_of_each_format_opens_whole(build, tmp_path, version):
    """It holds ten minutes of one phase at 230 V, with five cycles at 60 % after 5 s."""
    (tmp_path / "data").mkdir()
    shutil.copy(FIXTURES / f"store-v{version}.sqlite", tmp_path / "data/sagitta.sqlite")
    with serving_all_of(build, tmp_path, {"start": "2027-01-01", "duration_s": 1}) as served:
        table = served.post("/data/periodic", ALWAYS | {"vars": ["v_AN_max", "flagged"]})
        assert (table["v_AN_max"], table["flagged"]) == ([approx(230, abs=0.023)], [1])
        assert len(intervals_of(served)) == 60
        [dip] = served.post("/data/events/list", ALWAYS | {"traces": True})
        crest = 230 * 2**0.5 * (1.005 if version >= 5 else 1)
        assert min(dip["traces"]["v_AN"]["values"]) == approx(138, abs=0.05)
        assert max(served.post("/data/waveform", dip)["v_AN"]) == approx(crest, abs=0.02)
        assert served.entries("configuration changed")[0]["operator"] == "admin"
        assert served.logbook().count("start") == 2
        assert served.get("/health")["ok"]
        if version >= 5:  # It also has a fifth harmonic of 0.5 %
            limits = served.post("/report", {"end": "2026-01-02"})["limits"]
            fifth = [one["value"] for one in limits if one["key"] == "ieee voltage harmonic 5"]
            assert fifth == [None, approx(0.5, abs=0.005)]
