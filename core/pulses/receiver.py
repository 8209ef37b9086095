"""The array as a receiver, followed by a correlator: equations 20 to 22."""

from dataclasses import replace

import numpy as np

from ..units import AVAILABLE_POWER, ETA, Z0, Array, power_db, wavenumber
from .waveform import Waveform

THERMAL_NOISE = 1.380649e-23 * 290  # watts per hertz
_ISOTROPIC = np.sqrt(ETA * AVAILABLE_POWER / (2 * np.pi))  # r·E of a 0 dBi antenna fed with 1 V


def received_pulse(radiated: Waveform, distance: float = 1.0) -> Waveform:
    """Gives the volts across the 50 ohm load, from an ideal isotropic antenna `distance` away.

    This is equation 21. By reciprocity it is proportional to the time integral of the pulse that
    the array would radiate that way. The distance is in metres.
    """
    k = wavenumber(1.0) * radiated.window.frequencies
    link = _ISOTROPIC / distance * 4 * np.pi * Z0 / (1j * k * ETA)
    return replace(radiated, spectrum=radiated.spectrum * link)


def reference_pulse(excitation: Waveform, distance: float = 1.0) -> Waveform:
    """Gives the correlator's template: the pulse received between two ideal isotropic antennas."""
    return received_pulse(replace(excitation, spectrum=excitation.spectrum * _ISOTROPIC), distance)


def correlator_snr(received: Waveform, reference: Waveform, noise: float = THERMAL_NOISE) -> Array:
    """Gives the SNR of equation 20 as a ratio, at the best delay. `noise` is N0 in W/Hz."""
    _, best = received.correlated_with(reference).peak()
    return np.asarray(best.real**2 / (reference.energy * Z0 * noise))


def snrd_db(model: Waveform, expected: Waveform, excitation: Waveform) -> Array:
    """Gives equation 22: a model's SNR less the full-wave SNR in dB, from their radiated pulses."""
    reference = reference_pulse(excitation)
    approximate, exact = (
        correlator_snr(received_pulse(each), reference) for each in (model, expected)
    )
    return np.asarray(power_db(approximate) - power_db(exact))
