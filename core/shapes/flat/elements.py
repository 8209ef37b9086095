"""Flat antennas: bare metal in the element's x–z plane, with no substrate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...checks import checked, list_of, number
from ...errors import InputError, invalid
from ...geometry.clearance import UNCROWDED
from ...memory import PREPARED, remembered
from ...surfaces.meshed_shape import coarsest_mesh_fault
from ...units import MM, Array
from ..element import Element, Points, check_point, outline_of, shared
from .checks import MetalEdges, feed_fault, outline_fault
from .doubts import drawing_doubts
from .geometry import Feed
from .shape import Flat

MAX_OUTLINES = 40
MAX_PLATE_POINTS = 600

_BEHIND_CAVITY_MM = 2.0
_THROAT_MM = 2.0  # by which a Vivaldi's slot widens at the end of its neck

_feed_size = number(0.05, 50, "mm")


@dataclass(frozen=True)
class FlatElement(Element):
    feed_width_mm: float = checked(1.0, _feed_size)
    gap_mm: float = checked(1.0, _feed_size)

    def polygons_mm(self) -> tuple[Points, ...]:
        """Gives the closed polygons of (x, z). One inside another is a hole."""
        raise NotImplementedError

    @cached_property
    def shape(self) -> Flat:
        feed = Feed(self.feed_width_mm * MM, self.gap_mm * MM)
        return shared(Flat(tuple(map(outline_of, self.polygons_mm())), (feed,)))

    @property
    def front_deg(self) -> float:
        """A plate faces +y, unless it stretches away from its feed to one side, as a horn does."""
        shape = self.shape
        if abs(shape.axis_x) < 0.3 * shape.radius:
            return 90.0
        return 0.0 if shape.axis_x > 0 else 180.0

    def check_geometry(self, key: str) -> None:
        self._refuse(key, _drawing_fault(self.shape))

    def check_mesh(self, key: str) -> None:
        self._refuse(key, coarsest_mesh_fault(self.shape))

    def _refuse(self, key: str, fault: str | None) -> None:
        if fault:
            raise InputError(f"{key}: {fault}", key)


@dataclass(frozen=True)
class FlatDipole(FlatElement):
    """Two bevelled rectangles. By default it is matched on channels 5 and 9."""

    kind = "flat-dipole"
    feed_width_mm: float = checked(3.0, _feed_size)
    gap_mm: float = checked(0.5, _feed_size)
    width_mm: float = checked(16.0, number(2, 300, "mm"))
    height_mm: float = checked(22.0, number(4, 600, "mm"))
    bevel_mm: float = checked(0.8, number(0, 300, "mm"))

    def check_together(self) -> None:
        self.require_above("width_mm", self.feed_width_mm, "the feed's width")
        self.require_above("height_mm", self.gap_mm + 2 * self.bevel_mm, "the gap and both bevels")

    def polygons_mm(self) -> tuple[Points, ...]:
        neck, side = self.gap_mm / 2, self.width_mm / 2
        top = self.height_mm / 2
        right = [(self.feed_width_mm / 2, neck), (side, neck + self.bevel_mm), (side, top)]
        arm = (*right, *((-x, z) for x, z in right[::-1]))
        return arm, tuple((x, -z) for x, z in arm)


@dataclass(frozen=True)
class DiscMonopole(FlatElement):
    """A disc over the middle of a rectangular ground's edge."""

    kind = "disc-monopole"
    feed_width_mm: float = checked(3.0, _feed_size)
    gap_mm: float = checked(0.4, _feed_size)
    diameter_mm: float = checked(24.0, number(4, 300, "mm"))
    ground_width_mm: float = checked(20.0, number(2, 500, "mm"))
    ground_height_mm: float = checked(10.0, number(1, 500, "mm"))

    def check_together(self) -> None:
        self.require_above("diameter_mm", 2 * self.feed_width_mm, "twice the feed's width")
        self.require_above("ground_width_mm", self.feed_width_mm, "the feed's width")

    def polygons_mm(self) -> tuple[Points, ...]:
        radius, edge = self.diameter_mm / 2, self.gap_mm / 2
        first = np.arcsin(self.feed_width_mm / self.diameter_mm)  # the feed joins it along a chord
        angles = np.linspace(first, 2 * np.pi - first, 21)
        disc = np.column_stack([np.sin(angles), np.cos(first) - np.cos(angles)]) * radius
        disc[:, 1] += edge
        side, foot = self.ground_width_mm / 2, -edge - self.ground_height_mm
        return _points(disc), ((-side, -edge), (side, -edge), (side, foot), (-side, foot))


