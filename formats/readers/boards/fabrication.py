"""A set of Gerber, drill and job files, checked against each other."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.memory import PASSING, remembered

from ..drawings import guarded
from ..drawings.gerber_plot import Line
from ..drop import Named
from ..results import Answers, unreadable
from ..text import decode
from . import roles
from .artwork import Account, Artwork, Hole, drawn_holes, merged
from .film import Film, gerber_film, grid_over
from .inventory import EXCELLON, GERBER, IGNORED, JOB, LAYER_PAIRS, File, inventory, within
from .job import Job
from .outline import Outline, best_of, outlines_in
from .registration import Copper, Registered, in_their_pads, registered
from .roles import COPPER, DRAWING, DRILL, OUTLINE, UNKNOWN, Role
from .spans import UNKNOWN_SPAN, layer_pairs, span_of
from .stack import Stack, stack_of

_LEAST_COVER = 0.1  # of the board, by a layer that has no pads but may be copper
_NEAR_COPPER_MM = 10
_LETTER_MM = 3  # the longest stroke of one
_USES = {JOB: "the job file", LAYER_PAIRS: "the drill files’ layers"}


def artwork_of(members: Sequence[Named], answers: Answers) -> Artwork:
    files, job = inventory(members, answers.role or ())
    layers = _of(files, COPPER) + _of(files, UNKNOWN)
    if not layers:
        raise unreadable("none of its Gerber files is of copper; export the copper layers too")
    stack = stack_of(files, job)
    outer = [_film(each) for each in stack.outer or _readable(layers)[:2]]
    outline, notes, misfit = _outline(files, outer)
    board = outline.boards if outline else shapely.union_all([e.extent for e in outer]).envelope
    drills = {e.name: _drilled(e, files, stack, board, answers) for e in _of(files, DRILL)}
    holes = merged([hole for each in drills.values() for hole in each.holes])
    if stack.outer:  # so there is something to judge the unknown files by
        source = outline.source if outline else ""
        files = [_judged(each, source, board, holes) for each in files]
        stack = stack_of(files, job)
    if not drills and len(stack.files) > 1 and not job.ports:
        notes.append("there is no drill file, so there are no vias")
    notes += _missing(files, job)
    return Artwork(
        layers={e.name: partial(_film, e) for e in (*stack.files, *_of(files, UNKNOWN))},
        stack={each.name: stack.numbers.get(each.name) for each in stack.files},
        usual=stack.usual,
        doubt=stack.doubt,
        outline=outline.boards if outline else None,
        holes=holes,
        slots=sum(each.slots for each in drills.values()),
        question=misfit or next((each.question for each in drills.values() if each.question), None),
        dielectrics=job.dielectrics if job.coppers == max(stack.total, 2) else {},
        ports=job.ports,
        files=tuple(_account(each, stack, outline, drills.get(each.name)) for each in files),
        notes=tuple(notes),
        nbytes=sum(len(data) for _, data in members) + sum(40 * each.points for each in outer),
    )


def _of(files: Sequence[File], kind: str) -> list[File]:
    return [each for each in files if each.role.kind == kind]


def _film(file: File) -> Film:
    return _plotted(file)[0]


def _plotted(file: File) -> tuple[Film, list[Line]]:
    is_copper = file.role.kind in (COPPER, UNKNOWN)
    with within(file.name), guarded("gerber", file.data):
        return _plot_of(file.data, is_copper, is_copper and file.is_negative)


_plot_of = remembered(PASSING)(gerber_film)  # a change of role reads no file again


def _readable(files: Sequence[File]) -> list[File]:
    """A file that may not matter need not be sound."""
    found = []
    for each in files:
        with suppress(InputError):
            _plotted(each)
            found.append(each)
    return found


def _outline(
    files: Sequence[File], outer: Sequence[Film]
) -> tuple[Outline | None, list[str], InputError | None]:
    """From a file that is meant for it; or else the copper's own frame, or a drawing.
    With notes, and a question if the file that is meant for it does not hold the copper."""
    meant = _of(files, OUTLINE)
    meant = [each for each in meant if each.basis == "your choice"] or meant
    drawn: list[Outline] = []
    for each in meant:
        film, lines = _plotted(each)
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
    for each in (*_of(files, DRAWING), *_of(files, UNKNOWN)):
        is_for_the_edge = re.search(r"mech|keep|\.gm\d+$", each.name, re.IGNORECASE)
        with suppress(InputError), guarded("gerber", each.data):
            film, lines = _plotted(replace(each, role=Role(DRAWING)))
            if each.role.kind == UNKNOWN and len(film.shapes) > 2 * len(lines):
                continue  # it has pads or regions, so may be copper
            if not is_for_the_edge:  # its lettering would take long, and is no outline
                lines = [e for e in lines if np.abs(np.diff(e.points)).sum() > _LETTER_MM]
            own = outlines_in(each.name, [], lines)
            found += [e for e in own if is_for_the_edge or near.covers(e.boards)]
    return found


def _drilled(
    file: File, files: Sequence[File], stack: Stack, board: BaseGeometry, answers: Answers
) -> Registered:
    span = span_of(file, stack.total, layer_pairs(files))
    says_unplated = file.function.lower().startswith("nonplated")
    is_plated = not (says_unplated or (not file.function and roles.is_unplated(file.own_name)))
    shift = complex(*answers.drill_shift) if answers.drill_shift else None

    def against(layers: Sequence[File]) -> Registered:
        copper = Copper([*map(_film, layers)], board)
        if file.language == EXCELLON:
            with within(file.name):
                text = decode(file.data)
                return registered(file.name, text, is_plated, copper, answers.drill_format, shift)
        film = _film(file)
        holes, slots = drawn_holes(film.shapes[film.is_dark], is_plated)
        return in_their_pads(file.name, holes, copper, shift)._replace(slots=slots)

    passed = stack.passed_by(span) or _readable(_of(files, UNKNOWN))[:2]
    found = against([*passed[:1], *passed[1:][-1:]])
    if found.question and passed[2:]:  # a via need not have a pad on a layer that it does not join
        found = against(passed)
    holes = [each._replace(span=span) for each in found.holes]
    if file.is_plated is not None:
        holes = [each._replace(is_plated=file.is_plated) for each in holes]
        holes = [each._replace(span=None) for each in holes] if span == UNKNOWN_SPAN else holes
    return found._replace(holes=holes)


def _judged(file: File, outline: str, board: BaseGeometry, holes: Sequence[Hole]) -> File:
    """A Gerber file that nothing explains is no copper if it has neither pads nor a pour."""
    if file.role.kind != UNKNOWN or file.basis == "your choice" or not _readable([file]):
        return file
    film = _film(file)
    plated = [each for each in holes if each.is_plated]
    has_pads = Copper([film], board).fit_of(plated).centred > min(len(plated), 100) / 10
    has_pour = (
        not board.is_empty and film.covers(grid_over(board, 40).ravel()).mean() > _LEAST_COVER
    )
    if file.name == outline or not (has_pads or has_pour):
        return replace(file, role=Role(DRAWING), basis="its content")
    return file


def _missing(files: Sequence[File], job: Job) -> list[str]:
    """Of the job file's list, the outline and the drill files. The `Stack` tells of copper."""
    names = {each.name.lower() for each in files}
    return [
        f"the job file lists {each.name}, which is missing"
        for key, each in job.files.items()
        if key not in names and roles.stated_role(each.function).kind in (OUTLINE, DRILL)
    ]


