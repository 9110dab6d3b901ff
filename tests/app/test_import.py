"""`sagitta import`, `report` on PQDIF files, and `serve --source none`, on other makers' files."""

import contextlib
import json
import random
import shutil
import sqlite3
import subprocess
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from support.guide import commands_of, shell_environment
from support.served import ALWAYS, Served
from support.vendor_file import Channel, Observation, Writer

MONDAY = datetime(2025, 3, 3, tzinfo=UTC)
PHASES = ("AN", "BN", "CN")
WEEK = 7 * 86400


def seconds(step, length=WEEK):
    return np.arange(0, length, step, dtype=float)


def voltages(step=600, length=WEEK, **values):
    values = values or {"AVG": 232.3}
    times = seconds(step, length)
    return [Channel(f"V{p}", p, "RMS", "VOLTS", times, values, nominal=230) for p in PHASES]


def whole_week():
    """All that EN 50160 judges, within its limits."""
    times = seconds(600)
    channels = voltages()
    for phase in PHASES:
        channels.append(Channel("Pst", phase, "FLKR_PST", "NONE", times, {"VAL": 0.4}))
        for order in range(2, 41):
            percent = {"AVG": 3.0 if order == 5 else 0.1}
            channels.append(
                Channel("HD", phase, "SPECTRA_HGROUP", "PERCENT", times, percent, order=order)
            )
    band = {"MIN": 49.9, "AVG": 50.0, "MAX": 50.05}
    channels.append(Channel("f", "TOTAL", "FREQUENCY", "HERTZ", times, band))
    channels.append(Channel("u2", "NONE", "S2S1", "PERUNIT", times, {"AVG": 0.005}))
    return channels


def excursion(phase, volts, at, lasting):
    values = {"VAL": volts, "DURATION": lasting}
    return Channel("Event", phase, "RMS", "VOLTS", [at], values, kind="MAGDURTIME")


@pytest.fixture
def write(ids, tmp_path):
    def write_file(*observations, file="log.pqd", **options):
        whole = [o if isinstance(o, Observation) else Observation(MONDAY, o) for o in observations]
        return Writer(ids).write(tmp_path / file, whole, **options)

    return write_file


@pytest.fixture
def imported(run, tmp_path):
    def import_files(*arguments):
        result = run("import", *arguments, "--data", tmp_path / "data")
        assert result.returncode == 0, result.stderr
        return result

    return import_files


@pytest.fixture
def shown(build, tmp_path):
    return lambda: Served(build, tmp_path, "--source", "none")


@pytest.fixture
def report(run):
    def report_on(*arguments):
        result = run("report", *arguments, "--json", "--standard", "en50160")
        assert result.returncode == 0, result.stderr
        found = json.loads(result.stdout)
        return found | {one["key"]: one for one in found.get("limits", [])}

    return report_on


def table(served, *codes, **query):
    return served.post("/data/periodic", ALWAYS | {"vars": list(codes)} | query)


def dump(folder):
    with contextlib.closing(sqlite3.connect(folder / "sagitta.sqlite")) as store:
        return list(store.iterdump())


def test_the_pml_file_has_128_intervals_and_two_dips(imported, shown, shared, tmp_path, report):
    file = shared / "pqdif/pml-380v-sags.pqd"
    result = imported(file)
    assert "128 intervals of 10 min" in result.stdout and "Va Deviation" in result.stdout
    assert "--stamps end" in result.stderr
    before = dump(tmp_path / "data")
    assert "Nothing was added" in imported(file).stdout
    assert dump(tmp_path / "data") == before
    assert report(file) == report(tmp_path / "data")
    with shown() as served:
        values = table(served, "v_AN_avg", "a_AN_avg", "a_AN_THD_avg", "a_AN_TDD_avg", "p_AN_avg")
        assert len(values["v_AN_avg"]) == 128
        assert np.mean(values["v_AN_avg"]) == approx(223.76, abs=0.005)
        # Each of these has the identifiers of another channel too.
        first = [
            values[code][0] for code in ("a_AN_avg", "a_AN_THD_avg", "a_AN_TDD_avg", "p_AN_avg")
        ]
        assert first == approx([359.935, 9.6277, 7.6475, 79234.8], 1e-5)
        dips = served.post("/data/events/list")
        assert [(dip["type"], dip["info"].count("imported")) for dip in dips] == [("dip", 1)] * 2
        # The file's own figure for the later dip is 30318 V of 63510 V, for 419 ms.
        assert dips[1]["magnitude"] == approx(47.7, abs=0.5)
        assert (
            served.request("/data/waveform", {"waveform_id": dips[1]["waveform_id"]}).status == 200
        )
        status = served.get("/status")
        assert (status["grid"]["nominal_voltage"], status["alarm"]) == (220, False)
        assert "imported" in status["grid"]["imported"][0] and "380V" in status["name"]


