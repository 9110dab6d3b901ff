"""Times that are typed and shown, across the end of summer time in Rome."""

import re

import pytest
from playwright.sync_api import expect

from support.page import IN_BOTH_BROWSERS, button, go_to, saved
from support.served import serving_all_of

# The clocks go back from 03:00 to 02:00 at 01:00 UTC, 10 s after this start.
GRID = {"start": "2026-10-25T00:59:50Z", "duration_s": 20}


@pytest.fixture(scope="module")
def rome(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("rome")
    with serving_all_of(build, folder, GRID, config={"time zone": "Europe/Rome"}) as served:
        yield served


def first_time(csv):
    return csv.decode().splitlines()[1].split(",")[0]


def test_an_export_is_of_the_typed_time_also_in_the_repeated_hour(rome, visit):
    with visit(rome, "waveforms", timezone_id="America/Denver") as page:
        main, start = page.get_by_role("main"), page.get_by_label("From, Europe/Rome")
        expect(main).to_contain_text(re.compile(r"02:59:50 UTC\+2 to 02:00:\d\d UTC\+1"))
        for typed, which, utc in [("02:59:55", 0, "00:59:55.0"), ("02:00:05", 1, "01:00:05.0")]:
            start.fill(f"2026-10-25T{typed}")
            page.get_by_label("Which of the two").select_option(index=which)
            assert first_time(saved(page, "CSV")).startswith(f"2026-10-25T{utc}")

        start.fill("2026-10-25T02:59:49")
        page.get_by_label("Which of the two").select_option(index=0)
        page.get_by_label("Length, s").fill("1.5")
        button(page, "Show").click()
        expect(main).to_contain_text("Nothing is recorded from 2026-10-25 02:59:49.000 to 02:59:50")
        start.fill("2026-03-29T02:30")
        button(page, "Show").click()
        expect(main).to_contain_text("The clocks of Europe/Rome skip that time")


def test_a_report_is_saved_for_the_typed_days(rome, visit):
    with visit(rome, "reports") as page:
        expect(page.locator("iframe")).to_be_visible()
        page.get_by_label("From midnight").fill("2026-10-25")
        page.get_by_label("Until the start of").fill("2026-10-26")
        text = saved(page, "Save as JSON").decode()
        assert "2026-10-24T22:00:00" in text
        assert "2026-10-25T23:00:00" in text


@IN_BOTH_BROWSERS
def test_the_axis_of_trends_has_the_repeated_hour_twice(rome, visit):
    with visit(rome, "trends") as page:
        page.get_by_label("From, Europe/Rome").fill("2026-10-25T00:45")
        page.get_by_label("To, Europe/Rome").fill("2026-10-25T04:15")
        page.keyboard.press("Enter")
        hours = page.locator(".dygraph-axis-label-x", has_text=":00")
        wanted = ["01:00 UTC+2", "02:00 UTC+2", "02:00 UTC+1", "03:00 UTC+1", "04:00 UTC+1"]
        expect(hours).to_have_text(wanted)
        go_to(page, "Energy")
        expect(page.get_by_role("main")).to_contain_text(re.compile(r"since \S+ 02:59:5\d UTC\+2"))


def test_the_logbook_finds_words_and_times_as_they_are_shown(rome, visit):
    rome.configure({"location": "Yard 7"})
    with visit(rome, "logbook") as page:
        row = page.get_by_role("row", name="Yard 7")
        expect(row).to_contain_text('The user admin changed the setting "location" from')
        day, clock, _ = row.locator("td").first.inner_text().split()
        page.get_by_label("Contains").fill(f"yard {clock[:5]} ADMIN {day}")
        page.keyboard.press("Enter")
        expect(page.locator("tbody tr")).to_have_count(1)
        for label in ("First day", "Last day"):
            page.get_by_label(label).fill("2020-01-01")
        expect(page.get_by_role("main")).to_contain_text("No entry matches")
