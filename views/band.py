"""The frequencies that sweeps share with pulses, so that one preparation serves them all."""

from contextlib import suppress
from functools import lru_cache

import numpy as np

from core import InputError, Scenario
from core.array.network import Network, isolated_network
from core.scenario.scenario import HIGHEST_GHZ, LOWEST_GHZ
from core.solver.limits import check_element
from core.solver.mesh import Outline
from core.solver.store import gap_class
from core.units import GHZ, Array

from .scheduler import Scheduler

_STEP = 0.125 * GHZ
_SLENDER = 20  # height over width, from which resonances are narrow enough to need finer steps


def sweep_band(scenario: Scenario) -> Array:
    """0.5–18 GHz in 125 MHz steps or finer, stopping early if the element grows too large."""
    element = scenario.element
    band = _lattice(_STEP / 4 if element.tallness_mm > _SLENDER * element.width_mm else _STEP)
    return np.asarray(band[band <= _highest_solvable(element.outline, gap_class(scenario.gap))])


def isolated_sweep(scenario: Scenario, scheduler: Scheduler) -> Network | None:
    band = sweep_band(scenario)
    key = ("isolated", scenario.element, len(band))
    return scheduler.get("Solving the element", key, lambda: isolated_network(scenario, band))


@lru_cache(maxsize=64)
def _highest_solvable(outline: Outline, gap: float) -> float:
    for frequency in _lattice(_STEP)[::-1].tolist():
        with suppress(InputError):
            check_element(outline, frequency, gap)
            return float(frequency)
    return LOWEST_GHZ * GHZ


def _lattice(step: float) -> Array:
    return np.arange(LOWEST_GHZ * GHZ, HIGHEST_GHZ * GHZ + 1, step)
