"""Stand-ins for a design with boards, which follow a drag while its own solution takes seconds."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import core
from core import Scenario
from core.array.network import Network
from core.scenario.blended import BlendedScenario
from core.shapes.board.blending import blend_of
from core.solver.gaps import gaps_in
from core.solver.shortcuts import Shortcut
from core.solver.store import bodies_at
from core.units import GHZ, Array

from ..band import usual_board_band
from ..scheduler import Scheduler
from .solved import SolvedSubject
from .subject import Band, Subject, T

_PROVISIONAL = "provisional"


@dataclass(frozen=True, eq=False)
class BandSubject(SolvedSubject):
    """Its one frequency is interpolated, as a sweep's are."""

    exact_name = _PROVISIONAL

    def exact(
        self, scheduler: Scheduler, band: Band, key: Hashable, compute: Callable[[], T]
    ) -> T | None:
        return scheduler.get("Solving full-wave", key, compute, wait_s=0.5)


@dataclass(frozen=True, eq=False)
class BlendedSubject(SolvedSubject):
    exact_name = _PROVISIONAL

    def exact(
        self, scheduler: Scheduler, band: Band, key: Hashable, compute: Callable[[], T]
    ) -> T | None:
        return compute()

    def port_sweep(self, scheduler: Scheduler) -> tuple[Array, Array | None, Network | None]:
        array, band = self.array, usual_board_band()
        assert array.family
        is_known = (band > array.family.band[0]) & (band <= array.family.band[1])
        column = np.full((len(band), array.count), np.nan, complex)
        column[is_known] = core.network(array, band[is_known]).s[..., array.lead_port - 1]
        return band, column, None


def stand_in_for(subject: Subject, band: list[float], scheduler: Scheduler) -> Subject | None:
    """One for those frequencies, once it has been prepared in idle time."""
    scenario = subject.scenario
    assert scenario
    middle = band[len(band) // 2]
    if middle != scenario.frequency:
        scenario = replace(scenario, frequency_ghz=middle / GHZ)
    if family := scenario.family:
        if not family.band[0] < band[0] <= band[-1] <= family.band[1]:
            return None
        sliders = "spacing, frequency and εr" if family.row else "frequency and εr"
        blend = scheduler.ahead(f"Making {sliders} live", family, partial(blend_of, family))
        return (
            BlendedSubject(BlendedScenario.of(scenario, blend), subject.overlays) if blend else None
        )
    return _from_bands(scenario, subject, scheduler) if len(band) == 1 else None


def _from_bands(scenario: Scenario, subject: Subject, scheduler: Scheduler) -> Subject | None:
    swept = replace(scenario, shortcuts=scenario.shortcuts | Shortcut.SWEEP_BAND)
    scene, frequency = swept.scene, swept.frequency
    bands = (shape.shared_band(frequency) for shape in scene.shapes if shape.is_heavy)
    key = "bands", *gaps_in(scene).preparations.values(), *bands
    is_ready = scheduler.ahead(
        "Making frequency live", key, lambda: bool(bodies_at(scene, frequency))
    )
    return BandSubject(swept, subject.overlays) if is_ready else None
