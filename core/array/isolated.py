"""An isolated body's `Response` over a band, for the paper's models. Its `pattern` is
equation 5."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np

from ..memory import PREPARED, Memo
from ..progress import stepwise
from ..solver.algebra import padded
from ..solver.body import PreparedBody, Response
from ..solver.shape import Preparation
from ..solver.store import bodies_over
from ..units import ETA, Array

_MOST_KEPT = 1500  # directions × frequencies, up to which each current's field is worth keeping

_stacked: Memo[Array] = Memo(PREPARED)


def response_of(preparation: Preparation, frequencies: Array) -> Response:
    """Gives a body's response, in the shape's faster form for the horizon where that applies."""
    on_horizon = (
        preparation.shape.horizon_response(frequencies) if preparation.clearance.even_in_z else None
    )
    return on_horizon or BasisResponse(preparation, frequencies)


@dataclass(frozen=True, eq=False)
class BasisResponse:
    """The response of any shape, with its characteristic basis functions as the channels."""

    preparation: Preparation
    frequencies: Array

    @property
    def impedance(self) -> Array:
        ports = self.preparation.shape.ports
        return self._of_each(lambda body: body.own_impedance[:ports, :ports], "impedance")

    def pattern(self, theta: Array, phi: Array) -> Array:
        return self.sent(theta, phi)[..., : self.preparation.shape.ports]

    def sent(self, theta: Array, phi: Array) -> Array:
        key = "sent", theta.tobytes(), phi.tobytes()
        return self._of_each(lambda body: body.radiation.toward(theta, phi), *key)

    def caught(self, theta: Array, phi: Array) -> Array:
        ports = self.preparation.shape.ports

        def amplitudes(body: PreparedBody) -> Array:
            # By reciprocity a wave excites each current as that current radiates toward its source.
            volts = body.radiation.toward(theta, phi) * (4j * np.pi / (body.k * ETA))
            free = volts.reshape(2 * len(theta), -1)
            own = body.own_impedance[ports:, ports:]
            free[:, ports:] = np.linalg.solve(own, free[:, ports:].T).T
            free[:, :ports] = 0
            return free.reshape(volts.shape)

        return self._of_each(amplitudes, "caught", theta.tobytes(), phi.tobytes())

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        if len(theta) * len(phi) * len(self.frequencies) > _MOST_KEPT:
            bodies = bodies_over(self.preparation, self.frequencies)
            fields = [
                body.radiation.on_grid(each[:, : len(body.own_impedance)], theta, phi)
                for body, each in zip(bodies, amplitudes, strict=True)
            ]
            return np.stack(fields, axis=1)
        sent = self.sent(np.repeat(theta, len(phi)), np.tile(phi, len(theta)))
        used = min(amplitudes.shape[2], sent.shape[3])
        by_body = amplitudes[..., :used] @ np.moveaxis(sent[..., :used], (2, 3), (0, 2))
        return np.asarray(by_body.reshape(*by_body.shape[:3], len(theta), len(phi)))

    def _of_each(self, of_body: Callable[[PreparedBody], Array], *name: Hashable) -> Array:
        """Stacks `of_body` over the frequencies, padded with zeros, and caches that under
        `name`."""

        def stack() -> Array:
            return padded(stepwise(of_body, bodies_over(self.preparation, self.frequencies)))

        return _stacked.get((*name, self.preparation, self.frequencies.tobytes()), stack)
