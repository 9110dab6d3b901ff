"""`sagitta pqdif` and `sagitta analyze` on other vendors' files, sound and damaged."""

import csv
import io
import json
import struct
import zlib
from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

SOUND = [
    "electrotek-pass-example.pqd",
    "satec-66kv-wave.pqd",
    "pml-380v-sags.pqd",
    "synthetic-residential.pqd",
]
DIP = {"duration_s": 2, "events": [{"at_s": 1, "duration_s": 0.1, "voltage": {"percent": 60}}]}


@pytest.fixture
def example(shared):
    return shared / "pqdif" / SOUND[0]


def rows_of(text, **options):
    return list(csv.DictReader(io.StringIO(text), **options))


@pytest.mark.parametrize("name", SOUND)
def test_info_gives_the_counts_of_other_readers(run, shared, name):
    table = rows_of((shared / "pqdif" / "EXPECTED.tsv").read_text(), delimiter="\t")
    [expected] = [row for row in table if row["file"] == name]
    result = run("pqdif", "info", "--json", shared / "pqdif" / name)
    assert result.returncode == 0
    info = json.loads(result.stdout)
    for key in ("records", "data_sources", "channel_definitions", "observations"):
        assert info[key] == int(expected[key])
    assert info["values"] == int(expected["total_values"])
    assert info["first_start"] == expected["first_start_utc"]
    assert (
        f"values: {expected['total_values']}\n"
        in run("pqdif", "info", shared / "pqdif" / name).stdout
    )


@pytest.mark.parametrize("name", SOUND)
def test_csv_has_the_values_and_times_of_another_reader(run, reader, ids, shared, name):
    observation = reader.PqdifFile(shared / "pqdif" / name).observations[0]
    rows = rows_of(run("pqdif", "csv", shared / "pqdif" / name, "--observation", 1).stdout)
    series = [series for channel in observation.channels for series in channel.series]
    values = [
        v for s in series if s.value_type != ids["ID_SERIES_VALUE_TYPE_TIME"] for v in s.values
    ]
    assert np.allclose([float(row["value"]) for row in rows], values, rtol=1e-7, atol=0)
    second = observation.start.utc() + timedelta(seconds=series[0].values[1])
    assert abs(datetime.fromisoformat(rows[1]["time"]) - second) <= timedelta(microseconds=1)


def test_dump_has_every_element_by_its_name(run, reader, example):
    lines = run("pqdif", "dump", example).stdout
    elements = [e for record in reader.PqdifFile(example).records for e in record.root.walk()]
    assert lines.count("tagSeriesValues") == sum(
        e.tag == reader.TAGS["SeriesValues"] for e in elements
    )
    assert "ID_QT_WAVEFORM" in lines


def test_a_nonconforming_file_is_listed_up_to_its_fault(run, shared):
    result = run("pqdif", "info", "--json", shared / "pqdif" / "nonconforming-xml2pqdif.pqd")
    assert result.returncode == 1
    assert "channel definition 106 does not exist" in result.stderr
    assert json.loads(result.stdout)["channel_definitions"] == 30


