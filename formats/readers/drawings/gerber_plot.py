"""What Gerber's operations put on the film: flashes, tracks and regions, in order."""

import cmath
import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString
from shapely.affinity import rotate, scale
from shapely.geometry.base import BaseGeometry

from core.units import Array

from ..results import unreadable
from .areas import filled
from .curves import FLATNESS_MM, Budget, arc, as_xy, finite, steps_around

_LONGEST_TRACK = 200  # points widened at once
_WORST_MISFIT_MM = 0.5  # between an arc's two radii, unless that is under half of the longer


@dataclass(frozen=True)
class Aperture:
    number: int
    shape: BaseGeometry
    diameter: float | None  # if it is round
    function: str  # its .AperFunction, or nothing


@dataclass(frozen=True)
class Exposure:
    """One flash, track or region."""

    area: BaseGeometry
    is_dark: bool
    function: str
    pen: int | None  # a track's aperture


class Line(NamedTuple):
    """The middle of a track. One of no width exposes nothing, but may still be an outline."""

    points: Array
    pen: int
    width: float  # 0 if the aperture is not round


class Plot:
    """The film so far. `lift` must come before any change of aperture, polarity or mode."""

    def __init__(self, flatness: float, budget: Budget) -> None:
        self.flatness, self.budget = flatness, budget
        self.aperture_budget = Budget()  # a macro's shapes are united at once, so it may ask less
        self.exposures: list[Exposure] = []
        self.lines: list[Line] = []
        self.notes: list[str] = []
        self.at = 0j
        self.dark, self.in_region = True, False
        self.aperture: Aperture | None = None
        self.region_function = ""
        self.mirror, self.turn, self.size = "N", 0.0, 1.0
        self._track: list[complex] = []
        self._repeats, self._repeated_from = [0j], (0, 0)

    def move(self, to: complex) -> None:
        self.lift()
        self.at = to

    def flash(self, at: complex) -> None:
        if self.in_region:
            raise unreadable("the Gerber file has a flash inside a region")
        self.move(at)
        self._add(shapely.transform(self._pen(), partial(np.add, (at.real, at.imag))))

    def line(self, to: complex) -> None:
        self._extend([to])

    def curve(self, to: complex, offset: complex, clockwise: bool, one_quadrant: bool) -> None:
        """Draw an arc. `offset` leads to its centre; the old one-quadrant mode drops its signs."""
        start = self.at

        def sweep_about(centre: complex) -> float:
            angle = cmath.phase((to - centre) * (start - centre).conjugate())
            ahead = (-angle if clockwise else angle) % math.tau
            return ahead if to != start else 0 if one_quadrant else math.tau

        def misfit(centre: complex) -> float:
            return abs(abs(to - centre) - abs(start - centre))

        centres = [start + offset]
        if one_quadrant:
            signs = product((1, -1), repeat=2)
            centres = [start + complex(x * offset.real, y * offset.imag) for x, y in signs]
            centres = [each for each in centres if sweep_about(each) < 1.05 * math.pi / 2]
        centre = min(centres, key=misfit, default=None)
        if centre is None or self._is_far_off(abs(start - centre), abs(to - centre)):
            raise unreadable(f"the arc to {to.real:g}, {to.imag:g} does not fit its centre")
        if misfit(centre) > 2 * self.flatness:
            self.notes.append("arcs that do not fit their centres are bent to meet their ends")
        if not self.in_region and self._chosen().diameter is None:
            raise unreadable("an arc is drawn with an aperture that is not round")
        sweep = sweep_about(centre) * (-1 if clockwise else 1)
        spokes = arc(centre, start, sweep, self.flatness) - centre
        if start != centre:  # the radius changes evenly from one end's to the other's
            spokes *= np.linspace(1, abs(to - centre) / abs(start - centre), len(spokes))
        self._extend([*(centre + spokes[1:-1]), to])

    def lift(self) -> None:
        if not self._track:
            return
        track, self._track = finite(self._track), []
        if not self.in_region:
            pen = self._chosen()
            self.lines.append(Line(track, pen.number, (pen.diameter or 0) * self.size))
        if self.in_region:
            if abs(track[0] - track[-1]) > self.flatness:
                self.notes.append("a region that does not close is closed by a straight line")
            self._add(filled([track]))
        elif (diameter := self._chosen().diameter) is None:
            self._drag(track)
        elif radius := diameter * self.size / 2:
            quarter = steps_around(radius, self.flatness) // 4
            self._add(LineString(as_xy(track)).buffer(radius, quad_segs=quarter), is_track=True)
        else:
            self.notes.append("lines of no width are left out")

    def repeat(self, columns: int, rows: int, step: complex) -> None:
        """Ends one step-and-repeat block, and begins the next."""
        self.lift()
        block, lines = (
            self.exposures[self._repeated_from[0] :],
            self.lines[self._repeated_from[1] :],
        )
        areas, copies = [each.area for each in block], len(self._repeats) - 1
        points = int(shapely.get_num_coordinates(areas).sum()) + sum(len(e.points) for e in lines)
        self.budget.spend(points * copies, shapes=max(len(block), len(lines)) * copies)
        for shift in self._repeats[1:] if block or lines else ():
            moved = shapely.transform(areas, partial(np.add, (shift.real, shift.imag)))
            self.exposures += [replace(e, area=area) for e, area in zip(block, moved, strict=True)]
            self.lines += [each._replace(points=each.points + shift) for each in lines]
        self.aperture_budget.spend(columns * rows, shapes=0)
        finite(step)
        places = product(range(columns), range(rows))
        self._repeats = [complex(x * step.real, y * step.imag) for x, y in places]
        self._repeated_from = len(self.exposures), len(self.lines)

    def _is_far_off(self, radius: float, other: float) -> bool:
        allowed = max(radius / 2, other / 2, _WORST_MISFIT_MM / FLATNESS_MM * self.flatness)
        return abs(radius - other) > allowed

    def _extend(self, points: list[complex]) -> None:
        self.budget.spend(len(points), shapes=0)
        self._track += points if self._track else [self.at, *points]
        self.at = points[-1]
        if not self.in_region and len(self._track) > _LONGEST_TRACK:
            self.lift()

    def _drag(self, track: Array) -> None:
        pen = self._pen()
        if pen.convex_hull.area > 1.001 * pen.area:
            raise unreadable("a line is drawn with an aperture that is hollow or notched")
        corners = shapely.get_coordinates(pen) @ [1, 1j]
        for start, end in pairwise(track if pen.area else []):
            swept = LineString(as_xy(np.append(corners + start, corners + end))).convex_hull
            self._add(swept, is_track=True)

    def _chosen(self) -> Aperture:
        if self.aperture is None:
            raise unreadable("the Gerber file draws before it chooses an aperture")
        return self.aperture

    def _pen(self) -> BaseGeometry:
        shape = self._chosen().shape
        if (self.mirror, self.turn, self.size) == ("N", 0, 1):
            return shape
        x, y = (-self.size if axis in self.mirror else self.size for axis in "XY")
        return rotate(scale(shape, x, y, origin=(0, 0)), self.turn, origin=(0, 0))

    def _add(self, area: BaseGeometry, is_track: bool = False) -> None:
        self.budget.spend(len(finite(shapely.get_coordinates(area))))
        function = self.region_function if self.in_region else self._chosen().function
        pen = self._chosen().number if is_track else None
        if area.is_empty:
            self.notes.append("shapes of no size are left out")
        else:
            self.exposures.append(Exposure(area, self.dark, function, pen))
