"""The meter of a running instrument, across restarts and damage."""

import json
import random
import time

import pytest
from pytest import approx

from support.served import ADMIN, ALWAYS, NO_RECORDING, Served, serving_all_of, wait_for

WATTS = 3 * 230 * 100 * 0.5
GRID = {"current": {"angle_deg": -60}}
TOTAL = "wh_consumed_TOTAL"


def meter(served):
    return served.get("/data/meter")


def test_counters_intervals_and_load_profile_agree_with_the_arithmetic(build, tmp_path):
    # The load doubles at 01:10 in Rome, where tariff 3 begins. The windows do not fit the ticks.
    doubled = {"at_s": 600, "current": {"percent": 200}}
    grid = GRID | {"duration_s": 1230, "frequency_hz": 50.13, "events": [doubled]}
    schedule = [{"tariff": 3, "from": "01:10", "to": "24:00", "days": "Mon-Fri"}]
    config = {"time zone": "Europe/Rome", "tariff schedule": schedule, "load profile min": 20}
    with serving_all_of(build, tmp_path, grid, config=config | NO_RECORDING) as served:
        state = meter(served)
        energy = state["energy"]
        assert energy[f"{TOTAL}_t1"] == approx(WATTS * 600 / 3600, rel=1e-4)
        assert energy[f"{TOTAL}_t3"] == approx(2 * WATTS * 630 / 3600, rel=1e-4)
        assert energy["varh_inductive_BN"] == approx(WATTS / 3**0.5 * 1860 / 3600, rel=1e-4)
        assert energy["wh_delivered_TOTAL"] == energy["varh_capacitive_TOTAL"] == 0
        assert (state["operating_s"], state["tariff"]) == (approx(1230, abs=0.002), 3)

        codes = [f"{TOTAL}_sum", f"{TOTAL}_t3_sum", "metered_s_sum"]
        table = served.post("/data/periodic", ALWAYS | {"vars": codes})
        assert table[codes[0]] == approx([WATTS / 6, WATTS / 3], rel=1e-4)
        assert table[codes[1]] == approx([0, WATTS / 3], rel=1e-4)
        assert table[codes[2]] == approx([600, 600], abs=1e-4)

        previous = state["load_profile"]["previous"]
        assert (
            previous["end"] == state["load_profile"]["current"]["start"] == "2026-01-01T00:20:00Z"
        )
        assert previous["values"]["p_import_avg"] == approx(1.5 * WATTS, rel=1e-4)
        assert previous["values"]["s_max"] == approx(4 * WATTS, rel=1e-3)
        mean = served.post("/data/means", {"vars": ["p_TOTAL"]})["values"]
        assert mean == {"p_TOTAL": approx(WATTS * (270 + 2 * 630) / 900, rel=2e-4)}
        highest = served.get("/data/extremes")["demands"]["p_consumed_TOTAL"]
        assert [demand["value"] for demand in highest] == approx([1.5 * WATTS], rel=1e-4)


def test_analyze_counts_by_the_same_tariffs(analyze, json_file):
    config = json_file({"tariff": 4, "reactive tariff": 2}, "config.json")
    summary = analyze(json_file(GRID | {"duration_s": 6}), "--config", config)["summary"]
    assert summary[f"{TOTAL}_t4_sum"] == approx(WATTS / 600, rel=1e-4)
    assert summary["varh_inductive_TOTAL_t2_sum"] == approx(WATTS * 3**0.5 / 600, rel=1e-4)


