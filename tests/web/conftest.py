import contextlib
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from support.served import ADMIN, Served

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        options = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=options)


@pytest.fixture(scope="module")
def demo(build, tmp_path_factory):
    with Served(build, tmp_path_factory.mktemp("demo"), "--history-days", 8) as served:
        yield served


@pytest.fixture
def visit(browser):
    """Opens a view. Any error in the console, or request to elsewhere, fails the test."""

    @contextlib.contextmanager
    def open_view(served, view, width=1280, expected=()):
        origin = f"http://127.0.0.1:{served.port}"
        errors, urls = [], []
        with browser.new_page(viewport={"width": width, "height": 800}) as page:
            page.on("console", lambda m: m.type == "error" and errors.append(m.text))
            page.on("pageerror", lambda error: errors.append(error.stack))
            page.on("request", lambda request: urls.append(request.url))
            page.goto(f"{origin}/#/{view}")
            yield page
        assert [error for error in errors if not any(words in error for words in expected)] == []
        assert all(url.removeprefix("blob:").startswith(origin) for url in urls)

    return open_view


@pytest.fixture
def log_in():
    def by_keyboard(page, user=ADMIN):
        page.get_by_label("User").fill(user[0])
        page.get_by_label("Password", exact=True).fill(user[1])
        page.keyboard.press("Enter")

    return by_keyboard
