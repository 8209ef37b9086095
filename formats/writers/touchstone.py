"""Touchstone 1 export, in a few lines: loading scikit-rf would double the time of a sweep."""

import numpy as np

from core import __version__
from core.array.network import Network
from core.units import GHZ

_PAIRS_PER_LINE = 4


def write_touchstone(network: Network) -> str:
    """S on 50 ohms, in rising frequency as the format demands."""
    frequencies, first = np.unique(network.frequencies, return_index=True)
    lines = [f"! UWB Array Lab {__version__}, full-wave S-parameters", "# GHz S RI R 50"]
    for frequency, matrix in zip(frequencies, network.s[first], strict=True):
        # A two-port is the exception: one line, column by column.
        rows = [matrix.T.ravel()] if len(matrix) == 2 else list(matrix)
        lead = f"{frequency / GHZ:.12g}"
        for row in rows:
            for start in range(0, len(row), _PAIRS_PER_LINE):
                pairs = (f"{s.real:.9e} {s.imag:.9e}" for s in row[start : start + _PAIRS_PER_LINE])
                lines.append(f"{lead} {' '.join(pairs)}")
                lead = " "
    return "\n".join(lines) + "\n"
