"""Headless Chromium, for one module at a time.

Playwright's sync API keeps an event loop running in this thread, so no other can run here until the
module ends. Tests here are not async: they use `blocking_device`, the command line, or `in_thread`.
"""

from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright

from browser.chromium import find_chromium
from support import require_or_skip

LOOPBACK = ("127.0.0.1", "localhost", "::1")
PATIENCE_MS = 30_000


def is_outside(url):
    parts = urlsplit(url)
    return parts.scheme not in ("file", "data", "blob", "about") and parts.hostname not in LOOPBACK


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        if (path := find_chromium(playwright)) is None:
            require_or_skip("no Chromium: install one, or name it in SYSTEMSERVER_CHROMIUM")
        with playwright.chromium.launch(executable_path=path, args=["--disable-gpu"]) as browser:
            yield browser


@pytest.fixture
def page_problems():
    """What has gone wrong in `page`. A test that provokes a problem takes it out again."""
    return []


@pytest.fixture
def page(browser, page_problems):
    """It fails the test on a console error, a page error, a dialog or a request to the outside."""

    def on_console(message):
        if message.type == "error":
            page_problems.append(f"console error: {message.text}")

    def on_dialog(dialog):
        page_problems.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    def on_outside_request(route):
        page_problems.append(f"request to {route.request.url}")
        route.abort()

    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.route(is_outside, on_outside_request)
        page = context.new_page()
        page.on("console", on_console)
        page.on("dialog", on_dialog)
        page.on("pageerror", lambda error: page_problems.append(f"page error: {error.stack}"))
        yield page
    assert not page_problems


@pytest.fixture(scope="session")
def in_thread():
    """`in_thread(systemserver.simulate, scenario)` runs what needs an event loop of its own."""

    def call(function, *args, **options):
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(function, *args, **options).result()

    return call
