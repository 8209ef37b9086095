"""Whole bands: with and without each short cut, beside openEMS, and on the Spacing tab."""

import json
import subprocess
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

import core
from core import Scenario
from core.memory import forget
from core.reviews.requirement import Conditions
from core.reviews.spacing import refine_spacing_map
from core.solver.shortcuts import PLAIN, USUAL, Shortcut

from .page import browser_page, open_page
from .processes import OURS, run_timed, serving
from .solver import irregular_grid, timed

_SHOWS_A_MAP = "document.querySelector('#spacing-plot .js-plotly-plot')?.data[0]?.z"

Task: TypeAlias = Callable[[Shortcut], float]
"""Gives the seconds that it takes with those short cuts."""


def _drag(design: dict[str, Any], work: Callable[[Scenario], object] = core.radiated_pulse) -> Task:
    """Work at five new spacings, once the bodies are prepared."""

    def seconds(allowed: Shortcut) -> float:
        scenario = Scenario(**design, shortcuts=allowed & USUAL)
        work(scenario)
        sizes = scenario.array.size_mm + np.random.default_rng().random(5)
        return timed(lambda: [work(scenario.resized(each)) for each in sizes])

    return seconds


def _from_nothing(design: dict[str, Any], work: Callable[[Scenario], object]) -> Task:
    def seconds(allowed: Shortcut) -> float:
        forget()
        return timed(lambda: work(Scenario(**design, shortcuts=allowed & USUAL)))

    return seconds


def _map(allowed: Shortcut) -> float:
    forget()
    drafts = refine_spacing_map(Scenario(), Conditions(), shortcuts=allowed & Shortcut.THINNING)
    return timed(lambda: list(drafts))


def _across_the_gaps(scenario: Scenario) -> object:
    return [core.network(scenario.resized(each), [6e9, 7e9, 8e9]) for each in (20, 24, 32)]


_FLAT = {"element": {"kind": "flat-dipole"}}
_CROWD = {"array": irregular_grid(51)}
_TASKS: dict[Shortcut, tuple[str, Task]] = {
    Shortcut.REDUCED_MODELS: (
        "first pulse of flat dipoles",
        _from_nothing(_FLAT, core.radiated_pulse),
    ),
    Shortcut.NARROWING: ("flat dipoles at three gaps", _from_nothing(_FLAT, _across_the_gaps)),
    Shortcut.MIRROR_Z: ("first pulse of the pair", _from_nothing({}, core.radiated_pulse)),
    Shortcut.MIRROR_Y: ("pulse of four in a row", _drag({"array": {"count": 4}})),
    Shortcut.ROTATION: (
        "pulse of a ring of six",
        _drag({"array": {"kind": "circular", "count": 6}}),
    ),
    Shortcut.CYLINDRICAL_WAVES: ("pattern of the pair", _drag({}, core.pattern)),
    Shortcut.STACKS: ("pulse of the pair", _drag({})),
    Shortcut.TABLES: ("pulse of the pair", _drag({})),
    Shortcut.SINGLE_PRECISION: ("pattern of 64 irregular", _drag(_CROWD, core.pattern)),
    Shortcut.THINNING: ("map of the pair", _map),
}


def shortcuts(options: Namespace) -> Iterator[str]:
    """how many times longer the work takes without each short cut, turn about; medians"""
    for shortcut, (name, seconds) in _TASKS.items():
        rounds = [(seconds(~PLAIN), seconds(~shortcut)) for _ in range(options.rounds)]
        ratios = [without / usual for usual, without in rounds]
        spread = f"{min(ratios):.1f}–{max(ratios):.1f}"
        yield f"{shortcut.name}, {name}: {np.median(ratios):.1f} × ({spread})"


def against_openems(options: Namespace) -> Iterator[str]:
    """the pair's pulse along +x, port 2 on 50 ohms; openEMS has 0.5 mm cells and every core"""
    pair, times = core.Scenario(termination=50), []
    forget()
    for spacing_mm in range(58, 49, -1):
        began = time.perf_counter()
        ours = core.radiated_pulse(pair.resized(spacing_mm))[0, 0]
        times.append(time.perf_counter() - began)
    cold, warm = times[0], float(np.median(times[1:]))
    yield f"here: {cold:.2f} s from nothing, then {1000 * warm:.1f} ms at a new spacing"
    band = ours.window.frequencies
    try:
        output = run_timed(
            [options.openems_python, "benchmarks/openems_pair.py", "0.5", *map(str, band)]
        )[1]
    except (OSError, subprocess.CalledProcessError):
        yield "openEMS did not run: install openems and python3-openems, or pass --openems-python"
        return
    peer = json.loads(output.splitlines()[-1])
    spectrum = np.array(peer["field"]) @ [1, 1j] * core.excitation(pair).spectrum
    miss = np.sqrt(replace(ours, spectrum=spectrum - ours.spectrum).energy / ours.energy)
    yield f"openEMS: {peer['seconds']:.0f} s; its waveform differs from ours by {miss:.1%} RMS"
    yield f"ratio: {peer['seconds'] / cold:,.0f} ×, then {peer['seconds'] / warm:,.0f} ×"


def map_on_the_page(options: Namespace) -> Iterator[str]:
    """from a click on the Spacing tab of a new server with an empty cache; medians"""
    waits = []
    for _ in range(options.rounds):
        with serving(OURS) as (address, _pid), browser_page() as page:
            open_page(page, address)
            began = time.perf_counter()
            page.click("#spacing-tab")
            marks = []
            for sign in (_SHOWS_A_MAP, "document.body.dataset.state === 'ready'"):
                page.wait_for_function(sign, polling=50, timeout=120_000)
                marks.append(time.perf_counter() - began)
            waits.append(marks)
    first, whole = np.median(waits, axis=0)
    yield f"a coarse map after {first:.1f} s, and the whole of it after {whole:.1f} s"
