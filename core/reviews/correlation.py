"""Envelope correlation between ports on 50 ohms, in a uniform multipath field."""

import numpy as np

from ..array.network import Network
from ..array.power import on_the_sphere
from ..progress import stepwise
from ..scenario.driven import DrivenArray
from ..scenario.scenario import Scenario
from ..units import Z0, Array


def envelope_correlation(ports: Network) -> Array:
    """Gives the envelope correlation [frequency, port, port] of a network's antennas.

    It is found from S, which is exact for lossless antennas. For the network of a lossy board it is
    found from the patterns.
    """
    if ports.lossy:
        return correlation_of_patterns(ports.lossy, ports.frequencies)
    return correlation_from(ports.s)


def correlation_from(s: Array) -> Array:
    """Gives the envelope correlation of lossless antennas, whose patterns overlap as I − SᴴS."""
    return _normalised(np.eye(s.shape[-1]) - s.conj().swapaxes(1, 2) @ s)


def pattern_correlation(scenario: Scenario) -> Array:
    """Gives the envelope correlation [port, port] from patterns, at the scenario's frequency."""
    return np.asarray(correlation_of_patterns(scenario, np.array([scenario.frequency]))[0])


def correlation_of_patterns(array: DrivenArray, frequencies: Array) -> Array:
    """Gives the envelope correlation [frequency, port, port] of the embedded element patterns."""

    def embedded(port: int) -> Array:
        return on_the_sphere(array.replaced(fed=port, termination=Z0), frequencies)

    fields = np.stack(stepwise(embedded, range(1, array.count + 1)), axis=1)
    return _normalised(fields.conj() @ fields.swapaxes(1, 2))


def worst_correlation(ports: Network) -> Array:
    """Gives the largest correlation between two different ports, for each frequency."""
    others = 1 - np.eye(ports.z.shape[-1])
    return np.asarray((envelope_correlation(ports) * others).max(axis=(1, 2)))


def _normalised(overlap: Array) -> Array:
    """Gives |R_mn|² / (R_mm·R_nn), where R holds the overlap integrals of the patterns."""
    power = np.einsum("...nn->...n", overlap).real
    return np.asarray(np.abs(overlap) ** 2 / (power[..., :, None] * power[..., None, :]))
