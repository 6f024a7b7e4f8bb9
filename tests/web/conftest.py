"""A real headless Chromium on a real server."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import serving

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

expect.set_options(timeout=40_000)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def url(browser):
    with serving() as url:
        yield url


@pytest.fixture
def context(browser):
    """Every question is answered with yes, and no page may fail or call another site."""
    context, errors, requests = browser.new_context(viewport={"width": 1366, "height": 768}), [], []
    context.set_default_timeout(40_000)
    context.on("weberror", lambda error: errors.append(error.error))
    context.on("request", lambda request: requests.append(request.url))
    context.on("dialog", lambda dialog: dialog.accept())
    yield context
    context.close()
    assert errors == []
    assert all(address.startswith(("http://127.0.0.1:", "data:", "blob:")) for address in requests)


@pytest.fixture
def page(context, url):
    page = context.new_page()
    page.goto(f"{url}?lang=en")
    page.locator("[name=d]").wait_for()
    return page
