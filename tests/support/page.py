"""What a user does on the web page."""

import pytest
from playwright.sync_api import expect

from support.served import ADMIN

IN_BOTH_BROWSERS = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)
OF_A_CUT = ["ERR_CONNECTION", "WebSocket", "ERR_EMPTY", "ERR_INCOMPLETE", "ERR_SOCKET"]


def button(place, name):
    return place.get_by_role("button", name=name, exact=True)


def go_to(page, view):
    page.get_by_role("navigation").get_by_text(view).click()


def try_to_log_in(page, user):
    page.get_by_label("User", exact=True).fill(user[0])
    page.get_by_label("Password", exact=True).fill(user[1])
    page.keyboard.press("Enter")


def log_in(page, user=ADMIN):
    try_to_log_in(page, user)
    expect(button(page, f"Log out {user[0]}")).to_be_visible()


def saved(page, name):
    """The content of the file that this button saves."""
    with page.expect_download() as download:
        button(page, name).first.click()
    return download.value.path().read_bytes()


def setting(page, key):
    """A setting's label, editor and messages."""
    return page.locator(f'.card > .fields > [data-key="{key}"]')


def editor(page, key):
    return setting(page, key).locator("input, select").first


def save_settings(page, outcome="Saved, and in force."):
    expect(button(page, "Save"), "Save was not offered").to_be_enabled()
    button(page, "Save").click()
    expect(page.locator("#outcome")).to_contain_text(outcome)


def wait_for_refreshes(page, route, count=2):
    for _ in range(count):
        with page.expect_response(f"**{route}"):
            pass
