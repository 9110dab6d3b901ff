"""The continuous recording, through the routes and the commands."""

import json
import shutil
import subprocess
import time
from pathlib import Path

import comtrade
import numpy as np
import pytest
from pytest import approx

from support.samples import NOISY, RATE, at, fetch_counts, seconds_of
from support.served import ADMIN, ALWAYS, NO_RECORDING, serving, serving_all_of, wait_for

DIP = {"at_s": 59.9, "duration_s": 0.3, "voltage": {"percent": 87}, "inputs": [3]}


def recorded(served):
    stretches = served.get("/data/recording")["stretches"]
    return [(seconds_of(one["start"]), seconds_of(one["end"])) for one in stretches]


def decoded(path):
    """By the reference decoder, which also checks the MD5."""
    options = ["--silent", "--decode", "--stdout", "--force-raw-format", "--endian=big"]
    raw = subprocess.check_output(["flac", *options, "--sign=signed", path])
    padded = np.pad(np.frombuffer(raw, np.uint8).reshape(-1, 3), ((0, 0), (0, 1)))
    return (padded.view(">i4") >> 8).reshape(-1, 8)


def test_every_sample_comes_back_across_segments_in_every_format(build, tmp_path):
    with serving_all_of(build, tmp_path, NOISY | {"duration_s": 64, "events": [DIP]}) as served:
        assert recorded(served) == [(0, 64)]
        files = sorted((served.data / "samples").glob("*.flac"))
        everything = np.concatenate([decoded(path) for path in files])
        assert len(files) == 2
        assert everything.shape == (64 * RATE, 8)

        first, counts, inputs = fetch_counts(served, start=at(55.000001), end=at(100))
        assert first == 55 * RATE + 1
        assert np.array_equal(counts, everything[first:])
        assert np.flatnonzero(inputs == 4)[[0, -1]] + first == approx(
            [59.9 * RATE, 60.2 * RATE], abs=16
        )

        # The event's waveform has not been through FLAC, and spans the boundary.
        event = next(e for e in served.post("/data/events/list") if e["type"] == "dip")
        first, counts, _ = fetch_counts(served, waveform_id=event["waveform_id"])
        assert np.array_equal(counts, everything[first : first + len(counts)])
        for form in ("json", "csv"):
            query = {"format": form, "vars": ["v_AB", "p_TOTAL", "q_BN", "freq"]}
            times = {"start": at(first / RATE), "end": at((first + len(counts)) / RATE)}
            stored, cut = (
                served.request("/data/waveform", query | choice).content
                for choice in ({"waveform_id": event["waveform_id"]}, times)
            )
            assert stored == cut


def test_a_stretch_is_judged_again_under_other_thresholds(build, tmp_path, run, analyze):
    config = {"dip threshold": 80, "gains": [1.01] * 8, "vt ratio": 10, "rvc threshold": "off"}
    grid = NOISY | {"duration_s": 8, "events": [DIP | {"at_s": 4}]}
    (tmp_path / "strict.json").write_text(json.dumps({"dip threshold": 90}))
    with serving(build, tmp_path, grid, config, "--speed", "max") as served:
        served.wait_for_the_end()
        assert served.post("/data/events/list") == []
        assert analyze(served.data)["events"] == []
        times = ["--start", at(2), "--end", at(6)]
        result = analyze(served.data, *times, "--config", tmp_path / "strict.json")
        (dip,) = result["events"]
        assert (dip["magnitude"], dip["offset_s"]) == (
            approx(87.87, abs=0.02),
            approx(2.015, abs=0.01),
        )
        assert result["summary"]["v_AN_max"] == approx(2323, rel=1e-3)

        query = {"start": at(2), "end": at(6), "format": "zipcomtrade"}
        (tmp_path / "cut.zip").write_bytes(served.request("/data/waveform", query).content)
        (dip,) = analyze(tmp_path / "cut.zip", "--nominal-voltage", 2300)["events"]
        assert dip["magnitude"] == approx(87.87, abs=0.02)

    refused = run("analyze", tmp_path / "data", "--start", "2027-01-01")
    assert refused.returncode == 1
    assert "its recording is from 2026-01-01T00:00:00.000000Z to" in refused.stderr


