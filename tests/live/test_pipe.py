"""Raw samples on standard input, for `analyze` and for `serve`."""

import contextlib
import json
import os
import subprocess
import threading
import time
from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from support.guide import command_with, shell_environment
from support.served import Served, wait_for

RATE = 6400
VOLTS_A_COUNT, AMPERES_A_COUNT = 0.02, 0.001
FORM = ["--raw", "s16le", "--sample-rate", str(RATE), "--raw-channels", "VA,VB,VC,IA"]
FORM += ["--raw-scale", f"{VOLTS_A_COUNT},{VOLTS_A_COUNT},{VOLTS_A_COUNT},{AMPERES_A_COUNT}"]


def grid(first, count, dip_at=None):
    """Volts and amperes of VA, VB, VC and IA, with a dip of phase A to 60 % for 0.1 s."""
    times = (first + np.arange(count)) / RATE
    theta = 2 * np.pi * (50 * times[:, None] - np.array([0, 1, 2, 0]) / 3)
    values = np.sqrt(2) * np.array([230, 230, 230, 10]) * np.sin(theta)
    if dip_at is not None:
        values[(times >= dip_at) & (times < dip_at + 0.1), 0] *= 0.6
    return values


def s16le(values):
    counts = np.round(values / ([VOLTS_A_COUNT] * 3 + [AMPERES_A_COUNT]))
    return np.clip(counts, -32768, 32767).astype("<i2").tobytes()


@pytest.fixture
def piped(build):
    def run(data, *options):
        command = [build / "sagitta", "analyze", "--json", "-", *options]
        result = subprocess.run(command, input=data, capture_output=True, check=False)
        return json.loads(result.stdout) if result.returncode == 0 else result.stderr.decode()

    return run


@pytest.mark.parametrize(
    ("encoding", "scale"), [("s16le", 0.02), ("S24_LE", 1e-4), ("s32le", 1e-6), ("f32le", 400)]
)
def test_each_encoding_gives_the_grid_and_its_dip(piped, encoding, scale):
    counts = grid(0, 2 * RATE, dip_at=1) / scale
    words = np.round(counts).astype("<i4")
    data = {
        "s16le": words.astype("<i2"),
        "S24_LE": words.view(np.uint8).reshape(-1, 4)[:, :3],
        "s32le": words,
        "f32le": counts.astype("<f4"),
    }[encoding]
    form = ["--raw", encoding.replace("_", ""), *FORM[2:6], "--raw-scale", str(scale)]
    result = piped(data.tobytes(), *form)
    summary = result["summary"]
    sent = scale * (counts if encoding == "f32le" else words)[:RATE]
    rms, watts = np.sqrt(np.mean(sent**2, axis=0)), np.mean(sent[:, 0] * sent[:, 3])
    assert (summary["v_BN_avg"], summary["a_AN_avg"]) == approx((rms[1], rms[3]), 1e-4)
    assert (summary["p_AN_max"], summary["a_BN_avg"]) == (approx(watts, 1e-4), None)
    (dip,) = result["events"]
    assert (dip["magnitude"], dip["offset_s"]) == (approx(60, abs=0.2), approx(1.01, abs=0.011))
    assert (result["warnings"], summary["v_AN_harm_50_avg"]) == ([], None)


