"""A body's skeleton: a few of its quadrature points, which carry its currents for other bodies.

The field of distant metal is smooth across a body, so it can be interpolated from a few points.
Testing a current with that interpolant moves the current to those points. This is an interpolative
decomposition, as in fast direct solvers, and one serves every frequency of a tier.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import solve_triangular

from ..geometry.clearance import Clearance
from ..geometry.solid import Geometry
from ..units import Array

SKETCHY = 0.85  # the refinement that a picture needs

_TOLERANCE = 1e-7  # of the kernel; fields are interpolated to about its square root
_NEAR_WEIGHT = 1e-3  # the sharp field of a close neighbour may be less exact than a distant one's
_SMOOTHNESS = 2.5  # over k: the depth of a source whose field varies as fast as a plane wave's


def skeleton(
    points: Array, shape: Geometry, clearance: Clearance, k: float, refinement: float = 1.0
) -> tuple[Array, Array]:
    """Chooses a skeleton among points[point, (x, y, z)]. It gives the indices of the chosen points,
    and the interpolation's weights [chosen, point].

    It interpolates with a kernel like the 1/R of a source that stands as near as other metal may:
    so the points crowd where a neighbour is close. Each next point is the one that is worst
    interpolated so far.
    """
    far = np.full(len(points), min(_SMOOTHNESS / k, shape.reach))
    near = _smooth_depth(points, shape, clearance, far)
    axes = np.ascontiguousarray(points.T)

    def column(index: int) -> Array:
        squared = ((axes - axes[:, index, None]) ** 2).sum(axis=0)
        distant, close = (
            np.sqrt(4 * d * d[index] / (squared + (d + d[index]) ** 2)) for d in (far, near)
        )
        return np.asarray(distant + _NEAR_WEIGHT * close)

    chosen, factor = _pivoted_cholesky(column, len(points), _TOLERANCE / refinement**8)
    weights = solve_triangular(factor[:, chosen], factor, check_finite=False)
    return chosen, weights / weights.sum(axis=0)  # so that charges still sum to zero


def _smooth_depth(points: Array, shape: Geometry, clearance: Clearance, most: Array) -> Array:
    """Gives each point's distance from other metal, up to about twice `most`. It is `Clearance.at`
    with the kinks smoothed away, since the interpolant would inherit them."""
    x, z = points[:, 0] - shape.axis_x, points[:, 2]
    depths = (
        clearance.beside + shape.radius - x,
        clearance.beside + shape.radius + x,
        clearance.beyond + z - shape.bottom,
        clearance.beyond + shape.top - z,
        clearance.anywhere,
    )
    return np.asarray(sum((depth**-2.0 for depth in depths), (2 * most) ** -2.0) ** -0.5)


def _pivoted_cholesky(
    column: Callable[[int], Array], count: int, tolerance: float
) -> tuple[Array, Array]:
    """Factorises a kernel matrix, which is given by its columns, until what is left of its diagonal
    is under the tolerance. It gives the pivots, and the factor [pivot, point]."""
    left = np.full(count, 1 + _NEAR_WEIGHT)
    factor, chosen = np.empty((64, count)), np.empty(0, int)
    while left[worst := int(left.argmax())] > tolerance:
        rank = len(chosen)
        if rank == len(factor):
            factor = np.vstack([factor, np.empty_like(factor)])
        factor[rank] = (column(worst) - factor[:rank, worst] @ factor[:rank]) / np.sqrt(left[worst])
        left -= factor[rank] ** 2
        chosen = np.append(chosen, worst)
    return chosen, factor[: len(chosen)]
