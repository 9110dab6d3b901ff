"""The front end's schematic, and what ngspice finds of it. `tools/test frontend` runs these."""

import re
import shutil

import numpy as np
import pytest
from pytest import approx

from frontend import publish
from frontend.analyses import IMPULSE_VOLTS, impulse, noise_counts, ranges, response
from frontend.budget import budget
from frontend.circuit import RAIL_VOLTS, Circuit, converter
from frontend.figure import Figure, Specimen
from frontend.monte_carlo import worst_errors
from frontend.publish import DIRECT, NOMINALS, SENSORS, TRANSFORMERS
from frontend.schematic import ROOT, TOP_SHEET, parts_with, read_parts, rule_violations
from frontend.supply import charged_volts, ride_through_seconds


def test_the_schematic_passes_the_rules_check_which_sees_a_broken_wire(tmp_path):
    assert rule_violations() == []
    folder = shutil.copytree(TOP_SHEET.parent, tmp_path / "schematic")
    sheet = folder / "converter.kicad_sch"
    sheet.write_text(sheet.read_text().replace('(label "SCLK"', '(label "SCKL"', 1))
    assert rule_violations(folder / TOP_SHEET.name) != []


def test_only_parts_with_reinforced_insulation_join_the_live_side_to_another():
    barriers = ("ISO7741", "TRI6", "CurrentTransformer")
    joining = [set(part.nets.values()) for part in read_parts() if part.symbol not in barriers]
    live = {"NEUTRAL"}
    while grown := set().union(*(nets for nets in joining if nets & live)) - live:
        live |= grown
    assert {"/V1/DIRECT", "/I4/SENSOR", "/Converter/DOUT", "+15V"} <= live
    assert not live & {"GND", "+3V3", "+14V", "ADC_DOUT", "/I1/5A_S1", "/I1/1A_S2"}
    for isolator in parts_with("ISO7741"):
        assert not live & {isolator.nets[str(pin)] for pin in range(1, 9)}


def test_the_plugs_have_the_pins_of_the_constraints():
    wanted = {}
    text = "".join((ROOT / f"constraints/zybo-{n}.xdc").read_text() for n in ("z7", "z7-20"))
    for port, plug, pin in re.findall(r"get_ports \{(\S+)\}\] ;# (J\w)(\d+)", text):
        name, bit = re.fullmatch(r"(\w+?)s?_n?[io](?:\[(\d+)\])?", port).groups()
        wanted[plug, pin] = f"{name}{int(bit) + 1}" if bit else port.rsplit("_", 1)[0]
    signals = {
        (plug.value, pin): net.lower()
        for plug in parts_with("Pmod")
        for pin, net in plug.nets.items()
        if net not in ("GND", "+3V3") and not net.startswith("unconnected")
    }
    assert (signals, len(signals)) == (wanted, 25)


def test_the_isolators_delays_are_those_of_the_constraints_and_the_model():
    constraints = (ROOT / "constraints/timing.xdc").read_text()
    model = (ROOT / "sim/board/isolated_converter.hpp").read_text()
    for isolator in parts_with("ISO7741"):
        for end in ("fastest", "slowest"):
            nanoseconds = round(isolator.figure(end).nominal * 1e9)
            assert f"set {end}_isolator {nanoseconds}\n" in constraints
            assert f"k{end.title()}Isolator = {nanoseconds};" in model


def test_figures_are_read_and_drawn_as_written():
    assert Figure.parse("138 ±10% +3900ppm/K") == Figure(138, approx(13.8), 0, approx(0.5382))
    assert Figure.parse("0 ±100u ±2.5u/K") == Figure(0, approx(1e-4), approx(2.5e-6))
    with pytest.raises(ValueError, match="no tolerance"):
        Figure.parse("1k 5%")
    figure = Figure.parse("1k ±0.1% ±5ppm/K")
    warm, usual = (
        np.array([Specimen(seed, at).value_of("R1", figure) for seed in range(999)])
        for at in (43, 23)
    )
    assert (np.abs(usual - 1000).max(), np.abs(warm - usual).max()) == approx((1, 0.1), 0.01)


