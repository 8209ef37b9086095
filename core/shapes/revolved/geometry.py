"""The outline of a body of revolution, in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.polygons import Outline, distance_to_area, sides_of
from ...geometry.solid import Geometry
from ...units import Array


@dataclass(frozen=True)
class RevolvedGeometry(Geometry):
    """A generating curve in two halves, each as (rho, z) from the feed cylinder to the axis."""

    upper: Outline
    lower: Outline | None = None  # if it is not the upper half's mirror image
    has_port: bool = True

    is_round = even_in_y = True

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def feed_places(self) -> Array:
        return np.zeros((int(self.has_port), 3))

    @property
    def mirrored(self) -> bool:
        return self.lower is None

    @cached_property
    def halves(self) -> tuple[Outline, Outline]:
        """The upper half, and the lower one turned over so that its z is positive too."""
        return self.upper, tuple((rho, -z) for rho, z in self.lower or ()) or self.upper

    @cached_property
    def polygons(self) -> list[Array]:
        upper, lower = map(np.array, self.halves)
        right = np.vstack([lower[::-1] * [1, -1], upper])
        return [np.vstack([right, right[-2:0:-1] * [-1, 1]])]

    @cached_property
    def current_path(self) -> float:
        return max(h[0][1] + float(np.hypot(*np.diff(h, axis=0).T).sum()) for h in self.halves)

    @property
    def rod_radius(self) -> float:
        return self.radius

    def furthest(self, direction: Array) -> Array:
        across = np.hypot(*direction[:2])
        rho, z = self.section[(self.section @ [across, direction[2]]).argmax()]
        return np.array([*direction[:2] * rho / (across or 1), z])

    def distance_to(self, points: Array) -> Array:
        places = np.hypot(points[:, 0], points[:, 1]) + 1j * points[:, 2]
        return distance_to_area(places, sides_of(self.polygons))