def test_a_file_gives_what_its_pipe_gives(piped, analyze, tmp_path):
    data = s16le(grid(0, RATE))
    (tmp_path / "grid.dat").write_bytes(data)
    assert analyze(tmp_path / "grid.dat", *FORM)["summary"] == piped(data, *FORM)["summary"]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("vc,va,vb,ic", {"v_CN": 100, "v_AN": 110, "v_BN": 120, "a_CN": 130}),
        ("U1,-,-,I1", {"v_AN": 100, "v_BN": None, "a_AN": 130}),
        ("I,V,VN,IN", {"a_AN": 100, "v_AN": 110, "v_NG": 120, "a_N": 130}),
        ("V1,V4,I4,I1", {"v_AN": 100, "v_NG": 110, "a_N": 120, "a_AN": 130}),
        ("UL1,UL2,UL3,IL2", {"v_AN": 100, "v_BN": 110, "v_CN": 120, "a_BN": 130}),
        ("VAB,VBC,-,IA", {"v_AB": 100, "v_BC": 110, "v_AN": None}),
    ],
)
def test_names_give_the_inputs(piped, names, expected):
    data = (grid(0, RATE) / [230, 230, 230, 10] * [100, 110, 120, 130]).astype("<f4").tobytes()
    options = ["--raw", "f32le", *FORM[2:4], "--raw-channels", names, "--raw-scale", "1"]
    summary = piped(data, *options)["summary"]
    assert {code: summary[f"{code}_avg"] for code in expected} == {
        code: value and approx(value, 1e-4) for code, value in expected.items()
    }


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "need all of --raw, --sample-rate and --raw-channels"),
        (FORM[:4], "need all of"),
        ([*FORM[:4], "--raw-channels", "VA,left"], '"left" is named as neither'),
        ([*FORM[:4], "--raw-channels", "VA,VA"], "the input of an earlier channel"),
        ([*FORM[:4], "--raw-channels", "IA,IB,IC,IN"], "has no usable voltage"),
        ([*FORM[:6], "--raw-scale", "1,2"], "2 values for 4 channels"),
        ([*FORM[:6], "--raw-scale", "0"], "is 0"),
        ([*FORM[:6], "--raw-scale", "many"], "expected a number"),
        ([*FORM, "--stream", "MU"], "are for sampled values"),
        (["--raw", "s32le", *FORM[2:]], "neither 50 nor 60 Hz"),
    ],
)
def test_a_wrong_description_is_refused(piped, options, cause):
    assert cause in piped(s16le(grid(0, RATE)), *options)


def test_doubtful_samples_are_refused_or_warned_of(piped):
    data = s16le(grid(0, RATE))
    assert "-t raw" in piped(b"RIFF\0\0\0\0WAVEfmt " + data, *FORM)
    assert "standard input: has no samples" in piped(b"", *FORM)
    assert "no whole number of frames" in piped(data[:-3], *FORM)["warnings"][0]
    assert "each count is taken for a volt" in piped(data, *FORM[:6])["warnings"][0]

    clipped = piped(s16le(grid(0, RATE) * [1, 1, 1, 2.5]), *FORM)
    assert (clipped["summary"]["flagged"], "exceeds" in clipped["warnings"][0]) == (1, True)
    at_full_scale = piped(s16le(grid(0, RATE) * [1, 1, 1, 32.767 / 200**0.5]), *FORM)
    assert at_full_scale["warnings"] == []

    values = grid(0, 2 * RATE)
    values[7000:7100] = np.nan
    gap = piped(values.astype("<f4").tobytes(), "--raw", "f32le", *FORM[2:6], "--raw-scale", "1")
    assert (gap["events"], gap["summary"]["flagged"]) == ([], 1)


def test_a_long_pipe_is_read_once_in_flat_memory_and_holds_a_late_fault(build, tmp_path):
    second = grid(0, RATE).astype("<f4")
    fault = grid(0, RATE, dip_at=0.5) * [1, 1, 1, 30]
    command = ["time", "--quiet", "--format=%M", f"--output={tmp_path / 'peak'}", build / "sagitta"]
    command += ["analyze", "--json", "-", "--raw", "f32le", *FORM[2:6], "--raw-scale", "1"]
    data = second.tobytes() * 700 + fault.astype("<f4").tobytes()
    result = json.loads(subprocess.run(command, input=data, capture_output=True, check=True).stdout)
    assert (result["source"]["duration_s"], result["warnings"]) == (approx(701, abs=0.001), [])
    assert (result["summary"]["a_AN_min"], result["summary"]["a_AN_max"]) == approx((10, 300), 1e-4)
    assert [event["offset_s"] for event in result["events"]] == [approx(700.51, abs=0.011)]
    assert int((tmp_path / "peak").read_text()) < 64 * 1024 < len(data) / 1024


class Converter(threading.Thread):
    """Writes each 20 ms once they have passed, in pieces that end within frames."""

    def __init__(self, dip_at=None, true_rate=RATE):
        super().__init__()
        self.outlet, self.inlet = os.pipe()
        self.dip_at, self.true_rate = dip_at, true_rate
        self.stopping, self.overrun, self.began = threading.Event(), 0, time.time()

    def run(self):
        sent = 0
        with contextlib.suppress(BrokenPipeError), os.fdopen(self.inlet, "wb", buffering=0) as pipe:
            while not self.stopping.wait(self.began + (sent + 128) / self.true_rate - time.time()):
                data = s16le(grid(sent, 128, self.dip_at))
                pipe.write(data[:333])
                pipe.write(data[333:])
                sent, self.overrun = sent + 128 + self.overrun, 0


