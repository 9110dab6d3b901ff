"""PQDIF files, read by an independent reader and with identifiers from an independent table."""

import importlib.util
import sys
import uuid
from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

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


@pytest.fixture(scope="module")
def reader(shared):
    spec = importlib.util.spec_from_file_location(
        "pqdif_reader", shared / "tools" / "pqdif_reader.py"
    )
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture(scope="module")
def ids(shared):
    rows = [
        line.split("\t")
        for line in (shared / "reference" / "pqdif-ids.tsv").read_text().splitlines()
    ]
    guids = {name: uuid.UUID(value) for name, value, *_ in rows if len(value) == 36}
    return guids | {name: int(value) for name, value, *_ in rows if value.isdigit()}


@pytest.fixture
def written(analyze, json_file, reader, tmp_path):
    def write(scenario):
        analyze(json_file(scenario), "--out", tmp_path)
        return reader.PqdifFile(tmp_path / "scenario.pqd")

    return write


def test_observations_hold_the_events(written, ids):
    dip, swell, long_dip, interruption = written(SCENARIO).observations
    categories = ["INSTANT_SAG", "MOMENT_SWELL", "TEMP_SAG", "TEMP_INTERRUPT"]
    assert [o.category for o in (dip, swell, long_dip, interruption)] == [
        ids[f"ID_DISTURB_1159_SHORTDUR_{name}"] for name in categories
    ]
    assert abs(dip.start.utc() - datetime(2040, 6, 30, 23, 59, 59, 10000, UTC)) < timedelta(
        microseconds=5
    )
    assert interruption.start.utc().date() == datetime(2040, 7, 1, tzinfo=UTC).date()

    [channel] = dip.channels
    assert (channel.phase, channel.quantity_type) == (ids["ID_PHASE_AN"], ids["ID_QT_MAGDURTIME"])
    assert [(series.value_type, series.units, series.values) for series in channel.series] == [
        (ids["ID_SERIES_VALUE_TYPE_TIME"], ids["ID_QU_SECONDS"], [0]),
        (ids["ID_SERIES_VALUE_TYPE_VAL"], ids["ID_QU_VOLTS"], [approx(0.6 * 11547, abs=2)]),
        (ids["ID_SERIES_VALUE_TYPE_DURATION"], ids["ID_QU_SECONDS"], [approx(0.11, abs=1e-5)]),
    ]
    assert [(c.phase, c.series[1].values[0]) for c in swell.channels] == [
        (ids["ID_PHASE_BN"], approx(1.2 * 11547, abs=2)),
        (ids["ID_PHASE_CN"], approx(1.3 * 11547, abs=2)),
    ]


def test_every_other_kind_of_event_has_its_channel_category_and_unit(
    analyze, json_file, reader, ids, tmp_path
):
    scenario = {
        "duration_s": 20,
        "events": [
            {"at_s": 2, "duration_s": 0.5, "voltage": {"percent": [93, 100, 100]}},
            {"at_s": 4.005, "duration_s": 0.0002, "voltage": {"percent": [50, 100, 100]}},
            {"at_s": 5, "duration_s": 1, "frequency_hz": 51},
            {"at_s": 7, "duration_s": 0.04, "current": {"percent": [100, 250, 100]}},
            {"at_s": 8, "duration_s": 0.1, "voltage": {"percent": [100, 100, 100, 30]}},
            {"at_s": 8.5, "duration_s": 0.2, "inputs": [12]},
            {"at_s": 9, "duration_s": 7, "voltage": {"unbalance_percent": 3}},
        ],
    }
    config = {"inrush threshold": 200, "v4 swell threshold": 10, "input events": [12]}
    analyze(json_file(scenario), "--config", json_file(config, "c.json"), "--out", tmp_path)
    found = [
        (o.category, c.phase, c.series[1].units, c.series[1].values[0])
        for o in reader.PqdifFile(tmp_path / "scenario.pqd").observations
        for c in o.channels
    ]
    enel = {
        "inrush": uuid.UUID("0dec995f-2f83-4302-bc62-29674c530b87"),
        "rising": uuid.UUID("01cf23bd-ac40-416b-84c9-1164368fdc0b"),
        "falling": uuid.UUID("89f6b3cf-e2f5-4ac9-a242-afe5535fba4e"),
    }
    expected = [
        ("SHORTDUR", "AN", "VOLTS", 0.06966 * 230),
        ("TRANSIENT", "AN", "PERCENT", 50),
        ("POWERFREQVARIATION", "NONE", "HERTZ", 51),
        ("inrush", "BN", "AMPS", 250),
        ("SHORTDUR_INSTANT_SWELL", "RES", "VOLTS", 69),
        ("rising", "GENERAL_12", "NONE", 1),
        ("falling", "GENERAL_12", "NONE", 0),
        ("IMBALANCE", "NONE", "PERCENT", 3),
    ]
    assert found == [
        (
            enel.get(category) or ids[f"ID_DISTURB_1159_{category}"],
            ids[f"ID_PHASE_{phase}"],
            ids[f"ID_QU_{unit}"],
            approx(value, abs=0.03),
        )
        for category, phase, unit, value in expected
    ]


def test_records_are_compressed_checked_and_have_the_tags_that_gemstone_needs(written, ids):
    file = written(SCENARIO)
    assert {record.checksum_kind for record in file.records} == {"adler32-stored"}
    assert all(len(record.stored) < len(record.body) for record in file.records[1:])
    needed = {
        "Container": "VersionInfo FileName Creation",
        "RecDataSource": "DataSourceTypeID NameDS Effective ChannelDefns OwnerDS LocationDS",
        "RecMonitorSettings": "Effective TimeInstalled UseCalibration UseTransducer",
        "RecObservation": "ObservationName TimeCreate TimeStart TriggerMethodID ChannelInstances",
    }
    for record in file.records:
        assert all(record.root.all(ids[f"tag{name}"]) for name in needed[record.type].split())
        assert all(element.link % 4 == element.size % 4 == 0 for element in record.root.walk())


def test_three_wires_have_line_channels_and_a_quiet_grid_a_valid_file(written, ids):
    dip = written(SCENARIO | {"wiring": "3-wire"}).observations[0]
    assert [channel.phase for channel in dip.channels] == [ids["ID_PHASE_AB"], ids["ID_PHASE_CA"]]
    quiet = written({"duration_s": 1})
    assert (len(quiet.data_sources), quiet.observations) == (1, [])
