"""Physical constants, the units used at the edges, and array type names."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

LIGHT_SPEED = 299_792_458.0
ETA = 376.730313
Z0 = 50.0
AVAILABLE_POWER = 1 / (8 * Z0)  # watts, from 1 V peak behind Z0

LOWEST_GHZ, HIGHEST_GHZ = 0.5, 18.0  # of the band that is solved
HORIZON = np.array([np.pi / 2])  # theta

MM = 1e-3
GHZ = 1e9
NS = 1e-9


def wavenumber(frequency: float) -> float:
    """Gives the free-space wavenumber in radians per metre, for a frequency in hertz."""
    return 2 * np.pi * frequency / LIGHT_SPEED


def power_db(power: Array | float) -> Array:
    """Gives 10·log10(power), with zero mapped to -300 dB so that results stay finite."""
    return np.asarray(10 * np.log10(np.maximum(power, 1e-30)))


def amplitude_db(amplitude: Array | complex) -> Array:
    """Gives 20·log10|amplitude|, with the same floor as `power_db`."""
    return power_db(np.abs(amplitude) ** 2)
