"""The gaps in a drawing's metal, and which of them a feed should try first. A place is x + j·y."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.memory import PASSING, remembered
from core.shapes.flat.checks import SHORTEST_LOOP
from core.shapes.flat.elements import MAX_OUTLINES
from core.units import MM, Array

SPECK = 1 / 100  # of the drawing's size
NEAR_MM = 4  # a click means a gap within this, as one on a coplanar line's centre strip does

_SAMPLES = 1500
_WIDEST_GAP_MM = 20
_DETOUR = 2.5  # two points face each other if the way round the edge is this many times the gap
_PAD = 1 / 10  # of the drawing's largest piece; a smaller one is no arm of an antenna
_PIECES_OF_A_BOARD = 16  # the largest, which are searched for gaps
_SLOT_BEFORE_GAP = 10  # a slot is suggested before a gap between arms if this many times narrower


@dataclass(frozen=True, eq=False)
class Gaps:
    """Straight lines across empty space, each from an edge to the nearest one that faces it."""

    starts: Array
    ends: Array
    detours: Array  # the way round the edge from start to end; infinite between two pieces
    sides: Array  # a number for the two outlines that it joins
    at_pad: Array  # whether either end is on a pad
    slanted: Array  # whether it ends on a corner that has a shorter way across
    spacing: float  # between the starts
    size: float  # of the drawing

    @property
    def lengths(self) -> Array:
        return np.asarray(np.abs(self.ends - self.starts))

    @property
    def middles(self) -> Array:
        return np.asarray((self.starts + self.ends) / 2)

    @property
    def between_arms(self) -> Array:
        return np.asarray(np.isinf(self.detours) & ~self.at_pad)

    def near(self, point: complex) -> Iterator[int]:
        """The lines that a click may mean, the likeliest first."""
        steps = self.ends - self.starts
        along = ((point - self.starts) / steps).real.clip(0, 1)
        away = np.abs(self.starts + along * steps - point)
        reach = max(0.05 * self.size, NEAR_MM)
        if away.min() > reach:
            where = f"{point.real:.4g}, {point.imag:.4g} mm"
            raise InputError(f"there is no gap between two edges of metal near {where}", "feed")
        meant = away <= away.min() + reach
        # A click between two arms does not mean a notch in one of them, however near that is.
        if (self.between_arms & (away < self.lengths / 2 + self.spacing)).any():
            meant &= self.between_arms
        if (meant & ~self.slanted).any():
            meant &= ~self.slanted
        scores = away + self.lengths / 2
        while meant.any():
            yield (best := int(np.where(meant, scores, np.inf).argmin()))
            meant &= np.abs(self.middles - self.middles[best]) > self.lengths[best] / 2

    def narrowest(self) -> Iterator[int]:
        """The middle of each narrowest stretch in turn. Pads, notches and slots count for less."""
        widths = self.lengths * np.where(self.between_arms, 1, _SLOT_BEFORE_GAP)
        unlikely = self.at_pad | (self.detours < 1.5 * SHORTEST_LOOP / MM)
        for kind in (~unlikely, unlikely):
            left = kind & ~self.slanted
            while left.any():
                yield (best := self._middle_of_least(widths, left))
                left &= np.abs(self.middles - self.middles[best]) > max(self.lengths[best], 1)

    def narrowest_like(self, line: int) -> int:
        """The middle of the narrowest stretch between the same two pieces as this line."""
        if np.isfinite(self.detours[line]):
            return line
        return self._middle_of_least(self.lengths, self.sides == self.sides[line])

    def _middle_of_least(self, widths: Array, among: Array) -> int:
        stretch = among & (widths < 1.02 * widths[among].min())
        off_centre = np.abs(self.middles - self.middles[stretch].mean())
        return int(np.where(stretch, off_centre, np.inf).argmin())


def rings_of(metal: BaseGeometry) -> list[Array]:
    """Each as x + j·y, without its first point repeated."""
    rings = shapely.get_rings(shapely.get_parts(metal))
    return [shapely.get_coordinates(each)[:-1] @ [1, 1j] for each in rings]


def size_of(metal: BaseGeometry) -> float:
    left, bottom, right, top = metal.bounds
    return float(max(right - left, top - bottom))


def is_speck(ring: Array, size: float) -> bool:
    return bool(np.ptp(ring.real) + np.ptp(ring.imag) < SPECK * size)


@remembered(PASSING)  # placing the feed asks again at every click
def gaps_in(metal: MultiPolygon) -> Gaps:
    size = size_of(metal)
    pieces = sorted(shapely.get_parts(metal.simplify(size * 2e-5)), key=size_of, reverse=True)
    if len(pieces) > MAX_OUTLINES:  # a whole board, whose pads would only slow the search
        pieces = pieces[:_PIECES_OF_A_BOARD]
    rings, pads = [], []
    for piece in pieces:
        outer, *holes = rings_of(piece)
        kept = [outer, *(hole for hole in holes if not is_speck(hole, size))]
        rings += kept
        pads += [size_of(piece) < _PAD * size_of(pieces[0])] * len(kept)
    gaps = _facing(rings, np.array(pads), metal, size)
    if not len(gaps.starts):
        message = (
            f"its metal has no gap of up to {_WIDEST_GAP_MM} mm to put a feed in, as when it is "
            "one side of a board"
        )
        raise InputError(message, "file")
    return gaps


def _facing(rings: list[Array], pads: Array, metal: MultiPolygon, size: float) -> Gaps:
    """From points all along the edges, to the nearest edge that faces each across empty space."""
    rim = sum(np.abs(ring - np.roll(ring, 1)).sum() for ring in rings)
    spacing = max(rim / _SAMPLES, size / 2000)
    dense = (Polygon(np.column_stack([ring.real, ring.imag])).segmentize(spacing) for ring in rings)
    paths = [shapely.get_coordinates(each) @ [1, 1j] for each in dense]
    if sum(map(len, paths)) > 8 * _SAMPLES:
        raise InputError("it is too detailed to solve; export the antenna’s metal alone", "file")
    starts = np.concatenate([each[:-1] for each in paths])
    steps = np.concatenate([np.diff(each) for each in paths])
    ring = np.repeat(np.arange(len(paths)), [len(each) - 1 for each in paths])
    walked = np.cumsum(np.abs(steps)) - np.abs(steps)
    around = np.bincount(ring, np.abs(steps))[ring]
    shapely.prepare(metal)

    ends, detours = starts.copy(), np.zeros(len(starts))
    far_side, found = np.zeros(len(starts), int), np.zeros(len(starts), bool)
    for rows in np.array_split(np.arange(len(starts)), 1 + len(starts) // 200):
        along = ((starts[rows, None] - starts) / steps).real.clip(0, 1)
        across = starts + along * steps - starts[rows, None]
        detour = np.abs(walked + along * np.abs(steps) - walked[rows, None])
        detour = np.where(ring[rows, None] == ring, np.minimum(detour, around - detour), np.inf)
        gap = np.abs(across)
        facing = (detour > _DETOUR * gap) & (gap > 1e-6) & (gap < _WIDEST_GAP_MM)
        middles = (starts[rows, None] + across / 2)[facing]
        facing[facing] = ~shapely.intersects_xy(metal, middles.real, middles.imag)
        far_side[rows] = np.where(facing, gap, np.inf).argmin(axis=1)
        nearest = np.arange(len(rows)), far_side[rows]
        ends[rows] += across[nearest]
        detours[rows], found[rows] = detour[nearest], facing.any(axis=1)
    inside = starts[:, None] + np.linspace(0.05, 0.95, 10) * (ends - starts)[:, None]
    found &= ~shapely.intersects_xy(metal, inside.real, inside.imag).any(axis=1)

    # A line that leaves its own edge askew and meets the far one askew is only aimed at a corner.
    lengths, ways = np.abs(ends - starts), np.sign(ends - starts)
    askew = np.abs((ways / np.sign(steps)).real) > 0.05
    askew &= np.abs((ways / np.sign(steps[far_side])).real) > 0.05
    slanted = askew & (lengths > 1.002 * _shortest_at(ends, starts[found], lengths[found]))
    at_pad = pads[ring] | pads[ring[far_side]]
    sides = np.minimum(ring, ring[far_side]) * len(rings) + np.maximum(ring, ring[far_side])
    return Gaps(
        starts[found],
        ends[found],
        detours[found],
        sides[found],
        at_pad[found],
        slanted[found],
        spacing,
        size,
    )


def _shortest_at(places: Array, starts: Array, lengths: Array) -> Array:
    """The length of the line that starts at each place; infinite if none does."""
    known = dict(zip(starts.round(6).tolist(), lengths.tolist(), strict=True))
    return np.array([known.get(each, np.inf) for each in places.round(6).tolist()])
