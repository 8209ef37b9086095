"""Figures of pulse distortion, each with one value for each direction."""

import numpy as np

from ..scenario.driven import DrivenArray
from ..units import GHZ, Array, amplitude_db
from .waveform import Waveform
from .window import energy_outside_band, known_band

_RINGING_LEVEL = 0.1
SILENCE = 1e-5  # a plate's mesh is not quite symmetric, and leaks a little less than this


def fidelity(signal: Waveform, template: Waveform) -> Array:
    """Gives the peak normalised cross-correlation: 1 for a scaled, delayed or inverted copy."""
    _, best = signal.correlated_with(template).peak()
    return np.asarray(
        np.abs(best.real) / np.sqrt(np.maximum(signal.energy * template.energy, 1e-300))
    )


def group_delay(signal: Waveform, excitation: Waveform) -> tuple[Array, Array]:
    """Gives the mean and the RMS spread of the group delay -d(phase)/d(omega), in seconds.

    Both are weighted by the signal's power spectrum.
    """
    window = signal.window
    transfer = signal.correlated_with(excitation).spectrum
    turns = -np.angle(transfer[..., 1:] * transfer[..., :-1].conj()) / (2 * np.pi)
    # A step of phase fixes the delay only up to whole windows: take the one nearest the arrival.
    weights = np.abs(signal.spectrum[..., 1:] * signal.spectrum[..., :-1]) + 1e-300
    middle = signal.peak(of_envelope=True)[0][..., None]
    delays = window.length * (turns - np.round(turns - middle / window.length))
    mean = np.average(delays, axis=-1, weights=weights)
    spread = np.average((delays - mean[..., None]) ** 2, axis=-1, weights=weights)
    return np.asarray(mean), np.sqrt(spread)


def envelope_width(signal: Waveform) -> Array:
    """Gives the envelope's full width at half maximum, from first rise to last fall, in seconds."""
    first, last = _crossings(signal, 0.5)
    return np.asarray(last - first)


def ringing(signal: Waveform) -> Array:
    """Gives the seconds from the envelope's peak until it stays below a tenth of that peak."""
    return np.asarray(_crossings(signal, _RINGING_LEVEL)[1] - signal.peak(of_envelope=True)[0])


def wrapped_level_db(signal: Waveform) -> float:
    """Gives the envelope at the window's ends over its peak, in dB, as a test of time aliasing.

    If it is well below zero, no echo has wrapped round the window.
    """
    edge = max(1, len(signal.times) // 50)
    ends = signal.reduce(lambda z: np.abs(np.roll(z, edge, axis=-1)[:, : 2 * edge]).max(axis=-1))
    peak = signal.reduce(lambda z: np.abs(z).max(axis=-1))
    return float(amplitude_db(ends.max() / max(peak.max(), 1e-9)))


def pulse_warnings(scenario: DrivenArray, signal: Waveform | None = None) -> list[str]:
    """Warns if the band leaves out part of the pulse, or the window is too short for the signal."""
    warnings = []
    if (outside := energy_outside_band(scenario)) > 1e-3:
        low, high = known_band(scenario)
        warnings.append(
            f"{100 * outside:.1f} % of the pulse’s energy lies outside the {scenario.band_name} "
            f"band, {low / GHZ:.4g}–{high / GHZ:.4g} GHz, and is left out."
        )
    elif signal is not None and (level := wrapped_level_db(signal)) > -40:
        warnings.append(f"The signal is still at {level:.0f} dB where the time window ends.")
    return warnings


def is_silent(signal: Waveform, alone: Waveform) -> Array:
    """Says where there is no pulse to measure: at or behind a plane, or in an absent polarisation.

    `alone` is the isolated element's pulse there, with the two polarisations as its last index.
    """
    return np.asarray(signal.energy <= SILENCE * alone.energy.sum(axis=-1))


def polarisation_warnings(both: Waveform, shown: int) -> list[str]:
    """Warns if over a tenth of the energy in both[..., polarisation] is in the one not shown."""
    energies = both.energy.reshape(-1, 2).sum(axis=0)
    if energies[1 - shown] <= max(0.1 * energies.sum(), 1e-30):
        return []
    share, other = 100 * energies[1 - shown] / energies.sum(), ("Eφ", "Eθ")[shown]
    return [f"{share:.0f} % of the energy sent this way is in {other}, which is not shown."]


def _crossings(signal: Waveform, level: float) -> tuple[Array, Array]:
    """Gives the first and last times at which the envelope crosses `level` times its peak."""
    times = signal.times

    def first_rise(envelope: Array) -> Array:
        """Gives the first crossing as a fractional index, by linear interpolation."""
        excess = envelope - level * envelope.max(axis=-1, keepdims=True)
        index = (excess >= 0).argmax(axis=-1).clip(1)
        below, above = np.take_along_axis(excess, index[:, None] + [-1, 0], axis=-1).T
        return np.asarray(index - (above / np.maximum(above - below, 1e-300)).clip(0, 1))

    step = times[1] - times[0]
    rise = signal.reduce(lambda z: first_rise(np.abs(z)))
    fall = signal.reduce(lambda z: first_rise(np.abs(z)[:, ::-1]))
    return times[0] + rise * step, times[-1] - fall * step
