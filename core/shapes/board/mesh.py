"""How finely a board is meshed at a frequency."""

import numpy as np

from ...memory import PASSING, PREPARED, remembered
from ...solver.preparation import Clearance
from ...units import GHZ, LIGHT_SPEED, LOWEST_GHZ, Array
from ..flat.mesh import CELL_OVER_GAP
from .footprint import footprint_of
from .geometry import BoardGeometry
from .skin import as_half_and_image, skin_of, with_edge_layer
from .system import BoardSystem

# One mesh serves a whole tier. Results step a little between two, so none ends inside the UWB
# channels from 1 to 11.
TIERS = tuple(top * GHZ for top in (1, 1.7, 2.9, 5.4, 9, 11, 14, 18))

_CELLS_PER_WAVELENGTH = 5.5  # in the dielectric
_CELLS_PER_WAVELENGTH_IN_AIR = 8.5
_CELLS_PER_BOARD = 10  # along its diagonal
_LOW_FREQUENCY = TIERS[2]  # false resonances of loops lie below it; see loops.py


def longest_cell(shape: BoardGeometry, frequency: float) -> float:
    top = next((each for each in TIERS if frequency <= each), frequency)
    cells = max(_CELLS_PER_WAVELENGTH * shape.refraction.real, _CELLS_PER_WAVELENGTH_IN_AIR)
    return min(LIGHT_SPEED / top / cells, shape.diagonal / _CELLS_PER_BOARD)


def shared_band(shape: BoardGeometry, frequency: float) -> tuple[float, float]:
    """The lowest and the highest frequency that have this one's mesh."""
    cells, own = _cells_by_tier(shape), longest_cell(shape, frequency)
    below = [top for top, cell in zip(TIERS, cells, strict=True) if cell > own]
    alike = [top for top, cell in zip(TIERS, cells, strict=True) if cell == own]
    return max(below, default=LOWEST_GHZ * GHZ), max(alike, default=frequency)


@remembered(PASSING)
def _cells_by_tier(shape: BoardGeometry) -> list[float]:
    return [longest_cell(shape, each) for each in TIERS]


def system_for(
    shape: BoardGeometry, frequency: float, clearance: Clearance, refinement: float = 1.0
) -> BoardSystem:
    longest = longest_cell(shape, frequency)
    return _system(shape, longest, clearance.only_under(longest / CELL_OVER_GAP), refinement)


@remembered(PREPARED)
def _system(
    shape: BoardGeometry, longest: float, clearance: Clearance, refinement: float
) -> BoardSystem:
    def allowed(places: Array) -> Array:
        near = CELL_OVER_GAP * clearance.at(shape, places.real, places.imag)
        return np.asarray(np.minimum(longest, near))

    rows = int(np.ceil(refinement * shape.thickness / longest))
    skin = skin_of(shape, *footprint_of(shape, longest, allowed, refinement), rows)
    skin = with_edge_layer(skin)
    skin = as_half_and_image(shape, skin) if shape.is_symmetric else skin
    return BoardSystem(shape, skin, cancels_loops=longest >= longest_cell(shape, _LOW_FREQUENCY))
