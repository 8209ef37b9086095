"""Mirror symmetry, which splits a body's matrix into sectors that do not couple.

A body with m mirrors is 2^m copies of one part. Any field on it is a sum of fields that are even or
odd in each mirror, and each such choice is a sector. In a sector the current on every copy is that
on the first, mirrored and with a sign, so only the first copy needs unknowns.
"""

from dataclasses import dataclass

import numpy as np

from ..units import Array
from .mirrors import MirrorLine

_ENTRIES_AT_ONCE = 100_000


@dataclass(frozen=True)
class MirrorSymmetry:
    mirrors: tuple[MirrorLine, ...] = ()  # planes that stand square to each other, and to y = 0

    @property
    def sectors(self) -> int:
        """The number of sectors, which is also the number of copies."""
        return int(2 ** len(self.mirrors))

    def signs(self, is_magnetic: bool = False) -> Array:
        """Gives the sign of the mirrored current as [sector, copy].

        The first sector is that of a port on the mirrors. Its current runs along z, so a mirror in
        z reverses it.
        """
        signs: Array = np.ones((1, 1))
        for mirror in self.mirrors:
            fed = 1 if mirror.normal == 1 else -1
            signs = np.kron([[1, fed], [1, -fed]], signs)
        return signs[::-1] if is_magnetic else signs

    def signed_as(self, sector: int, is_magnetic: bool) -> int:
        """Gives the sector whose electric current has the signs that this current has in `sector`.

        A magnetic current is an axial vector, so each mirror gives it the opposite sign.
        """
        return self.sectors - 1 - sector if is_magnetic else sector

    def sum_by_sector(self, operators: Array) -> None:
        """Turns operators[source's copy, row, column] into [sector, row, column], in place."""
        signs = self.signs().astype(operators.real.dtype)
        at_once = 1 + _ENTRIES_AT_ONCE // max(operators.shape[2], 1)
        for start in range(0, operators.shape[1] if self.mirrors else 0, at_once):
            rows = operators[:, start : start + at_once].view(signs.dtype)
            rows[:] = np.tensordot(signs, rows, 1)

    def is_idle(self, entered_copy: Array, is_magnetic: bool = False) -> Array:
        """Marks, as [sector, function], the functions that carry no current in a sector.

        Each function leaves the first copy and enters that one. If it crosses a mirror in which
        the current is even, it meets its own image head on, and the two cancel.
        """
        return np.asarray((entered_copy > 0) & (self.signs(is_magnetic)[:, entered_copy] > 0))


NO_SYMMETRY = MirrorSymmetry()
