"""A coplanar line: a centre strip between two grounds, across two like slots.

A feed across one slot would leave the other ground floating. So it is fed as an edge connector
feeds it: a strap joins the grounds behind the end of the strip, and the port is between the two.

Here a line is seen in a frame where it runs along x, with y = 0 in the middle of its strip.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import MultiPolygon, Point, Polygon

from core.geometry.polygons import distance_to_sides
from core.units import Array

from .feed_gaps import rings_of, size_of
from .feed_strip import WIDTHS_MM, Feed, crossings

_WIDEST_STRIP_MM = 8
_WIDEST_SLOT = 2.5  # times the strip's width
_UNLIKE = 2.5  # the most that one slot may be over the other
_OVERHANG_MM = 3  # the strip may pass the grounds by this, or by the line's width
_STRAP_MM = 1.0
_ROOM_MM = 5  # behind the strip, a connector leaves no room for other metal than the ground
_GAPS_MM = (0.3, 1.0)  # between the strip and the strap
_SECTIONS = 600  # in each direction, at most


@dataclass(frozen=True)
class Connector:
    feed: Feed
    strap: Polygon  # empty if the ground already closes behind the strip
    note: str


class _Sections(NamedTuple):
    """Cuts across the line. Each array is [(left, right), cut], in distances from y = 0."""

    strip: Array  # to its edge
    ground: Array  # to its near edge
    beyond: Array  # to its far edge

    @property
    def slots(self) -> Array:
        with np.errstate(invalid="ignore"):  # there may be no metal at all
            return np.asarray(self.ground - self.strip)


class _End(NamedTuple):
    frame: Feed  # its x runs toward this end; with the strip's width, and the slots' as length
    tip: float  # where the strip ends
    last: float  # where it last has both slots
    behind: float  # the distance from the tip to the next metal
    cuts: _Sections  # up to `last`

    @property
    def overhang(self) -> float:
        return self.tip - self.last


def connector_for(metal: MultiPolygon, start: complex, end: complex) -> Connector | None:
    """The feed of the coplanar line that has a slot from `start` to `end`, if there is one."""
    sides = np.concatenate([np.column_stack([each, np.roll(each, -1)]) for each in rings_of(metal)])
    for on_strip, on_ground in ((start, end), (end, start)):
        line = _line_at(sides, on_strip, on_ground)
        if line is None:
            continue
        ends = _ends_of(line, sides, size_of(metal))
        if len(ends) == 2 and len(_grounds(metal, ends[0])) == 2:
            continue  # three strips side by side, which lead to no antenna
        # A connector is at the board's edge, where the grounds end with the strip.
        ends.sort(key=lambda each: (np.isfinite(each.behind), round(each.overhang), each.tip))
        if ends:
            return _connector(metal, ends[0])
    return None


def _line_at(sides: Array, on_strip: complex, on_ground: complex) -> Feed | None:
    """The line's frame, with its strip's `width` and its slots' `length`, if it is coplanar."""
    slot, across = abs(on_strip - on_ground), np.sign(on_strip - on_ground)
    steps = sides[:, 1] - sides[:, 0]
    beside = distance_to_sides(np.array([on_strip, on_ground]), sides).min(axis=0) < slot / 10
    beside &= np.abs((np.sign(steps) / across).real) < 0.35
    if not beside.any():
        return None
    up = 1j * np.sign(steps[beside][np.abs(steps[beside]).argmax()])
    up *= np.sign((up / across).real)
    # From just inside the strip. The line may end right here, so it is cut a little way off.
    inside = Feed(on_strip + up * slot / 10, up, 0, 0)
    x = np.array([1, -1, 3, -3]) * slot
    cuts = _sections(inside.seen(sides), x)
    widths = cuts.strip.sum(axis=0)
    fits = _has_two_slots(cuts, _UNLIKE * slot) & (widths < _WIDEST_STRIP_MM)
    fits &= slot < _WIDEST_SLOT * widths
    if not fits.any():
        return None
    first, last = np.flatnonzero(fits)[[0, -1]]
    middles = inside.drawn(x[fits] + 1j * (cuts.strip[0, fits] - cuts.strip[1, fits]) / 2)
    if first != last:  # a tapered line runs along its middle, and not along either edge
        along_middle = 1j * np.sign(middles[-1] - middles[0]) * np.sign(x[last] - x[first])
        up = along_middle if abs(along_middle - up) > 0.005 else up
    return Feed(complex(middles[0]), up, float(widths[first]), float(cuts.slots[:, first].mean()))


