"""What every shape offers once it is solved. Coupling, models and views see nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..geometry.frames import Transform
from ..units import Array
from .point_sources import PointSources


class Radiation(Protocol):
    """Far fields r·E of a body's currents, in its own frame."""

    def toward(self, theta: Array, phi: Array) -> Array:
        """Each current's field, for pairs of angles: [direction, (E_theta, E_phi), current]."""

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        """The fields of amplitudes[body, current]: [(E_theta, E_phi), body, theta, phi]."""


class SelfCheck(NamedTuple):
    """What a solution's own checks found. A figure that the shape does not check is 0."""

    s_error: float = 0.0  # an estimate, against the exact solution on the same mesh
    imbalance: float = 0.0  # the share of the accepted power that is not accounted for


@dataclass(frozen=True, eq=False)
class PreparedBody:
    """One shape at one frequency, reduced to the few currents that its neighbours can excite.

    There is first one current for each port: the shape alone with 1 A there, and its other ports
    open. The rest carry none through any port. Currents that are even in y come first.
    """

    k: float
    own_impedance: Array  # [current, current]: the EFIE matrix in this basis
    even_in_y: int  # how many of the currents

    @property
    def self_check(self) -> SelfCheck:
        return SelfCheck()

    @property
    def radiation(self) -> Radiation:
        raise NotImplementedError

    @property
    def sources(self) -> PointSources:
        """The currents as other bodies see them."""
        raise NotImplementedError


class Response(Protocol):
    """What the paper takes from a solver: one body's impedance, pattern and scattering.

    A body radiates through channels. First come its ports, and then what a wave excites while they
    are open. Frequency is the first axis throughout, and angles are the body's own.
    """

    @property
    def impedance(self) -> Array:
        """Z[frequency, port, port]."""

    def pattern(self, theta: Array, phi: Array) -> Array:
        """r·E toward other bodies for 1 A at a port: [frequency, direction, polarisation, port]."""

    def sent(self, theta: Array, phi: Array) -> Array:
        """r·E toward other bodies: [frequency, direction, polarisation, channel]."""

    def caught(self, theta: Array, phi: Array) -> Array:
        """The channels' amplitudes under 1 V/m from each direction; shaped as `sent`, but with one
        frequency if they are the same at all."""

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        """r·E of amplitudes[frequency, body, channel]: [polarisation, f, body, theta, phi]."""


class Harmonics(Protocol):
    """A round shape's currents at a stack's frequencies, each a cosine or a sine round its axis."""

    def turned(self, amplitudes: Array, angle: float) -> Array:
        """The amplitudes [frequency, current, port] of those currents, turned about the axis."""

    def along_x(self, bodies: Sequence[Any], distances: Array) -> Array:
        """The coupling of two such bodies in a row along x: [distance, frequency, ...]."""

    def blocks(self, along_x: Array, bearings: Array, imaged: bool) -> Array:
        """Z[pair, frequency, tested current, source current], from each pair's `along_x` and from
        bearings[(tested, source), pair]. If `imaged`, the sources are images in a wall."""


@dataclass(frozen=True, eq=False)
class Surface:
    """A body's metal as triangles, for drawing."""

    vertices: Array  # [vertex, (x, y, z)]
    triangles: Array  # [triangle, corner]
    density: Array  # |J| at each vertex, in A/m

    def placed(self, transform: Transform) -> "Surface":
        return replace(self, vertices=transform.applied_to(self.vertices))

    @property
    def mean_density(self) -> float:
        """The RMS of the density over its area."""
        a, b, c = self.vertices[self.triangles].swapaxes(0, 1)
        areas = np.linalg.norm(np.cross(b - a, c - a), axis=1)
        return float(
            np.sqrt(np.average((self.density[self.triangles] ** 2).mean(axis=1), weights=areas))
        )


class FullOrderBody(Protocol):
    """One shape at one frequency with all its unknowns, for what needs more than neighbours see."""

    points: Array  # [point, (x, y, z)] on its surface
    components: Array  # those that its currents have; see `PointSources`
    driven: Array  # [unknown, port]: the shape alone with 1 A at that port, and the others open
    impedance: Array  # [port, port]

    def tested(self, incident: Array) -> Array:
        """Volts on each unknown. incident[point, part] has them for a unit of each part."""

    def open_response(self, tested: Array) -> Array:
        """The current [unknown] that those volts drive, with every port open."""

    def sources(self, currents: Array, spacing: float) -> PointSources:
        """Samples currents[unknown, current] at points no further apart than `spacing`."""

    def skeleton(self, currents: Array, depth: float) -> PointSources:
        """Samples those currents at far fewer points, as seen from `depth` away or more."""

    def surface(self, current: Array) -> Surface: ...

    @property
    def nbytes(self) -> int: ...
