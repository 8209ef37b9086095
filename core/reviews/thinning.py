"""A band solved at every second or third frequency, where that loses nothing.

Among bicones, echoes are over within a few nanoseconds, so by the sampling theorem a coarser step
fixes the spectrum. The samples show whether they are. Other shapes may have a resonance so sharp
that it would leave no trace in them.
"""

from collections.abc import Callable

import numpy as np

from ..memory import PREPARED, remembered
from ..scenario.driven import DrivenArray
from ..units import LIGHT_SPEED, NS, Array

_FEWEST = 16  # frequencies; a shorter band is all edges
_FILL = 0.75  # of the time that the coarser step resolves
_RINGING = 1.1 * NS  # with less time than this after a wave has crossed, it is not worth trying
_NOISE = 1e-7  # lets the fit pass over the solver's own roughness
# The most of a sample that may lie outside that time, which is about the error between samples:
_FIELD_LEFT = 0.006  # of the pattern's weakest field, so 0.05 dB
_S_LEFT = 5e-4

Sampled = tuple[Array, Array]
"""r·E[frequency, feed, (full-wave, model), azimuth, polarisation], and S[frequency, port, port]."""


def thinned(sample: Callable[[Array], Sampled], scenario: DrivenArray, band: Array) -> Sampled:
    """Gives `sample(band)`, from fewer of its frequencies where that is as good."""
    if len(band) < _FEWEST or not scenario.rings_briefly:
        return sample(band)
    stride = 3 if len(scenario.origins) <= 2 else 2  # among more, echoes go on for longer
    lasting, reach = _FILL / (stride * np.diff(band).max()), scenario.reach / LIGHT_SPEED
    if lasting < 2 * reach + _RINGING:
        return sample(band)
    lead = np.ceil(10 * reach / NS + 1) * NS / 10
    kept, filling, left_over = _weights(band.tobytes(), stride, lead, lasting)
    fields, s = sample(band[kept])
    weakest = np.linalg.norm(fields[:, :, :1], axis=-1).min(axis=-1)[..., None, None]
    whole = np.tensordot(filling, fields, 1), np.tensordot(filling, s, 1)
    if (np.abs(np.tensordot(left_over, fields, 1)) > _FIELD_LEFT * weakest).any() or (
        np.abs(np.tensordot(left_over, s, 1)).max() > _S_LEFT
    ):
        rest = np.setdiff1d(np.arange(len(band)), kept)
        whole[0][rest], whole[1][rest] = sample(band[rest])
    return whole


@remembered(PREPARED)
def _weights(frequencies: bytes, stride: int, lead: float, lasting: float) -> tuple[Array, ...]:
    """For a signal that starts `lead` before time 0: which frequencies to keep, the weights that
    give all from those, and the weights that give what such a signal cannot explain."""
    band = np.frombuffer(frequencies)
    kept = np.union1d(np.arange(0, len(band), stride), [1, len(band) - 2, len(band) - 1])
    apart = band[:, None] - band[kept]
    alike = np.sinc(lasting * apart) * np.exp(-2j * np.pi * apart * (lasting / 2 - lead))
    inverse = np.linalg.inv(alike[kept] + _NOISE * np.eye(len(kept)))
    filling = alike @ inverse
    filling[kept] = np.eye(len(kept))
    return kept, filling, inverse / np.linalg.norm(inverse, axis=1)[:, None]
