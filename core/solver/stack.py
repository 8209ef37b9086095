"""One prepared shape at several frequencies, padded to one size to be solved together."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..units import Array
from .body import PreparedBody
from .revolved.element import PreparedRevolved


@dataclass(frozen=True, eq=False)
class Stack:
    """Arrays are [frequency, current, ...]. A current that pads couples to nothing."""

    bodies: tuple[PreparedBody, ...]
    key: Hashable  # names it in caches; None keeps it out of them
    k: Array
    sizes: list[int]
    own_impedance: Array
    # Of a body of revolution's currents; -1 where they pad, and for any other shape:
    modes: Array
    orders: Array
    twins: Array  # the other current of the same mode, if it has one
    is_sine: Array

    @classmethod
    def of(cls, bodies: Sequence[PreparedBody], even_in_y: bool, key: Hashable = None) -> Self:
        """With `even_in_y`, only of those currents."""
        sizes = [each.even_in_y if even_in_y else len(each.own_impedance) for each in bodies]
        own = np.tile(np.eye(max(sizes), dtype=complex), (len(bodies), 1, 1))
        modes, orders, twins = np.full((3, *own.shape[:2]), -1)
        for row, (body, size) in enumerate(zip(bodies, sizes, strict=True)):
            own[row, :size, :size] = body.own_impedance[:size, :size]
            if isinstance(body, PreparedRevolved):
                modes[row, :size] = body.modes[:size]
                orders[row, :size] = body.orders[body.modes[:size]]
                if not even_in_y:
                    paired = np.flatnonzero(orders[row] > 0)
                    twins[row, paired] = np.roll(paired, len(paired) // 2)
        is_sine = np.arange(max(sizes)) >= np.array([[each.even_in_y] for each in bodies])
        k = np.array([each.k for each in bodies])
        return cls(tuple(bodies), key, k, sizes, own, modes, orders, twins, is_sine)

    @property
    def size(self) -> int:
        return int(self.own_impedance.shape[1])

    def turned(self, amplitudes: Array, angle: float) -> Array:
        """Of currents [frequency, current, ...] that are turned about the axis. Each cosine current
        mixes with the sine current of its mode."""
        phase = self.orders * angle
        twin = np.take_along_axis(amplitudes, self.twins[..., None], axis=1)
        mixed = np.where(self.is_sine, 1, -1) * np.sin(phase) * (self.twins >= 0)
        return np.asarray(np.cos(phase)[..., None] * amplitudes + mixed[..., None] * twin)


def padded(arrays: Sequence[Array]) -> Array:
    """Stacked, with zeros where one is shorter than another."""
    if len(arrays) == 1:
        return arrays[0][None]
    longest = [*map(max, zip(*(each.shape for each in arrays), strict=True))]
    stack = np.zeros((len(arrays), *longest), arrays[0].dtype)
    for row, each in zip(stack, arrays, strict=True):
        row[(*map(slice, each.shape),)] = each
    return stack
