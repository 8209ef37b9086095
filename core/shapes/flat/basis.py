"""A plate's characteristic basis functions, sector by sector."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy

from ...geometry.clearance import Clearance
from ...geometry.solid import Geometry
from ...solver.algebra import matmul
from ...solver.characteristic_basis import FAR_WEIGHT, characteristic_basis
from ...solver.linear_solvers import BySector
from ...solver.point_sources import PointSources
from ...solver.ports import OpenCircuitResponse
from ...surfaces.prepared import on_skeleton, skeleton_of
from ...surfaces.system import SurfaceSystem
from ...units import ETA, Array

# A real neighbour is near one edge or one face, never all round as the hovering copy is.
_NEAR_WEIGHT = 0.3


class SectorBasis(NamedTuple):
    currents: Array  # [unknown, function]
    impedance: Array  # [function, function]


def sector_responses(factors: BySector, ports: Array) -> list[OpenCircuitResponse]:
    """Splits a plate's response by sector. Its ports lie on its mirrors, so drive only one."""
    fed = np.split(ports, len(factors.sectors))[0]
    return [
        OpenCircuitResponse(each, fed[:, :0] if sector else fed)
        for sector, each in enumerate(factors.sectors)
    ]


def plate_bases(
    shape: Geometry,
    k: float,
    clearance: Clearance,
    responses: list[OpenCircuitResponse],
    unknowns: PointSources,
    threshold: float,
) -> list[SectorBasis]:
    """Gives each sector's `characteristic_basis`. `unknowns` has each unknown as point sources.

    The excitations are those of a copy of the plate that hovers as near as other metal may come,
    and of plane waves from far off. They are never listed. Their Gram matrix between the points has
    a closed form, 1/R for the copy and sin(kR)/R for the waves, and its Cholesky factor serves.
    """
    points = unknowns.points
    depth = clearance.at(shape, points[:, 0], points[:, 2])
    apart = scipy.spatial.distance.cdist(points, points)
    near = _NEAR_WEIGHT / np.hypot(apart, (depth[:, None] + depth) / 2)
    near[np.diag_indices(len(near))] *= 1 + 1e-9
    far = FAR_WEIGHT * k * np.sinc(k * apart / np.pi)
    of_current, of_charge = (
        np.linalg.cholesky(gram * ETA / (4 * np.pi)).T for gram in ((near + far) * k, near / k)
    )
    precision = unknowns.samples.dtype if unknowns.samples.dtype.kind == "f" else float
    roots = [each.astype(precision, copy=False) for each in (of_current, of_current, of_charge)]
    probes = 12 + len(points) // (4 * len(responses))

    def of_sector(response: OpenCircuitResponse, samples: Array) -> SectorBasis:
        excitations = np.vstack([matmul(root, samples[:, n]) for n, root in enumerate(roots)])
        return SectorBasis(*characteristic_basis(response, _fewest(excitations), threshold, probes))

    return [*map(of_sector, responses, np.split(unknowns.samples, len(responses), axis=2))]


def carrying_by_sector(unknowns: PointSources, currents: Sequence[Array]) -> PointSources:
    """Gives the point sources of each sector's currents[unknown, current] in turn."""
    sectors = np.split(unknowns.samples.reshape(-1, unknowns.count), len(currents), axis=1)
    samples = np.hstack([*map(matmul, sectors, currents)])
    return replace(unknowns, samples=samples.reshape(*unknowns.samples.shape[:2], -1))


def unknowns_on_skeleton(
    system: SurfaceSystem, top: float, clearance: Clearance, refinement: float
) -> PointSources:
    """Gives each of the mesh's unknowns as point sources, for frequencies up to `top`."""
    every = scipy.sparse.eye_array(system.count, format="csr")
    return on_skeleton(system, skeleton_of(system, top, clearance, refinement), every)


def _fewest(excitations: Array) -> Array:
    """Replaces many real excitations by as few as there are unknowns, with the same Gram matrix."""
    if np.iscomplexobj(excitations) or len(excitations) < 2 * excitations.shape[1]:
        return excitations
    excitations = excitations.astype(float, copy=False)
    gram = excitations.T @ excitations
    return np.linalg.cholesky(gram + 1e-13 * gram.trace() * np.eye(len(gram))).T
