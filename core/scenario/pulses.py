"""Excitations: the source voltage w(t), centred on t = 0, and its spectrum in volts per hertz."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import eval_hermitenorm

from ..checks import Part, checked, list_of, number, whole
from ..errors import InputError, invalid
from ..memory import PREPARED, remembered
from ..units import GHZ, NS, Array

MAX_SAMPLES = 20_000

MOST_ENERGY_LOST = 1e-3  # of a channel's pulse, outside an imported array's band

HRP_CHANNELS = {  # IEEE 802.15.4: centre and bandwidth in MHz
    1: (3494.4, 499.2),
    2: (3993.6, 499.2),
    3: (4492.8, 499.2),
    4: (3993.6, 1331.2),
    5: (6489.6, 499.2),
    6: (6988.8, 499.2),
    7: (6489.6, 1081.6),
    8: (7488.0, 499.2),
    9: (7987.2, 499.2),
    10: (8486.4, 499.2),
    11: (7987.2, 1331.2),
    12: (8985.6, 499.2),
    13: (9484.8, 499.2),
    14: (9984.0, 499.2),
    15: (9484.8, 1354.97),
}


@dataclass(frozen=True)
class Pulse(Part):
    """The base of every excitation."""

    key = "pulse"

    def spectrum(self, frequencies: Array) -> Array:
        """Gives W(f) for f >= 0, so that w(t) = 2·Re ∫ W(f)·exp(j·2·pi·f·t) df."""
        raise NotImplementedError

    @property
    def duration(self) -> float:
        """The length in seconds, outside which the pulse is under about a thousandth of its
        peak."""
        raise NotImplementedError

    @property
    def top_frequency(self) -> float:
        """The frequency in hertz above which the pulse has negligible energy."""
        raise NotImplementedError


@dataclass(frozen=True)
class GaussianPulse(Pulse):
    """A Gaussian on a cosine carrier, 10 dB down in power at the two edges, 1 V at its peak."""

    kind = "gaussian"
    low_ghz: float = checked(3.0, number(0.5, 18, "GHz"))
    high_ghz: float = checked(10.0, number(0.5, 18, "GHz"))

    def check_together(self) -> None:
        if self.high_ghz < self.low_ghz + 0.0999:
            allowed = f"at least 0.1 GHz above pulse.low_ghz, which is {self.low_ghz:g}"
            raise invalid(self.path("high_ghz"), self.high_ghz, allowed)

    @property
    def _centre(self) -> float:
        return (self.low_ghz + self.high_ghz) / 2 * GHZ

    @property
    def _width(self) -> float:
        """The standard deviation of the amplitude spectrum, in hertz."""
        return float((self.high_ghz - self.low_ghz) / 2 * GHZ / np.sqrt(np.log(10)))

    def spectrum(self, frequencies: Array) -> Array:
        bell = np.exp(-(((frequencies - self._centre) / self._width) ** 2) / 2)
        return np.asarray(bell / (2 * np.sqrt(2 * np.pi) * self._width), complex)

    @property
    def duration(self) -> float:
        return 8 / (2 * np.pi * self._width)

    @property
    def top_frequency(self) -> float:
        return self._centre + 5 * self._width


@dataclass(frozen=True)
class DerivativePulse(Pulse):
    """The n-th derivative of a Gaussian, strongest at `peak_ghz`, 1 V at its peak."""

    kind = "derivative"
    order: int = checked(5, whole(1, 10))
    peak_ghz: float = checked(7.0, number(0.5, 18, "GHz"))

    @property
    def _sigma(self) -> float:
        """The Gaussian's standard deviation in time, in seconds."""
        return float(np.sqrt(self.order) / (2 * np.pi * self.peak_ghz * GHZ))

    def spectrum(self, frequencies: Array) -> Array:
        t = np.linspace(0, 3, 3001)
        peak = np.abs(eval_hermitenorm(self.order, t) * np.exp(-(t**2) / 2)).max()
        x = 2 * np.pi * frequencies * self._sigma
        shape = (1j * x) ** self.order * np.exp(-(x**2) / 2)
        return np.asarray(shape * np.sqrt(2 * np.pi) * self._sigma / peak)

    @property
    def duration(self) -> float:
        return 11 * self._sigma

    @property
    def top_frequency(self) -> float:
        return float((np.sqrt(self.order) + 4.5) / (2 * np.pi * self._sigma))


@dataclass(frozen=True)
class ChannelPulse(Pulse):
    """An IEEE 802.15.4 HRP channel's root raised cosine (roll-off 0.5), 1 V at its peak."""

    kind = "hrp"
    channel: int = checked(5, whole(1, 15))

    @property
    def centre(self) -> float:
        return HRP_CHANNELS[self.channel][0] * 1e6

    @property
    def bandwidth(self) -> float:
        return HRP_CHANNELS[self.channel][1] * 1e6

    @property
    def _period(self) -> float:
        return 2 * NS * 499.2 / HRP_CHANNELS[self.channel][1]

    def spectrum(self, frequencies: Array) -> Array:
        into_roll_off = (np.abs(frequencies - self.centre) * self._period - 0.25).clip(0, 0.5)
        peak = 0.5 + 2 / np.pi
        return np.asarray(np.cos(np.pi * into_roll_off) * self._period / (2 * peak), complex)

    @property
    def duration(self) -> float:
        return 24 * self._period

    @property
    def top_frequency(self) -> float:
        return self.centre + 0.75 / self._period


@dataclass(frozen=True)
class SampledPulse(Pulse):
    """A pulse given by evenly spaced samples in volts. The middle of the record is t = 0."""

    kind = "samples"
    step_ns: float = checked(0.025, number(1e-5, 1, "ns"))
    volts: tuple[float, ...] = checked(
        (0.0, 1.0, -1.0, 0.0), list_of(number(-1e6, 1e6, "V"), 2, MAX_SAMPLES, "samples")
    )

    def check_together(self) -> None:
        if np.abs(self.volts).max() < 1e-12:
            raise InputError("pulse.volts is all zero, but must hold a pulse", self.path("volts"))

    @cached_property
    def _samples(self) -> Array:
        return np.array(self.volts)

    def spectrum(self, frequencies: Array) -> Array:
        step = self.step_ns * NS
        turn = -2j * np.pi * frequencies[:, None] * step
        # In rows of 128 samples, the sum needs far fewer exponentials.
        rows = np.pad(self._samples, (0, -len(self.volts) % 128)).reshape(-1, 128)
        within = np.exp(turn * np.arange(128)) @ rows.T
        total = (within * np.exp(turn * 128 * np.arange(len(rows)))).sum(axis=1)
        centred = step * total * np.exp(1j * np.pi * frequencies * self.duration)
        return np.where(frequencies <= self.top_frequency, centred, 0)

    @property
    def duration(self) -> float:
        return (len(self.volts) - 1) * self.step_ns * NS

    @property
    def top_frequency(self) -> float:
        return 0.5 / (self.step_ns * NS)


@remembered(PREPARED)
def power_spectrum(pulse: Pulse) -> tuple[Array, Array]:
    """Gives evenly spaced frequencies and |W|² at each, finely enough to integrate."""
    count = int(np.clip(2 * pulse.top_frequency * pulse.duration, 4000, 20_000))
    frequencies = (np.arange(count) + 0.5) * pulse.top_frequency / count
    return frequencies, np.abs(pulse.spectrum(frequencies)) ** 2


PULSES = (GaussianPulse, DerivativePulse, ChannelPulse, SampledPulse)
