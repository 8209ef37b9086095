"""The short cuts that the solver may take. A scene carries those that are allowed it."""

from collections.abc import Iterable
from enum import Flag, auto

from ..units import Array
from .shape import Shape

_MOST_SOLVED_APART = 3  # frequencies in one band


class Shortcut(Flag):
    MATRIX_BAND = auto()  # a plate's matrix is interpolated between frequencies
    NARROWING = auto()  # a plate that is solved for a narrow gap serves the wider ones
    MIRROR_Z = auto()  # in a level scene, only the upper half of each body is solved
    MIRROR_Y = auto()  # in a row along x, only the currents that are even in y
    ROTATION = auto()  # a scene that a turn leaves unchanged splits into small systems
    CYLINDRICAL_WAVES = auto()  # couple like round bodies, in place of point sources
    STACKS = auto()  # neighbouring frequencies are solved together
    TABLES = auto()  # a stack's coupling is looked up against distance
    SINGLE_PRECISION = auto()  # for a large system, which is then eliminated block by block
    # For a map, which asks once for every spacing and every frequency:
    SHARED_GAPS = auto()  # a pair's narrow gaps share one preparation, and none gets a table
    THINNING = auto()  # bicones are solved at every second or third frequency
    # For a sweep, which adds it where it pays and MATRIX_BAND is allowed:
    SWEEP_BAND = auto()  # a board's or a larger plate's matrix is interpolated between frequencies


PLAIN = Shortcut(0)
FOR_MAPS = Shortcut.SHARED_GAPS | Shortcut.THINNING
USUAL = ~(FOR_MAPS | Shortcut.SWEEP_BAND)


def for_sweep(shortcuts: Shortcut, shapes: Iterable[Shape], frequencies: Array) -> Shortcut:
    """A band costs about five solutions, but then serves every later sweep too."""
    for shape in shapes:
        may_have_bands = not shape.is_round and Shortcut.MATRIX_BAND in shortcuts
        if may_have_bands and len(frequencies) > _MOST_SOLVED_APART * len(
            shape.one_in_each_band(frequencies)
        ):
            return shortcuts | Shortcut.SWEEP_BAND
    return shortcuts
