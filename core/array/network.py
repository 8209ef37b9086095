"""The array as an N-port: section 2 of the paper."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..scenario.arrays import Linear
from ..scenario.driven import DrivenArray
from ..scenario.scenario import Scenario, frequencies_for, with_shapes
from ..solver.limits import check_shape
from ..solver.plan import lone_preparation
from ..units import GHZ, Z0, Array, amplitude_db
from .isolated import response_of
from .solved import source_of


@dataclass(frozen=True, eq=False)
class Network:
    """The array's impedance and scattering matrices, each as [frequency, row, column]."""

    frequencies: Array
    z: Array
    lossy: DrivenArray | None = field(default=None, repr=False)  # its array, if that loses power

    @property
    def s(self) -> Array:
        """Scattering parameters on 50 ohms."""
        reference = Z0 * np.eye(self.z.shape[-1])
        return np.linalg.solve(self.z + reference, self.z - reference)


def network(scenario: DrivenArray, frequencies: Any = None) -> Network:
    """Gives the full-wave Z and S at `frequencies` in hertz, or by default at the scenario's."""
    hertz = frequencies_for(scenario, frequencies)
    return Network(
        hertz, source_of(scenario).impedance(hertz), scenario if scenario.has_known_loss else None
    )


def isolated_network(scenario: Scenario, frequencies: Any = None) -> Network:
    """Gives the network of the fed element alone: in free space, or on its ground if a monopole."""
    hertz = frequencies_for(with_shapes(scenario), frequencies)
    alone = lone_preparation(scenario.lead_element.shape, hertz)
    check_shape(alone.shape, float(hertz.max()), alone.clearance)
    z = response_of(alone, hertz).impedance * scenario.lead_share
    if alone.shape.is_lossless:
        return Network(hertz, z)
    return Network(
        hertz, z, Scenario(scenario.lead_element, Linear(1), frequency_ghz=hertz[0] / GHZ)
    )


def coupling_db(ports: Network) -> Array:
    """Gives the largest |S| between two different ports, in dB, for each frequency."""
    return amplitude_db(np.abs(ports.s * (1 - np.eye(ports.z.shape[-1]))).max(axis=(1, 2)))