def test_stamps_at_the_ends_move_each_value_back_by_its_interval(imported, shown, shared):
    assert imported(shared / "pqdif/pml-380v-sags.pqd", "--stamps", "end").stderr == ""
    with shown() as served:
        assert table(served, "v_AN_avg")["timestamps2"][0] == "2022-06-21T00:00:00Z"
        assert (
            table(served, "v_AN_plt_avg", interval="2h")["timestamps1"][0] == "2022-06-20T22:00:00Z"
        )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("electrotek-pass-example", ["3-wire, 34000 V, 60 Hz", "2495 intervals of 15 min, 3 dips"]),
        ("synthetic-residential", ["split-phase, 120/240 V", "144 intervals of 10 min", "5 min"]),
        ("satec-66kv-wave", ["38105.1 V", "1 dip, 1 interruption, 1 waveform"]),
    ],
)
def test_other_makers_files(imported, shown, shared, name, words):
    output = imported(shared / f"pqdif/{name}.pqd").stdout
    assert [word for word in words if word not in output] == []
    with shown() as served:
        for event in served.post("/data/events/list"):
            assert served.request("/data/waveform", event).status == 200


def test_a_whole_week_passes_with_the_figures_of_arithmetic(write, report):
    found = report(write(whole_week()))
    assert (found["verdict"], found["imported"], found["name"]) == ("pass", True, "Mill Lane")
    keys = ("voltage", "harmonic 5", "thd", "flicker", "unbalance", "frequency low")
    expected = [1, 3, np.sqrt(9 + 38 * 0.01), 0.4, 0.5, 0.2]
    assert [found[key]["value"] for key in keys] == approx(expected, 1e-4)


def test_frequency_fails_only_by_its_averages(write, report):
    def verdict(lowest, average):
        band = {name: np.full(1008, 50.0) for name in ("MIN", "AVG", "MAX")}
        band["MIN"][5], band["AVG"][5] = lowest, average
        channel = Channel("f", "NONE", "FREQUENCY", "HERTZ", seconds(600), band)
        return report(write([*voltages(), channel]))["frequency low"]["verdict"]

    assert [verdict(48, 49), verdict(46, 49), verdict(46, 46.5)] == ["pass", "incomplete", "fail"]


def test_short_intervals_are_combined_as_the_standard_aggregates(write, imported, shown, report):
    minutes = np.tile([230.0] * 9 + [260.0], 1008)  # One minute would be beyond +10 %
    file = write(voltages(60, AVG=minutes, MAX=minutes + 1))
    assert "1 min were combined" in imported(file).stdout
    with shown() as served:
        values = table(served, "v_BN_avg", "v_BN_max")
    assert values["v_BN_avg"] == approx([np.sqrt((9 * 230**2 + 260**2) / 10)] * 1008)
    assert set(values["v_BN_max"]) == {261}
    assert report(file)["voltage high"]["verdict"] == "pass"


@pytest.mark.parametrize(("volts", "verdict"), [(232, "incomplete"), (256, "fail")])
def test_long_intervals_can_fail_but_not_pass(write, report, volts, verdict):
    found = report(write(voltages(900, AVG=volts)))
    assert (found["voltage"]["verdict"], found["coverage"][0]["usable"]) == (verdict, 1008)
    assert "of 15 min" in found["notes"][0]


