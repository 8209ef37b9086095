"""One module for each tab. Only the visible one is computed."""

import json
import re
from functools import partial
from typing import Any

from core import InputError, Scenario
from core.array.models import FULL_WAVE
from core.errors import NoDataError
from layouts.describe import sentence, summary
from layouts.figures.ghosts import add_ghosts
from layouts.figures.pattern import floor_curves
from layouts.tabs import TAB_BY_ID
from layouts.view import View

from ..scheduler import Scheduler
from ..settings import PageOptions, Settings
from ..subjects import SolvedSubject, Subject
from . import beam, paper, pattern, ports, pulse, ranging, scattering, shape, spacing, wave

_RENDERERS = {
    each.__name__.rpartition(".")[2]: each.render
    for each in (pattern, wave, pulse, scattering, ports, spacing, ranging, beam, shape, paper)
}
_WITHOUT_PINS = ("wave", "spacing", "paper")


def render(settings: Settings, scheduler: Scheduler) -> View:
    """The view that the page is on."""
    subject, page = settings.subject, settings.page
    view = view_of(subject, settings.options, scheduler)
    view.note = f"{subject.source.note} {view.note}".strip()
    if settings.imported and subject.scenario and not page.tour and page.tab != "paper":
        view.warnings.insert(
            0, "This tab needs shapes, so it shows the solved scene, not your files."
        )
    return view


def view_of(subject: Subject, options: dict[str, Any], scheduler: Scheduler) -> View:
    """A subject on the tab that `options` name, with its pins. What it lacks is said instead."""
    page = PageOptions.of(options)
    try:
        view = _own_view(subject, options, scheduler)
    except NoDataError as error:
        view = View(warnings=[f"{sentence(str(error))}."])
    if view.figure and page.tab in ("pattern", "pulse", "beam"):
        view.warnings += subject.level_warnings
    for trace in view.figure["data"] if view.figure else ():
        if trace.get("name") == FULL_WAVE != subject.exact_name:
            trace["name"] = trace["meta"]["id"] = subject.exact_name
    if page.pins and page.tab not in _WITHOUT_PINS:
        _add_pins(view, options, scheduler)
    if view.figure:
        floor_curves(view.figure)
    return view


def _own_view(subject: Subject, options: dict[str, Any], scheduler: Scheduler) -> View:
    tab = TAB_BY_ID[PageOptions.of(options).tab]
    view: View = _RENDERERS[tab.id](subject, tab.option_type.of(options), scheduler)
    return view


def _add_pins(view: View, options: dict[str, Any], scheduler: Scheduler) -> None:
    """Draws each pinned design through the same view, so that it compares like with like."""
    alike = options | {"pins": [], "models": list(dict.fromkeys([*options["models"], FULL_WAVE]))}
    view.pins = [["Pinned", *view.key_figures]]
    for index, stored in enumerate(PageOptions.of(options).pins):
        pinned = SolvedSubject(Scenario.from_dict(stored))
        title, key = (
            f"{index + 1}: {summary(pinned.array)}",
            ("pin", pinned.array, json.dumps(alike)),
        )
        try:
            ghost = scheduler.remembered(key, partial(_own_view, pinned, alike, scheduler))
        except InputError as error:
            ghost, title = View(), f"{title} ({error})"
        view.pins.append([title, *_matched(view, ghost)])
        if view.figure and ghost.figure:
            add_ghosts(view.figure, ghost.figure, index)


def _matched(view: View, ghost: View) -> list[str]:
    """The ghost's value for each of the view's figures. Titles can hold a design's own numbers."""
    bare, values = partial(re.sub, r"[\d.]+", ""), dict[str, list[str]]()
    for name, figure in ghost.key_figures.items():
        values.setdefault(bare(name), []).append(figure.value)
    return [(values.get(bare(name)) or [""]).pop(0) for name in view.key_figures]
