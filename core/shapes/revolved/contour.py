"""The contour in u = cos(theta) for the spectral integral of two elements' mutual impedance."""

import numpy as np

from ...units import Array

_FINEST = 0.025  # resolves the stationary point at u = 0 for elements 1,200 wavelengths apart
_LOG_STEP = 0.3
_TAIL_DECAY = 8.0  # the path ends where waves have fallen by exp(-8) across the gap


def contour(k: float, half_height: float, gap: float, refinement: float) -> tuple[Array, Array]:
    """Gives the nodes u and weights du of the half contour from 0 to infinity.

    The contour passes above the branch point at u = 1. The integrand is even and analytic, so the
    midpoint rule in a stretched variable converges geometrically. Steps grow in proportion to u,
    until the element's height limits them.
    """
    widest = 2 / (k * half_height)
    lift = min(0.6, widest)  # higher, and cos(k·u·z) would grow enough to cost digits
    end = np.hypot(1.3, _TAIL_DECAY * refinement / (k * gap))

    def index(t: Array) -> Array:
        """Gives the stretched variable, in which the nodes are one apart."""
        return np.asarray(refinement * (np.arcsinh(t / _FINEST) / _LOG_STEP + t / widest))

    def density(t: Array) -> Array:
        """Gives the derivative of `index`: the nodes per unit of t."""
        return np.asarray(refinement * (1 / (_LOG_STEP * np.hypot(t, _FINEST)) + 1 / widest))

    wanted = np.arange(int(np.ceil(index(end)))) + 0.5
    table = np.geomspace(_FINEST / 100, 2 * end, 200)
    t = np.interp(wanted, index(table), table)
    for _ in range(3):
        t -= (index(t) - wanted) / density(t)
    rise = np.tanh(t / lift)
    return t + 1j * lift * rise, (1 + 1j * (1 - rise**2)) / density(t)
