"""The Pattern view: models over full-wave, the field's three parts, or the 3-D pattern."""

from collections.abc import Sequence

import numpy as np

import core
from core import Scenario
from core.array.extremes import (
    WALL_SECTOR_DEG,
    circle_extremes,
    circle_steps,
    ripple_extremes,
    sphere_peak,
)
from core.array.models import FULL_WAVE
from core.array.patterns import Pattern, patterns
from core.array.wave import bare_surfaces
from core.scenario.plates import FlatElement
from core.scenario.surroundings import Wall
from core.units import Array, power_db
from layouts.figures.pattern import Cut, Scale, cut_figure
from layouts.figures.solid import SOLID_GRID, solid_figure
from layouts.models import MODEL_WORDS, models_explained
from layouts.tabs.tab import KeyFigure, View
from layouts.theme import MODEL_LINES, series_line

from ..scheduler import ByModel, Scheduler
from ..settings import Settings
from .overlays import add_patterns

_NO_GAIN = 1e-12
_LEAK = 1e-5
_MODELS_NOTE = "The solid line solves Maxwell’s equations. {} Errors are in the complex field."


def render(settings: Settings, scheduler: Scheduler) -> View:
    return {"models": _models, "parts": _parts, "solid": _solid}[settings["pattern-show"]](
        settings, scheduler
    )


def _models(settings: Settings, scheduler: Scheduler) -> View:
    cut, scale, shown = _cut(settings), _scale(settings), settings["models"]
    found = _patterns(settings, scheduler, shown, cut, cut.grid)
    curves = {  # full-wave first, so that the approximations are drawn over it
        name: (cut.along(scale.of(found.results[name])), MODEL_LINES[name])
        for name in sorted(shown, key=lambda name: name != FULL_WAVE)
        if name in found.results
    }
    scenario = settings.scenario
    alone = len(scenario.scene.places) == 1
    view = View(
        cut_figure(curves, cut, scale, settings["pattern-axes"] == "polar", found.pending),
        _cut_figures(scenario, found.results, shown, cut, scale),
        (
            "With no neighbour there is nothing to scatter, so the models agree."
            if alone
            else _MODELS_NOTE.format(models_explained(shown))
        )
        + _plane_note(scenario),
        found.warnings,
        hint="Drag the spacing and watch them meet." * (scenario.count > 1 and not scenario.plane),
    )
    add_patterns(view, settings, scheduler, cut, scale)
    return view


def _parts(settings: Settings, scheduler: Scheduler) -> View:
    scenario, model, cut = settings.scenario, settings["pattern-model"], _cut(settings)
    scale = _scale(settings, depth_db=45)

    def compute() -> dict[str, Pattern]:
        whole = core.pattern(scenario, model, None, *cut.grid)
        return {model: whole, **core.field_parts(scenario, model, None, *cut.grid)}

    parts = scheduler.full_wave(
        scenario, [scenario.frequency], ("parts", scenario, model, cut), compute
    )
    view = View(
        note="Direct is the fed element alone. Coupled is radiated by currents at the other ports, "
        "so it vanishes when they are open. Scattered is what the neighbours’ metal adds even then."
        + " Direct includes its image in the plane."
        * bool(scenario.plane)
    )
    if parts:
        lines = [MODEL_LINES[model], *map(series_line, range(3))]
        curves = {
            name: (cut.along(scale.of(part)), line)
            for (name, part), line in zip(parts.items(), lines, strict=True)
        }
        view.figure = cut_figure(curves, cut, scale, settings["pattern-axes"] == "polar")
        sizes = {name: float(np.linalg.norm(scale.part_of(each))) for name, each in parts.items()}
        for name in ("coupled", "scattered"):
            share = (
                f"{100 * sizes[name] / sizes['direct']:.1f} %"
                if sizes["direct"] > 1e-9
                else "no direct field"
            )
            basis = f"{MODEL_WORDS[model]}, {scale.component_name}this cut"
            view.key_figures[f"{name.capitalize()} ÷ direct, RMS"] = KeyFigure(share, basis)
    return view


def _solid(settings: Settings, scheduler: Scheduler) -> View:
    scenario, model, scale = settings.scenario, settings["pattern-model"], _scale(settings)
    found = _patterns(settings, scheduler, [model], "solid", SOLID_GRID)
    shown, exact = found.results.get(model), found.results.get(FULL_WAVE)

    def power(theta: Array, phi: Array) -> Array:
        return scale.gain_of(core.pattern(scenario, model, None, theta, phi))

    peak = None
    if shown and not found.pending and not found.warnings:
        key = ("peak", scenario, model, scale.component)
        peak = scheduler.get("Finding the peak", key, lambda: sphere_peak(scenario, power))
    figures = {
        "Peak gain": KeyFigure(
            _dbi(peak), f"realised, {scale.component_name}{MODEL_WORDS[model]}, any direction"
        )
    }
    if model != FULL_WAVE:
        error = _error(shown, exact, scale, np.sin(SOLID_GRID[0])[:, None, None].clip(0))
        figures[f"Error of {MODEL_WORDS[model]}"] = KeyFigure(
            error, f"RMS, {scale.component_name}over the sphere"
        )
    return View(
        solid_figure(shown, scale, bare_surfaces(scenario)) if shown else None,
        figures,
        _solid_note(scenario),
        found.warnings,
        hint="Drag to turn the pattern.",
    )


