"""Axes, the unit vectors of spherical coordinates, and the rigid motions that place a body."""

from typing import NamedTuple

import numpy as np

from ..memory import PASSING, remembered
from ..units import Array

Y, Z = 1, 2


class Transform(NamedTuple):
    """The motion from a shape's own frame to the scene's: a turn about z, a reflection if the body
    is an image, and then a translation."""

    turn: float
    mirrored_in: int | None  # the axis that is reversed
    place: tuple[float, float, float]

    def applied_to(self, points: Array) -> Array:
        """Moves points[point, (x, y, z)] into the scene."""
        return np.asarray(points @ frame_of(self.turn, self.mirrored_in).T + self.place)


@remembered(PASSING)
def frame_of(turn: float, mirrored_in: int | None) -> Array:
    """Gives the 3 × 3 matrix that turns a vector about z, and then reverses one axis or none."""
    cos, sin = np.cos(turn), np.sin(turn)
    frame = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    if mirrored_in:
        frame[mirrored_in] *= -1
    frame.flags.writeable = False
    return frame


def directions(theta: Array, phi: Array) -> Array:
    """Gives the radial unit vectors at those spherical angles, as [..., (x, y, z)]."""
    across = np.sin(theta)
    components = across * np.cos(phi), across * np.sin(phi), np.cos(theta)
    return np.stack(np.broadcast_arrays(*components), axis=-1)


def polarisations(theta: Array, phi: Array) -> Array:
    """Gives the unit vectors of theta and of phi, as [..., (theta, phi), (x, y, z)]."""
    horizontal = directions(np.full(np.shape(theta), np.pi / 2), phi + np.pi / 2)
    return np.stack([directions(theta + np.pi / 2, phi), horizontal], axis=-2)
