"""The tabs, in the order in which they stand."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ..candidates import NAME_CONTROLS
from ..controls import Control, Values, both, when
from ..glossary import GLOSSARY_CONTROLS
from ..imported_controls import IMPORT_CONTROLS, shows_import
from ..requirement import REQUIREMENT_PANEL
from ..room_controls import ANCHOR_HEADING, ROOM_CONTROLS
from ..scenario_controls import BEAM_CONTROLS, side_controls
from . import (
    beam,
    paper,
    pattern,
    ports,
    pulse,
    ranging,
    review,
    room,
    scattering,
    shape,
    spacing,
    wave,
)
from .tab import Tab

TAB_GROUPS = {
    "See": (pattern.TAB, wave.TAB, pulse.TAB, scattering.TAB),
    "Design": (ports.TAB, spacing.TAB, ranging.TAB, room.TAB, beam.TAB, shape.TAB, review.TAB),
    "Learn": (paper.TAB,),
}
TABS = tuple(tab for group in TAB_GROUPS.values() for tab in group)
TAB_BY_ID = {tab.id: tab for tab in TABS}

_OF_THE_SOURCE = ("gaussian-low_ghz", "gaussian-high_ghz")


def _only_if(control: Control, condition: Callable[[Values], bool]) -> Control:
    return replace(control, applies=both(condition, control.applies))


def is_presenting(values: Values) -> bool:
    """Whether a tour is on, and so shows only the sliders that it speaks of."""
    return bool(values["tour"] and not values["tour-controls"])


def _in_use(control: Control, values: Values) -> bool:
    if is_presenting(values):
        shown = _OF_THE_SOURCE if values["pulse-show"] == "source" else ("spacing", "frequency")
        return control.id in shown and values["tab"] != "paper"
    if shows_import(values):
        has_band = values["imported"]["high_ghz"] > values["imported"]["low_ghz"]
        return control.id in _FOR_IMPORTS or (control.id == "frequency" and has_band)
    return bool(values["tab"] != "paper" or control.id.startswith("glossary"))


def _beside(tab: Tab) -> tuple[Control, ...]:
    return (*tab.options_beside, *tab.side)


# Two tabs may share a control, which then stands once among the others.
_OF_TABS = [
    _only_if(control, when("tab", *(tab.id for tab in TABS if control in _beside(tab))))
    for control in {each.id: each for tab in TABS for each in _beside(tab)}.values()
]
_OF_THE_ROOM = [_only_if(each, when("tab", "room")) for each in (*ROOM_CONTROLS, ANCHOR_HEADING)]
_OF_THE_REVIEW = (*NAME_CONTROLS, *REQUIREMENT_PANEL)
_FOR_IMPORTS = {
    each.id
    for each in (
        *_OF_THE_ROOM,
        *_OF_TABS,
        *_OF_THE_REVIEW,
        *IMPORT_CONTROLS,
        *BEAM_CONTROLS,
        *GLOSSARY_CONTROLS,
    )
} - {"pattern-range", "tolerance"}
SIDE_CONTROLS = tuple(
    _only_if(each, partial(_in_use, each))
    for each in (*_OF_THE_ROOM, *side_controls(_OF_TABS, _OF_THE_REVIEW))
)
