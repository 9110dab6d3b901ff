"""A client written literally from Enel GSTQ002, chapter 6, and Terna's settable interval."""

import numpy as np
from pytest import approx

from support.served import ADMIN, ALWAYS, NO_RECORDING, Served, serving_all_of, wait_for

EXAMPLE = {
    "wiring": "3-wire",
    "nominal voltage": 230,
    "nominal current": 300,
    "voltage ratio": 100,
    "current ratio": 200,
}
DIP = {"at_s": 1, "duration_s": 0.1, "voltage": {"percent": 60}}


def test_the_examples_nominal_voltage_is_taken_as_a_secondary_one(build, tmp_path):
    with Served(build, tmp_path, "--speed", 5) as served:
        assert "23000 V" in served.configure(EXAMPLE)["note"]
        assert "secondary" in served.entries("configuration converted")[0]["cause"]
        shown = served.get("/config/download")
        assert shown["nominal voltage"] == 23000
        # The demo has 400 V between its lines, and not the example's 230 V.
        (warning,) = wait_for(lambda: served.get("/health").get("warnings"))
        assert "% of the nominal voltage" in warning and served.get("/status")["warnings"]
        assert served.configure(EXAMPLE | {"nominal voltage": 23000}) == {"ok": True}
        assert "40000 V" in served.configure({"nominal voltage": 400})["note"]
        wait_for(lambda: served.get("/status")["grid"]["nominal_voltage"] == 40000)
        assert served.get("/health") == {"ok": True}


def test_a_sensor_of_a_few_volts_keeps_its_primary_value(build, tmp_path):
    with serving_all_of(build, tmp_path, {"duration_s": 1, "nominal voltage": 2.3}) as served:
        assert served.configure({"nominal voltage": 230, "voltage ratio": 100}) == {"ok": True}


def test_a_change_of_the_network_can_do_without_confirmation(build, tmp_path):
    network = {"ipv4 address": "192.168.1.10", "netmask4": "255.255.255.0", "dhcp": "false"}
    with serving_all_of(build, tmp_path, {"duration_s": 1}) as served:
        served.configure({"network confirm s": "off"})
        assert served.configure(network) == {"ok": True}
    with serving_all_of(build, tmp_path, {"duration_s": 1}) as served:
        assert served.get("/config/download")["ipv4 address"] == "192.168.1.10"


def test_rec_waveforms_has_each_waveform_as_pqdif(build, tmp_path, analyze):
    folder = {"folder": "rec/waveforms", "filter": "*"}
    scenario = {"duration_s": 4, "events": [DIP, DIP | {"at_s": 3, "voltage": {"percent": 40}}]}
    with serving_all_of(build, tmp_path, scenario) as served:
        listed = served.post("/files/list", folder)["list"]
        for (name, size), percent in zip(listed, (60, 40), strict=True):
            content = served.request(
                "/files/download", {"fullpathname": f"rec/waveforms/{name}"}
            ).content
            assert len(content) == size
            (tmp_path / name).write_bytes(content)
            assert analyze(tmp_path / name)["events"][0]["magnitude"] == approx(percent, abs=0.2)
        first = {"path": f"rec/waveforms/{listed[0][0]}"}
        served.post("/files/delete", first, user=ADMIN)
        assert served.post("/files/list", folder)["list"] == listed[1:]
        assert served.refusal("/files/download", {"fullpathname": first["path"]})[0] == 404
        served.post("/files/delete", {"path": "rec/waveforms", "filter": "*"}, user=ADMIN)
        assert served.post("/files/list", folder)["list"] == []
        assert served.request("/data/waveform", served.post("/data/events/list")[0]).status == 200


def test_an_extra_interval_is_stored_and_goes_on_through_a_restart(build, tmp_path):
    config = NO_RECORDING | {"extra interval min": 1}
    half = {"at_s": 30, "duration_s": 30, "voltage": {"percent": 92}}
    runs = [
        {"start": "2026-07-01T10:00:00Z", "duration_s": 150, "events": [half]},
        {"start": "2026-07-01T10:02:35Z", "duration_s": 26},
    ]
    query = ALWAYS | {"vars": ["v_AN_avg", "flagged", "metered_s_sum"], "interval": "extra"}
    for scenario in runs:
        with serving_all_of(build, tmp_path, scenario, config=config) as served:
            table = served.post("/data/periodic", query)
            assert (
                "always stored"
                in served.refusal("/config/upload", {"extra interval min": 10}, user=ADMIN)[1]
            )
    assert [time[11:] for time in table["timestamps2"]] == ["10:01:00Z", "10:02:00Z", "10:03:00Z"]
    assert table["v_AN_avg"] == approx([230 * np.sqrt((1 + 0.92**2) / 2), 230, 230], 1e-3)
    assert (table["flagged"], table["metered_s_sum"]) == ([0, 0, 1], approx([60, 60, 55], abs=0.3))
