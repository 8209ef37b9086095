"""One plate at one frequency, reduced for its neighbours."""

import numpy as np
import scipy

from ...memory import PREPARED, Memo, remembered
from ...solver.points import PointSources
from ...solver.preparation import CLOSEST, UNCROWDED, Clearance
from ...solver.reduction import FAR_WEIGHT, TRUNCATION, OpenResponse, by_lapack, times
from ...solver.shape import tier_of
from ...solver.skeleton import skeleton
from ...surfaces.band import Band, Smoothing, band_of
from ...surfaces.prepared import PreparedSurface, reduced, skeleton_of, strongest
from ...units import ETA, Array, wavenumber
from .geometry import FlatGeometry
from .mesh import CELL_OVER_GAP, TriangleMesh, longest_cell, mesh_for, shared_band

# A real neighbour is near one edge or one face, never all round as the hovering copy is.
_NEAR_WEIGHT = 0.3
_SPARE_NODES = 6
_SAMPLES = 3

_bands: Memo[tuple[Band, Array, PointSources]] = Memo(PREPARED)


def richest(shape: FlatGeometry, frequency: float, clearance: Clearance) -> Clearance:
    """The narrowest clearance that has this one's mesh. Solved once for that, a plate serves each
    wider one by `narrowed`, so that a drag of the spacing never has to solve it again."""
    ratio = longest_cell(shape, frequency) / CELL_OVER_GAP / CLOSEST
    unrefined = float(CLOSEST * 2 ** max(0, np.ceil(np.log2(ratio))))
    return clearance._replace(beside=min(clearance.beside, unrefined))


def prepare_plate(
    shape: FlatGeometry, frequency: float, clearance: Clearance, refinement: float, from_band: bool
) -> PreparedSurface:
    k, (low, top) = wavenumber(frequency), shared_band(shape, frequency)
    mesh = mesh_for(shape, frequency, clearance, refinement)
    if from_band:
        key = mesh, low, top, clearance, refinement
        band, ports, unknowns = _bands.get_once(key, lambda: _band(*key))
        response = OpenResponse(band.solver(k), ports)
    else:
        unknowns = _unknowns(mesh, top, clearance, refinement)
        response = OpenResponse(by_lapack(mesh.matrix(k)), mesh.ports)
    basis, own = _strongest(shape, k, clearance, response, unknowns, TRUNCATION / refinement**4)
    return reduced(k, own, unknowns.carrying(basis))


def swept_impedance(mesh: TriangleMesh, frequencies: Array) -> Array:
    """Z[frequency, port, port] of a lone plate, at frequencies that share its lowest mesh."""
    key = mesh, *shared_band(mesh.shape, 0), UNCROWDED, 1.0
    band, ports, _ = _bands.get_once(key, lambda: _band(*key))
    solvers = (band.solver(wavenumber(each)) for each in frequencies.tolist())
    return np.array([OpenResponse(each, ports).impedance for each in solvers])


def _band(
    mesh: TriangleMesh, low: float, top: float, clearance: Clearance, refinement: float
) -> tuple[Band, Array, PointSources]:
    """The mesh's band; and its ports and its unknowns, in the band's basis."""
    shape, unknowns = mesh.shape, _unknowns(mesh, top, clearance, refinement)

    def excited(k: float, matrices: Array) -> Array:
        response = OpenResponse(by_lapack(matrices[0]), mesh.ports)
        currents = _strongest(shape, k, clearance, response, unknowns, TRUNCATION / 3)[0]
        return np.asarray(currents / np.linalg.norm(currents, axis=0))

    smoothing, (low_k, top_k) = Smoothing(is_metal=True), map(wavenumber, (low, top))
    nodes = smoothing.nodes(low_k, top_k, int((top_k - low_k) * shape.diagonal / 2) + _SPARE_NODES)
    band = band_of(lambda k: mesh.matrix(k)[None], excited, smoothing, nodes, _SAMPLES)
    return band, band.tested(mesh.ports), unknowns.carrying(band.basis[0])


def narrowed(
    plate: PreparedSurface, shape: FlatGeometry, frequency: float, clearance: Clearance
) -> PreparedSurface:
    """Reduces a plate that was prepared for the `richest` clearance to what this one needs."""
    chosen, weights = _thinned(shape, tier_of(frequency), clearance, plate.points.tobytes())
    moments = times(weights, plate.moments.reshape(len(plate.points), -1))
    unknowns = PointSources(plate.points[chosen], moments.reshape(len(chosen), 3, -1), plate.parts)
    ports = np.eye(len(plate.own_impedance), shape.ports)
    response = OpenResponse(by_lapack(plate.own_impedance.copy()), ports)
    basis, own = _strongest(shape, plate.k, clearance, response, unknowns, TRUNCATION)
    return reduced(plate.k, own, unknowns.carrying(basis))


@remembered(PREPARED)
def _unknowns(
    mesh: TriangleMesh, top: float, clearance: Clearance, refinement: float
) -> PointSources:
    """Each of the mesh's unknowns, on its skeleton."""
    points, weights = skeleton_of(mesh, top, clearance, refinement)
    moments = np.stack([(each @ weights.T).T for each in mesh.moments], axis=1)
    return PointSources(points, moments, mesh.parts)


@remembered(PREPARED)
def _thinned(
    shape: FlatGeometry, top: float, clearance: Clearance, points: bytes
) -> tuple[Array, Array]:
    return skeleton(np.frombuffer(points).reshape(-1, 3), shape, clearance, wavenumber(top))


def _strongest(
    shape: FlatGeometry,
    k: float,
    clearance: Clearance,
    response: OpenResponse,
    unknowns: PointSources,
    threshold: float,
) -> tuple[Array, Array]:
    """`strongest` for a copy of the plate that hovers as near as any metal may, and for far off."""
    points = unknowns.points
    depth = clearance.at(shape, points[:, 0], points[:, 2])
    apart = scipy.spatial.distance.cdist(points, points)
    near = _NEAR_WEIGHT / np.hypot(apart, (depth[:, None] + depth) / 2)
    near[np.diag_indices(len(near))] *= 1 + 1e-9
    far = FAR_WEIGHT * k * np.sinc(k * apart / np.pi)
    of_current, of_charge = (
        np.linalg.cholesky(gram * ETA / (4 * np.pi)).T for gram in ((near + far) * k, near / k)
    )
    roots = of_current, of_current, of_charge
    waves = np.vstack([times(root, unknowns.moments[:, part]) for part, root in enumerate(roots)])
    return strongest(response, waves, threshold, 12 + len(points) // 4)
