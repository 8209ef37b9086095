"""Work done while the server is idle, so that the next drag finds it ready."""

from contextlib import suppress

from core import InputError, Scenario
from core.progress import stepwise
from core.pulses.window import window_for
from core.solver.store import element_at, gap_class

from .band import sweep_band
from .jobs import Jobs
from .settings import Settings

_PREPARE_FOR_S = 15.0


def prefetch(settings: Settings, jobs: Jobs) -> None:
    _prepare_band(settings.scenario, jobs)
    if settings["tab"] == "pulse" and settings.scenario.count > 2:
        _prepare_longer_windows(settings.scenario, jobs)


def _prepare_band(scenario: Scenario, jobs: Jobs) -> None:
    """Solve the element across the band ahead of need, outward from the visible frequency."""
    outline, gap = scenario.element.outline, gap_class(scenario.gap)

    def prepare() -> int:
        nearest_first = sorted(sweep_band(scenario), key=lambda f: abs(f - scenario.frequency))
        return len(stepwise(lambda f: element_at(outline, f, gap).k, nearest_first))

    jobs.when_idle(("band", outline, gap), prepare, _PREPARE_FOR_S)


def _prepare_longer_windows(scenario: Scenario, jobs: Jobs) -> None:
    """A wider spacing needs a longer time window, so frequencies between those solved so far."""
    outline = scenario.element.outline

    def prepare() -> int:
        with suppress(InputError):
            widest = window_for(scenario.resized(2.5 * scenario.array.size_mm))
            return len(stepwise(lambda f: element_at(outline, f).k, widest.frequencies.tolist()))
        return 0

    window = window_for(scenario)
    if len(window.frequencies) < 500:
        jobs.when_idle(("windows", outline, window.length, window.last), prepare, _PREPARE_FOR_S)
