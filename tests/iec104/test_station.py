"""IEC 60870-5-104, as c104's client, tshark and a centre of the test's own find it."""

import contextlib
import re
import struct
import subprocess
import time
from datetime import datetime, timedelta

import c104
import pytest
from pytest import approx

from iec104.centre import STOP, STOPPED, TEST, TESTED, Centre, time_of
from support.guide import DOCS, json_in
from support.served import ALWAYS, NO_RECORDING, serving, serving_all_of, wait_for

START = "2026-07-01T10:00:00Z"
DIP = {"at_s": 1, "duration_s": 0.2, "voltage": {"percent": 60}}
PORT = ("--iec104-port", "0")
ROWS = re.findall(r"\| (\d+) \| \S+ \| `(\w+)` \|", (DOCS / "iec104-map.md").read_text())
ADDRESS = {code: int(address) for address, code in ROWS}


@contextlib.contextmanager
def after(build, folder, seconds=3, events=(), **settings):
    scenario = {"start": START, "duration_s": seconds, "events": list(events)}
    config = NO_RECORDING | {f"iec104 {key}": value for key, value in settings.items()}
    with serving_all_of(build, folder, scenario, *PORT, config=config) as served:
        served.station = served.port_of("IEC 104")
        yield served


def value_of(element):
    return struct.unpack_from("<fB", element)


def test_the_manual_has_the_points_and_released_addresses_stay(run):
    assert (DOCS / "iec104-map.md").read_text() == run("iec104-map").stdout
    codes = ("freq", "v_AN", "a_AN", "pf_TOTAL", "wh_consumed_AN", "vah_TOTAL")
    assert [ADDRESS[code] for code in codes] == [1001, 1003, 1020, 1061, 2001, 2020]


def test_c104_reads_values_counters_and_the_dip_and_operates_an_output(build, tmp_path):
    with after(build, tmp_path, 60, [DIP], controls=True) as served:
        client, changes = c104.Client(), []
        connection = client.add_connection("127.0.0.1", served.station, c104.Init.MUTED)
        station = connection.add_station(1)
        volts = station.add_point(ADDRESS["v_BN"], c104.Type.M_ME_NC_1)
        energy = station.add_point(ADDRESS["wh_consumed_TOTAL"], c104.Type.M_IT_NA_1)
        dip = station.add_point(11, c104.Type.M_SP_TB_1)
        select = c104.CommandMode.SELECT_AND_EXECUTE
        switch = station.add_point(302, c104.Type.C_SC_NA_1, command_mode=select)

        def note(
            point: c104.Point, previous_info: c104.Information, message: c104.IncomingMessage
        ) -> c104.ResponseState:
            changes.append(point.value)
            return c104.ResponseState.SUCCESS

        dip.on_receive(note)
        client.start()
        try:
            # Left to itself, c104 sometimes sends no STARTDT when it has connected very quickly.
            wait_for(lambda: connection.state == c104.ConnectionState.OPEN_MUTED)
            assert connection.unmute()
            wait_for(lambda: len(changes) == 2)
            assert changes == [True, False]
            assert connection.interrogation(1) and connection.counter_interrogation(1)
            assert wait_for(lambda: volts.value) == approx(230, 1e-4)
            counted = served.post(
                "/data/periodic", ALWAYS | {"vars": ["p_TOTAL_avg"], "interval": "3s"}
            )
            assert wait_for(lambda: energy.value) == approx(
                sum(counted["p_TOTAL_avg"]) * 3 / 3600, 0.06
            )
            switch.value = True
            assert switch.transmit(c104.Cot.ACTIVATION)
        finally:
            client.stop()
        (entry,) = wait_for(lambda: served.entries("output operated"))
        assert (entry["effect"], entry["operator"]) == (
            "output 2 is switched on",
            "IEC 104 127.0.0.1",
        )


def test_a_standby_gets_what_the_first_did_not_acknowledge_with_its_times(build, tmp_path):
    with after(build, tmp_path, events=[DIP]) as served, Centre(served.station) as standby:
        with Centre(served.station) as first:
            first.start()
            assert [first.next().type for _ in range(4)] == [70, 30, 30, 36]
            standby.send(TEST)
            assert (standby.next(), standby.next(0.3)) == (TESTED, "silence")
        standby.start()
        _, on, off, figures = standby.until(lambda unit: unit.type == 36)
        stored = next(e for e in served.post("/data/events/list") if e["type"] == "dip")
        for unit, state, key in ((on, 1, "start"), (off, 0, "end")):
            lag = datetime.fromisoformat(stored[key]) - time_of(unit.objects[11])
            assert (unit.objects[11][0], timedelta(0) <= lag < timedelta(milliseconds=1)) == (
                state,
                True,
            )
        assert value_of(figures.objects[401]) == (approx(60, abs=0.2), 0)
        assert value_of(figures.objects[402])[0] == approx(0.2, abs=0.021)
        standby.interrogate()
        wait_for(lambda: served.get("/status")["iec104"]["buffered"] == 0)


def test_tshark_reads_every_frame_alike(build, tmp_path):
    with after(build, tmp_path, events=[DIP]) as served, Centre(served.station) as centre:
        centre.start()
        centre.interrogate()
        centre.interrogate(101, 5)
    (tmp_path / "frames").write_text("".join(f"0000 {frame.hex(' ')}\n" for frame in centre.frames))
    subprocess.run(["text2pcap", "-qT", "2404,40000", "frames", "pcap"], cwd=tmp_path, check=True)
    text = subprocess.check_output(["tshark", "-r", tmp_path / "pcap", "-V"], text=True)
    assert "Malformed" not in text and "ERR" not in text
    assert re.search(rf"IOA: {ADDRESS['v_AN']}\s+Value: (229\.9|230)", text)
    assert re.search(r"CP56Time: Jul  1, 2026 10:00:01\.0[0-2]", text)


