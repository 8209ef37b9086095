"""Bessel and Hankel functions of every order at once, by recurrence.

Arguments have Im x <= 0. Results are scaled so that evanescent waves cannot overflow.
"""

import numpy as np
from scipy.special import hankel2e

from ...units import Array


def scaled_bessel(x: Array, orders: int) -> Array:
    """Gives J_m(x)·exp(-|Im x|) as [order, ...] for m below `orders`, by Miller's algorithm.

    That is a downward recurrence, which is normalised at the end by a known sum.
    """
    largest = float(np.abs(x).max())
    start = int(max(orders + 4, largest + 5 * largest ** (1 / 3) + 6))
    values, half = np.empty((orders, *x.shape), complex), np.asarray(x / 2, complex)
    squared, turned = half * half, 1j * half
    # The recurrence is on J_m·m!/(x/2)^m, which needs no division. That only grows, so it starts
    # small.
    above, here, series = np.zeros_like(half), np.full_like(half, 1e-200), np.zeros_like(half)
    for m in range(start, 0, -1):
        series += here
        series *= turned
        series *= 1 / m
        above *= squared
        above *= -1 / (m * (m + 1))
        above += here
        above, here = here, above
        if m <= orders:
            values[m - 1] = here
    scale = np.exp(1j * x.real) / (here + 2 * series)  # exp(jx) = J_0 + 2 sum j^m J_m
    for m in range(orders):
        values[m] *= scale
        scale *= half * (1 / (m + 1))
    return values


def scaled_hankel(x: Array, orders: int) -> Array:
    """Gives H⁽²⁾_m(x)·exp(jx) as [order, ...] for m below `orders`, by upward recurrence."""
    values = np.empty((max(orders, 2), *x.shape), complex)
    values[0], values[1] = hankel2e(0, x), hankel2e(1, x)
    factors = np.multiply.outer(2 * np.arange(orders), 1 / x)
    for m in range(1, orders - 1):
        values[m + 1] = factors[m] * values[m] - values[m - 1]
    return values[:orders]
