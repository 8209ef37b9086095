"""Imported S-parameters."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..array.network import network
from ..errors import InputError
from ..scenario.scenario import Scenario, in_band
from ..units import Array

_MOST_COMPARED = 48


@dataclass(frozen=True, eq=False)
class MeasuredPorts:
    frequencies: Array
    s: Array  # [frequency, row, column], on 50 ohms; NaN where the file has no such entry
    phased: Array  # [row, column]: false where it has the magnitude alone

    @classmethod
    def checked(cls, frequencies: Array, s: Array, phased: Array | None = None) -> Self:
        """Without `phased`, the matrix is whole and complex."""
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
        return [
            (row, column) for row, column in np.argwhere(~np.isnan(self.s).all(axis=0)).tolist()
        ]

    def compared_frequencies(self) -> Array:
        """Indices of an even selection from those in the solver's band."""
        inside = np.flatnonzero(in_band(self.frequencies))
        return inside[:: 1 + len(inside) // _MOST_COMPARED]


def ports_difference(scenario: Scenario, measured: MeasuredPorts) -> tuple[float, float | None]:
    """The RMS difference from full-wave of |S|, and of complex S if the file has phases.

    Only the file's own entries count, and a one-port is the fed port. The array is solved at the
    file's own frequencies: a fast-turning phase is never interpolated.
    """
    chosen, ports = measured.compared_frequencies(), measured.s.shape[-1]
    if not chosen.size:
        raise InputError("it has no frequency from 0.5 to 18 GHz", "file")
    whole = len(measured.entries) == ports**2
    if ports > scenario.count or (whole and ports not in (1, scenario.count)):
        raise InputError(f"it has {ports} ports and the array {scenario.count}", "file")
    ours, theirs = network(scenario, measured.frequencies[chosen]).s, measured.s[chosen]
    kept = slice(scenario.lead_port - 1, scenario.lead_port) if ports == 1 else slice(ports)
    ours, known = ours[:, kept, kept], ~np.isnan(theirs)
    in_size = (np.abs(ours) - np.abs(theirs))[known]
    in_all = np.abs(ours - theirs)[known & measured.phased]
    return _rms(in_size), _rms(in_all) if in_all.size else None


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
