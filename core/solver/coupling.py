"""Mutual impedance between the reduced currents of two elements."""

from functools import lru_cache

import numpy as np

from ..units import Array
from .bessel import scaled_hankel
from .element import PreparedElement

_VALUES_AT_ONCE = 400_000


def axial_coupling(element: PreparedElement, distances: Array, kinds: int) -> Array:
    """Z[kind, distance, tested current, source current], the tested element at +x of the source.

    Kind 0 couples cosine currents and kind 1 sine currents; along x the two do not mix.
    """
    orders = element.orders
    count = int(orders[-1]) + 1
    spectra = element.spectra.reshape(len(orders), -1)
    slot = np.arange(len(orders)) - np.searchsorted(orders, orders)
    by_order = np.zeros((count, spectra.shape[1], slot.max() + 1), complex)
    by_order[orders, :, slot] = spectra

    blocks = np.empty((kinds, len(distances), len(orders), len(orders)), complex)
    stride = max(1, _VALUES_AT_ONCE // (count * spectra.size))
    for start in range(0, len(distances), stride):
        part = slice(start, start + stride)
        translation = _translation(element, distances[part], count)
        for kind in range(kinds):
            # Sine currents see the two polarisations' factors exchanged.
            factors = translation[..., :: 1 - 2 * kind, :].take(orders, axis=2)
            factors = factors.reshape(*factors.shape[:3], -1)
            factors *= spectra
            blocks[kind, part] = (factors @ by_order)[:, orders, :, slot].transpose(1, 2, 0)
    return blocks


def turned(element: PreparedElement, axial: Array, bearings: Array) -> Array:
    """Blocks [pair, tested, source] over cosine then sine currents, for elements at `bearings`."""
    index = np.concatenate(element.kinds)
    is_sine = np.arange(len(index)) >= len(element.kinds[0])
    angle = bearings[:, None] * element.orders[index] - is_sine * np.pi / 2
    cos, sin = np.cos(angle), np.sin(angle)
    cosine_block, sine_block = axial[:, :, index[:, None], index]
    cosine_block *= cos[:, :, None] * cos[:, None]
    sine_block *= sin[:, :, None] * sin[:, None]
    return np.asarray(cosine_block + sine_block)


def _translation(element: PreparedElement, distances: Array, count: int) -> Array:
    """Graf's theorem, (H_{n-m} ± (-1)^m·H_{n+m})/2: [distance, source n, tested m, ±, node]."""
    radial = element.radial_wavenumbers
    x = distances[:, None] * radial
    hankel = scaled_hankel(x, 2 * count - 1)
    hankel *= np.exp(-1j * x - 2 * element.radius * radial.imag)  # undoes both scalings
    # Real weights act on real and imaginary parts alike, at a quarter of the cost.
    mixed = _graf_weights(count) @ hankel.transpose(1, 0, 2).view(float)
    return np.asarray(mixed.view(complex).reshape(len(distances), count, count, 2, -1))


@lru_cache(maxsize=32)
def _graf_weights(count: int) -> Array:
    weights = np.zeros((count, count, 2, 2 * count - 1))
    for n, m in np.ndindex(count, count):
        weights[n, m, :, abs(n - m)] += 0.5 * (-1) ** max(m - n, 0)
        weights[n, m, :, n + m] += (-1) ** m * np.array([0.5, -0.5])
    return weights.reshape(-1, 2 * count - 1)
