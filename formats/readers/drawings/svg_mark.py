"""One shape of an SVG file, in its place, and the areas that it paints."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry
from svgelements import Matrix

from core.errors import brief
from core.units import Array

from ..results import unreadable
from .areas import check_crossings, filled, polygons_in
from .curves import Budget, as_xy
from .svg_frames import NUMBER, Viewport, moved, stretch
from .svg_paths import Subpath
from .svg_strokes import Pen
from .svg_style import Style

# No dashes, or dashes with no gaps between them.
_SOLID = re.compile(rf"none|[0.,\s]*+|(?:(?>{NUMBER})[a-z%]*+[\s,]++0[.0]*+[a-z%]*+[\s,]*+)++")
_FEW_MEETINGS = 10_000  # of one outline's sides with another's


@dataclass(frozen=True)
class Place:
    """What an element hands down to its children."""

    matrix: Any  # to the page's user units, with y up
    viewport: Viewport
    style: Style
    layer: str = ""
    opacity: float = 1
    clip: BaseGeometry | None = None

    def clipped(self, area: BaseGeometry, budget: Budget) -> BaseGeometry:
        if self.clip is None:
            return area
        ours, theirs = (int(shapely.get_num_coordinates(each)) for each in (area, self.clip))
        budget.spend(theirs // 10, shapes=0)
        if ours * theirs > _FEW_MEETINGS:
            check_crossings(shapely.get_rings(polygons_in(area) + polygons_in(self.clip)))
        return shapely.MultiPolygon(polygons_in(area.intersection(self.clip)))


@dataclass(frozen=True, eq=False)
class Mark:
    """A shape. Its areas wait until they are asked for, so a fault bars only its own layer."""

    place: Place
    subpaths: tuple[Subpath, ...]  # before the place's matrix
    fill: str | None
    stroke: str | None
    pixel: float  # in the page's user units
    flatness: float
    budget: Budget
    stroked: Callable[[tuple[Subpath, ...], Pen, float], BaseGeometry]  # remembers, for reuse

    @property
    def likeness(self) -> Hashable:
        """The same for two marks that paint the same in the same spot."""
        place = self.place
        spot = (*(getattr(place.matrix, term) for term in "abcdef"), place.viewport, id(place.clip))
        return self.subpaths, self.fill, self.stroke, place.layer, spot, *place.style.items()

    @cached_property
    def lines(self) -> list[Array]:
        return [moved(each.points, self.place.matrix) for each in self.subpaths]

    @cached_property
    def bounds(self) -> tuple[str, ...]:
        """Rounded, so that a second copy of the shape has the same."""
        points = as_xy(np.concatenate(self.lines))
        return tuple(f"{each:.4g}" for each in (*points.min(axis=0), *points.max(axis=0)))

    @cached_property
    def filled_area(self) -> BaseGeometry:
        return self.inside("fill-rule")

    def inside(self, rule: str) -> BaseGeometry:
        area = filled(self.lines, self.place.style[rule] == "evenodd")
        return self.place.clipped(area, self.budget)

    @cached_property
    def is_clipped_away(self) -> bool:
        clip = self.place.clip
        lines = shapely.MultiLineString([as_xy(line) for line in self.lines])
        return clip is not None and not clip.intersects(lines)

    @cached_property
    def is_dashed(self) -> bool:
        return not _SOLID.fullmatch(self.place.style["stroke-dasharray"])

    @property
    def is_stroked_first(self) -> bool:
        order = [*self.place.style["paint-order"].split(), "fill", "stroke"]
        return order.index("stroke") < order.index("fill")

    @cached_property
    def width(self) -> float:
        """The stroke's greatest width, in the page's user units."""
        return self._own_width * (stretch(self.place.matrix) if self._scales else self.pixel)

    @cached_property
    def pen(self) -> Pen:
        style = self.place.style
        limit = style["stroke-miterlimit"]
        if not re.fullmatch(NUMBER, limit):
            raise unreadable(f"the stroke-miterlimit {brief(limit)} is not understood")
        width = self._own_width if self._scales else self.width
        return Pen(width / 2, style["stroke-linecap"], style["stroke-linejoin"], float(limit))

    @cached_property
    def stroked_area(self) -> BaseGeometry:
        """The stroke, widened before it is transformed unless it is one that does not scale."""
        matrix, subpaths = self.place.matrix, self.subpaths
        if not self._scales:
            matrix, subpaths = Matrix(), tuple(_moved(each, matrix) for each in subpaths)
        area = self.stroked(subpaths, self.pen, self.flatness / stretch(matrix))
        self.budget.spend(int(shapely.get_num_coordinates(area)))
        area = affine_transform(area, [matrix.a, matrix.c, matrix.b, matrix.d, matrix.e, matrix.f])
        if not area.is_valid:  # rounding can make edges that nearly touch cross
            area = shapely.make_valid(area, method="structure", keep_collapsed=False)
        return self.place.clipped(area, self.budget)

    @property
    def _scales(self) -> bool:
        return self.place.style.get("vector-effect") != "non-scaling-stroke"

    @property
    def _own_width(self) -> float:
        written = self.place.style["stroke-width"]
        if (width := self.place.viewport.length(written)) < 0:
            raise unreadable(f"the stroke-width {brief(written)} is negative")
        return width


def _moved(subpath: Subpath, matrix: Any) -> Subpath:
    def turned(step: complex) -> complex:
        return step.real * complex(matrix.a, matrix.b) + step.imag * complex(matrix.c, matrix.d)

    curves = tuple(
        replace(each, leaving=turned(each.leaving), arriving=turned(each.arriving))
        for each in subpath.curves
    )
    return replace(subpath, points=moved(subpath.points, matrix), curves=curves)
