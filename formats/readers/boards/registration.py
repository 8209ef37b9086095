"""Putting a drill file's holes in their pads. Its number format may be unsaid or wrong, and it may
have an origin of its own; the copper settles both, or else the user is asked."""

from itertools import product
from typing import NamedTuple

import numpy as np

from core.errors import brief

from ..results import MissingError
from .artwork import Hole
from .excellon import Drilling, NumberFormat, read_holes
from .fit import CONVINCING_SHARE, Copper, sample_of

_SAMPLED_LINES = 400  # of a file, in which each number format is tried
_SURE_FROM = 5  # so many holes do not fall into pads by chance
_FORMATS = (
    *(NumberFormat(*each) for each in product((False, True), (2,), (2, 3, 4, 5, 6))),
    *(NumberFormat(*each) for each in product((False, True), (1, 2, 3, 4, 5), (4,), (True,))),
)


class Registered(NamedTuple):
    holes: list[Hole]
    slots: int = 0
    remark: str = ""  # what was settled
    question: MissingError | None = None


def registered(
    name: str,
    text: str,
    is_plated: bool,
    copper: Copper,
    given_format: str | None,
    given_shift: complex | None,
) -> Registered:
    """An Excellon file's holes, where the copper or the user has them."""
    drilling = read_holes(text, is_plated)
    has_choice = not (drilling.is_unit_stated and drilling.is_format_stated)
    if given_format:
        formats = [NumberFormat.named(given_format)]
    elif has_choice or not copper.fit_of(drilling.holes, given_shift or 0).is_good:
        formats = _likeliest_formats(text, drilling, copper, given_shift)
    else:
        formats = [drilling.number_format]
    remark = f"read as {formats[0]}" if has_choice or formats[0] != drilling.number_format else ""
    if formats[0] != drilling.number_format:
        drilling = read_holes(text, is_plated, formats[0])
    found = in_their_pads(name, drilling.holes, copper, given_shift)
    if formats[1:]:
        message = (
            f"{brief(name)} does not state its unit or number format, and the copper does not "
            "settle it; say which it is"
        )
        found = found._replace(question=MissingError(message, "drill_format", [*map(str, formats)]))
    return found._replace(
        slots=drilling.slots, remark=", ".join(filter(None, (remark, found.remark)))
    )


def _likeliest_formats(
    text: str, stated: Drilling, copper: Copper, shift: complex | None
) -> list[NumberFormat]:
    """The number format that fits the copper best; or all those that fit alike."""
    own = stated.number_format
    lines = _SAMPLED_LINES + text[: text.find("\nX")].count("\n")
    readings: dict[tuple[Hole, ...], NumberFormat] = {}
    for each in (own, *_FORMATS):
        if each.is_metric == own.is_metric or not stated.is_unit_stated:
            holes = read_holes(text, True, each, lines).holes
            readings.setdefault(
                tuple(e._replace(centre=np.round(e.centre, 3)) for e in holes), each
            )
    fits = {each: copper.fit_of(holes, shift or 0) for holes, each in readings.items()}
    if shift is None and not any(each.is_good and each.centred for each in fits.values()):
        for sample, each in readings.items():  # it may have an origin of its own as well
            if len(sample) >= _SURE_FROM and len(found := copper.shifts_onto_pads(sample)) == 1:
                fits[each] = copper.fit_of(sample, found[0])
    best = max(fits.values(), key=lambda each: each.rank)
    likeliest = [each for each, fit in fits.items() if fit.rank == best.rank]
    is_plated = any(each.is_plated for each in stated.holes)
    if not best.is_good or (own in likeliest and not is_plated):
        return [own]  # none fits, so the holes are shown as the file has them, and asked about
    return likeliest if is_plated else likeliest[:1]


def in_their_pads(
    name: str, holes: list[Hole], copper: Copper, given_shift: complex | None
) -> Registered:
    """The holes as they are, if they fit; else moved, if the pads show how; else a question."""
    if given_shift is not None:
        return _shifted(holes, given_shift)
    plated = [each for each in holes if each.is_plated]
    fit, count = copper.fit_of(plated), len(sample_of(plated))
    is_centred = fit.is_good and fit.centred >= CONVINCING_SHARE * count
    if is_centred or copper.drills_every_through_pad(plated):
        return Registered(holes)
    # Vias may have no pads, and match a row of surface pads by chance.
    is_suspect = fit.astray or len(copper.through_pads)
    if is_suspect and count >= _SURE_FROM and (moved := _moved_onto_pads(holes, copper)):
        return moved
    missed = f"{fit.astray} of {count} plated holes miss the copper"
    shifts = copper.shifts_onto_pads(plated)
    has_bare_pads = len(copper.through_pads) and not fit.centred
    if not copper.can_have_vias or (fit.is_good and not (shifts and has_bare_pads)):
        return Registered(holes, remark=f"perhaps shifted, as {missed}" if fit.astray else "")
    missed = missed if fit.astray else "its holes miss the pads"
    message = (
        f"the drill file {brief(name)} seems shifted, or in another number format: {missed}. Give "
        "the shift to add to them, as x,y in mm, or 0,0 if they are right"
    )
    choices = [f"{each.real:g},{each.imag:g}" for each in (*shifts[:3], 0j)]
    return Registered(holes, question=MissingError(message, "drill_shift", choices))


def _moved_onto_pads(holes: list[Hole], copper: Copper) -> Registered | None:
    """By the one shift that puts most on pads. A file to drill from the back is mirrored too."""
    best, most = None, copper.fit_of(holes).centred
    for axis, (x, y) in {"": (1, 1), "x": (-1, 1), "y": (1, -1)}.items():
        seen = [e._replace(centre=complex(x * e.centre.real, y * e.centre.imag)) for e in holes]
        shifts = copper.shifts_onto_pads(seen)
        if shifts[1:] and not axis:
            return None  # the pads repeat, so the user is asked
        if len(shifts) == 1 and (centred := copper.fit_of(seen, shifts[0]).centred) > most:
            best, most = _shifted(seen, shifts[0]), centred
            remarks = f"mirrored in {axis}" if axis else "", best.remark
            best = best._replace(remark=", ".join(filter(None, remarks)))
    return best


def _shifted(holes: list[Hole], shift: complex) -> Registered:
    moved = [each._replace(centre=each.centre + shift) for each in holes]
    return Registered(
        moved, remark=f"shifted by {shift.real:g}, {shift.imag:g} mm" if shift else ""
    )
