"""A folder of relays' files, as an engineer gets it."""

import csv
import json
import os
import pty
import subprocess
import zipfile

import lxml.html
import numpy as np
import pytest
from pytest import approx

from support.guide import commands_of, shell_environment
from support.recorder import Recording, feeder, table_text

MARKUP = '=<script>"x"'


def write_fault(folder, time, name="fault", station="North", **options):
    """Phase A dips to 60 % after 0.5 s, and the relay's `trip` rises 50 ms later."""
    folder.mkdir(parents=True, exist_ok=True)
    recording = Recording.steady(station=station, **options)
    cfg = recording.cfg().replace("10:20:30.250000", time).encode()
    return recording.write(folder, cfg, names=(f"{name}.cfg", f"{name}.DAT"))


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """It holds the folder relay-files."""
    desk = tmp_path_factory.mktemp("desk")
    files = desk / "relay-files"
    write_fault(files / "north", "10:20:30.250000")
    write_fault(files / "north", "09:00:00.000000", "quiet", seconds=0.4)
    write_fault(desk / "packed", "10:20:30.900000", "south", MARKUP, data_format="BINARY")
    write_fault(desk / "packed", "11:00:00.000000", "later")
    with zipfile.ZipFile(files / "south.zip", "w") as archive:
        for file in sorted((desk / "packed").iterdir()):
            archive.write(file, file.name)
    times = np.arange(2400) / 2000
    for name in ("scope1.csv", "scope2.csv"):
        (files / name).write_text(table_text([times, feeder(times)["Ua"]], "Time,Ua"))
    write_fault(files, "12:00:00.000000", "alone").with_suffix(".DAT").unlink()
    (files / "broken.zip").write_bytes(b"PK")
    (files / "letter.pdf").write_bytes(b"%PDF-1.4\n\xff\xfe")
    (files / "north/fault.hdr").write_text("A header for people")
    return desk


def test_each_file_has_its_result_or_its_reason_and_overlaps_are_one_incident(analyze, desk):
    answer = analyze(desk / "relay-files")
    files = {entry["file"]: entry for entry in answer["files"]}
    assert [name for name, entry in files.items() if "result" in entry] == [
        "north/fault.cfg",
        "north/quiet.cfg",
        "scope1.csv",
        "scope2.csv",
        "south.zip/later.cfg",
        "south.zip/south.cfg",
    ]
    assert "needs alone.dat" in files["alone.cfg"]["error"]
    assert "cannot be read as zip" in files["broken.zip"]["error"]
    assert (len(files), answer["skipped"]) == (8, ["letter.pdf"])
    assert files["north/fault.cfg"]["result"] == analyze(desk / "relay-files/north/fault.cfg")
    assert [incident["files"] for incident in answer["incidents"]] == [
        ["north/fault.cfg", "south.zip/south.cfg"],
        ["south.zip/later.cfg"],
        ["scope1.csv"],
        ["scope2.csv"],
    ]
    assert answer["incidents"][0]["sentence"].startswith("Earth fault on L1, upstream; dip to 60 %")


def test_the_guides_commands_give_a_report_that_stands_alone(build, desk):
    for command in commands_of("complaint"):
        done = subprocess.run(
            ["bash", "-eo", "pipefail", "-c", command],
            cwd=desk,
            env=shell_environment(build),
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
    assert done.stdout.count("Earth fault on L1") == 2

    page = lxml.html.parse(desk / "answer/report.html").getroot()
    assert not page.xpath("//script | //link | //*[@src or @href or @style]")
    assert (
        "4 incidents, from 6 recordings. 2 more files could not be measured" in page.text_content()
    )
    [first, second, *_] = page.xpath("//table[@class='events']/tbody/tr")
    assert [cell.text_content()[:21] for cell in first] == [
        "1",
        "2021-03-25 11:20:30.7",
        "Earth fault on L1, up",
        "beyond",
        "within",
    ]
    assert MARKUP in second.text_content()
    article = page.find(".//article")
    assert article.xpath(".//svg/@aria-label") == [
        "RMS values",
        "Voltages",
        "Currents",
        "Status channels",
        "Voltages as phasors",
        "Currents as phasors",
    ]
    assert "trip, at 40 ms" in article.text_content()  # The dip is stamped half a cycle late
    assert "L1: 230 V → 138 V ∠0°" in article.text_content()
    assert "L2: 100 A → 100 A ∠-150°" in article.text_content()
    assert "incomplete" not in lxml.html.parse(desk / "fault.html").getroot().body.text_content()

    with (desk / "answer/events.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["incident"] for row in rows] == ["1", "1", "2", "3", "4"]
    assert (float(rows[0]["magnitude"]), rows[0]["fault_type"]) == (approx(60, abs=0.1), "AG")
    assert rows[1]["station"] == "'" + MARKUP


def test_a_second_run_does_not_take_its_own_results_for_recordings(run, tmp_path):
    write_fault(tmp_path, "10:00:00.000000")
    for out in (tmp_path / "answer", tmp_path):
        for _ in range(2):
            names = [
                entry["file"]
                for entry in json.loads(run("analyze", tmp_path, "--json", "--out", out).stdout)[
                    "files"
                ]
            ]
            assert "fault.cfg" in names
            assert str((out / "events.csv").relative_to(tmp_path)) not in names


def test_a_status_channel_beyond_the_sixteenth_is_shown(run, tmp_path):
    recording = Recording.steady()
    spares = "".join(f"{number},spare,,,0\r\n" for number in range(1, 20))
    cfg = recording.cfg().replace("7,6A,1D", "26,6A,20D").replace("1,trip", spares + "20,trip")
    rows = [row.rpartition(b",") for row in recording.dat().splitlines()]
    dat = b"".join(values + b",0" * 19 + b"," + trip + b"\n" for values, _, trip in rows)
    page = run("report", recording.write(tmp_path, cfg.encode(), dat)).stdout
    assert "trip, at 40 ms" in page and "spare" not in page


def test_a_terminal_gets_a_bar_and_a_pipe_none(build, run, desk):
    assert run("analyze", desk / "relay-files").stderr == ""
    ours, theirs = pty.openpty()
    subprocess.run(
        [build / "sagitta", "analyze", desk / "relay-files"],
        stdout=subprocess.DEVNULL,
        stderr=theirs,
        check=True,
    )
    assert b"] 7 of 8" in os.read(ours, 4096)


def test_mistakes_are_named(run, tmp_path):
    assert "holds no recording" in run("analyze", tmp_path).stderr
    (tmp_path / "empty.cfg").touch()
    result = run("analyze", tmp_path)
    assert (result.returncode, "empty.cfg: not measured" in result.stdout) == (1, True)
    assert "takes none of" in run("analyze", tmp_path, "--part", 2).stderr
