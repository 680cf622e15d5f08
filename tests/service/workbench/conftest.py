"""Each browser, from the PATH or from a variable, and a page that fails its test on any stray error."""

import os
import shutil
from urllib.parse import urlsplit

import pytest

from tests.support.workbench import RECORDER

PROGRAMS = {"chromium": ("chromium", "chromium-browser", "google-chrome"), "firefox": ("firefox", "firefox-esr")}
# Playwright drives an ordinary Firefox through WebDriver BiDi, which has no clipboard permission to grant.
FIREFOX = {"channel": "moz-firefox", "firefox_user_prefs": {"dom.events.testing.asyncClipboard": True}}


@pytest.fixture(scope="session")
def playwright():
    from playwright.sync_api import expect, sync_playwright  # only the browser tests need it installed

    expect.set_options(timeout=60_000)
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session", params=PROGRAMS)
def browser(request, playwright):
    name = request.param
    path = os.environ.get(name.upper()) or next(filter(None, map(shutil.which, PROGRAMS[name])), None)
    if path is None:
        missing = pytest.fail if name == "chromium" else pytest.skip
        missing(f"Install {name.title()}, or set {name.upper()} to its path.")
    with getattr(playwright, name).launch(executable_path=path, **(FIREFOX if name == "firefox" else {})) as started:
        yield started


@pytest.fixture
def visit(browser):
    """Opens the workbench of a service."""
    faults = []
    permissions = ["clipboard-read", "clipboard-write"] if browser.browser_type.name == "chromium" else None
    with browser.new_context(permissions=permissions) as context:
        context.set_default_timeout(60_000)
        context.add_init_script(RECORDER)

        def is_fault(message):
            # Chromium logs each refusal of the API too, and some tests ask for one.
            return message.type == "error" and "/v1/" not in message.location["url"]

        def open_page(url):
            def is_stray(request):
                return urlsplit(request.url).scheme != "blob" and not request.url.startswith(url)

            page = context.new_page()
            page.on("pageerror", lambda error: faults.append(error))
            page.on("console", lambda message: is_fault(message) and faults.append(message.text))
            page.on("request", lambda request: is_stray(request) and faults.append(request.url))
            page.goto(url)
            return page

        yield open_page
    assert faults == []


@pytest.fixture
def page(visit, service):
    return visit(service.url)
