"""The Pattern view: models over full-wave, the field's three parts, or the 3-D pattern."""

from collections.abc import Sequence

import numpy as np

import core
from core.array.models import FULL_WAVE
from core.array.patterns import Pattern, patterns
from core.units import Array
from layouts.figures.pattern import SOLID_GRID, Cut, Scale, cut_figure, solid_figure
from layouts.tabs.tab import View
from layouts.theme import MODEL_LINES, series_line

from ..scheduler import ByModel, Scheduler
from ..settings import Settings
from .overlays import add_patterns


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
    view = View(
        cut_figure(curves, cut, scale, settings["pattern-axes"] == "polar", found.pending),
        _key_figures(found.results, shown, ripple=cut.plane == "azimuth"),
        "The solid line solves Maxwell’s equations for the whole array; the others are the paper’s "
        "shortcuts. Errors are the RMS difference of the "
        "complex field along this cut.",
        found.warnings,
        hint="Drag the spacing and watch them meet.",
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
    )
    if parts:
        lines = [MODEL_LINES[model], *map(series_line, range(3))]
        curves = {
            name: (cut.along(scale.of(part)), line)
            for (name, part), line in zip(parts.items(), lines, strict=True)
        }
        view.figure = cut_figure(curves, cut, scale, settings["pattern-axes"] == "polar")
        direct = max(float(np.linalg.norm(parts["direct"].field)), 1e-12)
        for name in ("coupled", "scattered"):
            share = np.linalg.norm(parts[name].field) / direct
            view.key_figures[f"{name.capitalize()} ÷ direct, RMS"] = f"{100 * share:.1f} %"
    return view


def _solid(settings: Settings, scheduler: Scheduler) -> View:
    model = settings["pattern-model"]
    found = _patterns(settings, scheduler, [model], "solid", SOLID_GRID)
    shown = found.results.get(model)
    return View(
        solid_figure(shown, _scale(settings)) if shown else None,
        _key_figures(found.results, [model], ripple=False),
        "Drag to turn the pattern. Alone, the element would radiate a smooth ring; every dent is "
        "a neighbour’s doing.",
        found.warnings,
    )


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


def _key_figures(found: dict[str, Pattern], models: Sequence[str], ripple: bool) -> dict[str, str]:
    exact = found.get(FULL_WAVE)
    radiates = exact is not None and exact.gain.max() > 1e-12
    figures = {"Peak gain": "…", **({"Ripple": "…"} if ripple else {})}
    figures |= {f"{name} error": "…" for name in models if name != FULL_WAVE}
    if exact is None or not radiates:
        return figures if exact is None else dict.fromkeys(figures, "no field")
    figures["Peak gain"] = f"{exact.gain_dbi.max():.1f} dBi"
    if ripple:
        figures["Ripple"] = f"{core.ripple_db(exact)[0]:.1f} dB"
    for name in models:
        if name != FULL_WAVE:
            figures[f"{name} error"] = f"{100 * core.pattern_error(found[name], exact)[0]:.1f} %"
    return figures


def _cut(settings: Settings) -> Cut:
    plane = settings["pattern-cut"]
    return Cut(plane, settings["pattern-theta" if plane == "azimuth" else "pattern-phi"])


def _scale(settings: Settings, depth_db: float = 30) -> Scale:
    sources = settings.scenario.count if settings.scenario.fed == "all" else 1
    return Scale(settings["pattern-scale"], settings["pattern-component"], sources, depth_db)
