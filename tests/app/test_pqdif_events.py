"""Events in our PQDIF files, as an independent reader finds them."""

import uuid

import numpy as np
import pytest
from pytest import approx

from support.recorder import Recording, phase_wave
from support.second_reader import events_of, is_at

SCENARIO = {
    "start": "2040-06-30T23:59:58Z",
    "duration_s": 9,
    "nominal_voltage": 11547,
    "events": [
        {"at_s": 1, "duration_s": 0.1, "voltage": {"percent": [60, 100, 100]}},
        {"at_s": 2, "duration_s": 1, "voltage": {"percent": [100, 120, 130]}},
        {"at_s": 4, "duration_s": 4, "voltage": {"percent": 1}},
    ],
}


@pytest.fixture
def written(analyze, json_file, reader, tmp_path):
    def write(source, config=None):
        path = json_file(source) if isinstance(source, dict) else source
        analyze(path, "--out", tmp_path, "--config", json_file(config or {}, "config.json"))
        return reader.PqdifFile(path.with_suffix(".pqd"))

    return write


def named(file, name):
    return [observation for observation in file.observations if observation.name == name]


def test_each_phase_has_its_start_extreme_and_duration_as_in_annex_b(written, ids):
    dip, swell, long_dip, interruption = events_of(written(SCENARIO))
    categories = ["INSTANT_SAG", "MOMENT_SWELL", "TEMP_SAG", "TEMP_INTERRUPT"]
    assert [o.category for o in (dip, swell, long_dip, interruption)] == [
        ids[f"ID_DISTURB_1159_SHORTDUR_{name}"] for name in categories
    ]
    assert is_at(dip.start, "2040-06-30T23:59:59.01Z", microseconds=5)
    assert is_at(interruption.start, "2040-07-01T00:00:02.02Z", microseconds=10000)
    assert swell.name == "Swell Observation"

    [channel] = dip.channels
    assert (channel.phase, channel.quantity_type) == (ids["ID_PHASE_AN"], ids["ID_QT_MAGDURTIME"])
    assert [(series.value_type, series.units, series.values) for series in channel.series] == [
        (ids["ID_SERIES_VALUE_TYPE_TIME"], ids["ID_QU_SECONDS"], [dip.start]),
        (ids["ID_SERIES_VALUE_TYPE_VAL"], ids["ID_QU_VOLTS"], [approx(0.6 * 11547, abs=2)]),
        (ids["ID_SERIES_VALUE_TYPE_DURATION"], ids["ID_QU_SECONDS"], [approx(0.11, abs=1e-5)]),
    ]
    assert channel.series[1].element.get(ids["tagSeriesBaseQuantity"]) == 11547
    assert channel.element.get(ids["tagCharactMagnitude"]) == channel.series[1].values[0]
    assert dip.record.root.get(ids["tagChannelTriggerIdx"]) == [0]
    assert [(c.phase, c.series[1].values[0]) for c in swell.channels] == [
        (ids["ID_PHASE_BN"], approx(1.2 * 11547, abs=2)),
        (ids["ID_PHASE_CN"], approx(1.3 * 11547, abs=2)),
    ]


@pytest.mark.parametrize(("wiring", "voltages"), [("4-wire", "AN BN CN"), ("3-wire", "AB BC CA")])
def test_the_data_source_defines_every_channel_of_enel(written, ids, wiring, voltages):
    file = written({"duration_s": 1, "wiring": wiring})
    inputs = " ".join(f"GENERAL_{number}" for number in range(1, 13))
    groups = [
        (f"{voltages} RES", "VOLTAGE"),
        ("NONE NONE", "VOLTAGE"),  # Frequency and unbalance
        (f"{voltages} {voltages}", "VOLTAGE"),  # Flicker and THD
        ("AN BN CN", "CURRENT"),
        (f"{inputs} NONE", "STATUS"),
    ]
    expected = [
        (ids[f"ID_PHASE_{phase}"], ids[f"ID_QM_{quantity}"], ids["ID_QT_MAGDURTIME"])
        for phases, quantity in groups
        for phase in phases.split()
    ]
    defined = file.data_sources[0].root.items("ChannelDefns", "OneChannelDefn")[: len(expected)]
    tags = ["PhaseID", "QuantityMeasuredID", "QuantityTypeID"]
    assert [tuple(map(channel.get, tags)) for channel in defined] == expected
    assert defined[-1].get("ChannelName") == "System Event"
    assert file.observations == []


