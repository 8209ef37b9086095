"""The excitation, and the pulse that the array radiates."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..array.models import FULL_WAVE
from ..array.patterns import check_model_for, patterns
from ..checks import one_of
from ..scenario.driven import DrivenArray
from ..units import Array
from .waveform import Waveform
from .window import window_for

POLARISATIONS = ("theta", "phi")


def excitation(scenario: DrivenArray) -> Waveform:
    """Gives the source voltage w(t), limited to the band that is solved."""
    window = window_for(scenario)
    return Waveform(window, scenario.pulse.spectrum(window.frequencies))


def radiated_pulse(
    scenario: DrivenArray,
    model: str = FULL_WAVE,
    theta: Any = np.pi / 2,
    phi: Any = 0.0,
    polarisation: str = "theta",
) -> Waveform:
    """Gives the far field r·e(t) in volts, for each direction of the grid [theta, phi] in
    radians."""
    check_model_for(scenario, model)
    return radiated_pulses(scenario, [model], theta, phi, polarisation)[model]


def radiated_pulses(
    scenario: DrivenArray,
    models: Sequence[str],
    theta: Any,
    phi: Any,
    polarisation: str = "theta",
    **options: Any,
) -> dict[str, Waveform]:
    """Gives the radiated pulses of several models. The `options` are those of `patterns`."""
    index = polarisation_index(polarisation)
    found = polarised_pulses(scenario, models, theta, phi, **options)
    return {name: each[:, :, index] for name, each in found.items()}


def polarised_pulses(
    scenario: DrivenArray, models: Sequence[str], theta: Any, phi: Any, **options: Any
) -> dict[str, Waveform]:
    """Gives each model's radiated pulses in both polarisations, as [theta, phi, polarisation]."""
    source = excitation(scenario)
    found = patterns(scenario, models, source.window.frequencies, theta, phi, **options)
    return {
        name: Waveform(source.window, np.moveaxis(_or_silent(each.field), 0, -1) * source.spectrum)
        for name, each in found.items()
    }


def _or_silent(field: Array) -> Array:
    """Replaces NaN by zero, in the directions that an imported array's files lack."""
    return np.nan_to_num(field) if np.isnan(field[0]).any() else field


def polarisation_index(polarisation: str) -> int:
    return POLARISATIONS.index(one_of(POLARISATIONS)("polarisation", polarisation))
