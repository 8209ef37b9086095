"""The power balance of a solved board.

What the ports deliver is radiated into the air, or dissipated in the slab. The currents that the
dielectric sees must also cancel outside the slab, by the extinction theorem. On a finite mesh they
do not quite, and the power that they radiate into unbounded dielectric acts as a loss that the real
board lacks. That is the *leak*.
"""

import numpy as np

from ...memory import PREPARED, remembered
from ...solver.points import phasors, plane_wave_parts
from ...solver.scene import directions
from ...units import ETA, Z0, Array
from .grid import RADIATING

# A board that takes less of the available power than this is judged as if it took this much, since
# its resistance is then lost in the error of its reactance. The leak is known more closely.
_LEAST_DELIVERED = 5e-3
_LEAST_FOR_LEAK = 1e-4
_SPARE_ORDERS = 3
_PHASORS_AT_ONCE = 500_000


def loaded_currents(impedance: Array) -> Array:
    """Gives the ports' currents [port, fed port] on 50 ohms, scaled so that I^H·R·I is a share of
    the available power."""
    return np.asarray(2 * np.sqrt(Z0) * np.linalg.inv(impedance + Z0 * np.eye(len(impedance))))


def delivered_power(impedance: Array) -> Array:
    """Gives the share of the available power that the board takes, with each port fed in turn."""
    currents = loaded_currents(impedance)
    return np.asarray((currents.conj() * (impedance @ currents)).real.sum(axis=0))


def radiated_power(points: Array, moments: Array, k: float, refraction: complex = 1) -> Array:
    """Gives I^H·R·I for each current of moments[point, radiating part, current], as it radiates
    into an unbounded medium with that refractive index."""
    points, own_k = points - (points.min(axis=0) + points.max(axis=0)) / 2, k * refraction
    ways, across = _sphere(int(abs(own_k) * np.linalg.norm(points, axis=1).max()) + _SPARE_ORDERS)
    in_medium = (moments * np.repeat([1, refraction], 3)[:, None]).astype(np.complex64)

    def summed(some: Array) -> Array:
        ahead = (some @ points.T).astype(np.float32)
        waves = phasors(own_k.real * ahead)
        if own_k.imag:
            waves *= np.exp(-own_k.imag * ahead)
        return np.asarray(waves @ in_medium.reshape(len(points), -1))

    runs = np.array_split(ways, 1 + len(ways) * len(points) // _PHASORS_AT_ONCE)
    fields = across @ np.vstack([*map(summed, runs)]).reshape(len(ways), *moments.shape[1:])
    scale = abs(refraction) * ETA * (k / (4 * np.pi)) ** 2
    return np.asarray(scale * (np.abs(fields) ** 2).sum(axis=(0, 1)))


def power_imbalance(delivered: Array, radiated: Array, leak: Array, is_lossless: bool) -> float:
    """Gives the largest share of the delivered power that is not accounted for, of any fed port.
    It is negative if more is radiated than was delivered."""
    dissipated = delivered - radiated - leak
    unexplained = dissipated if is_lossless else np.minimum(dissipated, 0)
    taken = np.maximum(delivered, radiated + leak)
    shares = leak / taken.clip(_LEAST_FOR_LEAK) + unexplained / taken.clip(_LEAST_DELIVERED)
    return float(shares[np.abs(shares).argmax()])


@remembered(PREPARED)
def _sphere(order: int) -> tuple[Array, Array]:
    """Gives a Gauss rule on the sphere: its directions, and the weighted parts of a plane wave from
    each, as [direction, polarisation, radiating part]."""
    cosines, weights = np.polynomial.legendre.leggauss(order)
    theta = np.arccos(cosines).repeat(2 * order)
    phi = np.tile(np.arange(2 * order) * np.pi / order, order)
    roots = np.sqrt(weights * np.pi / order).repeat(2 * order)[:, None, None]
    return directions(theta, phi), roots * plane_wave_parts(theta, phi)[..., RADIATING]
