"""Putting a drill file's holes in their pads. Its number format may be unsaid or wrong, and it may
have an origin of its own; the copper settles both, or else the user is asked."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from core.errors import brief
from core.units import Array

from ..drawings.curves import as_xy
from ..results import MissingError
from .artwork import Hole
from .excellon import Drilling, NumberFormat, read_holes
from .film import Film

_SAMPLED_LINES = 400  # of a file, in which each number format is tried
_SAMPLED_HOLES = 200
_CENTRED_WITHIN_MM = 0.1
_LARGEST_LEAD_MM = 1.5  # a larger hole with no pad is for a screw
_DIAMETERS_MM = (0.05, 8)  # of a file's typical hole
_SURE_FROM = 5  # so many holes do not fall into pads by chance
_FORMATS = (
    *(NumberFormat(*each) for each in product((False, True), (2,), (2, 3, 4, 5, 6))),
    *(NumberFormat(*each) for each in product((False, True), (1, 2, 3, 4, 5), (4,), (True,))),
)


class Fit(NamedTuple):
    """Counts of plated holes."""

    centred: int  # on a pad or in a clearance
    landed: int  # those, and the ones that join two layers
    astray: int  # off the board; or too small for a screw, and not landed

    @property
    def is_good(self) -> bool:
        return self.astray <= self.landed / 3

    @property
    def rank(self) -> tuple[bool, int, int]:
        return self.is_good, self.centred, self.landed - self.astray


class Registered(NamedTuple):
    holes: list[Hole]
    slots: int = 0
    remark: str = ""  # what was settled
    question: MissingError | None = None


class Copper:
    """The layers that a file's holes pass through, from the first to the last."""

    def __init__(self, films: Sequence[Film], board: BaseGeometry) -> None:
        self._films = [each for each in films if len(each.shapes) or each.is_negative]
        self._board = board
        none = np.zeros(0, complex)
        self._pads = KDTree(as_xy(np.concatenate([none, *(e.pads() for e in self._films)])))
        round_pads = np.concatenate([none, *(each.pads(only_round=True) for each in self._films)])
        self._round_pads = np.unique(round_pads.round(3))

    def fit_of(self, holes: Sequence[Hole], shift: complex = 0) -> Fit:
        holes = _sample(holes)
        places = np.array([each.centre for each in holes], complex) + shift
        sizes = np.array([each.diameter for each in holes])
        if len(holes) and not _DIAMETERS_MM[0] <= np.median(sizes) <= _DIAMETERS_MM[1]:
            return Fit(0, 0, len(holes))
        is_centred = np.asarray(self._pads.query(as_xy(places))[0]) < _CENTRED_WITHIN_MM
        is_on_board = shapely.intersects_xy(self._board, places.real, places.imag)
        layers = np.sum([each.covers(places) for each in self._films], axis=0)
        is_landed = is_centred | (is_on_board & (layers >= min(len(self._films), 2)))
        is_for_a_screw = is_on_board & (sizes > _LARGEST_LEAD_MM)
        is_astray = ~is_landed & ~is_for_a_screw & np.array([e.is_plated for e in holes], bool)
        return Fit(int(is_centred.sum()), int(is_landed.sum()), int(is_astray.sum()))

    def shifts_onto_pads(self, holes: Sequence[Hole]) -> list[complex]:
        """Those that put the most holes on round pads, if that is most of them."""
        places = np.array([each.centre for each in _sample(holes) if each.is_plated], complex)
        pads = self._round_pads
        if not len(places) or not len(pads):
            return []
        tree, few = KDTree(as_xy(pads)), places[:: -(-len(places) // 12)]
        shifts = (pads - few[:3, None]).ravel()

        def on_pads(shifts: Array, places: Array) -> Array:
            apart = np.asarray(tree.query(as_xy((shifts[:, None] + places).ravel()))[0])
            return np.asarray((apart.reshape(len(shifts), -1) < _CENTRED_WITHIN_MM).mean(axis=1))

        shifts = shifts[np.argsort(-on_pads(shifts, few), kind="stable")[:50]]
        shares = on_pads(shifts, places)
        best: list[complex] = []
        for shift in shifts[shares >= max(shares.max(), 0.6)].tolist():
            if all(abs(shift - each) > _CENTRED_WITHIN_MM for each in best):
                best.append(complex(round(shift.real, 3), round(shift.imag, 3)))
        return sorted(best, key=abs)

    def has_bare_through_pads(self, holes: Sequence[Hole]) -> bool:
        """Whether round pads lie at one place on both faces, and none of these holes is in one."""
        if len(self._films) < 2:
            return False
        front, back = (
            np.unique(each.pads(only_round=True).round(2))
            for each in (self._films[0], self._films[-1])
        )
        return bool(len(np.intersect1d(front, back))) and not self.fit_of(holes).centred


def _sample(holes: Sequence[Hole]) -> Sequence[Hole]:
    return holes[:: len(holes) // _SAMPLED_HOLES + 1]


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
    """One, unless several give different holes that fit alike."""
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
    best = max(each.rank for each in fits.values())
    likeliest = [each for each, fit in fits.items() if fit.rank == best]
    is_plated = any(each.is_plated for each in stated.holes)
    if not best[0] or (own in likeliest and not is_plated):
        return [own]  # none fits, so the holes are shown as the file has them, and asked about
    return likeliest if is_plated else likeliest[:1]


def in_their_pads(
    name: str, holes: list[Hole], copper: Copper, given_shift: complex | None
) -> Registered:
    if given_shift is not None:
        return _shifted(holes, given_shift)
    plated = [each for each in holes if each.is_plated]
    fit, count = copper.fit_of(plated), len(_sample(plated))
    if fit.is_good and fit.centred >= count / 2:
        return Registered(holes)
    missed = f"{fit.astray} of {count} plated holes miss the copper"
    shifts = copper.shifts_onto_pads(plated)
    if len(shifts) == 1 and count >= _SURE_FROM:
        return _shifted(holes, shifts[0])
    if fit.is_good and not (shifts and copper.has_bare_through_pads(plated)):
        return Registered(holes, remark=f"perhaps shifted, as {missed}" if fit.astray else "")
    missed = missed if fit.astray else "its holes miss the pads"
    message = (
        f"the drill file {brief(name)} seems shifted, or in another number format: {missed}. Give "
        "the shift to add to them, as x,y in mm, or 0,0 if they are right"
    )
    choices = [f"{each.real:g},{each.imag:g}" for each in (*shifts[:3], 0j)]
    return Registered(holes, question=MissingError(message, "drill_shift", choices))


def _shifted(holes: list[Hole], shift: complex) -> Registered:
    moved = [each._replace(centre=each.centre + shift) for each in holes]
    return Registered(
        moved, remark=f"shifted by {shift.real:g}, {shift.imag:g} mm" if shift else ""
    )
