"""The size of a mesh's cells where other metal is near."""

import numpy as np

from ..geometry.clearance import Clearance
from ..geometry.solid import Geometry
from ..units import Array
from .boundary import Sizes

CELL_OVER_GAP = 2.2  # the longest cell, over its distance from other metal


def mesh_clearance(clearance: Clearance, longest: float) -> Clearance:
    """Drops the distances that are too wide to shorten any cell, so that they share one mesh."""
    return clearance.only_under(longest / CELL_OVER_GAP)


def cell_sizes(shape: Geometry, longest: float, clearance: Clearance) -> Sizes:
    """Gives the cells' size at each place: `longest`, or less where other metal is near."""

    def allowed(places: Array) -> Array:
        near = CELL_OVER_GAP * clearance.at(shape, places.real, places.imag)
        return np.asarray(np.minimum(longest, near))

    return allowed
