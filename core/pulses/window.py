"""The frequencies at which a pulse is solved, and the stretch of time that they resolve."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..scenario.driven import DrivenArray
from ..scenario.pulses import Pulse, power_spectrum
from ..scenario.scenario import in_band
from ..units import LIGHT_SPEED, NS, Array

SHORTEST = 8 * NS  # windows double from here, so each one's frequencies include the last one's
LONGEST = 1024 * NS
# Of the spectrum's peak. What lies below moves a waveform by less than the solver's own error.
_FLOOR = 10 ** (-50 / 20)
_MOST_LOST = 0.05  # of a pulse's energy, outside an imported array's band


@dataclass(frozen=True)
class Window:
    """One period of a Fourier series in time, from `start` and of that `length` in seconds.

    Its frequencies are the multiples `first` to `last` of 1/length.
    """

    start: float
    length: float
    first: int
    last: int

    @property
    def frequencies(self) -> Array:
        return np.asarray(np.arange(self.first, self.last + 1) * np.round(1 / self.length, 3))


def window_for(scenario: DrivenArray, picture_reach: float | None = None) -> Window:
    """Gives a window that holds the pulse, the element's ringing and three crossings of the array.

    For a picture of points up to `picture_reach` metres from the origin, it may be half as long and
    leave out the faint half of the ringing.
    """
    share = 1 if picture_reach is None else 0.5
    shortest = share * SHORTEST
    pulse, delays, reach = scenario.pulse, scenario.source_delays, scenario.reach
    before = pulse.duration / 2 + reach / LIGHT_SPEED - delays.min()
    echoes = (max(reach, picture_reach or 0) + 2 * scenario.span) / LIGHT_SPEED
    needed = before + pulse.duration / 2 + delays.max() + echoes + share * scenario.ringing
    length = shortest * 2 ** max(0, int(np.ceil(np.log2(1.1 * needed / shortest))))
    if length > LONGEST:
        raise InputError(
            f"pulse: it and its echoes last {needed / NS:.0f} ns, but must fit in "
            f"{LONGEST / NS:.0f} ns; use a shorter pulse",
            "pulse",
        )
    (low, high), (lowest, highest) = solved_band(pulse), known_band(scenario)
    first = int(max(np.floor(low * length), np.ceil(lowest * length - 1e-6)))
    last = int(min(np.ceil(high * length), np.floor(highest * length + 1e-6)))
    return Window(float(-before - 0.05 * length), length, min(first, last - 2), last)


def known_band(scenario: DrivenArray) -> tuple[float, float]:
    """Gives the edges, in hertz, of the band in which the array's response can be had."""
    return scenario.known_band(_MOST_LOST)


def solved_band(pulse: Pulse) -> tuple[float, float]:
    """Gives the band, within the solver's, in which the spectrum is within 50 dB of its peak."""
    frequencies, power = power_spectrum(pulse)
    strong = frequencies[in_band(frequencies) & (power > _FLOOR**2 * power.max())]
    if not strong.size:
        raise InputError(
            "pulse: it has no energy from 0.5 to 18 GHz; check its unit of time",
            "pulse",
        )
    return float(strong[0]), float(strong[-1])


def energy_outside_band(scenario: DrivenArray) -> float:
    """Gives the share of the excitation's energy that the results omit.

    That is what lies below 0.5 GHz or above 18 GHz, or outside an imported array's band.
    """
    (frequencies, power), (low, high) = power_spectrum(scenario.pulse), known_band(scenario)
    return float(power[(frequencies < low) | (frequencies > high)].sum() / power.sum())
