"""From a drawing and a point near a gap, to a plate that is fed across that gap."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import shapely
from shapely import MultiPolygon, Point, Polygon

from core import InputError
from core.memory import PASSING, remembered
from core.shapes.flat.doubts import drawing_doubts, quick_match_doubt

from ..results import LEAVE_OUT, Imported, MissingError
from .feed_coplanar import Connector, connector_for
from .feed_gaps import gaps_in
from .feed_neck import neck_strip
from .feed_plate import FedPlate, TooMuchMetalError, plate_of
from .feed_strip import Feed, strip_across
from .metal import Drawing

_MOST_PLACES = 4  # that are tried, for a click or for a suggestion
# Shares of the strip's first width: its width, and how far its ends go into the metal.
FITS = ((1, 0), (1, 0.1), (0.4, 0.05))


@dataclass(frozen=True)
class Placing:
    """A feed that the solver accepts."""

    fed: FedPlate
    connector: Connector | None  # if it is on a coplanar line
    unjoined: int  # pieces of metal that the feed does not reach
    excess: str = ""  # why those cannot be solved, if they cannot; `fed` then lacks them


def fed_plate(drawing: Drawing, point: tuple[float, ...], leave_out: bool) -> Imported:
    """With `leave_out`, it has only the metal that is joined to the feed."""
    placing = feed_near(drawing.metal, complex(*point), leave_out)
    (plate, feed, simplifying), count = placing.fed, placing.unjoined
    unjoined = f"{count} pieces of metal are" if count > 1 else "1 piece of metal is"
    unjoined += " not joined to the feed"
    if placing.excess:
        message = f"{placing.excess}; {unjoined}, and can be left out"
        raise MissingError(message, "unjoined", [LEAVE_OUT])
    turn = round(float(np.angle(1j / feed.up, deg=True)))
    notes = (
        *drawing.notes,
        placing.connector.note if placing.connector else "",
        f"the feed is {feed.width:.3g} mm wide, across {feed.length:.3g} mm at "
        f"{_rounded(feed.centre).real:.2f}, {_rounded(feed.centre).imag:.2f} mm",
        f"it is turned {turn}° so that the feed is upright" if turn else "",
        f"{unjoined}, and left out" if count and leave_out else "",
        *simplifying,
        *drawing_doubts(plate.shape),
        quick_match_doubt(plate.shape),
        "there is no substrate, so a real board will resonate lower",
    )
    return Imported(plate, tuple(filter(None, notes)))


def suggested_point(metal: MultiPolygon, leave_out: bool) -> complex:
    """In the narrowest gap that can be fed. It has two decimals, and has been tried as it is."""
    gaps, refusals = gaps_in(metal), []
    for line in islice(gaps.narrowest(), _MOST_PLACES):
        point = _rounded(strip_across(gaps, line).centre)
        try:
            feed_near(metal, point, leave_out)
        except TooMuchMetalError:
            raise
        except InputError as error:
            refusals.append(error)
        else:
            return point
    raise InputError(f"none of its narrowest gaps can be fed: {refusals[0]}", "feed")


@remembered(PASSING)  # the page previews a feed before it opens the drawing
def feed_near(metal: MultiPolygon, point: complex, leave_out: bool) -> Placing:
    """Across the gap nearest to `point`: the first strip there that the solver accepts."""
    refusals = []
    for feed, connector in strips_near(metal, point):
        for width, overlap in FITS:
            narrowed = replace(feed, width=round(width * feed.width, 3))
            try:
                return _placing(metal, narrowed, connector, overlap * feed.width, leave_out)
            except TooMuchMetalError:
                raise
            except InputError as error:
                refusals.append(error)
    raise refusals[0]


def strips_near(metal: MultiPolygon, point: complex) -> Iterator[tuple[Feed, Connector | None]]:
    gaps = gaps_in(metal)
    lines = list(islice(gaps.near(point), 2 * _MOST_PLACES))
    # The click may be at a coplanar line's rounded end, or past where its slot opens out.
    slots = [*lines, gaps.narrowest_like(lines[0])]
    connectors = (connector_for(metal, gaps.starts[each], gaps.ends[each]) for each in slots)
    if connector := next(filter(None, connectors), None):
        yield connector.feed, connector
    if neck := neck_strip(metal, gaps, lines[0]):
        yield neck, None
    for line in lines[:_MOST_PLACES]:
        yield strip_across(gaps, line), None


def _placing(
    metal: MultiPolygon, feed: Feed, connector: Connector | None, overlap: float, leave_out: bool
) -> Placing:
    pieces = list(shapely.get_parts(metal.union(connector.strap) if connector else metal))
    above, below = pieces_at(pieces, feed)
    others = [each for each in pieces if each is not above and each is not below]
    fed = plate_of(above, below, [], feed, overlap)
    strip = Polygon(np.column_stack([fed.feed.corners.real, fed.feed.corners.imag]))
    if others and shapely.distance(others, strip).min() < feed.length / 20:
        raise InputError("a strip here would touch a third piece; choose another place", "feed")
    if others and not leave_out:
        try:
            fed = plate_of(above, below, others, feed, overlap)
        except TooMuchMetalError as error:
            return Placing(fed, connector, len(others), str(error))
    return Placing(fed, connector, len(others))


def pieces_at(pieces: list[Polygon], feed: Feed) -> list[Polygon]:
    """Those at the strip's upper end and at its lower."""
    ends = feed.drawn(np.array([0.5j, -0.5j]) * feed.length)
    return [pieces[shapely.distance(pieces, Point(e.real, e.imag)).argmin()] for e in ends]


def _rounded(place: complex) -> complex:
    return complex(round(place.real, 2) + 0.0, round(place.imag, 2) + 0.0)
