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
from .film import Film
from .inventory import (
    CHOSEN,
    File,
    of_kind,
    within,
)
from .outline import Outline, best_of, outlines_in
from .plots import film_and_lines
from .roles import DRAWING, OUTLINE, UNKNOWN, Role

_NEAR_COPPER_MM = 10
_LETTER_MM = 3  # the longest stroke of one


def find_outline(
    files: Sequence[File], outer: Sequence[Film]
) -> tuple[Outline | None, list[str], InputError | None]:
    """From a file that is meant for it; or else the copper's own frame, or a drawing.
    With notes, and a question if the file that is meant for it does not hold the copper."""
    meant = of_kind(files, OUTLINE)
    meant = [each for each in meant if each.basis == CHOSEN] or meant
    drawn: list[Outline] = []
    for each in meant:
        film, lines = film_and_lines(each)
        with within(each.name), guarded("gerber", each.data):
            drawn += outlines_in(each.name, film.shapes[film.is_dark], lines)
    found = best_of(drawn, outer)
    if not found:
        frames = [Outline(MultiPolygon([e.frame]), "") for e in outer if e.frame]
        found = best_of(frames, outer) or best_of(_in_drawings(files, outer), outer)
    largest = max((each.boards.area for each in drawn), default=0)
    if not found and largest > shapely.union_all([each.extent for each in outer]).area / 4:
        return (
            None,
            [],
            InputError(
                "most of the copper lies outside the board’s outline; export it with the same "
                f"origin, or have {drawn[0].source} ignored",
                "role",
            ),
        )
    notes = [*found.notes] if found else ["the outline’s lines do not close"] if meant else []
    return found, notes, None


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
            own = outlines_in(each.name, [], lines)
            found += [e for e in own if is_for_the_edge or near.covers(e.boards)]
    return found
