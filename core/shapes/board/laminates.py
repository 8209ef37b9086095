"""Substrates by name. docs/boards.md gives their sources."""

from typing import NamedTuple


class Laminate(NamedTuple):
    permittivity: float
    loss_tangent: float


LAMINATES = {
    "FR-4": Laminate(4.3, 0.02),
    "RO4003C": Laminate(3.55, 0.0027),
    "RO4350B": Laminate(3.66, 0.0037),
}


def name_of(permittivity: float, loss_tangent: float) -> str | None:
    named = (name for name, each in LAMINATES.items() if each == (permittivity, loss_tangent))
    return next(named, None)