def test_a_kill_loses_under_a_second_and_the_gap_is_reported(build, tmp_path):
    with serving(build, tmp_path, NOISY, {}) as served:
        wait_for(lambda: recorded(served) and recorded(served)[0][1] > 1.5)
        before = fetch_counts(served, start=at(0.5), end=at(1.4))[1]
        measured = seconds_of(served.get("/data/live")["end"])
        time.sleep(0.5)
        served.process.kill()
    later = NOISY | {"start": at(30), "duration_s": 1}
    with serving_all_of(build, tmp_path, later) as served:
        (_, end), second = recorded(served)
        assert end > measured
        assert second == approx((30, 31), abs=1e-3)
        (gap,) = served.get("/data/recording")["gaps"]
        assert (seconds_of(gap["start"]), seconds_of(gap["end"])) == (end, 30)
        assert np.array_equal(
            decoded(min((served.data / "samples").iterdir()))[31250:87500], before
        )

        query = {"start": at(end - 0.001), "end": at(30.001), "format": "zipcomtrade"}
        first, counts, _ = fetch_counts(served, start=query["start"], end=query["end"])
        missing = np.flatnonzero(counts[:, 0] == -(2**31)) + first
        assert list(missing[[0, -1]]) == [round(end * RATE), 30 * RATE - 1]
        assert served.refusal("/data/waveform", {"start": at(20), "end": at(21)})[0] == 404
        assert "10 min" in served.refusal("/data/waveform", ALWAYS)[1]

        served.post("/data/delete", {"start": at(0), "end": at(29), "type": "samples"}, user=ADMIN)
        assert len(recorded(served)) == 1


def test_the_ring_keeps_to_its_quota_and_gives_way_to_results(build, tmp_path):
    def on_disk():
        return sum(path.stat().st_size for path in (served.data / "samples").iterdir())

    grid = NOISY | {"duration_s": 60}
    with serving(build, tmp_path, grid, {"recording mb": 8}, "--speed", "max") as served:
        served.wait_for_the_end()
        ((start, end),) = recorded(served)
        assert start > 30 and end == 60
        assert 6.5e6 < on_disk() == served.get("/data/recording")["bytes"] <= 8e6
        served.configure({"storage mb": 6})
        wait_for(lambda: served.get("/data/recording")["bytes"] <= 3e6)
        assert not served.get("/status")["alarm"]


def test_segments_of_format_one_are_read(build, tmp_path):
    """They hold 0.3 s of a clean grid behind a ratio of 100. Input 2 rises after 0.128 s."""
    shutil.copytree(Path(__file__).parents[1] / "fixtures/samples-v1", tmp_path / "data/samples")
    with serving_all_of(build, tmp_path, {"start": "2027-01-01", "duration_s": 0.1}) as served:
        times = {"start": at(0), "end": at(0.29)}
        volts = served.post("/data/waveform", times)["v_AN"]
        exact = 23000 * 2**0.5 * np.sin(2 * np.pi * 50 * np.arange(18125) / RATE)
        assert np.abs(volts - exact).max() < 23000 / 32000
        assert np.flatnonzero(fetch_counts(served, **times)[2] == 2)[0] == approx(8000, abs=16)


def test_it_can_be_switched_off_and_on(build, tmp_path):
    with serving(build, tmp_path, {}, NO_RECORDING, "--speed", 5) as served:
        wait_for(lambda: served.request("/data/live").status == 200)
        assert not (served.data / "samples").exists()
        served.configure({"continuous recording": True})
        assert wait_for(lambda: recorded(served))[0][0] > 0


def test_a_waveform_by_hand_goes_into_the_store_and_the_files(build, tmp_path, run):
    with serving(build, tmp_path, NOISY, {}, "--speed", 3) as served:
        assert served.refusal("/data/trigger", {})[0] == 401
        made = served.post("/data/trigger", {}, user=ADMIN)
        (event,) = served.post("/data/events/list")
        assert (event["type"], event["waveform_id"]) == ("manual", made["waveform_id"])
        volts = served.post("/data/waveform", {"waveform_id": made["waveform_id"]})["v_AN"]
        assert np.sqrt(np.mean(np.square(volts[:25000]))) == approx(230, rel=1e-3)
        assert served.entries("manual trigger")[0]["operator"] == "admin"
    (file,) = (served.data / "rec").iterdir()
    assert run("analyze", file).returncode == 0


@pytest.mark.plain_build
def test_a_long_stretch_holds_up_nobody_and_takes_no_memory(build, tmp_path):
    def peak_mib():
        status = subprocess.check_output(["grep", "VmHWM", f"/proc/{served.process.pid}/status"])
        return int(status.split()[1]) / 1024

    with serving_all_of(build, tmp_path, NOISY | {"duration_s": 40}) as served:
        before = peak_mib()
        connection = served.connect()
        query = {"start": at(0), "end": at(40), "format": "zipcomtrade"}
        connection.request("POST", "/data/waveform", json.dumps(query))
        answer = connection.getresponse()
        assert served.get("/health")["ok"]
        (tmp_path / "all.zip").write_bytes(answer.read())
        assert peak_mib() - before < 8
    subprocess.run(["python3", "-m", "zipfile", "-e", "all.zip", "."], cwd=tmp_path, check=True)
    (cfg,) = tmp_path.glob("*.cfg")
    header = comtrade.Cfg()
    header.load(str(cfg))
    assert header.sample_rates == [[RATE, 40 * RATE]]
    assert cfg.with_suffix(".dat").stat().st_size == 26 * 40 * RATE
