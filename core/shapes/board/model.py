"""A board's reduced-order model in frequency, and all that goes with it in its basis."""

from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import numpy as np
import scipy

from ...geometry.clearance import LONE, Clearance
from ...memory import PREPARED, Memo
from ...progress import finished_by
from ...sharing import turn_for_large_system
from ...solver.algebra import unit_columns
from ...solver.archive import archived
from ...solver.characteristic_basis import characteristic_currents
from ...solver.pod import tested_by
from ...solver.point_sources import ALL_COMPONENTS, PointSources
from ...solver.ports import OpenCircuitResponse
from ...solver.reduced_model import ReducedModel
from ...solver.shape import Preparation
from ...surfaces.frequency_model import RadiatingModel, Recipe, frequency_model
from ...surfaces.prepared import on_skeleton, skeleton_of
from ...surfaces.system import SurfaceSystem
from ...units import Array, wavenumber
from .excitations import PROBES, neighbour_excitations, threshold_for
from .geometry import BoardGeometry
from .grid import RADIATING, grid_lines, grid_points, on_grid
from .mesh import SLAB, board_system

_SPARE_NODES = 4
_TOLERANCE = 0.005  # the projection residual of a new snapshot, at which there are enough
_TYPICAL_PATH = 0.12  # of the longest through the dielectric; what matters most is near at hand
_SCATTERED_WEIGHT = 0.02  # a current that a wave excites may be less exact than a port's
_PLANE_WAVE_ERROR = 1e-3


@dataclass(frozen=True, eq=False)
class BoardModel(RadiatingModel):
    excitations: Array  # [excitation, reduced unknown], from neighbours at the top of the tier
    in_slab: PointSources  # the currents that the dielectric sees, for the power balance


_models: Memo[BoardModel] = Memo(PREPARED, is_preparation=True)


def board_model(preparation: Preparation, frequency: float) -> BoardModel:
    """Gives the model of that frequency's tier: from memory, from the disk, or by making it."""
    shape, clearance, _, refinement = preparation
    low, top = shape.tier(frequency)

    def make() -> BoardModel:
        with turn_for_large_system():
            system = board_system(cast(BoardGeometry, shape), top, clearance, refinement)
            reduce = partial(_reduced, system, wavenumber(low), wavenumber(top), clearance)
            return finished_by(
                reduce, partial(_completed, system, top, clearance, refinement), 0.95
            )

    return _models.get_once(
        (preparation, top), lambda: archived(BoardModel, preparation, top, make)
    )


def _reduced(
    system: SurfaceSystem, low_k: float, top_k: float, clearance: Clearance
) -> ReducedModel:
    def scattered(k: float, response: OpenCircuitResponse) -> Array:
        if clearance == LONE:
            return response.driven[:, :0]
        excitations = neighbour_excitations(system, k, clearance)
        currents, _ = characteristic_currents(
            response, excitations, threshold_for(clearance), PROBES
        )
        return _SCATTERED_WEIGHT * unit_columns(currents)

    longest_path = system.shape.diagonal * system.refractive_indices[SLAB].real
    radians = (top_k - low_k) * longest_path  # by which its phase turns, across the tier
    octaves = int(np.log2(top_k / low_k))
    recipe = Recipe(
        nodes=int(radians / 4) + octaves + _SPARE_NODES,
        snapshots=3 + int(radians / 10),
        tolerance=_TOLERANCE,
        scattered=scattered,
        delay=_TYPICAL_PATH * longest_path,
        snapshots_to_correct=octaves + int(radians / 9) + (1 if clearance == LONE else 3),
    )
    return frequency_model(system, low_k, top_k, recipe)


def _completed(
    system: SurfaceSystem, top: float, clearance: Clearance, refinement: float, model: ReducedModel
) -> BoardModel:
    """Projects everything else that preparing the board needs, so that the mesh is not needed."""
    basis, top_k = model.basis, wavenumber(top)
    excitations = model.ports.T[:0]
    if clearance != LONE:
        every = tested_by(basis, neighbour_excitations(system, top_k, clearance).T).T
        excitations = scipy.linalg.qr(every, mode="economic")[1]  # fewer, with one Gram matrix
    skeleton = skeleton_of(system, top, clearance, refinement)
    in_air = on_skeleton(system, skeleton, scipy.linalg.block_diag(*basis))
    slab_k = top_k * abs(system.refractive_indices[SLAB])
    lines = grid_lines(system.mesh.vertices, slab_k, _PLANE_WAVE_ERROR)
    in_slab = on_grid(lines, system.facets.points, system.samples_in(SLAB), basis)
    return BoardModel(
        replace(model, basis=basis.astype(np.float32)),
        replace(in_air, samples=in_air.samples.astype(np.float32)),
        excitations,
        PointSources(grid_points(lines), in_slab, ALL_COMPONENTS[RADIATING]),
    )
