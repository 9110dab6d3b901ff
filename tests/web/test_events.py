"""The list of events, and one event."""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

from support.page import IN_BOTH_BROWSERS, button, saved
from support.served import serving_all_of

SHORT_DIPS = {"at_s": 4, "every_s": 1, "duration_s": 0.1, "voltage": {"percent": [80, 100, 100]}}
LONG_DIP = {"at_s": 2, "duration_s": 0.86, "voltage": {"percent": 62}, "inputs": [1]}


@pytest.fixture(scope="module")
def stormy(build, tmp_path_factory):
    grid = {"duration_s": 34, "events": [LONG_DIP, SHORT_DIPS]}
    with serving_all_of(build, tmp_path_factory.mktemp("stormy"), grid) as served:
        yield served


def labels_of_x(page):
    texts = page.locator(".lines").first.locator(".dygraph-axis-label-x").all_inner_texts()
    return [float(re.sub(r"\s*ms", "", text).replace("−", "-")) for text in texts]


@IN_BOTH_BROWSERS
def test_the_list_is_sorted_and_keeps_its_place(stormy, visit):
    with visit(stormy, "events?type=dip") as page:
        # SEMI F47 allows 80 % for a second, but 62 % for only 0.2 s.
        semi = page.locator(".card", has_text="SEMI F47 curve")
        expect(semi).to_contain_text("1 of 31 dips lie beyond")
        rows = page.locator("tbody tr")
        expect(rows.first).to_contain_text("to 80.0 %")
        button(page, "Extreme").click()
        expect(rows.first).to_contain_text("to 62.0 %")

        expect(page.locator("#alarm")).to_be_visible()  # The signal has ended; this moves the list
        link = rows.last.get_by_role("link")
        link.focus()
        place = page.evaluate("scrollY")
        page.keyboard.press("Enter")
        expect(page.get_by_role("heading", name="Dip to 80.0 % of nominal")).to_be_visible()
        page.go_back()
        expect(rows.first).to_contain_text("to 62.0 %")
        expect(link).to_be_in_viewport()
        assert page.evaluate("scrollY") == pytest.approx(place, abs=1)
        assert place > 800


def test_a_long_dip_has_its_start_its_end_and_the_recording(stormy, visit):
    with visit(stormy, "events?type=dip&sort=Extreme&order=up") as page:
        page.locator("tbody a").first.click()
        main = page.get_by_role("main")
        dip = next(one for one in stormy.post("/data/events/list") if one["type"] == "dip")
        expect(page.locator(".lead")).to_contain_text(dip["sentence"])
        expect(page.get_by_role("columnheader", name="Stage")).to_be_visible()
        expect(main).to_contain_text("RSE is the Italian grid's research body")
        expect(page.locator(".legend", has_text="DI1")).to_be_visible()
        expect(page.locator(".notice", has_text="its samples cover only")).to_be_visible()

        expect(page.locator(".dygraph-axis-label-x").first).to_be_visible()
        for _ in range(3):
            button(page, "Zoom in").click()
        assert max(labels_of_x(page)) <= 400
        button(page, "Its end").click()
        assert min(labels_of_x(page)) < 860 < max(labels_of_x(page))
        names = zipfile.ZipFile(io.BytesIO(saved(page, "COMTRADE of its end"))).namelist()
        assert [name[-3:] for name in names] == ["cfg", "dat"]

        page.get_by_role("link", name="Open it in the continuous recording").click()
        expect(main).to_contain_text("Every sample is recorded")
        assert 1.06 <= float(page.get_by_label("Length, s").input_value()) <= 1.1
        page.get_by_label("Length, s").fill("3")
        assert len(saved(page, "CSV").splitlines()) == 1 + 3 * 62500
