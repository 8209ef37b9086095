"""The directions that an array is meant to serve. Every worst figure is taken within them."""

from typing import NamedTuple, Self

import numpy as np

from ..geometry.frames import directions
from ..scenario.driven import DrivenArray
from ..units import Array

WALL_SECTOR_DEG = 60  # along a wall every pattern fades, so any error grows without limit
_USEFUL_DEG = 60  # toward a pair's baseline, any error in phase is a large one in angle
_SLACK_DEG = 1e-3


class FieldOfView(NamedTuple):
    """A cone round a direction on the horizon. If it is all round, ranging uses the pair's
    front."""

    half_deg: float = 180
    facing_deg: float = 90

    @classmethod
    def usual_for(cls, array: DrivenArray | None) -> Self:
        """Gives the default view: a sector in front of a wall, and all round if there is none."""
        return (
            cls(WALL_SECTOR_DEG) if array and array.plane and array.plane.kind == "wall" else cls()
        )

    @property
    def is_all_round(self) -> bool:
        return self.half_deg == 180

    @property
    def angle_reach_deg(self) -> float:
        """The largest angle from a pair's broadside at which angle errors count."""
        return self.half_deg if self.half_deg < 90 else _USEFUL_DEG

    @property
    def table_reach_deg(self) -> float:
        """The angle from a pair's broadside that its calibration table is to cover."""
        return _USEFUL_DEG if self.is_all_round else min(self.half_deg, 90)

    def holds(self, theta: Array | float, phi: Array) -> Array:
        """Says whether each direction, in radians, lies in the cone."""
        ahead = directions(np.asarray(theta), phi - np.radians(self.facing_deg))[..., 0]
        return np.asarray(np.degrees(np.arccos(ahead.clip(-1, 1))) < self.half_deg + _SLACK_DEG)

    def is_useful(self, angle: Array) -> Array:
        """Says whether angle errors count at each of these angles from broadside, in radians."""
        return np.asarray(np.degrees(np.abs(angle)) < self.angle_reach_deg + _SLACK_DEG)

    def __str__(self) -> str:
        facing = direction_name(self.facing_deg)
        return "all round" if self.is_all_round else f"within ±{self.half_deg:g}° of {facing}"


def direction_name(phi_deg: float) -> str:
    """Names an azimuth by its axis, if it lies along one."""
    axes = {0: "+x", 90: "+y", 180: "−x", 270: "−y"}
    return axes.get(round(phi_deg) % 360, f"φ = {phi_deg:.4g}°")