def test_the_response_is_that_of_the_textbook_formulas():
    def sallen_key(s, ohms, feedback, shunt):
        return 1 / (1 + s * 2 * ohms * shunt + s**2 * ohms**2 * feedback * shunt)

    found = response(Circuit(Specimen(), DIRECT), (50, 4450, 200))
    s = 2j * np.pi * found.hertz
    common = sallen_key(s, 6490, 1.5e-9, 1e-9) * sallen_key(s, 7680, 3.3e-9, 336.4e-12)
    common *= 1.2e6 / (1.2e6 + 100) / (1 + s / (2 * np.pi * 25e3))
    divider = 10 / 942 / (1 + s * (10e3 * 932 / 942) * 830e-12)
    burden = 158 / 2500 * s * 155 / (s * 155 + 138 + 158) * 7.73 / (1 + s * 10.158e3 * 830e-12)
    assert found.transfer[:, 0] == approx(divider * common, 5e-3)
    assert found.transfer[:, 4] == approx(burden * common, 1e-2)
    assert np.abs(found.at(50)[[0, 4]]) == approx(np.abs([divider[0], burden[0]]), 1e-3)


def test_the_default_ranges_are_those_of_the_direct_and_the_5_a_terminals(run):
    text = run("settings").stdout
    defaults = [
        float(re.search(rf"`{kind} range`.*?`(\d+\.\d+)`", text)[1])
        for kind in ("voltage", "current")
    ]
    assert ranges(DIRECT)[[0, 4]] == approx(defaults, 2e-4)


def test_the_noise_is_the_converters_and_little_more():
    """The last stage has 4kTR (2 + 4Q^2) over pi/2 Q f0, and the converter's pole passes 0.8."""
    last_stage = np.sqrt(1.66e-20 * 7680 * (2 + 4 * 1.58**2) * np.pi / 2 * 1.58 * 19.9e3)
    volts = noise_counts(DIRECT, "V1") * 10 / 2**17
    assert np.sqrt(volts**2 - 160e-6**2) == approx(0.8 * last_stage, 0.15)
    assert noise_counts(DIRECT, "V1") < noise_counts(DIRECT, "I1")


@pytest.mark.parametrize("terminals", [DIRECT, TRANSFORMERS])
def test_an_impulse_stays_within_the_ratings(terminals):
    peaks = impulse(terminals)
    assert (peaks.terminal_volts, peaks.resistor_volts) == approx((IMPULSE_VOLTS, 1000), 0.01)
    assert RAIL_VOLTS < peaks.tap_volts < RAIL_VOLTS + 0.5 + 10  # 10 mA through 1 kohm
    assert peaks.clamp_amperes < parts_with("BAV199")[0].figure("peak current").nominal
    assert peaks.converter_volts < converter().figure("clamp").nominal


@pytest.mark.parametrize("terminals", [DIRECT, TRANSFORMERS, SENSORS])
def test_every_unit_rejects_by_50_db_what_would_fold_into_the_band(terminals):
    assert worst_errors(terminals).folded_db < -50


@pytest.mark.parametrize("terminals", NOMINALS)
def test_the_budget_is_within_class_a(terminals):
    lines = budget(terminals, worst_errors(terminals), *NOMINALS[terminals])
    assert [line.quantity for line in lines if line.total > line.limit] == []


def test_the_supply_rides_through_dips_within_its_cells_rating():
    cells = parts_with("CP")
    assert charged_volts() / len(cells) < 0.95 * cells[0].figure("rated voltage").nominal
    assert ride_through_seconds(is_worn=True) > 10


def test_the_parts_list_and_the_manual_are_current():
    assert publish.PARTS_LIST.read_text() == publish.parts_list(), "run tools/frontend renew"
    assert publish.MANUAL.read_text() == publish.manual(), "run tools/frontend renew"
