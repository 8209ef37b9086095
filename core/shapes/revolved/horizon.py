"""A body of revolution in the paper's case, where every wave between bodies is horizontal."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...units import HORIZON, Array
from .prepared import PreparedRevolved
from .radiation import harmonics_at, sum_series


@dataclass(frozen=True, eq=False)
class HorizonResponse:
    """The `Response` of a body of revolution in a scene that is even in z.

    Waves between the bodies then have one polarisation, and differ only in azimuth. So the channels
    are the port's current and then the exact response to each azimuthal harmonic of such a wave:
    the cosines of every order, and then the sines. As in the paper, only E_theta is kept.
    """

    impedance: Array
    series: Array  # [frequency, channel, harmonic in theta]

    def pattern(self, theta: Array, phi: Array) -> Array:
        on_horizon = sum_series(self.series[:, :1], HORIZON)[..., None]
        return np.broadcast_to(on_horizon, (len(on_horizon), len(phi), 1, 1))

    def sent(self, theta: Array, phi: Array) -> Array:
        on_horizon = sum_series(self.series, HORIZON)[:, None, None, :, 0]
        return np.asarray(on_horizon * self._azimuth_factors(phi).T[:, None])

    def caught(self, theta: Array, phi: Array) -> Array:
        factors = self._azimuth_factors(phi + np.pi)
        factors[0] = 0
        return factors.T[None, :, None]

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        used = min(amplitudes.shape[2], self.series.shape[1])
        by_theta = sum_series(self.series[:, :used], theta).swapaxes(1, 2)
        by_channel = amplitudes[:, :, None, :used] * by_theta[:, None]
        fields = by_channel.reshape(-1, used) @ self._azimuth_factors(phi)[:used]
        return np.asarray(fields.reshape(1, *by_channel.shape[:3], len(phi)))

    def _azimuth_factors(self, phi: Array) -> Array:
        """Gives each channel's variation with azimuth, as [channel, phi]."""
        harmonics = harmonics_at(self.series.shape[1] // 2, phi)[0]
        return np.concatenate([harmonics[:1], harmonics])


def horizon_response(bodies: Sequence[PreparedRevolved]) -> HorizonResponse:
    """Stacks one body's far-field series at several frequencies, padded to a common size."""
    orders, _, harmonics = np.max([each.scattering.shape for each in bodies], axis=0)
    series = np.zeros((len(bodies), 1 + 2 * orders, harmonics), complex)
    for row, each in zip(series, bodies, strict=True):
        margin = (harmonics - each.series.shape[2]) // 2
        by_channel = np.vstack([each.series[:1, 0], each.scattering[:, 0]])
        row[: len(by_channel), margin : harmonics - margin] = by_channel
    series[:, 1 + orders :] = series[:, 1 : 1 + orders]
    return HorizonResponse(np.array([each.own_impedance[:1, :1] for each in bodies]), series)
