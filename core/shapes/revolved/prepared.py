"""The characteristic basis functions of one body of revolution, at one frequency."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.clearance import Clearance
from ...memory import PREPARED, Memo
from ...solver.body import PreparedBody
from ...solver.characteristic_basis import FAR_WEIGHT, TRUNCATION, characteristic_currents
from ...solver.linear_solvers import LapackLU
from ...solver.point_sources import PointSources
from ...solver.ports import OpenCircuitResponse
from ...solver.tiers import tier_top
from ...units import ETA, Array, wavenumber
from .bessel import scaled_hankel
from .contour import contour
from .efie import efie_matrices
from .geometry import RevolvedGeometry
from .mesh import mesh_for
from .radiation import FarFields, far_series, radial_cosine, sampling_angles, wave_spectra
from .rings import Rings, highest_incident_order, near_field_excitations, skeleton_rings

_sources: Memo[PointSources] = Memo(PREPARED)


@dataclass(frozen=True, eq=False)
class PreparedRevolved(PreparedBody):
    """A body reduced to its modes: the few currents of each order that a port or neighbour excites.

    Its basis functions are the cosine versions of the modes, and then the sine versions.
    """

    shape: RevolvedGeometry
    clearance: Clearance
    frequency: float
    refinement: float
    orders: Array  # [mode]
    modes: Array  # [current]: the mode that it is a version of
    basis: Array  # [unknown, mode]
    radial_wavenumbers: Array  # k·s at the contour's nodes
    spectra: Array  # [mode, (theta, phi), node], times the root of the node's weight
    series: Array  # of each mode's far field; see `FarFields`
    scattering: Array  # the same by order, for the open body in a wave E = -z V/m along +x

    @property
    def nbytes(self) -> int:
        """The bytes held once `radiation` and `spectra_by_order` have been computed."""
        arrays = self.own_impedance, self.basis, self.spectra, self.series, self.scattering
        within_order = np.bincount(self.orders).max() * (self.orders[-1] + 1)
        return int(
            sum(each.nbytes for each in arrays) + within_order * (self.spectra[0].nbytes + 200)
        )

    @cached_property
    def radiation(self) -> FarFields:
        return FarFields(self.series, self.modes, self.orders[self.modes], self.even_in_y)

    @cached_property
    def spectra_by_order(self) -> tuple[Array, Array]:
        """The spectra as [order, wave, mode of that order], and each mode's index in its order.

        Orders with fewer modes are padded with zeros.
        """
        within_order = np.arange(len(self.orders)) - np.searchsorted(self.orders, self.orders)
        padded = np.zeros(
            (self.orders[-1] + 1, self.spectra[0].size, within_order.max() + 1), complex
        )
        padded[self.orders, :, within_order] = self.spectra.reshape(len(within_order), -1)
        return padded, within_order

    @property
    def sources(self) -> PointSources:
        key = self.shape, self.clearance, self.frequency, self.refinement
        return _sources.get_once(key, self._on_rings)

    def _on_rings(self) -> PointSources:
        """Samples the basis functions as point sources round the skeleton's rings."""
        rings = _skeleton(self.shape, self.frequency, self.clearance, self.refinement)
        incident_orders = highest_incident_order(
            rings.places, self.shape, self.clearance, self.k * self.refinement
        )
        # A ring needs points enough to tell its current's orders from those of the field on it.
        samples = rings.samples(self.orders, self.basis) * (
            self.orders <= incident_orders[:, None, None]
        )
        counts = incident_orders + np.minimum(incident_orders, self.orders[-1]) + 2
        sine = np.arange(len(self.modes)) >= self.even_in_y
        return rings.sources(samples[..., self.modes], self.orders[self.modes], sine, counts)


def top_order(
    shape: RevolvedGeometry, k: float, clearance: Clearance, refinement: float = 1.0
) -> int:
    """Gives the highest azimuthal order to keep.

    That covers the waves that propagate, and the evanescent ones that reach across the clearance.
    """
    size, radius = k * shape.radius, shape.radius
    decay_per_order = min(
        np.arccosh(1 + clearance.beside / (2 * radius)),
        1.5 * np.log1p(min(clearance.beyond, clearance.anywhere) / radius),
    )
    return int(np.ceil(size + refinement * max(2.5 * size ** (1 / 3) + 0.3, 3 / decay_per_order)))


