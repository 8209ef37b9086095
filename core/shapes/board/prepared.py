"""One board at one frequency: solved on its mesh, or from its band."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
import scipy

from ...memory import PREPARED, Memo
from ...progress import in_two_stages
from ...solver.elimination import turn_for_large_system
from ...solver.points import ALL_PARTS, PointSources
from ...solver.preparation import LONE, UNCROWDED, WIDEST, Clearance, Preparation
from ...solver.reduction import TRUNCATION, OpenResponse, strongest_currents
from ...solver.shortcuts import Shortcut
from ...solver.store import archived
from ...surfaces.band import KeptBand, Smoothing, band_of
from ...surfaces.prepared import PreparedSurface, on_skeleton, reduced, skeleton_of, strongest
from ...surfaces.whole import WholeSurface
from ...units import Array, wavenumber
from .balance import delivered_power, loaded_currents, power_imbalance, radiated_power
from .geometry import BoardGeometry
from .grid import RADIATING, grid_lines, grid_points, on_grid
from .mesh import system_for
from .residual import Rounding, checked_response, fits_in_double
from .system import BoardSystem
from .waves import waves_on

_SPARE_NODES = 4
_SURPRISE = 0.005  # of a port's current; the error that it leaves in S is less than this
_TYPICAL_PATH = 0.12  # of the longest through the dielectric; what matters most is near at hand
_SCATTERED_WEIGHT = 0.02  # a current that a wave excites may be less exact than a port's
_PROBES = 32
_WAVE_ERROR = 1e-3

_bands: Memo["BoardBand"] = Memo(PREPARED)


@dataclass(frozen=True, eq=False)
class BoardBand(KeptBand):
    waves: Array
    slab_points: Array  # a grid
    slab_moments: Array  # there, of the currents that the dielectric sees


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
        return strongest(response, waves(), _threshold(clearance) / refinement**4, _PROBES)

    if Shortcut.SWEEP_BAND in shortcuts:
        tier = band_for(preparation, frequency)
        response, s_error = OpenResponse(tier.band.solver(k), tier.ports), 0.0
        basis, own = kept(response, lambda: tier.waves)
        in_air = PointSources(tier.points, tier.moments, BoardSystem.parts).carrying(basis)
        in_slab = PointSources(tier.slab_points, tier.slab_moments, ALL_PARTS[RADIATING]).carrying(
            response.driven.astype(np.complex64)
        )
    else:
        system = _system(preparation, frequency)
        with turn_for_large_system():
            response, rounding = _response(system, k)
            basis, own = kept(response, lambda: waves_on(system, k, clearance))
        skeleton = skeleton_of(system, shape.shared_band(frequency)[1], clearance, refinement)
        in_air, s_error = on_skeleton(system, *skeleton, basis), rounding.s_error
        moments = system.moments_of(system.in_slab)
        by_part = np.stack([moments[part].T @ response.driven for part in RADIATING], axis=1)
        in_slab = PointSources(system.facets.points, by_part, ALL_PARTS[RADIATING])
    imbalance = _imbalance(cast(BoardGeometry, shape), k, response.impedance, in_air, in_slab)
    return PreparedBoard(**vars(reduced(k, own, in_air)), s_error=s_error, imbalance=imbalance)


def _imbalance(
    shape: BoardGeometry, k: float, impedance: Array, in_air: PointSources, in_slab: PointSources
) -> float:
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
            response, _ = _response(system, k)
        return WholeSurface(system, response, top, 8 * system.count * system.size)
    band = band_for(preparation, frequency).band
    solve = band.solver(k)
    response = OpenResponse(lambda volts: band.on_mesh(solve(band.tested(volts))), system.ports)
    return WholeSurface(system, response, top, band.matrices[0].nbytes)


def band_for(preparation: Preparation, frequency: float) -> BoardBand:
    """A lone board's is that of an uncrowded one: the currents that waves excite at a few
    frequencies are what lets it follow the ports' at the rest."""
    if preparation.clearance == LONE:
        preparation = preparation._replace(clearance=UNCROWDED)
    top = preparation.shape.shared_band(frequency)[1]

    def solve() -> BoardBand:
        with turn_for_large_system():
            return _band(preparation, top)

    return _bands.get_once((preparation, top), lambda: archived(BoardBand, preparation, top, solve))


def _band(preparation: Preparation, top: float) -> BoardBand:
    _, clearance, _, refinement = preparation
    system, (low_k, top_k) = (
        _system(preparation, top),
        map(wavenumber, preparation.shape.shared_band(top)),
    )

    def excited(k: float, matrices: Array) -> Array:
        response = OpenResponse(system.solver(matrices), system.ports)
        currents, _ = strongest_currents(
            response, waves_on(system, k, clearance), _threshold(clearance), _PROBES
        )
        driven, others = (
            each / np.linalg.norm(each, axis=0) for each in (response.driven, currents)
        )
        return np.hstack([driven, _SCATTERED_WEIGHT * others])

    longest = system.shape.diagonal * system.shape.refraction.real
    turned = (top_k - low_k) * longest  # radians, across the band
    smoothing = Smoothing(False, _TYPICAL_PATH * longest)
    octaves = np.log2(top_k / low_k)
    nodes = smoothing.nodes(low_k, top_k, int(turned / 4) + int(octaves) + _SPARE_NODES)
    band = band_of(system.matrices, excited, smoothing, nodes, 3 + int(turned / 10), _SURPRISE)
    waves = band.tested(waves_on(system, top_k, clearance).T).T
    skeleton = skeleton_of(system, top, clearance, refinement)
    basis = band.on_mesh(np.eye(band.basis.shape[0] * band.basis.shape[2]))
    unknowns = on_skeleton(system, *skeleton, basis)
    lines = grid_lines(system.skin.vertices, top_k * abs(system.shape.refraction), _WAVE_ERROR)
    return BoardBand(
        *smoothing,
        band.nodes,
        band.matrices,
        band.basis.astype(np.float32),
        band.tested(system.ports),
        unknowns.points,
        unknowns.moments.astype(np.float32),
        scipy.linalg.qr(waves, mode="economic")[1],
        grid_points(lines),
        on_grid(lines, system.facets.points, system.moments_of(system.in_slab), band.basis),
    )


def _threshold(clearance: Clearance) -> float:
    """A close neighbour's field gathers on a few edges, where the even shell of waves is weak."""
    return TRUNCATION / 6 if min(clearance[:3]) < WIDEST else TRUNCATION


def _system(preparation: Preparation, frequency: float) -> BoardSystem:
    shape, clearance, _, refinement = preparation
    return system_for(cast(BoardGeometry, shape), frequency, clearance, refinement)


def _response(system: BoardSystem, k: float) -> tuple[OpenResponse, Rounding]:
    """Solves in single precision, and again in double if the residual calls for it."""

    def solve(kind: type) -> tuple[OpenResponse, Rounding]:
        fill = partial(system.matrices, k, kind=kind)
        return in_two_stages(fill, partial(checked_response, system))

    response, rounding = solve(np.complex64)
    if rounding.is_small or not fits_in_double(system):
        return response, rounding
    del response  # its factors would add to the peak of memory
    return solve(np.complex128)
