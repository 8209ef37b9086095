"""The array as an N-port: section 2 of the paper."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..measured.array import AnyArray, ImportedArray
from ..scenario.scenario import Scenario, frequencies_for
from ..solver.clearance import alone
from ..solver.limits import check_shape
from ..units import Z0, Array, amplitude_db
from .isolated import response_of
from .sweep import in_batches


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


def network(scenario: AnyArray, frequencies: Any = None) -> Network:
    """The full-wave Z and S matrices at `frequencies` in hertz (default: the scenario's)."""
    band = frequencies_for(scenario, frequencies)
    if isinstance(scenario, ImportedArray):
        s, one = scenario.scattering(band), np.eye(scenario.count)
        return Network(band, Z0 * np.linalg.solve((1 + 1e-12) * one - s, one + s))
    return Network(band, np.concatenate(in_batches(lambda each: each.impedance, scenario, band)))


def isolated_network(scenario: Scenario, frequencies: Any = None) -> Network:
    """The one-port of the fed element standing alone: in free space, or as a monopole."""
    band = frequencies_for(scenario, frequencies)
    scene, port = scenario.scene, scenario.lead_port - 1
    shape = scene.bodies[port].shape
    check_shape(shape, float(band.max()), alone(shape))
    whole = response_of(shape, alone(shape), band).impedance[:, None, None]
    return Network(band, whole / 2 if scene.halved[port] else whole.copy())


def uncoupled_network(scenario: Scenario) -> Network:
    """Every port as if its element stood alone, at the scenario's frequency."""
    band = frequencies_for(scenario, None)
    return Network(band, in_batches(lambda each: each.uncoupled_impedance, scenario, band)[0])


def coupling_db(ports: Network) -> Array:
    """The largest |S| between two different ports, for each frequency."""
    return amplitude_db(np.abs(ports.s * (1 - np.eye(ports.z.shape[-1]))).max(axis=(1, 2)))


def fed_ports(scenario: AnyArray) -> Array:
    """Which ports have a source."""
    numbers = np.arange(1, scenario.count + 1)
    return numbers > 0 if scenario.fed == "all" else np.asarray(numbers == scenario.fed)


def source_voltages(scenario: AnyArray, frequencies: Array) -> Array:
    """E of equation 2: [frequency, port]."""
    if scenario.fed == "all":
        return scenario.beam.voltages(scenario.positions, frequencies, scenario.frequency)
    return np.tile(fed_ports(scenario).astype(complex), (len(frequencies), 1))


def port_loads(scenario: AnyArray) -> Array:
    """Ohms behind each port: 50 at a source, infinite where the port is open."""
    load = scenario.termination
    ohms = {"open": np.inf, "short": 0}[load] if isinstance(load, str) else load
    return np.where(fed_ports(scenario), complex(Z0), ohms)


def port_currents(z: Array, loads: Array, voltages: Array) -> Array:
    """Equation 2, E - Z_load·I = Z·I, solved for I[frequency, port]. Open ports carry none."""
    closed = np.flatnonzero(np.isfinite(loads))
    circuit = z[:, closed[:, None], closed] + np.diag(loads[closed])
    currents = np.zeros(voltages.shape, complex)
    currents[:, closed] = np.linalg.solve(circuit, voltages[:, closed, None])[..., 0]
    return currents


def power_shares(scenario: Scenario) -> tuple[float, float]:
    """The shares of the available power that the fed ports accept, and that the array radiates."""
    ports = network(scenario)
    voltages = source_voltages(scenario, ports.frequencies)
    currents = port_currents(ports.z, port_loads(scenario), voltages)[0]
    taken = (ports.z[0] @ currents * currents.conj()).real * 4 * Z0 / (np.abs(voltages) ** 2).sum()
    return float(taken[fed_ports(scenario)].sum()), float(taken.sum())
