"""What every shape offers once it is solved. Coupling, models and views see nothing else."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..units import Array
from .points import PointSources
from .scene import Body


class Radiation(Protocol):
    """Far fields r·E of a body's currents, in its own frame."""

    def toward(self, theta: Array, phi: Array) -> Array:
        """Of each current, for pairs of angles: [direction, (E_theta, E_phi), current]."""

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        """Of the sums amplitudes[body, current]: [(E_theta, E_phi), body, theta, phi]."""


@dataclass(frozen=True, eq=False)
class PreparedBody:
    """One shape at one frequency, reduced to the few currents that its neighbours can excite.

    With a port, current 0 is the shape alone carrying 1 A there, and the others carry none.
    Currents that are even in y come first.
    """

    k: float
    own_impedance: Array  # [current, current]: the EFIE matrix in this basis
    even_in_y: int  # how many of the currents

    @property
    def impedance(self) -> complex:
        return complex(self.own_impedance[0, 0])

    @property
    def radiation(self) -> Radiation:
        raise NotImplementedError

    @property
    def sources(self) -> PointSources:
        """The currents as other bodies see them."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Surface:
    """A body's metal as triangles, for drawing."""

    vertices: Array  # [vertex, (x, y, z)]
    triangles: Array  # [triangle, corner]
    density: Array  # |J| at each vertex, in A/m

    def placed(self, body: Body) -> "Surface":
        return replace(self, vertices=self.vertices @ body.pose.frame.T + body.place)

    @property
    def mean_density(self) -> float:
        """RMS over its area."""
        a, b, c = self.vertices[self.triangles].swapaxes(0, 1)
        areas = np.linalg.norm(np.cross(b - a, c - a), axis=1)
        return float(
            np.sqrt(np.average((self.density[self.triangles] ** 2).mean(axis=1), weights=areas))
        )


class WholeBody(Protocol):
    """One shape at one frequency with all its unknowns, for what needs more than neighbours see."""

    points: Array  # [point, (x, y, z)] on the metal
    driven: Array  # [unknown]: the shape alone with 1 A at its port; zero without one
    impedance: complex

    def tested(self, incident: Array) -> Array:
        """Volts on each unknown. incident[point, 4] has them for a unit J_x, J_y, J_z, div J."""

    def open_response(self, tested: Array) -> Array:
        """The current [unknown] that those volts drive, with the port open."""

    def sources(self, currents: Array, spacing: float) -> PointSources:
        """currents[unknown, current], at points no further apart than `spacing`."""

    def skeleton(self, currents: Array, depth: float) -> PointSources:
        """The same at far fewer points, as seen from `depth` away or more."""

    def surface(self, current: Array) -> Surface: ...

    @property
    def nbytes(self) -> int: ...
