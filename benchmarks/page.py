"""The page, as Chromium and its users see it."""

import os
import shutil
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np
from playwright.sync_api import Page, sync_playwright

from core import Scenario
from formats.writers.far_field import embedded_patterns_zip
from formats.writers.link import write_link
from layouts.tabs import TABS

from .processes import EMPTY_DASH, OURS, peak_megabytes, serving

_RECORD_REDRAWS = """plot => {
    const contents = () => JSON.stringify(plot.data.map(({x, y, z, r}) => [x, y, z, r]));
    let previous = contents();
    window.redrawn = [];
    window.lacking = 0;
    plot.removeAllListeners("plotly_afterplot");
    plot.on("plotly_afterplot", () => {
        if (previous === (previous = contents())) return;
        redrawn.push(performance.now());
        lacking += plot.data.some(({name}) => name?.includes("(pending)"));
    });
}"""


@contextmanager
def browser_page() -> Iterator[Page]:
    with sync_playwright() as playwright:
        offline = [
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)
        yield browser.new_page(viewport={"width": 1440, "height": 900})


def open_page(page: Page, address: str, tab: str = "pattern") -> None:
    page.goto(address)
    if tab != "pattern":
        page.click(f"#{tab}-tab")
    page.wait_for_selector(f"#{tab}-plot :is(.trace, .hm)", state="attached")


def wait_for_state(page: Page, state: str) -> None:
    page.wait_for_function(f"document.body.dataset.state == '{state}'", polling=20, timeout=300_000)


def drag(
    page: Page, slider: str, tab: str, seconds: float = 4, pixels: float = 120
) -> tuple[float, float]:
    """Redraws with new data each second, and the longest pause in ms, under a 60 Hz zigzag.
    `slider` is a slider's id, or a selector of anything else to take hold of."""
    page.locator(f"#{tab}-plot .js-plotly-plot").evaluate(_RECORD_REDRAWS)
    thumb = page.locator(slider if slider[0] == "#" else f"#{slider} [role=slider]").bounding_box()
    assert thumb
    x, y = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    first, began = page.evaluate("performance.now()"), time.monotonic()
    while (now := time.monotonic() - began) < seconds:
        page.mouse.move(x + pixels * (1 - abs(now % 2 - 1)), y)
        time.sleep(max(0, began + now + 1 / 60 - time.monotonic()))
    page.mouse.up()
    redrawn, last = page.evaluate("[redrawn, performance.now()]")
    return 1000 * len(redrawn) / (last - first), float(np.diff([first, *redrawn, last]).max())


class Drag(NamedTuple):
    name: str
    tab: str
    slider: str = "spacing"
    design: Mapping[str, object] = {}


_LONG_DRAG_TABS = ("pattern", "pulse", "ports", "ranging", "scattering")
_EMPTY = "The empty app"
_FLAT = {"element": {"kind": "flat-dipole"}}
DRAGS = (
    *(
        Drag(tab.label, tab.id)
        for tab in TABS
        if tab.id not in ("room", "shape", "review", "paper")
    ),
    Drag("Pattern, frequency", "pattern", "frequency"),
    Drag("Pattern, a dimension", "pattern", "bicone-height_mm"),
    Drag("Shape, a dimension", "shape", "bicone-height_mm"),
    Drag("Pulse, four in a row", "pulse", design={"array": {"count": 4}}),
    Drag("Pulse, a ring of four", "pulse", design={"array": {"kind": "circular", "count": 4}}),
    Drag("Pattern, flat dipoles", "pattern", design=_FLAT),
    Drag("Pulse, flat dipoles", "pulse", design=_FLAT),
)


def fresh_drag(case: Drag | None) -> tuple[float, float, float]:
    """On a new server with an empty cache; with no `case`, on the empty app. As `drag`, and then
    the share of the frames that lacked a curve."""
    with serving(OURS if case else EMPTY_DASH) as (address, _pid), browser_page() as page:
        _, tab, slider, design = case or Drag("", "pattern")
        link = "#" + write_link(Scenario.from_dict(dict(design)), {}) if design else ""
        open_page(page, address + link, tab)
        if case:
            page.wait_for_selector("body[data-state=ready]", state="attached", timeout=60_000)
        if slider.startswith("bicone") and tab != "shape":
            page.click("#shape-fold")
        page.locator(f"#{slider}").scroll_into_view_if_needed()
        page.wait_for_timeout(2000)
        rate, pause = drag(page, slider, tab, pixels=60 if slider.startswith("bicone") else 120)
        return rate, pause, page.evaluate("lacking / Math.max(redrawn.length, 1)")


