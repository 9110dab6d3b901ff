"""Logging in, one's own password, and the users."""

from playwright.sync_api import expect

from support.page import (
    IN_BOTH_BROWSERS,
    button,
    editor,
    go_to,
    log_in,
    save_settings,
    try_to_log_in,
)
from support.served import ADMIN, serving

OPERATOR = ("shift", "second password")


@IN_BOTH_BROWSERS
def test_a_login_survives_a_reload_until_the_logout(build, tmp_path, visit):
    with (
        serving(build, tmp_path, {}, {"anonymous reading": "off"}) as served,
        visit(served, "overview", expected=["401"]) as page,
    ):
        main = page.get_by_role("main")
        try_to_log_in(page, ("admin", "guess"))
        expect(main).to_contain_text("password is wrong")
        log_in(page)
        page.reload()
        expect(main).to_contain_text("230.0 V")
        assert page.evaluate("[document.cookie, localStorage.length]") == ["", 0]

        button(page, "Log out admin").click()
        expect(main).not_to_contain_text("230.0 V")
        page.reload()
        expect(page.locator("#freshness")).to_have_text("Not logged in")


def test_users_are_added_changed_and_removed(build, tmp_path, visit):
    with (
        serving(build, tmp_path, {}, {}) as served,
        visit(served, "account", width=390, expected=["400", "401"]) as page,
    ):
        page.on("dialog", lambda dialog: dialog.accept())
        main = page.get_by_role("main")
        log_in(page)
        page.get_by_label("New user").fill(OPERATOR[0])
        for label in ("Their password", "Their password again"):
            page.get_by_label(label, exact=True).fill(OPERATOR[1])
        button(page, "Add the user").click()
        row = page.get_by_role("row", name=OPERATOR[0])
        row.get_by_role("combobox").select_option("Operator")
        button(row, "Set the role").click()
        expect(main).to_contain_text("shift now has the role operator")
        assert served.get("/users/me", user=OPERATOR)["role"] == "operator"
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        button(row, "Remove").click()
        expect(row).to_have_count(0)
        button(main, "Remove").click()
        expect(main).to_contain_text("leave no user with the role admin")

        for label in ("New password", "New password again"):
            page.get_by_label(label, exact=True).fill("third password")
        for present, words in [("guess", "password is wrong"), (ADMIN[1], "password is changed")]:
            page.get_by_label("Present password").fill(present)
            button(page, "Change the password").click()
            expect(main).to_contain_text(words)
        page.reload()
        expect(button(page, "Log out admin")).to_be_visible()
        assert served.get("/users/me", user=("admin", "third password"))["role"] == "admin"


def test_typing_outlasts_the_end_of_a_login(build, tmp_path, visit):
    with (
        serving(build, tmp_path, {}, {}) as served,
        visit(served, "account", expected=["401"]) as page,
    ):
        log_in(page)
        go_to(page, "Settings")
        editor(page, "location").fill("Yard 7")
        page.context.clear_cookies()
        expect(page.locator("#again")).to_contain_text("Your login has ended")
        log_in(page)
        save_settings(page)
        assert served.get("/config/download")["location"] == "Yard 7"
