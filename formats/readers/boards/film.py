"""One layer's artwork, as the shapes that were drawn. Uniting them is the slow step, so it is done
only for the part that is wanted. Places are x + j·y in mm."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LinearRing, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from core.units import Array

from ..drawings.areas import painted, polygons_in, tidied
from ..drawings.curves import MOST_POINTS, as_xy, too_detailed
from ..drawings.gerber import HAIRLINE_MM, copper_among, doubt_of, read_plot
from ..drawings.gerber_plot import Line
from ..drawings.outlines import joined

_LARGEST_PAD_MM = 12
_JOINED_WITHIN_MM = 0.05
_WINDOW_MARGIN_MM = 0.5  # so that the shapes are tidied as they would be whole
_SAMPLES = 60  # along a side, to judge how copper is spread


@dataclass(frozen=True, eq=False)
class Film:
    shapes: Array  # each goes over those before it
    is_dark: Array
    notes: tuple[str, ...] = ()
    is_negative: bool = False  # then the dark shapes are where the copper is not
    frame: Polygon | None = None  # the board's edge, if it is drawn on this layer too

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


def gerber_film(data: bytes, is_copper: bool, is_negative: bool = False) -> tuple[Film, list[Line]]:
    """What a Gerber file exposes, and the middles of its tracks."""
    plot, unit = read_plot(data)
    exposures, notes = plot.exposures, plot.notes
    lines = [Line(each.points * unit, each.pen, each.width * unit) for each in plot.lines]
    if is_copper and not is_negative:
        possible, unknown, said = copper_among(exposures)
        left_out = set(map(id, unknown))
        exposures = [each for each in possible if id(each) not in left_out]
        notes = [*notes, *said, *(f"{doubt_of(each)}, and are left out" for each in unknown[:1])]
    shapes = shapely.transform(np.array([e.area for e in exposures], object), lambda xy: xy * unit)
    is_dark = np.array([each.is_dark for each in exposures], bool)
    film = Film(shapes, is_dark, tuple(dict.fromkeys(notes)), is_negative)
    if is_copper and not is_negative:
        film = _unframed(film, np.array([each.pen or 0 for each in exposures]), lines)
    return film, lines


def _unframed(film: Film, pens: Array, lines: Sequence[Line]) -> Film:
    """Many programs draw the board's edge on every layer, as a thin line round the copper."""
    by_pen: dict[tuple[int, float], list[Array]] = defaultdict(list)
    for each in lines:
        by_pen[each.pen, each.width].append(each.points)
    loops = [
        (Polygon(as_xy(chain)), pen, width)
        for (pen, width), own in by_pen.items()
        for chain in joined(
            [e.round(6) for e in own if np.ptp(e.real) or np.ptp(e.imag)], _JOINED_WITHIN_MM
        )[0]
        if chain[0] == chain[-1] and len(chain) > 3
    ]
    if not loops:
        return film
    frame, pen, width = max(loops, key=lambda each: each[0].area)
    if not frame.is_valid or width * frame.length > 0.2 * frame.area:
        return film
    rim = frame.exterior.buffer(2 * width + _JOINED_WITHIN_MM)
    shapely.prepare(rim)
    is_kept = ~((pens == pen) & film.is_dark & shapely.covers(rim, film.shapes))
    rest = Film(film.shapes[is_kept], film.is_dark[is_kept])
    just_inside = places_along(frame.buffer(-width - _JOINED_WITHIN_MM))
    is_a_pours_rim = not len(just_inside) or rest.covers(just_inside).mean() > 0.95
    if is_a_pours_rim or share_within(frame, rest.samples) <= 0.5:
        return film
    if width >= HAIRLINE_MM:
        doubt = "the line around the other shapes may be the board’s frame, but is taken as copper"
        return Film(film.shapes, film.is_dark, (*film.notes, doubt))
    note = "a thin line around the copper is taken as the board’s frame, and is left out"
    return Film(
        rest.shapes, rest.is_dark, (*film.notes, note) if width else film.notes, frame=frame
    )


def places_along(area: BaseGeometry, count: int = 200) -> Array:
    """Evenly spread on its outer edges."""
    edges: list[LinearRing] = [each.exterior for each in polygons_in(area)]
    shares = np.arange(count) / count
    points = [shapely.line_interpolate_point(each, shares, normalized=True) for each in edges]
    return np.asarray(shapely.get_coordinates(points) @ [1, 1j]) if points else np.zeros(0, complex)


def share_within(area: BaseGeometry, places: Array) -> float:
    return float(shapely.contains_xy(area, places.real, places.imag).mean()) if len(places) else 0.0
