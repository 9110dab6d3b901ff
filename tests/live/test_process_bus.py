"""`serve --source sv:` behind a veth pair, in a network namespace that has nothing else."""

import contextlib
import json
import os
import signal
import subprocess
import time
from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from live.conftest import ip
from live.publisher import Plan, publishing
from soak.clients import clients_of, describe, wait_for_values
from soak.gauges import cpu_seconds, peak_mib
from soak.test_real_time import CROWD
from support.guide import command_with, shell_environment
from support.sampled_values import AMPERES, VOLTS, WATTS, read_with_tshark
from support.served import Served, wait_for

pytestmark = pytest.mark.usefixtures("process_bus")
FOR_EVER = [[0, 1e6]]
SOURCE = ("--source", "sv:eth0")
PROTOCOLS = ("--modbus-port", "0", "--mms-port", "0")


def keeping_only(capability):
    return ["setpriv", f"--bounding-set=-all{capability}", f"--inh-caps=-all{capability}"]


def live(served):
    return json.loads(served.request("/data/live", method="GET").content).get("values", {})


def faults(served):
    return "; ".join(served.get("/status")["faults"])


def flaws(served):
    return {kind: n for kind, n in served.get("/status")["source"]["flaws"].items() if n > 0}


def wait_until(moment):
    time.sleep(max(0, moment - time.time()))


def wait_for_measuring(served):
    wait_for(lambda: live(served).get("v_AN") and served.get("/status")["measuring"])
    wait_for(lambda: not faults(served))


def seconds_of(text):
    return datetime.fromisoformat(text).timestamp()


def test_a_stream_makes_a_whole_instrument_that_needs_only_cap_net_raw(build, tmp_path):
    plan = Plan(rate=12800, asdus=8, vlan=True, copies=2, volts=230)
    launcher = keeping_only(",+net_raw")
    with (
        publishing(plan) as unit,
        Served(build, tmp_path, *SOURCE, *PROTOCOLS, launcher=launcher) as served,
    ):
        wait_for_measuring(served)
        second = unit.schedule(dips=[[0.5, 0.6]])
        (dip,) = wait_for(lambda: [e for e in served.post("/data/events/list") if not e["open"]])
        assert (dip["type"], dip["magnitude"]) == ("dip", approx(60, abs=0.2))
        assert seconds_of(dip["start"]) == approx(second + 0.51, abs=0.011)
        wait_for(lambda: served.post("/data/events/list")[0]["waveform_id"])
        wait_for_values(served)

        values, status = live(served), served.get("/status")
        assert (values["v_AN"], values["a_CN"], values["freq"]) == approx((230, AMPERES, 50), 1e-4)
        source = status["source"]
        assert (source["kind"], source["station"]) == ("sampled values", "BAY1MU01")
        assert (source["sample_rate"], list(flaws(served))) == (12800, ["doubled"])
        assert (status["clock"]["reference"], status["clock"]["synchronised"]) == ("gps", True)
        assert served.entries("data lost") == []
        assert b'sagitta_source_flaws_total{kind="lost"} 0' in (
            served.request("/metrics", method="GET").content
        )
        assert len(wait_for(lambda: served.get("/data/recording")["stretches"])) == 1


def test_losses_and_a_stop_are_logged_and_no_dip_and_measuring_resumes(build, tmp_path):
    with publishing(Plan()) as unit, Served(build, tmp_path, *SOURCE) as served:
        wait_for_measuring(served)
        unit.schedule(silences=[[0, 0.01]])
        wait_for(lambda: flaws(served).get("lost", 0) >= 40)  # They are counted one by one
        assert flaws(served) == {"lost": 40}
        assert "40 samples were lost" in wait_for(lambda: served.entries("data lost"))[0]["cause"]

        second = unit.schedule(silences=[[0, 5]])
        wait_for(lambda: "has stopped" in faults(served))
        assert served.request("/health", method="GET").status == 503
        wait_until(second + 6)
        wait_for_measuring(served)
        assert flaws(served) == {"lost": 40 + 5 * 4000}

        second = unit.schedule(unsynchronised=FOR_EVER)
        wait_for(lambda: served.get("/status")["clock"]["reference"] == "holdover")
        unit.schedule(unsynchronised=[[-100, 0]])
        (event,) = wait_for(lambda: served.post("/data/events/list"))
        assert event["type"] == "no_sync"
        assert seconds_of(event["start"]) == approx(second, abs=0.7)
        assert live(served)["v_AN"] == approx(VOLTS, 1e-4)
        assert [len(served.entries(f"source {what}")) for what in ("started", "failed")] == [2, 1]
        orders = served.post("/data/live", {"vars": ["v_AN_harm_25", "v_AN_harm_40"]})["values"]
        assert list(orders.values()) == [approx(0, abs=1), None]  # A third of 4000 Hz is order 27


def test_it_serves_before_the_stream_comes_and_outlives_its_interface(build, tmp_path, process_bus):
    with Served(build, tmp_path, *SOURCE) as served:
        assert "no sampled values are coming" in wait_for(lambda: faults(served))
        for _ in range(2):
            with publishing(Plan(rate=4800, hertz=60, asdus=2)):
                wait_for_measuring(served)
                assert served.get("/status")["grid"]["nominal_frequency"] == 60
            ip("link delete eth0")
            wait_for(lambda: "no such network interface" in faults(served))
            process_bus()

        # Another bay's stream is not measured in place of the one that has stopped.
        with publishing(Plan(sv_id="BAY2MU01")):
            wait_for(lambda: 'has no stream "BAY1MU01"' in faults(served))


