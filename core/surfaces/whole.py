"""A meshed body with all its unknowns."""

import numpy as np

from ..solver.body import Surface
from ..solver.points import PointSources
from ..solver.preparation import Clearance
from ..solver.reduction import OpenResponse
from ..solver.skeleton import SKETCHY
from ..units import Array
from .prepared import Mesh, on_skeleton, skeleton_of


class WholeSurface:
    """`top` is the highest frequency that shares the mesh, and `nbytes` what the response holds."""

    def __init__(self, mesh: Mesh, response: OpenResponse, top: float, nbytes: int) -> None:
        self.mesh, self._response, self._top, self.nbytes = mesh, response, top, nbytes
        self.points, self.parts = mesh.facets.points, mesh.parts
        self.driven, self.impedance = response.driven, response.impedance

    def tested(self, incident: Array) -> Array:
        by_part = zip(self.mesh.moments, incident.T, strict=True)
        return np.asarray(sum(moments @ volts for moments, volts in by_part))

    def open_response(self, tested: Array) -> Array:
        return self._response(tested[:, None])[:, 0]

    def sources(self, currents: Array, spacing: float) -> PointSources:
        kinds = [self.mesh.facets.sampled(each, spacing) for each in self.mesh.radiating(currents)]
        moments = np.hstack([each for _, each in kinds])
        return PointSources(kinds[0][0], moments[:, self.parts.argmax(axis=1)], self.parts)

    def skeleton(self, currents: Array, depth: float) -> PointSources:
        seen_from = Clearance(depth, anywhere=depth)
        return on_skeleton(
            self.mesh, *skeleton_of(self.mesh, self._top, seen_from, SKETCHY), currents
        )

    def surface(self, current: Array) -> Surface:
        facets = self.mesh.facets
        return Surface(facets.vertices, facets.triangles, self.mesh.strength(current))
