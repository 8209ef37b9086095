"""The power budget: what is reflected, taken by loads, lost as heat, and radiated."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..scenario.driven import DrivenArray
from ..scenario.scenario import Scenario, frequencies_for, with_shapes
from ..units import Z0, Array, wavenumber
from .models import FULL_WAVE
from .patterns import patterns
from .solved import source_of
from .sources import fed_ports, port_currents, port_loads, source_voltages


@dataclass(frozen=True, eq=False)
class PowerShares:
    """Shares of the power that is available from the sources, each as [frequency]."""

    frequencies: Array
    accepted: Array  # by the fed ports
    delivered: Array  # to the antennas: what is accepted, less what the other ports' loads take
    radiated: Array  # the total efficiency

    @property
    def radiation_efficiency(self) -> Array:
        """The ratio of radiated to delivered power. The rest heats the substrate."""
        return np.asarray(self.radiated / self.delivered)


def power_shares(scenario: Scenario, frequencies: Any = None) -> PowerShares:
    """Gives the full-wave power budget with the scenario's own sources and loads.

    `frequencies` are in hertz, and by default the scenario's.
    """
    hertz = frequencies_for(with_shapes(scenario), frequencies)
    z, voltages = source_of(scenario).impedance(hertz), source_voltages(scenario, hertz)
    currents = port_currents(z, port_loads(scenario), voltages)
    taken = ((z @ currents[..., None])[..., 0] * currents.conj()).real
    taken *= 4 * Z0 / (np.abs(voltages) ** 2).sum(axis=1, keepdims=True)
    delivered = taken.sum(axis=1)
    radiated = delivered if scenario.is_lossless else radiated_share(scenario, hertz)
    return PowerShares(hertz, taken[:, fed_ports(scenario)].sum(axis=1), delivered, radiated)


def radiated_share(array: DrivenArray, frequencies: Array, model: str = FULL_WAVE) -> Array:
    """Gives radiated over available power, which is the mean realised gain over the sphere."""
    return np.asarray((np.abs(on_the_sphere(array, frequencies, model)) ** 2).sum(axis=1))


def on_the_sphere(array: DrivenArray, frequencies: Array, model: str = FULL_WAVE) -> Array:
    """Gives the field[frequency, sample] at the nodes of a quadrature rule on the sphere.

    The rule is Gauss–Legendre in cos θ and uniform in φ. Each sample is weighted so that the
    squared magnitudes sum to `radiated_share`.
    """
    # The count is even and the azimuths are offset, so that no sample lies in a wall or ground.
    count = 2 * int(0.55 * wavenumber(frequencies.max()) * array.reach) + 12
    u, weights = np.polynomial.legendre.leggauss(count)
    phi = (np.arange(2 * count) + 0.5) * np.pi / count
    found = patterns(array, [model], frequencies, np.arccos(u), phi)[model]
    scale = np.sqrt(weights * found.gain_per_square_volt / (4 * count))
    return np.reshape(found.field * scale[:, None, None], (len(frequencies), -1))