@dataclass(frozen=True)
class Vivaldi(FlatElement):
    """An exponential slot that opens toward +x, with a round cavity behind the feed.

    In air even the narrowest slot has about 90 Ω, so a neck a quarter wave long brings it to 50.
    """

    kind = "vivaldi"
    feed_width_mm: float = checked(1.5, _feed_size)
    gap_mm: float = checked(0.1, _feed_size)
    neck_mm: float = checked(8.0, number(0, 100, "mm"))
    taper_mm: float = checked(22.0, number(5, 300, "mm"))  # from the neck to the mouth
    height_mm: float = checked(34.0, number(6, 300, "mm"))
    mouth_mm: float = checked(32.0, number(3, 300, "mm"))
    cavity_mm: float = checked(12.0, number(3, 100, "mm"))  # its diameter

    def check_together(self) -> None:
        self.require_above("cavity_mm", 2 * self.gap_mm, "twice the feed gap")
        self.require_above("mouth_mm", self.gap_mm + _THROAT_MM, "the taper's start")
        if self.height_mm < (least := max(self.mouth_mm, self.cavity_mm) + 1):
            allowed = f"at least {least:g} mm, 1 mm more than the mouth and the cavity"
            raise invalid(self.path("height_mm"), self.height_mm, allowed)

    def polygons_mm(self) -> tuple[Points, ...]:
        edge, side, radius = self.gap_mm / 2, self.feed_width_mm / 2, self.cavity_mm / 2
        first = np.arcsin(edge / radius)
        angles, centre = np.linspace(np.pi, first, 7)[1:], -side - radius * np.cos(first)
        cavity = np.column_stack([centre + radius * np.cos(angles), radius * np.sin(angles)])
        along, throat, start = np.linspace(0, 1, 9), edge + _THROAT_MM / 2, side + self.neck_mm
        opening = throat * (self.mouth_mm / 2 / throat) ** along
        taper = np.column_stack([start + along * self.taper_mm, opening])
        back, top = centre - radius - _BEHIND_CAVITY_MM, self.height_mm / 2
        upper = np.vstack([cavity, [[start, edge]], taper, [[taper[-1, 0], top], [back, top]]])
        return (_points(np.vstack([[[centre - radius, 0]], upper, upper[::-1] * [1, -1]])),)


@dataclass(frozen=True)
class Plate(FlatElement):
    """Any outlines. The feed strip is on the origin, and joins the metal above to that below."""

    kind = "plate"
    outlines_mm: tuple[Points, ...] = checked(
        (
            ((0.5, 0.5), (8.0, 3.0), (8.0, 17.0), (-8.0, 17.0), (-8.0, 3.0), (-0.5, 0.5)),
            ((0.5, -0.5), (8.0, -3.0), (8.0, -17.0), (-8.0, -17.0), (-8.0, -3.0), (-0.5, -0.5)),
        ),
        list_of(list_of(check_point, 3, MAX_PLATE_POINTS, "points"), 1, MAX_OUTLINES, "outlines"),
    )

    def polygons_mm(self) -> tuple[Points, ...]:
        return self.outlines_mm

    @property
    def warnings(self) -> list[str]:
        return [f"{each[0].upper()}{each[1:]}." for each in drawing_doubts(self.shape)]

    def _refuse(self, key: str, fault: str | None) -> None:
        super()._refuse(f"{key}.outlines_mm", fault)

    def check_together(self) -> None:
        name = self.path("outlines_mm")
        if (points := sum(map(len, self.outlines_mm))) > MAX_PLATE_POINTS:
            message = (
                f"{name} is too detailed: it has {points:,} points, but may have {MAX_PLATE_POINTS}"
            )
            raise InputError(message, name)


def _points(rows: Array) -> Points:
    return tuple(map(tuple, (rows.round(6) + 0.0).tolist()))


@remembered(PREPARED)
def _drawing_fault(shape: Flat) -> str | None:
    if fault := outline_fault(shape) or shape.evident_size_fault(0, UNCROWDED):
        return fault
    edges = MetalEdges.of(shape)
    return next(filter(None, (feed_fault(edges, feed) for feed in shape.feeds)), None)


ELEMENTS = (FlatDipole, DiscMonopole, Vivaldi, Plate)