def test_three_wires_have_their_events_on_the_lines(written, ids):
    dip = events_of(written(SCENARIO | {"wiring": "3-wire"}))[0]
    assert [channel.phase for channel in dip.channels] == [ids["ID_PHASE_AB"], ids["ID_PHASE_CA"]]


def test_every_other_kind_of_event_has_its_channel_category_and_unit(written, ids):
    fifth = {"harmonics": [{"order": 5, "percent": 10}]}
    scenario = {
        "duration_s": 26,
        "events": [
            {"at_s": 2, "duration_s": 0.5, "voltage": {"percent": [93, 100, 100]}},
            {"at_s": 4.005, "duration_s": 0.0002, "voltage": {"percent": [50, 100, 100]}},
            {"at_s": 5, "duration_s": 1, "frequency_hz": 51},
            {"at_s": 7, "duration_s": 0.04, "current": {"percent": [100, 250, 100]}},
            {"at_s": 8, "duration_s": 0.1, "voltage": {"percent": [100, 100, 100, 30]}},
            {"at_s": 8.5, "duration_s": 0.2, "inputs": [12]},
            {"at_s": 9, "duration_s": 7, "voltage": {"unbalance_percent": 3}},
            {"at_s": 17, "duration_s": 1, "current": {"percent": [100, 100, 190]}},
            {"at_s": 19, "voltage": fifth},
        ],
    }
    config = {"inrush threshold": 200, "overcurrent threshold": 180, "v4 swell threshold": 10}
    found = [
        (o.category, c.phase, c.series[1].units, c.series[1].values[0])
        for o in events_of(written(scenario, config | {"input events": [12]}))
        for c in o.channels
    ]
    expected = [
        ("DISTURB_1159_SHORTDUR", "AN", "VOLTS", 0.06966 * 230),
        ("DISTURB_1159_TRANSIENT", "AN", "PERCENT", 50),
        ("DISTURB_1159_POWERFREQVARIATION", "NONE", "HERTZ", 51),
        ("INRUSH_CURRENT", "BN", "AMPS", 250),
        ("DISTURB_1159_SHORTDUR_INSTANT_SWELL", "RES", "VOLTS", 69),
        ("LOW_TO_HIGH_INPUT", "GENERAL_12", "NONE", 1),
        ("HIGH_TO_LOW_INPUT", "GENERAL_12", "NONE", 0),
        ("DISTURB_1159_IMBALANCE", "NONE", "PERCENT", 3),
        ("DISTURB_1159_NONE", "CN", "AMPS", 190),
        *[("DISTURB_1159_WAVEDISTORT_HARMONIC", f"{phase}N", "PERCENT", 10) for phase in "ABC"],
    ]
    assert found == [
        (ids[f"ID_{kind}"], ids[f"ID_PHASE_{phase}"], ids[f"ID_QU_{unit}"], approx(value, abs=0.03))
        for kind, phase, unit, value in expected
    ]


def test_a_waveform_and_its_rms_trace_are_those_of_the_scenario(written, ids):
    file = written(SCENARIO)
    waveform, trace = named(file, "Waveform")[0], named(file, "Dip RMS")[0]
    assert waveform.channels[0].quantity_type == ids["ID_QT_WAVEFORM"]
    times, volts = (np.array(series.values) for series in waveform.channels[0].series)
    times += waveform.start.sec - 86398
    inside = (times > 1 - 8e-6) & (times < 1.1 - 8e-6)
    assert len(times) >= 31250
    assert np.abs(volts - phase_wave(times, 0, 11547) * np.where(inside, 0.6, 1)).max() < 0.2

    times, volts = trace.channels[0].series
    edge = np.sqrt((1 + 0.36) / 2)
    assert volts.values == approx(
        11547 * np.array([1] * 10 + [edge] + [0.6] * 9 + [edge, 1]), abs=3
    )
    assert np.diff(times.values) == approx(0.01, abs=1e-5)


def test_missing_samples_of_a_waveform_are_no_numbers(written, tmp_path):
    recording = Recording.steady(6400)
    recording.channels["Ub"][4800:4864] = np.nan
    [waveform] = named(written(recording.write(tmp_path)), "Waveform")
    assert 16e-6 * np.isnan(waveform.channels[1].series[1].values).sum() == approx(0.01, abs=6e-4)


