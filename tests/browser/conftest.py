import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.lab import Lab
from tests.support import dashboard

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("the browser tests need chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def address():
    with dashboard() as (address, _):
        yield address


@pytest.fixture
def lab(browser, address):
    """The page, opened and drawn. A console error or a request elsewhere fails the test."""
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        lab = Lab(context.new_page(), address)
        lab.open()
        yield lab
        assert lab.problems == []
