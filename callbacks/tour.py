"""Steps of the tour, as the page needs them."""

from typing import Any

from core import Scenario
from core.scenario.checks import one_of
from layouts.tour import TOUR
from views.settings import values_of

_FIGURES = [step.figure for step in TOUR]


def step_values(figure: Any) -> dict[str, Any]:
    step = TOUR[_FIGURES.index(one_of(_FIGURES)("step", figure))]
    values = values_of(Scenario.from_dict(step.scenario), step.view | {"tour": figure})
    del values["pins"]  # the user's pins outlast a step
    return values


def step_card(figure: str) -> dict[str, str | None] | None:
    if not figure:
        return None
    index = _FIGURES.index(figure)
    step, around = TOUR[index], [None, *_FIGURES, None]
    return {
        "title": f"Figure {figure} · {step.title}",
        "equation": step.equation,
        "text": step.text,
        "previous": around[index],
        "next": around[index + 2],
    }
