"""A plate's sides with its feed strips among them, as the mesher needs them."""

from functools import reduce

import numpy as np

from ...geometry.polygons import sides_of
from ...surfaces.boundary import SNAP
from ...units import Array
from .geometry import Feed, FlatGeometry


def sides_with_feeds(shape: FlatGeometry) -> Array:
    """Gives the sides of the outlines and of the feed strips, with none inside a strip."""
    return reduce(_with_feed, shape.feeds, shape.sides)


def _with_feed(sides: Array, feed: Feed) -> Array:
    """Clips the sides to what is outside one feed strip, and adds the strip's own sides, which are
    cut where those meet them."""
    low, high = bounds = feed.corners[::2]

    def snapped(point: Array) -> Array:
        """Moves a point onto the strip's edge if it is within rounding of it."""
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
    """Gives the stretch of a side, from 0 to 1, that lies in or on a rectangle; or None. This is
    Liang–Barsky clipping. `bounds` are the rectangle's lowest and highest corner."""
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
