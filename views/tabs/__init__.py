"""One module for each tab. Only the visible one is computed."""

import json

from core import InputError, Scenario
from core.array.models import FULL_WAVE
from layouts.describe import summary
from layouts.figures.ghosts import add_ghosts
from layouts.figures.pattern import floor_curves
from layouts.tabs.tab import View

from ..scheduler import Scheduler
from ..settings import Settings
from . import beam, paper, pattern, ports, pulse, ranging, scattering, shape, spacing, wave

_RENDERERS = {
    each.__name__.rpartition(".")[2]: each.render
    for each in (pattern, wave, pulse, scattering, ports, spacing, ranging, beam, shape, paper)
}
_WITHOUT_PINS = ("wave", "spacing", "paper")


def render(settings: Settings, scheduler: Scheduler) -> View:
    view: View = _RENDERERS[settings["tab"]](settings, scheduler)
    if settings["pins"] and settings["tab"] not in _WITHOUT_PINS:
        _add_pins(view, settings, scheduler)
    if view.figure:
        floor_curves(view.figure)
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
        view.pins.append([title, *figures[: len(view.key_figures)]])
        if view.figure and ghost.figure:
            add_ghosts(view.figure, ghost.figure, index)
