"""Integrals of 1/R and R over triangles in closed form, and quadrature rules on a triangle."""

import numpy as np

from ..memory import PREPARED, remembered
from ..units import Array

_PARALLEL = 1e-8  # radians


def over_triangles(places: Array, heights: Array, corners: Array) -> tuple[Array, Array, Array]:
    """Integrates the kernels g = 1/R and g = R over triangles, as seen from some points.

    It gives three arrays [kernel, triangle, point, ...]: the integral of g; that of (r' - r)·g
    along the triangle's plane, as x + j·y; and that of grad g, as (x, y, z).

    The `corners` are x + j·y at z = 0, anticlockwise. The points stand at `heights` over `places`,
    each [triangle, point]. Gauss's theorem takes each integral to the edges (Wilton et al., 1984).
    """
    steps = (np.roll(corners, -1, axis=1) - corners).T[..., None]
    lengths, offsets = np.abs(steps), corners.T[..., None] - places  # [edge, triangle, point]
    tangent, above = steps / lengths, heights**2
    local = offsets * tangent.conj()
    inside, start = -local.imag, local.real.copy()
    end, squared = start + lengths, inside**2 + above
    to_start = np.sqrt(squared + start**2)
    to_end = np.roll(to_start, -1, axis=0)
    inverse = _inverse_along(lengths, to_start + to_end)
    at_start, at_end = start * to_start, end * to_end
    linear = (squared * inverse + at_end - at_start) / 2  # of R along the edge
    cubic = (at_end * to_end**2 - at_start * to_start**2 + 3 * squared * linear) / 4

    solid_angle = np.zeros(heights.shape)
    if heights.any():  # van Oosterom and Strackee, 1983
        dots = squared + start * end
        below = to_start.prod(axis=0) + (dots * np.roll(to_start, 1, axis=0)).sum(axis=0)
        solid_angle = 2 * np.arctan2(heights * (inside * lengths).sum(axis=0), below)
    of_inverse = (inside * inverse).sum(axis=0) - heights * solid_angle
    of_distance = ((inside * linear).sum(axis=0) + above * of_inverse) / 3
    outward = -1j * tangent
    flux = np.array([(outward * each).sum(axis=0) for each in (inverse, linear, cubic / 3)])
    upward = np.array([-solid_angle, heights * of_inverse])
    gradient = np.stack([-flux[:2].real, -flux[:2].imag, upward], axis=-1)
    return np.array([of_inverse, of_distance]), flux[1:], gradient


def between_coplanar_triangles(one: Array, other: Array) -> Array:
    """Gives the double integral of 1/R over pairs of triangles in one plane.

    Their corners [pair, corner] are x + j·y. Gauss's theorem, used twice, makes it minus the
    integral of R·dl·dl' round both triangles' edges, and that has a closed form for each two edges.
    """
    a, b = one.T[:, None], other.T[None]  # [one's edge, the other's edge, pair]
    along_a, along_b = np.roll(a, -1, axis=0) - a, np.roll(b, -1, axis=1) - b
    way_a, way_b = along_a / np.abs(along_a), along_b / np.abs(along_b)
    turn = way_b / way_a
    is_parallel = np.abs(turn.imag) < _PARALLEL
    sine = np.where(is_parallel, 1, turn.imag)

    total = np.zeros(turn.shape)
    for end_a, sign_a in ((a, -1), (a + along_a, 1)):
        for end_b, sign_b in ((b, -1), (b + along_b, 1)):
            seen_from_a, seen_from_b = (end_b - end_a) / way_a, (end_a - end_b) / way_b
            on_a, on_b = _distance_along(seen_from_a), _distance_along(seen_from_b)
            # R has degree 1 about the lines' meeting point, so Euler's theorem leaves the ends.
            skew = -(on_b * -seen_from_b.imag + on_a * seen_from_a.imag) / (3 * sine)
            parallel = turn.real * (np.abs(seen_from_a) ** 3 / 3 - seen_from_a.real * on_a)
            total += sign_a * sign_b * np.where(is_parallel, parallel, skew)
    return np.asarray(np.abs((turn.real * total).sum(axis=(0, 1))))


def _distance_along(offsets: Array) -> Array:
    """Gives the integral of R along the real axis, from the foot of the perpendicular from a point
    to where the line ends. `offsets` is the vector from the point to that end."""
    along, aside, apart = offsets.real, np.abs(offsets.imag) + 1e-30, np.abs(offsets)
    stretch = np.copysign(np.log((np.abs(along) + apart + 1e-30) / aside), along)
    return np.asarray((along * apart + aside**2 * stretch) / 2)


def _inverse_along(length: Array, to_both_ends: Array) -> Array:
    """Gives the integral of 1/R along an edge, from the sum of the distances to its two ends."""
    return np.asarray(np.log((to_both_ends + length) / np.maximum(to_both_ends - length, 1e-20)))


@remembered(PREPARED)
def product_rule(order: int) -> tuple[Array, Array]:
    """Gives a Gauss–Legendre rule on a square that is collapsed onto the triangle: barycentric
    coordinates, and weights that sum to 1. Its points crowd toward the edges, where a neighbour's
    field varies fastest."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    u, v = (each.ravel() for each in np.meshgrid((1 + nodes) / 2, (1 + nodes) / 2))
    shares = np.column_stack([1 - u, u * v, u * (1 - v)])
    return shares, np.outer(weights, weights).ravel() * u / 2


@remembered(PREPARED)
def dunavant_rule() -> tuple[Array, Array]:
    """Gives Dunavant's rule of degree 6: barycentric coordinates, and weights that sum to 1."""
    orbits = (
        (0.116786275726379, 0.249286745170910, 0.249286745170910),
        (0.050844906370207, 0.063089014491502, 0.063089014491502),
        (0.082851075618374, 0.053145049844817, 0.310352451033784),
        (0.082851075618374, 0.310352451033784, 0.053145049844817),
    )
    shares = [np.roll([a, b, 1 - a - b], turn) for _, a, b in orbits for turn in range(3)]
    return np.array(shares), np.repeat([weight for weight, _, _ in orbits], 3)
