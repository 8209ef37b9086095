"""The area that an SVG stroke covers: a band along each side, with joins and caps.

shapely's buffer serves only for a round pen. It cuts a long mitre short where SVG bevels it, and
cannot tell a corner from a step along a curve.
"""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from core.units import Array

from .areas import check_crossings, polygons_in
from .curves import Budget, arc, as_xy, circle, steps_around
from .svg_paths import Subpath

_STRAIGHT = 1e-3  # radians; a smaller turn needs no join
_GENTLE = 0.3  # radians; a curve that turns more at one point is rounded there
_FEW_POINTS = 100
_ROUNDING = 1e-9  # of the pen's width; a shorter side has no direction


@dataclass(frozen=True)
class Pen:
    radius: float
    cap: str
    join: str
    mitre_limit: float


def points_to_stroke(subpaths: Sequence[Subpath], pen: Pen) -> int:
    """The least work that a stroke can be, as a number of points."""
    return sum(len(each.points) for each in subpaths) * (1 if _is_round(subpaths, pen) else 8)


def stroked(subpaths: Sequence[Subpath], pen: Pen, flatness: float) -> BaseGeometry:
    lines = [shapely.LineString(as_xy(each.points)) for each in subpaths]
    _check_crossings_if_many(lines)
    budget, pieces = Budget(), []
    if _is_round(subpaths, pen):
        for line in lines:
            pieces.append(
                line.buffer(pen.radius, quad_segs=steps_around(pen.radius, flatness) // 4)
            )
            budget.spend(int(shapely.get_num_coordinates(pieces[-1])), shapes=0)
    else:
        for ring in (ring for each in subpaths for ring in _rings(each, pen, flatness)):
            budget.spend(len(ring), shapes=0)
            # A band crosses itself where a curve is tighter than the pen.
            piece = shapely.Polygon(as_xy(ring))
            pieces += [piece] if piece.is_valid else polygons_in(shapely.make_valid(piece))
    _check_crossings_if_many([piece.exterior for piece in pieces])
    return shapely.union_all(pieces)


def _is_round(subpaths: Sequence[Subpath], pen: Pen) -> bool:
    """Whether the stroke is what a round pen would leave."""
    has_joins = any(len(each.points) > 2 for each in subpaths)
    return pen.cap == "round" and (pen.join == "round" or not has_joins)


def _check_crossings_if_many(lines: Sequence[BaseGeometry]) -> None:
    if shapely.get_num_coordinates(lines).sum() > _FEW_POINTS:
        check_crossings(lines)


def _rings(subpath: Subpath, pen: Pen, flatness: float) -> Iterator[Array]:
    """The outlines of the pieces. Neighbours share their corners exactly, so leave no seams."""
    starts, ends, leaving, arriving, is_corner = _sides(subpath, pen.radius * _ROUNDING)
    if not len(starts):
        yield from _dot(subpath.points[0], pen, flatness)
        return
    for side in range(0 if subpath.is_closed else 1, len(starts)):
        before, after = arriving[side - 1], leaving[side]
        turn = cmath.phase(after / before)
        if abs(turn) < (_STRAIGHT if is_corner[side] else _GENTLE):
            arriving[side - 1] = leaving[side] = (before + after) / abs(before + after)
        else:
            join = pen.join if is_corner[side] else "round"
            yield _join(starts[side], before, after, join, pen, flatness)
    first, last = 1j * pen.radius * leaving, 1j * pen.radius * arriving
    yield from np.column_stack(
        [starts + first, ends + last, ends, ends - last, starts - first, starts]
    )
    if not subpath.is_closed and pen.cap != "butt":
        yield _cap(starts[0], first[0], pen.cap, flatness)
        yield _cap(ends[-1], -last[-1], pen.cap, flatness)


def _sides(subpath: Subpath, shortest: float) -> tuple[Array, Array, Array, Array, Array]:
    """Each side's two ends, its unit direction at each, and whether it starts at a corner."""
    points = subpath.points
    chords = np.diff(points)
    leaving, arriving, is_corner = chords.copy(), chords.copy(), np.ones(len(chords), bool)
    for curve in subpath.curves:
        is_corner[curve.first + 1 : curve.last] = False
        leaving[curve.first] = curve.leaving or chords[curve.first]
        arriving[curve.last - 1] = curve.arriving or chords[curve.last - 1]
    kept = np.abs(chords) > shortest
    leaving, arriving = leaving[kept], arriving[kept]
    directions = leaving / np.abs(leaving), arriving / np.abs(arriving)
    return points[:-1][kept], points[1:][kept], *directions, is_corner[kept]


def _join(
    at: complex, before: complex, after: complex, join: str, pen: Pen, flatness: float
) -> Array:
    """The wedge on the outside of a turn."""
    turn = cmath.phase(after / before)
    outwards = (-1j if turn > 0 else 1j) * pen.radius
    start, end = at + outwards * before, at + outwards * after
    between: list[complex] = []
    if join == "round":
        between = arc(at, start, turn, flatness)[1:-1].tolist()
    elif join == "miter" and np.cos(turn / 2) * pen.mitre_limit >= 1:
        between = [start + before * pen.radius * abs(np.tan(turn / 2))]
    return np.array([at, start, *between, end])


def _cap(at: complex, aside: complex, cap: str, flatness: float) -> Array:
    """The cap that lies a quarter turn anticlockwise from the pen's edge, `at + aside`."""
    if cap == "round":
        between = arc(at, at + aside, np.pi, flatness)[1:-1].tolist()
    else:
        between = [at + aside + 1j * aside, at - aside + 1j * aside]
    return np.array([at, at + aside, *between, at - aside])


def _dot(at: complex, pen: Pen, flatness: float) -> Iterator[Array]:
    """What a subpath of no length leaves."""
    if pen.cap == "round":
        yield circle(at, pen.radius, flatness)
    elif pen.cap == "square":
        yield at + pen.radius * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
