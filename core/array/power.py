"""Where the sources' power goes: back to them, into loads, into heat, or into the air."""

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
    """Each is [frequency], as a share of the power that is available from the sources."""

    frequencies: Array
    accepted: Array  # by the fed ports
    delivered: Array  # to the antennas: what is accepted, less what the other ports' loads take
    radiated: Array  # the total efficiency

    @property
    def radiation_efficiency(self) -> Array:
        """Radiated over delivered power. The rest heats the substrate."""
        return np.asarray(self.radiated / self.delivered)


def power_shares(scenario: Scenario, frequencies: Any = None) -> PowerShares:
    """Full-wave, with the scenario's own sources and loads, at `frequencies` in hertz."""
    band = frequencies_for(with_shapes(scenario), frequencies)
    z, voltages = source_of(scenario).impedance(band), source_voltages(scenario, band)
    currents = port_currents(z, port_loads(scenario), voltages)
    taken = ((z @ currents[..., None])[..., 0] * currents.conj()).real
    taken *= 4 * Z0 / (np.abs(voltages) ** 2).sum(axis=1, keepdims=True)
    delivered = taken.sum(axis=1)
    radiated = delivered if scenario.is_lossless else radiated_share(scenario, band)
    return PowerShares(band, taken[:, fed_ports(scenario)].sum(axis=1), delivered, radiated)


def radiated_share(array: DrivenArray, band: Array, model: str = FULL_WAVE) -> Array:
    """Radiated over available power: the mean of the realised gain over the sphere."""
    return np.asarray((np.abs(on_the_sphere(array, band, model)) ** 2).sum(axis=1))


def on_the_sphere(array: DrivenArray, band: Array, model: str = FULL_WAVE) -> Array:
    """The field [frequency, sample], so weighted that its squares sum to `radiated_share`."""
    # Even, and between the usual azimuths, so that no sample lies in a wall or ground.
    count = 2 * int(0.55 * wavenumber(band.max()) * array.reach) + 12
    u, weights = np.polynomial.legendre.leggauss(count)
    phi = (np.arange(2 * count) + 0.5) * np.pi / count
    found = patterns(array, [model], band, np.arccos(u), phi)[model]
    scale = np.sqrt(weights * found.gain_per_square_volt / (4 * count))
    return np.reshape(found.field * scale[:, None, None], (len(band), -1))
