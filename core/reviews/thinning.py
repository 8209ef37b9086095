"""Band-limited interpolation in frequency, from every second or third frequency of a sweep.

Among bicones, echoes are over within a few nanoseconds, so by the sampling theorem a coarser step
fixes the spectrum. The samples themselves show whether the echoes are that short. Other shapes may
have a resonance so sharp that it would leave no trace in the samples.
"""

from collections.abc import Callable

import numpy as np

from ..memory import PREPARED, remembered
from ..scenario.driven import DrivenArray
from ..units import LIGHT_SPEED, NS, Array

_FEWEST = 16  # frequencies; a shorter band is all edges
_FILL = 0.75  # of the time that the coarser step resolves
_RINGING = 1.1 * NS  # with less time than this after a wave has crossed, it is not worth trying
_REGULARISATION = 1e-7  # regularises the fit against the solver's own roughness
# The most of a sample that may lie outside that time, which is about the error between samples:
_FIELD_LEFT = 0.006  # of the pattern's weakest field, so 0.05 dB
_S_LEFT = 5e-4

Sampled = tuple[Array, Array]
"""r·E[frequency, feed, (full-wave, model), azimuth, polarisation], and S[frequency, port, port]."""


def thinned(
    sample: Callable[[Array], Sampled], scenario: DrivenArray, frequencies: Array
) -> Sampled:
    """Gives what `sample` would at all the frequencies, but solves fewer where that is as good."""
    if len(frequencies) < _FEWEST or not scenario.rings_briefly:
        return sample(frequencies)
    stride = 3 if len(scenario.origins) <= 2 else 2  # among more, echoes go on for longer
    duration, reach = _FILL / (stride * np.diff(frequencies).max()), scenario.reach / LIGHT_SPEED
    if duration < 2 * reach + _RINGING:
        return sample(frequencies)
    lead = np.ceil(10 * reach / NS + 1) * NS / 10
    kept, interpolation, to_residual = _weights(frequencies.tobytes(), stride, lead, duration)
    fields, s = sample(frequencies[kept])
    weakest = np.linalg.norm(fields[:, :, :1], axis=-1).min(axis=-1)[..., None, None]
    whole = np.tensordot(interpolation, fields, 1), np.tensordot(interpolation, s, 1)
    if (np.abs(np.tensordot(to_residual, fields, 1)) > _FIELD_LEFT * weakest).any() or (
        np.abs(np.tensordot(to_residual, s, 1)).max() > _S_LEFT
    ):
        rest = np.setdiff1d(np.arange(len(frequencies)), kept)
        whole[0][rest], whole[1][rest] = sample(frequencies[rest])
    return whole


@remembered(PREPARED)
def _weights(frequencies: bytes, stride: int, lead: float, duration: float) -> tuple[Array, ...]:
    """Gives the sinc interpolation for a response of that `duration`, from `lead` before time 0.

    The result is the indices of the frequencies to solve, the weights[all, kept] that give every
    frequency from those, and the weights[kept, kept] that give the residual which no such response
    can explain.
    """
    hertz = np.frombuffer(frequencies)
    kept = np.union1d(np.arange(0, len(hertz), stride), [1, len(hertz) - 2, len(hertz) - 1])
    apart = hertz[:, None] - hertz[kept]
    kernel = np.sinc(duration * apart) * np.exp(-2j * np.pi * apart * (duration / 2 - lead))
    inverse = np.linalg.inv(kernel[kept] + _REGULARISATION * np.eye(len(kept)))
    interpolation = kernel @ inverse
    interpolation[kept] = np.eye(len(kept))
    return kept, interpolation, inverse / np.linalg.norm(inverse, axis=1)[:, None]
