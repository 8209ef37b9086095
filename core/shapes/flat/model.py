"""A plate's reduced-order model in frequency."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import cast

import numpy as np

from ...geometry.clearance import Clearance
from ...sharing import turn_for_large_system
from ...solver.algebra import padded, unit_columns
from ...solver.characteristic_basis import TRUNCATION
from ...solver.linear_solvers import BySector
from ...solver.ports import OpenCircuitResponse
from ...solver.store import LARGE_BODY
from ...surfaces.frequency_model import RadiatingModel, Recipe, frequency_model
from ...surfaces.system import SurfaceSystem
from ...units import Array, wavenumber
from .basis import carrying_by_sector, plate_bases, sector_responses, unknowns_on_skeleton
from .checks import metal_area
from .geometry import FlatGeometry

_SPARE_NODES = 6
_SNAPSHOTS = 3
_SCATTERED_WEIGHT = 0.1  # a current that a wave excites may be less exact than a port's
_LARGE_BYTES = 100 * 2**20
_MANY_PATCHES = 150


def plate_model(
    system: SurfaceSystem, low: float, top: float, clearance: Clearance, refinement: float
) -> RadiatingModel:
    """Makes the model between two frequencies, for neighbours at that clearance."""
    shape, unknowns = system.shape, unknowns_on_skeleton(system, top, clearance, refinement)

    def scattered(k: float, response: OpenCircuitResponse) -> Array:
        responses = sector_responses(cast(BySector, response.factors), system.ports)
        bases = plate_bases(shape, k, clearance, responses, unknowns, TRUNCATION / 3)
        by_sector = [unit_columns(each.currents) for each in bases]
        by_sector[0] = by_sector[0][:, shape.ports :]
        return np.asarray(_SCATTERED_WEIGHT * np.vstack([*padded(by_sector)]))

    low_k, top_k = wavenumber(low), wavenumber(top)
    recipe = Recipe(
        nodes=int((top_k - low_k) * shape.diagonal / 2) + _SPARE_NODES,
        snapshots=_SNAPSHOTS,
        tolerance=np.inf,
        scattered=scattered,
    )
    with turn_if_large(system):
        model = frequency_model(system, low_k, top_k, recipe)
    in_basis = carrying_by_sector(unknowns, [*model.basis])
    if is_large(system, clearance) and low_k * shape.diagonal > 1:  # low frequencies need digits
        terms = tuple(replace(t, matrices=t.matrices.astype(np.float32)) for t in model.terms)
        model = replace(model, terms=terms, epsilon=float(np.finfo(np.float32).eps))
        in_basis = replace(in_basis, samples=in_basis.samples.astype(np.float32))
    return RadiatingModel(replace(model, basis=model.basis.astype(np.float32)), in_basis)


def is_large(system: SurfaceSystem, clearance: Clearance) -> bool:
    """Says whether the prepared bodies of a sweep would fill the memory.

    Metal that closely faces a plate has a field so sharp that the skeleton needs a point for each
    patch as wide as the gap.
    """
    patches = metal_area(cast(FlatGeometry, system.shape)) / clearance.anywhere**2
    return system.count > LARGE_BODY or patches > _MANY_PATCHES


def turn_if_large(system: SurfaceSystem) -> AbstractContextManager[None]:
    """Makes a plate with large matrices wait until no other large system is in memory."""
    must_wait = 16 * system.count * system.size > _LARGE_BYTES
    return turn_for_large_system() if must_wait else nullcontext()
