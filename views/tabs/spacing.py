"""The Spacing view."""

from dataclasses import replace

import numpy as np

from core import InputError, Scenario
from core.errors import invalid
from core.reviews.spacing import (
    MEASURES,
    SpacingMap,
    own_spacing_map,
    refine_spacing_map,
    spacing_range_mm,
    termination_warnings,
)
from core.units import GHZ
from layouts.describe import size_name, termination_text
from layouts.figures.spacing import map_figure
from layouts.tabs.spacing import MEASURES as NAMES
from layouts.tabs.tab import KeyFigure, View

from ..scheduler import Scheduler
from ..settings import Settings

_FORMATS = {
    "ripple_db": "{:.2f} dB",
    "coupling_db": "{:.1f} dB",
    "correlation": "{:.4f}",
    "error_percent": "{:.1f} %",
}


def render(settings: Settings, scheduler: Scheduler) -> View:
    if settings.scenario.count < 2:
        return View(warnings=["A spacing needs at least two elements."])
    scenario, model, limits = (
        replace(settings.scenario, fed=1),
        settings["map-model"],
        _limits(settings),
    )
    low, high = _band(settings)
    # The map covers every spacing and frequency, so moving those sliders must not restart it.
    shape = (scenario.positions / scenario.array.size_mm).round(9).tobytes()
    ports = scenario.termination, scenario.illumination
    chart = scheduler.refined(
        "Mapping",
        ("map", scenario.element, shape, spacing_range_mm(scenario), ports, model, low, high),
        lambda start: refine_spacing_map(scenario, low, high, model, start, every_element=True),
        lambda partial: float(partial.solved.mean()),
        stopped=settings["map-stopped"],
    )
    view = View(
        note="Green marks the spacings that meet every limit over the whole band; a blank limit is "
        "ignored. Each value is the worst over all elements. Ripple and error are in azimuth, "
        "with each element fed in turn.",
        warnings=termination_warnings(scenario),
    )
    if chart:
        here = scenario.array.size_mm, scenario.frequency_ghz
        view.figure = map_figure(chart, settings["map-measure"], limits, here, size_name(scenario))
        view.key_figures = _verdict(chart, limits, scenario)
        view.hint = "Click the map to move the sliders there."
    if settings["map-stopped"] and not (chart and chart.solved.all()):
        view.warnings.append(
            "Stopped: the map is still coarse, and a smaller spacing may yet pass."
        )
    return view


def judged(settings: Settings) -> View:
    """The scenario, at its own spacing, against the limits."""
    scenario, limits, (low, high) = settings.scenario, _limits(settings), _band(settings)
    chart = own_spacing_map(scenario, low, high, settings["map-model"])
    rows = [["Measure", "Limit", "Worst", "Where", "Verdict"]]
    for measure, spell in _FORMATS.items():
        worst, limit = chart.worst(measure, 0)[0], limits.get(measure)
        verdict = "" if limit is None else "✓ pass" if worst <= limit else "✗ fail"
        name = NAMES[measure] + f" of {settings['map-model']}" * (measure == "error_percent")
        stated = "none" if limit is None else f"≤ {spell.format(limit)}"
        rows.append(
            [name, stated, spell.format(worst), _where(chart, measure, 0, scenario), verdict]
        )
    overall = "no limits are set" if not limits else "Pass" if chart.meets(limits)[0] else "Fail"
    basis = f"{_band_text(chart)}, the worst over all elements"
    return View(
        key_figures={f"At {scenario.array.size_mm:.4g} mm": KeyFigure(overall, basis)},
        table=rows,
        warnings=termination_warnings(scenario),
        note="The band and the limits are those of the Spacing tab.",
    )


def _limits(settings: Settings) -> dict[str, float]:
    given = {name: settings[f"limit-{name}"] for name in MEASURES}
    return {name: limit for name, limit in given.items() if limit != ""}


def _band(settings: Settings) -> tuple[float, float]:
    low, high = settings["map-low"], settings["map-high"]
    if high <= low:
        raise InputError(str(invalid("To", high, f"above From, which is {low:g} GHz")), "map-high")
    return low * GHZ, high * GHZ


def _band_text(chart: SpacingMap) -> str:
    return f"{chart.frequencies[0] / GHZ:g}–{chart.frequencies[-1] / GHZ:g} GHz"


def _where(chart: SpacingMap, measure: str, row: int, scenario: Scenario) -> str:
    _, element, frequency = chart.worst(measure, row)
    of_pattern = measure in ("ripple_db", "error_percent")
    ports = f"others {termination_text(scenario)}" if of_pattern else "all on 50 Ω"
    return f"element {element}, {frequency / GHZ:.4g} GHz, {ports}"


def _verdict(
    chart: SpacingMap, limits: dict[str, float], scenario: Scenario
) -> dict[str, KeyFigure]:
    sizes, finished = chart.spacings_mm, chart.solved.all()
    smallest, passing = chart.smallest_mm(limits), chart.meets(limits)
    basis = f"every element, {_band_text(chart)}"
    if smallest is None:
        answer = f"none from {sizes[0]:g} to {sizes[-1]:g} mm" if finished else "none so far"
    else:
        answer = f"{smallest:g} mm" + ("" if finished else " so far")
        basis += "; some wider ones fail" * bool(finished and not passing[sizes > smallest].all())
    figures = {
        f"Smallest {size_name(scenario).lower()} that meets the limits": KeyFigure(answer, basis)
    }
    if smallest is not None:
        row = int(np.argmax(passing))
        for measure in ("coupling_db", "ripple_db", "correlation"):
            figures[f"Worst {measure.removesuffix('_db')} there"] = KeyFigure(
                _FORMATS[measure].format(chart.worst(measure, row)[0]),
                _where(chart, measure, row, scenario),
            )
    return figures
