"""A plate's edges and feed strips, cut into the segments that its triangles will have."""

from collections.abc import Callable
from functools import reduce
from typing import TypeAlias

import numpy as np

from ...solver.polygons import distance_to_sides, sides_of
from ...units import Array
from .geometry import Feed, FlatGeometry

Sizes: TypeAlias = Callable[[Array], Array]
"""The length that a triangle's side should have, at each x + j·z."""

GROWTH = 0.55  # of cells, for each unit of distance from a smaller one
SNAP = 1e-6  # metres; points closer than this are one
_AT_A_CORNER = 3  # cells are this many times smaller there
_AT_THE_FEED = 2.5
_OVER_A_SLOT = 2  # a cell may be this many times longer than the slot or strip beside it is wide
_SHORTEST_FOR_DETAIL = 1 / 5  # of the longest cell


def segments_of(shape: FlatGeometry, longest: float, allowed: Sizes, refinement: float) -> Array:
    """Cuts the outlines and the strips into [segment, (start, end)], as x + j·z."""
    sides = reduce(_with_feed, shape.feeds, shape.sides)
    lengths = np.abs(sides[:, 1] - sides[:, 0])
    centres, sizes = sides.mean(axis=1), np.maximum(2 * lengths, _SHORTEST_FOR_DETAIL * longest)
    sharp = _inner_corners(shape)
    centres = np.r_[centres, sharp]
    sizes = np.r_[sizes, np.full(len(sharp), longest / _AT_A_CORNER)]
    for feed in shape.feeds:  # the impressed field ends at the strip's corners
        centres = np.r_[centres, feed.corners @ [1, 1j]]
        sizes = np.r_[sizes, np.full(4, max(min(feed[:2]), max(feed[:2]) / 4) / _AT_THE_FEED)]
    graded = graded_from(centres, sizes, allowed)
    segments = np.concatenate([_divided(side, graded, refinement) for side in sides])
    for _ in range(3):
        lengths = np.abs(segments[:, 1] - segments[:, 0])
        wanted = np.maximum(_OVER_A_SLOT * narrowness(segments), 2 * _SHORTEST_FOR_DETAIL * longest)
        segments = split(segments, lengths > wanted / refinement)
    return segments


def graded_from(centres: Array, sizes: Array, allowed: Sizes) -> Sizes:
    """Sizes that grow with the distance from some small cells."""
    small = sizes < allowed(centres)
    centres, sizes = centres[small], sizes[small]

    def graded(places: Array) -> Array:
        grown = sizes + GROWTH * np.abs(places[:, None] - centres)
        return np.asarray(np.minimum(allowed(places), grown.min(axis=1, initial=np.inf)))

    return graded


def split(segments: Array, which: Array, at: Array | float = 0.5) -> Array:
    start, end = segments[which].T
    cut = start + at * (end - start)
    return np.vstack([segments[~which], np.column_stack([start, cut]), np.column_stack([cut, end])])


def _divided(side: Array, sizes: Sizes, refinement: float) -> Array:
    start, end = side
    along = (1 - np.cos(np.linspace(0, np.pi, 65))) / 2
    density = refinement * abs(end - start) / sizes(start + along * (end - start))
    passed = np.r_[0, np.cumsum(np.diff(along) * (density[1:] + density[:-1]) / 2)]
    count = max(1, int(np.ceil(passed[-1] - 0.2)))
    cuts = np.interp(np.linspace(0, passed[-1], count + 1)[1:-1], passed, along)
    nodes = np.r_[start, start + cuts * (end - start), end]
    return np.column_stack([nodes[:-1], nodes[1:]])


def _inner_corners(shape: FlatGeometry) -> Array:
    """The corners that current must flow round, such as a slot's ends."""
    found = []
    for polygon in shape.polygons[: len(shape.outlines)]:
        corners = polygon @ np.array([1, 1j])
        ways = sum(np.sign(np.roll(corners, side) - corners) for side in (1, -1))
        sharp = np.abs(ways) > 0.75  # it turns by over 45°
        found.append(corners[sharp][~shape.covers((corners + SNAP * ways)[sharp])])
    return np.concatenate(found)


def narrowness(segments: Array) -> Array:
    """The distance from each segment to the nearest one that runs alongside it."""
    middles, steps = segments.mean(axis=1), segments[:, 1] - segments[:, 0]
    way = steps / np.abs(steps)
    apart = distance_to_sides(middles, segments)
    sideways = np.abs(((middles[:, None] - middles) / way).imag)
    alongside = (np.abs((way[:, None] / way).real) > 0.8) & (sideways > 0.8 * apart + SNAP)
    return np.asarray(np.where(alongside, apart, np.inf).min(axis=1))


def _with_feed(sides: Array, feed: Feed) -> Array:
    """The sides that are outside the feed strip, and the strip's own, cut where those meet it."""
    low, high = bounds = feed.corners[::2]

    def snapped(point: Array) -> Array:
        if (point < low - SNAP).any() or (point > high + SNAP).any():
            return point
        return np.where(
            abs(point - low) < SNAP, low, np.where(abs(point - high) < SNAP, high, point)
        )

    kept, meetings = [], [feed.corners]
    for side in sides:
        start, end = (snapped(np.array([each.real, each.imag])) for each in side)
        if (inside := _within(start, end, bounds)) is None:
            kept.append([start, end])
            continue
        first, last = (snapped(start + each * (end - start)) for each in inside)
        kept += [[a, b] for a, b in ((start, first), (last, end)) if np.abs(a - b).max() > SNAP / 2]
        meetings += [each[None] for each in (first, last) if (each == bounds).any()]
    rim = np.vstack(meetings)
    rim = rim[np.argsort(np.arctan2(rim[:, 1] - feed.centre.imag, rim[:, 0] - feed.centre.real))]
    rim = rim[np.abs(rim - np.roll(rim, 1, axis=0)).max(axis=1) > SNAP / 100]
    return np.vstack([np.reshape(kept, (-1, 2, 2)) @ [1, 1j], sides_of([rim])])


def _within(start: Array, end: Array, bounds: Array) -> tuple[float, float] | None:
    """The stretch of a side, from 0 to 1, that lies in or on the strip."""
    first, last = 0.0, 1.0
    for begin, step, limits in zip(start, end - start, bounds.T, strict=True):
        if (np.abs(limits - [[begin], [begin + step]]) < SNAP).all(axis=0).any():
            continue  # it runs along the strip's edge, even if rounding leaves it just outside
        if step:
            low, high = sorted((limits - begin) / step)
            first, last = max(first, low), min(last, high)
        elif not limits[0] <= begin <= limits[1]:
            return None
    return (first, last) if first <= last + 1e-12 else None
