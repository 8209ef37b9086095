"""Any printed board, by the keys of a scenario file. A place is [x, z] in its own frame."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...checks import Part, checked, known_keys, list_of, number, one_of, optional, part_of
from ...errors import InputError
from ...memory import PREPARED, remembered
from ...surfaces.meshed_shape import coarsest_mesh_fault
from ...units import MM
from ..element import (
    Element,
    Points,
    Substrate,
    check_loss_tangent,
    check_permittivity,
    check_point,
    check_turn,
    outline_of,
    shared,
)
from ..flat.geometry import Feed
from . import geometry
from .checks import faults_of
from .family import BoardFamily, Ranges, family_of, ranges_for
from .laminates import LAMINATES
from .row import Row
from .shape import PrintedBoard

MAX_BOARD_POINTS = 2000
MAX_OUTLINES = 100  # on a face
MAX_VIAS = 200
MAX_PORTS = 16

check_thickness = number(0.1, 10, "mm")

_SMALLEST_MM = 0.05
_size = number(_SMALLEST_MM, 50, "mm")
_outline = list_of(check_point, 3, MAX_BOARD_POINTS, "points")
_copper = list_of(_outline, 0, MAX_OUTLINES, "outlines")


def _place(point: tuple[float, ...]) -> complex:
    return complex(*point) * MM


@dataclass(frozen=True)
class Via(Part):
    """A metal tube from face to face."""

    key = "vias"
    required = ("at_mm", "diameter_mm")
    at_mm: tuple[float, ...] = checked((0.0, 0.0), check_point)
    diameter_mm: float = checked(0.3, number(0.1, 10, "mm"))


@dataclass(frozen=True)
class Port(Part):
    key = "ports"
    width_mm: float = checked(1.0, _size)
    # Where its antenna stands, if a line leads there.
    antenna_mm: tuple[float, ...] | None = checked(None, optional(check_point), rare=True)

    @property
    def feed(self) -> geometry.Through | geometry.Gap:
        raise NotImplementedError

    @property
    def antenna(self) -> complex:
        """The place at which the port's antenna counts as standing, as x + j·z in metres."""
        return _place(self.antenna_mm) if self.antenna_mm else self.feed.centre


@dataclass(frozen=True)
class ThroughPort(Port):
    """A strip from the back copper to the front: a probe, or the launch of a microstrip."""

    kind = "through"
    required = ("at_mm", "width_mm")
    at_mm: tuple[float, ...] = checked((0.0, 0.0), check_point)
    turn_deg: float = checked(0.0, check_turn, rare=True)  # of its width, from x toward z

    @property
    def feed(self) -> geometry.Through:
        way = complex(np.exp(1j * np.radians(self.turn_deg)).round(15))
        return geometry.Through(_place(self.at_mm), self.width_mm * MM, way)


@dataclass(frozen=True)
class GapPort(Port):
    """A strip across a gap in the copper of one face."""

    kind = "gap"
    required = ("from_mm", "to_mm", "width_mm")
    from_mm: tuple[float, ...] = checked((0.0, -0.25), check_point)
    to_mm: tuple[float, ...] = checked((0.0, 0.25), check_point)
    side: str = checked(geometry.FACES[0], one_of(geometry.FACES))

    def check_together(self) -> None:
        length = abs(_place(self.to_mm) - _place(self.from_mm)) / MM
        if not _SMALLEST_MM - 1e-9 <= length <= 50:
            name = self.path("to_mm")
            raise InputError(
                f"{name} is {length:.3g} mm from from_mm, but must be "
                f"{_SMALLEST_MM:g} to 50 mm from it",
                name,
            )

    @property
    def feed(self) -> geometry.Gap:
        start, end = _place(self.from_mm), _place(self.to_mm)
        length = abs(end - start)
        strip = Feed(self.width_mm * MM, length, (start + end) / 2, (end - start) / length)
        return geometry.Gap(strip, geometry.FACES.index(self.side))


_ARM = ((1.5, 0.25), (6.0, 1.2), (6.0, 9.0), (-6.0, 9.0), (-6.0, 1.2), (-1.5, 0.25))


