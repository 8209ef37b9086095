"""From rings of points to areas, and from many areas to one."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from core.units import Array

from ..results import unreadable
from .curves import FLATNESS_MM, as_xy

Coat = tuple[BaseGeometry, bool]  # an area, and whether it adds metal or takes it away

_MOST_CROSSINGS = 40_000
_MOST_NEIGHBOURS = 4_000_000
_SEAM_MM = 1e-3


def polygons_in(geometry: BaseGeometry) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [each for each in parts if isinstance(each, Polygon) and not each.is_empty]


def check_crossings(lines: Sequence[BaseGeometry] | Array) -> None:
    """Refuse a scribble: uniting one takes minutes, and cannot be stopped once begun."""
    points, owners = shapely.get_coordinates(lines, return_index=True)
    ends = np.stack([points[:-1], points[1:]], axis=1)[owners[:-1] == owners[1:]]
    sides = np.asarray(shapely.linestrings(ends))
    tree, places = shapely.STRtree(sides), ends @ [1, 1j]
    neighbours = crossings = 0
    batch = max(_MOST_NEIGHBOURS // (len(sides) + 1), 1)
    for first in range(0, len(sides), batch):
        ours, theirs = tree.query(sides[first : first + batch])
        one, other = places[ours + first], places[theirs]
        neighbours += len(ours)
        crossings += int((_straddles(one, other) & _straddles(other, one)).sum())
        if neighbours > _MOST_NEIGHBOURS or crossings > 2 * _MOST_CROSSINGS:
            raise unreadable(
                "the drawing’s lines cross or overlap too often; unite its shapes, and export again"
            )


def filled(rings: Iterable[Array], even_odd: bool = False) -> BaseGeometry:
    """What the rings wind around. They may cross, or reach holes by cuts of no width."""
    closed = [np.append(ring, ring[0]) for ring in rings if len(ring) > 2]
    if len(closed) == 1 and (plain := Polygon(as_xy(closed[0]))).is_valid:
        return plain
    lines = [LineString(as_xy(ring)) for ring in closed]
    check_crossings(lines)
    # Without a grid, a stretch that an outline retraces can lose a face to rounding.
    grid = 1e-9 * np.abs(shapely.get_coordinates(lines)).max(initial=1e-3)
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=grid)]))
    inside = shapely.point_on_surface(faces)
    places, tree = shapely.get_coordinates(inside) @ [1, 1j], shapely.STRtree(inside)
    turns = np.zeros(len(faces), int)
    for ring, line in zip(closed, lines, strict=True):
        near = tree.query(line)
        turns[near] += _windings(ring, places[near])
    return shapely.union_all(faces[(turns % 2 if even_odd else turns) != 0])


def painted(coats: Sequence[Coat]) -> BaseGeometry:
    """The metal that is left when each coat goes over those before it."""
    coats = [(part, adds) for area, adds in coats for part in polygons_in(area)]
    if not coats:
        return Polygon()
    check_crossings(shapely.get_rings([area for area, _ in coats]))
    runs = groupby(coats, key=lambda coat: coat[1])
    return _stacked([(shapely.union_all([area for area, _ in run]), adds) for adds, run in runs])[0]


def tidied(metal: BaseGeometry) -> MultiPolygon:
    """The metal, in mm, without the seams and slivers that rounding leaves where shapes abut."""
    joined = _grown(_grown(metal, _SEAM_MM / 2), -_SEAM_MM / 2)
    pieces = [
        Polygon(each.exterior, [hole for hole in each.interiors if not _sliver(Polygon(hole))])
        for each in polygons_in(joined)
        if not _sliver(Polygon(each.exterior))
    ]
    whole = united(shapely.simplify(pieces, _SEAM_MM / 100))
    return MultiPolygon(polygons_in(shapely.set_precision(shapely.make_valid(whole), 1e-6)))


def _grown(metal: BaseGeometry, margin: float) -> BaseGeometry:
    """Piece by piece, as growing thousands at once is quadratic."""
    pieces = shapely.buffer(polygons_in(metal), margin, join_style="mitre", mitre_limit=50)
    return united(pieces)


def united(areas: Sequence[BaseGeometry] | Array) -> BaseGeometry:
    """Their union. Those that touch no other are set aside, as uniting them is slow and idle."""
    parts = np.array([part for area in areas for part in polygons_in(area)], object)
    ours, theirs = shapely.STRtree(parts).query(parts)
    is_alone = np.ones(len(parts), bool)
    is_alone[ours[ours != theirs]] = False
    return MultiPolygon([*parts[is_alone], *polygons_in(shapely.union_all(parts[~is_alone]))])


def _sliver(area: Polygon) -> bool:
    return 2 * area.area < FLATNESS_MM * area.length


def _stacked(coats: Sequence[Coat]) -> tuple[BaseGeometry, BaseGeometry]:
    """What is left, and all that was cleared. By halves, as one at a time is quadratic."""
    if len(coats) == 1:
        area, adds = coats[0]
        return (area, Polygon()) if adds else (Polygon(), area)
    half = len(coats) // 2
    (under, cleared_under), (over, cleared) = _stacked(coats[:half]), _stacked(coats[half:])
    return under.difference(cleared).union(over), cleared_under.union(cleared)


def _straddles(sides: Array, others: Array) -> Array:
    """Whether the ends of each of `others` lie on either hand of its side."""
    left = ((others - sides[:, :1]) * np.diff(sides).conj()).imag
    return np.asarray(left[:, 0] * left[:, 1] < 0)


def _windings(ring: Array, places: Array) -> Array:
    turns = np.zeros(len(places), int)
    for index, place in enumerate(places):
        steps = np.diff((ring.imag > place.imag).view(np.int8))
        at = np.flatnonzero(steps)
        left = ((place - ring[at]) * (ring[at + 1] - ring[at]).conj()).imag
        turns[index] = steps[at][left * steps[at] > 0].sum()
    return turns
