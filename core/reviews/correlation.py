"""Envelope correlation between ports on 50 ohms, in a uniform multipath field."""

from dataclasses import replace

import numpy as np

from ..array.network import Network
from ..array.patterns import pattern
from ..progress import stepwise
from ..scenario.scenario import Scenario
from ..units import Z0, Array, wavenumber


def envelope_correlation(ports: Network) -> Array:
    """The correlation [frequency, port, port] from S. It is exact only for lossless antennas."""
    return correlation_from(ports.s)


def correlation_from(s: Array) -> Array:
    return _normalised(np.eye(s.shape[-1]) - s.conj().swapaxes(1, 2) @ s)


def pattern_correlation(scenario: Scenario) -> Array:
    """The correlation [port, port] at the scenario's frequency, from patterns on the sphere."""
    # Even, and between the usual azimuths, so that no sample lies in a wall or ground.
    count = 2 * int(0.55 * wavenumber(scenario.frequency) * scenario.reach) + 12
    u, weights = np.polynomial.legendre.leggauss(count)
    phi = (np.arange(2 * count) + 0.5) * np.pi / count

    def weighted(port: int) -> Array:
        embedded = replace(scenario, fed=port, termination=Z0)
        field = pattern(embedded, theta=np.arccos(u), phi=phi).field[0]
        return np.ravel(field * np.sqrt(weights)[:, None, None])

    fields = np.array(stepwise(weighted, range(1, scenario.count + 1)))
    return _normalised(fields.conj() @ fields.T)


def worst_correlation(ports: Network) -> Array:
    """The largest correlation between two different ports, for each frequency."""
    others = 1 - np.eye(ports.z.shape[-1])
    return np.asarray((envelope_correlation(ports) * others).max(axis=(1, 2)))


def _normalised(overlap: Array) -> Array:
    power = np.einsum("...nn->...n", overlap).real
    return np.asarray(np.abs(overlap) ** 2 / (power[..., :, None] * power[..., None, :]))
