"""The Pattern view: models over full-wave, the field's three parts, or the 3-D pattern."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import core
from core import Scenario
from core.array.extremes import (
    circle_steps,
    sphere_peak,
)
from core.array.models import FULL_WAVE
from core.array.patterns import Pattern, patterns
from core.array.wave import bare_surfaces
from core.measured.array import ImportedArray
from core.scenario.plates import FlatElement
from core.units import Array
from layouts.figures.pattern import Cut, Scale, cut_figure
from layouts.figures.solid import SOLID_GRID, solid_figure
from layouts.models import MODEL_WORDS, models_explained
from layouts.tabs.tab import KeyFigure, View
from layouts.theme import MODEL_LINES, series_line

from ..imported import gain_kind
from ..scheduler import ByModel, Scheduler
from ..settings import Settings
from .gains import cut_figures, error_text, gain_text
from .overlays import add_patterns

_MODELS_NOTE = "The solid line solves Maxwell’s equations. {} Errors are in the complex field."
_IMPORTED_NOTE = "This is at their {:.5g} GHz, with the unfed ports as they were in the export."


def render(settings: Settings, scheduler: Scheduler) -> View:
    return {"models": _models, "parts": _parts, "solid": _solid}[settings["pattern-show"]](
        settings, scheduler
    )


def _models(settings: Settings, scheduler: Scheduler) -> View:
    cut, scale, shown = _cut(settings), _scale(settings), settings.models
    found = _patterns(settings, scheduler, shown, cut, cut.grid)
    curves = {  # full-wave first, so that the approximations are drawn over it
        name: (cut.along(scale.of(found.results[name])), MODEL_LINES[name])
        for name in sorted(shown, key=lambda name: name != FULL_WAVE)
        if name in found.results
    }
    array = settings.array
    view = View(
        cut_figure(curves, cut, scale, settings["pattern-axes"] == "polar", found.pending),
        cut_figures(array, found.results, shown, cut, scale),
        warnings=found.warnings,
    )
    if isinstance(array, ImportedArray):
        view.note = _IMPORTED_NOTE.format(array.frequency_ghz)
        view.warnings += _coverage_warnings(array, found)
    else:
        alone = "With no neighbour there is nothing to scatter, so the models agree."
        together = _MODELS_NOTE.format(models_explained(shown))
        view.note = (alone if len(array.scene.places) == 1 else together) + _plane_note(array)
        view.hint = "Drag the spacing and watch them meet." * (array.count > 1 and not array.plane)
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
    if isinstance(scenario := settings.array, ImportedArray):
        return _imported_solid(scenario, settings, scheduler)
    model, scale = settings["pattern-model"], _scale(settings)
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
            gain_text(peak), f"realised, {scale.component_name}{MODEL_WORDS[model]}, any direction"
        )
    }
    if model != FULL_WAVE:
        error = error_text(shown, exact, scale, np.sin(SOLID_GRID[0])[:, None, None].clip(0))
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


def _imported_solid(array: ImportedArray, settings: Settings, scheduler: Scheduler) -> View:
    if array.patterns.cut:
        return View(
            warnings=[f"The files hold {array.patterns.coverage}, so there is no 3-D pattern."]
        )
    found, scale = (
        _patterns(settings, scheduler, [FULL_WAVE], "solid", SOLID_GRID),
        _scale(settings),
    )
    view = View(note=_IMPORTED_NOTE.format(array.frequency_ghz), hint="Drag to turn the pattern.")
    if shown := found.results.get(FULL_WAVE):
        view.figure = solid_figure(replace(shown, field=np.nan_to_num(shown.field)), scale, [])
        basis = f"{scale.gain_kind}, {scale.component_name}imported, every 4°"
        view.key_figures = {
            "Peak gain": KeyFigure(gain_text(np.nanmax(scale.gain_of(shown))), basis)
        }
        view.warnings = _coverage_warnings(array, found)
    return view


def _coverage_warnings(array: ImportedArray, found: ByModel[Pattern]) -> list[str]:
    has_gaps = any(np.isnan(each.field).any() for each in found.results.values())
    return [f"The files hold {array.patterns.coverage}; the rest is left out."] * has_gaps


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
    scenario = settings.array
    return scheduler.by_model(
        scenario,
        [scenario.frequency],
        models,
        ("pattern", scenario, grid_name),
        lambda names, estimate: patterns(scenario, names, None, *grid, estimate_coupling=estimate),
    )


def _cut(settings: Settings) -> Cut:
    plane, scenario = settings["pattern-cut"], settings.array
    at = settings["pattern-theta" if plane == "azimuth" else "pattern-phi"]
    return Cut(plane, at, circle_steps(scenario, scenario.frequency))


def _scale(settings: Settings, depth_db: float = 30) -> Scale:
    array, fitted = settings.array, settings["pattern-range"] == "fitted"
    name, component = settings["pattern-scale"], settings["pattern-component"]
    sources = array.count if array.fed == "all" else 1
    return Scale(name, component, sources, depth_db, fitted, gain_kind(array))
