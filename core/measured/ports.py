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
    s: Array  # [frequency, row, column], on 50 ohms

    @classmethod
    def checked(cls, frequencies: Array, s: Array) -> Self:
        if not (np.abs(s) < 1e9).all():
            raise InputError(
                "some S-parameters are absurd or not finite; check MA, DB or RI", "file"
            )
        if not ((frequencies >= 0) & (frequencies < 1e14)).all():
            raise InputError("a frequency is negative or above 100 THz; check its unit", "file")
        return cls(frequencies, s)

    def compared_frequencies(self) -> Array:
        """Indices of an even selection from those in the solver's band."""
        inside = np.flatnonzero(in_band(self.frequencies))
        return inside[:: 1 + len(inside) // _MOST_COMPARED]


def ports_difference(scenario: Scenario, measured: MeasuredPorts) -> tuple[float, float]:
    """The RMS difference from full-wave of |S| and of complex S. A one-port is the fed port.

    The array is solved at the file's own frequencies: a fast-turning phase is never interpolated.
    """
    chosen, ports = measured.compared_frequencies(), measured.s.shape[-1]
    if not chosen.size:
        raise InputError("it has no frequency from 0.5 to 18 GHz", "file")
    if ports not in (1, scenario.count):
        raise InputError(f"it has {ports} ports and the array {scenario.count}", "file")
    ours, theirs = network(scenario, measured.frequencies[chosen]).s, measured.s[chosen]
    if ports == 1:
        fed = slice(scenario.lead_port - 1, scenario.lead_port)
        ours = ours[:, fed, fed]
    in_size, in_all = np.abs(ours) - np.abs(theirs), np.abs(ours - theirs)
    return float(np.sqrt(np.mean(in_size**2))), float(np.sqrt(np.mean(in_all**2)))
