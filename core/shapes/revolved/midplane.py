"""The near field on the plane through a body's middle, for pictures of a scene that is even in z.

On that plane E is vertical. Each order's field is a cosine or sine of the azimuth times a function
of the distance from the axis, so a few distances give the whole plane.
"""

import numpy as np

from ...interpolation import spline_weights
from ...memory import PASSING, remembered
from ...solver.algebra import matmul
from ...solver.point_sources import phasors
from ...units import ETA, MM, Array

_STEP_BY_THE_METAL = 1 * MM
_GROWTH = 1.2  # of each distance from the rim over the one before


def midplane_field(k: float, rings: Array, samples: Array, around: int, places: bytes) -> Array:
    """Gives E_z[place, current] at `places`, which are the bytes of complex x + j·y.

    The `rings` are rho + j·z, and each is sampled at `around` azimuths. Their `samples` are
    [(cosine, sine), order, current, ring, (J_z, div J)].
    """
    orders, currents = samples.shape[1:3]
    rim = round(float(rings.real.max()), 6)
    distances, weights = _distances(places, rim)
    by_order = _by_order(k, rings, distances, around, orders)
    # d distance, m order, r ring, p part, f family, c current.
    at_distances = np.einsum("pdrm,fmcrp->dfmc", by_order, samples).astype(np.complex64)
    at_places = matmul(weights, at_distances.reshape(len(distances), -1))
    factors = _azimuth_factors(places, orders)
    summed = factors @ at_places.reshape(len(weights), -1, currents).view(np.float32)
    rho = np.abs(np.frombuffer(places, complex))[:, None]
    spreading = np.exp(-1j * k * rho) / rho * (-1j * k**2 * ETA / (4 * np.pi))
    return np.asarray(summed[:, 0].view(np.complex64) * spreading)


def _by_order(k: float, rings: Array, distances: Array, around: int, orders: int) -> Array:
    """Gives the kernels of `PointSources.near_field` for each order, integrated round each ring.

    They are divided by exp(-jk·rho)/rho, which makes them smooth in the distance rho. The result is
    [(J_z, div J), distance, ring, order].
    """
    half = (around + 1) // 2  # the kernels are even in azimuth
    angles, rho = (np.arange(half) + 0.5) * np.pi / half, distances[:, None, None]
    apart = np.hypot(np.abs(rho - np.outer(rings.real, np.exp(1j * angles))), rings.imag[:, None])
    of_current = phasors(k * (rho - apart)) * (rho / (k * apart))
    of_charge = of_current * ((1 + 1j * k * apart) / (k * apart) ** 2 * rings.imag[:, None])
    cosines = np.cos(np.outer(angles, np.arange(orders))) * 2 * np.pi / half
    return np.asarray(np.array([of_current, of_charge]) @ cosines)


@remembered(PASSING)  # a film asks again at each frequency
def _distances(places: bytes, rim: float) -> tuple[Array, Array]:
    """Gives distances from the axis, crowded near the `rim`, and spline weights[place,
    distance]."""
    rho = np.abs(np.frombuffer(places, complex))
    distances = [rho.min()]
    while distances[-1] < rho.max() or len(distances) < 4:
        past_rim = distances[-1] - rim
        distances.append(distances[-1] + max(_STEP_BY_THE_METAL, (_GROWTH - 1) * past_rim))
    nodes = np.array(distances)
    weights = spline_weights(nodes, rho, 3).astype(np.float32)
    weights[np.abs(weights) < 1e-9] = 0  # or their products would be slow, subnormal numbers
    return nodes, weights


@remembered(PASSING)
def _azimuth_factors(places: bytes, orders: int) -> Array:
    """Gives cos(m·phi) and then sin(m·phi) for every order m, as [place, 1, 2·orders]."""
    angles = np.outer(np.angle(np.frombuffer(places, complex)), np.arange(orders))
    return np.hstack([np.cos(angles), np.sin(angles)], dtype=np.float32)[:, None]
