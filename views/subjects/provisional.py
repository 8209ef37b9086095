"""Stand-ins for a design with boards, which follow a drag while its own solution takes seconds."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile

import numpy as np

import core
from core import InputError, Scenario
from core.array.network import Network
from core.array.provisional import ProvisionalScenario
from core.array.solvable import scenario_family, solvable
from core.geometry.clearance import CLOSEST
from core.progress import stepwise
from core.solver.plan import preparations_of
from core.solver.scene import Scene
from core.solver.shape import Cost
from core.solver.shortcuts import Shortcut
from core.solver.store import bodies_at
from core.units import GHZ, MM, Array

from ..band import usual_board_band
from ..scheduler import Scheduler
from .solved import SolvedSubject
from .subject import Band, Subject, T

_PROVISIONAL = "provisional"
_PREPARING = "Making sliders live"
_MOST_S_ERROR = 0.05  # by a family model's own estimate; a worse one would mislead
_MOST_UNKNOWNS = 7000  # a larger board's band takes too long to make unasked
_BAND_OVER_THE_REST = 10  # in time, about


@dataclass(frozen=True, eq=False)
class BandSubject(SolvedSubject):
    """Its one frequency is interpolated, as a sweep's are."""

    exact_name = _PROVISIONAL

    def awaits_a_board(self, band: Sequence[float]) -> bool:
        return False


@dataclass(frozen=True, eq=False)
class BlendedSubject(SolvedSubject):
    exact_name = _PROVISIONAL

    def exact(
        self, scheduler: Scheduler, band: Band, key: Hashable, compute: Callable[[], T]
    ) -> T | None:
        return compute()

    def port_sweep(self, scheduler: Scheduler) -> tuple[Array, Array | None, Network | None]:
        array, band = self.array, usual_board_band()
        assert isinstance(array, ProvisionalScenario)
        is_known = (band > array.family.band[0]) & (band <= array.family.band[1])
        column = np.full((len(band), array.count), np.nan, complex)
        column[is_known] = core.network(array, band[is_known]).s[..., array.lead_port - 1]
        return band, column, None


def stand_in_for(subject: SolvedSubject, band: list[float], scheduler: Scheduler) -> Subject | None:
    """One for those frequencies, once it has been prepared in idle time."""
    scenario, middle = subject.array, band[len(band) // 2]
    if middle != scenario.frequency:
        scenario = replace(scenario, frequency_ghz=middle / GHZ)
    if family := scenario_family(scenario):
        if not family.band[0] < band[0] <= band[-1] <= family.band[1]:
            return None
        for model in scheduler.ahead(_PREPARING, {family: family.reduced_model}):
            if model.s_error <= _MOST_S_ERROR:
                return BlendedSubject(
                    ProvisionalScenario.of(scenario, family, model), subject.overlays
                )
        return None
    swept = replace(scenario, shortcuts=scenario.shortcuts | Shortcut.SWEEP)
    # The other gaps take a while to list, so a drag that has its own bands goes without.
    is_dragged = scheduler.in_mid_drag and scheduler.has(_bands_key(swept.scene, band))
    designs = [swept] if is_dragged else [swept, *_at_other_gaps(swept)]
    scenes = takewhile(partial(_is_modest, band[-1]), (each.scene for each in designs))
    steps = {_bands_key(each, band): partial(_make_bands, each, band) for each in scenes}
    if not scheduler.ahead(_PREPARING, steps):
        return None
    is_needed = len(band) == 1 and subject.awaits_a_board(band)  # a sweep has the band anyway
    return BandSubject(swept, subject.overlays) if is_needed else None


def _is_modest(frequency: float, scene: Scene) -> bool:
    preparations = preparations_of(scene).values()
    return all(e.shape.unknowns(frequency, e.clearance) <= _MOST_UNKNOWNS for e in preparations)


def _bands_key(scene: Scene, band: list[float]) -> Hashable:
    shared = [shape.tier(band[0]) for shape in scene.shapes if shape.cost is Cost.HIGH]
    preparations = preparations_of(scene).values()
    return "bands", *preparations, *(shared if len(band) == 1 else (band[0], len(band)))


def _make_bands(scene: Scene, band: list[float]) -> int:
    """The first frequency makes the bands, and the rest then cost little."""
    weights = [len(band) * _BAND_OVER_THE_REST, *[1] * (len(band) - 1)]
    return len(stepwise(partial(bodies_at, scene), band, weights))


def _at_other_gaps(scenario: Scenario) -> Iterator[Scenario]:
    """A board is prepared again whenever its gap halves, so there is one for each such step."""
    past_closest = (2 ** np.arange(6, -1, -1) - 1) * CLOSEST / MM
    for more in past_closest.tolist():
        with suppress(InputError):
            if scenario.has_spacing and not scenario.spacing_changes_shape:
                yield solvable(scenario.resized(scenario.usual_sizes_mm[0] + more))
        with suppress(InputError):
            if scenario.plane:
                yield solvable(scenario.with_plane_at(scenario.usual_distances_mm[0] + more / 2))