@contextlib.contextmanager
def serving_converter(build, folder, converter):
    converter.start()
    try:
        with Served(build, folder, "--source", "-", *FORM, stdin=converter.outlet) as served:
            yield served
    finally:
        converter.stopping.set()
        os.close(converter.outlet)


def dips_of(served):
    return [e for e in served.post("/data/events/list") if e["type"] != "no_sync" and not e["open"]]


def test_a_live_pipe_is_timed_by_the_system_and_an_overrun_is_a_gap(build, tmp_path):
    converter = Converter(dip_at=14)
    with serving_converter(build, tmp_path, converter) as served:
        wait_for(lambda: served.get("/status")["measuring"] and served.entries("source started"))
        converter.overrun = 1000  # That is no whole number of cycles, so a splice would show
        wait_for(lambda: served.entries("data lost"))
        (dip,) = wait_for(lambda: dips_of(served))
        assert dip["magnitude"] == approx(60, abs=0.2)
        start = datetime.fromisoformat(dip["start"]).timestamp()
        assert start == approx(converter.began + 14.01, abs=0.02)
        status, values = served.get("/status"), served.get("/data/live")["values"]
        assert (values["v_BN"], values["freq"]) == (approx(230, 1e-4), approx(50, abs=0.01))
        assert (status["source"]["kind"], status["alarm"]) == ("raw samples", False)
        assert status["source"]["flaws"]["lost"] == approx(1000 + 2 * RATE, abs=RATE / 2)

        starts = len(served.entries("source started"))
        converter.overrun = 5 * RATE + 50
        wait_for(lambda: "no samples are coming" in str(served.get("/status")["faults"]))
        wait_for(lambda: len(served.entries("source started")) > starts)
        wait_for(lambda: not served.get("/status")["alarm"])
        converter.stopping.set()
        served.wait_for_the_end()
        assert "has ended" in served.get("/status")["faults"][0]
        assert len(dips_of(served)) == 1


def test_a_wrong_rate_raises_the_alarm(build, tmp_path):
    with serving_converter(build, tmp_path, Converter(true_rate=RATE * 48000 / 44100)) as served:
        (fault,) = wait_for(lambda: [f for f in served.get("/status")["faults"] if "times" in f])
        assert "about 1.09 times as many samples" in fault


def sox(seconds):
    command = f"sox -V1 -r 48000 -c 2 -n -t raw -e signed -b 16 - synth {seconds} sine 50 vol 0.5"
    return subprocess.Popen(command.split(), stdout=subprocess.PIPE)


@pytest.mark.parametrize("speed", ["1", "max"])
def test_sox_is_paced_and_measured_to_its_end(build, tmp_path, speed):
    seconds = 6 if speed == "1" else 60
    form = ["--raw", "s16le", "--sample-rate", "48000", "--raw-channels", "VA,IA", "--speed", speed]
    form += ["--raw-scale", f"{230 * 2**0.5 / 16384},{10 * 2**0.5 / 16384}"]
    with (
        sox(seconds) as source,
        Served(build, tmp_path, "--source", "-", *form, stdin=source.stdout) as served,
    ):
        served.wait_for_the_end()
        values, status = served.get("/data/live")["values"], served.get("/status")
        assert (values["v_AN"], values["p_AN"], values["freq"]) == approx((230, 2300, 50), 1e-4)
        assert (status["alarm"], any(status["source"]["flaws"].values())) == (False, False)
        (stretch,) = served.get("/data/recording")["stretches"]
        length = datetime.fromisoformat(stretch["end"]) - datetime.fromisoformat(stretch["start"])
        assert length.total_seconds() == approx(seconds, abs=0.01)


def test_the_guides_command_with_sox(build):
    options = {"env": shell_environment(build), "capture_output": True, "text": True}
    printed = subprocess.run(["bash", "-c", command_with("sox")], check=True, **options).stdout
    (row,) = [line.split() for line in printed.splitlines() if line.startswith("v_AN ")]
    assert float(row[2]) == approx(0.5 * 32768 * 0.02 / 2**0.5, 1e-4)
