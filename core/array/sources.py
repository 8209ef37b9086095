"""The sources and loads behind the ports, and the currents that they drive: equation 2."""

import numpy as np

from ..scenario.driven import DrivenArray
from ..units import AVAILABLE_POWER, Z0, Array


def fed_ports(scenario: DrivenArray) -> Array:
    """Says which ports have a source, as a mask [port]."""
    numbers = np.arange(1, scenario.count + 1)
    return numbers > 0 if scenario.fed == "all" else np.asarray(numbers == scenario.fed)


def source_voltages(scenario: DrivenArray, frequencies: Array) -> Array:
    """Gives the source voltages E of equation 2, as [frequency, port]."""
    if scenario.fed == "all":
        return scenario.beam.voltages(scenario.positions, frequencies, scenario.frequency)
    return np.tile(fed_ports(scenario).astype(complex), (len(frequencies), 1))


def port_loads(scenario: DrivenArray) -> Array:
    """Gives the ohms behind each port: 50 at a source, and infinite where the port is open."""
    load = scenario.termination
    ohms = {"open": np.inf, "short": 0}[load] if isinstance(load, str) else load
    return np.where(fed_ports(scenario), complex(Z0), ohms)


def port_currents(z: Array, loads: Array, voltages: Array) -> Array:
    """Solves equation 2, E - Z_load·I = Z·I, for I[frequency, port]. Open ports carry no
    current."""
    closed = np.flatnonzero(np.isfinite(loads))
    circuit = z[:, closed[:, None], closed] + np.diag(loads[closed])
    currents = np.zeros(voltages.shape, complex)
    currents[:, closed] = np.linalg.solve(circuit, voltages[:, closed, None])[..., 0]
    return currents


def available_power(scenario: DrivenArray) -> float:
    """Gives the watts that all the sources could deliver to matched loads."""
    voltages = source_voltages(scenario, np.array([scenario.frequency]))
    return AVAILABLE_POWER * float((np.abs(voltages) ** 2).sum())
