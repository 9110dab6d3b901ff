"""What is in progress outlasts a stop and a kill."""

import json
import time
from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from support.served import ALWAYS, NO_RECORDING, serving, serving_all_of, wait_for

MIDNIGHT = datetime(2026, 1, 1, tzinfo=UTC)
WATTS = 230 * 100
ENERGY = "wh_consumed_TOTAL"
# IEC 61000-4-15, table 5: 39 changes a minute of 0.894 % give a Pst of 1.
FLICKER = {"frequency_hz": 39 / 120, "percent": 0.894, "shape": "square"}
FIFTH = {"order": 5, "percent": 4}


def grid(start_s, end_s=None, **keys):
    length = {"duration_s": end_s - start_s} if end_s else {}
    start = (MIDNIGHT + timedelta(seconds=start_s)).isoformat()
    return {"start": start, "wiring": "1-phase"} | length | keys


def column(served, code, interval="10min"):
    return served.post("/data/periodic", ALWAYS | {"vars": [code], "interval": interval})[code]


def counter(served):
    return served.get("/data/meter")["energy"][ENERGY]


def seconds_reached(served):
    live = served.request("/data/live")
    end = (
        datetime.fromisoformat(json.loads(live.content)["end"]) if live.status == 200 else MIDNIGHT
    )
    return (end - MIDNIGHT).total_seconds()


def test_two_hours_go_on_through_a_stop_of_five_seconds_and_one_of_four_minutes(build, tmp_path):
    runs = [(0, 1500), (1505, 3100), (3340, 7203)]
    for run in runs:
        scenario = grid(*run, voltage={"modulation": FLICKER})
        with serving_all_of(build, tmp_path, scenario, config=NO_RECORDING) as served:
            if run is not runs[-1]:
                continue
            assert column(served, "flagged") == [0, 0, 1, 0, 0, 1] + [0] * 6
            assert column(served, "metered_s_sum") == approx(
                [600, 600, 595, 600, 600, 360] + [600] * 6, abs=0.01
            )
            pst = column(served, "v_AN_pst_avg")
            assert pst == [approx(1, abs=0.05)] * 5 + [None] + [approx(1, abs=0.05)] * 6
            assert column(served, "v_AN_plt_avg")[-1] == approx(1, abs=0.05)
            assert column(served, "flagged", "2h") == [1]
            assert column(served, "v_AN_avg", "2h") == [approx(230, rel=1e-3)]
            assert column(served, ENERGY + "_sum", "2h") == [approx(WATTS * 6955 / 3600, rel=1e-3)]
            three_seconds = WATTS * 3 / 3600
            assert sum(column(served, ENERGY + "_sum")) == approx(
                counter(served) - three_seconds, abs=0.5
            )


def test_means_and_the_load_profile_go_on_through_a_stop(build, tmp_path):
    config = NO_RECORDING | {"load profile min": 5, "current mean s": 480}
    with serving_all_of(build, tmp_path, grid(0, 420), config=config):
        pass
    with serving_all_of(
        build, tmp_path, grid(425, 545, current={"percent": 200}), config=config
    ) as served:
        assert served.get("/data/means")["values"]["a_AN"] == approx(
            (360 * 100 + 120 * 200) / 480, abs=0.1
        )
        profile = served.get("/data/meter")["load_profile"]
        assert profile["previous"]["values"]["p_import_avg"] == approx(WATTS, rel=1e-4)
        assert profile["current"]["values"]["p_import_avg"] == approx(1.5 * WATTS, rel=1e-3)
    with serving_all_of(build, tmp_path, grid(3000, 3010), config=config) as served:
        assert served.get("/data/means")["values"]["a_AN"] == approx(100, abs=0.1)


def test_a_kill_loses_at_most_the_last_minute_and_none_of_the_counted_energy(build, tmp_path):
    first = grid(0, voltage={"harmonics": [FIFTH]}, current={"percent": 200})
    with serving(build, tmp_path, first, NO_RECORDING, "--speed", 25) as served:
        wait_for(lambda: seconds_reached(served) > 230)
        shown = served.get("/data/meter")["operating_s"]
        served.process.kill()
    with serving_all_of(build, tmp_path, grid(400, 600), config=NO_RECORDING) as served:
        assert column(served, "flagged") == [1]
        assert column(served, "a_AN_max") == [approx(200, rel=1e-3)]
        assert column(served, ENERGY + "_sum") == [approx(counter(served), rel=1e-6)]
        assert column(served, "metered_s_sum")[0] >= shown + 200 - 0.01
        assert 145 < served.get("/data/means")["values"]["a_AN"] < 160
        limits = served.post("/report", {})["limits"]
        fifth = [one for one in limits if one["key"] == "ieee voltage harmonic 5"]
        assert approx(4, abs=0.01) in [
            one["value"] for one in fifth if one["interval"] == "150-cycle"
        ]


def test_a_change_of_ratio_across_a_restart_mixes_no_values_and_keeps_the_energy(build, tmp_path):
    with serving_all_of(build, tmp_path, grid(0, 20), config=NO_RECORDING):
        pass
    with serving_all_of(
        build, tmp_path, grid(590, 600), config=NO_RECORDING | {"vt ratio": 2}
    ) as served:
        assert column(served, "v_AN_min") == [approx(460, rel=1e-3)]
        assert column(served, ENERGY + "_sum") == [approx(WATTS * (20 + 2 * 10) / 3600, rel=1e-3)]


def test_time_that_was_counted_is_not_counted_again(build, tmp_path):
    for start_s, end_s, counted_s in [
        (100, 120, 20),
        (100, 120, 20),
        (0, 10, 30),
        (110, 130, 40),
        (0, 130, 130),
    ]:
        with serving_all_of(build, tmp_path, grid(start_s, end_s), config=NO_RECORDING) as served:
            assert counter(served) == approx(WATTS * counted_s / 3600, rel=1e-4)
            assert served.get("/data/meter")["operating_s"] == approx(counted_s, abs=0.01)


@pytest.mark.plain_build
def test_after_a_storm_it_stops_in_five_seconds_and_files_the_rest_later(build, run, tmp_path):
    dips = [{"at_s": 1, "duration_s": 0.1, "every_s": 1.5, "voltage": {"percent": 60}}]
    storm = {"voltage": {"noise_percent": 0.1}, "events": dips}

    def dips_of(served):
        return [event for event in served.post("/data/events/list") if event["type"] == "dip"]

    with serving(build, tmp_path, storm, NO_RECORDING, "--speed", "max") as served:
        wait_for(lambda: seconds_reached(served) > 300)
        began = time.monotonic()
        served.process.terminate()
        assert served.process.wait(timeout=60) == 0
        assert time.monotonic() - began < 5
    assert not list(served.data.glob("rec/*"))

    with serving(build, tmp_path, grid(86400), NO_RECORDING) as served:
        wait_for(lambda: seconds_reached(served) > 86400)
        assert not list(served.data.glob("rec/*"))

        def filed():
            listings = [run("pqdif", "info", file).stdout for file in served.data.glob("rec/*")]
            return sum(listing.count("Dip Observation") for listing in listings)

        stored = len(dips_of(served))
        assert stored >= 199
        wait_for(lambda: filed() >= stored, seconds=300)
