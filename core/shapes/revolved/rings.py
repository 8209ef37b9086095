"""A body of revolution's currents on rings round its axis, and at points round those rings."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...geometry.clearance import Clearance
from ...geometry.polygons import in_space
from ...memory import PREPARED, remembered
from ...solver.algebra import gram_root
from ...solver.point_sources import ELECTRIC_COMPONENTS, PointSources
from ...solver.skeleton import skeleton
from ...units import ETA, Array
from .geometry import RevolvedGeometry
from .mesh import GAUSS_POINTS, Mesh
from .static import ring_integrals

_ORDERS_PER_DECAY = 4.0  # a neighbour's field is followed round a ring until it falls by exp(-4)


@dataclass(frozen=True, eq=False)
class Rings:
    """The basis functions of a mesh, sampled on rings round the axis."""

    places: Array  # rho + j·z
    # [ring, (J_rho, J_phi, J_z, slope, J_phi / rho), unknown], each times rho and the ring's width.
    # At order m the divergence is the fourth part less m times the fifth.
    basis: Array

    @classmethod
    def on(cls, mesh: Mesh, splits: Array | int = 1) -> Self:
        """Puts a ring at both Gauss points of each of the `splits` pieces of every segment.

        A mirrored mesh gets the rings of its lower half too.
        """
        pieces = np.broadcast_to(splits, mesh.count)
        segment = np.repeat(np.arange(mesh.count), 2 * pieces)
        along = np.concatenate([np.ravel(np.arange(n)[:, None] + GAUSS_POINTS) / n for n in pieces])
        steps = mesh.steps[segment] @ [1, 1j]
        places = mesh.nodes[segment] @ [1, 1j] + along * steps
        ring, pulse = np.arange(len(segment)), mesh.count + segment
        basis = np.zeros((len(ring), 5, 2 * mesh.count))
        for node, share, slope in ((segment, 1 - along, -1), (segment + 1, along, 1)):
            free = node < mesh.count
            values = [share * steps.real, 0 * share, share * steps.imag, 0 * share + slope]
            basis[ring[free], :4, node[free]] = np.transpose(values)[free]
        basis[ring, 1, pulse], basis[ring, 4, pulse] = places.real, 1
        basis = basis[..., mesh.unknowns] / (2 * pieces[segment, None, None])
        if not mesh.parity:
            return cls(places, basis)
        below = basis * np.array([-1, -1, 1, -1, -1])[:, None]
        return cls(np.r_[places, places.conj()], np.concatenate([basis, below]))

    def samples(self, orders: Array | int, currents: Array) -> Array:
        """Evaluates currents[unknown, current] as [ring, (J_rho, J_phi, J_z, div J), current]."""
        parts = self.basis @ currents
        parts[:, 3] -= orders * parts[:, 4]
        return np.asarray(parts[:, :4])

    def around(self, counts: Array) -> tuple[Array, Array, Array]:
        """Spreads `counts` points round the rings, and gives each one's ring, azimuth and (x, y,
        z)."""
        ring = np.repeat(np.arange(len(counts)), counts)
        phi = 2 * np.pi * (np.arange(len(ring)) - (np.cumsum(counts) - counts)[ring]) / counts[ring]
        rho, z = self.places[ring].real, self.places[ring].imag
        return ring, phi, np.column_stack([rho * np.cos(phi), rho * np.sin(phi), z])

    def sources(self, samples: Array, orders: Array, sine: Array, counts: Array) -> PointSources:
        """Turns the currents' `samples` on the rings into point sources, `counts` to a ring.

        Each current has one of the `orders`, and varies as a cosine unless it is marked `sine`.
        """
        ring, phi, points = self.around(counts)
        angle = (np.outer(phi, orders) - np.pi / 2 * sine).astype(np.float32)
        share = (2 * np.pi / counts[ring, None]).astype(np.float32)
        cos, sin = share * np.cos(angle), share * np.sin(angle)
        parts = samples.astype(np.complex64)[ring] * np.stack([cos, -sin, cos, cos], axis=1)
        x, y = (each(phi).astype(np.float32)[:, None] for each in (np.cos, np.sin))
        radial, azimuthal = parts[:, 0], parts[:, 1]
        parts[:, 0], parts[:, 1] = x * radial - y * azimuthal, y * radial + x * azimuthal
        return PointSources(points, parts, ELECTRIC_COMPONENTS)


@remembered(PREPARED)
def skeleton_rings(
    mesh: Mesh,
    shape: RevolvedGeometry,
    clearance: Clearance,
    top_k: float,
    refinement: float,
    halved: bool = False,
) -> Rings:
    """Gives the skeleton: a few rings that carry the body's currents as other bodies see them.

    If `halved`, only the upper half is used, and it counts twice. That serves in a scene that is
    even in z.
    """
    rings = Rings.on(mesh)
    if halved:
        rings = Rings(np.split(rings.places, 2)[0], 2 * np.split(rings.basis, 2)[0])
    found = skeleton(in_space(rings.places), shape, clearance, top_k, refinement)
    chosen, weights = found.chosen, found.weights
    return replace(rings, places=rings.places[chosen], basis=np.tensordot(weights, rings.basis, 1))


def highest_incident_order(
    places: Array, shape: RevolvedGeometry, clearance: Clearance, k: float
) -> Array:
    """Gives the highest azimuthal order that the field of other metal has on each ring."""
    rho, depth = places.real, clearance.at(shape, places.real, places.imag)
    evanescent = np.maximum(3 * (k * rho) ** (1 / 3), _ORDERS_PER_DECAY / np.log1p(depth / rho))
    return np.asarray(np.ceil(k * rho + evanescent).astype(int) + 1)


def near_field_excitations(rings: Rings, depth: Array, k: float, top_order: int) -> list[Array]:
    """Gives, for each order, the excitations W[wave, unknown] from metal above or below the body.

    Such metal sends no cylindrical waves. So W is made such that WᵀW is the size of the static
    coupling to a copy of the body that lies `depth` from each ring.
    """
    rho, places = rings.places.real, rings.places
    squared = np.abs(places[:, None] - places) ** 2 + ((depth[:, None] + depth) / 2) ** 2
    roots = [*map(gram_root, ring_integrals(rho[:, None], rho, squared, top_order + 2)[0])]
    radial, azimuthal, vertical, slope, azimuthal_over_rho = rings.basis.swapaxes(0, 1)

    def waves(m: int) -> Array:
        lower = roots[abs(m - 1)] @ (radial + azimuthal) / np.sqrt(2)
        higher = roots[m + 1] @ (radial - azimuthal) / np.sqrt(2)
        return np.vstack(
            [lower, higher, roots[m] @ vertical, roots[m] @ (slope - m * azimuthal_over_rho) / k]
        )

    return [np.sqrt(k * ETA / (4 if m else 2)) * waves(m) for m in range(top_order + 1)]
