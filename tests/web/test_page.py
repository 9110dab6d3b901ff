"""The views of the demo, and of an instrument that has nothing yet."""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

from support.page import IN_BOTH_BROWSERS, OF_A_CUT, button, go_to, log_in, saved
from support.served import ADMIN, serving

SHOWN = {
    "Overview": "Pass",
    "Trends": "10 min values",
    "Events": "dips and swells lie beyond",
    "Waveforms": "Every sample is recorded",
    "Energy": "Counted since",
    "Reports": "Save as HTML",
    "Files": ".pqd",
    "Logbook": "History simulated",
    "Settings": "Dip threshold",
    "System": "Log in as an administrator",
    "Account": "Log in",
}
MARKUP = '<img src=x onerror="alert(1)">'


@IN_BOTH_BROWSERS
@pytest.mark.parametrize("width", [1280, 360])
def test_no_view_of_the_demo_is_empty_or_wider_than_the_screen(demo, visit, width):
    with visit(demo, "", width) as page:
        expect(page.locator("#simulated")).to_be_visible()
        expect(page.locator(".verdict.good")).to_have_count(2)
        for view, words in SHOWN.items():
            go_to(page, view)
            expect(page.get_by_role("main")).to_contain_text(words)
            expect(page.locator(".empty, main .notice:visible")).to_have_count(0)
            assert page.evaluate("document.documentElement.scrollWidth") <= width, view


def test_the_overview_shows_a_known_grid(build, tmp_path, visit):
    grid = {"wiring": "3-wire", "nominal_voltage": 20000, "frequency_hz": 49.95}
    grid["current"] = {"percent": 50, "angle_deg": -60, "harmonics": [{"order": 5, "percent": 10}]}
    with serving(build, tmp_path, grid, {}) as served, visit(served, "overview") as page:
        live = page.locator(".card", has_text="Live values")
        for text in ("L1–L2", "20.00 kV", "49.950 Hz", "50.25 A", "866.0 kW", "1.500 Mvar"):
            expect(live).to_contain_text(text)
        expect(page.get_by_role("main")).to_contain_text("Scenario, 62500 samples a second")
        expect(page.locator("polyline")).to_have_count(6)
        expect(page.get_by_label("Phasors")).to_contain_text("U12")
        page.get_by_label("Of the spectrum").select_option("Current")
        page.locator(".slot").nth(3).hover()
        fifth = re.compile(r"(L\d (10\.00|9\.99\d)\s%){3}order 5")
        expect(page.locator(".legend", has_text="order")).to_have_text(fifth)
        expect(page.locator(".verdict").first).to_contain_text("Incomplete")


def test_trends_zoom_from_a_year_to_ten_minutes(demo, visit):
    with visit(demo, "trends") as page:
        main = page.get_by_role("main")
        page.get_by_role("button", name="Year").click()
        expect(main).to_contain_text("2 h values")
        page.get_by_role("button", name="Week").click()
        expect(main).to_contain_text("10 min values, between their minimum and maximum")
        rows = saved(page, "CSV").decode().splitlines()
        assert rows[0].startswith("t1,t2,v_AN_min,v_AN_avg,v_AN_max,v_BN_min")
        assert 1006 < len(rows) < 1011

        week = page.url
        box = page.locator(".lines").bounding_box()
        page.mouse.move(box["x"] + 400, box["y"] + 100)
        expect(page.locator(".legend")).to_contain_text(re.compile(r"L1 2\d\d.\d\sV \("))
        page.mouse.down()
        page.mouse.move(box["x"] + 420, box["y"] + 100, steps=3)
        page.mouse.up()
        expect(page).not_to_have_url(week)
        for _ in range(6):
            page.get_by_role("button", name="Zoom in").click()
        expect(page.get_by_role("button", name="10 min")).to_have_attribute("aria-pressed", "true")

        for typed, words in [
            ("a_BN_harm_7", "10 min values"),
            ("wh_consumed_TOTAL", "10 min values, from"),
            ("v_AN freq", "Hz"),
            (MARKUP, "No quantity is called “<img”"),
        ]:
            page.get_by_label("Or any quantities").fill(typed)
            page.keyboard.press("Enter")
            expect(main).to_contain_text(words)