def test_values_given_at_both_ends_of_their_interval_count_once(write, imported, shown):
    times = np.repeat(seconds(600, 6000), 2) + np.tile([0, 599.999], 10)
    values = np.repeat(240.0 - np.arange(10), 2)
    imported(write([Channel("V", "AN", "RMS", "VOLTS", times, {"AVG": values})]))
    with shown() as served:
        assert table(served, "v_AN_avg")["v_AN_avg"] == list(range(240, 230, -1))


def test_a_few_orders_do_not_pass_for_the_whole_distortion(write, report):
    times = seconds(600)
    few = [
        Channel(f"U harm {order}", phase, "SPECTRA", "VOLTS", times, {"AVG": 2.3})
        for phase in PHASES
        for order in (2, 3, 5)
    ]
    thd = [Channel("THD", phase, "TOTAL_THD", "PERCENT", times, {"AVG": 9}) for phase in PHASES]
    found = report(write(voltages() + few))
    assert (found["thd"]["value"], found["thd"]["verdict"]) == (None, "incomplete")
    assert found["harmonic 5"]["value"] == approx(230 / np.sqrt(232.3**2 - 3 * 2.3**2), 1e-4)
    assert report(write(voltages() + few + thd))["thd"]["verdict"] == "fail"


def test_phases_of_one_dip_are_joined_and_flag_their_interval(write, imported, shown):
    sags = [
        Observation(MONDAY, [excursion(*figures)], "SHORTDUR_INSTANT_SAG")
        for figures in [("BN", 92, 700.02, 0.3), ("AN", 161, 700, 0.1), ("CN", 138, 5000, 0.2)]
    ]
    rapid_change = Observation(MONDAY, [excursion("AN", 9, 900, 0.1)], "SHORTDUR")
    dummy = Observation(MONDAY, [excursion("AN", -1, 950, -1)], "SHORTDUR_INSTANT_SAG")
    imported(write(voltages(length=3600)))
    output = imported(write(*sags, rapid_change, dummy, file="events.pqd")).stdout
    assert "Imported: 2 dips." in output and "dummy dips" in output
    with shown() as served:
        first, second = served.post("/data/events/list")
        assert table(served, "flagged")["flagged"] == [0, 1, 0, 0, 0, 0]
    assert (first["phases"], first["magnitude"], second["magnitude"]) == (["AN", "BN"], 40, 60)
    assert (first["start"][11:], first["end"][11:]) == ("00:11:40.000000Z", "00:11:40.320000Z")


def test_a_dip_is_found_in_rms_values(write, imported, shown):
    times = np.arange(100) / 100
    levels = {"AN": np.where((times >= 0.2) & (times < 0.5), 115, 230), "BN": 230, "CN": 230}
    trace = [
        Channel("U", phase, "RMS", "VOLTS", times, {"VAL": values}, kind="PHASOR", nominal=230)
        for phase, values in levels.items()
    ]
    imported(write(trace))
    with shown() as served:
        (dip,) = served.post("/data/events/list", ALWAYS | {"traces": True})
    assert (dip["magnitude"], dip["per_phase"]["AN"]["duration_s"]) == (50, 0.3)
    assert len(dip["traces"]["v_BN"]["values"]) == 100


def test_files_in_any_order_and_with_overlaps_give_one_week(write, imported, report, tmp_path):
    days = [
        write(
            Observation(MONDAY + timedelta(days=day), voltages(300, min(2, 7 - day) * 86400)),
            file=f"in/{6 - day}/DAY.PQD",
        )
        for day in range(7)
    ]
    (tmp_path / "in/notes.txt").write_text("not PQDIF")
    (tmp_path / "in/broken.pqd").write_bytes(b"")
    imported(days[6])
    result = imported(tmp_path / "in")
    assert "864 intervals of 10 min" in result.stdout and "broken.pqd" in result.stderr
    for source in (tmp_path / "data", tmp_path / "in"):
        assert report(source)["voltage"]["verdict"] == "pass"
    assert "could not be read whole" in report(tmp_path / "in")["notes"][0]


