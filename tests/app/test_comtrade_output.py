"""Exported COMTRADE, read by PyPI's comtrade."""

import io
import zipfile
from datetime import datetime

import comtrade
import numpy as np
from pytest import approx

from support.recorder import Recording, feeder, phase_wave
from support.served import Served

SCENARIO = {
    "start": "2026-03-04T23:59:59Z",
    "duration_s": 2,
    "nominal_voltage": 63500,
    "nominal_frequency": 60,
    "current": {"percent": 20},
    "events": [
        {"at_s": 1, "duration_s": 0.1, "voltage": {"percent": [40, 100, 100]}, "inputs": [2, 12]}
    ],
}


def load(folder):
    [path] = folder.glob("*Z.cfg")
    return comtrade.load(str(path), use_double_precision=True, use_numpy_arrays=True)


def times_from(record, origin):
    return record.time + (record.start_timestamp - datetime.fromisoformat(origin)).total_seconds()


def test_values_times_and_inputs_are_those_of_the_scenario(analyze, json_file, tmp_path):
    config = json_file({"name": '=Süd,"1"\n'}, "config.json")
    [event] = analyze(json_file(SCENARIO), "--out", tmp_path, "--config", config)["events"]
    record = load(tmp_path)

    assert (record.station_name, record.frequency) == ("_S_d__1__", 60)
    assert record.trigger_timestamp == datetime.fromisoformat(event["start"][:-1])
    assert record.analog_channel_ids == [
        "v_AN",
        "v_BN",
        "v_CN",
        "v_NG",
        "a_AN",
        "a_BN",
        "a_CN",
        "a_N",
    ]
    times = times_from(record, "2026-03-04T23:59:59")
    inside = (times > 1 - 8e-6) & (times < 1.1 - 8e-6)
    volts = phase_wave(times, 0, 63500, hertz=60) * np.where(inside, 0.4, 1)
    assert np.abs(record.analog[0] - volts).max() < 2.4  # Half a count and half an exported step
    assert np.abs(record.analog[6] - phase_wave(times, 2, 20, hertz=60)).max() < 0.002
    high = [np.sum(channel) * 16e-6 for channel in record.status]
    assert high == approx([0, 0.1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.1], abs=256e-6)


def test_the_zip_from_rest_holds_the_replayed_recording(build, tmp_path):
    recording = Recording.steady(6400)
    recording.channels["Ub"][4800:4864] = np.nan
    with Served(build, tmp_path, "--source", recording.write(tmp_path), "--speed", "max") as served:
        served.wait_for_the_end()
        [event] = served.post("/data/events/list")
        response = served.request(
            "/data/waveform", {"waveform_id": event["waveform_id"], "format": "zipcomtrade"}
        )
    assert response.getheader("Content-Type") == "application/zip"
    zipfile.ZipFile(io.BytesIO(response.content)).extractall(tmp_path / "zip")
    record = load(tmp_path / "zip")

    times = times_from(record, "2021-03-25T10:20:30.250")
    missing = np.isnan(record.analog[1])
    assert (times[missing].min(), times[missing].max()) == approx((0.75, 0.76), abs=3e-4)
    assert np.abs(record.analog[1] - feeder(times)["Ub"])[~missing].max() < 0.03
    assert times[np.argmax(record.status[0])] == approx(0.55, abs=3e-4)


def test_an_exported_event_analyses_to_the_same_event(analyze, json_file, tmp_path):
    [original] = analyze(json_file(SCENARIO), "--out", tmp_path)["events"]
    [again] = analyze(next(tmp_path.glob("*Z.cfg")), "--nominal-voltage", 63500)["events"]
    for key in ("magnitude", "duration_s"):
        assert again[key] == approx(original[key], rel=1e-4)
