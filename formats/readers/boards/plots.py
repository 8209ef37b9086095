"""From a Gerber file to its `Film`, less the board's frame if that is drawn on the copper."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from core import InputError
from core.memory import PASSING, remembered
from core.units import Array

from ..drawings import guarded
from ..drawings.curves import as_xy
from ..drawings.gerber import HAIRLINE_MM, copper_among, doubt_of, read_plot
from ..drawings.gerber_plot import Line
from ..drawings.outlines import joined
from .film import Film, places_along, share_within
from .inventory import File, within
from .roles import COPPER, UNKNOWN

_WIDEST_FRAME_MM = 0.51
_JOINED_WITHIN_MM = 0.05


def film_of(file: File) -> Film:
    return film_and_lines(file)[0]


def film_and_lines(file: File) -> tuple[Film, list[Line]]:
    is_copper = file.role.kind in (COPPER, UNKNOWN)
    with within(file.name), guarded("gerber", file.data):
        return _plotted(file.data, is_copper, is_copper and file.is_negative)


def readable(files: Sequence[File]) -> list[File]:
    """A file that may not matter need not be sound."""
    found = []
    for each in files:
        with suppress(InputError):
            film_and_lines(each)
            found.append(each)
    return found


@remembered(PASSING)  # a change of role reads no file again
def _plotted(data: bytes, is_copper: bool, is_negative: bool) -> tuple[Film, list[Line]]:
    """What a Gerber file exposes, and the middles of its tracks."""
    plot, unit = read_plot(data)
    exposures, notes = plot.exposures, plot.notes
    lines = [Line(each.points * unit, each.pen, each.width * unit) for each in plot.lines]
    if is_copper and not is_negative:
        possible, unknown, said = copper_among(exposures)
        left_out = set(map(id, unknown))
        exposures = [each for each in possible if id(each) not in left_out]
        notes = [*notes, *said, *(f"{doubt_of(each)}, and are left out" for each in unknown[:1])]
    shapes = shapely.transform(np.array([e.area for e in exposures], object), lambda xy: xy * unit)
    is_dark = np.array([each.is_dark for each in exposures], bool)
    film = Film(shapes, is_dark, tuple(dict.fromkeys(notes)), is_negative)
    if is_copper and not is_negative:
        film = _unframed(film, np.array([each.pen or 0 for each in exposures]), lines)
    return film, lines


def _unframed(film: Film, pens: Array, lines: Sequence[Line]) -> Film:
    """Many programs draw the board's edge on every layer, as a thin line round the copper."""
    by_pen: dict[tuple[int, float], list[Array]] = defaultdict(list)
    for each in lines:
        by_pen[each.pen, each.width].append(each.points)
    loops = [
        (Polygon(as_xy(chain)), pen, width)
        for (pen, width), own in by_pen.items()
        for chain in joined(
            [e.round(6) for e in own if np.ptp(e.real) or np.ptp(e.imag)], _JOINED_WITHIN_MM
        )[0]
        if chain[0] == chain[-1] and len(chain) > 3
    ]
    if not loops:
        return film
    frame, pen, width = max(loops, key=lambda each: each[0].area)
    if not frame.is_valid or width * frame.length > 0.2 * frame.area:
        return film
    rim = frame.exterior.buffer(2 * width + _JOINED_WITHIN_MM)
    shapely.prepare(rim)
    is_kept = ~((pens == pen) & film.is_dark & shapely.covers(rim, film.shapes))
    rest = Film(film.shapes[is_kept], film.is_dark[is_kept])
    just_inside = places_along(frame.buffer(-width - _JOINED_WITHIN_MM))
    is_a_pours_rim = not len(just_inside) or rest.covers(just_inside).mean() > 0.95
    if is_a_pours_rim or share_within(frame, rest.samples) <= 0.5:
        return film
    note = "a thin line around the copper is taken as the board’s frame, and is left out"
    unframed = replace(rest, notes=(*film.notes, note) if width else film.notes, frame=frame)
    if width < HAIRLINE_MM:
        return unframed
    doubt = "the line around the other shapes may be the board’s frame, but is taken as copper"
    is_a_ring = width > _WIDEST_FRAME_MM  # such as a guard ring, or the copper of a plated edge
    return replace(film, notes=(*film.notes, doubt), unframed=None if is_a_ring else unframed)
