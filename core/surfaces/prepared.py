"""A meshed body at one frequency, reduced to its characteristic basis functions."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array, hstack

from ..geometry.clearance import Clearance
from ..memory import PREPARED, remembered
from ..solver.body import PreparedBody, SelfCheck
from ..solver.point_sources import PointSources
from ..solver.skeleton import Skeleton, skeleton
from ..units import Array, wavenumber
from .system import SurfaceSystem


@dataclass(frozen=True, eq=False)
class PreparedSurface(PreparedBody):
    point_sources: PointSources  # the basis functions, on the body's skeleton
    s_error: float = 0.0  # this and the next are those of its `SelfCheck`
    imbalance: float = 0.0

    @classmethod
    def of(cls, k: float, impedance: Array, sources: PointSources, check: SelfCheck) -> Self:
        """Keeps the sources in single precision. No function is set apart as odd in y."""
        single = replace(sources, samples=sources.samples.astype(np.complex64))
        return cls(k, impedance, len(impedance), single, *check)

    @property
    def self_check(self) -> SelfCheck:
        return SelfCheck(self.s_error, self.imbalance)

    @property
    def sources(self) -> PointSources:
        return self.point_sources

    @property
    def radiation(self) -> "PreparedSurface":
        return self

    def toward(self, theta: Array, phi: Array) -> Array:
        return self.sources.far_fields(self.k, theta, phi)

    def on_grid(self, amplitudes: Array, theta: Array, phi: Array) -> Array:
        return self.sources.carrying(amplitudes.T).far_grid(self.k, theta, phi)


@remembered(PREPARED)
def skeleton_of(
    system: SurfaceSystem, top: float, clearance: Clearance, refinement: float
) -> Skeleton:
    """Gives the body's `skeleton` among its quadrature points, for frequencies up to `top`."""
    return skeleton(system.facets.points, system.shape, clearance, wavenumber(top), refinement)


def on_skeleton(system: SurfaceSystem, own: Skeleton, currents: Array | csr_array) -> PointSources:
    """Moves currents[unknown, current] from the quadrature points to those of a skeleton."""
    by_component: list[Any] = [each.T @ currents for each in system.samples]
    stack = np.hstack if isinstance(currents, np.ndarray) else partial(hstack, format="csr")
    samples = own.moved(stack(by_component)).reshape(len(own.chosen), len(by_component), -1)
    return PointSources(system.facets.points[own.chosen], samples, system.components)
