"""Imported S-parameters."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..errors import InputError
from ..scenario.scenario import in_band
from ..units import Array

_MOST_COMPARED = 48
_OPEN_REFLECTION = 0.9  # an open cable stays above this
_NOISE = 0.01  # and its couplings under this


@dataclass(frozen=True, eq=False)
class MeasuredPorts:
    frequencies: Array
    s: Array  # [frequency, row, column], on 50 ohms; NaN where the file has no such entry
    phased: Array  # [row, column]: false where it has the magnitude alone

    @classmethod
    def checked(cls, frequencies: Array, s: Array, phased: Array | None = None) -> Self:
        """S-parameters, refused if absurd. Without `phased`, the matrix is whole and complex."""
        if (np.abs(s) >= 1e9).any() or (np.isnan(s).any() if phased is None else np.isnan(s).all()):
            raise InputError(
                "some S-parameters are absurd or not finite; check MA, DB or RI", "file"
            )
        if not ((frequencies >= 0) & (frequencies < 1e14)).all():
            raise InputError("a frequency is negative or above 100 THz; check its unit", "file")
        return cls(frequencies, s, np.ones(s.shape[1:], bool) if phased is None else phased)

    @property
    def entries(self) -> list[tuple[int, int]]:
        """The rows and columns that the file holds, from 0."""
        held = ~np.isnan(self.s).all(axis=0)
        return [(row, column) for row, column in np.argwhere(held).tolist()]

    def without_idle_ports(self) -> Self:
        """Less the analyser's ports that had nothing on them, or that the file has nothing of."""
        sizes, others = np.abs(self.s), 1 - np.eye(self.s.shape[-1])
        takes_power = (np.diagonal(sizes, axis1=1, axis2=2) < _OPEN_REFLECTION).any(axis=0)
        is_coupled = np.asarray((sizes * others > _NOISE).any(axis=0))
        used = np.flatnonzero(takes_power | is_coupled.any(axis=0) | is_coupled.any(axis=1))
        if not used.size:
            return self
        return replace(
            self, s=self.s[:, used[:, None], used], phased=self.phased[np.ix_(used, used)]
        )

    def compared_frequencies(self) -> Array:
        """Indices of an even selection from those in the solver's band."""
        inside = np.flatnonzero(in_band(self.frequencies))
        return inside[:: 1 + len(inside) // _MOST_COMPARED]