DAMAGE = {
    "cut short": lambda data, at: data[: at + 100],
    "no record signature": lambda data, at: data[:at] + b"x" + data[at + 1 :],
    "compressed body is damaged": lambda data, at: data[: at + 90] + bytes(20) + data[at + 110 :],
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_a_damaged_file_yields_what_lies_before_and_says_where(
    run, reader, example, tmp_path, cause
):
    record = reader.PqdifFile(example).observations[10].record
    (tmp_path / "x.pqd").write_bytes(DAMAGE[cause](example.read_bytes(), record.offset))
    info, table = (
        run("pqdif", *view, tmp_path / "x.pqd") for view in (["info", "--json"], ["csv"])
    )
    assert json.loads(info.stdout)["observations"] == 10
    assert rows_of(table.stdout)[-1]["observation"] == "10"
    for result in (info, table, run("pqdif", "dump", tmp_path / "x.pqd")):
        assert result.returncode == 1
        assert f"record 14 at byte {record.offset}: " in result.stderr
        assert cause in result.stderr


@pytest.mark.plain_build
def test_a_decompression_bomb_is_refused_in_little_memory(peak_memory, reader, example, tmp_path):
    at = reader.PqdifFile(example).records[1].offset
    bomb, data = zlib.compress(bytes(200 << 20), 1), example.read_bytes()
    (tmp_path / "x.pqd").write_bytes(
        data[: at + 36] + struct.pack("<III16x", len(bomb), 0, 0) + bomb
    )
    result, mebibytes = peak_memory("pqdif", "info", tmp_path / "x.pqd")
    assert "decompresses to more than the limit" in result.stderr
    assert mebibytes < 32


def test_a_name_cannot_become_a_formula_or_steer_the_terminal(run, analyze, json_file, tmp_path):
    analyze(json_file(DIP), "--out", tmp_path)
    data = (tmp_path / "scenario.pqd").read_bytes()
    renamed, at = b"", 0
    while at < len(data):
        [size] = struct.unpack_from("<I", data, at + 36)
        body = data[at + 64 : at + 64 + size]
        if at > 0:
            body = zlib.compress(zlib.decompress(body).replace(b"Dip Observ", b'=A1,"\x1b[2J '))
        link = len(renamed) + 64 + len(body) if at + 64 + size < len(data) else 0
        renamed += data[at : at + 36] + struct.pack("<III16x", len(body), link, 0) + body
        at += 64 + size
    (tmp_path / "x.pqd").write_bytes(renamed)
    assert rows_of(run("pqdif", "csv", tmp_path / "x.pqd").stdout)[0]["name"].startswith("'=A1,\"")
    for view in ("info", "dump", "csv"):
        output = run("pqdif", view, tmp_path / "x.pqd").stdout
        assert "=A1" in output
        assert "\x1b" not in output


@pytest.mark.parametrize("name", SOUND[1:3])
def test_a_waveforms_dip_is_as_deep_as_its_lowest_cycle(analyze, reader, ids, shared, name):
    path = shared / "pqdif" / name
    number, waveform = next(
        (number, observation)
        for number, observation in enumerate(reader.PqdifFile(path).observations, 1)
        if observation.channels[0].quantity_type == ids["ID_QT_WAVEFORM"]
    )
    result = analyze(path, "--observation", number)
    lowest = []
    for channel in (c for c in waveform.channels if c.name in result["source"]["voltages"]):
        times, volts = (np.array(series.values) for series in channel.series[:2])
        cycle = round(0.02 / (times[1] - times[0]))
        lowest.append(np.sqrt(np.convolve(volts**2, np.ones(cycle) / cycle, "valid").min()))
    dip = next(event for event in result["events"] if event["type"] == "dip")
    assert dip["magnitude"] == approx(
        100 * min(lowest) / result["source"]["nominal_voltage"], abs=1
    )
    assert result["source"]["nominal_frequency"] == 50


def test_our_own_waveform_analyses_to_the_same_event(analyze, json_file, tmp_path):
    [original] = analyze(json_file(DIP), "--out", tmp_path)["events"]
    before = (tmp_path / "scenario.pqd").read_bytes()
    [again] = analyze(tmp_path / "scenario.pqd", "--out", tmp_path)["events"]
    for key in ("magnitude", "duration_s"):
        assert again[key] == approx(original[key], rel=1e-4)
    assert (tmp_path / "scenario.pqd").read_bytes() == before


def test_a_file_of_trends_is_refused_for_analysis_with_the_reason(run, shared):
    result = run("analyze", shared / "pqdif" / SOUND[3])
    assert result.returncode == 1
    assert "none of its 2 observations has a voltage waveform" in result.stderr
