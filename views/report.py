"""What goes into a design review."""

from dataclasses import replace
from typing import Any

import numpy as np

import core
from core import InputError, Scenario
from core.array.models import FULL_WAVE
from core.array.patterns import patterns
from core.progress import stepwise
from formats.writers.scenario import write_scenario
from layouts.describe import array_text, termination_text
from layouts.figures.shape import layout_figure
from layouts.report import report_html
from layouts.tabs import TAB_BY_ID
from layouts.tabs.tab import View

from .scheduler import Scheduler
from .settings import Settings, checked_options
from .tabs import render


def standard_report(scenario: Scenario) -> str:
    return build_report(Settings(scenario, checked_options({})))


def build_report(settings: Settings) -> str:
    """The standard sections, after the view that the page is on if that is another."""
    scenario = settings.scenario
    usual = checked_options({"pins": settings["pins"]})
    views = {
        f"Azimuth pattern at {scenario.frequency_ghz:g} GHz": usual,
        "Match and coupling": usual | {"tab": "ports"},
        "Radiated pulse toward +x": usual | {"tab": "pulse"},
    }
    if scenario.fed == "all":
        views["Beam"] = usual | {"tab": "beam"}
    tab = TAB_BY_ID[settings["tab"]]
    shown = ["tab", "models", *(control.id for control in tab.toolbar)]
    if tab.has_plot and not any(
        all(view[key] == settings[key] for key in shown) for view in views.values()
    ):
        views = {tab.question: settings.options | {"map-stopped": False}} | views

    def section(view: dict[str, Any]) -> View:
        try:
            return render(replace(settings, options=view), Scheduler())
        except InputError as error:
            return View(warnings=[f"Not available. {error}"])

    rendered = dict(zip(views, stepwise(section, list(views.values())), strict=True))
    sections = {"Design": _design(scenario), **rendered, "Model error": _model_errors(scenario)}
    return report_html(scenario, sections, write_scenario(scenario))


def _design(scenario: Scenario) -> View:
    drawing = layout_figure(scenario)
    drawing["layout"]["height"] = 240
    facts = {
        "Array": array_text(scenario),
        "Element": f"{scenario.element.width_mm:g} × {scenario.element.tallness_mm:g} mm",
        "Fed": str(scenario.fed),
    }
    return View(
        drawing,
        facts | ({} if scenario.fed == "all" else {"Other ports": termination_text(scenario)}),
    )


def _model_errors(scenario: Scenario) -> View:
    columns = {}
    for ghz in sorted({3.0, 5.0, 7.0, 10.0, scenario.frequency_ghz}):
        try:
            found = patterns(replace(scenario, frequency_ghz=ghz), core.MODELS)
            errors = [
                core.pattern_error(found[name], found[FULL_WAVE])[0] for name in core.MODELS[:-1]
            ]
            columns[f"{ghz:g} GHz"] = [f"{100 * error:.1f} %" for error in errors]
        except InputError:
            columns[f"{ghz:g} GHz"] = ["too large"] * (len(core.MODELS) - 1)
    rows = np.column_stack([core.MODELS[:-1], *columns.values()]).tolist()
    return View(
        table=[["Model", *columns], *rows],
        note="RMS difference of the complex azimuth field from full-wave.",
    )
