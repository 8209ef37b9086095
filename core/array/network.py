"""The array as an N-port: section 2 of the paper."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..scenario.driven import DrivenArray
from ..scenario.scenario import Scenario, frequencies_for, with_shapes
from ..solver.limits import check_shape
from ..solver.preparation import Preparation
from ..units import Z0, Array, amplitude_db
from .circuit import fed_ports, port_currents, port_loads, source_voltages
from .isolated import response_of


@dataclass(frozen=True, eq=False)
class Network:
    """Port matrices as [frequency, row, column]."""

    frequencies: Array
    z: Array

    @property
    def s(self) -> Array:
        """Scattering parameters on 50 ohms."""
        reference = Z0 * np.eye(self.z.shape[-1])
        return np.linalg.solve(self.z + reference, self.z - reference)


def network(scenario: DrivenArray, frequencies: Any = None) -> Network:
    """The full-wave Z and S matrices at `frequencies` in hertz (default: the scenario's)."""
    band = frequencies_for(scenario, frequencies)
    return Network(band, scenario.impedance(band))


def isolated_network(scenario: Scenario, frequencies: Any = None) -> Network:
    """The fed element's own ports when it stands alone: in free space, or as a monopole."""
    band = frequencies_for(with_shapes(scenario), frequencies)
    alone = Preparation.alone(scenario.lead_element.shape)
    check_shape(alone.shape, float(band.max()), alone.clearance)
    return Network(band, response_of(alone, band).impedance * scenario.lead_share)


def coupling_db(ports: Network) -> Array:
    """The largest |S| between two different ports, for each frequency."""
    return amplitude_db(np.abs(ports.s * (1 - np.eye(ports.z.shape[-1]))).max(axis=(1, 2)))


def power_shares(scenario: Scenario) -> tuple[float, float]:
    """The shares of the available power that the fed ports accept, and that the array radiates."""
    ports = network(scenario)
    voltages = source_voltages(scenario, ports.frequencies)
    currents = port_currents(ports.z, port_loads(scenario), voltages)[0]
    taken = (ports.z[0] @ currents * currents.conj()).real * 4 * Z0 / (np.abs(voltages) ** 2).sum()
    return float(taken[fed_ports(scenario)].sum()), float(taken.sum())
