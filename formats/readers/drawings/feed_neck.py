"""A neck: a short stretch over which two edges of metal face each other across a gap.

Its designer means the feed to fill it. A place is x + j·y, in mm.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from shapely import MultiPolygon

from core.geometry.polygons import distance_to_sides
from core.units import Array

from .feed_gaps import NEAR_MM, Gaps, rings_of
from .feed_strip import WIDTHS_MM, Feed

# Metal that faces over less than the first is a point, and over more than the second a slot.
_NECKS_MM = (0.1, 10)
_LEVEL = 0.02  # of the gap's length: an edge that strays by less is straight
_SQUARE = 2e-3  # in radians: a turn this small comes from rounding the file's numbers
_ASKEW = 0.35  # the sine of the most that a track may be turned from the shortest way across
_CHAMFER_MM, _ROUNDING_MM = 0.75, 2.2  # from end to end, the largest that still count as a corner


class _Corner(NamedTuple):
    """Where an edge that faces the gap ends."""

    across: float  # from the middle of the line that crosses the gap
    is_square: bool  # whether the metal runs straight back from there, as a track does


def neck_strip(metal: MultiPolygon, gaps: Gaps, line: int) -> Feed | None:
    """The strip that fills the neck at one of the lines, or else the neck just beside it."""
    beside = np.abs(gaps.middles - gaps.middles[line]) < NEAR_MM + gaps.lengths[line] / 2
    beside &= gaps.sides == gaps.sides[line]
    rings = rings_of(metal)
    for each in (line, int(np.where(beside, gaps.lengths, np.inf).argmin())):
        if strip := _filling(rings, gaps, each):
            return strip
    return None


def _filling(rings: list[Array], gaps: Gaps, line: int) -> Feed | None:
    """The strip that fills the neck which a line crosses, if it crosses one."""
    ends = gaps.starts[line], gaps.ends[line]
    paths = [_ring_from(rings, each) for each in ends]
    # The shortest way between round ends may be askew, so a track's own heading is tried first.
    for up in (*_tracks_headings(paths, ends[1] - ends[0]), _heading(ends[1] - ends[0])):
        frame = Feed(complex(gaps.middles[line]), up, 0, float(gaps.lengths[line]))
        lefts, rights = zip(*(_corners(frame, each) for each in paths), strict=True)
        left, right = max(lefts), min(rights)
        if is_track := left.is_square and right.is_square:
            break
    # Within one piece, a long neck is more likely the throat of a tapered slot.
    is_throat = np.isfinite(gaps.detours[line]) and not is_track
    width = round(right.across - left.across, 3)
    if not _NECKS_MM[0] <= width <= (WIDTHS_MM if is_throat else _NECKS_MM)[1]:
        return None
    centre = complex(frame.drawn(np.array((left.across + right.across) / 2)))
    strip = replace(frame, centre=centre, width=width, fills_a_neck=True)
    # A neck's shoulders and a curve's facets face each other too, but next to a narrower gap.
    seen = strip.seen(gaps.middles)
    adjoining = np.abs(seen.real) < width / 2 + max(gaps.spacing, strip.length)
    adjoining &= (np.abs(seen.imag) < strip.length / 2) & (gaps.sides == gaps.sides[line])
    return None if (gaps.lengths[adjoining] < (1 - 2 * _LEVEL) * strip.length).any() else strip


def _ring_from(rings: list[Array], place: complex) -> Array:
    """The outline that holds a place, from there round to there again."""
    sides = [np.column_stack([each, np.roll(each, -1)]) for each in rings]
    apart = [distance_to_sides(np.array([place]), each)[0] for each in sides]
    nearest = int(np.argmin([each.min() for each in apart]))
    return np.asarray(
        np.r_[place, np.roll(rings[nearest], -1 - int(apart[nearest].argmin())), place]
    )


def _heading(step: complex) -> complex:
    """The unit vector along a step that points up, or else to the right."""
    angle = (np.angle(step) + _SQUARE) % np.pi - _SQUARE
    if abs(angle) < _SQUARE:
        return 1
    return 1j if abs(angle - np.pi / 2) < _SQUARE else complex(np.exp(1j * angle))


def _tracks_headings(paths: list[Array], across: complex) -> list[complex]:
    """The heading of the longest side that starts near the gap and runs about the way across it."""
    steps = []
    for path in paths:
        is_near = np.abs(path - path[0]) < _ROUNDING_MM
        steps += np.diff(path)[is_near[:-1] | is_near[1:]].tolist()
    aligned = [each for each in steps if abs((each / across).imag) < _ASKEW * abs(each / across)]
    return [_heading(max(aligned, key=abs))] if aligned else []


def _corners(frame: Feed, ring: Array) -> list[_Corner]:
    """The left and the right end of the edge on which a ring starts, at one end of the frame."""
    seen = frame.seen(ring)
    # Now x is across the strip, and y is the depth into the metal.
    path = (seen if seen[0].imag > 0 else seen.conj()) - 1j * abs(seen[0].imag)
    return sorted(_corner(each, _LEVEL * frame.length) for each in (path, path[::-1]))


def _corner(path: Array, level: float) -> _Corner:
    """Follows an edge until it leaves y = 0, and on round a rounded corner."""
    last = int(np.r_[np.abs(path.imag) > level, True].argmax()) - 1
    steps = np.diff(path[last:])
    for count in np.flatnonzero(np.abs(steps.real) < 0.1 * steps.imag)[:1]:
        if abs(path[last + count] - path[last]) < (_ROUNDING_MM if count > 1 else _CHAMFER_MM):
            return _Corner(float(path[last + count].real), True)
    return _Corner(float(path[last].real), False)
