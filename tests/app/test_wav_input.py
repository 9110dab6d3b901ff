import wave

import numpy as np
import pytest
from pytest import approx


@pytest.fixture
def wav_file(tmp_path):
    def write(rms_values, hertz=50, width=2, rate=4000, seconds=1.0, name="mains.wav"):
        time = np.arange(int(rate * seconds))[:, None] / rate
        turns = hertz * time - np.arange(len(rms_values)) % 3 / 3
        counts = np.round(np.sqrt(2) * np.array(rms_values) * np.sin(2 * np.pi * turns))
        with wave.open(str(tmp_path / name), "wb") as file:
            file.setparams((len(rms_values), width, rate, 0, "NONE", ""))
            file.writeframes(counts.astype("<i4").view("u1").reshape(-1, 4)[:, :width].tobytes())
        return tmp_path / name

    return write


@pytest.mark.parametrize(("hertz", "nominal", "width"), [(49.3, 50, 2), (60.4, 60, 3), (50, 50, 4)])
def test_counts_are_read_as_they_are_and_the_frequency_is_inferred(
    analyze, wav_file, hertz, nominal, width
):
    result = analyze(wav_file([12345], hertz, width, name="MAINS.WAV"))
    assert result["source"]["nominal_frequency"] == nominal
    assert result["source"]["nominal_voltage"] == approx(12345, rel=0.01)
    assert result["summary"]["v_AN_avg"] == approx(12345, rel=1e-4)
    assert result["summary"]["freq_avg"] == approx(hertz, abs=1e-3)
    assert result["summary"]["v_AN_iharm_45_avg"] is None  # Above the file's band


def test_six_channels_are_voltages_and_currents_and_ratios_give_them_units(
    analyze, wav_file, json_file
):
    config = json_file({"vt ratio": "230/20000", "ct ratio": 0.01}, "config.json")
    result = analyze(wav_file([20000] * 3 + [5000] * 3), "--config", config)
    assert (result["source"]["wiring"], result["source"]["nominal_voltage"]) == ("4-wire", 230)
    assert result["summary"]["p_TOTAL_avg"] == approx(3 * 230 * 50, rel=1e-4)


def test_channels_can_be_chosen_against_the_usual_order(analyze, wav_file):
    summary = analyze(wav_file([100, 9000]), "--voltages", 2)["summary"]
    assert (summary["v_AN_avg"], summary["a_AN_avg"]) == (approx(9000, rel=1e-4), None)


def test_two_currents_on_three_wires_are_the_outer_ones(analyze, wav_file):
    path = wav_file([10000] * 3 + [1000, 1, 1000])
    summary = analyze(path, "--wiring", "3-wire-2ct", "--currents", "4,6")["summary"]
    assert summary["a_BN_avg"] == approx(1000, rel=1e-3)
    assert summary["p_TOTAL_avg"] == approx(3e7, rel=1e-3)


def test_a_file_that_was_cut_off_gives_what_it_holds(analyze, wav_file):
    path = wav_file([9000], seconds=2)
    path.write_bytes(path.read_bytes()[:8045])
    assert analyze(path)["source"]["duration_s"] == approx(1, abs=0.001)


def test_what_is_no_mains_recording_is_refused_with_the_reason(run, wav_file, tmp_path):
    (tmp_path / "text.wav").write_text("hello")
    cases = {
        "text.wav: cannot be read as WAV": tmp_path / "text.wav",
        "neither 50 nor 60 Hz": wav_file([0], name="silent.wav"),
        "tone.wav: its voltages show neither": wav_file([9000], 440, name="tone.wav"),
    }
    for message, path in cases.items():
        result = run("analyze", path)
        assert (result.returncode, result.stdout) == (1, "")
        assert message in result.stderr
