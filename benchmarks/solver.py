"""The solver, beside other solvers and against size."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Generator, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import core
from core import Scenario
from core.memory import forget

from .processes import run_timed

_TIME_ONE_ARRAY = """
import api, sys, time, json, core
from benchmarks.processes import peak_megabytes
scenario = core.Scenario.from_dict(json.loads(sys.argv[1]))
began = time.perf_counter()
core.pattern(scenario)
print(f"{time.perf_counter() - began:.2f} s, {peak_megabytes()}")
"""
_SWEEP = (sys.executable, "app.py", "network", "--freq", "1:13:0.125")


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def _row(count: int, spacing_mm: float, **more: object) -> Scenario:
    return Scenario.from_dict({"array": {"count": count, "spacing_mm": spacing_mm}, **more})


def new_spacing_seconds(
    count: int, repeats: int, span_mm: tuple[float, float] = (50, 150), **more: object
) -> float:
    core.network(_row(count, span_mm[0], **more))
    rows = [
        _row(count, each, **more) for each in np.random.default_rng().uniform(*span_mm, repeats)
    ]
    return float(np.median([timed(partial(core.network, each)) for each in rows]))


def bempp_pair(options: Namespace, z21: complex, *arguments: str) -> Generator[str, None, float]:
    """Says how it did beside our `z21`, and gives its seconds; 0 if it is not there."""
    command = [options.bempp_python, "benchmarks/bempp_pair.py", *arguments]
    try:
        output = run_timed(command, OPENBLAS_NUM_THREADS=str(os.cpu_count()))[1]
    except subprocess.CalledProcessError:
        yield "bempp-cl did not run: install bempp-cl and pyopencl, or pass --bempp-python"
        return 0
    peer = json.loads(output.splitlines()[-1])
    yield f"bempp-cl: {peer['seconds']:.2f} s, {peer['unknowns']} unknowns"
    yield f"Z21: {complex(*peer['z21']):.2f} Ω by bempp-cl, {z21:.2f} Ω here"
    return float(peer["seconds"])


def against_bempp(options: Namespace) -> Iterator[str]:
    """two bicones at 7 GHz; bempp-cl has a 5 mm mesh, every core, and its kernels compiled"""
    one, sweep = new_spacing_seconds(2, 200), run_timed(_SWEEP)[0]
    yield f"new spacing, element prepared: {1000 * one:.2f} ms"
    yield f"97 frequencies, whole process, empty cache: {sweep:.2f} s"
    if peer := (yield from bempp_pair(options, core.network(Scenario()).z[0, 1, 0])):
        yield f"ratio for a spacing: {peer / one:,.0f} ×"
        yield f"ratio for each frequency of the sweep: {97 * peer / sweep:,.0f} ×"


def against_nec(_: Namespace) -> Iterator[str]:
    """16 thin dipoles at 3 GHz and 50 spacings, each with a 360-point pattern"""
    spacings = np.linspace(20, 118, 50).tolist()
    rows = [
        _row(16, each, element={"kind": "dipole"}, frequency_ghz=3, termination="short")
        for each in spacings
    ]
    forget()
    ours = timed(lambda: [core.pattern(each) for each in rows])
    loading = run_timed([sys.executable, "-c", "import api"])[0]
    yield f"here: {ours:.2f} s from nothing, plus {loading:.2f} s to start Python"
    if not shutil.which("nec2c"):
        yield "nec2c is not on PATH"
        return
    with tempfile.TemporaryDirectory() as folder:
        deck, report = Path(folder, "in.nec"), Path(folder, "out.txt")
        deck.write_text("NX\n".join(map(_nec_cards, rows)) + "EN\n")
        theirs = run_timed(["nec2c", f"-i{deck}", f"-o{report}"])[0]
        assert report.read_text().count("RADIATION PATTERNS") == len(rows)
    yield f"nec2c, 21 segments each: {theirs:.2f} s, {theirs / (ours + loading):.1f} × as long"


def _nec_cards(row: Scenario) -> str:
    wires = (
        f"GW {n} 21 {x:.5f} 0 -0.02375 {x:.5f} 0 0.02375 0.0001\n"
        for n, x in enumerate(row.positions[:, 0], 1)
    )
    return (
        f"CE\n{''.join(wires)}GE 0\nEK\nFR 0 1 0 0 3000\nEX 0 1 11 0 1\nRP 0 1 360 1000 90 0 0 1\n"
    )


def irregular_grid(spacing_mm: float, side: int = 8) -> dict[str, object]:
    """A square of bicones with no symmetry. 64 at 34 mm and 18 GHz are near the limit of size."""
    grid = Scenario.from_dict({"array": {"kind": "grid", "rows": side, "columns": side}})
    places = grid.resized(spacing_mm).positions * 1e3
    jitter = np.random.default_rng(0).uniform(-0.3, 0.3, places.shape)
    return {"kind": "custom", "positions_mm": (places + jitter).tolist()}


def scaling(_: Namespace) -> Iterator[str]:
    """how time grows with the number of bicones and of frequencies"""
    times = (f"{n}: {1000 * new_spacing_seconds(n, 7):.1f}" for n in (2, 4, 8, 16, 32, 64))
    yield f"a row at 7 GHz, element prepared, ms: {', '.join(times)}"
    for count in (1, 10, 100, 1000):
        forget()
        band = np.linspace(3e9, 10e9, count)
        cold, warm = (timed(partial(core.network, _row(2, d), band)) for d in (50, 60))
        yield f"a pair at {count} frequencies: {cold:.3f} s, then {warm:.4f} s at a new spacing"
    grid = {"kind": "grid", "rows": 8, "columns": 8}
    cases: list[tuple[str, object, float]] = [
        *(("8 × 8 at 33 mm", grid | {"spacing_mm": 33}, f) for f in (7, 18)),
        ("64 irregular, 2–4 mm gaps", irregular_grid(34), 18),
        ("16 × 16 at 50 mm", {"kind": "grid", "rows": 16, "columns": 16, "spacing_mm": 50}, 7),
        ("256 irregular, 19 mm gaps", irregular_grid(51, 16), 7),
    ]
    for name, array, ghz in cases:
        scenario = json.dumps({"array": array, "frequency_ghz": ghz})
        printed = run_timed([sys.executable, "-c", _TIME_ONE_ARRAY, scenario])[1]
        yield f"{name}, {ghz} GHz: {printed.strip()}"


def blas_threads(_: Namespace) -> Iterator[str]:
    """one BLAS thread, which the product sets, against two"""
    large = json.dumps({"array": {"kind": "grid", "rows": 8, "columns": 8, "spacing_mm": 33}})
    for threads in ("1", "2"):
        sweep = run_timed(_SWEEP, OPENBLAS_NUM_THREADS=threads)[0]
        grid = run_timed(
            [sys.executable, "-c", _TIME_ONE_ARRAY, large], OPENBLAS_NUM_THREADS=threads
        )[0]
        yield f"{threads}: the pair's sweep {sweep:.1f} s; 8 × 8 at 33 mm {grid:.1f} s"
