"""Typed options: a dataclass whose fields each carry their control."""

from dataclasses import dataclass, field, fields
from typing import Any, Self

from .controls import Control, Values


def option(control: "Control | str | type[Options]", beside: bool = False) -> Any:
    """A field of `Options`, with its control: in the toolbar, or `beside` the plot on the left.
    A control that stands elsewhere is given by its id, and another tab's options by their class."""
    return field(metadata={"control": control, "beside": beside})


@dataclass(frozen=True)
class Options:
    """The choices that one view is drawn with."""

    @classmethod
    def of(cls, values: Values) -> Self:
        """Picks them from the controls' checked values."""
        sources = (each.metadata["control"] for each in fields(cls))
        return cls(*(s.of(values) if callable(s) else values[getattr(s, "id", s)] for s in sources))

    @classmethod
    def controls(cls, beside: bool) -> tuple[Control, ...]:
        placed = (e.metadata["control"] for e in fields(cls) if e.metadata["beside"] == beside)
        return tuple(each for each in placed if isinstance(each, Control))
