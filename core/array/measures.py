"""Single figures that describe a pattern."""

import numpy as np

from ..units import Array
from .patterns import Pattern


def pattern_error(model: Pattern, expected: Pattern) -> Array:
    """Relative RMS difference of the complex fields over the grid, for each frequency."""
    difference = (np.abs(model.field - expected.field) ** 2).sum(axis=(1, 2, 3))
    reference = (np.abs(expected.field) ** 2).sum(axis=(1, 2, 3))
    return np.asarray(np.sqrt(difference / np.maximum(reference, 1e-24)))


def ripple_db(pattern: Pattern) -> Array:
    """The highest gain less the lowest over the grid, for each frequency."""
    return np.asarray(np.ptp(pattern.gain_dbi, axis=(1, 2)))
