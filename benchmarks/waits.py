"""The longest waits with metal antennas."""

import json
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np

from core import Scenario
from formats.writers.link import write_link

from .page import browser_page, open_page, wait_for_state
from .processes import OURS, run_timed, serving

# This runs in a new process, and prints each design's seconds.
_TIMER = """
import json, sys, time, core
work = {"ranging": lambda s: core.array_response(s, 9), "pulse": core.radiated_pulse,
        "pattern": core.pattern}[sys.argv[1]]
for design in json.loads(sys.argv[2]):
    began = time.perf_counter()
    work(core.Scenario.from_dict(design))
    print(time.perf_counter() - began)
"""


def _before_a_sheet(distance_mm: float, width_mm: int = 70, height_mm: int = 60) -> dict[str, Any]:
    sheet = {"kind": "sheet", "width_mm": width_mm, "height_mm": height_mm}
    return {
        "element": {"kind": "flat-dipole"},
        "array": {"spacing_mm": 18.8},
        "termination": 50,
        "obstacles": [sheet | {"position_mm": [0, -distance_mm]}],
    }


_FACING = {
    "element": {"kind": "vivaldi"},
    "array": {"count": 4, "spacing_mm": 20},
    "turns_deg": [90] * 4,
}
_LARGE_VIVALDI = {
    "element": {"kind": "vivaldi", "taper_mm": 180, "height_mm": 150, "mouth_mm": 120},
    "array": {"count": 1},
    "frequency_ghz": 6,
}
# Each row's designs are solved in turn, in one process.
_ROWS: tuple[tuple[str, dict[str, dict[str, Any]]], ...] = (
    (
        "ranging",
        {
            "9.4 mm before a 70 × 60 mm sheet": _before_a_sheet(9.4),
            "then 17 mm": _before_a_sheet(17),
        },
    ),
    ("pulse", {"9.4 mm before that sheet": _before_a_sheet(9.4)}),
    ("ranging", {"before a 120 × 100 mm chassis": _before_a_sheet(9.4, 120, 100)}),
    ("pulse", {"four Vivaldis face to face": _FACING}),
    ("pattern", {"a Vivaldi of 200 × 150 mm at 6 GHz": _LARGE_VIVALDI}),
)


def large_plates(_: Namespace) -> Iterator[str]:
    """from nothing and with no disk cache; ranging is of flat dipoles on channel 9"""
    for work, designs in _ROWS:
        command = [sys.executable, "-c", _TIMER, work, json.dumps([*designs.values()])]
        printed = run_timed(command, OPENBLAS_NUM_THREADS="1")[1].split()
        for name, seconds in zip(designs, printed, strict=True):
            yield f"{work}, {name}: {float(seconds):.1f} s"


def film(_: Namespace) -> Iterator[str]:
    """the pair's film of a pulse, from a typed spacing until it plays; the median of five"""
    link, waits = write_link(Scenario(), {"tab": "wave", "wave-show": "pulse"}), []
    with serving(OURS) as (address, _pid), browser_page() as page:
        open_page(page, f"{address}#{link}", "wave")
        for spacing_mm in (60, 72, 66, 55, 63):
            wait_for_state(page, "ready")
            page.wait_for_timeout(1500)
            page.fill("#spacing-typed", str(spacing_mm))
            began = time.perf_counter()
            page.press("#spacing-typed", "Enter")
            wait_for_state(page, "busy")
            wait_for_state(page, "ready")
            waits.append(time.perf_counter() - began)
    yield f"{np.median(waits):.1f} s"
