"""Against Debian's Prometheus."""

import json
import subprocess
import urllib.error
import urllib.parse
import urllib.request

from pytest import approx

from support.served import ADMIN, free_port, serving, wait_for

NAME = 'North "20 kV" \\ é'
GRID = {
    "voltage": {"harmonics": [{"order": 5, "percent": 4}]},
    "current": {"percent": 50, "angle_deg": -60},
    "events": [{"at_s": 0.5, "duration_s": 0.1, "voltage": {"percent": 50}}],
}


def test_it_is_scraped_over_https(build, tmp_path):
    programs, port = build / "servers/usr/bin", free_port()

    def query(expression):
        url = f"http://127.0.0.1:{port}/api/v1/query?query={urllib.parse.quote(expression)}"
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as answer:
                return json.load(answer)["data"]["result"]
        except urllib.error.URLError:
            return []

    def value(expression):
        return float(wait_for(lambda: query(expression))[0]["value"][1])

    with serving(build, tmp_path, GRID, {"name": NAME}) as served:
        wait_for(lambda: served.post("/data/events/list"))
        text = served.request("/metrics", method="GET").content
        lint = subprocess.run(
            [programs / "promtool", "check", "metrics"], input=text, capture_output=True
        )
        assert lint.returncode == 0, lint.stderr

        (tmp_path / "instrument.pem").write_text(served.get("/certificate/download")["certificate"])
        job = {
            "job_name": "sagitta",
            "scheme": "https",
            "scrape_interval": "1s",
            "basic_auth": {"username": ADMIN[0], "password": ADMIN[1]},
            "tls_config": {"ca_file": "instrument.pem"},
            "static_configs": [{"targets": [f"127.0.0.1:{served.secure_port}"]}],
        }
        (tmp_path / "prometheus.yml").write_text(json.dumps({"scrape_configs": [job]}))
        options = ["--config.file=prometheus.yml", "--storage.tsdb.path=series"]
        command = [programs / "prometheus", *options, f"--web.listen-address=127.0.0.1:{port}"]
        with subprocess.Popen(command, cwd=tmp_path) as prometheus:
            try:
                assert value('sagitta_voltage_volts{phase="BN"}') == approx(
                    230 * 1.0016**0.5, rel=1e-4
                )
                assert value('sagitta_voltage_thd_percent{phase="AN"}') == approx(4, abs=0.01)
                assert value('sagitta_active_power_watts{phase="TOTAL"}') == approx(17250, rel=1e-3)
                assert value("sagitta_frequency_hertz") == approx(50, abs=1e-3)
                assert value('sagitta_events_total{type="dip"}') == 1
                assert value('sagitta_events_total{type="swell"}') == value("sagitta_alarm") == 0
                assert value('increase(sagitta_wh_consumed_total{phase="TOTAL"}[1m]) > 0') > 0
                assert query("sagitta_info")[0]["metric"]["name"] == NAME
            finally:
                prometheus.terminate()
