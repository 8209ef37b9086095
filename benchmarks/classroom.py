"""A class on one server."""

import cProfile
import pstats
import time
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import psutil
from playwright.sync_api import Page

import core
from callbacks import new_app
from formats.writers.link import write_link

from .client import Client
from .page import browser_page
from .processes import GUNICORN, OURS, peak_megabytes, serving
from .solver import irregular_grid, timed

_USERS = 30
_REQUESTS = 300
_PARTS = {  # each is one function's time, less another's within it
    "the physics": ("patterns", ""),
    "the figure and its key figures": ("view_of", "patterns"),
    "reading and checking the values": ("settings_from", ""),
    "choosing the controls, and the link": ("_surroundings", ""),
    "Dash, Flask and JSON": ("post", "_invoke_callback"),
}
_PATIENCE_MS = 300_000
# From inside the page, since one driver cannot move thirty mice at once.
_DRAG = """steps => {
    const thumb = document.querySelector("#spacing [role=slider]");
    const step = () => {
        thumb.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}));
        if (--steps) setTimeout(step, 250); else window.dragged = true;
    };
    setTimeout(step, 1000);
}"""


def thirty_users(_: Namespace) -> Iterator[str]:
    """thirty browsers on the default server; then thirty clients that ask as fast as they can"""
    with serving(OURS) as (address, pid), browser_page() as first:
        assert first.context.browser
        # Each has its own connections and cache, as on its own computer.
        pages = [first.context.browser.new_page() for _ in range(_USERS)]
        began = time.perf_counter()
        for page in pages:
            page.goto(address, wait_until="commit", timeout=_PATIENCE_MS)
        for page in pages:
            page.wait_for_selector("#pattern-plot .trace", state="attached", timeout=_PATIENCE_MS)
        yield f"all {_USERS} browsers show a pattern after {time.perf_counter() - began:.0f} s"
        server = psutil.Process(pid)
        held, began, used = len(server.net_connections()), time.perf_counter(), _seconds(server)
        for number, page in enumerate(pages):
            page.evaluate(_DRAG, 20 + number)
        right = sum(map(_shows_its_own_answer, pages))
        share = (_seconds(server) - used) / (time.perf_counter() - began)
        spacings = len({page.input_value("#spacing-typed") for page in pages})
        yield f"dragging at once, {right} end on the right curve, at {spacings} different spacings"
        yield f"the server: {held} connections, {share:.0%} of a core, {peak_megabytes(pid)}"

    for name, command in (("waitress", OURS), ("gunicorn, two workers", GUNICORN)):
        with serving(command) as (address, _pid), ThreadPoolExecutor(_USERS) as users:
            Client.over_http(address).settled({})
            began = time.perf_counter()
            waits = np.array(list(users.map(partial(_ask, address), range(_USERS))))
            rate = waits.size / (time.perf_counter() - began)
        middle, slow = 1000 * np.percentile(waits, [50, 95])
        yield f"{name}: {rate:.0f} patterns/s; median {middle:.0f} ms, 95 % within {slow:.0f} ms"


def one_request(_: Namespace) -> Iterator[str]:
    """where the time goes in one new pattern, with no socket and no other thread; profiled"""
    app, jobs = new_app()
    flask, profile = app.server.test_client(), cProfile.Profile()
    client = Client(
        flask.get("/_dash-dependencies").get_json(),
        lambda path, body: flask.post(f"/{path}", json=body).get_json(),
    )

    def ask(offset_mm: float) -> None:
        for spacing_mm in (np.linspace(50, 80, _REQUESTS) + offset_mm).tolist():
            client.settled({"spacing": spacing_mm})

    ask(0)
    seconds_until_idle(psutil.Process(), quiet_s=1)
    yield f"{1000 * timed(lambda: ask(0.01)) / _REQUESTS:.1f} ms each"
    profile.runcall(ask, 0.02)
    jobs.close()
    found = pstats.Stats(profile).get_stats_profile().func_profiles
    for name, (whole, less) in _PARTS.items():
        share = (found[whole].cumtime - (found[less].cumtime if less else 0)) / found["ask"].cumtime
        yield f"{name}: {share:.0%}"


def abandoned_solve(_: Namespace) -> Iterator[str]:
    """the largest solve, left at several stages by a browser that closes"""
    largest = core.Scenario.from_dict({"array": irregular_grid(34), "frequency_ghz": 18})
    for after_s in (2, 5, 8):
        with serving(OURS) as (address, pid), browser_page() as page:
            server = psutil.Process(pid)
            # The server prepares the band when it is idle, which would pass for the solve.
            page.goto(f"{address}#{write_link(largest, {'tab': 'shape'})}")
            page.wait_for_selector("body[data-state=ready]", state="attached")
            seconds_until_idle(server, quiet_s=1)
            page.click("#pattern-tab")
            page.wait_for_timeout(1000 * after_s)
            assert page.get_attribute("body", "data-state") == "busy"
            page.goto("about:blank")
            yield f"left after {after_s} s: it stops {seconds_until_idle(server):.1f} s later"


def seconds_until_idle(process: psutil.Process, quiet_s: float = 4) -> float:
    began = busy = time.perf_counter()
    while time.perf_counter() - busy < quiet_s:
        if process.cpu_percent(0.1) > 25:
            busy = time.perf_counter()
    return busy - began


def _seconds(process: psutil.Process) -> float:
    return sum(process.cpu_times()[:2])


def _shows_its_own_answer(page: Page) -> bool:
    settled = "window.dragged && document.body.dataset.state === 'ready'"
    page.wait_for_function(settled, timeout=_PATIENCE_MS, polling=200)
    page.wait_for_timeout(200)
    scenario = core.Scenario().resized(float(page.input_value("#spacing-typed")))
    drawn = page.evaluate("document.querySelector('.js-plotly-plot').data[0].r")
    return bool(np.allclose(drawn[:360], core.pattern(scenario).gain_dbi.ravel(), atol=1e-3))


def _ask(address: str, number: int) -> list[float]:
    client, waits = Client.over_http(address), []
    for step in range(30):
        began = time.perf_counter()
        assert "pattern-plot" in client.settled({"spacing": 50 + step + number / _USERS})
        waits.append(time.perf_counter() - began)
    return waits
