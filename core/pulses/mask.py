"""The FCC's indoor emission mask."""

import numpy as np

from ..units import GHZ, Array, amplitude_db
from .waveform import Waveform

# 47 CFR 15.517, indoor: each limit in dBm/MHz holds from its edge to the next.
FCC_EDGES = np.array([0.96, 1.61, 1.99, 3.1, 10.6]) * GHZ
FCC_LIMITS_DBM = np.array([-75.3, -53.3, -51.3, -41.3, -51.3])

_POINTS_PER_STEP = 4


def fcc_back_off_db(signal: Waveform) -> Array:
    """Gives the dB by which the spectrum's peak must stay under -41.3 dBm/MHz to meet the mask.

    A sloping spectrum is worst at an edge of the mask, so it is read at the edges as well as on and
    between its own lines.
    """
    lines = signal.window.frequencies
    edges = FCC_EDGES[(lines[0] <= FCC_EDGES) & (lines[-1] >= FCC_EDGES)]
    between = np.linspace(lines[0], lines[-1], _POINTS_PER_STEP * (len(lines) - 1) + 1)
    frequencies = np.r_[between, edges]
    level = amplitude_db(signal.modulus_at(frequencies) * GHZ)
    below, above = (
        np.r_[np.inf, FCC_LIMITS_DBM][np.searchsorted(FCC_EDGES, frequencies, side)]
        for side in ("left", "right")
    )
    excess = level - level.max(axis=-1, keepdims=True) + FCC_LIMITS_DBM.max()
    return np.asarray((excess - np.minimum(below, above)).max(axis=-1).clip(0))
