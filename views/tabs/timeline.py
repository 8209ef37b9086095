"""The stretch of time that a plot shows."""

import numpy as np

from core.pulses.waveform import Waveform
from core.scenario.driven import DrivenArray
from core.units import LIGHT_SPEED, NS, Array
from layouts.figures.common import doubling

_POINTS_PER_CYCLE = 12  # at the middle of the band


def shown_times(
    scenario: DrivenArray, pulse: Waveform, most: int, envelope: bool
) -> tuple[Array, bool]:
    """Gives times that hold the pulse and its first echoes, and whether to draw its envelope.

    The span moves in doublings, so it keeps still during a drag. A carrier with too many cycles to
    draw in `most` points gives way to its envelope.
    """
    window = pulse.window
    flight = doubling(np.linalg.norm(scenario.origins, axis=1) - 1e-9, 0.1) / LIGHT_SPEED
    margin = 0.4 * scenario.pulse.duration + doubling(scenario.source_delays, 0.2 * NS)
    start = max(-flight - margin, window.start)
    end = min(3 * flight + margin + 0.4 * NS, window.start + window.length)
    needed = int((end - start) * _POINTS_PER_CYCLE * window.frequencies.mean())
    if envelope or needed > most:
        band = np.ptp(window.frequencies)
        return np.linspace(start, end, int(np.clip(4 * (end - start) * band, 240, 2000))), True
    return np.linspace(start, end, max(needed, 240)), False


def signal_or_envelope(pulse: Waveform, times: Array, envelope: bool) -> Array:
    analytic = pulse.analytic(times)
    return np.asarray(np.abs(analytic) if envelope else analytic.real)
