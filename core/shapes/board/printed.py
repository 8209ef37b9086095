"""The gallery's printed antennas. Each draws its own copper, so several can share one slab."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...checks import checked, number
from ...errors import InputError
from ...geometry.clearance import CLOSEST
from ...units import MM, Array
from ..element import Points
from .board import Board, GapPort, OnASlab, Port, ThroughPort, check_thickness
from .row import Row
from .shape import PrintedBoard

_length = number(1, 100, "mm")
_detail = number(0.1, 10, "mm")
_bevel = number(0, 50, "mm")


class Box(NamedTuple):
    """In mm."""

    left: float
    bottom: float
    right: float
    top: float

    @property
    def corners(self) -> Points:
        left, bottom, right, top = (round(each, 6) + 0.0 for each in self)
        return (left, bottom), (right, bottom), (right, top), (left, top)


@dataclass(frozen=True)
class PrintedAntenna(OnASlab):
    """One antenna on the front of a slab. It counts as standing at its own origin."""

    can_share_a_board = True

    def copper(self) -> list[Points]:
        """Gives the outlines of its copper on the front, in mm about its own origin."""
        raise NotImplementedError

    def port(self, x: float, z: float) -> Port:
        """Gives its port, for an antenna whose origin is at (x, z) on the board."""
        raise NotImplementedError

    def room(self) -> Box:
        """Gives the rectangle of slab that it needs round its own origin."""
        raise NotImplementedError

    def ground(self, slab: Box) -> tuple[Points, ...]:
        """Gives the outlines of the copper on the back of a slab of that size."""
        return ()

    def on_one_board(self, places_mm: Array) -> Board:
        (left, bottom), (right, top) = places_mm.min(axis=0), places_mm.max(axis=0)
        slab = Box(*np.add(self.room(), (left, bottom, right, top)).tolist())
        copper = (np.add(each, place).round(6) for place in places_mm for each in self.copper())
        return Board(
            self.thickness_mm,
            self.permittivity,
            self.loss_tangent,
            slab.corners,
            tuple((each + 0.0).tolist() for each in copper),
            self.ground(slab),
            ports=tuple(self.port(*place) for place in (places_mm.round(6) + 0.0).tolist()),
        )

    def closest_on_one_board_mm(self, is_a_row: bool) -> float:
        """Gives the least spacing of antennas that share a slab: the copper's extent, rounded up
        to 0.5 mm, plus the least gap allowed between bodies. A row runs along x."""
        width, height = np.ptp(np.vstack(self.copper()), axis=0)
        return float(np.ceil(2 * (width if is_a_row else max(width, height))) / 2 + CLOSEST / MM)

    @cached_property
    def board(self) -> Board:
        return self.on_one_board(np.zeros((1, 2)))

    @property
    def shape(self) -> PrintedBoard:
        return self.board.shape

    def widest_row(self, count: int, spacings_mm: tuple[float, float]) -> tuple[Board, Row]:
        if count == 1:
            return self.board, Row()
        closest, widest = spacings_mm
        width = float(np.ptp(np.vstack(self.copper())[:, 0]))
        row = Row(count, width * MM, closest * MM, widest * MM)
        along_x = widest * row.ranks[::-1]  # port 1 is at the greatest x, as in a linear array
        return self.on_one_board(np.outer(along_x, [1, 0])), row

    def check_geometry(self, key: str) -> None:
        try:
            self.board.check_geometry(key)
        except InputError as error:  # it names the keys of a board, which this element lacks
            raise InputError(f"{key}: {str(error).partition(': ')[2]}", key) from None

    def check_mesh(self, key: str) -> None:
        self.board.check_mesh(key)


def _with_its_image(right: list[tuple[float, float]]) -> Points:
    """Completes a polygon that is symmetric in x from its right half, with no point repeated."""
    return tuple(dict.fromkeys([*right, *((-x, z) for x, z in right[::-1])]))


@dataclass(frozen=True)
class PrintedDipole(PrintedAntenna):
    """Two bevelled arms, fed across their gap. There is no ground."""

    kind = "printed-dipole"
    width_mm: float = checked(12.0, _length)
    height_mm: float = checked(18.0, _length)
    bevel_mm: float = checked(1.0, _bevel)

    _FEED_MM, _GAP_MM, _MARGIN_MM = 3.0, 0.5, 1.0

    def check_together(self) -> None:
        self.require_above("width_mm", self._FEED_MM + 0.2, "the feed's width")
        least = self._GAP_MM + 2 * self.bevel_mm + 0.2
        self.require_above("height_mm", least, "the gap and both bevels")

    def copper(self) -> list[Points]:
        side, neck, top = self.width_mm / 2, self._GAP_MM / 2, self.height_mm / 2
        arm = _with_its_image(
            [(self._FEED_MM / 2, neck), (side, neck + self.bevel_mm), (side, top)]
        )
        return [arm, tuple((x, -z) for x, z in arm)]

    def port(self, x: float, z: float) -> Port:
        neck = self._GAP_MM / 2
        return GapPort(self._FEED_MM, from_mm=(x, z - neck), to_mm=(x, z + neck))

    def room(self) -> Box:
        x, z = self.width_mm / 2 + self._MARGIN_MM, self.height_mm / 2 + self._MARGIN_MM
        return Box(-x, -z, x, z)


@dataclass(frozen=True)
class PrintedMonopole(PrintedAntenna):
    """A bevelled plate past the end of a ground, fed by a microstrip from the slab's lower edge.
    Its origin is where the line leaves the ground."""

    kind = "printed-monopole"
    width_mm: float = checked(9.0, _length)
    height_mm: float = checked(10.0, _length)
    bevel_mm: float = checked(2.0, _bevel)
    gap_mm: float = checked(0.7, _detail)  # from the ground to the plate
    ground_mm: float = checked(9.0, _length)  # its height, and so the line's length
    line_width_mm: float = checked(1.5, _detail)

    _BESIDE_MM, _ABOVE_MM = 4.0, 2.0

    def check_together(self) -> None:
        self.require_above("width_mm", self.line_width_mm + 0.2, "the line's width")
        self.require_above("height_mm", self.bevel_mm + 0.2, "the bevel")

    def copper(self) -> list[Points]:
        line, side, foot = self.line_width_mm / 2, self.width_mm / 2, self.gap_mm
        right = [(line, -self.ground_mm), (line, foot), (side, foot + self.bevel_mm)]
        return [_with_its_image([*right, (side, foot + self.height_mm)])]

    def port(self, x: float, z: float) -> Port:
        return ThroughPort(self.line_width_mm, (x, z), (x, z - self.ground_mm))

    def room(self) -> Box:
        x = self.width_mm / 2 + self._BESIDE_MM
        return Box(-x, -self.ground_mm, x, self.gap_mm + self.height_mm + self._ABOVE_MM)

    def ground(self, slab: Box) -> tuple[Points, ...]:
        return (slab._replace(top=slab.bottom + self.ground_mm).corners,)

    def closest_on_one_board_mm(self, is_a_row: bool) -> float:
        """Gives the least spacing of monopoles in a row along x, and refuses any other layout."""
        if not is_a_row:
            raise InputError(
                "array.kind: monopoles stand along the edge of their ground, so on one board "
                "they must be in a row; patches can form an L",
                "array.kind",
            )
        return super().closest_on_one_board_mm(is_a_row)


@dataclass(frozen=True)
class PrintedPatch(PrintedAntenna):
    """A rectangle over a whole ground, fed by a probe below its centre. It resonates along z."""

    kind = "printed-patch"
    thickness_mm: float = checked(1.6, check_thickness)
    width_mm: float = checked(12.0, _length)
    length_mm: float = checked(8.05, _length)
    probe_offset_mm: float = checked(2.6, number(0, 50, "mm"))

    _PROBE_MM, _MARGIN_MM = 2.5, 5.0  # the strip stands for an SMA's pin of 1.25 mm

    def check_together(self) -> None:
        self.require_above("width_mm", self._PROBE_MM + 0.2, "the probe's width")
        self.require_above("length_mm", 2 * self.probe_offset_mm + 1.4, "to hold the probe's pin")

    def copper(self) -> list[Points]:
        x, z = self.width_mm / 2, self.length_mm / 2
        return [Box(-x, -z, x, z).corners]

    def port(self, x: float, z: float) -> Port:
        return ThroughPort(self._PROBE_MM, (x, z), (x, round(z - self.probe_offset_mm, 6)))

    def room(self) -> Box:
        x, z = self.width_mm / 2 + self._MARGIN_MM, self.length_mm / 2 + self._MARGIN_MM
        return Box(-x, -z, x, z)

    def ground(self, slab: Box) -> tuple[Points, ...]:
        return (slab.corners,)
