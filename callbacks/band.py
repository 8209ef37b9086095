"""The frequencies that sweeps share with pulses, so that one preparation serves them all."""

from functools import lru_cache

import numpy as np

from core import InputError, Scenario
from core.scenario.scenario import HIGHEST_GHZ, LOWEST_GHZ
from core.solver.limits import check_element
from core.solver.mesh import Outline
from core.solver.store import gap_class
from core.units import GHZ, Array

_EVERY = np.arange(LOWEST_GHZ, HIGHEST_GHZ + 0.01, 0.125) * GHZ


def sweep_band(scenario: Scenario) -> Array:
    """0.5–18 GHz in 125 MHz steps, stopping early if the element grows too large to solve."""
    return _EVERY[: _solvable(scenario.element.outline, gap_class(scenario.gap))]


@lru_cache(maxsize=64)
def _solvable(outline: Outline, gap: float) -> int:
    for count in range(len(_EVERY), 1, -1):
        try:
            check_element(outline, float(_EVERY[count - 1]), gap)
        except InputError:
            continue
        return count
    return 1
