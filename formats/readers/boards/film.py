"""One layer's artwork, as the shapes that were drawn. Uniting them is the slow step, so it is done
only for the part that is wanted. Places are x + j·y in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LinearRing, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from core.units import Array

from ..drawings.areas import painted, polygons_in, tidied
from ..drawings.curves import MOST_POINTS, too_detailed

_LARGEST_PAD_MM = 12
_WINDOW_MARGIN_MM = 0.5  # so that the shapes are tidied as they would be whole
_ON_THE_EDGE_MM = 0.1
_SAMPLES = 60  # along a side, to judge how copper is spread


@dataclass(frozen=True, eq=False)
class Film:
    shapes: Array  # each goes over those before it
    is_dark: Array
    notes: tuple[str, ...] = ()
    is_negative: bool = False  # then the dark shapes are where the copper is not
    frame: Polygon | None = None  # the board's edge, if it is drawn on this layer too
    unframed: "Film | None" = None  # its other reading, if a wide line round it may be that edge

    @classmethod
    def of(cls, metal: BaseGeometry, notes: Sequence[str], frame: Polygon | None = None) -> "Film":
        pieces = np.array(polygons_in(metal), object)
        return cls(pieces, np.ones(len(pieces), bool), tuple(notes), frame=frame)

    @cached_property
    def points(self) -> int:
        return int(shapely.get_num_coordinates(self.shapes).sum())

    @cached_property
    def extent(self) -> BaseGeometry:
        """The rectangle round its dark shapes."""
        dark = self.shapes[self.is_dark]
        return shapely.box(*shapely.total_bounds(dark)) if len(dark) else Polygon()

    def on(self, slab: Polygon) -> "Film":
        """A line that may be the board's frame is that, if it runs along the slab's edge."""
        other = self.unframed
        if other and other.frame and other.frame.hausdorff_distance(slab) < _ON_THE_EDGE_MM:
            return other
        return self

    def covers(self, places: Array) -> Array:
        """Whether there is copper at each place."""
        points = as_points(places)
        shapes, held = shapely.STRtree(points).query(self.shapes, "intersects")
        last = np.full(len(points), -1)
        np.maximum.at(last, held, shapes)
        return np.asarray(np.append(self.is_dark, False)[last] != self.is_negative)

    @cached_property
    def samples(self) -> Array:
        """Evenly spread places on its copper. A negative's has no edge, so it gives none."""
        if self.is_negative or self.extent.is_empty:
            return np.zeros(0, complex)
        places = grid_over(self.extent, _SAMPLES).ravel()
        return np.asarray(places[self.covers(places)])

    def pads(self, only_round: bool = False) -> Array:
        """The middles of its small shapes, dark or clear, and of the small holes in its shapes."""
        rings = self._small_rings
        if only_round:
            left, bottom, right, top = shapely.bounds(rings).T
            filling = (
                shapely.area(shapely.polygons(rings)) / np.maximum(right - left, top - bottom) ** 2
            )
            rings = rings[(filling > 0.7) & (filling < 0.85)]  # a disc has 0.79, an octagon 0.83
        return np.asarray(shapely.bounds(rings) @ [0.5, 0.5j, 0.5, 0.5j])

    @cached_property
    def _small_rings(self) -> Array:
        rings = shapely.get_rings(shapely.get_parts(self.shapes))
        bounds = shapely.bounds(rings)
        return np.asarray(rings[(bounds[:, 2:] - bounds[:, :2]).max(axis=1) < _LARGEST_PAD_MM])

    def copper(self, slab: Polygon, window: BaseGeometry | None = None) -> BaseGeometry:
        """All of it, or at least what is in a `window`. A negative's ends with the `slab`."""
        shapes, is_dark = self.shapes, self.is_dark
        if window is not None:
            window = window.buffer(_WINDOW_MARGIN_MM, join_style="mitre")
            shapely.prepare(window)
            is_near = shapely.intersects(window, shapes)
            shapes, is_dark = shapes[is_near], is_dark[is_near]
            is_cut = ~shapely.covers(window, shapes)
            shapes[is_cut] = shapely.intersection(shapes[is_cut], window)
        if shapely.get_num_coordinates(shapes).sum() > MOST_POINTS:
            raise too_detailed()
        dark = painted([*zip(shapes, is_dark, strict=True)])
        return tidied(slab.difference(dark) if self.is_negative else dark)

    def picture(self, slab: Polygon, pixels: int) -> MultiPolygon:
        """Its copper as rows of pixels, which only serve to be looked at."""
        places = grid_over(slab, pixels)
        flat = places.ravel()
        is_lit = self.covers(flat) & shapely.contains_xy(slab, flat.real, flat.imag)
        steps = np.diff(np.pad(is_lit.reshape(places.shape), ((0, 0), (1, 1))).astype(int))
        (rows, starts), (_, ends) = np.nonzero(steps > 0), np.nonzero(steps < 0)
        half = (places[1, 1] - places[0, 0]) / 2
        low, high = places[rows, starts] - half, places[rows, ends - 1] + half
        return MultiPolygon([*shapely.box(low.real, low.imag, high.real, high.imag)])


def as_points(places: Array) -> Array:
    return np.asarray(shapely.points(places.real, places.imag))


def grid_over(area: BaseGeometry, count: int) -> Array:
    """The middles of count × count cells of the rectangle round an area."""
    left, bottom, right, top = area.bounds
    shares = (np.arange(count) + 0.5) / count
    return np.asarray(
        left + shares * (right - left) + 1j * (bottom + shares * (top - bottom))[:, None]
    )


def places_along(area: BaseGeometry, count: int = 200) -> Array:
    """Evenly spread on its outer edges."""
    edges: list[LinearRing] = [each.exterior for each in polygons_in(area)]
    shares = np.arange(count) / count
    points = [shapely.line_interpolate_point(each, shares, normalized=True) for each in edges]
    return np.asarray(shapely.get_coordinates(points) @ [1, 1j]) if points else np.zeros(0, complex)


def share_within(area: BaseGeometry, places: Array) -> float:
    shapely.prepare(area)
    return float(shapely.contains_xy(area, places.real, places.imag).mean()) if len(places) else 0.0
