"""One plate at one frequency, reduced for its neighbours."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias, cast

import numpy as np
import scipy

from ...memory import PREPARED, Memo, remembered
from ...sharing import turn_for_large_system
from ...solver.elimination import pivoted
from ...solver.points import PointSources
from ...solver.preparation import CLOSEST, UNCROWDED, Clearance, Preparation
from ...solver.reduction import FAR_WEIGHT, TRUNCATION, OpenResponse, by_lapack, by_sector, times
from ...solver.shape import tier_of
from ...solver.skeleton import skeleton
from ...solver.stack import padded
from ...solver.store import LARGE_BODY, archived
from ...surfaces.band import KeptBand, Sampler, Smoothing, band_of
from ...surfaces.prepared import PreparedSurface, reduced, skeleton_of, strongest
from ...units import ETA, Array, wavenumber
from .checks import metal_area
from .geometry import FlatGeometry
from .mesh import CELL_OVER_GAP, TriangleMesh, longest_cell, mesh_for, shared_band

# A real neighbour is near one edge or one face, never all round as the hovering copy is.
_NEAR_WEIGHT = 0.3
_SPARE_NODES = 6
_SAMPLES = 3
_SCATTERED_WEIGHT = 0.1  # a current that a wave excites may be less exact than a port's
_LARGE_BYTES = 100 * 2**20
_MANY_PATCHES = 150
_SOLVED_IN_STEPS = 1500  # unknowns, from which it should be possible to cancel

Found: TypeAlias = list[tuple[Array, Array]]
"""For each sector: its strongest currents, and their own impedance matrix."""

_bands: Memo[KeptBand] = Memo(PREPARED, is_preparation=True)


def richest(shape: FlatGeometry, frequency: float, clearance: Clearance) -> Clearance:
    """The narrowest clearance that has this one's mesh. Solved once for that, a plate serves each
    wider one by `narrowed`, so that a drag of the spacing never has to solve it again."""
    if not shape.ports and clearance.anywhere < np.inf:
        return clearance  # a sheet that is faced has too many currents to narrow
    ratio = longest_cell(shape, frequency) / CELL_OVER_GAP / CLOSEST
    unrefined = float(CLOSEST * 2 ** max(0, np.ceil(np.log2(ratio))))
    return clearance._replace(beside=min(clearance.beside, unrefined))


@dataclass(frozen=True, eq=False)
class LargePlate(PreparedSurface):
    """Its `moments` are those of its band's unknowns, which all its frequencies share. Its own
    would fill the memory, so they are summed when they are needed."""

    bases: tuple[Array, ...]  # by sector

    @property
    def nbytes(self) -> int:
        return self.own_impedance.nbytes + sum(each.nbytes for each in self.bases)

    @property
    def sources(self) -> PointSources:
        return _carrying(super().sources, self.bases)

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        unknowns = scipy.linalg.block_diag(*self.bases) @ amplitudes.T.astype(np.complex64)
        return super().sources.carrying(unknowns).far_grid(self.k, theta, phi)


def prepare_plate(preparation: Preparation, frequency: float) -> PreparedSurface:
    shape, clearance, _, refinement = preparation
    mesh = mesh_for(cast(FlatGeometry, shape), frequency, clearance, refinement)
    k, (low, top) = wavenumber(frequency), shape.shared_band(frequency)

    def make_band() -> KeptBand:
        return _band(mesh, low, top, clearance, refinement)

    def strongest_of(matrices: Array, ports: Array, unknowns: PointSources) -> Found:
        responses, threshold = _responses(matrices, ports), TRUNCATION / refinement**4
        return _strongest(mesh.shape, k, clearance, responses, unknowns, threshold)

    def on_its_mesh() -> PreparedSurface:
        unknowns = _remembered_unknowns(mesh, top, clearance, refinement)
        with _turn_for(mesh):
            return _reduced(k, unknowns, strongest_of(mesh.matrices(k), mesh.ports, unknowns))

    def from_band(band_from: Callable[[], KeptBand]) -> tuple[PointSources, Found]:
        kept = _bands.get_once((mesh, low, top, clearance, refinement), band_from)
        unknowns = PointSources(kept.points, kept.moments, mesh.parts)
        return unknowns, strongest_of(kept.band.at(k), kept.ports, unknowns)

    keep = partial(archived, PreparedSurface, preparation, frequency)
    if not shape.has_band(preparation, frequency):
        return keep(on_its_mesh)
    if not _is_large(mesh, clearance):
        return keep(lambda: _reduced(k, *from_band(make_band)))
    named_by = top if low else 0  # the lowest band may end inside the next tier
    unknowns, found = from_band(lambda: archived(KeptBand, preparation, named_by, make_band))
    bases, own = zip(*([each.astype(np.complex64) for each in pair] for pair in found), strict=True)
    z = scipy.linalg.block_diag(*own)
    return LargePlate(k, z, len(z), unknowns.points, unknowns.moments, unknowns.parts, bases)


def whole_response(mesh: TriangleMesh, k: float) -> OpenResponse:
    with _turn_for(mesh):
        return OpenResponse(by_sector([*map(_factorised, mesh.matrices(k))]), mesh.ports)


def swept_impedance(mesh: TriangleMesh, frequencies: Array) -> Array:
    """Z[frequency, port, port] of a lone plate, at frequencies that share its lowest mesh."""
    key = mesh, *shared_band(mesh.shape, 0), UNCROWDED, 1.0
    kept = _bands.get_once(key, lambda: _band(*key))
    solvers = (kept.band.solver(wavenumber(each)) for each in frequencies.tolist())
    return np.array([OpenResponse(each, kept.ports).impedance for each in solvers])


def _is_large(mesh: TriangleMesh, clearance: Clearance) -> bool:
    """Whether a sweep of it would fill the memory. Metal that closely faces a plate has a field so
    sharp that the skeleton needs a point for each patch as wide as the gap."""
    patches = metal_area(mesh.shape) / clearance.anywhere**2
    return mesh.count > LARGE_BODY or patches > _MANY_PATCHES


def _turn_for(mesh: TriangleMesh) -> AbstractContextManager[None]:
    is_large = 16 * mesh.count**2 / mesh.copies > _LARGE_BYTES
    return turn_for_large_system() if is_large else nullcontext()


def _factorised(matrix: Array) -> Callable[[Array], Array]:
    return pivoted(matrix) if len(matrix) > _SOLVED_IN_STEPS else by_lapack(matrix)


def _responses(matrices: Array, ports: Array) -> list[OpenResponse]:
    """One for each sector. The matrices are overwritten."""
    fed = ports[: matrices.shape[1]]
    return [
        OpenResponse(_factorised(matrix), fed[:, :0] if sector else fed)
        for sector, matrix in enumerate(matrices)
    ]


def _band(
    mesh: TriangleMesh, low: float, top: float, clearance: Clearance, refinement: float
) -> KeptBand:
    shape, unknowns = mesh.shape, _unknowns(mesh, top, clearance, refinement)

    def excited(k: float, matrices: Array) -> Array:
        responses = _responses(matrices, mesh.ports)
        found = _strongest(shape, k, clearance, responses, unknowns, TRUNCATION / 3)
        scaled = padded([currents / np.linalg.norm(currents, axis=0) for currents, _ in found])
        scaled[1:] *= _SCATTERED_WEIGHT
        scaled[0, :, shape.ports :] *= _SCATTERED_WEIGHT
        return scaled

    smoothing, (low_k, top_k) = Smoothing(is_metal=True), map(wavenumber, (low, top))
    nodes = smoothing.nodes(low_k, top_k, int((top_k - low_k) * shape.diagonal / 2) + _SPARE_NODES)
    with _turn_for(mesh):
        band = band_of(Sampler(mesh.matrices, excited), smoothing, nodes, _SAMPLES)
    in_basis = _carrying(unknowns, [*band.basis])
    matrices, moments = band.matrices, in_basis.moments
    if _is_large(mesh, clearance) and low_k * shape.diagonal > 1:  # low frequencies need digits
        matrices, moments = matrices.astype(np.complex64), moments.astype(np.float32)
    basis, ports = band.basis.astype(np.float32), band.tested(mesh.ports)
    return KeptBand(*smoothing, band.nodes, matrices, basis, ports, in_basis.points, moments)


def narrowed(
    plate: PreparedSurface, shape: FlatGeometry, frequency: float, clearance: Clearance
) -> PreparedSurface:
    """Reduces a plate that was prepared for the `richest` clearance to what this one needs."""
    chosen, weights = _thinned(shape, tier_of(frequency), clearance, plate.points.tobytes())
    moments = times(weights, plate.sources.moments.reshape(len(plate.points), -1))
    unknowns = PointSources(plate.points[chosen], moments.reshape(len(chosen), 3, -1), plate.parts)
    matrices, ports = plate.own_impedance[None].astype(complex), np.eye(unknowns.count, shape.ports)
    found = _strongest(shape, plate.k, clearance, _responses(matrices, ports), unknowns, TRUNCATION)
    return _reduced(plate.k, unknowns, found)


def _reduced(k: float, unknowns: PointSources, found: Found) -> PreparedSurface:
    bases, own = zip(*found, strict=True)
    return reduced(k, scipy.linalg.block_diag(*own), _carrying(unknowns, bases))


def _carrying(unknowns: PointSources, bases: Sequence[Array]) -> PointSources:
    """The currents of each sector's basis in turn."""
    sectors = np.split(unknowns.moments.reshape(-1, unknowns.count), len(bases), axis=1)
    moments = np.hstack([*map(times, sectors, bases)])
    return replace(unknowns, moments=moments.reshape(*unknowns.moments.shape[:2], -1))