def test_a_report_joins_the_files_of_one_site_and_parts_those_of_two(write, report):
    later = Observation(MONDAY + timedelta(days=3), voltages(length=4 * 86400))
    files = [write(voltages(length=3 * 86400), file="a.pqd"), write(later, file="b.pqd")]
    assert report(*files)["voltage"]["verdict"] == "pass"
    other = write(voltages(AVG=260), file="c.pqd", name="Quay")
    sites = report(files[0], other, files[1])["sites"]
    assert [(site["name"], site["verdict"]) for site in sites] == [
        ("Mill Lane", "incomplete"),
        ("Quay", "fail"),
    ]


def test_a_stored_value_stays_and_others_join_it(write, imported, shown):
    imported(write(voltages(length=6000)))
    current = Channel("I", "AN", "RMS", "AMPS", seconds(600, 6000), {"AVG": 5}, "CURRENT")
    result = imported(write([*voltages(length=6000, AVG=240), current]))
    assert "30 values differ" in result.stderr
    with shown() as served:
        values = table(served, "v_AN_avg", "a_AN_avg")
        assert served.get("/status")["grid"]["currents"] == ["a_AN"]
    assert (values["v_AN_avg"], values["a_AN_avg"]) == ([232.3] * 10, [5] * 10)


def test_what_would_mix_results_is_refused(write, run, imported, tmp_path, build):
    def refusal(*arguments, data="data"):
        result = run("import", *arguments, "--data", tmp_path / data)
        assert result.returncode == 1
        return result.stderr

    first = write(voltages(length=6000))
    other = write(voltages(length=6000), file="other.pqd", name="Süd <b>\x1b")
    assert "2 sites" in refusal(first, other) and "\x1b" not in refusal(first, other)
    imported(first)
    assert "a folder of its own" in refusal(other)
    assert "keep those values" in refusal(first, "--nominal-voltage", 240)
    assert "none of the voltages" in refusal(first, "--wiring", "3-wire", data="new")
    assert "no PQDIF file" in refusal(tmp_path / "absent.pqd", data="never")
    assert not (tmp_path / "never").exists()
    assert run("serve", "--source", "none", "--data", tmp_path / "never").returncode == 1
    (tmp_path / "demo").mkdir()
    with Served(build, tmp_path / "demo", "--history-days", 1):
        assert "another Sagitta" in refusal(first, data="demo/data")
    assert "measured" in refusal(first, data="demo/data")


def test_damaged_files_end_in_a_result_or_a_message(write, run, tmp_path):
    sag = Observation(MONDAY, [excursion("AN", 100, 10, 0.1)], "SHORTDUR_INSTANT_SAG")
    times = np.arange(640) / 6400
    wave = replace(
        voltages()[0],
        seconds=times,
        values={"VAL": 325 * np.sin(100 * np.pi * times)},
        kind="WAVEFORM",
    )
    sound = write(voltages(300, 6000), sag, [wave]).read_bytes()
    chance = random.Random(1)
    for _ in range(60):
        content = bytearray(sound)
        for _ in range(40):
            content[chance.randrange(1500, len(content))] = chance.choice([0, 0x7F, 0xFF, 0x41])
        (tmp_path / "bad.pqd").write_bytes(content)
        result = run("report", tmp_path / "bad.pqd", "--json")
        assert result.returncode == 0 or (result.returncode, "error: " in result.stderr) == (
            1,
            True,
        )


def test_the_guides_commands(build, write, tmp_path):
    write(whole_week(), file="export/week.pqd")
    *commands, serving = commands_of("import")
    options = {"cwd": tmp_path, "env": shell_environment(build), "text": True}
    output = subprocess.check_output(["bash", "-ec", "".join(commands)], **options)
    assert "EN 50160: pass" in output and "Mill Lane" in (tmp_path / "week.html").read_text()
    _, _, *arguments = serving.split()
    shutil.move(tmp_path / arguments[arguments.index("--data") + 1], tmp_path / "data")
    with Served(build, tmp_path, *arguments[:2]) as served:
        assert served.get("/status")["clock"]["time"].startswith("2025-03-10T00:0")
