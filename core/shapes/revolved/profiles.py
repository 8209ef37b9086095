"""The base of the elements that have a profile, and the element that takes any profile."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...checks import Check, checked, list_of, number, optional
from ...errors import InputError, invalid
from ..element import FINEST_MM, Element, Points, in_metres, shared
from .shape import Revolved

MAX_PROFILE_POINTS = 200
_BICONE = (1.0, 0.5), (15.5, 8.0), (15.5, 12.0), (6.0, 18.5), (0.0, 18.5)


@dataclass(frozen=True)
class RoundElement(Element):
    def profile_mm(self) -> Points:
        """Gives the upper half as (rho, z) points, from the top of the feed cylinder to the
        axis."""
        raise NotImplementedError

    def lower_profile_mm(self) -> Points | None:
        """Gives the lower half from the feed's bottom, or None if it is the upper's mirror
        image."""
        return None

    @cached_property
    def shape(self) -> Revolved:
        upper, lower = self.profile_mm(), self.lower_profile_mm()
        mirrored = lower is None or lower == tuple((rho, -z) for rho, z in upper)
        return shared(Revolved(in_metres(upper), None if mirrored else in_metres(lower or ())))


def _half(lowest_mm: float) -> Check[Any]:
    point = list_of(number(lowest_mm, 500, "mm"), 2, 2, "numbers")
    return list_of(point, 2, MAX_PROFILE_POINTS, "points")


@dataclass(frozen=True)
class Profile(RoundElement):
    """Any outline, as (rho, z) points from each end of the feed cylinder to the axis."""

    kind = "profile"
    since_version = 1
    points_mm: Points = checked(_BICONE, _half(0))
    lower_mm: Points | None = checked(None, optional(_half(-500)), rare=True)

    def profile_mm(self) -> Points:
        return self.points_mm

    def lower_profile_mm(self) -> Points | None:
        return self.lower_mm

    def check_together(self) -> None:
        _check_half(self.path("points_mm"), self.points_mm, 1)
        if self.lower_mm:
            name, feed = self.path("lower_mm"), self.points_mm[0][0]
            _check_half(name, self.lower_mm, -1)
            if self.lower_mm[0][0] != feed:
                allowed = f"on the feed cylinder, at the upper half's first rho of {feed:g} mm"
                raise invalid(f"{name}[1]", list(self.lower_mm[0]), allowed)


def _check_half(name: str, points: Points, side: int) -> None:
    """Raises InputError unless the half stays on its `side` of z = 0, and ends on the axis.

    It must not cross or touch itself either.
    """
    for index, (rho, z) in enumerate(points, 1):
        last = index == len(points)
        if last and rho != 0:
            raise invalid(f"{name}[{index}]", [rho, z], "on the axis (rho = 0), being the last")
        if side * z < FINEST_MM or (rho < FINEST_MM and not last):
            way = "from" if side > 0 else "below"
            allowed = f"at least {FINEST_MM} mm from the axis and {way} z = 0"
            raise invalid(f"{name}[{index}]", [rho, z], allowed)
    if (touching := _first_touch(points)) is not None:
        first, point = touching
        where = f"from point {first} to {first + 1}" if first else "of the feed"
        raise InputError(
            f"{name}: the side {where} meets the outline again at point {point}, but a "
            "profile must not cross or touch itself",
            name,
        )


def _first_touch(points: Points) -> tuple[int, int] | None:
    """Finds the first place where a profile touches or crosses itself, or gives None.

    The result is a side (0 is the feed), and a point that lies on it or ends a side that crosses
    it.
    """
    corners = np.array([(points[0][0], 0.0), *points]) @ np.array([1, 1j])
    sides = np.diff(corners)
    if (short := np.flatnonzero(np.abs(sides) < FINEST_MM / 2)).size:
        return int(short[0]), int(short[0]) + 1
    # Each corner in each side's frame, where the side runs from 0 to 1.
    local = (corners - corners[:-1, None]) / sides[:, None]
    distance = np.abs(local - local.real.clip(0, 1)) * np.abs(sides)[:, None]
    side, corner = np.indices(local.shape)
    own = (corner == side) | (corner == side + 1)
    offset = np.where(own | (np.abs(local.imag) < 1e-12), 0, local.imag)
    straddles = offset[:, :-1] * offset[:, 1:] < 0
    faults = (distance < FINEST_MM / 2) & ~own
    faults[:, 1:] |= straddles & straddles.T
    found = np.argwhere(faults)
    return (int(found[0, 0]), int(found[0, 1])) if len(found) else None