def _ends_of(line: Feed, sides: Array, size: float) -> list[_End]:
    """Those ends of a line at which its strip stops. There are none if it is too short for one."""
    width, slot, ends = line.width, line.length, []
    x = np.arange(0, size, max(min(width, slot) / 2, size / _SECTIONS))
    for way in (1, -1):
        frame = Feed(line.centre, way * line.up, width, slot)
        seen = frame.seen(sides)
        ahead = crossings(1j * seen, np.zeros(1))[0]
        ahead = np.unique(ahead[ahead > 0].round(6))
        tip, following = np.r_[ahead, np.inf, np.inf][:2]
        cuts = _sections(seen, x[x < tip])
        is_line = _has_two_slots(cuts, 3 * slot) & (cuts.strip.sum(axis=0) < 2.5 * width)
        count = int(np.r_[is_line, False].argmin())
        if not count or np.isinf(tip):
            return []
        kept = _Sections(*(each[:, :count] for each in cuts))
        # The line's size is taken again near this end, so that it does not depend on the click.
        near = x[:count] > x[count - 1] - _OVERHANG_MM
        frame = replace(
            frame,
            width=float(kept.strip.sum(axis=0)[near].max()),
            length=float(kept.slots.mean(axis=0)[near].min()),
        )
        ends.append(_End(frame, tip, x[count - 1], following - tip, kept))
    is_long = sum(each.last for each in ends) >= max(width / 2, 2 * slot)
    grounds = np.hstack([each.cuts.beyond - each.cuts.ground for each in ends]).max(axis=1)
    if not is_long or grounds.min() < width / 2:
        return []
    return [each for each in ends if each.overhang < max(width + 2 * slot, _OVERHANG_MM)]


def _sections(sides: Array, x: Array) -> _Sections:
    start, end = sides.T
    # A corner on a cut is counted with one of its two sides.
    met = np.where((start.real > x[:, None]) != (end.real > x[:, None]), crossings(sides, x), 0)
    met = np.pad(met, ((0, 0), (0, 3)))
    edges = np.sort([np.where(side * met > 0, side * met, np.inf) for side in (1, -1)])[..., :3]
    edges[:, (met > 0).sum(axis=1) % 2 == 0] = np.inf  # y = 0 is not on metal
    return _Sections(*np.moveaxis(edges, -1, 0))


def _has_two_slots(cuts: _Sections, widest: float) -> Array:
    wider, narrower = cuts.slots.max(axis=0), cuts.slots.min(axis=0)
    return np.asarray((wider < widest) & (wider < _UNLIKE * narrower))


def _connector(metal: MultiPolygon, end: _End) -> Connector | None:
    width, slot = end.frame.width, end.frame.length
    note = (
        f"it has a coplanar line, {width:.3g} mm wide with slots of {slot:.2g} mm, so both slots "
        "are fed, from the end of the centre strip"
    )
    gap, grounds = float(np.clip(slot, *_GAPS_MM)), _grounds(metal, end)
    behind = {_piece_at(metal, end, end.tip + end.behind)} if end.behind < _ROOM_MM else set()
    if behind - grounds:  # such as the other arm of a dipole between two parasites
        return None
    if end.behind < max(gap + _STRAP_MM, width):
        if grounds != behind:
            return None
        gap, strap = end.behind, Polygon()
    else:
        strap = _strap(end, gap)
        note += f". A strap {_STRAP_MM:g} mm wide is added, to join the grounds as a connector does"
        strip = _piece_at(metal, end, end.last)
        if strip not in grounds and metal.geoms[strip].distance(strap) < min(slot, gap) / 4:
            return None  # it flares into the strap
    middle = complex(end.frame.drawn(np.array(end.tip + gap / 2)))
    feed_width = round(min(width, WIDTHS_MM[1]), 3)
    return Connector(Feed(middle, 1j * end.frame.up, feed_width, gap), strap, note)


def _strap(end: _End, gap: float) -> Polygon:
    """A U that passes `gap` behind the strip, with a leg on each ground."""
    left, right = end.cuts.ground[:, -1] * [1, -1]
    inner, foot = end.tip + gap, end.last - _STRAP_MM
    outer, wide_left, wide_right = inner + _STRAP_MM, left + _STRAP_MM, right - _STRAP_MM
    x = np.array([foot, inner, inner, foot, foot, outer, outer, foot])
    y = np.array([left, left, right, right, wide_right, wide_right, wide_left, wide_left])
    corners = end.frame.drawn(x + 1j * y)
    return Polygon(np.column_stack([corners.real, corners.imag]))


def _grounds(metal: MultiPolygon, end: _End) -> set[int]:
    """The pieces on the two sides of the line, which may be the same one."""
    edges = end.last + 1j * end.cuts.ground[:, -1] * [1, -1]
    return {_piece_at(metal, end, each) for each in edges}


def _piece_at(metal: MultiPolygon, end: _End, place: complex) -> int:
    drawn = complex(end.frame.drawn(np.array(place)))
    return int(shapely.distance(shapely.get_parts(metal), Point(drawn.real, drawn.imag)).argmin())
