"""What a board's files hold, before any choice is made. Places are x + j·y in mm, in the files'
own frame: seen from the front, with y up."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from shapely import MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from core import InputError

from .film import Film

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


class Account(NamedTuple):
    """What became of one file."""

    name: str
    words: str
    is_used: bool
    role: str = ""  # as the user would name it; nothing if it can have no other
    is_excellon: bool = False


@dataclass(frozen=True, eq=False)
class Artwork:
    layers: Mapping[str, Callable[[], Film]]  # each is read once it is chosen
    # Those known to be copper, from the front to the back; each with its number, if that is sure.
    stack: Mapping[str, int | None] = field(default_factory=dict)
    usual: tuple[str, str] | None = None  # the front and the back, if the files settle them
    doubt: str = "the board does not say which layers are its copper"  # if they do not
    outline: MultiPolygon | None = None  # a panel has several boards
    holes: tuple[Hole, ...] = ()
    slots: int = 0
    question: InputError | None = None  # about the outline or the holes
    # By two layers, counted from 0.
    dielectrics: Mapping[tuple[int, int], Dielectric] = field(default_factory=dict)
    ports: str = ""  # as our own export states them
    files: tuple[Account, ...] = ()
    notes: tuple[str, ...] = ()
    nbytes: int = 0  # of what it keeps

    @property
    def has_inner_layers(self) -> bool:
        return len(self.stack) > 2

    @property
    def outer_layers(self) -> list[str]:
        names = [*self.stack]
        return names[:1] + names[1:][-1:]

    def dielectric(self, front: str, back: str) -> Dielectric:
        numbers = [self.stack.get(front), self.stack.get(back)]
        if numbers[0] and numbers[1]:
            one, other = sorted((numbers[0] - 1, numbers[1] - 1))
            return self.dielectrics.get((one, other), Dielectric())
        return self.dielectrics[0, 1] if [*self.dielectrics] == [(0, 1)] else Dielectric()


def as_point(place: complex) -> Point:
    return Point(place.real, place.imag)


def round_hole(area: BaseGeometry) -> Hole | None:
    """The hole that an area stands for, if it is a disc."""
    left, bottom, right, top = area.bounds
    diameter = max(right - left, top - bottom)
    if not 0.9 < area.area / (np.pi * diameter**2 / 4) < 1.05:
        return None
    return Hole(complex(*np.round(area.centroid.coords[0], 4)), round(diameter, 2))


def drawn_holes(areas: Iterable[Polygon], is_plated: bool) -> tuple[list[Hole], int]:
    """The holes of a drill layer that is a drawing, and how many of its shapes are not round."""
    found = [*map(round_hole, areas)]
    return [each._replace(is_plated=is_plated) for each in found if each], found.count(None)


def merged(holes: Sequence[Hole]) -> tuple[Hole, ...]:
    """A hole that is listed twice counts once, and stacked vias are one via."""
    by_place: dict[tuple[float, float], list[Hole]] = {}
    for hole in sorted(holes, key=lambda each: each.span or (0, 0)):
        here = by_place.setdefault((round(hole.centre.real, 3), round(hole.centre.imag, 3)), [])
        if not here or (hole.span and here[-1].span and hole.span[0] > here[-1].span[1]):
            here.append(hole)
        elif hole.span and here[-1].span:
            span = here[-1].span[0], max(hole.span[1], here[-1].span[1])
            here[-1] = here[-1]._replace(span=span)
        elif not hole.span:  # the larger drill takes the other's plating away
            here[-1] = max(here[-1], hole, key=lambda each: (each.diameter, not each.is_plated))
    return tuple(each for here in by_place.values() for each in here)
