"""A stack: one prepared shape at several frequencies, padded to one size to be solved together."""

from dataclasses import dataclass

import numpy as np

from ..memory import PREPARED, remembered
from ..units import Array
from .body import Harmonics, PreparedBody
from .shape import Preparation
from .store import bodies_over


@dataclass(frozen=True, eq=False)
class Stack:
    """Its arrays are [frequency, function, ...]. A function that only pads couples to nothing."""

    key: tuple[Preparation, tuple[float, ...], bool]  # the arguments of `stack_of`
    k: Array
    sizes: list[int]
    own_impedance: Array
    harmonics: Harmonics | None  # if the shape is round

    @property
    def size(self) -> int:
        return int(self.own_impedance.shape[1])

    @property
    def bodies(self) -> list[PreparedBody]:
        return bodies_over(*self.key[:2])


@remembered(PREPARED)
def stack_of(preparation: Preparation, frequencies: tuple[float, ...], even_in_y: bool) -> Stack:
    """Prepares the shape at those frequencies. With `even_in_y`, it keeps only such functions."""
    bodies = bodies_over(preparation, frequencies)
    sizes = [each.even_in_y if even_in_y else len(each.own_impedance) for each in bodies]
    own = np.tile(np.eye(max(sizes), dtype=complex), (len(bodies), 1, 1))
    for row, body, size in zip(own, bodies, sizes, strict=True):
        row[:size, :size] = body.own_impedance[:size, :size]
    k, harmonics = np.array([b.k for b in bodies]), preparation.shape.harmonics(bodies, even_in_y)
    return Stack((preparation, frequencies, even_in_y), k, sizes, own, harmonics)
