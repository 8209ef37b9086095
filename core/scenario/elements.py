"""Antenna shapes. Each is a profile: the upper half of an outline, mirrored in z."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..errors import InputError, invalid
from ..solver.mesh import Outline
from ..units import MM
from .checks import Part, checked, list_of, number

Points: TypeAlias = tuple[tuple[float, ...], ...]

MAX_PROFILE_POINTS = 200
_FINEST_MM = 0.005


@dataclass(frozen=True)
class Element(Part):
    key = "element"

    def profile_mm(self) -> Points:
        """(rho, z) from the top of the feed cylinder to the axis."""
        raise NotImplementedError

    @cached_property
    def outline(self) -> Outline:
        return tuple((rho * MM, z * MM) for rho, z in self.profile_mm())

    @cached_property
    def width_mm(self) -> float:
        return 2 * max(rho for rho, _ in self.profile_mm())

    @property
    def tallness_mm(self) -> float:
        return 2 * max(z for _, z in self.profile_mm())

    def _require_above(self, name: str, floor: float, reason: str) -> None:
        if getattr(self, name) < floor + 4 * _FINEST_MM:
            raise invalid(self.path(name), getattr(self, name), f"above {floor:g} mm, {reason}")


@dataclass(frozen=True)
class Bicone(Element):
    """By default a stand-in for the paper's antenna, fitted to its size and band."""

    kind = "bicone"
    diameter_mm: float = checked(31.0, number(2, 500, "mm"))
    height_mm: float = checked(37.0, number(2, 1000, "mm"))
    cone_height_mm: float = checked(8.0, number(0.1, 500, "mm"))  # z at the cone's widest
    rim_mm: float = checked(4.0, number(0, 500, "mm"))
    cap_diameter_mm: float = checked(12.0, number(0, 500, "mm"))
    feed_diameter_mm: float = checked(2.0, number(0.05, 50, "mm"))
    gap_mm: float = checked(1.0, number(0.05, 50, "mm"))

    def check_together(self) -> None:
        self._require_above("diameter_mm", self.feed_diameter_mm, "the feed's diameter")
        self._require_above("cone_height_mm", self.gap_mm / 2, "half the feed gap")
        shoulder = 2 * (self.cone_height_mm + self.rim_mm)
        if self.height_mm < shoulder - 1e-9:
            allowed = f"at least {shoulder:g} mm, twice the cone's height plus rim"
            raise invalid(self.path("height_mm"), self.height_mm, allowed)
        if self.cap_diameter_mm > self.diameter_mm:
            allowed = f"at most the diameter, {self.diameter_mm:g} mm"
            raise invalid(self.path("cap_diameter_mm"), self.cap_diameter_mm, allowed)

    def profile_mm(self) -> Points:
        corners = [
            (self.feed_diameter_mm / 2, self.gap_mm / 2),
            (self.diameter_mm / 2, self.cone_height_mm),
            (self.diameter_mm / 2, self.cone_height_mm + self.rim_mm),
            (self.cap_diameter_mm / 2, self.height_mm / 2),
            (0.0, self.height_mm / 2),
        ]
        # A rim or cap of no size leaves two corners in one place.
        apart = np.hypot(*np.diff(corners, axis=0).T) >= _FINEST_MM
        return tuple(corner for corner, keep in zip(corners, [*apart, True], strict=True) if keep)


@dataclass(frozen=True)
class Dipole(Element):
    """By default the paper's thin dipole, resonant at 3 GHz."""

    kind = "dipole"
    length_mm: float = checked(47.5, number(2, 1000, "mm"))
    radius_mm: float = checked(0.1, number(_FINEST_MM, 50, "mm"))
    gap_mm: float = checked(2.262, number(0.05, 100, "mm"))

    def check_together(self) -> None:
        self._require_above("length_mm", self.gap_mm, "the feed gap")

    def profile_mm(self) -> Points:
        tip = self.length_mm / 2
        return ((self.radius_mm, self.gap_mm / 2), (self.radius_mm, tip), (0.0, tip))


@dataclass(frozen=True)
class Profile(Element):
    """Any outline, as (rho, z) points from the top of the feed cylinder to the axis."""

    kind = "profile"
    points_mm: Points = checked(
        Bicone().profile_mm(),
        list_of(list_of(number(0, 500, "mm"), 2, 2, "numbers"), 2, MAX_PROFILE_POINTS, "points"),
    )

    def profile_mm(self) -> Points:
        return self.points_mm

    def check_together(self) -> None:
        name = self.path("points_mm")
        for index, (rho, z) in enumerate(self.points_mm, 1):
            last = index == len(self.points_mm)
            if last and rho != 0:
                raise invalid(f"{name}[{index}]", [rho, z], "on the axis (rho = 0), being the last")
            if z < _FINEST_MM or (rho < _FINEST_MM and not last):
                allowed = f"at least {_FINEST_MM} mm from the axis and from z = 0"
                raise invalid(f"{name}[{index}]", [rho, z], allowed)
        if (touching := _first_touch(self.points_mm)) is not None:
            side, point = touching
            where = f"from point {side} to {side + 1}" if side else "of the feed"
            raise InputError(
                f"{name}: the side {where} meets the outline again at point {point}, but a "
                "profile must not cross or touch itself",
                name,
            )


def _first_touch(points: Points) -> tuple[int, int] | None:
    """A side (0 is the feed) and a point that lies on it or ends a side that crosses it."""
    corners = np.array([(points[0][0], 0.0), *points]) @ np.array([1, 1j])
    sides = np.diff(corners)
    if (short := np.flatnonzero(np.abs(sides) < _FINEST_MM / 2)).size:
        return int(short[0]), int(short[0]) + 1
    # Each corner in each side's frame, where the side runs from 0 to 1.
    local = (corners - corners[:-1, None]) / sides[:, None]
    distance = np.abs(local - local.real.clip(0, 1)) * np.abs(sides)[:, None]
    side, corner = np.indices(local.shape)
    own = (corner == side) | (corner == side + 1)
    offset = np.where(own | (np.abs(local.imag) < 1e-12), 0, local.imag)
    straddles = offset[:, :-1] * offset[:, 1:] < 0
    faults = (distance < _FINEST_MM / 2) & ~own
    faults[:, 1:] |= straddles & straddles.T
    found = np.argwhere(faults)
    return (int(found[0, 0]), int(found[0, 1])) if len(found) else None


ELEMENTS = (Bicone, Dipole, Profile)
