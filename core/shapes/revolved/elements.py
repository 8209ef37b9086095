"""Antennas that are bodies of revolution."""

from dataclasses import dataclass

import numpy as np

from ...checks import checked, number
from ...errors import invalid
from ..element import FINEST_MM, Points
from .profiles import Profile, RoundElement


@dataclass(frozen=True)
class Bicone(RoundElement):
    """A capped bicone. The default has the size and band of the paper's antenna, not its
    outline."""

    kind = "bicone"
    since_version = 1
    rings_briefly = True
    diameter_mm: float = checked(31.0, number(2, 500, "mm"))
    height_mm: float = checked(37.0, number(2, 1000, "mm"))
    cone_height_mm: float = checked(8.0, number(0.1, 500, "mm"))  # z at the cone's widest
    rim_mm: float = checked(4.0, number(0, 500, "mm"))
    cap_diameter_mm: float = checked(12.0, number(0, 500, "mm"))
    feed_diameter_mm: float = checked(2.0, number(0.05, 50, "mm"))
    gap_mm: float = checked(1.0, number(0.05, 50, "mm"))

    def check_together(self) -> None:
        self.require_above("diameter_mm", self.feed_diameter_mm, "the feed's diameter")
        self.require_above("cone_height_mm", self.gap_mm / 2, "half the feed gap")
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
        apart = np.hypot(*np.diff(corners, axis=0).T) >= FINEST_MM
        return tuple(corner for corner, keep in zip(corners, [*apart, True], strict=True) if keep)


@dataclass(frozen=True)
class Dipole(RoundElement):
    """A cylindrical dipole. The default is the paper's thin dipole, resonant at 3 GHz."""

    kind = "dipole"
    since_version = 1
    length_mm: float = checked(47.5, number(2, 1000, "mm"))
    radius_mm: float = checked(0.1, number(FINEST_MM, 50, "mm"))
    gap_mm: float = checked(2.262, number(0.05, 100, "mm"))

    def check_together(self) -> None:
        self.require_above("length_mm", self.gap_mm, "the feed gap")

    def profile_mm(self) -> Points:
        tip = self.length_mm / 2
        return ((self.radius_mm, self.gap_mm / 2), (self.radius_mm, tip), (0.0, tip))


@dataclass(frozen=True)
class Discone(RoundElement):
    """A disc over a solid cone."""

    kind = "discone"
    disc_diameter_mm: float = checked(18.0, number(2, 500, "mm"))
    cone_diameter_mm: float = checked(26.0, number(2, 500, "mm"))
    cone_height_mm: float = checked(22.0, number(1, 400, "mm"))
    disc_thickness_mm: float = checked(1.0, number(0.1, 50, "mm"))
    feed_diameter_mm: float = checked(1.5, number(0.05, 50, "mm"))
    gap_mm: float = checked(0.6, number(0.05, 50, "mm"))

    def check_together(self) -> None:
        self.require_above("disc_diameter_mm", self.feed_diameter_mm, "the feed's diameter")
        self.require_above("cone_diameter_mm", self.feed_diameter_mm, "the feed's diameter")

    def profile_mm(self) -> Points:
        rim, under = self.disc_diameter_mm / 2, self.gap_mm / 2
        over = under + self.disc_thickness_mm
        return (self.feed_diameter_mm / 2, under), (rim, under), (rim, over), (0.0, over)

    def lower_profile_mm(self) -> Points:
        apex = -self.gap_mm / 2
        base = apex - self.cone_height_mm
        return (self.feed_diameter_mm / 2, apex), (self.cone_diameter_mm / 2, base), (0.0, base)


@dataclass(frozen=True)
class Monocone(RoundElement):
    """A solid cone that stands on its point, on a ground at 0."""

    kind = "monocone"
    needs_ground = True
    diameter_mm: float = checked(36.0, number(2, 500, "mm"))
    height_mm: float = checked(20.0, number(1, 500, "mm"))
    feed_diameter_mm: float = checked(1.3, number(0.05, 50, "mm"))
    gap_mm: float = checked(0.5, number(0.025, 25, "mm"))  # from the ground to the cone

    @property
    def tallness_mm(self) -> float:
        return self.height_mm

    def with_its_image(self) -> Profile:
        return Profile(self.profile_mm())

    def check_together(self) -> None:
        self.require_above("diameter_mm", self.feed_diameter_mm, "the feed's diameter")
        self.require_above("height_mm", self.gap_mm, "the feed gap")

    def profile_mm(self) -> Points:
        top = self.height_mm
        return (self.feed_diameter_mm / 2, self.gap_mm), (self.diameter_mm / 2, top), (0.0, top)


ELEMENTS = (Bicone, Dipole, Discone, Monocone, Profile)