def prepare_revolved(
    shape: RevolvedGeometry, frequency: float, clearance: Clearance, refinement: float
) -> PreparedRevolved:
    """Solves each azimuthal order, and reduces it to its characteristic basis functions.

    The excitations are the cylindrical waves that a neighbour beside the body can send, the plane
    waves of its far field, and the near field of any metal above or below it.
    """
    k = wavenumber(frequency)
    mesh = mesh_for(shape, frequency, clearance, refinement)
    top = top_order(shape, k, clearance, refinement)
    u, du = contour(k, max(shape.top, -shape.bottom), clearance.beside, refinement)
    angles = sampling_angles(mesh, k)
    spectra = wave_spectra(mesh, k, top, np.r_[u, np.cos(angles), 0])
    # Each is [(even, odd) in z, order, (theta, phi), node, unknown]; a mirrored mesh has no odd.
    on_contour = spectra[..., : len(u), :] * np.sqrt(k**2 * ETA / (4 * np.pi) * du)[:, None]
    on_contour[1:] *= 1j  # an odd wave comes back with the other sign
    on_contour = np.concatenate(on_contour, axis=2)
    in_far_field = spectra[..., len(u) : -1, :]
    radial = np.tile(k * radial_cosine(u), len(spectra))
    reach = _neighbour_reach(radial, shape.radius, clearance.beside, top)
    # The squares of these rows sum to the radiated power, so a current that only radiates is kept
    # too.
    far_weights = np.sqrt(FAR_WEIGHT * k**2 * ETA / 8 * np.sin(angles) / len(angles))[:, None]
    near_field_rows = _excitations_from_above_or_below(shape, frequency, clearance, refinement, top)

    bases, blocks, scattered = [], [], []
    for order, matrix in enumerate(efie_matrices(mesh, k, top)):
        fed = order == 0 and shape.has_port
        response = OpenCircuitResponse(LapackLU(matrix.copy()), mesh.port[:, : int(fed)])
        near, far = on_contour[order] * reach[order, :, None], in_far_field[:, order] * far_weights
        waves = np.concatenate([near, *far], axis=1).reshape(-1, len(matrix))
        waves = np.vstack([waves, near_field_rows[order]]) if near_field_rows else waves
        # By reciprocity a plane wave excites each unknown as that unknown radiates toward -x.
        incident = (-1j) ** order * spectra[0, order, 0, -1]
        induced = response(incident[:, None])[:, 0]
        scattered.append(in_far_field[:, order] @ induced)
        basis = characteristic_currents(response, waves, TRUNCATION / refinement**4)[0]
        if fed or (order == 0 and not basis.size):  # even a speck of metal keeps one current
            basis = np.column_stack([response.driven if fed else induced, basis])
        bases.append(basis)
        blocks.append(basis.T @ matrix @ basis)

    orders = np.repeat(np.arange(top + 1), [basis.shape[1] for basis in bases])
    on_nodes = np.concatenate([g @ b for g, b in zip(on_contour, bases, strict=True)], axis=-1)
    far_modes = [in_far_field[:, order] @ basis for order, basis in enumerate(bases)]
    # At order 0 a current along the outline has no sine twin, and a ring current no cosine.
    along, around = np.linalg.norm(on_nodes, axis=1)
    cosines = np.flatnonzero((orders > 0) | (along >= around))
    sines = np.flatnonzero((orders > 0) | (along < around))
    modes, is_sine = np.r_[cosines, sines], np.arange(len(cosines) + len(sines)) >= len(cosines)
    own = np.zeros((len(orders), len(orders)), complex)
    own[orders[:, None] == orders] = np.concatenate(blocks, axis=None)
    return PreparedRevolved(
        k=k,
        own_impedance=own[modes][:, modes] * (is_sine[:, None] == is_sine),
        even_in_y=len(cosines),
        shape=shape,
        clearance=clearance,
        frequency=frequency,
        refinement=refinement,
        orders=orders,
        modes=modes,
        basis=np.hstack(bases).astype(np.complex64),
        radial_wavenumbers=radial,
        spectra=np.ascontiguousarray(on_nodes.transpose(2, 0, 1)),
        series=far_series(k, orders, np.moveaxis(np.concatenate(far_modes, axis=-1), -1, 1)),
        scattering=far_series(k, np.arange(top + 1), np.stack(scattered, axis=1)),
    )


def _skeleton(
    shape: RevolvedGeometry, frequency: float, clearance: Clearance, refinement: float
) -> Rings:
    mesh = mesh_for(shape, frequency, clearance, refinement)
    return skeleton_rings(mesh, shape, clearance, wavenumber(tier_top(frequency)), refinement)


def _excitations_from_above_or_below(
    shape: RevolvedGeometry, frequency: float, clearance: Clearance, refinement: float, top: int
) -> list[Array]:
    """Gives each order's excitations by metal above or below the body, or [] if there is none."""
    if min(clearance.beyond, clearance.anywhere) == np.inf:
        return []
    rings = _skeleton(shape, frequency, clearance, refinement)
    depth = clearance._replace(beside=np.inf).at(shape, rings.places.real, rings.places.imag)
    return near_field_excitations(rings, depth, wavenumber(frequency), top)


def _neighbour_reach(radial: Array, radius: float, gap: float, top: int) -> Array:
    """Gives the amplitude [order, node] of each wave that the nearest allowed neighbour can
    send."""
    hankel = np.abs(scaled_hankel(radial * (2 * radius + gap), 2 * top + 1))
    return np.asarray(np.sqrt(hankel[::2] * np.exp(radial.imag * gap)))
