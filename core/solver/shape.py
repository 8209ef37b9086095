"""What every shape answers for itself, in its own frame and in metres. See core/shapes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..units import GHZ, Z0, Array

if TYPE_CHECKING:  # each of these is made from a shape
    from .body import Harmonics, PreparedBody, Response, Surface, WholeBody
    from .preparation import Clearance, Preparation

# One mesh serves a whole tier, so its static integrals are shared and sweeps stay smooth.
TIERS = tuple(top * GHZ for top in (0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 14, 18))


def tier_of(frequency: float) -> float:
    """The highest frequency that shares this one's mesh."""
    return next((top for top in TIERS if frequency <= top), frequency)


class Geometry(ABC):
    """Where a shape's metal and ports are. `radius` to `top` give the cylinder that encloses it."""

    is_round: ClassVar[bool] = False  # a turn about its z axis changes nothing
    even_in_y: ClassVar[bool] = False  # it is its own mirror image in y

    @property
    @abstractmethod
    def polygons(self) -> list[Array]:
        """Its cut by its own x–z plane, as closed outlines [corner, (x, z)]."""

    @property
    @abstractmethod
    def feed_places(self) -> Array:
        """Where its ports are: [port, (x, y, z)]. An obstacle has none."""

    @property
    @abstractmethod
    def mirrored(self) -> bool:
        """Whether it is its own mirror image in z, and each of its ports too."""

    @property
    @abstractmethod
    def current_path(self) -> float:
        """The length along the metal from its origin to its furthest end."""

    @property
    @abstractmethod
    def rod_radius(self) -> float:
        """The radius of a rod that rings for as long."""

    @abstractmethod
    def furthest(self, direction: Array) -> Array:
        """The point of the shape that lies furthest along `direction`."""

    @abstractmethod
    def distance_to(self, points: Array) -> Array:
        """The distance from each of points[point, (x, y, z)] to the metal; 0 inside it."""

    @cached_property
    def ports(self) -> int:
        return len(self.feed_places)

    @cached_property
    def section(self) -> Array:
        """All the corners of `polygons`."""
        return np.vstack(self.polygons)

    @property
    def nbytes(self) -> int:
        return 200 * len(self.section)

    @cached_property
    def _hash(self) -> int:  # an outline may be long, and a sweep looks it up at each frequency
        return hash((self.section + 0.0).tobytes())

    @cached_property
    def _bounds(self) -> list[float]:
        return [*self.section.min(axis=0).tolist(), *self.section.max(axis=0).tolist()]

    @property
    def radius(self) -> float:
        return (self._bounds[2] - self._bounds[0]) / 2

    @property
    def axis_x(self) -> float:
        return (self._bounds[2] + self._bounds[0]) / 2

    @property
    def bottom(self) -> float:
        return self._bounds[1]

    @property
    def top(self) -> float:
        return self._bounds[3]

    @property
    def diagonal(self) -> float:
        return float(np.hypot(2 * self.radius, self.top - self.bottom))

    @property
    def centre(self) -> Array:
        return np.array([self.axis_x, 0, (self.bottom + self.top) / 2])

    @cached_property
    def reach(self) -> float:
        """No metal is further than this from the shape's origin."""
        return float(np.hypot(*self.section.T).max())


class Shape(Geometry):
    """Geometry that can be solved. It must be frozen, since it is part of every key in memory, and
    its `repr` must tell it from any other, since that is its key on disk."""

    # It is solved in milliseconds: several frequencies at once, and within a frame of a drag.
    is_light: ClassVar[bool] = False
    # It takes seconds, so it is prepared for no more than is asked of it.
    is_heavy: ClassVar[bool] = False

    @property
    def most_unknowns(self) -> float:
        """On a finer mesh than its usual one."""
        return np.inf

    @property
    def is_lossless(self) -> bool:
        return True

    @abstractmethod
    def unknowns(self, frequency: float, clearance: Clearance, refinement: float = 1.0) -> int:
        """The size of its largest matrix, found without solving it."""

    @abstractmethod
    def size_fault(self, frequency: float, clearance: Clearance) -> str | None:
        """Why it is too large to solve, if it is, and what would help."""

    @abstractmethod
    def method(self, preparation: Preparation, frequency: float) -> str:
        """How `prepare` will go about it, in words for the plan."""

    @abstractmethod
    def prepare(self, preparation: Preparation, frequency: float) -> PreparedBody:
        """Solves it, and reduces it to the currents that its neighbours can excite."""

    @abstractmethod
    def whole(self, preparation: Preparation, frequency: float) -> WholeBody:
        """Solves it with all its unknowns."""

    @abstractmethod
    def lone_current(self, frequency: float, port: int, share: float) -> Any:
        """Its current alone, as its gallery entry draws it. The port, counted from 0, has 1 V
        behind 50 ohms and `share` of its impedance; any others are on 50 ohms."""

    @abstractmethod
    def bare_surface(self) -> Surface:
        """Its metal with no current, and coarsely."""

    def served_by(self, clearance: Clearance) -> Clearance:
        """What it is prepared for, where it has that clearance. It may be a narrower one."""
        return clearance

    # A meshed shape's matrix can be interpolated across a band; see core/surfaces/band.py.

    def shared_band(self, frequency: float) -> tuple[float, float]:
        """The hertz that one band covers, with this frequency."""
        return frequency, frequency

    def one_in_each_band(self, frequencies: Array) -> list[float]:
        """The lowest of the `frequencies` in each."""
        lowest = []
        while frequencies.size:
            lowest.append(float(frequencies.min()))
            frequencies = frequencies[frequencies > self.shared_band(lowest[-1])[1]]
        return lowest

    def has_band(self, preparation: Preparation, frequency: float) -> bool:
        return False

    def has_sweep_band(self, clearance: Clearance) -> bool:
        """Whether it may have a band that pays only in a sweep."""
        return False

    # Short cuts that a round shape offers. None leaves it to the general way.

    def harmonics(self, bodies: Sequence[Any], even_in_y: bool) -> Harmonics | None:
        return None

    def level_response(self, frequencies: Array) -> Response | None:
        """What the paper's models need of it in a level scene."""
        return None

    def level_echo(self, frequency: float, theta: Array, phi: Array) -> Array | None:
        """r·E[theta, phi, polarisation], open and under 1 V/m upright that travels along +x."""
        return None

    def level_field(self, whole: Any, currents: Array, depth: float, places: Array) -> Array | None:
        """E_z[place, current] half-way up a level scene, at x + j·y in its own frame. It is for
        pictures, as the `skeleton` of its `whole` is."""
        return None


def at_ports(impedance: Array, fed: int) -> Array:
    """The ports' currents, when all are on 50 ohms and one has 1 V behind that."""
    return np.linalg.inv(impedance + Z0 * np.eye(len(impedance)))[:, fed]
