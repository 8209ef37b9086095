"""Envelope correlation between ports on 50 ohms, in a uniform multipath field."""

import numpy as np

from ..array.network import Network
from ..array.power import on_the_sphere
from ..progress import stepwise
from ..scenario.driven import DrivenArray
from ..scenario.scenario import Scenario
from ..units import Z0, Array


def envelope_correlation(ports: Network) -> Array:
    """The correlation [frequency, port, port]. It is from S, which is exact for lossless antennas;
    but for the network of a lossy board, from its patterns."""
    if ports.lossy:
        return correlation_of_patterns(ports.lossy, ports.frequencies)
    return correlation_from(ports.s)


def correlation_from(s: Array) -> Array:
    return _normalised(np.eye(s.shape[-1]) - s.conj().swapaxes(1, 2) @ s)


def pattern_correlation(scenario: Scenario) -> Array:
    """The correlation [port, port] at the scenario's frequency, from patterns on the sphere."""
    return np.asarray(correlation_of_patterns(scenario, np.array([scenario.frequency]))[0])


def correlation_of_patterns(array: DrivenArray, band: Array) -> Array:
    def embedded(port: int) -> Array:
        return on_the_sphere(array.replaced(fed=port, termination=Z0), band)

    fields = np.stack(stepwise(embedded, range(1, array.count + 1)), axis=1)
    return _normalised(fields.conj() @ fields.swapaxes(1, 2))


def worst_correlation(ports: Network) -> Array:
    """The largest correlation between two different ports, for each frequency."""
    others = 1 - np.eye(ports.z.shape[-1])
    return np.asarray((envelope_correlation(ports) * others).max(axis=(1, 2)))


def _normalised(overlap: Array) -> Array:
    power = np.einsum("...nn->...n", overlap).real
    return np.asarray(np.abs(overlap) ** 2 / (power[..., :, None] * power[..., None, :]))
