"""The free space round a shape. Nearer metal needs a finer mesh and more basis functions."""

from typing import NamedTuple

import numpy as np

from ..units import MM, Array
from .solid import Geometry

CLOSEST = 2 * MM  # no two bodies may be nearer than this
WIDEST = 16 * MM  # a body this far to the side is treated as any more distant one


class Clearance(NamedTuple):
    """The distances to other metal in metres, rounded down to a power of two millimetres.

    A shape that is prepared for one clearance serves every wider one, so a drag of the spacing
    needs only a few preparations.
    """

    beside: float = WIDEST  # from the shape's enclosing cylinder, to metal outside that
    beyond: float = np.inf  # from its top or bottom, to metal above or below
    anywhere: float = np.inf  # to any other metal, such as a plate that faces it
    even_in_z: bool = False  # see `Scene.even_in_z`

    @property
    def narrowest(self) -> float:
        return min(self.beside, self.beyond, self.anywhere)

    @property
    def is_only_beside(self) -> bool:
        """Whether all nearby metal is outside the shape's enclosing cylinder, and to its side."""
        return min(self.beyond, self.anywhere) == np.inf

    def at(self, shape: Geometry, x: Array, z: Array) -> Array:
        """Gives the least distance from those points of the shape to any other metal."""
        side = self.beside + shape.radius - np.abs(x - shape.axis_x)
        end = self.beyond + np.minimum(z - shape.bottom, shape.top - z)
        return np.asarray(np.minimum(np.minimum(side, end), self.anywhere))

    def only_under(self, limit: float) -> "Clearance":
        """Gives the clearance with each distance of `limit` or more taken as infinite."""
        beside, beyond, anywhere = (gap if gap < limit else np.inf for gap in self[:3])
        return Clearance(beside, beyond, anywhere, self.even_in_z)


def rounded_gap(gap: float) -> float:
    """Rounds a distance down to 2, 4, 8 … mm."""
    return float(CLOSEST * 2 ** np.floor(np.log2(max(gap + 1e-9, CLOSEST) / CLOSEST)))


UNCROWDED = Clearance()
LONE = Clearance(np.inf)  # there is no other metal at all
