"""What the paper takes from a solver: one body's impedance, pattern and scattering, over a band.

A body radiates through channels. The first is its port, if it has one; the others are what a wave
excites while the port is open. Frequency is the first axis throughout, and angles are its own.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..memo import Memo
from ..progress import stepwise
from ..solver.body import PreparedBody
from ..solver.clearance import Clearance, alone
from ..solver.revolved.radiation import harmonics_at, sum_series
from ..solver.shapes import Revolved, Shape
from ..solver.stack import padded
from ..solver.store import bodies_over, revolved_over
from ..units import ETA, Array

HORIZON = np.array([np.pi / 2])
_MOST_KEPT = 1500  # directions × frequencies, up to which each current's field is worth keeping
_MOST_RINGS = 4000  # likewise, of thetas × frequencies

_bands: Memo[Any] = Memo(megabytes=28)


class Response(Protocol):
    @property
    def impedance(self) -> Array: ...

    def pattern(self, theta: Array, phi: Array) -> Array:
        """r·E toward other bodies for 1 A at the port: [frequency, direction, polarisation]."""

    def sent(self, theta: Array, phi: Array) -> Array:
        """r·E toward other bodies: [frequency, direction, polarisation, channel]."""

    def caught(self, theta: Array, phi: Array) -> Array:
        """The channels' amplitudes under 1 V/m from each direction; shaped as `sent`, but with one
        frequency if they are the same at all."""

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        """r·E of amplitudes[frequency, body, channel]: [polarisation, f, body, theta, phi]."""


@dataclass(frozen=True, eq=False)
class Currents:
    """For any shape: the channels are its reduced currents."""

    shape: Shape
    clearance: Clearance
    frequencies: Array

    @property
    def impedance(self) -> Array:
        return self._stacked("impedance", lambda body: body.own_impedance[0, :1])[:, 0]

    def pattern(self, theta: Array, phi: Array) -> Array:
        return self.sent(theta, phi)[..., 0]

    def sent(self, theta: Array, phi: Array) -> Array:
        key = "sent", theta.tobytes(), phi.tobytes()
        return self._stacked(key, lambda body: body.radiation.toward(theta, phi))

    def caught(self, theta: Array, phi: Array) -> Array:
        closed = int(self.shape.has_port)

        def amplitudes(body: PreparedBody) -> Array:
            # By reciprocity a wave excites each current as that current radiates toward its source.
            volts = body.radiation.toward(theta, phi) * (4j * np.pi / (body.k * ETA))
            free = volts.reshape(2 * len(theta), -1)
            free[:, closed:] = np.linalg.solve(
                body.own_impedance[closed:, closed:], free[:, closed:].T
            ).T
            free[:, :closed] = 0
            return free.reshape(volts.shape)

        return self._stacked(("caught", theta.tobytes(), phi.tobytes()), amplitudes)

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        if len(theta) * len(phi) * len(self.frequencies) > _MOST_KEPT:
            if isinstance(self.shape, Revolved) and 1 < len(self.frequencies) < _MOST_RINGS / len(
                theta
            ):
                return self._revolved_on_grid(amplitudes, theta, phi)
            fields = [
                body.radiation.on_grid(each[:, : len(body.own_impedance)], theta, phi)
                for body, each in zip(self._bodies, amplitudes, strict=True)
            ]
            return np.stack(fields, axis=1)
        sent = self.sent(np.repeat(theta, len(phi)), np.tile(phi, len(theta)))
        used = min(amplitudes.shape[2], sent.shape[3])
        by_body = amplitudes[..., :used] @ np.moveaxis(sent[..., :used], (2, 3), (0, 2))
        return np.asarray(by_body.reshape(*by_body.shape[:3], len(theta), len(phi)))

    def _revolved_on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        """As `FarFields.on_grid`, for every frequency at once."""

        def in_theta(body: Any) -> Array:
            return np.asarray(body.radiation.in_theta(theta).T)

        def of_order(body: Any) -> Array:
            """[(cosine, sine), order, current]."""
            return np.asarray(body.radiation.of_order.T.reshape(2, -1, len(body.own_impedance)))

        by_current, slots = (
            self._stacked(("theta", theta.tobytes()), in_theta),
            self._stacked("order", of_order),
        )
        (count, bodies, used), orders = amplitudes.shape, slots.shape[2]
        used = min(used, slots.shape[3])
        weighted = (
            amplitudes[:, :, None, :used] * slots.reshape(count, 1, 2 * orders, -1)[..., :used]
        )
        sums = by_current[:, None, :, :used] @ weighted.swapaxes(
            2, 3
        )  # [f, body, pol·theta, order]
        sums = np.moveaxis(sums.reshape(count, bodies, 2, len(theta), -1), 2, 0)
        fields = sums.reshape(2, -1, 2 * orders) @ harmonics_at(orders, phi)
        return np.asarray(fields.reshape(2, count, bodies, len(theta), len(phi)))

    @property
    def _bodies(self) -> Sequence[PreparedBody]:
        return bodies_over(self.shape, self.frequencies.tolist(), self.clearance)

    def _stacked(self, name: Hashable, of_body: Callable[[PreparedBody], Array]) -> Array:
        key = name, self.shape, self.clearance, self.frequencies.tobytes()
        return np.asarray(_bands.kept(key, lambda: padded(stepwise(of_body, self._bodies))))


@dataclass(frozen=True, eq=False)
class LevelResponse:
    """The paper's case, `Scene.level`. Waves between bodies have one polarisation and differ only
    in azimuth, so the channels are the exact response to each of their harmonics: cosines of every
    order, and then sines. As in the paper, only E_theta is kept."""

    impedance: Array
    series: Array  # [frequency, channel, harmonic in theta]

    def pattern(self, theta: Array, phi: Array) -> Array:
        on_horizon = sum_series(self.series[:, :1], HORIZON)
        return np.broadcast_to(on_horizon, (len(on_horizon), len(phi), 1))

    def sent(self, theta: Array, phi: Array) -> Array:
        on_horizon = sum_series(self.series, HORIZON)[:, None, None, :, 0]
        return np.asarray(on_horizon * self._turning(phi).T[:, None])

    def caught(self, theta: Array, phi: Array) -> Array:
        turning = self._turning(phi + np.pi)
        turning[0] = 0
        return turning.T[None, :, None]

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        used = min(amplitudes.shape[2], self.series.shape[1])
        by_theta = sum_series(self.series[:, :used], theta).swapaxes(1, 2)
        by_channel = amplitudes[:, :, None, :used] * by_theta[:, None]
        fields = by_channel.reshape(-1, used) @ self._turning(phi)[:used]
        return np.asarray(fields.reshape(1, *by_channel.shape[:3], len(phi)))

    def _turning(self, phi: Array) -> Array:
        harmonics = harmonics_at(self.series.shape[1] // 2, phi)[0]
        return np.concatenate([harmonics[:1], harmonics])


def response_of(shape: Shape, clearance: Clearance, frequencies: Array) -> Response:
    if clearance.level and isinstance(shape, Revolved):
        key = shape, frequencies.tobytes()
        level: LevelResponse = _bands.kept(key, lambda: _level_response(shape, frequencies))
        return level
    return Currents(shape, clearance, frequencies)


def _level_response(shape: Revolved, frequencies: Array) -> LevelResponse:
    bodies = revolved_over(shape, frequencies.tolist(), alone(shape))
    orders, _, harmonics = np.max([each.scattering.shape for each in bodies], axis=0)
    series = np.zeros((len(bodies), 1 + 2 * orders, harmonics), complex)
    for row, each in zip(series, bodies, strict=True):
        margin = (harmonics - each.series.shape[2]) // 2
        by_channel = np.vstack([each.series[:1, 0], each.scattering[:, 0]])
        row[: len(by_channel), margin : harmonics - margin] = by_channel
    series[:, 1 + orders :] = series[:, 1 : 1 + orders]
    return LevelResponse(np.array([each.impedance for each in bodies]), series)
