"""Dips and transients are explained. The circuits are solved by ngspice."""

import itertools
import json
import random
from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx

from support import fault_circuits as circuits
from support.fault_circuits import LINE, PHASE_VOLTS, TYPES, Fault
from support.recorder import Recording, phase_wave
from support.served import Served

RATE = 4000
NOMINAL = ["--nominal-voltage", PHASE_VOLTS]


def record(folder, times, volts, amperes=(), rate=RATE, noise=0.002):
    """A relay's record of the signals from 0.1 s on, when the circuit has settled."""
    grid = np.arange(0.1, times[-1], 1 / rate)
    noises = np.random.default_rng(1)
    channels = {}
    for letter, signals, size in (("U", volts, PHASE_VOLTS), ("I", amperes, 200)):
        for phase, signal in zip("abc", signals, strict=False):
            channels[letter + phase] = np.interp(grid, times, signal) + noises.normal(
                0, noise * size, len(grid)
            )
    return Recording(grid - 0.1, channels, [(rate, len(grid))], "FLOAT32").write(folder)


def rms_of_fundamental(times, signal, end_s):
    """Over one cycle, by a fit that leaves an offset and its slope aside."""
    grid = np.linspace(end_s - 0.02, end_s, 200, endpoint=False)
    turns = [np.sin(circuits.OMEGA * grid), np.cos(circuits.OMEGA * grid), grid**0, grid - end_s]
    fit = np.linalg.lstsq(np.array(turns).T, np.interp(grid, times, signal))[0]
    return np.hypot(*fit[:2]) / 2**0.5


@pytest.fixture(scope="module")
def first_dip(analyze, tmp_path_factory):
    settings = tmp_path_factory.mktemp("settings") / "config.json"

    def analyze_for_it(file, *options, config=None):
        settings.write_text(json.dumps(config or {"line": LINE}))
        events = analyze(file, "--config", settings, *(options or NOMINAL))["events"]
        return next((event for event in events if event["type"] == "dip"), None)

    return analyze_for_it


@dataclass
class Solved:
    fault: Fault
    times: np.ndarray
    volts: np.ndarray
    amperes: np.ndarray
    clearing_s: float

    @property
    def is_only_a_displacement(self):
        return self.fault.earthing == "isolated" and self.fault.kind[1] == "G"


@pytest.fixture(scope="module")
def faults(tmp_path_factory):
    folder, chance = tmp_path_factory.mktemp("circuits"), random.Random(1)
    solved = []
    for kind, earthing, (km, ohms) in itertools.product(
        TYPES, circuits.EARTHINGS, [(2, 0.1), (7.3, 3), (16, 1)]
    ):
        start = 0.22 + 0.02 * chance.random()  # The angle decides the offset
        fault = Fault(kind, earthing, km, ohms, start, start + chance.uniform(0.055, 0.13))
        solved.append(Solved(fault, *fault.solve(folder)))
    return solved


def test_type_distance_current_and_clearing_time_downstream(faults, first_dip, tmp_path):
    errors = {"distance": [], "current": [], "clearing": []}
    for case in faults:
        fault = case.fault
        dip = first_dip(record(tmp_path, case.times, case.volts, case.amperes))
        assert (dip["cause"], dip["fault"]["type"]) == ("fault", fault.kind), fault
        assert "RSE bad" not in dip["info"] and "downstream" in dip["info"], fault
        found = dip["fault"]
        if case.is_only_a_displacement:
            assert found["distance_km"] is None
            continue
        assert found["distance_km"] == approx(fault.km, rel=0.02), fault
        highest = max(rms_of_fundamental(case.times, phase, fault.trip_s) for phase in case.amperes)
        assert found["current_a"] == approx(highest, rel=0.03), fault
        assert found["clearing_s"] == approx(case.clearing_s, abs=0.005), fault
        errors["distance"].append(found["distance_km"] / fault.km - 1)
        errors["current"].append(found["current_a"] / highest - 1)
        errors["clearing"].append(found["clearing_s"] - case.clearing_s)
    print(
        f"\nWorst of {len(faults)} faults:",
        {key: f"{max(map(abs, one)):.4f}" for key, one in errors.items()},
    )