def test_the_window_and_the_timers_hold(build, tmp_path):
    settings = {"k": 3, "w": 2, "t1 s": 2, "t2 s": 1, "t3 s": 1}
    with after(build, tmp_path, events=[DIP], **settings) as served:
        with Centre(served.station) as centre:
            centre.start()
            assert [centre.next().type for _ in range(3)] == [70, 30, 30]
            for _ in range(2):
                centre.send(centre.sent << 1, 0, bytes([100, 1, 6, 0, 1, 0, 0, 0, 0, 20]))
                centre.sent += 1
            assert (centre.next(), centre.frames[-1][4]) == (
                1,
                2 << 1,
            )  # By w, as the window is shut
            assert {centre.next(), centre.next()} <= {TEST, "closed"}
            assert (centre.next(), centre.received) == ("closed", 3)
        with Centre(served.station) as idle:
            assert idle.next() == TEST
            idle.send(TESTED)
            assert [idle.next(), idle.next()] == [TEST, "closed"]


def test_stopdt_is_confirmed_once_all_is_acknowledged(build, tmp_path):
    with after(build, tmp_path) as served, Centre(served.station) as centre:
        centre.start()
        assert centre.next().type == 70
        centre.send(STOP)
        assert centre.next(0.3) == "silence"
        centre.acknowledge()
        assert centre.next() == STOPPED


def test_an_output_moves_only_when_allowed_and_selected(build, tmp_path):
    with after(build, tmp_path) as served, Centre(served.station) as centre:
        centre.start()
        refused, accepted = (7, True), (7, False)
        assert centre.ask(45, [0x81], address=301) == refused
        served.configure({"iec104 controls": True})
        assert centre.ask(45, [0x01], address=301) == refused
        assert [centre.ask(45, [order], address=301) for order in (0x80, 0x01)] == [
            accepted,
            refused,
        ]
        assert centre.ask(45, [0x81], address=301) == accepted
        assert centre.ask(45, [0x81], address=301, cause=8) == (9, False)
        assert centre.ask(45, [0x01], address=301) == refused
        assert (centre.interrogate()[201], served.entries("output operated")) == (b"\0", [])
        assert [centre.ask(45, [order], address=301) for order in (0x81, 0x01, 0x01)] == [
            accepted,
            accepted,
            refused,
        ]
        wait_for(lambda: centre.interrogate()[201] == b"\1")
        assert centre.ask(45, [0x81], address=9) == (47, True)
        assert centre.ask(45, [0x81], address=301, station=0xFFFF) == (46, True)
        assert centre.ask(100, [20], cause=3) == (45, True)
        assert centre.ask(46, [2], address=301) == (44, True)
        assert centre.ask(103, bytes(7)) == refused


def test_values_are_sent_by_deadband_and_cycle_with_their_quality(build, tmp_path):
    steps = [
        DIP | {"at_s": at, "duration_s": 2, "voltage": {"percent": p}}
        for at, p in ((4, 99), (7, 70))
    ]
    scenario = {"start": START, "events": steps}
    with serving(build, tmp_path, scenario, {"iec104 deadband": 5}, *PORT) as served:
        wait_for(lambda: served.request("/data/live").status == 200)
        with Centre(served.port_of("IEC 104")) as centre:
            centre.start()
            assert value_of(centre.interrogate()[ADDRESS["v_AN_plt"]]) == (0, 0x80)
            seen = []
            while not seen or seen[-1] != (approx(230, 1e-3), 0):
                seen.append(
                    value_of(
                        centre.until(lambda u: ADDRESS["v_AN"] in u.objects)[-1].objects[
                            ADDRESS["v_AN"]
                        ]
                    )
                )
            assert (approx(161, 1e-3), 0x40) in seen and (approx(227.7, 1e-3), 0) not in seen
            served.configure({"iec104 cycle s": 1})
            for _ in range(2):
                centre.until(lambda unit: unit.cause == 1 and ADDRESS["v_AN"] in unit.objects)


@pytest.mark.parametrize(
    "frame",
    [
        "0000",
        "6802 0700",
        "68fe",
        "6804 ff000000",
        "6804 01001000",
        "6805 0000000064",
        "680e 08000000 64010600010000000014",
    ],
)
def test_a_broken_frame_ends_only_its_own_connection(build, tmp_path, frame):
    with after(build, tmp_path, 1) as served, Centre(served.station) as good:
        with Centre(served.station) as bad:
            bad.start()
            assert bad.next().type == 70
            bad.socket.sendall(bytes.fromhex(frame))
            assert bad.next() == "closed"
        good.start()
        assert ADDRESS["v_AN"] in good.interrogate()


def test_only_the_listed_centres_are_served(build, tmp_path):
    with after(build, tmp_path, 1) as served, Centre(served.station) as earlier:
        earlier.send(TEST)
        assert earlier.next() == TESTED
        served.configure(json_in("iec104", "iec104 centres") | {"iec104 centres": ["127.0.0.2"]})
        with Centre(served.station) as stranger, Centre(served.station, "127.0.0.2") as listed:
            assert [earlier.next(), stranger.next()] == ["closed"] * 2
            listed.start()
        time.sleep(0.1)
        assert "iec104 centres" in wait_for(lambda: served.entries("iec104 refused"))[0]["cause"]
