"""What a shape is prepared for. The nearer other metal comes, the more currents it must keep."""

from typing import NamedTuple

import numpy as np

from ..units import MM, Array
from .shape import Geometry, Shape
from .shortcuts import Shortcut, for_sweep

CLOSEST = 2 * MM
WIDEST = 16 * MM
IN_PREPARING = Shortcut.MATRIX_BAND | Shortcut.NARROWING


class Clearance(NamedTuple):
    """Gaps in metres, rounded down to a power of two millimetres. A shape prepared for them serves
    every wider gap, at a little more cost than that needs."""

    beside: float = WIDEST  # from the shape's enclosing cylinder, to metal outside that
    beyond: float = np.inf  # from its top or bottom, to metal above or below
    anywhere: float = np.inf  # to any other metal, such as a plate that faces it
    level: bool = False  # see `Scene.level`

    def at(self, shape: Geometry, x: Array, z: Array) -> Array:
        """The least distance from points of the shape to any other metal."""
        side = self.beside + shape.radius - np.abs(x - shape.axis_x)
        end = self.beyond + np.minimum(z - shape.bottom, shape.top - z)
        return np.asarray(np.minimum(np.minimum(side, end), self.anywhere))

    def only_under(self, limit: float) -> "Clearance":
        beside, beyond, anywhere = (gap if gap < limit else np.inf for gap in self[:3])
        return Clearance(beside, beyond, anywhere, self.level)


def rounded_gap(gap: float) -> float:
    return float(CLOSEST * 2 ** np.floor(np.log2(max(gap + 1e-9, CLOSEST) / CLOSEST)))


UNCROWDED = Clearance()
LONE = Clearance(np.inf)  # there is no other metal. Only a heavy shape is prepared for this


class Preparation(NamedTuple):
    """With a frequency, all that a prepared body's numbers depend on."""

    shape: Shape
    clearance: Clearance
    shortcuts: Shortcut = IN_PREPARING
    refinement: float = 1.0  # tightens every discretisation together, to check convergence

    @classmethod
    def alone(cls, shape: Shape) -> "Preparation":
        """The cheapest for a shape that only its own ports excite."""
        level = shape.is_round and shape.mirrored
        return cls(shape, LONE if shape.is_heavy else Clearance(level=level))

    def over(self, frequencies: Array) -> "Preparation":
        if not self.shape.has_sweep_band(self.clearance):
            return self
        return self._replace(shortcuts=for_sweep(self.shortcuts, [self.shape], frequencies))