def test_a_kill_loses_seconds_and_no_counter_runs_backwards(build, tmp_path, json_file):
    dice, seen = random.Random(1), 0
    for _ in range(6):
        with Served(build, tmp_path, "--source", json_file(GRID)) as served:
            restored = meter(served)["energy"][TOTAL]
            assert restored >= seen
            wait_for(lambda old=restored, new=served: meter(new)["energy"][TOTAL] > old)
            time.sleep(dice.random())
            live = served.get("/data/live")["end"]
            seen = meter(served)["energy"][TOTAL]
            served.process.kill()
            served.process.wait()
    (tmp_path / "idle.json").write_text(json.dumps({"duration_s": 0.01}))
    with Served(build, tmp_path, "--source", tmp_path / "idle.json") as served:
        state = meter(served)
        assert float(state["until"][17:-1]) > float(live[17:-1]) - 3
        assert state["energy"][TOTAL] == approx(WATTS * state["operating_s"] / 3600, rel=2e-4)


@pytest.mark.parametrize("lost", ["nothing", "private/counters", "sagitta.sqlite"])
def test_the_counters_outlast_the_loss_of_either_file(build, tmp_path, lost):
    with serving_all_of(build, tmp_path, GRID | {"duration_s": 36}) as served:
        highest = served.get("/data/extremes")["quantities"]["a_AN"]["maximum"]
    if lost != "nothing":
        assert (served.data / lost).exists()
        (served.data / lost).write_bytes(random.Random(1).randbytes(9000))
    later = {"start": "2026-01-02", "duration_s": 36, "current": {"percent": 50}}
    with serving_all_of(build, tmp_path, later) as served:
        assert meter(served)["energy"][TOTAL] == approx(2 * WATTS / 100, rel=1e-4)
        assert ("counters damaged" in served.logbook()) == (lost == "private/counters")
        if lost != "sagitta.sqlite":
            assert served.get("/data/extremes")["quantities"]["a_AN"]["maximum"] == highest


def test_resets_take_their_roles_and_are_logged(build, tmp_path):
    operator = ("olive", "a long password")
    dip = {"at_s": 2, "duration_s": 1, "voltage": {"percent": 50}}
    with serving_all_of(build, tmp_path, GRID | {"duration_s": 36, "events": [dip]}) as served:
        account = {"user": operator[0], "role": "operator", "new password": operator[1]}
        served.post("/users/set", account, user=ADMIN)

        def lowest():
            return served.get("/data/extremes")["quantities"]["v_AN"]["minimum"]

        assert lowest()["value"] == approx(115, rel=1e-3)
        assert "00:00:02.2" <= lowest()["time"][11:] < "00:00:03.1"
        assert served.refusal("/meter/reset", {"type": "extremes"})[0] == 401
        served.post("/meter/reset", {"type": "extremes"}, user=operator)
        assert lowest()["value"] == approx(230, rel=1e-3)
        served.post("/config/upload", {"power mean s": 60}, user=operator)

        assert served.refusal("/meter/reset", {"type": "energy"}, user=operator)[0] == 403
        before = meter(served)["energy"][TOTAL]
        served.post("/meter/reset", {"type": "energy"}, user=ADMIN)
        assert set(meter(served)["energy"].values()) == {0}
        assert meter(served)["operating_s"] == approx(36, abs=0.002)
        assert f"{TOTAL} {before:.3f}" in served.entries("energy reset")[0]["effect"]


def test_mistakes_are_named(build, tmp_path):
    with Served(build, tmp_path) as served:
        for settings, cause in [
            ({"load profile min": 7}, "divide an hour"),
            ({"tariff": 5}, "4"),
            ({"tariff schedule": [{"tariff": 2, "days": "mo-fr"}]}, "mon-fri"),
            ({"tariff schedule": [{"tariff": 2, "from": "25:00"}]}, "time of day"),
            ({"comparator 1a": {"quantity": "v_AN_avg", "threshold": 1}}, "such as v_AN"),
            ({"comparator 1a": {"quantity": "v_AN"}}, "threshold"),
            ({"comparator 5a": {}}, "comparator 5a"),
            ({"modbus baud": 9601}, "9600"),
        ]:
            status, error = served.refusal("/config/upload", settings, user=ADMIN)
            assert (status, cause in error) == (400, True), error
