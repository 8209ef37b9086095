"""A body of revolution with all its unknowns, for near fields and pictures of its current."""

import numpy as np

from ...geometry.clearance import Clearance
from ...solver.body import Surface
from ...solver.linear_solvers import LapackLU
from ...solver.point_sources import ELECTRIC_COMPONENTS, PointSources
from ...solver.ports import OpenCircuitResponse
from ...solver.skeleton import SKETCHY
from ...solver.tiers import tier_top
from ...units import Array, wavenumber
from .efie import efie_matrices
from .geometry import RevolvedGeometry
from .mesh import mesh_for
from .midplane import midplane_field
from .prepared import top_order
from .rings import Rings, highest_incident_order, skeleton_rings

_DRAWN_AROUND = 36


class FullOrderRevolved:
    """The factorised matrix of every azimuthal order, at one frequency.

    A vector of currents is [(cosine, sine), order, unknown], flattened.
    """

    components = ELECTRIC_COMPONENTS

    def __init__(self, shape: RevolvedGeometry, frequency: float, clearance: Clearance) -> None:
        k = self._k = wavenumber(frequency)
        self._shape, self._top_k = shape, wavenumber(tier_top(frequency))
        self.mesh = mesh_for(shape, frequency, clearance)
        self._orders = np.arange(top_order(shape, k, clearance) + 1)
        self._responses = [
            OpenCircuitResponse(LapackLU(matrix), self.mesh.port[:, : shape.ports if m == 0 else 0])
            for m, matrix in enumerate(efie_matrices(self.mesh, k, self._orders[-1]))
        ]
        is_even_in_z = bool(self.mesh.parity)
        # An incident field is as smooth as its sources are far, so a few rings are enough to test
        # it.
        self._rings = skeleton_rings(self.mesh, shape, clearance, self._top_k, 1.0, is_even_in_z)
        self.nbytes = 16 * len(self._orders) * (2 * self.mesh.count) ** 2 + self._rings.basis.nbytes
        incident_order = highest_incident_order(self._rings.places, shape, clearance, k).max()
        self._around = int(max(incident_order, len(self._orders)) + len(self._orders) + 1)
        self.points = self._rings.around(np.full(len(self._rings.places), self._around))[2]
        driven, self.impedance = self._responses[0].driven, self._responses[0].impedance
        self.driven = np.pad(driven, ((0, (2 * len(self._orders) - 1) * len(driven)), (0, 0)))

    def tested(self, incident: Array) -> Array:
        """Gives the excitation vector, from the incident field's four components at `points`."""
        phi, (cos, sin) = self._harmonics(self._around)
        x, y, z, divergence = np.moveaxis(incident.reshape(-1, self._around, 4), -1, 0)
        radial, azimuthal = x * np.cos(phi) + y * np.sin(phi), y * np.cos(phi) - x * np.sin(phi)
        charge = divergence @ cos
        parts = [radial @ cos, -azimuthal @ sin, z @ cos, charge, -self._orders * charge]
        # p part, f family, r ring, m order, u unknown.
        return np.ravel(np.einsum("pfrm,rpu->fmu", parts, self._rings.basis, optimize=True))

    def open_response(self, tested: Array) -> Array:
        """Solves each order for the currents that an excitation drives, with the port open."""
        by_order = tested.reshape(2, len(self._orders), -1).transpose(1, 2, 0)
        currents = [solve(volts) for solve, volts in zip(self._responses, by_order, strict=True)]
        return np.transpose(currents, (2, 0, 1)).ravel()

    def sources(self, currents: Array, spacing: float) -> PointSources:
        """Samples currents[unknown, column] as point sources that are about `spacing` apart."""
        rings = Rings.on(self.mesh, np.ceil(self.mesh.lengths / (2 * spacing)).clip(1).astype(int))
        count = max(self._around, int(np.ceil(2 * np.pi * self._shape.radius / spacing)))
        return self._point_sources(rings, currents, count)

    def skeleton(self, currents: Array, depth: float) -> PointSources:
        """Gives a few point sources that radiate as the currents do, seen from `depth` away."""
        rings, around = self._picture_rings(depth, halved=False)
        return self._point_sources(rings, currents, around)

    def midplane_field(self, currents: Array, depth: float, places: Array) -> Array:
        """Gives E_z[place, current] on the plane through the middle; see `Shape.midplane_field`."""
        rings, around = self._picture_rings(depth, halved=True)
        samples = self._on_rings(rings, currents)[..., 2:4]
        around = max(around, 2 * len(self._orders))
        return midplane_field(self._k, rings.places, samples, around, places.tobytes())

    def _picture_rings(self, depth: float, halved: bool) -> tuple[Rings, int]:
        """Gives the rings that a picture needs from `depth` away, and the samples round each."""
        seen_from = Clearance(depth, anywhere=depth)
        rings = skeleton_rings(self.mesh, self._shape, seen_from, self._top_k, SKETCHY, halved)
        incident_order = highest_incident_order(rings.places, self._shape, seen_from, self._k).max()
        return rings, int(SKETCHY * (incident_order + len(self._orders)))

    def surface(self, current: Array) -> Surface:
        """Gives a surface of triangles for drawing, with the current's density on it."""
        rings = Rings.on(self.mesh)
        samples = self._point_sources(rings, current[:, None], _DRAWN_AROUND).samples[:, :3, 0]
        widths = np.resize(self.mesh.weights, len(rings.places))
        areas = rings.places.real * widths * 2 * np.pi / _DRAWN_AROUND
        density = np.linalg.norm(samples, axis=1).reshape(-1, _DRAWN_AROUND) / areas[:, None]
        half = len(self.mesh.weights)
        from_below = np.r_[len(areas) - 1 : half - 1 : -1, :half][::2]
        return turned_surface(rings.places[from_below], density[from_below])

    def _on_rings(self, rings: Rings, currents: Array) -> Array:
        """Gives the currents on the rings: [family, order, current, ring, (J_rho, J_phi, J_z, div
        J)]."""
        by_order = currents.reshape(2, len(self._orders), -1, currents.shape[1])
        parts = np.tensordot(by_order, rings.basis, (2, 2))
        parts[..., 3] -= self._orders[:, None, None] * parts[..., 4]
        return parts[..., :4]

    def _point_sources(self, rings: Rings, currents: Array, count: int) -> PointSources:
        """Sums the orders at `count` azimuths round each ring, and gives them as point sources.

        In the subscripts, f is the family (cosine or sine), m the order, c the current, r the ring
        and a the azimuth.
        """
        parts, (phi, (cos, sin)) = self._on_rings(rings, currents), self._harmonics(count)
        radial, azimuthal, vertical, divergence = (
            np.einsum("fam,fmcr->rac", turning, parts[..., part], optimize=True)
            for part, turning in enumerate((cos, -sin, cos, cos))
        )
        x, y = np.cos(phi)[:, None], np.sin(phi)[:, None]
        samples = x * radial - y * azimuthal, y * radial + x * azimuthal, vertical, divergence
        points = rings.around(np.full(len(rings.places), count))[2]
        return PointSources(
            points, np.stack(samples, axis=2).reshape(len(points), 4, -1), ELECTRIC_COMPONENTS
        )

    def _harmonics(self, count: int) -> tuple[Array, list[Array]]:
        """Gives even azimuths, and the cosines and sines [family, azimuth, order] times the
        step."""
        phi = np.arange(count) * 2 * np.pi / count
        angle = np.outer(phi, self._orders) - np.array([0, np.pi / 2])[:, None, None]
        return phi, [each(angle) * 2 * np.pi / count for each in (np.cos, np.sin)]


def turned_surface(places: Array, density: Array) -> Surface:
    """Revolves an outline into a closed surface of triangles, with density[place, azimuth] on it.

    `places` are rho + j·z, from the bottom up.
    """
    places = np.r_[1j * places[0].imag, places, 1j * places[-1].imag]
    density = np.pad(density, ((1, 1), (0, 0)), "edge")
    count = density.shape[1]
    around = np.outer(places.real, np.exp(2j * np.pi * np.arange(count) / count)).ravel()
    here = np.arange(len(around) - count)
    beside = here - here % count + (here + 1) % count
    triangles = np.vstack(
        [np.c_[here, beside, beside + count], np.c_[here, beside + count, here + count]]
    )
    return Surface(
        np.c_[around.real, around.imag, np.repeat(places.imag, count)], triangles, density.ravel()
    )
