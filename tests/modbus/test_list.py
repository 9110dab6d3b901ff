"""Every address of the UMG 103-CBM's list, on a grid whose values are known."""

import struct
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from modbus.umg_list import read_list
from support import known_grid
from support.buses import mbpoll, modbus_port, null_modem, serial_client, tcp_client
from support.served import serving_all_of

VT, CT = 200, 80
START, SECONDS, SECOND_TARIFF_FROM = 1767225600, 185, 120
EXACT = known_grid.exact_values()
# All swings by 5 % once a minute, so that value, mean, maximum and minimum differ.
SWING = {"modulation": {"frequency_hz": 1 / 60, "percent": 10, "shape": "sine"}}
SCENARIO = known_grid.SCENARIO | {
    "duration_s": SECONDS,
    "voltage": known_grid.VOLTAGE | SWING,
    "current": known_grid.CURRENT | SWING,
}
CONFIG = {
    "vt ratio": "20000/100",
    "ct ratio": "400/5",
    "voltage mean s": 60,
    "current mean s": 60,
    "power mean s": 60,
    "load profile min": 1,
    "tariff schedule": [{"tariff": 2, "from": "00:02", "to": "06:00"}],
    "serial number": "4711",
    "comparator 2b": {"quantity": "v_AN", "threshold": 230 * VT, "delay s": 2, "hold s": 3},
    "output 1": {"link": "and"},
}
# Of what is not a measurement; all else is 0.
SETTINGS = {57: 3, 58: 3, 73: 3, 71: 1, 72: 1, 600: 400, 601: 5, 602: 20000, 603: 100, 911: 4711}
SETTINGS |= {33: 46000, 35: 1000, 36: 3, 68: 2, 82: 46000, 43: 1, 391: 1, 393: 1, 913: 200}
SETTINGS |= dict.fromkeys([16, 21, 26, 31, 41, *range(920, 932, 2)], 1)


def swing(seconds):
    return 1 + 0.05 * np.sin(2 * np.pi * np.asarray(seconds) / 60)


