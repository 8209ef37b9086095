"""The singular, frequency-independent part of the modal Green's function.

This is singularity subtraction: exp(-jkR)/R = 1/R - k²R/2 + a smooth rest. The first two terms are
integrated once for each mesh. R is the distance between a point on one ring of the body and a point
on another, a is the difference of their azimuths, and m is the azimuthal order.
"""

import numpy as np
from scipy.special import ellipe, ellipkm1

from ...memory import PREPARED, Memo
from ...units import Array
from .mesh import GAUSS_POINTS, Mesh

_ORDER_STEP = 16
_POINTS_AT_ONCE = 40_000
_moments: Memo[Array] = Memo(PREPARED)


def static_moments(mesh: Mesh, orders: int) -> Array:
    """Gives the Galerkin integrals of cos(m·a)/R and cos(m·a)·R over azimuth and two segments.

    The result is [(1/R, R), (direct, mirror image), m, pair of points], for each m below `orders`.
    The image in z = 0 is there only if `mesh.parity` is 1, which means that the mesh is the upper
    half of a mirrored body. The points are the two Gauss points of each segment. The integrals are
    symmetric in them, so only the pairs i ≤ j are kept, in the order of `np.triu_indices`.

    Each point stands for the linear function on its segment that is 1 there and 0 at the other
    point. So these integrals can be added to kernels that are sampled at the points and multiplied
    by their Gauss weights.
    """
    # The count of orders is rounded up, so that nearby frequencies share one integration.
    rounded = -(-orders // _ORDER_STEP) * _ORDER_STEP
    key = mesh.nodes.tobytes(), mesh.parity, rounded  # different needs often give the same mesh
    return _moments.get_once(key, lambda: _integrate(mesh, rounded))[:, :, :orders]


def ring_integrals(rho: Array, source_rho: Array, separation_squared: Array, orders: int) -> Array:
    """Gives the integrals of cos(m·a)/R and cos(m·a)·R round a ring, as [term, order, ...].

    They are in closed form. `separation_squared` is the least R², between the two rings.
    """
    product = 2 * rho * source_rho
    inverse = _toroidal(separation_squared / product, orders + 1) * np.sqrt(8 / product)
    below = inverse[np.abs(np.arange(orders) - 1)]
    distance = (separation_squared + product) * inverse[:-1] - product * (below + inverse[1:]) / 2
    return np.stack([inverse[:-1], distance])


def _toroidal(excess: Array, orders: int) -> Array:
    """Gives the toroidal functions Q_{m-1/2}(1 + excess), as [order, ...].

    These Legendre functions start from the complete elliptic integrals, and go on by recurrence.
    """
    x = 1 + excess
    modulus = np.sqrt(2 / (1 + x))
    values = np.empty((orders, *x.shape))
    values[0] = modulus * ellipkm1(excess / (1 + x))
    values[1] = x * values[0] - 2 / modulus * ellipe(2 / (1 + x))
    # Upward recurrence is stable only close to the ring; elsewhere go down by ratios.
    far = np.arccosh(x) * orders > 12
    near_x = np.where(far, 1, x)
    for m in range(1, orders - 1):
        values[m + 1] = (2 * m * near_x * values[m] - (m - 0.5) * values[m - 1]) / (m + 0.5)
    far_x = x[far]
    ratios = np.ones((orders, far_x.size))
    ratio = np.zeros_like(far_x)
    for m in range(2 * orders, 0, -1):
        ratio = (m - 0.5) / (2 * m * far_x - (m + 0.5) * ratio)
        if m < orders:
            ratios[m] = ratio
    values[:, far] = values[0, far] * np.cumprod(ratios, axis=0)
    return values


def _integrate(mesh: Mesh, orders: int) -> Array:
    """Computes `static_moments`, with a finer quadrature for segments that are close."""
    count = mesh.count
    moments = np.zeros((2, 1 + mesh.parity, orders, count, 2, count, 2))
    tested, source = np.triu_indices(count)
    middles = mesh.nodes[:-1] + mesh.steps / 2
    for image, flip in enumerate(np.array([[1.0, 1.0], [1.0, -1.0]])[: 1 + mesh.parity]):
        apart = np.hypot(*(middles[tested] - middles[source] * flip).T)
        near = apart < 1.2 * (mesh.lengths[tested] + mesh.lengths[source])
        for pairs, singular in ((np.flatnonzero(near), True), (np.flatnonzero(~near), False)):
            batches = 1 + len(pairs) * (400 if singular else 9) // _POINTS_AT_ONCE
            for batch in np.array_split(pairs, batches):
                a, b = tested[batch], source[batch]
                block = _pair_moments(mesh, a, b, flip, orders, singular)
                block[a == b] = (block[a == b] + block[a == b].swapaxes(-1, -2)) / 2
                moments[:, image, :, a, :, b, :] = block
                moments[:, image, :, b, :, a, :] = block.swapaxes(-1, -2)
    a, b = np.triu_indices(2 * count)
    return moments.reshape(2, -1, orders, 4 * count**2).take(2 * count * a + b, axis=-1)


def _pair_moments(
    mesh: Mesh, tested: Array, source: Array, flip: Array, orders: int, singular: bool
) -> Array:
    """Gives the integrals of pairs of segments: [pair, term, order, tested shape, source shape]."""
    outer, outer_weights = _gauss(12 if singular else 3)
    if singular:
        outer_weights = outer_weights * 6 * outer * (1 - outer)
        outer = outer**2 * (3 - 2 * outer)
    here = mesh.nodes[tested, None] + outer[:, None] * mesh.steps[tested, None]
    offset = here - (mesh.nodes[source] * flip)[:, None]
    step = (mesh.steps[source] * flip)[:, None]
    if singular:
        foot = (offset * step).sum(axis=2) / mesh.lengths[source, None] ** 2
        inner, inner_weights = _graded_rule(foot.clip(0, 1)[..., None])
    else:
        inner, inner_weights = (np.broadcast_to(v, (len(tested), 3, 3)) for v in _gauss(3))
    between = offset[:, :, None] - inner[..., None] * step[:, :, None]
    squared = np.maximum((between**2).sum(axis=3), 1e-40)
    source_rho = mesh.nodes[source, :1, None] + inner * step[..., :1]
    kernel = ring_integrals(here[..., :1], np.maximum(source_rho, 1e-15), squared, orders)
    lengths = (mesh.lengths[tested] * mesh.lengths[source])[:, None, None, None, None]
    source_shapes = _shapes(inner) * inner_weights[..., None]
    inside = kernel.reshape(2 * orders, *inner.shape).transpose(1, 2, 0, 3) @ source_shapes
    moments = np.einsum("oa,potb->ptab", _shapes(outer) * outer_weights[:, None], inside)
    return np.asarray(lengths * moments.reshape(len(tested), 2, orders, 2, 2))


def _graded_rule(foot: Array) -> tuple[Array, Array]:
    """Gives a quadrature rule on [0, 1] whose nodes crowd toward `foot` from both sides.

    `foot` is the place on the source segment that is nearest to the tested point. The ring integral
    of 1/R peaks there as the logarithm of the distance, which the substitution x⁴ smooths.
    """
    x, w = _gauss(16)
    x, w = x**4, 4 * x**3 * w
    nodes = np.concatenate([foot * (1 - x), foot + (1 - foot) * x], axis=-1)
    return nodes, np.concatenate([foot * w, (1 - foot) * w], axis=-1)


def _gauss(count: int) -> tuple[Array, Array]:
    """Gives the nodes and weights of the Gauss–Legendre rule on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def _shapes(along: Array) -> Array:
    """Gives the two linear shape functions [..., 2], each 1 at one Gauss point and 0 at the
    other."""
    rising = (along - GAUSS_POINTS[0]) / (GAUSS_POINTS[1] - GAUSS_POINTS[0])
    return np.stack([1 - rising, rising], axis=-1)
