"""Work done while the server is idle, so that the next drag finds it ready."""

from contextlib import suppress

import numpy as np

from core import InputError, Scenario
from core.geometry.clearance import UNCROWDED
from core.progress import stepwise
from core.pulses.window import window_for
from core.solver.plan import preparations_of
from core.solver.scene import Scene
from core.solver.shape import Cost
from core.solver.store import bodies_at
from core.units import GHZ
from layouts.scenario_controls import FREQUENCY

from .band import sweep_band
from .jobs import Jobs
from .settings import Settings

_PREPARE_FOR_S = 15.0
_MOST_UNKNOWNS = 1300  # a larger body would hold a core too long to stand aside for a drag


def prefetch(settings: Settings, jobs: Jobs) -> None:
    if settings.scenario.scene.cost is Cost.HIGH:
        return
    _prepare_band(settings.scenario, jobs)
    if settings.page.tab in ("pattern", "beam"):
        _prepare_slider(settings.scenario, jobs)
    if settings.page.tab == "pulse" and settings.scenario.count > 2:
        _prepare_longer_windows(settings.scenario, jobs)


def _prepare_band(scenario: Scenario, jobs: Jobs) -> None:
    """Solve the bodies across the band ahead of need, outward from the visible frequency."""

    def prepare() -> int:
        nearest_first = sorted(sweep_band(scenario), key=lambda f: abs(f - scenario.frequency))
        return _prepare(scenario.scene, nearest_first)

    jobs.when_idle(("band", *preparations_of(scenario.scene).values()), prepare, _PREPARE_FOR_S)


def _prepare_slider(scenario: Scenario, jobs: Jobs) -> None:
    """Prepares every stop of the frequency slider, for the paper's kind of scene. Other bodies are
    larger, and would fill the memory."""
    preparations = preparations_of(scenario.scene).values()

    def prepare() -> int:
        stops = (
            np.arange(FREQUENCY.low, sweep_band(scenario)[-1] / GHZ, FREQUENCY.step).round(6) * GHZ
        )
        return _prepare(scenario.scene, sorted(stops, key=lambda f: abs(f - scenario.frequency)))

    if [each.clearance for each in preparations] == [UNCROWDED._replace(even_in_z=True)]:
        jobs.when_idle(("slider", *preparations), prepare, _PREPARE_FOR_S)


def _prepare_longer_windows(scenario: Scenario, jobs: Jobs) -> None:
    """A wider spacing needs a longer time window, so frequencies between those solved so far."""

    def prepare() -> int:
        with suppress(InputError):
            wider = scenario.resized(2.5 * scenario.array.size_mm)
            return _prepare(wider.scene, window_for(wider).frequencies.tolist())
        return 0

    window = window_for(scenario)
    if len(window.frequencies) < 500:
        key = "windows", scenario.scene.shapes, window.length, window.last
        jobs.when_idle(key, prepare, _PREPARE_FOR_S)


def _prepare(scene: Scene, frequencies: list[float]) -> int:
    heavy = [each for shape, each in preparations_of(scene).items() if shape.cost > Cost.LOW]

    def prepare(frequency: float) -> None:
        if all(e.shape.unknowns(frequency, e.clearance) <= _MOST_UNKNOWNS for e in heavy):
            bodies_at(scene, frequency)

    return len(stepwise(prepare, frequencies))