def test_a_start_is_refused_with_its_cause(build, tmp_path):
    def refusal(*options, launcher=()):
        command = [*launcher, build / "sagitta", "serve", "--data", tmp_path, *options]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
        assert result.returncode == 1
        return result.stderr

    assert "CAP_NET_RAW" in refusal(*SOURCE, launcher=keeping_only(""))
    assert "no such network interface" in refusal("--source", "sv:eth9")
    assert "takes no --speed" in refusal(*SOURCE, "--speed", "2")
    with publishing(Plan()), publishing(Plan(sv_id="BAY2MU01", appid=0x4002)):
        message = refusal(*SOURCE)
    assert ('"BAY1MU01" (APPID 0x4000' in message, '"BAY2MU01" (APPID 0x4002' in message) == (1, 1)


def test_voltages_go_on_while_a_second_unit_fails_to_give_currents(build, tmp_path):
    failures = {
        "silences": 'the stream of currents, "CT", is not coming',
        "invalid_currents": "no valid values of Ia, Ib",
    }
    options = ("--stream", "0x4000", "--current-stream", "CT")
    with (
        publishing(Plan(amperes=0)),
        publishing(Plan(sv_id="CT", appid=0x4001, volts=0)) as currents,
        Served(build, tmp_path, *SOURCE, *options) as served,
    ):
        for failure, cause in failures.items():
            wait_for(lambda: live(served).get("p_TOTAL") == approx(WATTS, 2e-4))
            currents.schedule(**{failure: FOR_EVER})
            wait_for(lambda cause=cause: cause in faults(served))
            wait_for(lambda: live(served)["p_TOTAL"] is None)
            assert live(served)["v_AN"] == approx(VOLTS, 1e-4)
            currents.schedule(**{failure: []})
        wait_for(lambda: live(served)["p_TOTAL"] == approx(WATTS, 2e-4) and not faults(served))
        assert served.post("/data/events/list") == []


def test_the_range_follows_a_breaker_that_closes_and_settings_apply(build, tmp_path):
    plan = Plan(open_breaker=FOR_EVER)
    with publishing(plan) as unit, Served(build, tmp_path, *SOURCE) as served:
        wait_for_measuring(served)
        unit.schedule(open_breaker=[])
        wait_for(lambda: live(served).get("a_AN") == approx(AMPERES, 1e-4))
        assert "beyond their range" in served.entries("source changed")[0]["cause"]
        served.configure({"wiring": "3-wire"})
        wait_for(lambda: live(served)["v_AN"] is None)
        assert served.get("/status")["grid"]["nominal_voltage"] == approx(20000, 1e-4)
        assert (flaws(served), served.post("/data/events/list")) == ({}, [])


@contextlib.contextmanager
def running_in_shell(command, folder, build):
    options = {"cwd": folder, "env": shell_environment(build), "start_new_session": True}
    with subprocess.Popen(["bash", "-c", command], **options) as process:
        try:
            yield
        finally:
            os.killpg(process.pid, signal.SIGTERM)


def test_the_guides_commands_and_tshark_as_a_second_reader(build, tmp_path):
    def shell(words):
        options = {"cwd": tmp_path, "env": shell_environment(build), "capture_output": True}
        return subprocess.run(["bash", "-c", command_with(words)], check=False, **options).stdout

    with publishing(Plan(rate=14400, asdus=6, vlan=True, volts=230)):
        with running_in_shell(command_with("serve --source sv:eth0\n"), tmp_path, build):
            wait_for(lambda: b'"sample_rate": 14400' in shell("curl"))
        lines = shell("dumpcap").decode().splitlines()
    rows = read_with_tshark(tmp_path / "bus.pcapng")
    rms = np.sqrt(np.mean(rows[: len(rows) // 288 * 288].astype(float) ** 2, axis=0))
    averages = {
        line.split()[0]: float(line.split()[2]) for line in lines if line[:2] in ("v_", "a_")
    }
    assert (averages["a_AN"], averages["v_CN"]) == approx((rms[0] / 1000, rms[6] / 100), 1e-4)


def test_with_fifty_busy_clients_no_frame_is_lost(build, tmp_path, pytestconfig):
    seconds = pytestconfig.getoption("--soak-seconds")
    plan = Plan(rate=14400, asdus=6, volts=230)
    plan.dips = [[at, at + 0.1] for at in range(8, int(seconds) + 120, 60)]
    with publishing(plan), Served(build, tmp_path, *SOURCE, *PROTOCOLS) as served:
        wait_for_values(served)
        before = cpu_seconds(served)
        time.sleep(seconds / 10)
        share = (cpu_seconds(served) - before) / (seconds / 10)
        with clients_of(served, CROWD, pause=0, niceness=5) as tallies:
            time.sleep(seconds)
        print(f"\nAlone, {share:.1%} of a core. Then in {seconds:.0f} s: {describe(tallies)}")
        print(f"At most {peak_mib(served):.0f} MiB resident")
        assert [failure for tally in tallies for failure in tally.failures] == []
        assert (flaws(served), len(served.entries("source started"))) == ({}, 1)
