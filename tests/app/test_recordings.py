"""Public fault recordings against reference events that were found independently."""

import json

import pytest
from pytest import approx

# Two extremes, by file and start, differ by more than 1.5 % of nominal for the reasons that
# docs/recordings.md gives. Only their edges are compared.
METHOD_DEPENDENT = {
    ("wisp_83rates.cfg", 1.1211),
    ("dfr_110kv_16s.cfg", 0.4081),
}

LIVE = [
    "strathmore_275kv.cfg",
    "rp110_1991.cfg",
    "ishtikhan_220kv.cfg",
    "wisp_83rates.cfg",
    "dfr_110kv_16s.cfg",
    "ge_c60_timestamps.cfg",
    "sepam_s40_rev1997.CFG",
    "oita_float32_60hz.cfg",
    "ion7650_keating.CFG",
    "xtz_multirate.cfg",
    "ge850_timestamps.cfg",
    "modaq_50khz.csv",
]
NOISE_ONLY = ["gbk_1991_gaps.cfg", "psl603_gaps.cfg", "ritm_binary32.cfg"]


def reference(shared, name):
    entries = json.loads((shared / "recordings" / "EXPECTED.json").read_text())
    return next(entry for entry in entries if entry["file"] == name)


def assert_same_events(events, expected):
    cycle = 1 / expected["nominal_hz"]
    events = [event for event in events if event["offset_s"] < expected["duration_s"]]
    events = [event for event in events if event["type"] in ("dip", "swell", "interruption")]
    found = sorted(events, key=lambda event: (event["type"], event["offset_s"]))
    wanted = sorted(expected["events"], key=lambda event: (event["type"], event["start_s"]))
    assert [event["type"] for event in found] == [event["type"] for event in wanted]
    for event, truth in zip(found, wanted, strict=True):
        assert event["offset_s"] == approx(truth["start_s"], abs=cycle)
        assert event["open"] == (truth["duration_s"] == "open")
        if not event["open"]:
            end = truth["start_s"] + truth["duration_s"]
            assert event["offset_s"] + event["duration_s"] == approx(end, abs=cycle)
        if (expected["file"], truth["start_s"]) not in METHOD_DEPENDENT:
            assert event["magnitude"] == approx(truth["extreme_pct"], abs=1.5)


@pytest.mark.parametrize("name", LIVE)
def test_events_are_found_with_everything_inferred(analyze, shared, name):
    expected = reference(shared, name)
    result = analyze(shared / "recordings" / name)
    assert result["source"]["voltages"] == [
        channel["name"] for channel in expected["voltage_channels"]
    ]
    if "pre-event level" not in expected["notes"].split(".")[0]:
        assert result["source"]["nominal_voltage"] == approx(expected["nominal_v"], rel=0.002)
    assert_same_events(result["events"], expected)


def test_a_csv_with_text_times_has_the_levels_of_the_reference(analyze, shared):
    expected = reference(shared, "modaq_50khz.csv")["pre_event_rms"]
    summary = analyze(shared / "recordings" / "modaq_50khz.csv")["summary"]
    for kind, key in (("v", "voltage_v"), ("a", "current_a")):
        assert [summary[f"{kind}_{p}N_avg"] for p in "ABC"] == approx(expected[key], rel=0.002)


def test_ten_second_frequencies_of_eight_minutes_of_real_mains(analyze, shared):
    name = "whu_mains_001.wav"
    result = analyze(shared / "recordings" / name, "--interval", "10s")
    expected = reference(shared, name)["frequency_10s_hz"]
    assert result["periodic"]["freq_avg"] == approx(expected, abs=0.005)
    assert result["events"] == []


def test_the_rms_values_of_a_slow_section_are_no_transient(analyze, shared):
    events = analyze(shared / "recordings" / "xtz_multirate.cfg")["events"]
    assert {event["type"] for event in events} == {"dip"}


@pytest.mark.parametrize("name", NOISE_ONLY)
def test_dead_inputs_need_a_nominal_voltage_and_are_then_an_interruption(
    run, analyze, shared, name
):
    expected, path = reference(shared, name), shared / "recordings" / name
    assert "only noise" in run("analyze", path).stderr
    assert_same_events(
        analyze(path, "--nominal-voltage", expected["nominal_v"])["events"], expected
    )


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("float32_ns.cff", "no channel is in volts"),
        ("ghbz_truncated.cff", "do not hold one cycle"),
        ("latin1_binary.cfg", "no channel is in volts"),
        ("sirius_1991_binary.cfg", "no channel is in volts"),
        ("sirius_cp866.cfg", "no channel is in volts"),
    ],
)
def test_a_file_without_mains_voltage_is_refused_with_the_reason(run, shared, name, reason):
    result = run("analyze", shared / "recordings" / name)
    assert result.returncode == 1
    assert reason in result.stderr
