"""The short cuts that the solver may take. A scene carries those that are allowed it."""

from enum import Flag, auto


class Shortcut(Flag):
    REDUCED_MODELS = auto()  # a meshed body may be solved by a reduced-order model in frequency
    NARROWING = auto()  # a plate that is solved for a narrow clearance serves the wider ones
    MIRROR_Z = auto()  # in a scene that is even in z, only the upper half of each body is solved
    MIRROR_Y = auto()  # in a row along x, only the currents that are even in y are solved for
    ROTATION = auto()  # a scene with rotational symmetry splits into small systems
    CYLINDRICAL_WAVES = auto()  # like round bodies are coupled by those, and not by point sources
    STACKS = auto()  # neighbouring frequencies are solved together
    TABLES = auto()  # a stack's coupling is interpolated against distance
    SINGLE_PRECISION = auto()  # a large system is factorised in single precision
    THINNING = auto()  # in a map, bicones are solved at every second or third frequency
    SWEEP = auto()  # many frequencies are coming, so even a costly reduced-order model will pay


PLAIN = Shortcut(0)
USUAL = ~(Shortcut.THINNING | Shortcut.SWEEP)
IN_PREPARING = Shortcut.REDUCED_MODELS | Shortcut.NARROWING  # these change a prepared body
