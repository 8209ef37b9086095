"""Mutual impedance between two like bodies of revolution side by side, by cylindrical waves.

A mode is a characteristic basis function of one azimuthal order m. For m > 0 it gives two currents:
a cosine one, and a sine one that is the same turned by a quarter period.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...memory import PREPARED, remembered
from ...solver.algebra import padded
from ...units import Array
from .bessel import scaled_hankel
from .prepared import PreparedRevolved

_VALUES_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Modes:
    """The `Harmonics` of one body at several frequencies: the mode and order of each current.

    Arrays are [frequency, current], and are padded with -1 where a frequency has fewer currents.
    """

    families: int  # 1 with cosine currents alone, and 2 with the sines
    modes: Array
    orders: Array
    partners: Array  # the other current of the same mode, if it has one
    is_sine: Array

    @classmethod
    def of(cls, bodies: Sequence[PreparedRevolved], even_in_y: bool) -> Self:
        """Lists the currents of one body for each frequency. `even_in_y` keeps only the cosines."""
        sizes = [each.even_in_y if even_in_y else len(each.modes) for each in bodies]
        modes, orders, partners = np.full((3, len(bodies), max(sizes)), -1)
        for row, (body, size) in enumerate(zip(bodies, sizes, strict=True)):
            modes[row, :size] = body.modes[:size]
            orders[row, :size] = body.orders[body.modes[:size]]
            if not even_in_y:
                paired = np.flatnonzero(orders[row] > 0)
                partners[row, paired] = np.roll(paired, len(paired) // 2)
        is_sine = np.arange(max(sizes)) >= np.array([[each.even_in_y] for each in bodies])
        return cls(1 if even_in_y else 2, modes, orders, partners, is_sine)

    def turned(self, amplitudes: Array, angle: float) -> Array:
        """Rotates amplitudes[frequency, current, column] about the axis by `angle`.

        Each cosine current mixes with the sine current of its mode.
        """
        phase = self.orders * angle
        partner = np.take_along_axis(amplitudes, self.partners[..., None], axis=1)
        mixed = np.where(self.is_sine, 1, -1) * np.sin(phase) * (self.partners >= 0)
        return np.asarray(np.cos(phase)[..., None] * amplitudes + mixed[..., None] * partner)

    def along_x(self, bodies: Sequence[PreparedRevolved], distances: Array) -> Array:
        """Gives the mutual Z[distance, frequency, family, mode, mode] of two bodies along x."""
        each = padded([axial_coupling(body, distances, self.families) for body in bodies])
        return np.asarray(each.transpose(2, 0, 1, 3, 4))

    def blocks(self, along_x: Array, bearings: Array, imaged: bool) -> Array:
        """Rotates `along_x` to each pair's bearing, and gives Z[pair, frequency, current, current].

        About the line between the two bodies, each current is part cosine and part sine.
        """
        pairs, count, families, modes, _ = along_x.shape
        # One `take` brings every frequency from its modes to its currents.
        first = np.arange(count * families).reshape(count, -1).T[..., None] * modes
        places = ((first + self.modes)[..., None] * modes + self.modes[:, None]).clip(0)
        blocks = along_x.reshape(pairs, -1).take(places, axis=1)
        angle = np.multiply.outer(bearings, self.orders) - np.pi / 2 * self.is_sine
        share = np.stack([np.cos(angle), np.sin(angle)][:families], axis=2) * (self.modes >= 0)
        tested, source = share.astype(blocks.real.dtype)
        if imaged:  # the image of a current that is even in y is minus that current
            source = np.where(self.is_sine, source, -source)
        blocks *= tested[..., :, None] * source[..., None, :]
        return np.asarray(blocks[:, 0] if families == 1 else blocks[:, 0] + blocks[:, 1])


def axial_coupling(element: PreparedRevolved, distances: Array, families: int) -> Array:
    """Gives Z[family, distance, mode, mode], with the rows' element at +x of the columns'.

    Family 0 couples cosine currents and family 1 sine currents. Along x the two do not mix. Between
    the tested mode t of order m and the source mode s of order n,

        Z[t, s] = sum over waves w of g_t(w) · T_mn(w, distance) · g_s(w)

    where a wave is one polarisation at one node of the contour, g is the mode's spectrum, and T is
    `_translation`.
    """
    orders = element.orders
    by_order, within_order = element.spectra_by_order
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
            # "dntw,nwi->dnti": d is the distance, and i a source mode's index within its order n.
            products = factors @ by_order
            blocks[family, part] = np.einsum("sdt->dts", products[:, orders, :, within_order])
    return blocks


def _translation(element: PreparedRevolved, distances: Array, count: int) -> Array:
    """Gives the translation coefficients (H_{n-m} ± (-1)^m·H_{n+m})/2 of Graf's addition theorem.

    The result is [distance, source order n, tested order m, ±, node].
    """
    radial = element.radial_wavenumbers
    x = distances[:, None] * radial
    hankel = scaled_hankel(x, 2 * count - 1)
    hankel *= np.exp(-1j * x - 2 * element.shape.radius * radial.imag)  # undoes both scalings
    # Real weights act on real and imaginary parts alike, at a quarter of the cost.
    mixed = _graf_weights(count) @ hankel.transpose(1, 0, 2).view(float)
    return np.asarray(mixed.view(complex).reshape(len(distances), count, count, 2, -1))


@remembered(PREPARED)
def _graf_weights(count: int) -> Array:
    """Gives the matrix that combines H_0, H_1, … into the coefficients of `_translation`."""
    weights = np.zeros((count, count, 2, 2 * count - 1))
    for n, m in np.ndindex(count, count):
        weights[n, m, :, abs(n - m)] += 0.5 * (-1) ** max(m - n, 0)
        weights[n, m, :, n + m] += (-1) ** m * np.array([0.5, -0.5])
    return weights.reshape(-1, 2 * count - 1)
