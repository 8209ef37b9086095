"""The reply to each move of a control: the visible view, and what the controls should show."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from core import InputError, Scenario
from core.progress import stepwise
from core.pulses.window import window_for
from core.reviews.spacing import spacing_range_mm
from core.solver.store import element_at, gap_class
from core.units import MM
from formats.writers.link import write_link
from layouts.controls import Slider, Values
from layouts.describe import size_name
from layouts.tabs.pulse import EXCITATIONS
from views.band import sweep_band
from views.binding import control_at_fault, values_from
from views.jobs import Jobs
from views.scheduler import Scheduler
from views.settings import CONTROLS, DEFAULTS, Overlay, Settings, settings_from
from views.tabs import render

from .tour import step_card

_PREPARE_FOR_S = 15.0


def live_reply(
    values: dict[str, Any], edited: Sequence[str], jobs: Jobs, overlays: tuple[Overlay, ...] = ()
) -> dict[str, Any]:
    reply: dict[str, Any] = {"hidden": [c.id for c in CONTROLS.values() if not c.applies(values)]}
    scheduler = Scheduler(jobs)
    try:
        settings = settings_from(values, edited, overlays)
        with jobs.live_request():
            view = render(settings, scheduler)
    except InputError as error:
        control = error.field if error.field in CONTROLS else control_at_fault(error, values)
        return reply | {"error": {"message": str(error), "control": control}}
    _prepare_band(settings.scenario, jobs)
    if settings["tab"] == "pulse" and settings.scenario.count > 2:
        _prepare_longer_windows(settings.scenario, jobs)
    return reply | {
        "view": vars(view),
        "pending": scheduler.pending[0] if scheduler.pending else None,
        "controls": _control_properties(settings, values),
        "labels": {"spacing": size_name(settings.scenario)},
        "array": {
            "positions": (settings.scenario.positions / MM).round(4).tolist(),
            "width": settings.scenario.element.width_mm,
            "size": settings.scenario.array.size_mm,
            "fed": "all" if settings["tab"] == "beam" else settings.scenario.fed,
        },
        "tour": step_card(settings["tour"]),
        "scenario": settings.scenario.to_dict(),
        "link": write_link(settings.scenario, settings.options),
    }


def _control_properties(settings: Settings, values: Values) -> dict[str, dict[str, Any]]:
    scenario = settings.scenario
    clean = values_from(scenario) | settings.options
    properties: dict[str, dict[str, Any]] = {}
    for name, control in CONTROLS.items():
        if isinstance(control, Slider) and name in clean:
            ends = (control.low, control.high)
            if name == "spacing":
                ends = spacing_range_mm(scenario)
            # A typed or opened value may lie past the slider's usual ends.
            value = clean[name]
            properties[name] = {
                "min": min(ends[0], value),
                "max": max(ends[1], value),
                "value": value,
            }
    numbers = [{"value": str(n), "label": str(n)} for n in range(1, scenario.count + 1)]
    options = [*numbers, {"value": "all", "label": "All, as a beam"}]
    properties["fed"] = {"options": options, "value": clean["fed"]}
    has_samples = values["samples-volts"] != DEFAULTS["samples-volts"]
    properties["pulse-kind"] = {
        "options": [
            {"value": kind, "label": label, "disabled": kind == "samples" and not has_samples}
            for kind, label in EXCITATIONS.items()
        ],
        "value": clean["pulse-kind"],
    }
    return properties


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
