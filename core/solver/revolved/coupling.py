"""Mutual impedance between two bodies of revolution of one shape, side by side."""

from functools import lru_cache

import numpy as np

from ...units import Array
from .bessel import scaled_hankel
from .element import PreparedRevolved

_VALUES_AT_ONCE = 100_000


def axial_coupling(element: PreparedRevolved, distances: Array, families: int) -> Array:
    """Z[family, distance, mode, mode], with the rows' element at +x of the columns'.

    Family 0 couples cosine currents and family 1 sine currents; along x the two do not mix.
    Between tested mode t of order m and source mode s of order n,

        Z[t, s] = sum over waves w of g_t(w) · T_mn(w, distance) · g_s(w)

    where a wave is a polarisation at a node of the contour, and T is `_translation`.
    """
    orders = element.orders
    by_order, slots = element.spectra_by_order
    count = len(by_order)
    spectra = element.spectra.reshape(len(orders), -1)

    blocks = np.empty((families, len(distances), len(orders), len(orders)), complex)
    stride = max(1, _VALUES_AT_ONCE // (count * spectra.size))
    for start in range(0, len(distances), stride):
        part = slice(start, start + stride)
        translation = _translation(element, distances[part], count)
        for family in range(families):
            # Sine currents see the two polarisations' factors exchanged.
            factors = translation[..., :: 1 - 2 * family, :].take(orders, axis=2)
            factors = factors.reshape(*factors.shape[:3], -1)
            factors *= spectra
            # "dntw,nwi->dnti": d distance, and i a source mode's slot within its order n.
            by_slot = factors @ by_order
            blocks[family, part] = np.einsum("sdt->dts", by_slot[:, orders, :, slots])
    return blocks


def _translation(element: PreparedRevolved, distances: Array, count: int) -> Array:
    """Graf's theorem, (H_{n-m} ± (-1)^m·H_{n+m})/2: [distance, source n, tested m, ±, node]."""
    radial = element.radial_wavenumbers
    x = distances[:, None] * radial
    hankel = scaled_hankel(x, 2 * count - 1)
    hankel *= np.exp(-1j * x - 2 * element.shape.radius * radial.imag)  # undoes both scalings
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
