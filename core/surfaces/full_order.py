"""A meshed body at one frequency with all its unknowns, for near fields and pictures."""

import numpy as np

from ..geometry.clearance import Clearance
from ..solver.body import Surface
from ..solver.point_sources import PointSources
from ..solver.ports import OpenCircuitResponse
from ..solver.skeleton import SKETCHY
from ..units import Array
from .prepared import on_skeleton, skeleton_of
from .system import SurfaceSystem


class FullOrderSurface:
    """The `FullOrderBody` of a `SurfaceSystem`.

    `top` is the highest frequency that the mesh serves, and `nbytes` what the response holds.
    """

    def __init__(
        self, system: SurfaceSystem, response: OpenCircuitResponse, top: float, nbytes: int
    ) -> None:
        self.system, self._response, self._top, self.nbytes = system, response, top, nbytes
        self.points, self.components = system.facets.points, system.components
        self.driven, self.impedance = response.driven, response.impedance

    def tested(self, incident: Array) -> Array:
        by_component = zip(self.system.samples, incident.T, strict=True)
        return np.asarray(sum(samples @ volts for samples, volts in by_component))

    def open_response(self, tested: Array) -> Array:
        return self._response(tested[:, None])[:, 0]

    def sources(self, currents: Array, spacing: float) -> PointSources:
        system = self.system
        kinds = [system.facets.sampled(each, spacing) for each in system.radiating(currents)]
        samples = np.hstack([each for _, each in kinds])
        return PointSources(
            kinds[0][0], samples[:, self.components.argmax(axis=1)], self.components
        )

    def skeleton(self, currents: Array, depth: float) -> PointSources:
        seen_from = Clearance(depth, anywhere=depth)
        sketchy = skeleton_of(self.system, self._top, seen_from, SKETCHY)
        return on_skeleton(self.system, sketchy, currents)

    def surface(self, current: Array) -> Surface:
        mesh = self.system.mesh
        return Surface(mesh.vertices, mesh.triangles, self.system.current_density(current))
