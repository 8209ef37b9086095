"""The excitation, and the pulse that the array radiates."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..array.models import FULL_WAVE
from ..array.patterns import patterns
from ..scenario.scenario import Scenario
from ..units import Array
from .waveform import Waveform
from .window import window_for


def excitation(scenario: Scenario) -> Waveform:
    """The source voltage w(t), within the solved band."""
    window = window_for(scenario)
    return Waveform(window, scenario.pulse.spectrum(window.frequencies))


def radiated_pulse(
    scenario: Scenario, model: str = FULL_WAVE, theta: Any = np.pi / 2, phi: Any = 0.0
) -> Waveform:
    """r·e_theta(t) in volts, for each direction of the grid [theta, phi] in radians."""
    return radiated_pulses(scenario, [model], theta, phi)[model]


def radiated_pulses(
    scenario: Scenario,
    models: Sequence[str],
    theta: Any,
    phi: Any,
    *,
    loads: Array | None = None,
    estimate_coupling: bool = False,
) -> dict[str, Waveform]:
    """Several models at once; the options are those of `patterns`."""
    source = excitation(scenario)
    band = source.window.frequencies
    found = patterns(
        scenario, models, band, theta, phi, loads=loads, estimate_coupling=estimate_coupling
    )
    return {
        name: Waveform(source.window, np.moveaxis(each.field[..., 0], 0, -1) * source.spectrum)
        for name, each in found.items()
    }
