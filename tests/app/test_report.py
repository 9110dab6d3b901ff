"""`sagitta report` and its route. The limits themselves are tried in host/report_test.cpp."""

import json
import subprocess

import lxml.html
import pytest
from pytest import approx

from support.guide import commands_of, shell_environment
from support.served import ADMIN, Served, serving_all_of

NAME = "<script>alert(1)</script> & Co"
GRID = {
    "duration_s": 605,
    "frequency_hz": 50.1,
    "voltage": {"percent": [103, 103, 112], "harmonics": [{"order": 5, "percent": 4}]},
    "current": {"percent": 50, "harmonics": [{"order": 7, "percent": 20}]},
    "events": [{"at_s": 603, "duration_s": 0.3, "voltage": {"percent": 60}}],
}


def limit(report, key, interval="10min"):
    return next(one for one in report["limits"] if (one["key"], one["interval"]) == (key, interval))


@pytest.fixture(scope="module")
def demo(build, tmp_path_factory):
    with Served(build, tmp_path_factory.mktemp("demo"), "--history-days", 8) as served:
        yield served


def test_a_recording_has_its_values_and_is_too_short_to_pass(run, tmp_path):
    (tmp_path / "grid.json").write_text(json.dumps(GRID))
    config = {"swell threshold": 120, "demand current": 80, "report limits": {"Voltage_High": 13}}
    (tmp_path / "config.json").write_text(json.dumps(config))
    result = run("report", tmp_path / "grid.json", "--json", "--config", tmp_path / "config.json")
    report = json.loads(result.stdout)
    assert [one["verdict"] for one in report["standards"]] == ["incomplete"] * 2
    assert "pass" not in {one["verdict"] for one in report["limits"]}
    high = limit(report, "voltage high")
    assert high["value"] == approx(112 * (1 + 0.04**2) ** 0.5 - 100, abs=0.01)
    assert (high["phase"], high["limit"], high["changed"]) == ("CN", 13, True)
    assert limit(report, "frequency", "10s")["value"] == approx(0.2, abs=1e-3)
    assert limit(report, "harmonic 5")["margin"] == approx(2, abs=0.01)
    for interval in ("10min", "150-cycle"):
        assert limit(report, "ieee current harmonic 7", interval)["value"] == approx(12.5, abs=0.01)
    assert report["dips"]["counts"][2] == [0, 1, 0, 0, 0]


def test_the_demos_week_from_the_route_and_from_its_folder(demo, run, tmp_path):
    report = demo.post("/report", {"short circuit ratio": 2000})
    assert (report["verdict"], report["simulated"]) == ("pass", True)
    assert all(
        one["usable"] + one["flagged"] > 0.98 * one["expected"] for one in report["coverage"]
    )
    assert demo.post("/report", {"standard": "ieee-519"})["verdict"] == "pass"
    weak = {"standard": "ieee-519", "short circuit ratio": 10}
    assert demo.post("/report", weak)["verdict"] == "fail"
    assert (
        demo.post("/report", {"report limits": {"thd": 1}, "standard": "en50160"})["verdict"]
        == "fail"
    )
    times = {"start": report["start"], "end": report["end"]}
    (tmp_path / "terms.json").write_text('{"short circuit ratio": 120}')  # As the demo has it
    period = ["--start", times["start"], "--end", times["end"]]
    printed = run("report", demo.data, "--json", "--config", tmp_path / "terms.json", *period)
    assert json.loads(printed.stdout) == demo.post("/report", times)
    assert (
        demo.post("/report", {"start": "2001-01-01", "end": "2001-02-01"})["verdict"]
        == "incomplete"
    )


def test_the_page_stands_alone_and_keeps_names_as_text(run, tmp_path):
    (tmp_path / "grid.json").write_text('{"duration_s": 1}')
    (tmp_path / "config.json").write_text(json.dumps({"name": NAME, "owner": NAME}))
    options = [tmp_path / "grid.json", "--config", tmp_path / "config.json"]
    assert run("analyze", *options, "--out", tmp_path).returncode == 0
    text = (tmp_path / "grid-report.html").read_text()
    assert text == run("report", *options).stdout
    page = lxml.html.fromstring(text)
    assert page.findtext(".//h1") == NAME
    assert "Isc/IL is not given" in text
    assert not page.xpath("//script | //link | //*[@src or @href or @style]")
    assert "incomplete" in page.find_class("verdicts")[0].text_content()


def test_recalled_limits_are_marked_unless_the_user_gives_them(demo):
    asked = {"standard": "IEEE 1453, en 50160:2010", "report limits": {"pst": 2}}
    report = demo.post("/report", asked)
    assert [one["name"] for one in report["standards"]] == ["IEEE 1453", "EN 50160"]
    assert {one["key"] for one in report["limits"] if one["recalled"]} == {
        "pst 99",
        "plt",
        "signalling",
    }


def test_the_guide_to_a_connection_study_in_the_instruments_zone(build, tmp_path):
    (tmp_path / "config.json").write_text('{"time zone": "Asia/Kolkata"}')
    with Served(
        build, tmp_path, "--history-days", 8, "--config", tmp_path / "config.json"
    ) as served:
        (tmp_path / "sagitta-data").symlink_to(served.data)
        for command in commands_of("connection"):
            subprocess.run(
                ["bash", "-ec", command], cwd=tmp_path, env=shell_environment(build), check=True
            )
    page = lxml.html.parse(tmp_path / "before.html").getroot()
    assert [one.text for one in page.find_class("verdicts")[0]] == ["EN 50160", "IEC 61000-3-7"]
    assert page.findtext(".//p").count(" +05:30") == 2
    assert "0.8†" in page.text_content()
    after = json.loads((tmp_path / "after.json").read_text())
    assert (limit(after, "pst")["limit"], limit(after, "ieee current tdd")["limit"]) == (0.6, 12)


def test_mistakes_are_named(demo, run, tmp_path):
    (tmp_path / "limits.json").write_text('{"thd": 6,\n"harmonic 99": 1}')
    for arguments, status, words in [
        ([demo.data, "--limits", tmp_path / "limits.json"], 1, "line 2"),
        ([tmp_path], 1, "not a data folder"),
        ([demo.data, "--nominal-voltage", 400], 1, "keep the channels and nominal values"),
        ([demo.data, "--start", "2020-01-01", "--end", "2022-01-01"], 1, "53 weeks"),
        ([demo.data, "--start", "yesterday"], 2, "expected a time"),
        ([demo.data, "--standard", "iso"], 2, "en50160 or ieee519"),
    ]:
        result = run("report", *arguments)
        assert (result.returncode, result.stdout) == (status, "")
        assert words in result.stderr
    assert demo.refusal("/report", {"start": "2026-02-01", "end": "2026-01-01"})[0] == 400
    assert demo.refusal("/config/upload", {"report limits": {"thd": -1}}, user=ADMIN)[0] == 400


def test_the_default_period_covers_all_of_a_short_signal(build, run, tmp_path):
    dip = {"at_s": 1, "duration_s": 0.3, "voltage": {"percent": 60}}
    grid = {"start": "2026-03-01T12:03:00Z", "duration_s": 2.5, "events": [dip]}
    with serving_all_of(build, tmp_path, grid) as served:
        from_route = served.post("/report", {})
        from_folder = json.loads(run("report", served.data, "--json").stdout)
    assert (from_route["start"], from_route["end"]) == (grid["start"], "2026-03-01T12:03:02Z")
    for report in (from_route, from_folder):
        assert report["dips"]["counts"][2] == [0, 1, 0, 0, 0]
