"""The short cuts that the solver may take. A scene carries those that are allowed it."""

from enum import Flag, auto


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


PLAIN = Shortcut(0)
FOR_MAPS = Shortcut.SHARED_GAPS | Shortcut.THINNING
USUAL = ~FOR_MAPS
