"""The wiring check above the settings."""

import pytest
from playwright.sync_api import expect

from support.page import editor, log_in, save_settings, setting
from support.served import serving

LOAD = [-25, -145, 95]


@pytest.mark.parametrize(
    ("wiring", "voltages", "currents", "findings"),
    [
        ("4-wire", 0, LOAD, ["look right"]),
        ("4-wire", 0, -75, ["look right"]),
        ("3-wire", 0, 30, ["look right"]),
        ("4-wire", 0, [-25, 35, 95], ["CT at input 2 looks reversed."]),
        ("3-wire", 0, [-25, -145, -85], ["CT at input 3 looks reversed."]),
        ("3-wire-2ct", 0, [155, -145, 95], ["CT at input 1 looks reversed."]),
        ("1-phase", 0, 155, ["reversed, unless the site exports"]),
        (
            "4-wire",
            0,
            [-145, -25, 95],
            ["input 1 belongs to the voltage at input 2", "input 2 belongs"],
        ),
        ("4-wire", 0, [-145, 95, -25], ["input 1 belongs", "input 2 belongs", "input 3 belongs"]),
        ("3-wire", [0, 120, -120], [-25, 95, -145], ["rotate L1–L3–L2"]),
        ("4-wire", [0, 120, -120], LOAD, ["rotate L1–L3–L2", "input 2 belongs", "input 3 belongs"]),
        ("4-wire", [0, 60, 120], LOAD, ["not 120° apart"]),
        ("split-phase", 0, LOAD, ["look right"]),
        ("split-phase", 0, [-25, -25], ["CT at input 2 looks reversed."]),
        ("split-phase", 0, [155, -25], ["or the CTs are swapped", "input 2 looks reversed"]),
        ("split-phase", [0, 0], LOAD, ["not 180° apart"]),
        ("high-leg-delta", 0, LOAD, ["look right"]),
        ("high-leg-delta-a", 0, LOAD, ["look right"]),
        ("high-leg-delta-b", 0, -55, ["look right"]),
        ("high-leg-delta", 0, [-55, -175, -115], ["CT at input 3 looks reversed."]),
        ("high-leg-delta", [0, 180, -90], [5, 125, -115], ["rotate L1–L3–L2"]),
        ("high-leg-delta", [0, -120, 120], LOAD, ["not 180° and 90° apart"]),
    ],
)
def test_the_wiring_check(build, tmp_path, visit, wiring, voltages, currents, findings):
    grid = {
        "wiring": wiring,
        "voltage": {"angle_deg": voltages},
        "current": {"angle_deg": currents},
    }
    with serving(build, tmp_path, grid, {}) as served, visit(served, "settings") as page:
        expect(page.locator("#wiring p")).to_contain_text(findings)
        expect(page.locator("#wiring p")).to_have_count(len(findings))


@pytest.mark.parametrize(
    ("supply", "wiring", "finding"),
    [
        ("high-leg-delta-b", "high-leg-delta-a", "at input 2, but this wiring has it at input 1"),
        ("high-leg-delta", "4-wire", "Voltage 3 looks like a high leg"),
        ("4-wire", "high-leg-delta", "Voltage 3 should be the high leg"),
    ],
)
def test_the_wiring_check_finds_the_high_leg(build, tmp_path, visit, supply, wiring, finding):
    with (
        serving(build, tmp_path, {"wiring": supply}, {"wiring": wiring}) as served,
        visit(served, "settings") as page,
    ):
        expect(page.locator("#wiring p")).to_contain_text([finding])


def test_levels_are_judged_both_ways_and_shown(build, tmp_path, visit):
    with serving(build, tmp_path, {}, {}) as served, visit(served, "settings") as page:
        log_in(page)
        findings, nominal = page.locator("#wiring p"), setting(page, "nominal voltage")
        expect(page.locator(".card", has_text="Wiring check")).to_contain_text("230.0 V")
        expect(nominal).to_contain_text("line to neutral")

        editor(page, "nominal voltage").fill("230")
        editor(page, "voltage ratio").fill("20000/100")
        save_settings(page)
        expect(findings).to_contain_text(["46.00 kV, which does not suit a transformer for 20"])
        for volts, side in [(100, "above"), (400, "below")]:
            served.configure({"voltage ratio": 1, "nominal voltage": volts})
            expect(findings).to_contain_text([f"reads 230.0 V, far {side} the nominal {volts}"])

        editor(page, "wiring").select_option("3-wire")
        expect(nominal).to_contain_text("line to line")
