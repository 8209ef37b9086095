"""Times three tasks in the checkout that its argument names, and prints the seconds as JSON.

It uses only the released API, so that it runs in an older checkout too.
"""

import json
import sys
import time
from collections.abc import Callable
from statistics import median

sys.path.insert(0, sys.argv[1])

import core


def seconds(work: Callable[[core.Scenario], object], spacing_mm: float) -> float:
    scenario = core.Scenario().resized(spacing_mm)
    began = time.perf_counter()
    work(scenario)
    return time.perf_counter() - began


def at_new_spacings(work: Callable[[core.Scenario], object]) -> float:
    return median([seconds(work, 50 + 3.1 * step) for step in range(16)][1:])


times = {
    "spacing_map, 3.1–10.6 GHz, from nothing": seconds(
        lambda each: core.spacing_map(each, 3.1e9, 10.6e9), 50
    ),
    "radiated_pulse, new spacing": at_new_spacings(core.radiated_pulse),
    "ranging, new spacing": at_new_spacings(core.ranging),
}
print(json.dumps(times))
