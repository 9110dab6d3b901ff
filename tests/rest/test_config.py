"""Uploading settings, and the tools that restart."""

import json

import pytest
from pytest import approx

from support.served import ADMIN, Served, wait_for

TABLE_2 = {
    "wiring": "3-wire",
    "nominal voltage": 40000,
    "nominal current": 300,
    "voltage ratio": 100,
    "current ratio": 2,
    "ipv4 address": "192.168.1.10",
    "netmask4": "255.255.255.0",
    "dns1": "192.0.2.53",
    "dns2": "2001:db8::53",
    "dhcp": "false",
    "ipv6 address": "2001:db8::10",
    "prefixlen6": "16",
    "dhcpv6": "false",
    "rtsol6": "false",
}


@pytest.fixture
def serve(build, json_file, tmp_path):
    grid = json_file(
        {"events": [{"at_s": 1, "duration_s": 0.1, "every_s": 2, "voltage": {"percent": 85}}]}
    )
    return lambda *options: Served(build, tmp_path, "--source", grid, "--speed", 10, *options)


def live(served, code):
    response = served.request("/data/live", {"vars": [code]})
    return response.status == 200 and json.loads(response.content)["values"][code]


def test_table_2_applies_without_a_restart_and_survives_one(serve):
    with serve() as served:
        wait_for(lambda: live(served, "v_AN") == approx(230, abs=0.1))
        assert served.post(
            "/config/upload", TABLE_2 | {"username": "admin", "password": ADMIN[1]}, method="PUT"
        )["ok"]
        wait_for(lambda: live(served, "v_AB") == approx(39837, abs=10))
        assert live(served, "v_AN") is None
        served.get("/config/confirm", user=ADMIN)
        causes = [entry["cause"] for entry in served.entries("configuration changed")]
        assert '"nominal voltage": 230 -> 40000' in causes
        assert served.logbook().count("start") == 1
    with serve() as served:
        assert served.get("/config/download").items() >= TABLE_2.items()
        wait_for(lambda: live(served, "a_AN") == approx(200, abs=0.1))


def test_stored_results_keep_the_settings_that_they_were_measured_with(serve):
    with serve() as served:
        before = wait_for(lambda: served.post("/data/events/list"))[0]
        waveform = served.post("/data/waveform", before)
        served.configure({"Nominal_Voltage": "500", "vt ratio": "2/1"})
        wait_for(lambda: served.post("/data/events/list")[-1]["magnitude"] == approx(78.2, abs=0.1))
        assert served.post("/data/events/list")[0] == before
        assert served.post("/data/waveform", before) == waveform


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ({"wiring": "5-wire"}, "wiring"),
        ({"nominal voltag": 1}, "unknown key"),
        ({"nominal voltag": None}, "unknown key"),
        ({"interruption threshold": 50, "dip threshold": 40}, "must lie below"),
        ({"vt ratio": 1, "voltage ratio": 2}, "given twice"),
        ({"ipv4 address": "192.168.1.300"}, "expected an address"),
        ({"ipv4 address": "10.0.0.1\nDNS=192.0.2.1"}, "expected an address"),
        ({"ipv4 address": "192.168.1.255"}, "cannot be a host's"),
        ({"netmask4": "255.0.255.0"}, "expected a mask"),
        ({"dhcp": False, "rtsol6": False}, "no address"),
        ({"time zone": "../../etc/passwd"}, "expected a zone"),
        ({"logbook size": 999}, "from 1000"),
        ({"retention days": 30}, "from 31"),
        ({"push centres": [{"name": "a", "url": "file:///etc"}]}, "must begin with"),
        ({"push centres": [{"name": "a", "url": "https://a:b@127.0.0.1"}]}, "must not hold"),
        ({"push centres": [{"name": "a", "url": "sftp://127.0.0.1"}]}, '"host key" is missing'),
        ({"push times": ["24:00"]}, "time of day"),
    ],
)
def test_one_mistake_refuses_the_whole_upload(untouched, mistake, cause):
    before = untouched.get("/config/download")
    status, error = untouched.refusal("/config/upload", {"name": "changed"} | mistake, user=ADMIN)
    assert (status, cause in error) == (400, True), error
    assert untouched.get("/config/download") == before


