"""Printed boards: from nothing, beside openEMS, on the page, and at the stated limit."""

import json
import subprocess
import sys
import time
from argparse import Namespace
from collections.abc import Iterator

import numpy as np
import psutil

import core
from core import Scenario
from core.geometry.clearance import UNCROWDED
from core.memory import forget
from formats.readers.scenario import read_scenario
from formats.writers.link import write_link

from .classroom import seconds_until_idle
from .page import browser_page, open_page
from .processes import OURS, ROOT, peak_megabytes, run_timed, serving

_PAIR = ROOT / "tests/reference/boards/monopole-pair/scenario.json"
_BAND = np.linspace(5.5e9, 9e9, 36)
_ROUNDS = 3
_LARGE = "from benchmarks.boards import solve_the_large_one as solve; solve()"


def three_antennas() -> Scenario:
    """An L of patches for channel 9, on 60 × 50 mm of 1.6 mm FR-4."""

    def rectangle(x: float, z: float, width: float, height: float) -> list[list[float]]:
        return [
            [x + a * width / 2, z + b * height / 2] for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        ]

    places, slab = ((9, -9), (-9, -9), (-9, 9)), rectangle(0, 0, 60, 50)
    board = {
        "kind": "board",
        "outline_mm": slab,
        "thickness_mm": 1.6,
        "permittivity": 4.4,
        "loss_tangent": 0.02,
        "front_mm": [rectangle(x, z, 11, 8.1) for x, z in places],
        "back_mm": [slab],
        "ports": [{"kind": "through", "at_mm": [x, z - 2.4], "width_mm": 2} for x, z in places],
    }
    return Scenario.from_dict(
        {"element": board, "array": {"count": 1}, "termination": 50, "frequency_ghz": 8}
    )


def against_openems(options: Namespace) -> Iterator[str]:
    """two monopoles on one board, from nothing; openEMS has 0.25 mm cells and every core"""
    times = np.empty((_ROUNDS, 2))
    for turn in range(_ROUNDS):
        for column, band in enumerate((None, _BAND)):
            forget()
            began, pair = time.perf_counter(), read_scenario(_PAIR.read_bytes())
            for port in (1, 2):
                core.pattern(pair.replaced(fed=port), "full-wave", band)
            times[turn, column] = time.perf_counter() - began
    first, swept = np.median(times, axis=0)
    yield f"here: the first pattern in {first:.1f} s; both ports over 5.5–9 GHz in {swept:.1f} s"
    command = [options.openems_python, "benchmarks/openems_board.py", str(_PAIR), *map(str, _BAND)]
    try:
        peer = json.loads(run_timed(command)[1].splitlines()[-1])
    except (OSError, subprocess.CalledProcessError):
        yield "openEMS did not run: install openems and python3-openems, or pass --openems-python"
        return
    miss = np.abs(np.array(peer["s"]) @ [1, 1j] - core.network(pair, _BAND).s[..., 0]).max()
    yield f"openEMS: {peer['seconds']:.0f} s for one port; its S is within {miss:.3f} of ours"
    for_first, for_band = peer["seconds"] / first, peer["seconds"] / swept
    yield f"ratio: {for_first:.1f} × for the first pattern, {for_band:.1f} × for the band"


def on_the_page(_: Namespace) -> Iterator[str]:
    """the same pair, opened on a new server with an empty cache; and left while it is swept"""
    link = write_link(read_scenario(_PAIR.read_bytes()), {})
    with serving(OURS) as (address, pid), browser_page() as page:
        open_page(page, address)
        seconds_until_idle(psutil.Process(pid))  # it prepares the first screen's band
        began = time.perf_counter()
        page.evaluate("link => { location.hash = link }", link)
        page.wait_for_selector("#key-figures :text('Radiation efficiency')")
        page.wait_for_selector("body[data-state=ready]", state="attached")
        yield f"first pattern: {time.perf_counter() - began:.1f} s"
        page.click("#ports-tab")
        page.wait_for_timeout(4000)
        page.goto("about:blank")
        yield f"a sweep that is left stops {seconds_until_idle(psutil.Process(pid)):.1f} s later"


def at_the_limit(_: Namespace) -> Iterator[str]:
    """three patches on 60 × 50 mm of FR-4 at 8 GHz, in a process of its own"""
    seconds, output = run_timed([sys.executable, "-c", _LARGE], OPENBLAS_NUM_THREADS="1")
    yield f"{seconds:.0f} s; {output.strip()}"


def solve_the_large_one() -> None:
    scenario = three_antennas()
    core.pattern(scenario)
    unknowns = scenario.element.shape.unknowns(scenario.frequency, UNCROWDED)
    print(f"{unknowns:,} unknowns; a peak of {peak_megabytes()}")
