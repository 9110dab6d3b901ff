"""Trends and harmonics of a known grid."""

import re

import pytest
from playwright.sync_api import expect

from support.page import button, go_to, saved
from support.served import NO_RECORDING, serving, serving_all_of


@pytest.fixture(scope="module")
def young(build, tmp_path_factory):
    """It has 3 s values, and none of 10 min."""
    swell = {"at_s": 30, "duration_s": 149, "voltage": {"percent": [100, 100, 115]}}
    grid = {"duration_s": 200, "events": [swell]}
    folder = tmp_path_factory.mktemp("young")
    with serving_all_of(build, folder, grid, config=NO_RECORDING) as served:
        yield served


def show(page, quantities):
    page.get_by_label("Or any quantities").fill(quantities)
    page.keyboard.press("Enter")


def test_a_young_instrument_shows_what_it_has(young, visit):
    with visit(young, "trends") as page:
        main = page.get_by_role("main")
        button(page, "Month").click()
        expect(button(page, "Month")).to_have_attribute("aria-pressed", "true")
        expect(main).to_contain_text("3 s values")
        go_to(page, "Events")
        page.get_by_role("row", name="Swell").get_by_role("link").click()
        expect(page.get_by_role("heading", name="for 2 min 29 s")).to_be_visible()
        expect(main).to_contain_text(re.compile(r"End\s*2026-01-01 00:02:59\.\d+ UTC"))


def test_harmonics_are_in_percent_and_series_have_names_of_their_own(build, tmp_path, visit):
    grid = {"duration_s": 601, "voltage": {"harmonics": [{"order": 5, "percent": 4}]}}
    with (
        serving_all_of(build, tmp_path, grid, config=NO_RECORDING) as served,
        visit(served, "trends") as page,
    ):
        button(page, "Hour").click()
        show(page, "v_AN_harm_5")
        expect(page.get_by_role("img", name="v_AN_harm_5")).to_be_visible()
        page.locator(".surface").click(position={"x": 1000, "y": 100})
        expect(page.locator(".legend")).to_contain_text(re.compile(r"L1 (4\.00|3\.99)\d\s%"))
        page.get_by_label("Harmonics in").select_option("Volts or amperes")
        show(page, "v_AN, v_AN_harm_5")
        expect(page.locator(".legend .key")).to_contain_text(["v_AN", "v_AN_harm_5"])

        show(page, "freq")
        expect(page.get_by_role("img", name="freq")).to_be_visible()
        labels = page.locator(".dygraph-axis-label-y")
        expect(labels.first).to_contain_text("Hz")
        assert len(set(labels.all_inner_texts())) == labels.count() > 2


def test_an_hours_file_has_the_intervals_of_that_hour(demo, visit):
    with visit(demo, "trends") as page:
        day = page.get_by_label("From, UTC").input_value()[:10]
        page.get_by_label("From, UTC").fill(f"{day}T03:00")
        page.get_by_label("To, UTC").fill(f"{day}T04:00")
        starts = [row[11:16] for row in saved(page, "CSV").decode().splitlines()[1:]]
        assert starts == ["03:00", "03:10", "03:20", "03:30", "03:40", "03:50"]


def test_a_dead_phase_has_no_harmonics(build, tmp_path, visit):
    voltage = {
        "percent": [100, 0, 100],
        "noise_percent": 0.01,
        "harmonics": [{"order": 50, "percent": 1}],
    }
    with (
        serving(build, tmp_path, {"voltage": voltage}, {}) as served,
        visit(served, "overview") as page,
    ):
        spectrum = page.locator(".card", has_text="Too little signal for harmonics on L2.")
        spectrum.locator(".slot").last.hover()
        one = r"(1\.00|0\.99)\d+\s%"
        expect(spectrum.locator(".legend")).to_have_text(re.compile(f"L1 {one}L3 {one}order 50"))