def test_the_type_from_voltages_alone_and_in_the_other_rotation(faults, first_dip, tmp_path):
    swapped = str.maketrans("BC", "CB")
    for case in faults[1::2]:
        dip = first_dip(record(tmp_path, case.times, case.volts[[0, 2, 1]], rate=1000))
        assert sorted(dip["fault"]["type"]) == sorted(case.fault.kind.translate(swapped)), (
            case.fault
        )
        assert dip["fault"]["current_a"] is dip["fault"]["distance_km"] is None


@pytest.mark.parametrize(("group", "other_end"), [("Dy11", 1), ("Dy1", 2)])
def test_the_type_beyond_a_dy_transformer(faults, first_dip, tmp_path, group, other_end):
    """Each winding on the low side sees a line voltage, and none the zero sequence."""
    judged = 0
    for case in (case for case in faults if case.fault.earthing == "solid" and case.fault.km < 10):
        volts = (case.volts - np.roll(case.volts, -other_end, axis=0)) / 3**0.5
        file = record(tmp_path, case.times, volts, volts / 100)
        if dip := first_dip(file, config={"upstream transformer": group}):
            judged += 1
            assert "upstream" in dip["info"]
            assert dip["fault"]["type"] == case.fault.kind, case.fault
    assert judged >= 17


def test_swapped_currents_give_no_wrong_distance(faults, first_dip, tmp_path):
    for case in faults[1::9]:
        dip = first_dip(record(tmp_path, case.times, case.volts, case.amperes[[1, 0, 2]]))
        assert dip["fault"] is None or (dip["fault"]["type"], dip["fault"]["distance_km"]) == (
            case.fault.kind,
            None,
        )


def staged(levels, seconds=1.2, lags=(0, 0, 0)):
    """`levels` has each stage's start and its three phases' shares."""
    times = np.arange(0, seconds, 1e-4)
    shares = np.ones((3, len(times)))
    for start, level in levels:
        shares[:, times >= start] = np.array(level)[:, None]
    is_first = (times >= levels[0][0]) & (times < levels[1][0])
    return times, [
        shares[n] * phase_wave(times, n, PHASE_VOLTS, lags[n] * is_first) for n in range(3)
    ]


def test_the_breakers_opening_does_not_swallow_the_fault(first_dip, tmp_path):
    levels = [(0.3, [0.66, 1, 1]), (0.42, [0, 0, 0]), (0.82, [0.5, 1, 1]), (0.92, [1, 1, 1])]
    dip = first_dip(record(tmp_path, *staged(levels, lags=(12, 0, 0))))
    assert (dip["magnitude"], dip["phases"]) == (approx(0, abs=0.3), ["AN", "BN", "CN"])
    assert [(s["kind"], s["magnitude"], s["duration_s"], s["phases"]) for s in dip["stages"]] == [
        ("fault", approx(66, abs=0.5), approx(0.12, abs=0.015), ["AN"]),
        ("dead time", approx(0, abs=0.3), approx(0.4, abs=0.015), ["AN", "BN", "CN"]),
        ("reclosing", approx(50, abs=0.5), approx(0.1, abs=0.015), ["AN"]),
    ]
    assert sum(stage["duration_s"] for stage in dip["stages"]) == approx(
        dip["duration_s"], abs=1e-5
    )
    assert dip["phase_jump_deg"] == approx(-12, abs=0.3)
    assert dip["fault"]["clearing_s"] == approx(0.12, abs=0.003)
    assert dip["sentence"].startswith("Earth fault on L1; dip to 66 % of nominal, cleared in 12")


def test_one_phase_that_falls_while_both_others_rise_is_an_earth_fault(first_dip, tmp_path):
    dip = first_dip(record(tmp_path, *staged([(0.3, [1.28, 0.35, 1.26]), (0.45, [1, 1, 1])])))
    assert dip["fault"]["type"] == "BG"


@pytest.mark.parametrize("cycles", [1.5, 2.5, 4])
@pytest.mark.parametrize("open_phases", [[0], [0, 1, 2]])
@pytest.mark.parametrize("has_currents", [False, True])
def test_a_line_that_rings_down_makes_no_fault_fictitious(
    first_dip, tmp_path, cycles, open_phases, has_currents
):
    opening = 0.305 + cycles / 50
    times, volts = staged([(0.305, [0.4, 1.1, 1.1]), (opening, [1, 1, 1])])
    amperes = [
        phase_wave(times, n, np.where((n == 0) & (times > 0.305), 2000, 100), 70) for n in range(3)
    ]
    for n in range(3):
        is_open = (times >= opening) & (n in open_phases)
        ringing = phase_wave(times, 0, PHASE_VOLTS, 100 * n, hertz=33 + 4 * n) * np.exp(
            (opening - times) / 0.15
        )
        volts[n], amperes[n] = np.where(is_open, ringing, volts[n]), amperes[n] * ~is_open
    dip = first_dip(record(tmp_path, times, volts, amperes if has_currents else ()))
    assert "RSE good" in dip["info"] or (not has_currents and "RSE unknown" in dip["info"])
    assert dip["fault"] is None or dip["fault"]["type"] == "AG"


