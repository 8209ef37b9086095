"""A board's reduced model in frequency, with a posteriori estimates of its error in S.

The basis is hierarchical. Its leading currents span the samples, and the rest are Krylov vectors,
so what those change is the error of the samples alone. The interpolation's error is extrapolated
from the last Chebyshev coefficients of the port currents' reaction.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from numpy.polynomial import chebyshev

from ...solver.reduction import OpenResponse, by_lapack, by_sector
from ...surfaces.band import Band
from ...units import Z0, Array
from .balance import loaded_currents

_SCANNED = 24  # frequencies for each node
_FINEST = 1e-6  # of the frequency, to which a resonance is found
_ROUNDING_SHIFT = 8  # machine epsilons, by which rounding the matrix moves a resonance


class Errors(NamedTuple):
    """Estimates of the largest error in S."""

    of_basis: float
    of_matrix: float  # from interpolation and rounding
    slope: float  # of S against the logarithm of the frequency; it magnifies any error

    @property
    def total(self) -> float:
        return self.of_basis + self.of_matrix


@dataclass(frozen=True, eq=False)
class Model:
    """A band with its ports."""

    band: Band
    ports: Array  # [unknown, port]
    sampled: int  # how many of each sector's currents span the samples
    epsilon: float  # of the numbers in which its matrices were filled

    def response(self, k: float) -> OpenResponse:
        return OpenResponse(self.band.solver(k), self.ports)

    def errors(self, k: float, response: OpenResponse) -> Errors:
        """Estimates the errors of the `response` at that wavenumber."""
        fed = loaded_currents(response.impedance)
        of_basis = s_difference(response.impedance, self._impedance_of_samples(k))
        of_interpolation, slope = self._from_reactions(k, response.driven @ fed)
        return Errors(of_basis, of_interpolation + _ROUNDING_SHIFT * self.epsilon * slope, slope)

    def errors_across(self, low_k: float, top_k: float) -> dict[float, Errors]:
        """Estimates the errors at a few even steps of k, and wherever the currents peak, since S is
        most sensitive there."""
        scan = np.linspace(low_k, top_k, _SCANNED * len(self.band.nodes)).tolist()
        values = np.array([np.inf, *map(self._inverse_square, scan), np.inf])
        peaks = np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:]))
        chosen = scan[:: _SCANNED // 2]
        for index in peaks.tolist():
            bounds = scan[max(index - 1, 0)], scan[min(index + 1, len(scan) - 1)]
            found = scipy.optimize.fminbound(self._inverse_square, *bounds, xtol=_FINEST * low_k)
            chosen.append(float(found))
        return {k: self.errors(k, self.response(k)) for k in chosen}

    def _inverse_square(self, k: float) -> float:
        """Gives 1/|x|² of the loaded ports' currents: near a pole, a parabola of any sharpness."""
        response = self.response(k)
        return float(np.linalg.norm(response.driven @ loaded_currents(response.impedance)) ** -2)

    def _impedance_of_samples(self, k: float) -> Array:
        matrices = self.band.at(k)[:, : self.sampled, : self.sampled]
        ports = [each[: self.sampled] for each in np.split(self.ports, len(matrices))]
        return OpenResponse(by_sector([*map(by_lapack, matrices)]), np.vstack(ports)).impedance

    def _from_reactions(self, k: float, currents: Array) -> tuple[float, float]:
        """Gives the interpolation's error and the slope. A change E in the matrix changes S by
        x·E·x/2, for the loaded ports' currents x."""
        nodes, parts = self.band.nodes, np.array(np.split(currents, len(self.band.basis)))
        reactions = (parts.swapaxes(1, 2) @ self.band.matrices @ parts).sum(axis=1) / (2 * k)
        half_width = np.ptp(nodes) / 2 / np.cos(np.pi / 2 / len(nodes))
        variable = (nodes - nodes.mean()) / half_width
        series = np.linalg.solve(
            chebyshev.chebvander(variable, len(nodes) - 1), reactions.reshape(len(nodes), -1)
        )
        sizes = np.abs(series).max(axis=1)
        decay = min(np.sqrt(sizes[-1] / sizes[-3]), 1)
        rates = chebyshev.chebval((k - nodes.mean()) / half_width, chebyshev.chebder(series))
        return float(decay * sizes[-1]), float(np.abs(rates).max() * k / half_width)


def s_difference(impedance: Array, other: Array) -> float:
    """Gives the largest difference between the S matrices of two impedance matrices."""
    return float(np.abs(loaded_currents(impedance) - loaded_currents(other)).max() * np.sqrt(Z0))
