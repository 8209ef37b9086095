"""The Spacing view."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from core import InputError, Scenario
from core.array.extremes import WALL_SECTOR_DEG
from core.errors import invalid
from core.reviews.spacing import (
    MEASURES,
    SpacingMap,
    own_spacing_map,
    refine_spacing_map,
    swept_size_mm,
    termination_warnings,
)
from core.scenario.surroundings import Wall
from core.units import GHZ
from layouts.describe import size_name, termination_text
from layouts.figures.spacing import map_figure
from layouts.models import MODEL_WORDS
from layouts.tabs.spacing import MEASURES as NAMES
from layouts.tabs.tab import KeyFigure, View

from ..scheduler import Scheduler
from ..settings import Settings

_BETWEEN_PORTS = ("coupling_db", "correlation")
_FORMATS = {
    "ripple_db": "{:.2f} dB",
    "coupling_db": "{:.1f} dB",
    "correlation": "{:.4f}",
    "error_percent": "{:.1f} %",
    "reflection_db": "{:.1f} dB",
}


def sweep_of(settings: Settings) -> str:
    scenario = settings.scenario
    movable = scenario.plane and not scenario.scene.halved.any()
    return "spacing" if not movable else "plane" if scenario.count == 1 else settings["map-sweep"]


def render(settings: Settings, scheduler: Scheduler) -> View:
    sweep = sweep_of(settings)
    if settings.scenario.count < 2 and sweep == "spacing":
        return View(warnings=["A spacing needs at least two elements, or a wall or ground."])
    if settings.scenario.count < 2 and settings["map-measure"] in _BETWEEN_PORTS:
        return View(warnings=["One element has no coupling or correlation; map another measure."])
    scenario, model, limits = (
        replace(settings.scenario, fed=1),
        settings["map-model"],
        _limits(settings),
    )
    low, high = _band(settings)
    chart = scheduler.refined(
        "Mapping",
        ("map", sweep, _all_but_the_swept(scenario, sweep), model, low, high),
        lambda start: refine_spacing_map(scenario, low, high, model, start, True, sweep),
        lambda partial: float(partial.solved.mean()),
        stopped=settings["map-stopped"],
    )
    view = View(
        note=f"Green marks the {'distances' if sweep == 'plane' else 'spacings'} that meet every "
        "limit over the whole band; a blank limit is ignored. Each value is the worst over all "
        "elements. Ripple and error are in azimuth, with each element fed in turn."
        + _wall_note(scenario),
        warnings=termination_warnings(scenario),
    )
    if chart:
        here = swept_size_mm(scenario, sweep), scenario.frequency_ghz
        view.figure = map_figure(
            chart, settings["map-measure"], limits, here, _size_name(chart, scenario)
        )
        view.key_figures = _verdict(chart, limits, scenario)
        view.hint = "Click the map to move the sliders there."
    if settings["map-stopped"] and not (chart and chart.solved.all()):
        view.warnings.append("Stopped: the map is still coarse, and a smaller one may yet pass.")
    return view


def judged(settings: Settings) -> View:
    """The scenario, at its own spacing, against the limits."""
    scenario, limits, (low, high) = settings.scenario, _limits(settings), _band(settings)
    chart = own_spacing_map(scenario, low, high, settings["map-model"])
    rows = [["Measure", "Limit", "Worst", "Where", "Verdict"]]
    for measure, spell in _FORMATS.items():
        if scenario.count == 1 and measure in _BETWEEN_PORTS:
            continue
        worst, limit = chart.worst(measure, 0)[0], limits.get(measure)
        verdict = "" if limit is None else "✓ pass" if worst <= limit else "✗ fail"
        name = NAMES[measure] + f" of {MODEL_WORDS[settings['map-model']]}" * (
            measure == "error_percent"
        )
        stated = "none" if limit is None else f"≤ {spell.format(limit)}"
        rows.append(
            [name, stated, spell.format(worst), _where(chart, measure, 0, scenario), verdict]
        )
    overall = "no limits are set" if not limits else "Pass" if chart.meets(limits)[0] else "Fail"
    basis = f"{_band_text(chart)}, the worst over all elements"
    return View(
        key_figures={
            f"At {scenario.array.size_mm:.4g} mm" if scenario.count > 1 else "Verdict": KeyFigure(
                overall, basis
            )
        },
        table=rows,
        warnings=termination_warnings(scenario),
        note=f"The band and the limits are those of the Spacing tab.{_wall_note(scenario)}",
    )


def _all_but_the_swept(scenario: Scenario, sweep: str) -> Hashable:
    """The map covers every frequency and every size, so those sliders must not restart it."""
    plane = scenario.plane
    layout = scenario.array if sweep == "plane" else scenario.array.normalised()
    bodies = scenario.every_element, scenario.turns_deg, scenario.obstacles
    ports = scenario.termination, scenario.illumination
    return repr((layout, type(plane) if sweep == "plane" else plane, bodies, ports))


def _size_name(chart: SpacingMap, scenario: Scenario) -> str:
    swept = scenario.plane if chart.sweep == "plane" else None
    return f"Distance to the {swept.kind}" if swept else size_name(scenario)


def _wall_note(scenario: Scenario) -> str:
    sector = (
        f" Ripple is within {WALL_SECTOR_DEG}° of the wall’s normal, as any pattern fades along it."
    )
    return sector * isinstance(scenario.plane, Wall)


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
    if scenario.count == 1:
        return f"{frequency / GHZ:.4g} GHz, on 50 Ω"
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
        f"Smallest {_size_name(chart, scenario).lower()} that meets the limits": KeyFigure(
            answer, basis
        )
    }
    if smallest is not None:
        row = int(np.argmax(passing))
        for measure in ("coupling_db", "ripple_db", "correlation", "reflection_db"):
            if scenario.count == 1 and measure in _BETWEEN_PORTS:
                continue
            figures[f"Worst {measure.removesuffix('_db')} there"] = KeyFigure(
                _FORMATS[measure].format(chart.worst(measure, row)[0]),
                _where(chart, measure, row, scenario),
            )
    return figures