@pytest.fixture(scope="module")
def untouched(build, tmp_path_factory):
    with Served(build, tmp_path_factory.mktemp("untouched")) as served:
        yield served


def test_a_change_of_address_that_is_not_confirmed_is_rolled_back(serve):
    with serve() as served:
        change = {"ipv4 address": "192.168.1.10", "network confirm s": 1, "name": "stays"}
        assert served.configure(change) == {"ok": True, "confirm_within_s": 1}
        wait_for(lambda: served.entries("network rolled back"))
        settings = served.get("/config/download")
        assert ("ipv4 address" in settings, settings["name"]) == (False, "stays")
        assert served.refusal("/config/confirm", user=ADMIN)[0] == 409


def test_the_later_of_an_upload_and_an_edit_wins_and_null_restores_the_default(serve, json_file):
    def thresholds(served):
        settings = served.get("/config/download")
        return settings["dip threshold"], settings["swell threshold"]

    file = json_file({"dip threshold": 81, "swell threshold": 111}, "config.json")
    with serve("--config", file) as served:
        served.configure({"dip threshold": 82, "swell threshold": 112})
        json_file({"dip threshold": 83, "swell threshold": 111}, "config.json")
        served.get("/config/reload", user=ADMIN)
        assert thresholds(served) == (83, 112)
        served.configure({"swell threshold": None})
    json_file({"dip threshold": 84, "swell threshold": 111}, "config.json")
    with serve("--config", file) as served:
        assert thresholds(served) == (84, 110)
        assert served.entries("configuration changed")[-1]["cause"] == '"dip threshold": 83 -> 84'


@pytest.mark.parametrize("broken", ["config.json", "data/private/settings.json"])
def test_a_broken_configuration_falls_back_to_the_last_good_one(serve, json_file, tmp_path, broken):
    file = json_file({"name": "from the file"}, "config.json")
    with serve("--config", file) as served:
        served.configure({"dip threshold": 82})
    (tmp_path / broken).write_text('{"name": ')
    with serve("--config", file) as served:
        settings = served.get("/config/download")
        assert (settings["name"], settings["dip threshold"]) == ("from the file", 82)
        assert served.refusal("/health")[0] == 503
        assert broken in served.entries("configuration refused")[0]["cause"]
        json_file({"name": "mended"}, "config.json")
        served.get("/config/reload", user=ADMIN)
        assert served.get("/health")["ok"]


@pytest.mark.parametrize("tool", ["reboot", "recycle"])
def test_away_from_a_device_the_tools_restart_only_the_instrument(serve, tool):
    with serve() as served:
        assert served.get("/status")["platform"] == "guest"
        assert served.get(f"/tools/{tool}", user=ADMIN) == {"ok": True}
        served.wait_for_start(2)
        assert served.logbook()[:4] == ["start", tool, "stop", "start"]
        assert served.entries(tool)[0]["operator"] == "admin"
        served.get("/status", user=ADMIN, via=served.connect_securely())


def test_the_time_zone_changes_what_is_shown_and_not_what_is_stored(serve):
    with serve() as served:
        served.configure({"time zone": "Australia/Sydney"})
        clock = served.get("/status")["clock"]
        assert (clock["time"][:13], clock["local_time"][:13]) == ("2026-01-01T00", "2026-01-01T11")
        served.configure({"daylight saving": False})
        assert served.post("/logbook/list")[0]["local_time"].endswith("+10:00")


def test_the_logbook_is_circular_at_the_size_that_is_set(serve):
    with serve() as served:
        served.configure({"logbook size": 1000})
        keys = ["name", "owner", "location", "serial number"]
        for count in range(260):
            served.configure(dict.fromkeys(keys, str(count)))
        numbers = [entry["number"] for entry in served.post("/logbook/list")]
        assert numbers == list(range(numbers[0], numbers[0] + 1000))
        assert numbers[0] > 40
