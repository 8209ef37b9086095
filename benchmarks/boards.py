"""Printed boards from nothing: beside other solvers, as they grow, and on the page."""

import json
import subprocess
import sys
import tempfile
import time
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

import api
import core
from core import Scenario
from core.array.power import radiated_share
from core.geometry.clearance import LONE
from core.solver.plan import preparations_of
from core.solver.store import body_at
from formats.readers.scenario import read_scenario
from formats.writers.link import write_link
from formats.writers.scenario import write_scenario

from .board_designs import thin_slot
from .classroom import seconds_until_idle
from .page import browser_page, open_page
from .processes import OURS, ROOT, peak_megabytes, run_timed, serving

_PAIR = ROOT / "tests/reference/boards/monopole-pair/scenario.json"
_SCALES = (0.2, 0.3, 0.5, 0.72, 1.03)  # of the large Vivaldi, for 5,000 to 50,000 unknowns
_EMERGE_CELL_MM = 0.5


class Task(NamedTuple):
    name: str
    design: Callable[[Path | None], Scenario | None]  # from the folder of samples, if there is one
    band_ghz: tuple[float, float]
    openems_cell_mm: float = 0  # none if it is 0

    @property
    def frequencies(self) -> list[str]:
        low, high = self.band_ghz
        return [f"{each:.0f}" for each in np.arange(low, high + 0.01, 0.1) * 1e9]


def _sample_vivaldi(folder: Path | None) -> Scenario | None:
    return read_scenario((folder / "large-vivaldi/scenario.json").read_bytes()) if folder else None


def _sample_patch(folder: Path | None) -> Scenario | None:
    if not folder:
        return None
    answers: dict[str, Any] = {"permittivity": 4.5, "loss_tangent": 0.02, "port": [(150, -100)]}
    with warnings.catch_warnings(action="ignore"):  # they say what the reader assumed
        board: Any = api.read(folder / "patch-5ghz.zip", **answers)
    return Scenario.from_dict({"element": board.to_dict(), "array": {"count": 1}})


_SWEEPS = (
    Task("Two monopoles", lambda _: read_scenario(_PAIR.read_bytes()), (5.5, 9), 0.25),
    Task("A tapered slot of 26 × 32 × 0.5 mm", lambda _: thin_slot(), (4, 10), 0.2),
    Task("The sample patch", _sample_patch, (5.5, 9), 0.4),
)
_LARGE = (
    Task("The sample Vivaldi", _sample_vivaldi, (2.9, 2.9)),
    Task("The sample Vivaldi", _sample_vivaldi, (2, 6), 0.4),
)


def sweeps(options: Namespace) -> Iterator[str]:
    """every port of a small board over a band, in a new process; openEMS drives one port"""
    for task in _SWEEPS:
        yield from _beside_peers(task, options)
    if options.emerge:
        command = [*options.emerge, str(_PAIR.parent), str(_EMERGE_CELL_MM)]
        yield f"Two monopoles, by EMerge: {run_timed(command)[1].splitlines()[-1]}"


def large(options: Namespace) -> Iterator[str]:
    """a Vivaldi of 90 × 80 mm; then two larger boards at 6 GHz, each in a new process"""
    for task in _LARGE:
        yield from _beside_peers(task, options)
    for name, call in (("Vivaldi", "large_vivaldi()"), ("Log-periodic", "log_periodic()")):
        yield f"{name}: {_in_a_new_process(call)}"


def growth(_: Namespace) -> Iterator[str]:
    """one Vivaldi without loss, at five sizes and 6 GHz, each in a new process"""
    for scale in _SCALES:
        yield _in_a_new_process(f"large_vivaldi({scale}, loss_tangent=0)")


def _beside_peers(task: Task, options: Namespace) -> Iterator[str]:
    name = "{}, {:g}–{:g} GHz".format(task.name, *task.band_ghz)
    if not (scenario := task.design(options.samples)):
        yield f"{name}: pass --samples"
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "board.json")
        path.write_text(write_scenario(scenario))
        solve = [sys.executable, str(ROOT / "benchmarks/solve_board.py"), str(path)]
        ours = _answer([*solve, *task.frequencies])
        assert ours
        yield f"{name}: {ours['seconds']:.1f} s and {ours['megabytes']:.0f} MB"
        peers = {"the release": (solve, options.release)} if options.release else {}
        if task.openems_cell_mm:
            script = "benchmarks/openems_board.py", str(path), str(task.openems_cell_mm)
            peers["openEMS"] = [options.openems_python, *script], ROOT
        for peer, (command, cwd) in peers.items():
            yield f"  {peer}: {_compared(ours, _answer([*command, *task.frequencies], cwd))}"


def _answer(command: Sequence[str], cwd: Path = ROOT) -> dict[str, Any] | None:
    try:
        return dict(
            json.loads(run_timed(command, cwd, OPENBLAS_NUM_THREADS="1")[1].splitlines()[-1])
        )
    except (OSError, subprocess.CalledProcessError):
        return None


def _compared(ours: dict[str, Any], theirs: dict[str, Any] | None) -> str:
    if not theirs:
        return "is not installed, or refuses this board"
    miss = np.abs(np.subtract(ours["s"], theirs["s"]) @ [1, 1j]).max()
    memory = f" and {theirs['megabytes']:.0f} MB" if "megabytes" in theirs else ""
    ratio = theirs["seconds"] / ours["seconds"]
    return f"{theirs['seconds']:.0f} s{memory}, {ratio:.1f} × as long; S within {miss:.3f} of ours"


def _in_a_new_process(call: str) -> str:
    """Times the design that a `call` of a function in board_designs.py gives."""
    program = f"from benchmarks import board_designs as d, boards; print(boards.solved(d.{call}))"
    return run_timed([sys.executable, "-c", program], OPENBLAS_NUM_THREADS="1")[1].strip()


def solved(scenario: Scenario) -> str:
    """Solves a lone board at its own frequency, and says what that took and how it balances."""
    began, band = time.perf_counter(), np.array([scenario.frequency])
    core.pattern(scenario)
    cost = f"{time.perf_counter() - began:.1f} s and {peak_megabytes()}"
    ((shape, preparation),) = preparations_of(scenario.scene).items()
    radiated = (radiated_share(scenario, band) / core.power_shares(scenario, band).delivered).item()
    missing = body_at(preparation, scenario.frequency).self_check.imbalance
    return (
        f"{shape.unknowns(scenario.frequency, LONE):,} unknowns, {cost}; of the accepted power, "
        f"{radiated:.2%} is radiated and {missing:.2%} is neither radiated nor lost"
    )


def on_the_page(_: Namespace) -> Iterator[str]:
    """two monopoles, opened on a new server with an empty cache"""
    link = write_link(read_scenario(_PAIR.read_bytes()), {})
    with serving(OURS) as (address, pid), browser_page() as page:
        open_page(page, address)
        seconds_until_idle(psutil.Process(pid))  # it prepares the first screen's band
        began = time.perf_counter()
        page.evaluate("link => { location.hash = link }", link)
        page.wait_for_selector("#key-figures :text('Radiation efficiency')")
        page.wait_for_selector("body[data-state=ready]", state="attached")
        yield f"first pattern: {time.perf_counter() - began:.1f} s"