def drag_rates(options: Namespace) -> Iterator[str]:
    """redraws a second, median of several rounds, each on a new server with an empty cache"""
    runs: dict[str, list[tuple[float, float, float]]] = {_EMPTY: []}
    for turn, case in enumerate(DRAGS * options.rounds):
        if turn % 4 == 0:  # often, since the machine's speed drifts
            runs[_EMPTY].append(fresh_drag(None))
        runs.setdefault(case.name, []).append(fresh_drag(case))
    for name, each in runs.items():
        rates, pauses, lacking = np.transpose(each)
        ratios = rates / np.median(runs[_EMPTY], axis=0)[0]
        yield (
            f"{name}: {np.median(rates):.1f}/s, "
            f"{np.median(ratios):.2f} of the empty app ({ratios.min():.2f}–{ratios.max():.2f}); "
            f"longest pause {pauses.max():.0f} ms; full-wave in {1 - lacking.mean():.0%} of frames"
        )


def start_up(_: Namespace) -> Iterator[str]:
    """from launching the server to the first pattern, in a browser that is already running"""
    with tempfile.TemporaryDirectory() as cache, browser_page() as page:
        for name in ("empty cache", "second start", "third start"):
            began = time.perf_counter()
            with serving(OURS, env=os.environ | {"UWBARRAY_CACHE": cache}) as (address, _pid):
                open_page(page, address)
                yield f"{name}: {time.perf_counter() - began:.1f} s"
                page.goto("about:blank")


def large_array(_: Namespace) -> Iterator[str]:
    """an 8 × 8 grid on the page, with sc following the drag while full-wave is pending"""
    link = write_link(Scenario.from_dict({"array": {"kind": "grid", "rows": 8, "columns": 8}}), {})
    with serving(OURS) as (address, pid), browser_page() as page:
        open_page(page, f"{address}#{link}")
        rate, pause = drag(page, "spacing", "pattern")
        began = time.perf_counter()
        page.wait_for_selector("body[data-state=ready]", state="attached")
        yield f"{rate:.1f} redraws/s, longest pause {pause:.0f} ms"
        yield f"full-wave {time.perf_counter() - began:.1f} s after release"
        yield f"server's peak: {peak_megabytes(pid)}"


def _drop_an_array(page: Page, folder: Path) -> None:
    """Four ports' far fields every 5°, at 21 frequencies."""
    if not (file := folder / "board.zip").exists():
        row = Scenario.from_dict({"array": {"count": 4, "spacing_mm": 35}})
        file.write_bytes(embedded_patterns_zip(row, "ffd", np.linspace(6e9, 7e9, 21)))
    page.set_input_files("#open input", file)
    page.wait_for_selector("[data-source=imported]", state="attached", timeout=120_000)


def memory(options: Namespace) -> Iterator[str]:
    """the server's peak resident size after a long drag across bicones, plates and an import"""
    solved = [("frequency", "pattern"), *(("spacing", tab) for tab in _LONG_DRAG_TABS)]
    imported = [("frequency", "pattern"), ("ranging-theta", "ranging"), ("pulse-phi", "pulse")]
    with (
        serving(OURS) as (address, pid),
        browser_page() as page,
        tempfile.TemporaryDirectory() as folder,
    ):
        end = time.monotonic() + 60 * options.minutes
        for turn, kind in enumerate(cycle(["bicone", "flat-dipole", ""])):
            # New arrays defeat the caches.
            design = {"element": {"kind": kind or "bicone"}, "array": {"count": 2 + turn // 3 % 4}}
            page.goto("about:blank")
            open_page(page, f"{address}#{write_link(Scenario.from_dict(design), {})}")
            if not kind:
                _drop_an_array(page, Path(folder))
            for slider, tab in solved if kind else imported:
                page.click(f"#{tab}-tab")
                page.locator(f"#{slider} [role=slider]").press("Home")
                page.wait_for_selector(f"#{tab}-plot .js-plotly-plot", state="attached")
                drag(page, slider, tab, seconds=10, pixels=280)
            if time.monotonic() > end:
                break
        yield f"{options.minutes:g} minutes: {peak_megabytes(pid)}"
