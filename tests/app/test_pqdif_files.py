"""The files in rec/, as an independent reader finds them, against what REST gives."""

import json

import pytest
from pytest import approx

from support.filed import events_in, trends_by_rest, trends_in
from support.second_reader import is_at
from support.served import ALWAYS, NO_RECORDING, Served, serving_all_of, wait_for

TWO_HOURS = {
    "start": "2026-05-05T23:59:55Z",
    "duration_s": 7215,
    "gps": False,
    "voltage": {
        "unbalance_percent": 1,
        "harmonics": [{"order": 5, "percent": 4}],
        "modulation": {"frequency_hz": 8.8, "percent": 0.5},
    },
    "events": [{"at_s": 7210, "duration_s": 0.2, "voltage": {"percent": 70}}],
}

GEMSTONE_NEEDS = {
    "Container": "VersionInfo FileName Creation",
    "RecDataSource": "DataSourceTypeID NameDS Effective ChannelDefns OwnerDS LocationDS",
    "OneChannelDefn": "PhaseID QuantityTypeID QuantityMeasuredID SeriesDefns",
    "OneSeriesDefn": "ValueTypeID QuantityUnitsID QuantityCharacteristicID StorageMethodID",
    "RecMonitorSettings": "Effective TimeInstalled UseCalibration UseTransducer",
    "OneChannelSetting": "ChannelDefnIdx",
    "RecObservation": "ObservationName TimeCreate TimeStart TriggerMethodID ChannelInstances",
    "OneChannelInst": "ChannelDefnIdx SeriesInstances",
}


def files_in(reader, folder):
    paths = sorted((folder / "data" / "rec").iterdir(), key=lambda path: path.stem.split("_")[-1])
    return [reader.PqdifFile(path) for path in paths]


@pytest.fixture(scope="module")
def two_hours(build, reader, tmp_path_factory):
    folder = tmp_path_factory.mktemp("two-hours")
    config = {"pqdif period min": 60, "storage mb": 1000} | NO_RECORDING
    (folder / "data").mkdir()
    with (folder / "data/filler").open("wb") as filler:
        filler.truncate(810_000_000)
    with serving_all_of(build, folder, TWO_HOURS, config=config) as instrument:
        yield instrument, files_in(reader, folder)


@pytest.mark.parametrize(("period", "count"), [("10min", 12), ("2h", 1)])
def test_the_trends_are_the_stores_bit_for_bit(two_hours, ids, period, count):
    instrument, files = two_hours
    trends = trends_in(files, ids, period)
    assert trends == trends_by_rest(instrument, period)
    assert sum(code == "v_AN_avg" for code, _ in trends) == count


def test_an_import_of_the_files_gives_the_instruments_results(two_hours, run, build, tmp_path):
    def results(served):
        times = {"start": "2026-05-05T23:59", "end": "2026-05-06T02:00"}  # Of whole intervals
        report = served.post("/report", times)
        events = served.post("/data/events/list", ALWAYS | {"traces": True})
        for event in events:
            # PQDIF has Enel's code in the place of a system event's magnitude.
            if event["type"] in ("no_sync", "memory_full"):
                del event["magnitude"]
            if event["open"]:
                event.update(open=False, info=[*event["info"], "unfinished"])
        waveforms = [
            served.request("/data/waveform", e).content for e in events if e["waveform_id"]
        ]
        trends = [trends_by_rest(served, period, times) for period in ("10s", "10min", "2h")]
        return report["limits"], report["coverage"], report["dips"], events, waveforms, trends

    instrument, _ = two_hours
    result = run("import", instrument.data / "rec", "--data", tmp_path / "data")
    assert (result.stderr, "Left out" in result.stdout) == ("", False)
    with Served(build, tmp_path, "--source", "none") as shown:
        for imported, measured in zip(results(shown), results(instrument), strict=True):
            assert imported == measured


def test_each_hour_is_in_a_file_of_its_own(two_hours, ids):
    hours = [
        {start[11:13] for _, start in trends_in([file], ids, "10min")} for file in two_hours[1]
    ]
    assert [hour for hour in hours if hour] == [{"00"}, {"01"}]


