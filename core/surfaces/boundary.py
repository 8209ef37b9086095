"""Cutting a drawing's sides into the segments that will be edges of its triangles.

A place is a complex number x + j·z, and a side or a segment is a pair of places.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..geometry.polygons import distance_to_sides
from ..units import Array

Sizes: TypeAlias = Callable[[Array], Array]
"""The length that a triangle's side should have, at each x + j·z."""

Spots: TypeAlias = tuple[Array, Array]
"""Places that need small cells, and the size at each."""

GROWTH = 0.55  # of cells, for each unit of distance from a smaller one
SNAP = 1e-6  # metres; points closer than this are one
_AT_A_CORNER = 3  # cells are this many times smaller there
_AT_AN_OUTER_CORNER = 2
_AT_A_NARROW_END = 8  # at most
_LONG_OVER_WIDE = 2  # of a slot or a stub, at least
_INNER_TURN_DEG = 44.05
_OUTER_TURN_DEG = 70
_OVER_A_SLOT = 2  # a cell may be this many times longer than the slot or strip beside it is wide
_PLACES_AT_ONCE = 300
_SHORTEST_FOR_DETAIL = 1 / 5  # of the longest cell


def cut_into_segments(
    sides: Array, spots: list[Spots], longest: float, allowed: Sizes, refinement: float
) -> Array:
    """Gives the sides as [segment, (start, end)], each no longer than is `allowed` at its place.

    Segments are shorter still near the `spots` and near short sides. Then those along a narrow slot
    or strip are halved, up to three times.
    """
    lengths = np.abs(sides[:, 1] - sides[:, 0])
    details = sides.mean(axis=1), np.maximum(2 * lengths, _SHORTEST_FOR_DETAIL * longest)
    centres, sizes = map(np.concatenate, zip(details, *spots, strict=True))
    graded = graded_from(centres, sizes, allowed)
    segments = np.concatenate([divided(side, graded, refinement) for side in sides])
    for _ in range(3):
        lengths = np.abs(segments[:, 1] - segments[:, 0])
        wanted = np.maximum(_OVER_A_SLOT * narrowness(segments), 2 * _SHORTEST_FOR_DETAIL * longest)
        segments = split(segments, lengths > wanted / refinement)
    return segments


def graded_from(centres: Array, sizes: Array, allowed: Sizes) -> Sizes:
    """Gives a graded size field: each of `sizes` at its centre, growing steadily with the distance
    from there, and nowhere more than is `allowed`."""
    small = sizes < allowed(centres)
    centres, sizes = centres[small], sizes[small]

    def graded(places: Array) -> Array:
        def least(some: slice) -> Array:
            grown = sizes + GROWTH * np.abs(places[some, None] - centres)
            return np.asarray(grown.min(axis=1, initial=np.inf))

        return np.asarray(np.minimum(allowed(places), by_runs(least, len(places))))

    return graded


def split(segments: Array, which: Array, at: Array | float = 0.5) -> Array:
    """Cuts the chosen segments in two, at that share of their length."""
    start, end = segments[which].T
    cut = start + at * (end - start)
    return np.vstack([segments[~which], np.column_stack([start, cut]), np.column_stack([cut, end])])


def divided(side: Array, sizes: Sizes, refinement: float) -> Array:
    """Cuts one side into segments that follow the size field.

    The number of cells per unit length is integrated along the side, and the cuts are at even steps
    of that integral. It is sampled most finely at the ends, where sizes change fastest.
    """
    start, end = side
    along = (1 - np.cos(np.linspace(0, np.pi, 65))) / 2
    density = refinement * abs(end - start) / sizes(start + along * (end - start))
    passed = np.r_[0, np.cumsum(np.diff(along) * (density[1:] + density[:-1]) / 2)]
    count = max(1, int(np.ceil(passed[-1] - 0.2)))
    cuts = np.interp(np.linspace(0, passed[-1], count + 1)[1:-1], passed, along)
    nodes = np.r_[start, start + cuts * (end - start), end]
    return np.column_stack([nodes[:-1], nodes[1:]])


def inner_corners(polygons: list[Array], covers: Callable[[Array], Array], longest: float) -> Spots:
    """Finds the re-entrant corners of the metal, such as a slot's ends. The current that flows
    round one is singular, so it gets small cells."""
    corners, inside_the_turn = _corners(polygons, _INNER_TURN_DEG)
    places = corners[~covers(inside_the_turn)]
    return places, np.full(len(places), longest / _AT_A_CORNER)


def outer_corners(polygons: list[Array], covers: Callable[[Array], Array], longest: float) -> Spots:
    """Finds the corners at which the metal juts out, such as a patch's or the tip of a stub. Charge
    gathers there and sets the frequency of a resonance, so they get small cells too."""
    corners, inside_the_turn = _corners(polygons, _OUTER_TURN_DEG)
    places = corners[covers(inside_the_turn)]
    return places, np.full(len(places), longest / _AT_AN_OUTER_CORNER)


def narrow_ends(polygons: list[Array], longest: float) -> Spots:
    """Finds the ends of slots and stubs: short sides at which the outline turns back on itself.
    One cell across such an end misplaces its resonance, so it gets two."""
    places, sizes = [np.empty(0, complex)], [np.empty(0)]
    for polygon in polygons:
        corners = polygon @ np.array([1, 1j])
        sides = np.roll(corners, -1) - corners
        before, after = np.roll(sides, 1), np.roll(sides, -1)
        turns_back = (np.sign(before) / np.sign(after)).real < -0.9
        is_end = turns_back & (np.minimum(abs(before), abs(after)) > _LONG_OVER_WIDE * abs(sides))
        places += [corners[is_end], (corners + sides)[is_end]]
        sizes += [np.maximum(abs(sides[is_end]) / 2, longest / _AT_A_NARROW_END)] * 2
    return np.concatenate(places), np.concatenate(sizes)


def _corners(polygons: list[Array], least_turn_deg: float) -> tuple[Array, Array]:
    """Gives the corners that turn by more than that, and a place just inside the turn of each."""
    corners, bisectors = [np.empty(0, complex)], [np.empty(0, complex)]
    for polygon in polygons:
        corners.append(own := polygon @ np.array([1, 1j]))
        bisectors.append(np.sign(np.roll(own, 1) - own) + np.sign(np.roll(own, -1) - own))
    places, ways = np.concatenate(corners), np.concatenate(bisectors)
    is_sharp = np.abs(ways) > 2 * np.sin(np.radians(least_turn_deg) / 2)
    return places[is_sharp], (places + SNAP * ways)[is_sharp]


def narrowness(segments: Array) -> Array:
    """Gives the distance from each segment to the nearest that runs alongside it, which is the
    width of the slot or strip between them. It is infinite if there is none."""
    middles, steps = segments.mean(axis=1), segments[:, 1] - segments[:, 0]
    way = steps / np.abs(steps)

    def of_some(some: slice) -> Array:
        apart = distance_to_sides(middles[some], segments)
        sideways = np.abs(((middles[some, None] - middles) / way).imag)
        alongside = (np.abs((way[some, None] / way).real) > 0.8) & (sideways > 0.8 * apart + SNAP)
        return np.asarray(np.where(alongside, apart, np.inf).min(axis=1))

    return by_runs(of_some, len(segments))


def by_runs(work: Callable[[slice], Array], count: int) -> Array:
    """Joins what `work` gives for short runs of that many places. Comparing each place with each
    segment of a large board at once would take gigabytes."""
    starts = range(0, max(count, 1), _PLACES_AT_ONCE)
    return np.concatenate([work(slice(each, each + _PLACES_AT_ONCE)) for each in starts])
