import os
import shutil
import threading
from functools import cache

import pytest
from playwright.sync_api import sync_playwright

from callbacks import new_app
from runtime.server import WebServer, listen
from tests.browser.lab import Lab

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# A test's page lasts seconds, which does not repay optimising its script or a new process for it.
FRUGAL = [
    "--js-flags=--max-opt=1 --no-flush-bytecode --min-semi-space-size=64",
    "--disable-site-isolation-trials",
]
# The headless shell has the same engine, and spends nothing on a window that nobody sees.
CHROMIUMS = ["chromium-headless-shell", "chromium", "chromium-browser"]


@pytest.fixture(scope="session")
def browser():
    chromium = next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if not chromium:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("the browser tests need chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET + FRUGAL)


@pytest.fixture(scope="session")
def server():
    """The web server's address and jobs. It runs in a thread of this process, so it shares what is
    solved with the tests, and works ahead only for a test that takes `work_ahead`."""
    app, jobs = new_app()
    web = WebServer(app, listen("127.0.0.1", 0))
    thread = threading.Thread(target=web.run, daemon=True)
    thread.start()
    yield web.address, jobs
    web.stop()
    thread.join()
    jobs.close()


@pytest.fixture
def address(server):
    """The server's address. Any job that a test leaves running ends with the test."""
    address, jobs = server
    yield address
    jobs.close()


@pytest.fixture(scope="session")
def tab_for(browser, server):
    """Gives one browser tab for each kind of device, since a new tab takes seconds to start."""
    return cache(lambda **device: Lab(browser.new_context(**device).new_page(), server[0]))


@pytest.fixture
def visit(tab_for, address):
    """Opens the page as a first visitor finds it, on a screen of that size. `device` holds options
    of a Playwright context. A console error, or a request to anywhere else, fails the test."""
    opened = []

    def open_page(width=1440, height=900, **device):
        opened.append(lab := tab_for(**device))
        lab.page.set_viewport_size({"width": width, "height": height})
        lab.open()
        return lab

    yield open_page
    problems = [each for lab in opened for each in lab.problems]
    for lab in opened:
        lab.forget()
    assert problems == []


@pytest.fixture
def lab(visit):
    """The page on a desktop's screen."""
    return visit()
