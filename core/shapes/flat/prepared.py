"""One plate at one frequency: reduced for its neighbours, or whole."""

from dataclasses import dataclass

import numpy as np
import scipy

from ...memory import PREPARED, Memo, remembered
from ...solver.body import PreparedBody
from ...solver.points import PointSources
from ...solver.preparation import CLOSEST, UNCROWDED, Clearance
from ...solver.reduction import FAR_WEIGHT, TRUNCATION, OpenResponse, strongest_currents, times
from ...solver.shape import tier_of
from ...solver.skeleton import skeleton
from ...units import ETA, Array, wavenumber
from .band import Band, band_of
from .efie import efie_matrix
from .geometry import FlatGeometry, in_space
from .mesh import CELL_OVER_GAP, PARTS, TriangleMesh, longest_cell, mesh_for, shared_band

# A real neighbour is near one edge or one face, never all round as the hovering copy is.
_NEAR_WEIGHT = 0.3

_bands: Memo[tuple[Band, Array, Array]] = Memo(PREPARED)


@dataclass(frozen=True, eq=False)
class PreparedPlate(PreparedBody):
    places: Array  # the skeleton, as x + j·z
    moments: Array  # [place, (J_x, J_z, div J), current]

    @property
    def sources(self) -> PointSources:
        return PointSources(in_space(self.places), self.moments, PARTS)

    @property
    def radiation(self) -> "PreparedPlate":
        return self

    def toward(self, theta: Array, phi: Array) -> Array:
        return self.sources.far_fields(self.k, theta, phi)

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        return self.sources.carrying(amplitudes.T).far_grid(self.k, theta, phi)


def richest(shape: FlatGeometry, frequency: float, clearance: Clearance) -> Clearance:
    """The narrowest clearance that has this one's mesh. Solved once for that, a plate serves each
    wider one by `narrowed`, so that a drag of the spacing never has to solve it again."""
    ratio = longest_cell(shape, frequency) / CELL_OVER_GAP / CLOSEST
    unrefined = float(CLOSEST * 2 ** max(0, np.ceil(np.log2(ratio))))
    return clearance._replace(beside=min(clearance.beside, unrefined))


def prepare_plate(
    shape: FlatGeometry, frequency: float, clearance: Clearance, refinement: float, from_band: bool
) -> PreparedPlate:
    k, (low, top) = wavenumber(frequency), shared_band(shape, frequency)
    mesh = mesh_for(shape, frequency, clearance, refinement)
    places, moments = on_skeleton(mesh, top, clearance, refinement)
    if from_band:
        band, ports, moments = _bands.get_once(
            (mesh, clearance), lambda: _band(mesh, low, top, clearance)
        )
        response = OpenResponse(band.matrix(k), ports)
    else:
        response = OpenResponse(efie_matrix(mesh, k), mesh.ports)
    kept = _strongest(shape, k, clearance, response, places, moments, TRUNCATION / refinement**4)
    return _reduced(k, *kept, places, moments)


def swept_impedance(mesh: TriangleMesh, frequencies: Array) -> Array:
    """Z[frequency, port, port] of a lone plate, at frequencies that share its lowest mesh."""
    low, top = shared_band(mesh.shape, 0)
    band, ports, _ = _bands.get_once((mesh, UNCROWDED), lambda: _band(mesh, low, top, UNCROWDED))
    matrices = (band.matrix(wavenumber(each)) for each in frequencies.tolist())
    return np.array([OpenResponse(each, ports).impedance for each in matrices])


def _band(
    mesh: TriangleMesh, low: float, top: float, clearance: Clearance
) -> tuple[Band, Array, Array]:
    """The mesh's band; and its ports and the skeleton's moments, in the band's basis."""
    places, moments = on_skeleton(mesh, top, clearance, 1.0)

    def excited(k: float, matrix: Array) -> Array:
        response = OpenResponse(matrix, mesh.ports)
        return _strongest(mesh.shape, k, clearance, response, places, moments, TRUNCATION / 3)[0]

    band = band_of(mesh, wavenumber(low), wavenumber(top), excited)
    return band, band.basis.T @ mesh.ports, moments @ band.basis


def narrowed(
    plate: PreparedPlate, shape: FlatGeometry, frequency: float, clearance: Clearance
) -> PreparedPlate:
    """Reduces a plate that was prepared for the `richest` clearance to what this one needs."""
    chosen, weights = _thinned(shape, tier_of(frequency), clearance, plate.places.tobytes())
    moments = times(weights, plate.moments.reshape(len(plate.places), -1))
    ports = np.eye(len(plate.own_impedance), shape.ports)
    response = OpenResponse(plate.own_impedance.copy(), ports)
    places, moments = plate.places[chosen], moments.reshape(len(chosen), 3, -1)
    kept = _strongest(shape, plate.k, clearance, response, places, moments, TRUNCATION)
    return _reduced(plate.k, *kept, places, moments)


@remembered(PREPARED)
def on_skeleton(
    mesh: TriangleMesh, top: float, clearance: Clearance, refinement: float
) -> tuple[Array, Array]:
    """The skeleton's places, and the unknowns' moments there: [place, part, unknown]."""
    chosen, weights = skeleton(mesh.points, mesh.shape, clearance, wavenumber(top), refinement)
    return mesh.points[chosen], np.stack([(each @ weights.T).T for each in mesh.moments], axis=1)


@remembered(PREPARED)
def _thinned(
    shape: FlatGeometry, top: float, clearance: Clearance, places: bytes
) -> tuple[Array, Array]:
    return skeleton(np.frombuffer(places, complex), shape, clearance, wavenumber(top))


def _reduced(k: float, basis: Array, own: Array, places: Array, moments: Array) -> PreparedPlate:
    reduced = times(moments.reshape(-1, len(basis)), basis).reshape(len(places), 3, -1)
    return PreparedPlate(k, own, len(own), places, reduced.astype(np.complex64))


def _strongest(
    shape: FlatGeometry,
    k: float,
    clearance: Clearance,
    response: OpenResponse,
    places: Array,
    moments: Array,
    threshold: float,
) -> tuple[Array, Array]:
    """The ports' currents and those that neighbours excite, and their own impedance matrix."""
    # The coupling to a copy of the plate that hovers as near as any metal may, and to far off.
    points, depth = in_space(places), clearance.at(shape, places.real, places.imag)
    apart = scipy.spatial.distance.cdist(points, points)
    near = _NEAR_WEIGHT / np.hypot(apart, (depth[:, None] + depth) / 2)
    near[np.diag_indices(len(near))] *= 1 + 1e-9
    far = FAR_WEIGHT * k * np.sinc(k * apart / np.pi)
    of_current, of_charge = (
        np.linalg.cholesky(gram * ETA / (4 * np.pi)).T for gram in ((near + far) * k, near / k)
    )
    roots = of_current, of_current, of_charge
    waves = np.vstack([times(root, moments[:, part]) for part, root in enumerate(roots)])
    basis, tested = strongest_currents(response, waves, threshold, 12 + len(places) // 4)
    own = np.pad(basis.T @ tested, (shape.ports, 0))
    own[: shape.ports, : shape.ports] = response.impedance
    return np.column_stack([response.driven, basis]), (own + own.T) / 2