def test_from_the_list_to_a_waveform_by_keyboard(demo, visit):
    with visit(demo, "events") as page:
        page.get_by_label("Type").select_option("Interruption")
        expect(page.locator("tbody tr", has_text="Dip")).to_have_count(0)
        button(page, "Length").focus()
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        title = re.compile(r"^Interruption to \d\.\d\s% of nominal for ")
        expect(page.get_by_role("heading", name=title)).to_be_visible()
        for chart in ("Voltage", "Voltage, RMS over one cycle", "Current"):
            expect(page.get_by_label(chart, exact=True).locator("canvas").first).to_be_visible()
        labels = page.locator(".dygraph-axis-label-x").all_inner_texts()
        page.get_by_role("button", name="Zoom in").press("Enter")
        assert page.locator(".dygraph-axis-label-x").all_inner_texts() != labels
        names = zipfile.ZipFile(io.BytesIO(saved(page, "COMTRADE"))).namelist()
        assert [name[-3:] for name in names] == ["cfg", "dat"]
        page.go_back()
        expect(page.get_by_label("Type")).to_have_value("interruption")


def test_reports_files_and_a_waveform_by_hand(demo, visit):
    with visit(demo, "reports") as page:
        page.get_by_label("Standard").select_option("EN 50160")
        page.get_by_role("button", name="Make the report").click()
        verdict = page.frame_locator("iframe").locator(".verdicts > div")
        expect(verdict).to_have_count(1)
        expect(verdict).to_have_css("color", "rgb(0, 99, 74)")
        assert saved(page, "Save as HTML").startswith(b"<!doctype html>")
        go_to(page, "Files")
        day = page.locator(".card", has_text="as one zip").last
        expect(day).to_be_visible()
        names = day.locator("td .faint").all_inner_texts()
        archive = zipfile.ZipFile(
            io.BytesIO(saved(page, f"Save {day.locator('h2').inner_text()} as one zip"))
        )
        assert sorted(archive.namelist()) == sorted(names)
        newest = page.locator("td .faint").first.inner_text()
        assert saved(page, "Save") == (demo.data / "rec" / newest).read_bytes()
        demo.post("/files/delete", {"path": f"rec/{newest}"}, user=ADMIN)
        page.reload()
        expect(page.get_by_role("row", name=newest)).to_contain_text("Deleted at")
        go_to(page, "Waveforms")
        assert len(saved(page, "CSV").splitlines()) == 6251
        page.get_by_role("button", name="Log in").click()
        log_in(page)
        page.get_by_role("button", name="Keep a waveform now").click()
        expect(page.get_by_role("heading", name="Manual")).to_be_visible()


def test_empty_stale_and_failing_states(build, tmp_path, visit):
    config = {"continuous recording": False, "name": MARKUP, "time zone": "Asia/Kolkata"}
    with (
        serving(build, tmp_path, {}, config) as served,
        visit(served, "overview", expected=OF_A_CUT) as page,
    ):
        expect(page.locator("#name")).to_have_text(MARKUP)
        expect(page.get_by_role("main")).to_contain_text(
            re.compile("2026-01-01 05:3.* Asia/Kolkata")
        )
        served.post("/config/upload", {"owner": MARKUP}, user=ADMIN)
        for view, words in {
            "Events": "There were no events",
            "Waveforms": "switched off",
            "Energy": "No 10 min interval",
            "Files": "have no files",
            "Logbook": "<img src=x",
            "Overview": "230.0 V",
        }.items():
            go_to(page, view)
            expect(page.get_by_role("main")).to_contain_text(words)
        expect(page.locator("main img")).to_have_count(0)

        served.process.terminate()
        expect(page.locator("#freshness")).to_have_text("Stale: no connection")
        expect(page.locator(".live").first).to_have_css("opacity", "0.45")
        go_to(page, "Events")
        expect(page.get_by_role("button", name="Try again")).to_be_visible()


def test_the_policy_is_strict(demo):
    policy = demo.request("/", method="GET").headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'; script-src 'self';")
    assert "unsafe" not in policy
    assert demo.refusal("/web/../api.cpp", method="GET")[0] == 404
