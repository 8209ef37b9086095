"""The board's edge: of the closed lines that are drawn, the one that holds the copper."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from core.units import Array

from ..drawings.areas import check_crossings, polygons_in
from ..drawings.curves import FLATNESS_MM, as_xy
from ..drawings.gerber_plot import Line
from ..drawings.outlines import outlines_of
from .film import Film, places_along, share_within

WIDEST_GAP_MM = 0.5  # in an outline's lines

_KEEP_OUT_MM = 2  # a line this near inside another marks where copper must end, not the board
_JUST_OUTSIDE_MM = 0.7


class Outline(NamedTuple):
    boards: MultiPolygon  # a panel has several
    source: str
    notes: tuple[str, ...] = ()


def outlines_in(
    source: str, regions: Iterable[BaseGeometry], lines: Sequence[Line]
) -> list[Outline]:
    """What a layer's lines go round, or else its regions: the outermost, and then what is within
    that, since the outermost may be the frame of a sheet or a panel."""
    paths = [each.points for each in lines]
    areas = [part for e in outlines_of(paths, FLATNESS_MM).areas for part in polygons_in(e)]
    closed = shapely.union_all(areas).buffer(WIDEST_GAP_MM)
    mended = [each for each in _closed_over_gaps(paths) if not closed.covers(each)]
    areas = [*areas, *mended] or [p for e in regions for p in polygons_in(e)]
    found: list[Outline] = []
    while areas and len(found) < 3:
        shells = MultiPolygon([Polygon(e.exterior) for e in polygons_in(shapely.union_all(areas))])
        inside = shells.buffer(-WIDEST_GAP_MM / 5)
        areas = [each for each in areas if inside.covers(each)]
        more = ("cut-outs and other shapes on the outline’s layer are left out",) if areas else ()
        is_mended = not closed.covers(shells) and any(e.area > shells.area / 9 for e in mended)
        gaps = (f"gaps under {WIDEST_GAP_MM:g} mm in the outline are closed",) if is_mended else ()
        found.append(Outline(shells, source, gaps + more))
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


def best_of(outlines: Iterable[Outline], films: Sequence[Film]) -> Outline | None:
    """The tightest that holds most of the copper and cuts through none. Failing that, the one that
    holds most, since copper may be drawn past the edge."""
    copper = np.concatenate([each.samples for each in films])
    holding = []
    for outline in outlines:
        boards = [
            e for e in outline.boards.geoms if share_within(e, copper) > 0.01 or not len(copper)
        ]
        whole = MultiPolygon(boards)
        if share_within(whole, copper) >= 0.5 or (boards and not len(copper)):
            holding.append(outline._replace(boards=whole))
    clean = [each for each in holding if not _cuts_copper(each.boards, films)]
    if not clean or not len(copper):
        return max(holding, key=lambda each: each.boards.area, default=None)
    tightest = min(clean, key=lambda each: each.boards.area).boards
    reach = tightest.buffer(_KEEP_OUT_MM, join_style="mitre")
    return max((e for e in clean if reach.covers(e.boards)), key=lambda each: each.boards.area)


def _cuts_copper(boards: BaseGeometry, films: Sequence[Film]) -> bool:
    outside = places_along(boards.buffer(_JUST_OUTSIDE_MM))
    return any(each.covers(outside).mean() > 0.1 for each in films if not each.is_negative)
