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
_ROUNDING = 1e-9  # of the pen's width; a shorter side has no direction


@dataclass(frozen=True)
class Pen:
    radius: float
    cap: str
    join: str
    mitre_limit: float


def stroked(subpaths: Sequence[Subpath], pen: Pen, flatness: float, budget: Budget) -> BaseGeometry:
    lines = [shapely.LineString(as_xy(each.points)) for each in subpaths]
    check_crossings(lines)
    if pen.cap == pen.join == "round":
        steps = steps_around(pen.radius, flatness) // 4
        pieces = [line.buffer(pen.radius, quad_segs=steps) for line in lines]
        budget.spend(int(shapely.get_num_coordinates(pieces).sum()))
    else:
        budget.spend(5 * sum(len(each.points) for each in subpaths))
        pieces = []
        for subpath in subpaths:
            for ring in _rings(subpath, pen, flatness):
                budget.spend(len(ring) // 2, shapes=0)
                # A band crosses itself where a curve is tighter than the pen.
                piece = shapely.Polygon(as_xy(ring))
                pieces += [piece] if piece.is_valid else polygons_in(shapely.make_valid(piece))
    if pieces:
        check_crossings(shapely.get_rings(pieces))
    return shapely.union_all(pieces)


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