@pytest.fixture(scope="module")
def bench(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("list")
    with null_modem() as (ours, theirs):
        options = ["--modbus-port", 0, "--modbus-device", ours]
        with serving_all_of(build, folder, SCENARIO, *options, config=CONFIG) as served:
            end = datetime.fromisoformat(served.get("/data/live")["end"]).timestamp() - START
            served.last_swing, served.line = swing(end - 0.1), theirs
            yield served


def dimension(quantity):
    """Its transformer ratio, and the power of the swing in it."""
    if quantity in ("p", "q", "s", "d", "p1"):
        return VT * CT, 2
    if quantity == "i tdd":
        return 1, 1
    if quantity[:2] in ("u", "u ", "i", "i ") and quantity[2:] not in ("thd", "crest"):
        return VT if quantity[0] == "u" else CT, 1
    return 1, 0


def expected_energy(row):
    first = SECOND_TARIFF_FROM if " nt" in row.text else 0
    last = SECOND_TARIFF_FROM if " ht" in row.text else SECONDS
    hours = np.mean(swing(np.arange(first + 0.005, last, 0.01)) ** 2) * (last - first) / 3600
    p, q, s = (VT * CT * EXACT[power, row.place] for power in "pqs")
    if row.quantity == "balance":
        return hours * (q if "reactive" in row.text else p)
    flows = {"consumed": p, "delivered": -p, "inductive": q, "capacitive": -q, "apparent": s}
    return hours * max(flows[row.quantity.split()[0]], 0)


def expected(row, last_swing):
    """With the tolerance, which for a measurement is 0.05 % and a trace of the range."""
    step = 0 if row.format in "fd" else 1
    if row.quantity == "operating":
        return SECONDS, step
    if "energy" in row.text:
        return expected_energy(row), 2e-4 * abs(expected_energy(row)) + step
    ratio, power = dimension(row.quantity)
    value = EXACT[row.quantity, row.place]
    if row.kind == "demand" and row.quantity == "p":
        value = max(-value if "deliv" in row.text else value, 0)
    if row.kind == "time":
        none = row.quantity == "p" and (value > 0) == ("deliv" in row.text)
        float_step = 64 if row.format == "f" else 0
        return (0, 0) if none else (START + SECONDS / 2, SECONDS / 2 + float_step)
    ends = [value * 0.95**power, value * 1.05**power]
    mean = value * np.mean(swing(np.arange(60)) ** power)
    values = {"live": value * last_swing**power, "minimum": min(ends), "maximum": max(ends)}
    value = values.get(row.kind, mean)
    trace = {1: 2e-4, CT: 2e-4, VT: 0.01, VT * CT: 0.1}[ratio]
    # A crest lies between two samples.
    tolerance = (2e-3 if "crest" in row.quantity else 5e-4) * abs(value) + trace
    if row.format in "hH":
        return np.clip(value * row.factor, -32768, 32767), tolerance * row.factor + 0.5
    return value * ratio, tolerance * ratio


def read(client, row, offset=0, function="read_holding_registers"):
    count = struct.calcsize(row.format) // 2
    words = getattr(client, function)(row.address + offset, count=count).registers
    order = "<" if offset else ">"
    return struct.unpack(order + row.format, struct.pack(f">{count}H", *words))[0]


def faults_in(rows, client, bench):
    faults = []
    # The comparator is on while the RMS is above the fundamental's 230 V, less its delay.
    above = swing(np.arange(0, SECONDS, 0.01)) * EXACT["u", "L1"] >= 230
    on_time = above.mean() * SECONDS - 2 * (1 + np.sum(np.diff(above.astype(int)) == 1))
    moving = {404: (on_time, 2), 11138: (on_time, 2), 410: (START + SECONDS + 300, 302)}
    # The distortion lifts the crests of I3 above the UMG's 9.19 A.
    crests = [EXACT["i crest", place] * EXACT["i", place] for place in known_grid.PLACES[:3]]
    bits = sum(1 << 2 * n for n, crest in enumerate(crests) if crest * bench.last_swing > 9.19)
    for row in rows:
        if row.is_a_measurement:
            value, tolerance = expected(row, bench.last_swing)
        else:
            fixed = (SETTINGS | {438: bits}).get(row.address, 0)
            value, tolerance = moving.get(row.address, (fixed, 0))
        if not abs((found := read(client, row)) - value) <= tolerance:
            faults.append(f"{row.address} {row.text}: {found}, not {value}")
    return faults


def test_every_listed_address_has_what_its_words_say(bench, shared, run):
    rows = read_list(shared)
    assert f"the {len(rows)} values" in run("modbus-map").stdout
    assert len(rows) == 2718
    with tcp_client(bench) as client:
        assert not "\n".join(faults_in(rows, client, bench))


def test_function_04_and_the_mirror_give_the_same(bench, shared):
    with tcp_client(bench) as client:
        for row in (row for row in read_list(shared) if row.address != 410):
            assert read(client, row, 32768, "read_input_registers") == read(client, row), row


def test_pymodbus_reads_them_on_a_serial_line(bench, shared):
    with serial_client(bench.line) as client:
        assert faults_in(read_list(shared)[::9], client, bench) == []


@pytest.mark.parametrize("mode", ["tcp", "rtu"])
def test_mbpoll_reads_floats_shorts_and_longs(bench, mode):
    way = {
        "tcp": ["-m", "tcp", "-p", modbus_port(bench), "127.0.0.1"],
        "rtu": ["-m", "rtu", "-b", 19200, "-P", "none", "-s", 2, bench.line],
    }[mode]
    floats = mbpoll("-t", "4:float", "-B", "-r", 19000, "-c", 61, *way)
    assert floats[19002] == approx(VT * EXACT["u", "L2"] * bench.last_swing, rel=5e-4)
    assert floats[19024] == approx(VT * CT * EXACT["p", "L3"] * bench.last_swing**2, rel=5e-4)
    assert floats[19048] == approx(EXACT["cosphi", "L3"], abs=2e-4)
    assert floats[19118] == approx(EXACT["i thd", "L2"], rel=5e-4)
    assert floats[19050] == approx(50, abs=1e-3)
    shorts = mbpoll("-t", 3, "-r", 200, "-c", 9, *way)
    assert shorts[206] == approx(1000 * EXACT["i", "L1"] * bench.last_swing, abs=2)
    assert mbpoll("-t", "4:int", "-B", "-r", 394, *way)[394] == approx(SECONDS, abs=1)


def test_the_manual_has_the_table(run):
    manual = Path(__file__).parents[2] / "docs" / "modbus-map.md"
    assert manual.read_text() == run("modbus-map").stdout
