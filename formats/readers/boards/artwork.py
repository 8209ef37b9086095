"""What a board's files hold, before any choice is made. Places are x + j·y in mm, in the files'
own frame: seen from the front, with y up."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from shapely import Point, Polygon
from shapely.geometry.base import BaseGeometry

from ..drawings.areas import polygons_in
from ..drawings.metal import Drawing

SOLID, NO_COPPER = "solid", "none"  # in place of a layer's name


class Hole(NamedTuple):
    centre: complex
    diameter: float
    is_plated: bool = True
    span: tuple[int, int] | None = None  # of a blind or buried via: its layers, counted from 1


class Dielectric(NamedTuple):
    """What the files state of the slab between two layers. Any of it may be None."""

    thickness: float | None = None
    permittivity: float | None = None
    loss_tangent: float | None = None


@dataclass(frozen=True, eq=False)
class Artwork:
    layers: Mapping[str, Callable[[], Drawing]]  # each is read once it is chosen
    stack: tuple[str, ...] = ()  # those known to be copper, from the front to the back
    usual: tuple[str, str] | None = None  # the front and the back, if the files settle them
    outline: Polygon | None = None
    holes: tuple[Hole, ...] = ()
    # By the places of two layers in the `stack`.
    dielectrics: Mapping[tuple[int, int], Dielectric] = field(default_factory=dict)
    ports: str = ""  # as our own export states them
    notes: tuple[str, ...] = ()
    nbytes: int = 0  # of the files, which it keeps

    def dielectric(self, front: str, back: str) -> Dielectric:
        if not {front, back} <= {*self.stack}:
            return (
                self.dielectrics.get((0, 1), Dielectric()) if not self.stack[2:] else Dielectric()
            )
        one, other = sorted(map(self.stack.index, (front, back)))
        return self.dielectrics.get((one, other), Dielectric())


def as_point(place: complex) -> Point:
    return Point(place.real, place.imag)


def round_hole(area: Polygon) -> Hole | None:
    """The hole that an area stands for, if it is a disc."""
    left, bottom, right, top = area.bounds
    diameter = max(right - left, top - bottom)
    if not 0.9 < area.area / (np.pi * diameter**2 / 4) < 1.05:
        return None
    return Hole(complex(*np.round(area.centroid.coords[0], 4)), round(diameter, 2))


def drawn_holes(areas: BaseGeometry) -> tuple[list[Hole], list[str]]:
    """The holes of a drill layer that is a drawing, and a note of its other shapes."""
    found = [*map(round_hole, polygons_in(areas))]
    others = found.count(None)
    notes = [f"slots and other holes that are not round are left out ({others})"] if others else []
    return [each for each in found if each], notes
