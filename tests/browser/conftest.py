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


@pytest.fixture(scope="session")
def shared_lab(browser, address):
    """One browser tab serves most tests: a new one takes 3 s to compile the page's scripts."""
    with browser.new_context() as context:
        yield Lab(context.new_page(), address)


@pytest.fixture
def lab(shared_lab):
    """The page, as a first visitor finds it. A console error or a request elsewhere fails."""
    shared_lab.forget()
    shared_lab.open()
    yield shared_lab
    assert shared_lab.problems == []
