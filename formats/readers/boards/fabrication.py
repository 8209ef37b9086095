"""A set of Gerber, drill and job files, checked against each other."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import shapely
from shapely.geometry.base import BaseGeometry

from ..drop import Named
from ..results import Answers, unreadable
from ..text import decode
from . import roles
from .accounts import account_of, missing_files
from .artwork import Artwork, Hole, drawn_holes, merged
from .film import grid_over
from .fit import Copper
from .inventory import CHOSEN, EXCELLON, File, inventory, of_kind, within
from .outline_files import find_outline
from .plots import film_of, readable
from .registration import Registered, in_their_pads, registered
from .roles import COPPER, DRAWING, DRILL, UNKNOWN, Role
from .spans import UNKNOWN_SPAN, layer_pairs, span_of
from .stack import Stack, stack_of

_LEAST_COVER = 0.1  # of the board, by a layer that has no pads but may be copper


def artwork_of(members: Sequence[Named], answers: Answers) -> Artwork:
    files, job = inventory(members, answers.role or ())
    layers = of_kind(files, COPPER, UNKNOWN)
    if not layers:
        raise unreadable("none of its Gerber files is of copper; export the copper layers too")
    stack = stack_of(files, job)
    outer = [film_of(each) for each in stack.outer or readable(layers)[:2]]
    outline, notes, misfit = find_outline(files, outer)
    board = outline.boards if outline else shapely.union_all([e.extent for e in outer]).envelope
    drills = {e.name: _holes_of(e, files, stack, board, answers) for e in of_kind(files, DRILL)}
    holes = merged([hole for each in drills.values() for hole in each.holes])
    if stack.outer:  # so there is something to judge the unknown files by
        source = outline.source if outline else ""
        files = [_judged_by_content(each, source, board, holes) for each in files]
        stack = stack_of(files, job)
    if not drills and len(stack.files) > 1 and not job.ports:
        notes.append("there is no drill file, so there are no vias")
    notes += missing_files(files, job)
    return Artwork(
        layers={e.name: partial(film_of, e) for e in (*stack.files, *of_kind(files, UNKNOWN))},
        stack={each.name: stack.numbers.get(each.name) for each in stack.files},
        usual=stack.usual,
        doubt=stack.doubt,
        outline=outline.boards if outline else None,
        holes=holes,
        slots=sum(each.slots for each in drills.values()),
        question=misfit or next((each.question for each in drills.values() if each.question), None),
        dielectrics=job.dielectrics if job.coppers == max(stack.total, 2) else {},
        ports=job.ports,
        files=tuple(account_of(each, stack, outline, drills.get(each.name)) for each in files),
        notes=tuple(notes),
        nbytes=sum(len(data) for _, data in members) + sum(40 * each.points for each in outer),
    )


def _holes_of(
    file: File, files: Sequence[File], stack: Stack, board: BaseGeometry, answers: Answers
) -> Registered:
    """A drill file's holes, with their span and plating, checked against the layers they pass."""
    span = span_of(file, stack.total, layer_pairs(files))
    is_plated = not roles.is_unplated(file.function or file.own_name)
    shift = complex(*answers.drill_shift) if answers.drill_shift else None

    def against(layers: Sequence[File]) -> Registered:
        copper = Copper([*map(film_of, layers)], board)
        if file.language == EXCELLON:
            with within(file.name):
                text = decode(file.data)
                return registered(file.name, text, is_plated, copper, answers.drill_format, shift)
        film = film_of(file)
        holes, slots = drawn_holes(film.shapes[film.is_dark], is_plated)
        return in_their_pads(file.name, holes, copper, shift)._replace(slots=slots)

    passed = stack.passed_by(span) or readable(of_kind(files, UNKNOWN))[:2]
    found = against([*passed[:1], *passed[1:][-1:]])
    if found.question and passed[2:]:  # a via need not have a pad on a layer that it does not join
        found = against(passed)
    holes = [each._replace(span=span) for each in found.holes]
    if file.is_plated is not None:
        holes = [each._replace(is_plated=file.is_plated) for each in holes]
        holes = [each._replace(span=None) for each in holes] if span == UNKNOWN_SPAN else holes
    return found._replace(holes=holes)


def _judged_by_content(
    file: File, outline: str, board: BaseGeometry, holes: Sequence[Hole]
) -> File:
    """A Gerber file that nothing explains is no copper if it has neither pads nor a pour."""
    if file.role.kind != UNKNOWN or file.basis == CHOSEN or not readable([file]):
        return file
    film = film_of(file)
    plated = [each for each in holes if each.is_plated]
    has_pads = Copper([film], board).fit_of(plated).centred > min(len(plated), 100) / 10
    has_pour = (
        not board.is_empty and film.covers(grid_over(board, 40).ravel()).mean() > _LEAST_COVER
    )
    if file.name == outline or not (has_pads or has_pour):
        return replace(file, role=Role(DRAWING), basis="its content")
    return file
