"""A meshed body at one frequency, reduced to what its neighbours see."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array

from ..memory import PREPARED, remembered
from ..solver.body import PreparedBody
from ..solver.points import PointSources
from ..solver.preparation import Clearance
from ..solver.reduction import OpenResponse, strongest_currents, times
from ..solver.shape import Geometry
from ..solver.skeleton import skeleton
from ..units import Array, wavenumber
from .facets import Facets


class Mesh(Protocol):
    @property
    def shape(self) -> Geometry: ...

    @property
    def facets(self) -> Facets: ...

    @property
    def parts(self) -> Array:
        """Those that its currents have; see `PointSources`."""

    @property
    def moments(self) -> list[csr_array]:
        """Each part at the Gauss points: [unknown, point]."""

    def radiating(self, currents: Array) -> list[Array]:
        """The amplitudes [function, current] of the electric current, and any magnetic one."""

    def strength(self, current: Array) -> Array:
        """|J| on the metal, at each vertex."""


@dataclass(frozen=True, eq=False)
class PreparedSurface(PreparedBody):
    points: Array  # the skeleton: [point, (x, y, z)]
    moments: Array  # [point, part, current]
    parts: Array

    @property
    def sources(self) -> PointSources:
        return PointSources(self.points, self.moments, self.parts)

    @property
    def radiation(self) -> "PreparedSurface":
        return self

    def toward(self, theta: Array, phi: Array) -> Array:
        return self.sources.far_fields(self.k, theta, phi)

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        return self.sources.carrying(amplitudes.T).far_grid(self.k, theta, phi)


def reduced(k: float, own_impedance: Array, sources: PointSources) -> PreparedSurface:
    moments = sources.moments.astype(np.complex64)
    return PreparedSurface(
        k, own_impedance, len(own_impedance), sources.points, moments, sources.parts
    )


def strongest(
    response: OpenResponse, waves: Array, threshold: float, probes: int
) -> tuple[Array, Array]:
    """The ports' currents and those that the `waves` excite, and their own impedance matrix."""
    ports = len(response.impedance)
    basis, tested = strongest_currents(response, waves, threshold, probes)
    own = np.pad(basis.T @ tested, (ports, 0))
    own[:ports, :ports] = response.impedance
    return np.column_stack([response.driven, basis]), (own + own.T) / 2


@remembered(PREPARED)
def skeleton_of(
    mesh: Mesh, top: float, clearance: Clearance, refinement: float
) -> tuple[Array, Array]:
    """Its points, and their weights [point, Gauss point], for frequencies up to `top`."""
    points = mesh.facets.points
    chosen, weights = skeleton(points, mesh.shape, clearance, wavenumber(top), refinement)
    return points[chosen], weights


def on_skeleton(mesh: Mesh, points: Array, weights: Array, currents: Array) -> PointSources:
    """currents[unknown, current], moved to the points of a skeleton."""
    moments = [times(weights, each.T @ currents) for each in mesh.moments]
    return PointSources(points, np.stack(moments, axis=1), mesh.parts)