def _account(
    file: File, stack: Stack, outline: Outline | None, drill: Registered | None
) -> Account:
    kind, word = file.role.kind, IGNORED
    if file.language not in (GERBER, EXCELLON):
        use = "" if file.basis else _USES.get(file.language, "")
        return Account(file.name, use or file.basis or file.language, bool(use))
    if drill:
        what, word = (
            _of_holes(drill),
            "plated" if any(e.is_plated for e in drill.holes) else "unplated",
        )
    elif kind in (COPPER, UNKNOWN):
        word = "negative" if file.is_negative else "copper"
        what = stack.place_of(file) + (", as a negative" if file.is_negative else "")
    elif outline and outline.source == file.name:
        what, word = "the outline", OUTLINE
        file = file if kind == OUTLINE else replace(file, basis="its content")
    else:
        what = {OUTLINE: "an outline that fits the copper less well", DRAWING: "a drawing"}.get(
            kind, kind
        )
    is_told = kind != UNKNOWN and not (drill and file.basis == "its content")
    words = f"{what}, by {file.basis}" if is_told else what
    return Account(file.name, words, word != IGNORED, word, file.language == EXCELLON)


def _of_holes(drill: Registered) -> str:
    plated = sum(each.is_plated for each in drill.holes)
    counts = {
        "plated hole": plated,
        "unplated hole": len(drill.holes) - plated,
        "slot": drill.slots,
    }
    parts = [
        " and ".join(f"{n:,} {what}{'s' * (n != 1)}" for what, n in counts.items() if n)
        or "no holes"
    ]
    if span := next((each.span for each in drill.holes), None):
        parts.append(
            "of unknown depth" if span == UNKNOWN_SPAN else f"from layer {span[0]} to {span[1]}"
        )
    return ", ".join(filter(None, (*parts, drill.remark)))
