"""A feed strip on a drawing, and fitting its ends to the metal. A place is x + j·y, in mm."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.geometry.polygons import enclosed
from core.units import Array

from .feed_gaps import Gaps

WIDTHS_MM = (0.5, 3)

_SQUARE_WITHIN = np.radians(15)
_SHORTEST_MM = 0.05
_JUST_PAST_MM = 5e-4  # an end this near an edge is joined to it by the mesh


@dataclass(frozen=True)
class Feed:
    """A strip across a gap, in the drawing's frame."""

    centre: complex
    up: complex  # a unit vector along the current
    width: float
    length: float
    fills_a_neck: bool = False  # whether the metal set its width

    @property
    def corners(self) -> Array:
        across, along = np.array([-1, 1, 1, -1]), np.array([-1, -1, 1, 1])
        return self.drawn(across * self.width / 2 + 1j * along * self.length / 2)

    def seen(self, places: Array) -> Array:
        """In the plate's own frame, as x + j·z."""
        return np.asarray((places - self.centre) * 1j / self.up)

    def drawn(self, places: Array) -> Array:
        """The reverse of `seen`."""
        return np.asarray(self.centre + places * self.up / 1j)


class _End(NamedTuple):
    height: float  # its distance from the middle of the gap
    joined: float  # the share of its width that is on metal


def strip_across(gaps: Gaps, line: int) -> Feed:
    """On one of the lines; or if that is near a waist, such as a bow-tie's, in its middle."""
    feed = _on_line(gaps, line)
    if len(waist := _waist(gaps, line, feed)):
        line = int(waist[gaps.lengths[waist].argmin()])
        feed = _on_line(gaps, line)
    if len(waist := _waist(gaps, line, feed)):
        across = feed.seen(gaps.middles[waist]).real
        return replace(feed, centre=complex(feed.drawn((across.min() + across.max()) / 2)))
    return feed


def _on_line(gaps: Gaps, line: int) -> Feed:
    """It is square to the drawing if it nearly is."""
    heading = np.angle(gaps.ends[line] - gaps.starts[line]) % np.pi
    quarter = round(heading / (np.pi / 2))
    up = np.exp(1j * heading)
    if abs(heading - quarter * np.pi / 2) < _SQUARE_WITHIN:
        up = 1j if quarter == 1 else 1
    length = float(gaps.lengths[line])
    width = round(float(np.clip(length, *WIDTHS_MM)), 1)
    return Feed(complex(gaps.middles[line]), up, width, length)


def _waist(gaps: Gaps, line: int, feed: Feed) -> Array:
    """The lines beside this one that are no longer; or none, if they go on for far."""
    seen = feed.seen(gaps.middles)
    beside = (np.abs(seen.imag) < feed.length / 2) & (np.abs(seen.real) < 4 * feed.width)
    beside &= (gaps.sides == gaps.sides[line]) & (gaps.lengths < 1.02 * feed.length)
    return np.flatnonzero(beside & (np.ptp(seen.real[beside]) < 3.5 * feed.width))


def fitted(feed: Feed, above: Array, below: Array, overlap: float) -> Feed:
    """Lengthened until its ends lie in the metal, and then by `overlap` at each. `above` and
    `below` are the sides of that metal, as the feed sees them."""

    def ends_at(shift: float) -> tuple[_End, _End]:
        return _end(feed, above - shift), _end(feed, (below - shift).conj())

    shift, (top, bottom) = 0.0, ends_at(0)
    if min(top.joined, bottom.joined) < 1:  # it overhangs a corner, so it may do better beside it
        for other in (feed.width / 2, -feed.width / 2):
            upper, lower = ends_at(other)
            no_longer = upper.height + lower.height < 1.02 * (top.height + bottom.height)
            if min(upper.joined, lower.joined) == 1 and no_longer:
                shift, top, bottom = other, upper, lower
                break
    centre = complex(feed.drawn(np.array(shift + 1j * (top.height - bottom.height) / 2)))
    length = max(top.height + bottom.height + 2 * overlap, _SHORTEST_MM)
    return replace(feed, centre=centre, length=length)


def crossings(sides: Array, x: Array) -> Array:
    """The heights at which upright lines at `x` cross the sides: [line, side]. NaN for a miss."""
    start, end = sides.T
    share = (x[:, None] - start.real) / np.where(end.real != start.real, (end - start).real, np.nan)
    return np.where((share >= 0) & (share <= 1), start.imag + share * (end - start).imag, np.nan)


def _end(feed: Feed, sides: Array) -> _End:
    """The lowest upper end that has as much of its width on the metal as any within reach."""
    x, reach = np.linspace(-0.5, 0.5, 17) * feed.width, feed.length / 2 + feed.width
    met = crossings(sides, x)
    heights = np.unique(np.r_[met[(met > 0) & (met < reach)], reach])
    probes = 0.98 * x + 1j * (heights[:, None] + _JUST_PAST_MM)
    joined = enclosed(probes.ravel(), sides).reshape(probes.shape).mean(axis=1)
    return _End(float(heights[joined.argmax()]), float(joined.max()))
