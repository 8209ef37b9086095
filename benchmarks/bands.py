"""Work over a whole band: beside the first release, beside openEMS, and on the Spacing tab."""

import json
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import core
from core.solver.store import forget

from .page import browser_page, open_page
from .processes import OURS, ROOT, run_timed, serving

_RELEASE = "a4de396"
_SHOWS_A_MAP = "document.querySelector('#spacing-plot .js-plotly-plot')?.data[0]?.z"


def against_release(options: Namespace) -> Iterator[str]:
    """the pair, here and in the first release, turn about in new processes; medians"""
    script = [sys.executable, str(ROOT / "benchmarks/core_tasks.py")]
    with tempfile.TemporaryDirectory() as old:
        try:
            archive = subprocess.check_output(["git", "archive", _RELEASE], cwd=ROOT)
            subprocess.run(["tar", "-x", "-C", old], input=archive, check=True)
        except (OSError, subprocess.CalledProcessError):
            yield f"this needs git, tar and a clone that has commit {_RELEASE}"
            return
        rounds = [
            [json.loads(run_timed([*script, each], OPENBLAS_NUM_THREADS="1")[1]) for each in pair]
            for pair in [(str(ROOT), old)] * options.rounds
        ]
    for task in rounds[0][0]:
        now, then = np.array([[each[task] for each in pair] for pair in rounds]).T
        ratios = then / now
        yield (
            f"{task}: {1000 * np.median(now):,.0f} ms against {1000 * np.median(then):,.0f} ms, "
            f"{np.median(ratios):.1f} × ({ratios.min():.1f}–{ratios.max():.1f})"
        )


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
