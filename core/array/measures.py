"""Single figures that describe a pattern."""

import numpy as np

from ..units import Array
from .patterns import Pattern


def pattern_error(model: Pattern, expected: Pattern) -> Array:
    """Gives the relative RMS difference of the complex fields over the grid, for each frequency."""
    return field_error(model.field, expected.field, axes=(1, 2, 3))


def field_error(field: Array, expected: Array, axes: tuple[int, ...]) -> Array:
    """Gives ‖field − expected‖ / ‖expected‖, with the norms taken over `axes`."""
    difference = (np.abs(field - expected) ** 2).sum(axis=axes)
    reference = (np.abs(expected) ** 2).sum(axis=axes)
    return np.asarray(np.sqrt(difference / np.maximum(reference, 1e-24)))


def ripple_db(pattern: Pattern) -> Array:
    """Gives the highest gain less the lowest over the grid, in dB, for each frequency."""
    return np.asarray(np.ptp(pattern.gain_dbi, axis=(1, 2)))
