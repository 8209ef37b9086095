"""Galerkin matrices of the electric-field integral equation, one for each azimuthal order.

The expansion in orders is that of Mautz and Harrington (1969), here with real harmonics. A current
of order m is J_t·cos(m·phi) along the outline and -J_phi·sin(m·phi) round it. Turned by a quarter
period it gives the "sine" current, which has the same matrix.
"""

import numpy as np

from ...memory import PREPARED, remembered
from ...units import ETA, Array
from .mesh import Mesh
from .static import static_moments

_SAMPLES_AT_ONCE = 32_000  # keeps the working arrays in the processor's cache


def efie_matrices(mesh: Mesh, k: float, top_order: int) -> Array:
    """Gives the impedance matrices [order, unknown, unknown] for the orders 0 to `top_order`.

    They are complex symmetric. With G_m the modal Green's function, the vector potential takes
    G_{m-1} and G_{m+1} for horizontal current and G_m for vertical current. The scalar potential
    takes G_m.
    """
    n = mesh.count
    kernels = _modal_kernels(mesh, k, top_order + 2)
    direct, image = kernels[:, 0], kernels[:, 1] if mesh.parity else 0
    pair_index = _pairs(2 * n)[2]
    opposed = (direct - image).take(pair_index, axis=-1)  # horizontal current and charge
    aligned = (direct + image)[:, :-1].take(pair_index, axis=-1)  # vertical current
    orders = np.arange(top_order + 1)

    potential = mesh.horizontal.T / 2 @ opposed @ mesh.horizontal
    parts = potential[:, np.abs(orders - 1)]
    above = potential[:, 1:]
    parts[..., :n, :n] += above[..., :n, :n] + mesh.vertical.T @ aligned @ mesh.vertical
    parts[..., n:, n:] += above[..., n:, n:]
    parts[..., :n, n:] -= above[..., :n, n:]

    # rho·div J is constant on a segment: the triangles' slope, and -m times the pulse.
    means = np.repeat(np.diag(1 / (k * mesh.lengths)), 2, axis=0)
    charge = means.T @ opposed[:, :-1] @ means
    slopes = np.eye(n, k=1) - np.eye(n)
    sloped = slopes.T @ charge
    m = orders[:, None, None]
    parts[..., :n, :n] -= sloped @ slopes
    parts[..., :n, n:] += m * sloped
    parts[..., n:, n:] -= m**2 * charge
    parts[..., n:, :n] = parts[..., :n, n:].swapaxes(-1, -2)

    # jk·eta/(4 pi), times two if mirrored, times the azimuth integral of cos²: 2 pi or pi.
    parts *= k * ETA * (1 + mesh.parity) * np.where(m == 0, 0.5, 0.25)
    matrices = np.empty(parts.shape[1:], complex)
    matrices.real, matrices.imag = -parts[1], parts[0]
    return matrices[:, mesh.unknowns, mesh.unknowns]


def _modal_kernels(mesh: Mesh, k: float, orders: int) -> Array:
    """Gives the modal Green's functions between all Gauss points, times the points' weights.

    Each is the integral of cos(m·a)·exp(-jkR)/R over the azimuth a. The terms 1/R and -k²R/2 come
    from `static_moments`, and the smooth rest from the midpoint rule. The result is [(real,
    imaginary), (direct, mirror image), order, pair of points].
    """
    rho, z = mesh.points.T
    angles = (np.arange(orders + 3) + 0.5) * np.pi / (orders + 3)
    transform = np.cos(np.outer(np.arange(orders), angles)) * 2 * np.pi * k / len(angles)
    chord_squared = 4 * np.sin(angles[:, None] / 2) ** 2

    a, b, _ = _pairs(len(rho))
    product = k**2 * rho[a] * rho[b]
    packed = np.empty((2, 1 + mesh.parity, orders, len(a)))
    stride = _SAMPLES_AT_ONCE // len(angles)
    for image, sign in enumerate((1, -1)[: 1 + mesh.parity]):
        separation = k**2 * ((rho[a] - rho[b]) ** 2 + (z[a] - sign * z[b]) ** 2)
        for start in range(0, len(a), stride):
            part = slice(start, start + stride)
            kr = np.sqrt(separation[part] + product[part] * chord_squared)
            # One tangent of the half angle gives both sine and cosine, and is the faster call.
            half = kr / 2
            tangent = np.tan(half)
            sinc = tangent / ((1 + tangent * tangent) * half)
            packed[0, image, :, part] = transform @ (half - tangent * sinc)
            packed[1, image, :, part] = -transform @ sinc
    packed *= mesh.weights[a] * mesh.weights[b]
    inverse, distance = static_moments(mesh, orders)
    packed[0] += inverse - k**2 / 2 * distance
    return packed


@remembered(PREPARED)
def _pairs(count: int) -> tuple[Array, Array, Array]:
    """Gives the indices a ≤ b of each pair of points, and the table [a, b] of the pairs'
    numbers."""
    (a, b), pair_index = np.triu_indices(count), np.empty((count, count), int)
    pair_index[a, b] = pair_index[b, a] = np.arange(len(a))
    return a, b, pair_index
