"""What the paper takes from a solver: one body's impedance, pattern and scattering, over a band.

A body radiates through channels. The first is its port, if it has one; the others are what a wave
excites while the port is open. Frequency is the first axis throughout, and angles are its own.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np

from ..memo import Memo
from ..progress import stepwise
from ..solver.body import PreparedBody
from ..solver.clearance import Clearance, alone
from ..solver.revolved.radiation import harmonics_at, sum_series
from ..solver.shapes import Revolved, Shape
from ..solver.store import body_at, revolved_at
from ..units import ETA, Array

T = TypeVar("T")

HORIZON = np.array([np.pi / 2])
_MOST_KEPT = 1500  # directions × frequencies, up to which each current's field is worth keeping

_bands: Memo[Any] = Memo(megabytes=40)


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
            fields = [
                body.radiation.on_grid(each[:, : len(body.own_impedance)], theta, phi)
                for body, each in zip(map(self._body, self.frequencies), amplitudes, strict=True)
            ]
            return np.stack(fields, axis=1)
        sent = self.sent(np.repeat(theta, len(phi)), np.tile(phi, len(theta)))
        used = min(amplitudes.shape[2], sent.shape[3])
        by_body = amplitudes[..., :used] @ np.moveaxis(sent[..., :used], (2, 3), (0, 2))
        return np.asarray(by_body.reshape(*by_body.shape[:3], len(theta), len(phi)))

    def _body(self, frequency: float) -> PreparedBody:
        return body_at(self.shape, frequency, self.clearance)

    def _stacked(self, name: Hashable, of_body: Callable[[PreparedBody], Array]) -> Array:
        key = name, self.shape, self.clearance, self.frequencies.tobytes()
        band = self.frequencies.tolist()
        return _kept(key, lambda: padded(stepwise(lambda f: of_body(self._body(f)), band)))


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
        return _kept((shape, frequencies.tobytes()), lambda: _level_response(shape, frequencies))
    return Currents(shape, clearance, frequencies)


def padded(arrays: list[Array]) -> Array:
    """Stacked, with zeros where the last axis of one is shorter."""
    longest = max(each.shape[-1] for each in arrays)
    stack = np.zeros((len(arrays), *arrays[0].shape[:-1], longest), complex)
    for row, each in zip(stack, arrays, strict=True):
        row[..., : each.shape[-1]] = each
    return stack


def _kept(key: Hashable, build: Callable[[], T]) -> T:
    # Not Memo.get: a paused background job must not hold up a live request for the same band.
    known: T | None = _bands.peek(key)
    if known is None:
        known = build()
        _bands.put(key, known)
    return known


def _level_response(shape: Revolved, frequencies: Array) -> LevelResponse:
    bodies = stepwise(lambda f: revolved_at(shape, f, alone(shape)), frequencies.tolist())
    orders, _, harmonics = np.max([each.scattering.shape for each in bodies], axis=0)
    series = np.zeros((len(bodies), 1 + 2 * orders, harmonics), complex)
    for row, each in zip(series, bodies, strict=True):
        margin = (harmonics - each.series.shape[2]) // 2
        by_channel = np.vstack([each.series[:1, 0], each.scattering[:, 0]])
        row[: len(by_channel), margin : harmonics - margin] = by_channel
    series[:, 1 + orders :] = series[:, 1 : 1 + orders]
    return LevelResponse(np.array([each.impedance for each in bodies]), series)
