"""From pieces of metal and a strip between two of them, to a plate that the solver accepts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from core import InputError
from core.geometry.clearance import UNCROWDED
from core.shapes.flat.checks import MetalEdges, feed_loop, outline_fault
from core.shapes.flat.elements import MAX_OUTLINES, MAX_PLATE_POINTS, Plate
from core.units import Array

from .curves import corners_kept
from .feed_gaps import SPECK, is_speck, rings_of, size_of
from .feed_strip import Feed, fitted

_FURTHEST_MM = 1000


class TooMuchMetalError(InputError):
    """No other strip would help."""


class FedPlate(NamedTuple):
    plate: Plate
    feed: Feed  # as it was fitted
    notes: list[str]


def plate_of(
    above: Polygon, below: Polygon, others: Sequence[Polygon], feed: Feed, overlap: float
) -> FedPlate:
    """`above` and `below` are the pieces at the strip's two ends, and may be the same one."""
    pieces = [above, *others] if above is below else [above, below, *others]
    size = size_of(MultiPolygon(pieces))
    rings, owners, specks = [], [], 0
    for piece in pieces:
        for index, ring in enumerate(map(feed.seen, rings_of(piece))):
            is_arm = index == 0 and (piece is above or piece is below)
            if is_speck(ring, size) and not is_arm:
                specks += 1
            else:
                rings.append(ring)
                owners.append(piece)
    _check_extent(rings, len({id(each) for each in owners}))
    rings, tolerance = _simplified_apart(rings, feed.length, size / 400)

    def sides(piece: Polygon) -> Array:
        own = (ring for ring, owner in zip(rings, owners, strict=True) if owner is piece)
        return np.concatenate([np.column_stack([ring, np.roll(ring, -1)]) for ring in own])

    # It is fitted to the simplified outlines, since those are what its ends must meet.
    strip = fitted(feed, sides(above), sides(below), overlap)
    plate = _checked([strip.seen(feed.drawn(ring)) for ring in rings], strip)
    loop = feed_loop(MetalEdges.of(plate.shape), plate.shape.feeds[0])
    if above is not below and np.isfinite(loop):
        raise InputError("a strip here would short the two pieces; choose another place", "feed")
    notes = [f"the outline is kept to within {tolerance:.2g} mm, and closer near the feed"]
    if specks:
        notes.append(f"holes and specks under {SPECK * size:.2g} mm are left out ({specks})")
    return FedPlate(plate, strip, notes)


def _check_extent(rings: list[Array], pieces: int) -> None:
    if len(rings) > MAX_OUTLINES:
        holes = len(rings) - pieces
        parts = f"{pieces} piece{'s' if pieces > 1 else ''} of metal"
        if holes:
            parts += f" and {holes} hole{'s' if holes > 1 else ''}"
        message = f"the drawing has {parts}, but at most {MAX_OUTLINES} in all can be solved"
        if holes > MAX_OUTLINES / 2:
            message += "; export it without its small holes"
        raise TooMuchMetalError(message, "feed")
    if (reach := np.abs(np.concatenate(rings)).max()) > _FURTHEST_MM:
        message = f"its metal reaches {reach:.0f} mm from the feed, but must lie within 1 m of it"
        raise TooMuchMetalError(message, "feed")


def _checked(rings: list[Array], strip: Feed) -> Plate:
    if (points := sum(map(len, rings))) > MAX_PLATE_POINTS:
        raise TooMuchMetalError(
            f"the drawing is too detailed: its edges need {points:,} points, but may have "
            f"{MAX_PLATE_POINTS}",
            "feed",
        )
    outlines = [(np.column_stack([each.real, each.imag]).round(4) + 0.0).tolist() for each in rings]
    try:
        plate = Plate(strip.width, round(strip.length, 4), tuple(outlines))
        fault = outline_fault(plate.shape) or plate.shape.size_fault(0, UNCROWDED)
        if not fault:
            plate.check_geometry("element")
            return plate
    except InputError as error:
        cause = str(error).removeprefix("element.outlines_mm:").replace("element.outlines_mm", "it")
        raise InputError(cause.strip(), "feed") from None
    raise TooMuchMetalError(fault, "feed")


def _simplified_apart(rings: list[Array], gap: float, most: float) -> tuple[list[Array], float]:
    """The rings with fewer points, and the tolerance: `most`, unless they would then cross."""
    for tolerance in most / 4.0 ** np.arange(4):
        simple = [_simplified(ring, gap, tolerance) for ring in rings]
        closed = [
            np.column_stack([each.real, each.imag])[[*range(len(each)), 0]] for each in simple
        ]
        if min(map(len, simple)) > 2 and shapely.MultiLineString(closed).is_simple:
            break
    return simple, float(tolerance)


def _simplified(ring: Array, gap: float, most: float) -> Array:
    """With a tolerance that tightens toward the feed."""
    first = int(np.abs(ring).argmax())
    points = np.roll(ring, -first)[[*range(len(ring)), 0]]
    allowed = np.minimum(most, gap / 30 + np.abs(points) / 300)
    return np.asarray(points[corners_kept(points, allowed)[:-1]])
