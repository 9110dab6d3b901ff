"""Fingers on a phone, as Chromium emulates them."""

import re

from playwright.sync_api import expect

from support.page import go_to

PHONE = {"width": 390, "has_touch": True, "is_mobile": True}
STEPS = 8


def move_fingers(page, *strokes):
    """Each stroke is a finger's first and last point."""
    screen = page.context.new_cdp_session(page)
    for step in range(STEPS + 1):
        share = step / STEPS
        points = [
            {"id": finger, "x": x1 + share * (x2 - x1), "y": y1 + share * (y2 - y1)}
            for finger, ((x1, y1), (x2, y2)) in enumerate(strokes)
        ]
        kind = "touchMove" if step else "touchStart"
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def middle_of_first_chart(page):
    chart = page.locator(".surface").first
    expect(chart.locator("canvas").first).to_be_visible()
    chart.scroll_into_view_if_needed()
    box = chart.bounding_box()
    return box["y"] + box["height"] / 2


def axes_of(page, axis):
    charts = page.locator(".lines").all()
    return [chart.locator(f".dygraph-axis-label-{axis}").all_inner_texts() for chart in charts]


def test_a_tap_shows_values_and_a_swipe_scrolls(demo, visit):
    with visit(demo, "trends?show=v_AN,freq,p_TOTAL", **PHONE) as page:
        y = middle_of_first_chart(page)
        page.touchscreen.tap(200, y)
        expect(page.locator(".legend").first).to_contain_text(re.compile(r"2\d\d\.\d\sV"))
        before = (page.url, axes_of(page, "x"), axes_of(page, "y"))
        place = page.evaluate("scrollY")
        move_fingers(page, ((200, y), (204, y - 150)))
        page.wait_for_function("place => scrollY > place + 100", arg=place)
        assert (page.url, axes_of(page, "x"), axes_of(page, "y")) == before


def test_a_drag_or_a_pinch_zooms_the_charts_together_and_loads_finer_values(demo, visit):
    with visit(demo, "trends?show=v_AN,freq", **PHONE) as page:
        main = page.get_by_role("main")
        page.get_by_role("button", name="Month").tap()
        expect(main).to_contain_text("2 h values")
        y = middle_of_first_chart(page)
        move_fingers(page, ((310, y), (345, y)))
        expect(main).to_contain_text("10 min values")

        y = middle_of_first_chart(page)
        before = page.locator(".lines").first.get_attribute("aria-label")
        move_fingers(page, ((200, y), (100, y)), ((230, y), (330, y)))
        expect(page.locator(".lines").first).not_to_have_attribute("aria-label", before)
        expect(page.locator(".lines").last).to_contain_text(re.compile(r"\d\d:00"))
        upper, lower = axes_of(page, "x")
        assert upper == lower
        assert page.evaluate("visualViewport.scale") == 1


def test_the_reports_tables_fit_or_scroll(demo, visit):
    with visit(demo, "overview", **PHONE) as page:
        go_to(page, "Reports")
        report = page.frame_locator("iframe").locator("html")
        expect(report.locator("table").first).to_be_visible()
        assert report.evaluate("page => page.scrollWidth") <= report.evaluate("() => innerWidth")
