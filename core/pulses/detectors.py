"""Time-of-arrival detectors, which work on the envelope of a correlator's output."""

import numpy as np

from ..units import Array
from .waveform import Waveform

DETECTORS = ("peak", "edge", "threshold")
_SAMPLES_PER_LINE = 16  # enough that a sidelobe which only just reaches the level is seen


def detect(
    signal: Waveform, peak: tuple[Array, Array], detector: str, level_db: float, fixed: Array
) -> tuple[Array, Array]:
    """Gives the time of arrival and the analytic signal then, or NaN if nothing is detected.

    `peak` is the envelope's highest point, from `signal.peak`. The `edge` detector takes the first
    rise through `level_db` under that point. The `threshold` detector takes the first rise through
    `level_db` under the height `fixed`.
    """
    if detector == "peak":
        return peak
    height = np.abs(peak[1]) if detector == "edge" else fixed
    return _first_rise(signal, height * 10 ** (level_db / 20))


def _first_rise(signal: Waveform, level: Array) -> tuple[Array, Array]:
    """Gives the time at which the envelope first rises through `level`, and the signal then."""
    scaled = Waveform(signal.window, signal.spectrum / np.maximum(level, 1e-300)[..., None])

    def in_samples(analytic: Array) -> Array:
        excess = np.abs(analytic) - 1
        index = (excess >= 0).argmax(axis=-1)  # 0 if there is no rise
        below, above = np.take_along_axis(excess, index[:, None] + [-1, 0], axis=-1).T
        return np.where(index > 0, index - above / np.maximum(above - below, 1e-300), np.nan)

    times = signal.envelope_times(_SAMPLES_PER_LINE)
    step = times[1] - times[0]
    when = times[0] + scaled.reduce(in_samples, len(times)) * step
    for _ in range(2):  # Newton's method, on the square of the envelope
        value, rate, bend = scaled.derivatives(when)
        slope = np.maximum(2 * (rate * value.conj()).real, 1e-300)
        move = ((1 - np.abs(value) ** 2).clip(-slope * step / 2, slope * step / 2)) / slope
        when = when + move
    return when, (value + move * (rate + move / 2 * bend)) * level