def _unknowns(
    mesh: TriangleMesh, top: float, clearance: Clearance, refinement: float
) -> PointSources:
    """Each of the mesh's unknowns, on its skeleton."""
    points, weights = skeleton_of(mesh, top, clearance, refinement)
    moments = np.stack([(each @ weights.T).T for each in mesh.moments], axis=1)
    return PointSources(points, np.ascontiguousarray(moments), mesh.parts)


_remembered_unknowns = remembered(PREPARED)(_unknowns)


@remembered(PREPARED)
def _thinned(
    shape: FlatGeometry, top: float, clearance: Clearance, points: bytes
) -> tuple[Array, Array]:
    return skeleton(np.frombuffer(points).reshape(-1, 3), shape, clearance, wavenumber(top))


def _strongest(
    shape: FlatGeometry,
    k: float,
    clearance: Clearance,
    responses: list[OpenResponse],
    unknowns: PointSources,
    threshold: float,
) -> Found:
    """Each sector's `strongest`: for a copy of the plate that hovers as near as any metal may, and
    for far off."""
    points = unknowns.points
    depth = clearance.at(shape, points[:, 0], points[:, 2])
    apart = scipy.spatial.distance.cdist(points, points)
    near = _NEAR_WEIGHT / np.hypot(apart, (depth[:, None] + depth) / 2)
    near[np.diag_indices(len(near))] *= 1 + 1e-9
    far = FAR_WEIGHT * k * np.sinc(k * apart / np.pi)
    of_current, of_charge = (
        np.linalg.cholesky(gram * ETA / (4 * np.pi)).T for gram in ((near + far) * k, near / k)
    )
    precision = unknowns.moments.dtype if unknowns.moments.dtype.kind == "f" else float
    roots = [each.astype(precision, copy=False) for each in (of_current, of_current, of_charge)]
    probes = 12 + len(points) // (4 * len(responses))

    def of_sector(response: OpenResponse, moments: Array) -> tuple[Array, Array]:
        waves = np.vstack([times(root, moments[:, part]) for part, root in enumerate(roots)])
        return strongest(response, _fewest(waves), threshold, probes)

    return [*map(of_sector, responses, np.split(unknowns.moments, len(responses), axis=2))]


def _fewest(waves: Array) -> Array:
    """Waves that do the same, and are no more than the unknowns if that saves much."""
    if np.iscomplexobj(waves) or len(waves) < 2 * waves.shape[1]:
        return waves
    waves = waves.astype(float, copy=False)
    gram = waves.T @ waves
    return np.linalg.cholesky(gram + 1e-13 * gram.trace() * np.eye(len(gram))).T
