"""Which of a set's files gives the board's outline."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon

from core import InputError

from ..drawings import guarded
from .film import Film, grid_over, share_within
from .inventory import (
    CHOSEN,
    File,
    of_kind,
    within,
)
from .outline import WIDEST_GAP_MM, Outline, best_of, cuts_copper, nested_outlines, outlines_in
from .plots import film_and_lines
from .roles import DRAWING, OUTLINE, UNKNOWN, Role

_NEAR_COPPER_MM = 10
_LEAST_BOARD_MM2 = 100
_CURE = "; export it with the same origin, or have "
_LETTER_MM = 3  # the longest stroke of one


def find_outline(
    files: Sequence[File], outer: Sequence[Film]
) -> tuple[Outline | None, list[str], InputError | None]:
    """The outline, notes, and a question if a file that is meant for it does not hold the copper.
    Failing such a file, the copper's own frame or a line on a drawing serves."""
    meant = of_kind(files, OUTLINE)
    chosen = [each for each in meant if each.basis == CHOSEN]
    meant = chosen or meant
    drawn = [outline for each in meant for outline in _outlines_of(each, as_regions=False)]
    found = _holding(drawn, outer)
    if not found:
        regions = [outline for each in meant for outline in _outlines_of(each, as_regions=True)]
        found, drawn = _holding(regions, outer), drawn + regions
    if found and not chosen and any(_is_displaced(each, found.boards) for each in outer):
        doubt = f"much of the copper lies outside the board’s outline{_CURE}{found.source}"
        return found, [], InputError(f"{doubt} ignored, or choose it as the outline", "role")
    if not found:
        frames = [Outline(MultiPolygon([e.frame]), "") for e in outer if e.frame]
        found = best_of(frames, outer) or best_of(_in_drawings(files, outer), outer)
    if found:
        return found, [*found.notes], None
    largest = max((each.boards.area for each in drawn), default=0)
    if largest > shapely.union_all([each.extent for each in outer]).area / 4:
        doubt = f"most of the copper lies outside the board’s outline{_CURE}{drawn[0].source}"
        return None, [], InputError(f"{doubt} ignored", "role")
    return None, ["the outline’s lines do not close"] if meant else [], None


def _outlines_of(file: File, as_regions: bool) -> list[Outline]:
    film, lines = film_and_lines(file)
    with within(file.name), guarded("gerber", file.data):
        if as_regions:
            return nested_outlines(file.name, film.shapes[film.is_dark])
        return outlines_in(file.name, lines)


def _holding(drawn: Sequence[Outline], outer: Sequence[Film]) -> Outline | None:
    """The outline that holds most of the copper. A sheet's frame and title block, plotted on the
    copper layers, may outweigh the board; so failing that, one that neatly holds a pour."""
    if found := best_of(drawn, outer):
        return found
    found = best_of(drawn, outer, share=0.02)
    if not found or any(cuts_copper(found.boards, each) for each in outer):
        return None
    places = grid_over(found.boards, 20).ravel()
    is_a_board = found.boards.area > _LEAST_BOARD_MM2
    return found if is_a_board and any(e.covers(places).mean() > 0.3 for e in outer) else None


def _is_displaced(film: Film, boards: MultiPolygon) -> bool:
    """Whether a layer that would fit in the outline lies across it or off it, as one does that was
    mirrored or has another origin. A pour that is drawn past the edge would not fit."""
    if not len(film.samples):
        return False
    own, room = (np.ptp(np.reshape(e.bounds, (2, 2)), axis=0) for e in (film.extent, boards))
    if (own > room + WIDEST_GAP_MM).any():
        return False
    share = share_within(boards.envelope, film.samples)
    return share == 0 or (share < 0.8 and cuts_copper(boards, film))


def _in_drawings(files: Sequence[File], outer: Sequence[Film]) -> list[Outline]:
    """Closed lines that are too near the copper to be the frame of a sheet."""
    extent = shapely.union_all([each.extent for each in outer]).envelope
    near, found = extent.buffer(_NEAR_COPPER_MM, join_style="mitre"), list[Outline]()
    for each in of_kind(files, DRAWING, UNKNOWN):
        is_for_the_edge = re.search(r"mech|keep|\.gm\d+$", each.name, re.IGNORECASE)
        with suppress(InputError), guarded("gerber", each.data):
            film, lines = film_and_lines(replace(each, role=Role(DRAWING)))
            if each.role.kind == UNKNOWN and len(film.shapes) > 2 * len(lines):
                continue  # it has pads or regions, so may be copper
            if not is_for_the_edge:  # its lettering would take long, and is no outline
                lines = [e for e in lines if np.abs(np.diff(e.points)).sum() > _LETTER_MM]
            own = outlines_in(each.name, lines)
            found += [e for e in own if is_for_the_edge or near.covers(e.boards)]
    return found
