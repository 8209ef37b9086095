"""One board at one frequency: solved on its mesh, or from its band."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np

from ...memory import PREPARED, Memo
from ...progress import finished_by
from ...sharing import turn_for_large_system
from ...solver.points import ALL_PARTS, PointSources
from ...solver.preparation import LONE, UNCROWDED, Preparation
from ...solver.reduction import OpenResponse
from ...solver.shortcuts import Shortcut
from ...solver.store import archived
from ...surfaces.prepared import PreparedSurface, on_skeleton, reduced, skeleton_of, strongest
from ...surfaces.whole import WholeSurface
from ...units import Array, wavenumber
from .balance import delivered_power, loaded_currents, power_imbalance, radiated_power
from .band import PROBES, BoardBand, board_band, threshold_for
from .geometry import BoardGeometry
from .grid import RADIATING
from .mesh import system_for
from .residual import Solved, checked_response
from .system import BoardSystem
from .waves import waves_on

_bands: Memo[BoardBand] = Memo(PREPARED, is_preparation=True)


@dataclass(frozen=True, eq=False)
class PreparedBoard(PreparedSurface):
    """A board keeps the results of its own checks, which are made on its ports' currents."""

    s_error: float  # an estimate, against the exact solution on the same mesh
    imbalance: float  # see `power_imbalance`


def prepare_board(preparation: Preparation, frequency: float) -> PreparedBoard:
    shape, clearance, shortcuts, refinement = preparation
    k = wavenumber(frequency)

    def kept(response: OpenResponse, waves: Callable[[], Array]) -> tuple[Array, Array]:
        if clearance == LONE:
            return response.driven, (response.impedance + response.impedance.T) / 2
        return strongest(response, waves(), threshold_for(clearance) / refinement**4, PROBES)

    def checked(
        own: Array, in_air: PointSources, in_slab: PointSources, error: float
    ) -> PreparedBoard:
        imbalance = _imbalance(cast(BoardGeometry, shape), k, own, in_air, in_slab)
        return PreparedBoard(**vars(reduced(k, own, in_air)), s_error=error, imbalance=imbalance)

    def from_band(tier: BoardBand) -> PreparedBoard:
        response = tier.model.response(k)
        basis, own = kept(response, lambda: tier.waves)
        in_air = PointSources(tier.points, tier.moments, BoardSystem.parts).carrying(basis)
        on_grid = PointSources(tier.slab_points, tier.slab_moments, ALL_PARTS[RADIATING])
        in_slab = on_grid.carrying(response.driven.astype(np.complex64))
        return checked(own, in_air, in_slab, tier.model.errors(k, response).total)

    def on_its_mesh(solved: Solved) -> PreparedBoard:
        response, rounding, _ = solved
        basis, own = kept(response, lambda: waves_on(system, k, clearance))
        skeleton = skeleton_of(system, shape.shared_band(frequency)[1], clearance, refinement)
        moments = system.moments_of(system.in_slab)
        by_part = np.stack([moments[part].T @ response.driven for part in RADIATING], axis=1)
        in_slab = PointSources(system.facets.points, by_part, ALL_PARTS[RADIATING])
        return checked(own, on_skeleton(system, *skeleton, basis), in_slab, rounding.s_error)

    if Shortcut.SWEEP_BAND in shortcuts:
        return finished_by(partial(band_for, preparation, frequency), from_band, 1)
    system, share = _system(preparation, frequency), 0.95 if clearance == LONE else 0.8
    with turn_for_large_system():
        return finished_by(partial(checked_response, system, k), on_its_mesh, share)


def _imbalance(
    shape: BoardGeometry, k: float, own: Array, in_air: PointSources, in_slab: PointSources
) -> float:
    impedance = own[: shape.ports, : shape.ports]
    fed = loaded_currents(impedance)
    radiated = radiated_power(in_air.points, in_air.carrying(fed).moments[:, RADIATING], k)
    leak = radiated_power(in_slab.points, in_slab.carrying(fed).moments, k, shape.refraction)
    return power_imbalance(delivered_power(impedance), radiated, leak, not shape.permittivity.imag)


def whole_board(preparation: Preparation, frequency: float) -> WholeSurface:
    system, k, top = (
        _system(preparation, frequency),
        wavenumber(frequency),
        preparation.shape.shared_band(frequency)[1],
    )
    if Shortcut.SWEEP_BAND not in preparation.shortcuts:
        with turn_for_large_system():
            response, _, nbytes = checked_response(system, k)
        return WholeSurface(system, response, top, nbytes)
    band = band_for(preparation, frequency).band
    solve = band.solver(k)
    response = OpenResponse(lambda volts: band.on_mesh(solve(band.tested(volts))), system.ports)
    return WholeSurface(system, response, top, band.matrices[0].nbytes)


def band_for(preparation: Preparation, frequency: float) -> BoardBand:
    """A lone board's is that of an uncrowded one: the currents that waves excite at a few
    frequencies are what lets it follow the ports' at the rest."""
    if preparation.clearance == LONE:
        preparation = preparation._replace(clearance=UNCROWDED)
    shape, clearance, _, refinement = preparation
    top = shape.shared_band(frequency)[1]

    def solve() -> BoardBand:
        with turn_for_large_system():
            system = _system(preparation, top)
            return board_band(system, shape.shared_band(top), clearance, refinement)

    return _bands.get_once((preparation, top), lambda: archived(BoardBand, preparation, top, solve))


def _system(preparation: Preparation, frequency: float) -> BoardSystem:
    shape, clearance, _, refinement = preparation
    return system_for(cast(BoardGeometry, shape), frequency, clearance, refinement)
