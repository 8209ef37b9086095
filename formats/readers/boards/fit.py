"""How well a drill file's holes fit the copper that they pass through."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from core.units import Array

from ..drawings.curves import as_xy
from .artwork import Hole
from .film import Film, as_points

CONVINCING_SHARE = 0.6  # of a file's holes, on pads

_SAMPLED_HOLES = 200
_CENTRED_WITHIN_MM = 0.1
_LARGEST_LEAD_MM = 1.5  # a larger hole with no pad is for a screw
_BITE_WITHIN_MM = 0.6  # of the outline
_DIAMETERS_MM = (0.05, 8)  # of a file's typical hole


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


class Copper:
    """The layers that a file's holes pass through, from the first to the last."""

    def __init__(self, films: Sequence[Film], board: BaseGeometry) -> None:
        self._films = [each for each in films if len(each.shapes) or each.is_negative]
        self._board, self.can_have_vias = board, len(self._films) > 1
        none = np.zeros(0, complex)
        self._pads = KDTree(as_xy(np.concatenate([none, *(e.pads() for e in self._films)])))
        round_pads = np.concatenate([none, *(each.pads(only_round=True) for each in self._films)])
        self._round_pads = np.unique(round_pads.round(3))

    def fit_of(self, holes: Sequence[Hole], shift: complex = 0) -> Fit:
        """The counts for a sample of the holes, once they are shifted."""
        holes = sample_of(holes)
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
        is_astray[is_astray] = ~self._are_mouse_bites(places[is_astray], sizes[is_astray])
        return Fit(int(is_centred.sum()), int(is_landed.sum()), int(is_astray.sum()))

    def _are_mouse_bites(self, places: Array, sizes: Array) -> Array:
        """Those are close rows of holes along the edge, where a board breaks from its panel."""
        if len(places) < 3 or self._board.is_empty:
            return np.zeros(len(places), bool)
        pitch = np.asarray(KDTree(as_xy(places)).query(as_xy(places), k=2)[0])[:, 1]
        is_on_edge = shapely.dwithin(self._board.boundary, as_points(places), _BITE_WITHIN_MM)
        return np.asarray(is_on_edge & (pitch > sizes) & (pitch < 2.5 * sizes))

    def shifts_onto_pads(self, holes: Sequence[Hole]) -> list[complex]:
        """The shifts that put the most holes on round pads, if that is most of them; the shortest
        first. Each takes one of three holes to some pad, and a dozen holes weed them out."""
        places = np.array([each.centre for each in sample_of(holes) if each.is_plated], complex)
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
        for shift in shifts[shares >= max(shares.max(), CONVINCING_SHARE)].tolist():
            if all(abs(shift - each) > _CENTRED_WITHIN_MM for each in best):
                best.append(complex(round(shift.real, 3), round(shift.imag, 3)))
        return sorted(best, key=abs)

    @cached_property
    def through_pads(self) -> Array:
        """Round pads that lie at one place on both faces, so should each hold a hole."""
        if len(self._films) < 2:
            return np.zeros(0, complex)
        front, back = (self._films[n].pads(only_round=True).round(2) for n in (0, -1))
        return np.asarray(np.intersect1d(front, back))

    def drills_every_through_pad(self, holes: Sequence[Hole]) -> bool:
        """Then the holes are where they belong, however many others miss the copper."""
        if len(self.through_pads) < 2 or not holes:
            return False
        tree = KDTree(as_xy(np.array([each.centre for each in holes])))
        return bool(np.max(tree.query(as_xy(self.through_pads))[0]) < _CENTRED_WITHIN_MM)


def sample_of(holes: Sequence[Hole]) -> Sequence[Hole]:
    return holes[:: len(holes) // _SAMPLED_HOLES + 1]
