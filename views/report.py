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
from core.measured.array import AnyArray, ImportedArray
from core.progress import stepwise
from core.scenario.plates import FlatElement
from core.scenario.pulses import ChannelPulse
from core.scenario.surroundings import Wall
from core.units import GHZ, MM
from formats.writers.scenario import write_scenario
from layouts.describe import array_text, termination_text
from layouts.figures.layout import layout_figure
from layouts.gallery import NO_SUBSTRATE
from layouts.imported_controls import steps_aside
from layouts.models import MODEL_NAMES
from layouts.report import report_html
from layouts.tabs import TAB_BY_ID
from layouts.tabs.pulse import CHANNELS
from layouts.tabs.ranging import SHOWN
from layouts.tabs.tab import View

from .imported import opening_view, source_text
from .scheduler import Scheduler
from .settings import Settings, checked_options, values_of
from .tabs import render
from .tabs.spacing import judged


def standard_report(array: AnyArray, view: Any = None) -> str:
    """`view` is a saved file's."""
    if not isinstance(array, ImportedArray):
        return build_report(Settings(array, checked_options(view or {})))
    options = checked_options(opening_view(array) | (view or {}))
    pulse = ChannelPulse(int(options["ranging-channel"]))
    imported = replace(array, pulse=pulse).tuned_to(pulse.centre / GHZ)
    return build_report(Settings(Scenario(pulse=pulse), options, imported=imported))


def build_report(settings: Settings) -> str:
    if isinstance(settings.array, ImportedArray):
        return _of_import(settings.array, settings)
    return _of_scene(replace(settings, imported=None))


def _of_import(array: ImportedArray, settings: Settings) -> str:
    """Ranging first, then each other tab that the files can fill, all as the page has them set."""
    shown = ["bias", "phase", "angle", *["all"] * (array.count > 2)]
    changes: dict[str, dict[str, Any]] = {
        **{f"Ranging: {SHOWN[show].lower()}": {"ranging-show": show} for show in shown},
        "Phase error in every direction": {"ranging-show": "phase", "ranging-side": "map"},
        f"Pattern at {array.frequency_ghz:.5g} GHz": {"tab": "pattern", "pattern-show": "models"},
        "Match and coupling": {"tab": "ports"},
        "Radiated pulse": {"tab": "pulse", "pulse-show": "waveform"},
    }
    if array.patterns.cut:
        del changes["Phase error in every direction"]
    if settings["tab"] == "beam":
        changes["Beam"] = {"tab": "beam"}
    ranging = settings.options | {"tab": "ranging"}
    makers = [partial(_section, replace(settings, options=ranging | e)) for e in changes.values()]
    sections, source = (
        dict(zip(changes, stepwise(_available, makers), strict=True)),
        source_text(array),
    )
    for view in sections.values():
        view.note = view.note.removeprefix(source).strip()
    places = zip(array.patterns.names, array.places / MM, strict=True)
    rows = [[str(n), name, *(f"{mm:z.6g}" for mm in at)] for n, (name, at) in enumerate(places, 1)]
    table = [["Port", "File", "x, mm", "y, mm", "z, mm"], *rows]
    return report_html(array, {"Source": View(table=table, note=source), **sections})


def _of_scene(settings: Settings) -> str:
    """The verdict, the view that the page is on, and then the standard sections."""
    scenario = settings.scenario
    usual = checked_options({"pins": settings["pins"]})
    faces_y = isinstance(scenario.plane, Wall) or isinstance(scenario.element, FlatElement)
    toward = "y" if faces_y else "x"
    options = {
        f"Azimuth pattern at {scenario.frequency_ghz:g} GHz": usual,
        "Match and coupling": usual | {"tab": "ports"},
        f"Radiated pulse toward +{toward}": usual
        | {"tab": "pulse", "pulse-phi": 90 * (toward == "y")},
    }
    if scenario.fed == "all":
        options[f"Beam at {scenario.frequency_ghz:g} GHz"] = usual | {"tab": "beam"}
    tab = TAB_BY_ID[settings["tab"]]
    shown = ["tab", "models", *(control.id for control in tab.options)]
    if tab.has_plot and not any(
        all(each[key] == settings[key] for key in shown) for each in options.values()
    ):
        channel = f"Ranging on channel {CHANNELS[settings['ranging-channel']]}"
        title = channel if tab.id == "ranging" else tab.question
        options = {title: settings.options | {"map-stopped": False}} | options

    makers = {
        title: partial(_section, replace(settings, options=each)) for title, each in options.items()
    }
    if len(scenario.scene.places) > 1:
        makers = {"Limits": partial(judged, settings)} | makers
    made = dict(zip(makers, stepwise(_available, list(makers.values())), strict=True))
    sections = {"Design": _design(scenario), **made, "Model error": _model_errors(scenario)}
    return report_html(scenario, sections, write_scenario(scenario, settings.saved_view))


def _available(make: Callable[[], View]) -> View:
    try:
        return make()
    except InputError as error:
        return View(warnings=[f"Not available. {error}"])


def _section(settings: Settings) -> View:
    """With the options that it was drawn for, which the page shows in its controls."""
    view, tab = render(settings, Scheduler()), TAB_BY_ID[settings["tab"]]
    values = values_of(settings.scenario, settings.options)
    values["imported"] = isinstance(settings.array, ImportedArray)
    controls = (*tab.options, *tab.side)
    chosen = [each for each in controls if each.applies(values) and not steps_aside(each, values)]
    listed = "; ".join(f"{each.label}: {each.spelled(values[each.id])}" for each in chosen)
    if view.figure:
        view.figure["layout"].pop("meta", None)  # a film’s frames; a report has its still
    return replace(view, note=f"{view.note} {listed}." if listed else view.note)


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
    flat = any(isinstance(each, FlatElement) for each in scenario.every_element)
    return View(drawing, table=[list(facts), list(facts.values())], warnings=[NO_SUBSTRATE] * flat)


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