def _solid_note(scenario: Scenario) -> str:
    if isinstance(scenario.lead_element, FlatElement):
        return (
            f"A plate has a pattern of its own round its axis, even alone.{_plane_note(scenario)}"
        )
    return (
        "Alone, the element radiates alike all round its axis, and any waist or lobe in elevation "
        "is its own."
        + " What changes round the axis is the array’s doing." * (len(scenario.scene.places) > 1)
        + _plane_note(scenario)
    )


def _plane_note(scenario: Scenario) -> str:
    if not scenario.plane:
        return ""
    return f" The {scenario.plane.kind} is infinite, so no field passes it or bends round its edge."


def _patterns(
    settings: Settings,
    scheduler: Scheduler,
    models: Sequence[str],
    grid_name: Cut | str,
    grid: tuple[Array, Array],
) -> ByModel[Pattern]:
    scenario = settings.scenario
    return scheduler.by_model(
        scenario,
        [scenario.frequency],
        models,
        ("pattern", scenario, grid_name),
        lambda names, estimate: patterns(scenario, names, None, *grid, estimate_coupling=estimate),
    )


def _cut_figures(
    scenario: Scenario, found: dict[str, Pattern], models: Sequence[str], cut: Cut, scale: Scale
) -> dict[str, KeyFigure]:
    """Of the curves as drawn: of full-wave if it is shown, and in the chosen polarisation."""
    lead = models[0] if models and FULL_WAVE not in models else FULL_WAVE
    peak, ripple, where = _dbi(None), "…", f"{scale.component_name}this cut"
    if lead in found:
        circle, to_gain = (
            cut.round_circle(scale.part_of(found[lead])),
            found[lead].gain_per_square_volt,
        )
        least, most = (float(each) * to_gain for each in circle_extremes(scenario, circle))
        most *= not _is_absent(found[lead], scale)
        peak = _dbi(most)
        if scenario.plane and cut.plane == "azimuth":
            least, most = (float(each) * to_gain for each in ripple_extremes(scenario, circle))
        ripple = peak if peak == _dbi(0) else _ripple(least, most)
    figures = {"Peak gain": KeyFigure(peak, f"realised, {MODEL_WORDS[lead]}, {where}")}
    if cut.plane == "azimuth":
        sector = f"{scale.component_name}±{WALL_SECTOR_DEG}° from the wall’s normal"
        figures["Ripple"] = KeyFigure(
            ripple, f"{MODEL_WORDS[lead]}, {sector if isinstance(scenario.plane, Wall) else where}"
        )
    for name in models:
        if name != FULL_WAVE:
            error = _error(found.get(name), found.get(FULL_WAVE), scale)
            figures[f"Error of {MODEL_WORDS[name]}"] = KeyFigure(error, f"RMS, {where}")
    return figures


def _is_absent(pattern: Pattern, scale: Scale) -> bool:
    """A plate's mesh is not quite symmetric, so a polarisation that it lacks is not quite zero."""
    return bool(scale.gain_of(pattern).max() < max(_NO_GAIN, _LEAK * pattern.gain.max()))


def _dbi(gain: float | None) -> str:
    return "…" if gain is None else "no field" if gain < _NO_GAIN else f"{power_db(gain):.1f} dBi"


def _ripple(least: float, most: float) -> str:
    return f"{power_db(most / least):.1f} dB" if least > 1e-5 * most else "over 50 dB"


def _error(
    model: Pattern | None, exact: Pattern | None, scale: Scale, area: Array | float = 1
) -> str:
    if model is None or exact is None:
        return "…"
    if _is_absent(exact, scale):
        return "no field"
    ours, truth = (np.sqrt(area) * scale.part_of(each) for each in (model, exact))
    return f"{100 * np.linalg.norm(ours - truth) / np.linalg.norm(truth):.1f} %"


def _cut(settings: Settings) -> Cut:
    plane, scenario = settings["pattern-cut"], settings.scenario
    at = settings["pattern-theta" if plane == "azimuth" else "pattern-phi"]
    return Cut(plane, at, circle_steps(scenario, scenario.frequency))


def _scale(settings: Settings, depth_db: float = 30) -> Scale:
    sources = settings.scenario.count if settings.scenario.fed == "all" else 1
    fitted = settings["pattern-range"] == "fitted"
    return Scale(
        settings["pattern-scale"], settings["pattern-component"], sources, depth_db, fitted
    )
