"""The frequencies that sweeps share with pulses, so that one preparation serves them all."""

from collections.abc import Collection, Iterator

import numpy as np

from core import Scenario
from core.array.network import Network, isolated_network
from core.memory import PREPARED, remembered
from core.shapes.flat.doubts import match_doubt
from core.shapes.flat.elements import Plate
from core.solver.gaps import gaps_in
from core.solver.limits import size_fault
from core.solver.preparation import Preparation
from core.units import GHZ, HIGHEST_GHZ, LOWEST_GHZ, Array

from .scheduler import Scheduler

_STEP = 0.125 * GHZ
_STRIDES = (8, 4, 2, 1)
_SLENDER = 20  # height over width, from which resonances are narrow enough to need finer steps


def sweep_band(scenario: Scenario) -> Array:
    """0.5–18 GHz in 125 MHz steps or finer, stopping early if a body grows too large."""
    return _band_for(gaps_in(scenario.scene).preparations.values())


def isolated_band(scenario: Scenario) -> Array:
    return _band_for([Preparation.alone(scenario.lead_element.shape)])


def isolated_sweep(scenario: Scenario, scheduler: Scheduler, slow: bool = False) -> Network | None:
    """The lone element's network: coarse at first, if it takes long. `slow` is the scheduler's."""
    shape, monopole = scenario.lead_element.shape, scenario.lead_share < 1
    band, strides = isolated_band(scenario), (1,) if shape.is_light else _STRIDES

    def drafts(_: Network | None) -> Iterator[Network]:
        for stride in strides:
            yield isolated_network(scenario, band[::stride])

    def done(draft: Network) -> float:
        return len(draft.frequencies) / len(band)

    return scheduler.refined(
        "Solving the element", ("isolated", shape, monopole), drafts, done, slow=slow
    )


def match_warnings(scenario: Scenario, alone: Network | None) -> list[str]:
    """Of a drawn plate that is nowhere matched, once its `isolated_sweep` is whole."""
    is_whole = alone is not None and len(alone.frequencies) == len(isolated_band(scenario))
    if alone is None or not is_whole or not isinstance(scenario.lead_element, Plate):
        return []
    doubt = match_doubt(alone.frequencies, alone.s[:, 0, 0])
    return [f"Alone, {doubt}."] if doubt else []


def _band_for(preparations: Collection[Preparation]) -> Array:
    shapes = [each.shape for each in preparations]
    slender = any(each.top - each.bottom > _SLENDER * 2 * each.radius for each in shapes)
    band = _lattice(_STEP / 4 if slender else _STEP)
    return np.asarray(band[band <= min(map(_highest_solvable, preparations))])


@remembered(PREPARED)
def _highest_solvable(preparation: Preparation) -> float:
    shape, clearance, _, _ = preparation
    falling = _lattice(_STEP)[::-1].tolist()
    return float(next((f for f in falling if not size_fault(shape, f, clearance)), falling[-1]))


def _lattice(step: float) -> Array:
    return np.arange(LOWEST_GHZ * GHZ, HIGHEST_GHZ * GHZ + 1, step)
