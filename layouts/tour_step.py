"""A stop on a tour: the view and the scenario that it opens, and what to notice there."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from core import Scenario

from .describe import termination_text


@dataclass(frozen=True)
class Step:
    figure: str
    title: str
    equation_number: int | None
    view: dict[str, Any]
    scenario: dict[str, Any] = field(default_factory=dict)
    model: str = ""  # whose curve the equation gives, and so bears its number
    load: str = ""  # in words, where the view does not take the scenario's
    cards: tuple[str, ...] = ("",)  # how the names of the key figures that it shows begin
    shows_antenna: bool = False
    hides_spectrum: bool = False  # of a pulse, and with it the excitation
    text: str = ""  # tests/server/test_tours.py holds each claim in it to the numbers

    def saying(self, text: str) -> Self:
        return replace(self, text=text)

    def load_in(self, scenario: Scenario) -> str:
        """What the ports are connected to, whatever the user has changed meanwhile."""
        if self.load:
            return self.load
        if scenario.count == 1 or scenario.fed == "all":
            return "Every port is fed."
        others = "the other port is" if scenario.count == 2 else "the other ports are"
        load = termination_text(scenario)
        words = {"open": "open", "short": "shorted"}.get(load, f"on {load}")
        return f"Antenna {scenario.fed} is fed; {others} {words}."


def pattern_view(*models: str) -> dict[str, Any]:
    return {"tab": "pattern", "models": [*models, "full-wave"], "pattern-range": "fitted"}
