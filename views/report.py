"""What goes into a design review."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import core
from core import InputError, Scenario
from core.array.models import FULL_WAVE
from core.array.patterns import patterns
from core.progress import stepwise
from core.scenario.driven import DrivenArray
from core.scenario.surroundings import Wall
from formats.writers.scenario import write_scenario
from layouts.describe import array_text, termination_text
from layouts.figures.layout import layout_figure
from layouts.gallery import GALLERY
from layouts.imported_controls import steps_aside
from layouts.models import MODEL_NAMES
from layouts.report import report_html
from layouts.tabs import TAB_BY_ID
from layouts.tabs.pulse import CHANNELS
from layouts.tabs.ranging import SHOWN, RangingOptions
from layouts.tabs.spacing import SpacingOptions
from layouts.view import View

from .binding import values_from
from .parts import part_values
from .scheduler import Scheduler
from .settings import DEFAULTS, PageOptions, checked_options, saved_view
from .subjects import SolvedSubject, Subject, subject_of
from .tabs import view_of
from .tabs.spacing import judged


def standard_report(array: DrivenArray, view: Any = None) -> str:
    """The review of an array in its usual view, or in the `view` of a saved file."""
    checked_options(view or {})
    subject, chosen = subject_of(array).opened(view or {})
    return build_report(subject, checked_options(chosen))


def build_report(subject: Subject, options: dict[str, Any]) -> str:
    if scenario := subject.scenario:
        sections = _of_scene(SolvedSubject(scenario, subject.overlays), options)
        return report_html(
            subject.title, sections, scenario, write_scenario(scenario, saved_view(options))
        )
    return report_html(subject.title, _of_files(subject, options), None)


def _of_files(subject: Subject, options: dict[str, Any]) -> dict[str, View]:
    """Ranging first, then each other tab that the files can fill, all as the page has them set."""
    array = subject.array
    shown = ["bias", "phase", "angle", "all"] if array.count > 2 else ["bias", "phase", "angle"]
    changes: dict[str, dict[str, Any]] = {
        **{f"Ranging: {SHOWN[show].lower()}": {"ranging-show": show} for show in shown},
        "Phase error in every direction": {"ranging-show": "phase", "ranging-side": "map"},
        f"Pattern at {array.frequency_ghz:.5g} GHz": {"tab": "pattern", "pattern-show": "models"},
        "Match and coupling": {"tab": "ports"},
        "Radiated pulse": {"tab": "pulse", "pulse-show": "waveform"},
    }
    if subject.is_one_cut:
        del changes["Phase error in every direction"]
    if PageOptions.of(options).tab == "beam":
        changes["Beam"] = {"tab": "beam"}
    makers = [
        partial(_section, subject, options | {"tab": "ranging"} | e) for e in changes.values()
    ]
    return {
        "Source": subject.source,
        **dict(zip(changes, stepwise(_available, makers), strict=True)),
    }


def _of_scene(subject: SolvedSubject, options: dict[str, Any]) -> dict[str, View]:
    """The verdict, the view that the page is on, and then the standard sections."""
    scenario, page = subject.array, PageOptions.of(options)
    usual = checked_options({"pins": page.pins})
    faces_y = isinstance(scenario.plane, Wall) or not scenario.element.shape.is_round
    toward, phi = ("y", 90) if faces_y else ("x", 0)
    views = {
        f"Azimuth pattern at {scenario.frequency_ghz:g} GHz": usual,
        "Match and coupling": usual | {"tab": "ports"},
        f"Radiated pulse toward +{toward}": usual | {"tab": "pulse", "pulse-phi": phi},
    }
    if scenario.fed == "all":
        views[f"Beam at {scenario.frequency_ghz:g} GHz"] = usual | {"tab": "beam"}
    tab = TAB_BY_ID[page.tab]
    shown = ["tab", "models", *(control.id for control in tab.options)]
    is_new = not any(all(each[key] == options[key] for key in shown) for each in views.values())
    if tab.has_plot and is_new:
        channel = f"Ranging on channel {CHANNELS[RangingOptions.of(options).channel]}"
        title = channel if tab.id == "ranging" else tab.question
        views = {title: options | {"map-stopped": False}} | views

    makers = {title: partial(_section, subject, each) for title, each in views.items()}
    if len(scenario.origins) > 1:
        makers = {"Limits": partial(judged, subject, SpacingOptions.of(options))} | makers
    made = dict(zip(makers, stepwise(_available, list(makers.values())), strict=True))
    return {"Design": _design(scenario), **made, "Model error": _model_errors(scenario)}


def _available(make: Callable[[], View]) -> View:
    try:
        return make()
    except InputError as error:
        return View(warnings=[f"Not available. {error}"])


def _section(subject: Subject, options: dict[str, Any]) -> View:
    """A tab's view, with the options that the page would show in its controls."""
    view, tab = view_of(subject, options, Scheduler()), TAB_BY_ID[PageOptions.of(options).tab]
    scenario = subject.scenario
    design = values_from(scenario) if scenario else part_values(subject.array.pulse)
    values = DEFAULTS | design | options | {"imported": not scenario}
    controls = (*tab.options, *tab.side)
    chosen = [each for each in controls if each.applies(values) and not steps_aside(each, values)]
    listed = "; ".join(f"{each.label}: {each.spelled(values[each.id])}" for each in chosen)
    if view.figure:
        view.figure["layout"].pop("meta", None)  # a film’s frames; a report has its still
    return replace(view, note=f"{view.note} {listed}.".strip() if listed else view.note)


def _design(scenario: Scenario) -> View:
    drawing = layout_figure(scenario)
    drawing["layout"]["height"] = 190
    element = scenario.lead_element
    facts = {
        "Array": array_text(scenario),
        "Element": f"{element.across_mm:.4g} × {element.tallness_mm:.4g} mm",
        "Fed": str(scenario.fed),
        **({} if scenario.count == 1 else {"Unfed ports": termination_text(scenario)}),
    }
    caveats = {GALLERY[each.kind].look.caveat for each in scenario.every_element} - {""}
    return View(drawing, table=[list(facts), list(facts.values())], warnings=sorted(caveats))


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
    rows = np.column_stack(
        [[f"{MODEL_NAMES[m]}: {m}" for m in core.MODELS[:-1]], *columns.values()]
    ).tolist()
    return View(
        table=[["Model", *columns], *rows],
        note="RMS difference of the complex azimuth field from full-wave.",
    )
