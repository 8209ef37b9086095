"""The board's edge: of the closed lines that are drawn, the one that holds the copper."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from core.units import Array

from ..drawings.areas import check_crossings, polygons_in, united
from ..drawings.curves import FLATNESS_MM, as_xy
from ..drawings.gerber_plot import Line
from ..drawings.outlines import outlines_of
from .film import Film, as_points, places_along, share_within

WIDEST_GAP_MM = 0.5  # in an outline's lines

_KEEP_OUT_MM = 4.5  # a line this near inside another is a keep-out; a panel's rails are wider
_LEAST_SHEET = 3  # times the area of the board that it frames
_MOST_FRAMES = 6  # one within another
_JUST_OUTSIDE_MM = 0.7


class Outline(NamedTuple):
    boards: MultiPolygon  # a panel has several
    source: str
    notes: tuple[str, ...] = ()


def outlines_in(source: str, lines: Sequence[Line]) -> list[Outline]:
    """What a layer's lines go round: as they are drawn, and with their gaps closed."""
    paths = [each.points for each in lines]
    drawn = outlines_of(paths, FLATNESS_MM)
    areas = [part for each in drawn.areas for part in polygons_in(each)]
    found = nested_outlines(source, areas)
    if drawn.notes:  # some lines branch, or enclose nothing
        closed = shapely.union_all(shapely.buffer(shapely.boundary(areas), WIDEST_GAP_MM))
        shapely.prepare(closed)
        mended = [each for each in _closed_over_gaps(paths) if not closed.covers(each.exterior)]
        note = f"gaps under {WIDEST_GAP_MM:g} mm in the outline are closed"
        found += [
            each._replace(notes=(note, *each.notes))
            for each in (nested_outlines(source, [*areas, *mended]) if mended else ())
            if not closed.covers(_largest(each.boards).exterior)
        ]
    return found


def nested_outlines(source: str, areas: Iterable[BaseGeometry]) -> list[Outline]:
    """The outermost areas, and then those within them, and so on: the outermost may be the frame
    of a sheet or a panel."""
    left = np.array([part for each in areas for part in polygons_in(each)], object)
    found: list[Outline] = []
    while len(left) and len(found) < _MOST_FRAMES:
        shells = [Polygon(each.exterior) for each in polygons_in(united(left))]
        insides = shapely.buffer(shells, -WIDEST_GAP_MM / 5)
        left = left[np.unique(shapely.STRtree(left).query(insides, "covers")[1])]
        notes = {
            "a line round the outline is taken as the frame of a sheet or a panel": bool(found),
            "cut-outs and other shapes on the outline’s layer are left out": bool(len(left)),
        }
        found.append(Outline(MultiPolygon(shells), source, tuple(filter(notes.get, notes))))
    return found


def _closed_over_gaps(paths: Sequence[Array]) -> list[Polygon]:
    """Widened lines meet across a gap, and it does not matter if they branch or are drawn twice."""
    lines = [LineString(as_xy(each)) for each in paths if np.ptp(each.real) or np.ptp(each.imag)]
    check_crossings(lines)
    half, hair = WIDEST_GAP_MM / 2, 1e-3
    widened = shapely.union_all(shapely.buffer(lines, half, cap_style="square", join_style="mitre"))
    shells = [Polygon(each.exterior) for each in polygons_in(widened) if each.interiors]
    narrowed = shapely.buffer(shells, -half - hair, join_style="mitre")  # loose ends vanish
    exact = shapely.simplify(shapely.buffer(narrowed, hair, join_style="mitre"), hair)
    return [part for each in exact for part in polygons_in(each)]


def best_of(
    outlines: Iterable[Outline], films: Sequence[Film], share: float = 0.5
) -> Outline | None:
    """The tightest that holds this share of the copper and cuts through none. Failing that, the
    largest that holds it, since copper may be drawn past the edge."""
    copper = np.concatenate([each.samples for each in films])
    if not len(copper):
        return max(outlines, key=lambda each: each.boards.area, default=None)
    trimmed = [each._replace(boards=_with_copper(each.boards, copper)) for each in outlines]
    holding = [each for each in trimmed if share_within(each.boards, copper) >= share]
    clean = [e for e in holding if not any(cuts_copper(e.boards, film) for film in films)]
    if not clean[1:]:
        return max(clean or holding, key=lambda each: each.boards.area, default=None)
    clean = [e for e in clean if not any(_is_part_of(e.boards, o.boards, films) for o in clean)]
    tightest = min(clean, key=lambda each: each.boards.area).boards
    reach = tightest.buffer(_KEEP_OUT_MM, join_style="mitre")
    return max((e for e in clean if reach.covers(e.boards)), key=lambda each: each.boards.area)


def _is_part_of(inner: MultiPolygon, outer: MultiPolygon, films: Sequence[Film]) -> bool:
    """Whether a line goes round a part of the board, such as the ground but not the antenna. A
    board within a panel's rails has all the copper, and a pour that reaches its edge."""
    if inner.geoms[1:] or not inner.area < outer.area < _LEAST_SHEET * inner.area:
        return False
    copper = np.concatenate([each.samples for each in films])
    just_inside = places_along(inner.buffer(-_JUST_OUTSIDE_MM))
    has_pour = len(just_inside) and any(each.covers(just_inside).mean() > 0.3 for each in films)
    return not has_pour or share_within(outer, copper) > share_within(inner, copper) + 0.005


def _with_copper(boards: MultiPolygon, copper: Array) -> MultiPolygon:
    """Without rails and lettering. The samples miss some boards of a large panel, so those are told
    by their size."""
    parts = shapely.get_parts(boards)
    holders, _ = shapely.STRtree(as_points(copper)).query(parts, "contains")
    counts, areas = np.bincount(holders, minlength=len(parts)), shapely.area(parts)
    is_alike = np.isclose(areas, areas[counts.argmax()], rtol=1e-3)
    return MultiPolygon([*parts[(counts > 0.01 * len(copper)) | is_alike]])


def cuts_copper(boards: MultiPolygon, film: Film) -> bool:
    outside = places_along(_largest(boards).buffer(_JUST_OUTSIDE_MM))
    return not film.is_negative and bool(film.covers(outside).mean() > 0.1)


def _largest(boards: MultiPolygon) -> Polygon:
    return max(boards.geoms, key=lambda each: each.area)
