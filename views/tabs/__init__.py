"""One module for each tab. Only the visible one is computed."""

import json

from core import InputError, Scenario
from core.array.models import FULL_WAVE
from core.measured.array import ImportedArray
from layouts.describe import exact_name, sentence, summary
from layouts.figures.ghosts import add_ghosts
from layouts.figures.pattern import floor_curves
from layouts.tabs.tab import View

from ..imported import level_warnings, source_text
from ..scheduler import Scheduler
from ..settings import Settings
from . import beam, paper, pattern, ports, pulse, ranging, scattering, shape, spacing, wave

_RENDERERS = {
    each.__name__.rpartition(".")[2]: each.render
    for each in (pattern, wave, pulse, scattering, ports, spacing, ranging, beam, shape, paper)
}
_WITHOUT_PINS = ("wave", "spacing", "paper")
_BEYOND_THE_FILES = ("grid", "band", "frequency", "channel", "ports")


def render(settings: Settings, scheduler: Scheduler) -> View:
    array = settings.array
    if isinstance(array, ImportedArray):
        view = _of_import(array, settings, scheduler)
    else:
        view = _RENDERERS[settings["tab"]](settings, scheduler)
        if settings.imported and not settings["tour"] and settings["tab"] != "paper":
            view.warnings.insert(
                0, "This tab needs shapes, so it shows the solved scene, not your files."
            )
    if settings["pins"] and settings["tab"] not in _WITHOUT_PINS:
        _add_pins(view, settings, scheduler)
    if view.figure:
        floor_curves(view.figure)
    return view


def _of_import(array: ImportedArray, settings: Settings, scheduler: Scheduler) -> View:
    """The tab's own view, under the files' name. What they cannot give is said in its place."""
    try:
        view: View = _RENDERERS[settings["tab"]](settings, scheduler)
    except InputError as error:
        if error.field not in _BEYOND_THE_FILES:
            raise
        view = View(warnings=[f"{sentence(str(error))}."])
    view.note = f"{source_text(array)} {view.note}".strip()
    if view.figure and settings["tab"] in ("pattern", "pulse", "beam"):
        view.warnings += level_warnings(array)
    for trace in view.figure["data"] if view.figure else ():
        if trace.get("name") == FULL_WAVE:
            trace["name"] = trace["meta"]["id"] = exact_name(array)
    return view


def _add_pins(view: View, settings: Settings, scheduler: Scheduler) -> None:
    """Each pinned design goes through the same view, so it compares like with like."""
    options = settings.options | {
        "pins": [],
        "models": list(dict.fromkeys([*settings["models"], FULL_WAVE])),
    }
    view.pins = [["Pinned", *view.key_figures]]
    for index, stored in enumerate(settings["pins"]):
        pinned = Settings(Scenario.from_dict(stored), options)
        title = f"{index + 1}: {summary(pinned.scenario)}"
        try:
            ghost = scheduler.remembered(
                ("pin", pinned.scenario, json.dumps(options)),
                lambda: _RENDERERS[pinned["tab"]](pinned, scheduler),  # noqa: B023  called before the loop moves on
            )
        except InputError as error:
            ghost, title = View(), f"{title} ({error})"
        # Titles can hold a design's own numbers, so the figures are matched by position.
        figures = [
            *(each.value for each in ghost.key_figures.values()),
            *[""] * len(view.key_figures),
        ]
        if isinstance(settings.array, ImportedArray):  # which has other figures
            figures = [ghost.key_figures.get(name, ("",))[0] for name in view.key_figures]
        view.pins.append([title, *figures[: len(view.key_figures)]])
        if view.figure and ghost.figure:
            add_ghosts(view.figure, ghost.figure, index)
