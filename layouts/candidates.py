"""Pinned designs, which are the candidates of a review, and the boxes that name them."""

from dataclasses import dataclass
from typing import Any

from .controls import Text, Values
from .options import Options, option

WITHOUT_PINS = ("wave", "paper")
OWN_NAME = "This design"
_LONGEST_NAME = 40


def _name(number: int) -> Any:
    def applies(values: Values) -> bool:
        pins = values["pins"]
        return isinstance(pins, list) and len(pins) >= number and values["tab"] not in WITHOUT_PINS

    box = Text(f"pin-name-{number}", f"Name of pin {number}", "", f"pin {number}", applies=applies)
    return option(box, beside=True)


@dataclass(frozen=True)
class CandidateOptions(Options):
    pins: list[dict[str, Any]] = option("pins")
    first: str = _name(1)
    second: str = _name(2)
    third: str = _name(3)
    fourth: str = _name(4)

    @property
    def names(self) -> list[str]:
        """A name for each pin. No two candidates have the same."""
        typed = (self.first, self.second, self.third, self.fourth)[: len(self.pins)]
        names: list[str] = []
        for number, text in enumerate(typed, 1):
            name = " ".join(text.split())[:_LONGEST_NAME] or f"pin {number}"
            while name in (OWN_NAME, *names):
                name += f" (pin {number})"
            names.append(name)
        return names


NAME_CONTROLS = CandidateOptions.controls(beside=True)
MOST_PINS = len(NAME_CONTROLS)
