"""Imported waveforms."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..errors import InputError
from ..pulses.waveform import Waveform
from ..scenario.pulses import MAX_SAMPLES, SampledPulse
from ..units import NS, Array

_QUIET_SHARE = 1e-6  # of the energy may be trimmed from each end of an excitation


@dataclass(frozen=True, eq=False)
class MeasuredWaveform:
    times: Array  # seconds, rising, not always evenly
    volts: Array

    @classmethod
    def checked(cls, times: Array, volts: Array) -> Self:
        if not ((np.abs(times) < 1e10).all() and (np.abs(volts) <= 1e6).all()):
            raise InputError("a time or voltage is absurdly large; check the units", "file")
        return cls(times, volts)

    def as_excitation(self) -> SampledPulse:
        """Gives the waveform as a pulse to send, with its baseline and its quiet ends removed."""
        volts = self._above_baseline()
        energy = np.cumsum(volts**2)
        shares = np.array([_QUIET_SHARE, 1 - _QUIET_SHARE])
        first, last = np.searchsorted(energy, energy[-1] * shares)
        return self._evenly(volts, slice(max(first - 3, 0), last + 4))[0]

    def strongest_stretch(self, length: float) -> tuple[SampledPulse, Array]:
        """Gives at most `length` seconds round the largest swing, as a pulse and its samples'
        times."""
        volts = self._above_baseline()
        peak = int(np.abs(volts).argmax())
        ends = self.times[peak] + length * np.array([-0.25, 0.5])
        first, last = np.searchsorted(self.times, ends)
        most = MAX_SAMPLES // 8
        start = max(min(first, peak - 1), peak - most, 0)
        stop = min(max(last, peak + 2), peak + 2 * most)
        return self._evenly(volts, slice(start, stop))

    def _above_baseline(self) -> Array:
        """Gives the volts less their baseline, which is the median of the two ends."""
        edge = max(1, len(self.volts) // 50)
        volts = self.volts - np.median(np.r_[self.volts[:edge], self.volts[-edge:]])
        if np.abs(volts).max() < 1e-12:
            raise InputError("the waveform is flat", "file")
        return np.asarray(volts)

    def _evenly(self, volts: Array, part: slice) -> tuple[SampledPulse, Array]:
        """Resamples a part in even steps, and gives the pulse and its times from its middle."""
        from scipy.interpolate import CubicSpline  # slow to load, and seldom needed

        times, volts = self.times[part] / NS, volts[part]
        step = np.percentile(np.diff(times), 25)
        if not np.ptp(times) < step * (MAX_SAMPLES - 1):
            raise InputError(
                f"the signal spans over {MAX_SAMPLES:,} samples, which is the limit; cut the file "
                "to one pulse",
                "file",
            )
        if step > 1:
            raise InputError(f"its step is {step:.3g} ns, but 0.5 GHz needs 1 ns or less", "file")
        even = np.linspace(times[0], times[-1], max(2, round(np.ptp(times) / step) + 1))
        samples = CubicSpline(times - times[0], volts)(even - times[0])
        pulse = SampledPulse(
            float(f"{even[1] - even[0]:.9g}"), tuple(float(f"{v:.6g}") for v in samples)
        )
        return pulse, (even - even.mean()) * NS


@dataclass(frozen=True, eq=False)
class WaveformMatch:
    times: Array
    volts: Array  # moved and scaled onto our pulse
    fidelity: float


def match_waveform(measured: MeasuredWaveform, ours: Waveform) -> WaveformMatch:
    """Aligns a measured pulse with ours by cross-correlation, and scales it to the same energy.

    Only the shapes can be compared, as an instrument's delay, gain and polarity are unknown.
    """
    window = ours.window
    stretch, times = measured.strongest_stretch(window.length)
    theirs = Waveform(window, stretch.spectrum(window.frequencies))
    lag, overlap = ours.correlated_with(theirs).peak()
    volts = np.array(stretch.volts)
    # The correlation is periodic: take the lag that brings the two peaks closest.
    wanted = ours.peak(of_envelope=True)[0] - times[np.abs(volts).argmax()]
    lag = lag + window.length * np.round((wanted - lag) / window.length)
    energy, our_energy = (volts**2).sum() * stretch.step_ns * NS, max(float(ours.energy), 1e-300)
    scale = np.copysign(np.sqrt(our_energy / energy), overlap.real)
    fidelity = abs(overlap.real) / np.sqrt(energy * our_energy)
    return WaveformMatch(times + lag, scale * volts, float(fidelity))
