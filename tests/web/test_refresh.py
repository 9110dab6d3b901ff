"""What changes by itself on the page, and what does not."""

from playwright.sync_api import expect

from support.page import (
    OF_A_CUT,
    button,
    editor,
    go_to,
    log_in,
    save_settings,
    setting,
    wait_for_refreshes,
)
from support.relay import Relay
from support.served import ADMIN, ALWAYS, serving, wait_for


def test_everything_recovers_after_a_cut(build, tmp_path, visit):
    with (
        serving(build, tmp_path, {}, {}) as served,
        Relay(served.port) as cable,
        visit(cable, "overview", expected=OF_A_CUT) as overview,
        visit(cable, "settings", expected=OF_A_CUT) as settings,
        visit(cable, "logbook", expected=OF_A_CUT) as trends,
    ):
        log_in(settings)
        expect(editor(settings, "location")).to_be_enabled()
        events = overview.locator(".card", has_text="Events, last 24 h")
        expect(events).to_contain_text("No events")
        expect(trends.locator("#freshness")).to_have_text("● Live")

        cable.is_cut = True
        expect(overview.locator("#freshness")).to_have_text("Stale: no connection")
        served.post("/data/trigger", {}, user=ADMIN)
        wait_for(lambda: served.post("/data/events/list"))
        editor(settings, "location").fill("Yard 7")
        expect(settings.locator("#outcome")).to_contain_text("does not answer")
        go_to(trends, "Trends")
        button(trends, "10 min").click()
        expect(button(trends, "Try again")).to_be_visible()

        short_values = ALWAYS | {"interval": "150-cycle", "vars": ["flagged"]}
        wait_for(lambda: served.post("/data/periodic", short_values)["flagged"])
        cable.is_cut = False
        expect(events).to_contain_text("1 event")
        expect(overview.locator(".live").first).to_have_css("opacity", "1")
        expect(trends.get_by_role("main")).to_contain_text("3 s values")
        save_settings(settings)


def test_a_refresh_keeps_a_tables_place(build, tmp_path, visit):
    with serving(build, tmp_path, {}, {}) as served, visit(served, "energy", width=240) as page:
        table = page.locator(".card", has_text="Counters").locator(".scroll")
        before = table.inner_text()
        place = table.evaluate("table => { table.scrollLeft = 999; return table.scrollLeft; }")
        expect(table).not_to_have_text(before, use_inner_text=True)
        assert table.evaluate("table => table.scrollLeft") == place > 0


def test_typing_and_messages_outlast_anothers_save(build, tmp_path, visit):
    with serving(build, tmp_path, {}, {}) as served, visit(served, "settings") as page:
        log_in(page)
        editor(page, "location").fill("Yard")
        served.configure({"owner": "Grid Co", "location": "Hall", "nominal voltage": 240})
        expect(editor(page, "owner")).to_have_value("Grid Co")
        expect(setting(page, "location")).to_contain_text("changed elsewhere meanwhile")
        wait_for_refreshes(page, "/status", 1)
        page.keyboard.type(" 7")
        expect(editor(page, "location")).to_have_value("Yard 7")

        questions = []
        page.on("dialog", lambda dialog: questions.append(dialog.message) or dialog.dismiss())
        go_to(page, "Events")
        save_settings(page)
        assert questions == ["Leave without saving the changes?"]
        assert page.url.endswith("#/settings")
        wait_for_refreshes(page, "/config/download")
        expect(page.locator("#outcome")).to_have_text("Saved, and in force.")
        go_to(page, "Events")
        expect(page.get_by_role("heading", name="Events")).to_be_visible()
        assert len(questions) == 1
