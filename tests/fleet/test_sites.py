"""`sagitta report` on many sources, and the rules and the dashboard for Prometheus."""

import contextlib
import json
import re
import subprocess
from pathlib import Path

import lxml.html
import pytest
from pytest import approx

from support.guide import command_with, shell_environment
from support.served import ADMIN, free_port, serving, serving_all_of, wait_for

MONITORING = Path(__file__).resolve().parents[2] / "examples/monitoring"
NAME = "<b>North</b> & Co"


def grid(duration_s, *dips):
    """Each dip is its start, its duration and its percentage."""
    events = [{"at_s": at, "duration_s": s, "voltage": {"percent": to}} for at, s, to in dips]
    return {"start": "2026-03-02T00:00:00Z", "duration_s": duration_s, "events": events}


def test_sarfi_counts_a_minute_once_and_no_long_dip(run, json_file):
    dips = [(2, 0.1, 85), (30, 0.1, 45), (61, 0.1, 75), (64, 0.3, 75), (126, 62, 60), (190, 0.1, 4)]
    files = [json_file(grid(192, *dips), "a.json"), json_file(grid(3), "b.json")]
    first, second = json.loads(run("report", *files, "--json").stdout)["sites"]
    assert first["sarfi"] == {"90": 3, "80": 3, "70": 2, "50": 2, "10": 1, "ITIC": 2}
    assert set(second["sarfi"].values()) == {0}
    assert (first["name"], first["verdict"]) == (str(files[0]), "incomplete")


def test_twenty_running_instruments_and_one_that_is_silent(build, run, tmp_path):
    """All see a dip at 2 s, the seventh most deeply; the first also has one of its own."""
    with contextlib.ExitStack() as stack:
        urls = []
        for number in range(20):
            dips = [(2 + number / 100, 0.2, 40 + 2 * abs(number - 6))]
            dips += [(5, 0.1, 20)] * (number == 0)
            (folder := tmp_path / str(number)).mkdir()
            config = {"name": f"{NAME} {number}"}
            served = stack.enter_context(
                serving_all_of(build, folder, grid(6, *dips), config=config)
            )
            urls.append(f"http://127.0.0.1:{served.port}")
        urls.insert(3, f"http://127.0.0.1:{free_port()}")
        (tmp_path / "sites.txt").write_text("\n".join(urls))
        environment = shell_environment(build) | {"SAGITTA_PASSWORD": ADMIN[1]}
        command = command_with("sites.txt", "sites").replace("viewer", ADMIN[0])
        subprocess.run(["bash", "-ec", command], cwd=tmp_path, env=environment, check=True)
        result = run("report", *urls, "--json")
        alone = run("report", urls[-1], "--json", "--standard", "ieee1453")
        assert json.loads(alone.stdout) == served.post("/report", {"standard": "ieee1453"})

    report = json.loads(result.stdout)
    assert [site["source"] for site in report["sites"]] == urls
    silent = report["sites"].pop(3)
    assert (silent["verdict"], silent["sarfi"]) == (None, None)
    assert urls[3] in silent["error"] and urls[3] in result.stderr
    assert [site["sarfi"]["50"] for site in report["sites"][2:11]] == [1] * 9
    assert [site["sarfi"]["50"] for site in report["sites"][12:]] == [0] * 8
    [incident] = report["incidents"]
    assert (incident["deepest"], incident["magnitude"]) == (f"{NAME} 6", approx(40, abs=0.2))
    assert len(incident["sites"]) == 20
    page = lxml.html.parse(tmp_path / "fleet.html").getroot()
    assert not page.xpath("//script | //b")
    assert "no report: 1" in page.text_content() and f"{NAME} 6: 40.0 %" in page.text_content()


def test_the_worst_margin_is_that_of_the_fullest_limit(run, json_file):
    harmonics = [{"order": 5, "percent": 4}, {"order": 9, "percent": 1.2}]
    file = json_file({"duration_s": 601, "voltage": {"harmonics": harmonics}})
    result = run("report", file, file.with_name("absent.cfg"), "--json", "--standard", "en50160")
    site, absent = json.loads(result.stdout)["sites"]
    assert (site["worst"]["title"], site["worst"]["margin"]) == (
        "Harmonic 9",
        approx(0.3, abs=0.01),
    )
    assert "absent.cfg" in absent["error"]


@pytest.mark.parametrize(
    ("sources", "words"),
    [
        (["absent.cfg", "gone.cfg"], "none of the sites"),
        (["http://a:secret@127.0.0.1:1"], "--user"),
    ],
)
def test_a_fleet_without_a_report_fails(run, sources, words):
    result = run("report", *sources)
    assert result.returncode == 1 and words in result.stderr
    assert "secret" not in result.stdout + result.stderr


def promtool(build, folder, *arguments):
    command = [build / "servers/usr/bin/promtool", *arguments]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_each_alert_fires_on_its_cause_and_not_before(build, tmp_path):
    """Each series is healthy for an hour, and then has the fault."""
    faults = {
        "InstrumentSilent": ('up{job="sagitta"}', "1x59 0x300"),
        "NotMeasuring": ("sagitta_measuring", "1x59 0x300"),
        "InstrumentAlarm": ("sagitta_alarm", "0x59 1x300"),
        "ClockNotSynchronised": ("sagitta_clock_synchronised", "1x59 0x300"),
        "SamplesLost": ('sagitta_source_flaws_total{kind="lost"}', "0x59 0+1x300"),
        "Interruption": ('sagitta_events_total{type="interruption"}', "0x59 0+1x300"),
        "ManyDips": ('sagitta_events_total{type="dip"}', "0x59 0+1x300"),
        "HighDistortion": ('sagitta_voltage_thd_percent{phase="BN"}', "7.9x59 8.1x300"),
    }
    rules = MONITORING / "alerts.yml"
    assert re.findall(r"alert: (\w+)", rules.read_text()) == list(faults)

    def firing(alert, time, count):
        expression = f'count(ALERTS{{alertname="{alert}",alertstate="firing"}}) or vector(0)'
        return {"expr": expression, "eval_time": time, "exp_samples": [{"value": count}]}

    tests = [
        {
            "interval": "1m",
            "input_series": [{"series": series, "values": values}],
            "promql_expr_test": [firing(alert, "59m", 0), firing(alert, "330m", 1)],
        }
        for alert, (series, values) in faults.items()
    ]
    (tmp_path / "tests.yml").write_text(json.dumps({"rule_files": [str(rules)], "tests": tests}))
    promtool(build, tmp_path, "test", "rules", "tests.yml")


def test_the_dashboard_and_the_alerts_ask_for_metrics_that_exist(build, tmp_path):
    panels = json.loads((MONITORING / "grafana.json").read_text())["panels"]
    queries = [panel["targets"][0]["expr"].replace("$__range", "1h") for panel in panels]
    rules = [{"record": f"panel_{n}", "expr": query} for n, query in enumerate(queries)]
    (tmp_path / "panels.yml").write_text(json.dumps({"groups": [{"name": "a", "rules": rules}]}))
    promtool(build, tmp_path, "check", "rules", "panels.yml")
    text = " ".join(queries) + (MONITORING / "alerts.yml").read_text()
    with serving(build, tmp_path, {}, {}) as served:

        def offered():
            metrics = served.request("/metrics", method="GET").content.decode()
            return set(re.findall(r"^sagitta_\w+", metrics, re.MULTILINE))

        wait_for(lambda: "sagitta_frequency_hertz" in offered())
        assert set(re.findall(r"sagitta_\w+", text)) <= offered()