def earth_fault(seconds, **more):
    voltage = {"percent": [20, 100, 100], **more}
    return {"duration_s": 2, "events": [{"at_s": 1, "duration_s": seconds, "voltage": voltage}]}


@pytest.mark.parametrize(
    ("scenario", "mark"),
    [(earth_fault(0.3, harmonics=[{"order": 2, "percent": 15}]), -1), (earth_fault(0.02), -2)],
)
def test_a_dip_that_is_not_valid_is_followed_by_a_dummy_for_enel_alone(
    written, ids, scenario, mark
):
    real, dummy = events_of(written(scenario))
    [channel] = dummy.channels
    assert dummy.record.offset == real.record.next
    assert channel.phase == ids["ID_PHASE_AN"]
    assert [series.values for series in channel.series[1:]] == [[mark], [mark]]
    assert dummy.start.utc() > real.start.utc()
    assert len(events_of(written(scenario, {"pqdif profile": "terna"}))) == 1


def test_terna_has_its_own_identifier_for_a_rising_input(written):
    scenario = {"duration_s": 2, "events": [{"at_s": 1, "inputs": [1]}]}
    [event] = events_of(written(scenario, {"pqdif profile": "Terna", "input events": [1]}))
    assert event.category == uuid.UUID("1cfe23bd-ac40-416b-84c9-1164368fdc0b")


def test_terna_has_the_highest_and_lowest_voltage_of_a_rapid_change(written, ids):
    steps = [(2, 0.3, [94, 100, 100]), (2.1, 0.02, [92, 97, 100]), (2.2, 0.02, [104, 100, 102])]
    changes = [{"at_s": at, "duration_s": s, "voltage": {"percent": to}} for at, s, to in steps]
    scenario = {"duration_s": 4, "voltage": {"angle_deg": [0, 0, 0]}, "events": changes}
    assert not named(written(scenario), "Rvc Extremes")
    file = written(scenario, {"pqdif profile": "terna"})

    [extremes] = named(file, "Rvc Extremes")
    assert is_at(extremes.start, "2026-01-01T00:00:02.02Z", microseconds=100)
    found = {(c.phase, c.series[1].value_type): c.series for c in extremes.channels}
    assert len(found) == 6
    for phase, kind, percent, seconds in [
        ("AN", "MIN", 92, 0.1),
        ("AN", "MAX", 104, 0.2),
        ("BN", "MIN", 97, 0.1),
        ("CN", "MAX", 102, 0.2),
    ]:
        times, volts = found[ids[f"ID_PHASE_{phase}"], ids[f"ID_SERIES_VALUE_TYPE_{kind}"]]
        assert volts.values == [approx(2.3 * percent, abs=0.05)]
        assert times.values == [approx(seconds, abs=1e-4)]

    [event] = named(file, "Rvc Observation")
    comments = event.record.root.get(ids["tagComments"]).split("; ")
    details = dict(comment.split("=") for comment in comments)
    names = ["u_min", "u_min_after_s", "u_max", "u_max_after_s"]
    assert [float(details[name]) for name in names] == [
        approx(92, abs=0.02),
        approx(0.1, abs=0.001),
        approx(104, abs=0.02),
        approx(0.2, abs=0.001),
    ]


def test_the_site_and_the_thresholds_are_recorded(written, ids):
    site = {"name": "Süd", "owner": "Grid Co", "location": "Bay 2", "serial number": "A-17"}
    file = written(SCENARIO, site | {"latitude": 45.5, "longitude": -9.25, "dip threshold": 85})
    tags = ["NameDS", "OwnerDS", "LocationDS", "SerialNumberDS", "Latitude", "Longitude"]
    source, settings = file.data_sources[0].root, file.observations[0].settings.root
    assert [source.get(ids[f"tag{tag}"]) for tag in tags] == [*site.values(), 45.5, -9.25]
    first = settings.items(ids["tagChannelSettingsArray"], ids["tagOneChannelSetting"])[0]
    assert first.get(ids["tagTriggerLow"]) == approx(0.85 * 11547)
    assert not settings.get(ids["tagUseTransducer"])
