"""What the paper takes from a solver: one element's impedance, pattern and scattering."""

from dataclasses import dataclass

import numpy as np

from ..memo import Memo
from ..progress import stepwise
from ..solver.mesh import Outline
from ..solver.radiation import sum_series
from ..solver.store import element_at
from ..units import Array

HORIZON = np.array([np.pi / 2])


@dataclass(frozen=True, eq=False)
class IsolatedElement:
    """Frequency is the first axis throughout."""

    k: Array
    impedance: Array
    pattern_series: Array  # [frequency, harmonic]
    scattering_series: Array  # [frequency, order, harmonic]

    @property
    def orders(self) -> Array:
        return np.arange(self.scattering_series.shape[1])

    def pattern(self, theta: Array) -> Array:
        """r·E_theta for 1 A at the port: [frequency, theta]."""
        return sum_series(self.pattern_series, theta)

    def scattering(self, theta: Array) -> Array:
        """F[frequency, order, theta], in metres, with the port open.

        E_s/E_i of equation 8 is the sum of F·cos(order·psi), psi from the direction of travel.
        """
        return sum_series(self.scattering_series, theta)


_bands: Memo[IsolatedElement] = Memo(megabytes=24)


def isolated_element(outline: Outline, frequencies: Array) -> IsolatedElement:
    # Not Memo.get: a paused background job must not hold up a live request for the same band.
    key = (outline, frequencies.tobytes())
    if (band := _bands.peek(key)) is None:
        band = _stack(outline, frequencies)
        _bands.put(key, band)
    return band


def _stack(outline: Outline, frequencies: Array) -> IsolatedElement:
    elements = stepwise(lambda frequency: element_at(outline, frequency), frequencies.tolist())
    orders, _, harmonics = np.max([each.scattering.series.shape for each in elements], axis=0)
    pattern = np.zeros((len(elements), harmonics), complex)
    scattering = np.zeros((len(elements), orders, harmonics), complex)
    for index, each in enumerate(elements):
        series = each.scattering.series[:, 0]
        margin = (harmonics - series.shape[1]) // 2
        pattern[index, margin : harmonics - margin] = each.fields.series[0, 0]
        scattering[index, : len(series), margin : harmonics - margin] = series
    return IsolatedElement(
        k=np.array([each.k for each in elements]),
        impedance=np.array([each.impedance for each in elements]),
        pattern_series=pattern,
        scattering_series=scattering,
    )