@dataclass(frozen=True)
class OnASlab(Element):
    """An element that is printed on a dielectric slab."""

    since_version = 3
    thickness_mm: float = checked(0.8, check_thickness)
    permittivity: float = checked(LAMINATES["FR-4"].permittivity, check_permittivity)
    loss_tangent: float = checked(LAMINATES["FR-4"].loss_tangent, check_loss_tangent)

    @property
    def board(self) -> "Board":
        """The same element, described by its outlines."""
        raise NotImplementedError

    @property
    def substrate(self) -> Substrate:
        return Substrate(self.permittivity, self.loss_tangent)

    def with_substrate(self, substrate: Substrate) -> Self:
        permittivity, loss_tangent = substrate
        return replace(self, permittivity=permittivity, loss_tangent=loss_tangent)

    def family(
        self, frequency: float, count: int, spacings_mm: tuple[float, float]
    ) -> BoardFamily | None:
        if not (ranges := ranges_for(frequency, self.permittivity)):
            return None
        return _family(replace(self, permittivity=ranges.meshed_at), ranges, count, spacings_mm)

    def widest_row(self, count: int, spacings_mm: tuple[float, float]) -> tuple["Board", Row]:
        """Gives the widest board that the spacing's slider makes, and how its antennas move."""
        return self.board, Row()


@dataclass(frozen=True)
class Board(OnASlab):
    """Any board. With no key but its kind, it is a small dipole on FR-4."""

    kind = "board"
    outline_mm: Points = checked(((-7, -10), (7, -10), (7, 10), (-7, 10)), _outline)
    front_mm: tuple[Points, ...] = checked((_ARM, tuple((x, -z) for x, z in _ARM)), _copper)
    back_mm: tuple[Points, ...] = checked((), _copper, rare=True)
    vias: tuple[Via, ...] = checked((), list_of(part_of(Via), 0, MAX_VIAS, "vias"), rare=True)
    ports: tuple[Port, ...] = checked(
        (GapPort(width_mm=3.0),), list_of(part_of(ThroughPort, GapPort), 1, MAX_PORTS, "ports")
    )

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Reads a board. One that has keys of its own takes no copper or loss from the example."""
        if isinstance(data, Mapping) and set(data) - {"kind"}:
            data = {"front_mm": (), "loss_tangent": 0, **data}
            # This check comes first, so that a misspelt key is reported as such, not as missing.
            known_keys(cls.key, data, ["kind", *(each.name for each in cls.stored_fields())])
            cls.require_keys(data, ("outline_mm", "thickness_mm", "permittivity", "ports"))
        return super().from_dict(data)

    def check_together(self) -> None:
        points = sum(map(len, (self.outline_mm, *self.front_mm, *self.back_mm)))
        if points > MAX_BOARD_POINTS:
            message = (
                f"{self.key} is too detailed: its outlines have {points:,} points, but may have "
                f"{MAX_BOARD_POINTS:,}"
            )
            raise InputError(message, self.key)

    @property
    def board(self) -> Self:
        return self

    @cached_property
    def shape(self) -> PrintedBoard:
        board = PrintedBoard(
            outline_of(self.outline_mm),
            self.thickness_mm * MM,
            self.permittivity * (1 - 1j * self.loss_tangent),
            tuple(tuple(map(outline_of, face)) for face in (self.front_mm, self.back_mm)),
            tuple(geometry.Via(_place(each.at_mm), each.diameter_mm * MM) for each in self.vias),
            tuple(each.feed for each in self.ports),
            tuple(each.antenna for each in self.ports),
        )
        return shared(board)

    @property
    def is_shared(self) -> bool:
        return len(self.ports) > 1

    def check_geometry(self, key: str) -> None:
        # The permittivity is left out, so that a drag of it finds the answer in memory.
        if fault := _first_fault(replace(self.shape, permittivity=1)):
            field = f"{key}.{fault[0]}" if fault[0] else key
            raise InputError(f"{field}: {fault[1]}", field)

    def check_mesh(self, key: str) -> None:
        if fault := coarsest_mesh_fault(self.shape):
            raise InputError(f"{key}: {fault}", key)


@remembered(PREPARED)
def _first_fault(shape: PrintedBoard) -> tuple[str, str] | None:
    return next(faults_of(shape), None)


@remembered(PREPARED)
def _family(
    element: OnASlab, ranges: Ranges, count: int, spacings_mm: tuple[float, float]
) -> BoardFamily | None:
    """Gives the family of an element that has the permittivity for which its mesh is made."""
    try:
        widest, row = element.widest_row(count, spacings_mm)
        return family_of(widest.shape, row, ranges)
    except InputError:  # each member that has the fault will say so for itself
        return None