def motor_start(times):
    """An induction motor's equivalent circuit, per unit, as a fan runs up behind a source."""
    speed, volts, amperes = 0.0, [], []
    for time in times:
        rotor = 0.03 / (1 - speed)
        admittance = 0.2 + (1 / (0.02 + rotor + 0.17j) + 1 / 3j if time > 0.3 else 0)
        volts.append(1 / (1 + (0.005 + 0.04j) * admittance))
        amperes.append(volts[-1] * admittance)
        torque = abs(volts[-1] / (0.02 + rotor + 0.17j)) ** 2 * rotor if time > 0.3 else 0
        speed += (torque - 0.6 * speed**2) * 1e-4 / 1.2
    turns = [np.exp(1j * (circuits.OMEGA * times - n * 2 * np.pi / 3)) * 2**0.5 for n in range(3)]
    return [
        [(size * np.array(one) * turn).imag for turn in turns]
        for one, size in ((volts, PHASE_VOLTS), (amperes, 100))
    ]


def test_a_motor_start_is_named_with_and_without_its_current(first_dip, tmp_path):
    times = np.arange(0, 2.5, 1e-4)
    volts, amperes = motor_start(times)
    for currents in (amperes, ()):
        dip = first_dip(record(tmp_path, times, volts, currents))
        assert (dip["cause"], dip["fault"], len(dip["stages"])) == ("motor start", None, 1)


@pytest.mark.parametrize(
    "levels",
    [
        [(0.3, [0, 0, 0]), (0.7, [1, 1, 1])],  # A breaker that opens
        [(0.3, [0.02, 1, 1]), (4, [1, 1, 1])],  # A voltage transformer's fuse
        [(0.3, [0.86, 0.86, 0.86]), (2.5, [1, 1, 1])],  # A large load
        [
            (0.3 + step / 100, [1 - 0.3 * np.sin(step * np.pi / 200)] * 3) for step in range(201)
        ],  # A swing
    ],
    ids=["breaker", "fuse", "load", "swing"],
)
def test_what_only_looks_like_a_fault_is_unknown(first_dip, tmp_path, levels):
    dip = first_dip(record(tmp_path, *staged(levels, seconds=4.5)))
    assert (dip["cause"], dip["fault"]) == ("unknown", None)


@pytest.mark.parametrize(("henries", "farads"), [(4e-3, 40e-6), (3e-3, 12e-6)])
def test_a_capacitors_switching_is_named_with_its_frequency(analyze, tmp_path, henries, farads):
    times, volts, amperes, _ = circuits.solve(
        circuits.capacitor_switching(henries, farads, 0.305), 0.5, tmp_path
    )
    [transient] = analyze(record(tmp_path, times, volts, amperes, rate=12800), *NOMINAL)["events"]
    assert transient["cause"] == "capacitor switching"
    assert transient["details"]["frequency_hz"] == approx(
        1 / (2 * np.pi * (henries * farads) ** 0.5), rel=0.03
    )


def test_the_instrument_says_what_analyze_says(build, faults, first_dip, tmp_path):
    case = next(
        c for c in faults if (c.fault.kind, c.fault.earthing, c.fault.km) == ("AG", "solid", 7.3)
    )
    file = record(tmp_path, case.times, case.volts, case.amperes)
    dip = first_dip(file)
    assert dip["sentence"].startswith("Earth fault on L1, downstream, about 7.3 km away; ")
    (tmp_path / "config.json").write_text(
        json.dumps({"line": LINE, "nominal voltage": PHASE_VOLTS})
    )
    with Served(
        build, tmp_path, "--source", file, "--config", tmp_path / "config.json", "--speed", "max"
    ) as served:
        served.wait_for_the_end()
        [stored] = [event for event in served.post("/data/events/list") if event["type"] == "dip"]
    assert stored.items() <= dip.items()
