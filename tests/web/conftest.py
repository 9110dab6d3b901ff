import contextlib
import functools
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from support.served import Served

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def launch():
    """Debian's browsers. Firefox is driven by WebDriver BiDi, which needs no patched build."""
    with sync_playwright() as playwright:

        @functools.cache
        def by_name(name):
            if name == "firefox":
                path = shutil.which("firefox-esr")
                return playwright.firefox.launch(channel="moz-firefox", executable_path=path)
            options = ["--disable-background-networking", "--disable-component-update"]
            return playwright.chromium.launch(executable_path=shutil.which(name), args=options)

        yield by_name


@pytest.fixture
def browser(launch, request):
    return launch(getattr(request, "param", "chromium"))


@pytest.fixture(scope="module")
def demo(build, tmp_path_factory):
    with Served(build, tmp_path_factory.mktemp("demo"), "--history-days", 8) as served:
        yield served


@pytest.fixture
def visit(browser):
    """Opens a view. Any error in the console, or request to elsewhere, fails the test."""

    @contextlib.contextmanager
    def open_view(served, view, width=1280, expected=(), **options):
        origin = f"http://127.0.0.1:{served.port}"
        errors, urls = [], []
        with browser.new_page(viewport={"width": width, "height": 800}, **options) as page:
            page.on("console", lambda m: m.type == "error" and errors.append(m.text))
            page.on("pageerror", lambda error: errors.append(error.stack))
            page.on("request", lambda request: urls.append(request.url))
            page.goto(f"{origin}/#/{view}")
            yield page
        assert [error for error in errors if not any(words in error for words in expected)] == []
        assert [url for url in urls if not url.removeprefix("blob:").startswith(origin)] == []

    return open_view