def test_ternas_table_3_is_found_by_identifiers_alone(two_hours, ids):
    observations = [o for file in reversed(two_hours[1]) for o in file.observations]
    channels = [c for o in observations if "10min" in o.name for c in o.channels]

    def last(characteristic, statistic, phase="AN", order=None):
        return next(
            series.values[-1]
            for channel in channels
            for series in channel.series
            if (channel.measured, channel.group) == (ids["ID_QM_VOLTAGE"], order)
            and (phase is None or channel.phase == ids[f"ID_PHASE_{phase}"])
            and series.characteristic == ids[f"ID_QC_{characteristic}"]
            and series.value_type == ids[f"ID_SERIES_VALUE_TYPE_{statistic}"]
        )

    for statistic in ("MIN", "AVG", "MAX"):
        assert last("RMS", statistic) == approx(230 * 1.01, rel=0.004)
        for phase in ("NONE", "AN", "BN", "CN"):
            assert last("FREQUENCY", statistic, phase) == approx(50, abs=0.005)
    for statistic in ("AVG", "MAX"):
        assert last("S2S1", statistic, None) == approx(1, abs=0.01)
        assert last("TOTAL_THD", statistic, "CN") == approx(4, abs=0.05)
        assert last("SPECTRA_HGROUP", statistic, "BN", 5) == approx(0.04 * 230, rel=0.01)
        assert last("SPECTRA_HGROUP", statistic, "BN", 25) == approx(0, abs=0.01)
    # 0.25 % at 8.8 Hz is a Pinst of 1, which is a Pst of 0.714.
    assert last("FLKR_PST", "AVG") == approx(2 * 0.714, rel=0.05)
    assert last("FLKR_PLT", "AVG") == approx(2 * 0.714, rel=0.05)


def test_the_events_are_the_stores(two_hours, ids):
    instrument, files = two_hours
    stored = {event["event_id"]: event for event in instrument.post("/data/events/list")}
    filed = events_in(files, ids)
    assert sorted(id for id, _ in filed) == sorted(stored)
    assert {event["type"] for event in stored.values()} >= {"dip", "over_pst", "over_plt"}
    for id, observation in filed:
        assert is_at(observation.start, stored[id]["start"])
        parts = stored[id]["per_phase"].values()
        for channel, part in zip(observation.channels, parts, strict=bool(parts)):
            [start], [value], [duration] = (series.values for series in channel.series)
            scale = 2.3 if stored[id]["type"] == "dip" else 1
            assert is_at(start, part["start"])
            assert value / scale == approx(part["magnitude"], abs=5e-4)
            assert duration == approx(part["duration_s"], abs=1e-6)


def test_system_events_have_enels_codes(two_hours, ids):
    found = {
        event.category: [series.values[0] for series in event.channels[0].series[1:]]
        for _, event in events_in(two_hours[1], ids)
        if event.channels[0].name == "System Event"
    }
    assert found == {
        ids["ID_TIME_NO_SYNC"]: [1, approx(7215, abs=0.5)],
        ids["ID_MEMORY_FULL"]: [2, 0],
    }


def test_records_are_compressed_checked_and_have_the_tags_that_gemstone_needs(two_hours, ids):
    needs = {ids[f"tag{owner}"]: tags.split() for owner, tags in GEMSTONE_NEEDS.items()}
    seen = set()
    for record in (record for file in two_hours[1] for record in file.records):
        assert record.checksum_kind == "adler32-stored"
        assert record.type == "Container" or len(record.stored) < len(record.body)
        for element in record.root.walk():
            seen.add(element.tag)
            assert element.link % 4 == element.size % 4 == 0
            assert all(element.all(ids[f"tag{tag}"]) for tag in needs.get(element.tag, []))
            if element.tag == ids["tagOneSeriesInstance"]:
                assert element.all("SeriesValues") or element.all("SeriesShareSeriesIdx")
    assert seen >= set(needs)


def test_after_a_kill_and_a_stop_the_files_hold_everything_once(build, reader, ids, tmp_path):
    dips = [{"at_s": 200, "duration_s": 5, "voltage": {"percent": 70}, "every_s": 300}]
    (tmp_path / "config.json").write_text(json.dumps({"pqdif period min": 20} | NO_RECORDING))

    def serving(start, **more):
        scenario = {"start": f"2026-01-01T{start}Z", "events": dips, **more}
        (tmp_path / "grid.json").write_text(json.dumps(scenario))
        options = ["--source", tmp_path / "grid.json", "--config", tmp_path / "config.json"]
        return Served(build, tmp_path, *options, "--speed", "max")

    def has_interval(instrument, start):
        table = instrument.post("/data/periodic", ALWAYS | {"vars": ["flagged"]})
        return f"2026-01-01T{start}Z" in table["timestamps1"]

    with serving("00:19:59") as killed:
        wait_for(lambda: has_interval(killed, "00:20:00"))
        killed.process.kill()
    with serving("05:19:59") as stopped:
        wait_for(lambda: has_interval(stopped, "05:20:00"))
    with serving("09:00:00", duration_s=202) as last:
        last.wait_for_the_end()
        files = files_in(reader, tmp_path)
        trends = trends_in(files, ids, "10min")
        assert trends == trends_by_rest(last, "10min")
        assert trends["flagged", "2026-01-01T00:20:00Z"] == 1
        stored = [event["event_id"] for event in last.post("/data/events/list")]
        assert sorted(id for id, _ in events_in(files, ids)) == sorted(stored)
        assert len(stored) >= 5
