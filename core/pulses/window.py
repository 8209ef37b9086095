"""The frequencies at which a pulse is solved, and the stretch of time that they resolve."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..scenario.pulses import Pulse
from ..scenario.scenario import HIGHEST_GHZ, LOWEST_GHZ, Scenario, in_band
from ..solver.shapes import Flat, Shape
from ..units import GHZ, LIGHT_SPEED, NS, Array

SHORTEST = 8 * NS  # windows double from here, so each one's frequencies include the last one's
LONGEST = 1024 * NS
# Of the spectrum's peak. What lies below moves a waveform by less than the solver's own error.
_FLOOR = 10 ** (-50 / 20)


@dataclass(frozen=True)
class Window:
    """Frequencies are the multiples `first` to `last` of 1/length."""

    start: float
    length: float
    first: int
    last: int

    @property
    def frequencies(self) -> Array:
        return np.asarray(np.arange(self.first, self.last + 1) * np.round(1 / self.length, 3))


def window_for(scenario: Scenario, picture_reach: float | None = None) -> Window:
    """Long enough for the pulse, the element's ringing and three crossings of the array.

    For a picture of points up to `picture_reach` metres from the origin, it may be half as long and
    leave out the faint half of the ringing.
    """
    share = 1 if picture_reach is None else 0.5
    shortest = share * SHORTEST
    pulse, delays, reach = scenario.pulse, scenario.source_delays, scenario.reach
    before = pulse.duration / 2 + reach / LIGHT_SPEED - delays.min()
    echoes = (max(reach, picture_reach or 0) + 2 * scenario.scene.distances.max()) / LIGHT_SPEED
    needed = (
        before
        + pulse.duration / 2
        + delays.max()
        + echoes
        + share * max(map(_ringing, scenario.scene.shapes))
    )
    length = shortest * 2 ** max(0, int(np.ceil(np.log2(1.1 * needed / shortest))))
    if length > LONGEST:
        raise InputError(
            f"pulse: it and its echoes last {needed / NS:.0f} ns, but must fit in "
            f"{LONGEST / NS:.0f} ns; use a shorter pulse",
            "pulse",
        )
    low, high = solved_band(pulse)
    first = int(max(np.floor(low * length), np.ceil(LOWEST_GHZ * GHZ * length - 1e-6)))
    last = int(min(np.ceil(high * length), np.floor(HIGHEST_GHZ * GHZ * length + 1e-6)))
    return Window(float(-before - 0.05 * length), length, min(first, last - 2), last)


def _ringing(shape: Shape) -> float:
    """Round trips along the outline. A slender body radiates less on each, so it needs more."""
    thickness = shape.radius / 2 if isinstance(shape, Flat) else shape.radius  # of a like rod
    slenderness = np.log(shape.current_path / thickness)
    return float(10 * max(1, slenderness) * 2 * shape.current_path / LIGHT_SPEED)


@lru_cache(maxsize=16)
def _survey(pulse: Pulse) -> tuple[Array, Array]:
    """The pulse's power spectrum, finely enough to integrate."""
    count = int(np.clip(2 * pulse.top_frequency * pulse.duration, 4000, 20_000))
    frequencies = (np.arange(count) + 0.5) * pulse.top_frequency / count
    return frequencies, np.abs(pulse.spectrum(frequencies)) ** 2


def solved_band(pulse: Pulse) -> tuple[float, float]:
    """Where the spectrum is within 50 dB of its peak, and inside the solver's band."""
    frequencies, power = _survey(pulse)
    strong = frequencies[in_band(frequencies) & (power > _FLOOR**2 * power.max())]
    if not strong.size:
        raise InputError(
            "pulse: it has no energy from 0.5 to 18 GHz; check its unit of time",
            "pulse",
        )
    return float(strong[0]), float(strong[-1])


def energy_outside_band(scenario: Scenario) -> float:
    """The share of the excitation's energy below 0.5 GHz or above 18 GHz, which results omit."""
    frequencies, power = _survey(scenario.pulse)
    return float(power[~in_band(frequencies)].sum() / power.sum())
