"""One plate at one frequency, reduced to its characteristic basis functions by either route."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, cast

import numpy as np
import scipy

from ...geometry.clearance import CLOSEST, UNCROWDED, Clearance
from ...memory import PREPARED, Memo, remembered
from ...progress import as_one_step
from ...solver.algebra import matmul
from ...solver.archive import archived
from ...solver.body import PreparedBody, SelfCheck
from ...solver.characteristic_basis import TRUNCATION
from ...solver.linear_solvers import BySector, factorise
from ...solver.point_sources import PointSources
from ...solver.ports import OpenCircuitResponse
from ...solver.shape import Preparation, Route
from ...solver.skeleton import skeleton
from ...solver.tiers import tier_top
from ...surfaces.cell_sizes import CELL_OVER_GAP
from ...surfaces.frequency_model import RadiatingModel
from ...surfaces.full_order import FullOrderSurface
from ...surfaces.prepared import PreparedSurface
from ...surfaces.residual import solved_directly
from ...surfaces.system import SurfaceSystem
from ...units import Array, wavenumber
from .basis import (
    SectorBasis,
    carrying_by_sector,
    plate_bases,
    sector_responses,
    unknowns_on_skeleton,
)
from .geometry import FlatGeometry
from .mesh import plate_system
from .model import is_large, plate_model, turn_if_large

_models: Memo[RadiatingModel] = Memo(PREPARED, is_preparation=True)
_unknowns_on_skeleton = remembered(PREPARED)(unknowns_on_skeleton)


@dataclass(frozen=True, eq=False)
class LargePlate(PreparedSurface):
    """A plate whose point sources would fill the memory if each frequency kept its own.

    Its `point_sources` are those of its model's unknowns, which the whole tier shares. They are
    summed to its basis functions only when those are needed.
    """

    bases: tuple[Array, ...] = ()  # by sector: [the model's unknown, function]

    @property
    def nbytes(self) -> int:
        return self.own_impedance.nbytes + sum(each.nbytes for each in self.bases)

    @property
    def sources(self) -> PointSources:
        return carrying_by_sector(self.point_sources, self.bases)

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        unknowns = scipy.linalg.block_diag(*self.bases) @ amplitudes.T.astype(np.complex64)
        return self.point_sources.carrying(unknowns).far_grid(self.k, theta, phi)


class _Reduced(NamedTuple):
    """A solved plate, before its sectors are joined."""

    unknowns: PointSources
    bases: list[SectorBasis]
    check: SelfCheck

    def prepared(self, k: float) -> PreparedSurface:
        impedance = scipy.linalg.block_diag(*(each.impedance for each in self.bases))
        sources = carrying_by_sector(self.unknowns, [each.currents for each in self.bases])
        return PreparedSurface.of(k, impedance, sources, self.check)

    def as_large_plate(self, k: float) -> LargePlate:
        impedance = scipy.linalg.block_diag(*(each.impedance for each in self.bases))
        bases = tuple(each.currents.astype(np.complex64) for each in self.bases)
        single = impedance.astype(np.complex64)
        return LargePlate(k, single, len(single), self.unknowns, *self.check, bases=bases)


def prepare_plate(preparation: Preparation, frequency: float, route: Route) -> PreparedSurface:
    """Solves the plate, or loads it from the disk. A large plate keeps only its model there."""
    shape, clearance, _, refinement = preparation
    plate, k = cast(FlatGeometry, shape), wavenumber(frequency)
    system = plate_system(plate, frequency, clearance, refinement)
    (low, tier_end), top = plate.tiers.tier(frequency), plate.tiers.highest_resolved(frequency)
    model_key = system, low, top, clearance, refinement
    make_model = partial(plate_model, *model_key)

    def bases_of(responses: list[OpenCircuitResponse], unknowns: PointSources) -> list[SectorBasis]:
        return plate_bases(plate, k, clearance, responses, unknowns, TRUNCATION / refinement**4)

    def directly() -> _Reduced:
        unknowns = _unknowns_on_skeleton(system, top, clearance, refinement)
        with turn_if_large(system):
            solved = solved_directly(system, k)
            responses = sector_responses(cast(BySector, solved.response.factors), system.ports)
            bases = as_one_step(lambda: bases_of(responses, unknowns))
            return _Reduced(unknowns, bases, SelfCheck(solved.rounding.s_error))

    def by_model(get_model: Callable[[], RadiatingModel] = make_model) -> _Reduced:
        radiating = _models.get_once(model_key, get_model)
        model, unknowns = radiating.model, radiating.unknowns
        factors = BySector.of(model.matrices({"k": k}).astype(complex, copy=False))
        responses = sector_responses(factors, model.ports)
        error = model.first_sector.errors({"k": k}, responses[0]).total if shape.ports else 0.0
        return _Reduced(unknowns, bases_of(responses, unknowns), SelfCheck(error))

    if route is Route.REDUCED_MODEL and is_large(system, clearance):
        kept_model = partial(archived, RadiatingModel, preparation, tier_end, make_model)
        return by_model(kept_model).as_large_plate(k)
    solve = directly if route is Route.DIRECT else by_model
    return archived(PreparedSurface, preparation, frequency, lambda: solve().prepared(k))


def full_order_plate(
    shape: FlatGeometry, frequency: float, clearance: Clearance
) -> FullOrderSurface:
    """Solves the plate on its mesh, and keeps the factors of its matrix."""
    system, top = plate_system(shape, frequency, clearance), shape.tiers.highest_resolved(frequency)
    with turn_if_large(system):
        response, _, solved = solved_directly(system, wavenumber(frequency))
    return FullOrderSurface(system, response, top, 2 * solved.nbytes)


def swept_impedance(system: SurfaceSystem, top: float, frequencies: Array) -> Array:
    """Gives Z[frequency, port, port] of a lone plate, from one model that reaches up to `top`."""
    key = system, 0, top, UNCROWDED, 1.0
    model = _models.get_once(key, partial(plate_model, *key)).model
    return np.array([model.response({"k": wavenumber(f)}).impedance for f in frequencies.tolist()])


def richest(shape: FlatGeometry, frequency: float, clearance: Clearance) -> Clearance:
    """Gives the narrowest clearance that has the same mesh as this one.

    A plate that is solved for that clearance is `narrowed` to each wider one, so that a drag of the
    spacing never has to solve it again.
    """
    if not shape.ports and clearance.anywhere < np.inf:
        return clearance  # a sheet that is faced has too many basis functions to narrow
    ratio = shape.tiers.longest_cell(frequency) / CELL_OVER_GAP / CLOSEST
    unrefined = float(CLOSEST * 2 ** max(0, np.ceil(np.log2(ratio))))
    return clearance._replace(beside=min(clearance.beside, unrefined))


def narrowed(
    plate: PreparedBody, shape: FlatGeometry, frequency: float, clearance: Clearance
) -> PreparedSurface:
    """Reduces a plate that was prepared for the `richest` clearance to what a wider one needs.

    Its basis functions are taken as the unknowns of a small system, which is reduced again.
    """
    rich = plate.sources
    chosen, weights = _thinned(shape, tier_top(frequency), clearance, rich.points.tobytes())
    samples = matmul(weights, rich.samples.reshape(len(rich.points), -1))
    unknowns = PointSources(
        rich.points[chosen], samples.reshape(len(chosen), 3, -1), rich.components
    )
    factors = factorise(plate.own_impedance.astype(complex))
    response = OpenCircuitResponse(factors, np.eye(unknowns.count, shape.ports))
    bases = plate_bases(shape, plate.k, clearance, [response], unknowns, TRUNCATION)
    return _Reduced(unknowns, bases, plate.self_check).prepared(plate.k)


@remembered(PREPARED)
def _thinned(
    shape: FlatGeometry, top: float, clearance: Clearance, points: bytes
) -> tuple[Array, Array]:
    """Chooses a smaller skeleton for a wider clearance, among the points of a larger one."""
    found = skeleton(np.frombuffer(points).reshape(-1, 3), shape, clearance, wavenumber(top))
    return found.chosen, found.weights
