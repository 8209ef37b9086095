"""A plate as the solver and the views know it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.clearance import UNCROWDED, Clearance, rounded_gap
from ...solver.limits import check_shape
from ...solver.ports import at_ports
from ...solver.shape import Preparation, Route
from ...solver.shortcuts import Shortcut
from ...solver.store import body_at
from ...surfaces.full_order import FullOrderSurface
from ...surfaces.meshed_shape import MeshedShape
from ...surfaces.prepared import PreparedSurface
from ...surfaces.system import SurfaceSystem
from ...units import MM, Array
from .checks import metal_area
from .geometry import FlatGeometry
from .mesh import plate_system
from .prepared import full_order_plate, narrowed, prepare_plate, richest

MAX_PLATE_UNKNOWNS = 5_500  # with no symmetry, its matrix then takes 480 MB

_SHEET_GAP_OVER_SIZE = 1 / 8
_LEAST_SHEET_GAP = 8 * MM


@dataclass(frozen=True, eq=False)
class PlateCurrent:
    """The current on a flat piece of metal, on both of its faces together."""

    triangles: Array  # [triangle, corner, (x, z)] in metres
    density: Array  # [triangle, (x, z)]: complex amperes per metre at its centre

    @classmethod
    def on(cls, system: SurfaceSystem, current: Array, triangles: Array | slice) -> "PlateCurrent":
        """Evaluates a current [unknown] at the centres of those triangles of the system's mesh."""
        facets, amplitudes = system.facets, system.metal_current.T @ current
        density = facets.density(amplitudes[:, None], np.full((1, 3), 1 / 3), triangles)[1]
        return cls(facets.corners[triangles, :, ::2], density[:, 0, :3:2, 0])

    @property
    def points(self) -> Array:
        return np.asarray(self.triangles.mean(axis=1))


class Flat(FlatGeometry, MeshedShape):
    """A plate of perfect metal with no thickness, solved by the EFIE."""

    noun = "plate"
    cure_for_detail = "use fewer points, holes and narrow slots"
    cure_for_size = "use a lower frequency or less metal"
    seconds_per_thousand = 1.0  # mostly for finding its characteristic basis functions
    quick_unknowns = 2000  # about two seconds a frequency

    @property
    def sectors(self) -> int:
        return int(2 ** len(self.mirrors))

    @cached_property
    def most_unknowns(self) -> int:
        """Each mirror halves the memory of the matrices, so it allows √2 times the unknowns."""
        return int(round(np.sqrt(self.sectors) * MAX_PLATE_UNKNOWNS, -2))

    @property
    def most_refined_unknowns(self) -> float:
        return 1.5 * self.most_unknowns

    def fewest_unknowns(self, frequency: float, clearance: Clearance) -> int:
        cell = self.typical_cell(frequency, clearance)
        cells_on_the_rim = np.maximum(np.abs(np.diff(self.sides)) / cell, 1).sum()
        return int(2.6 * metal_area(self) / cell**2 + 5 * cells_on_the_rim)

    def system(
        self, frequency: float, clearance: Clearance, refinement: float = 1.0
    ) -> SurfaceSystem:
        return plate_system(self, frequency, clearance, refinement)

    def served_by(self, clearance: Clearance) -> Clearance:
        """Gives one clearance for all the usual distances from a sheet, so that it can be moved."""
        if self.ports or clearance.anywhere == np.inf:
            return clearance
        usual = max(_LEAST_SHEET_GAP, rounded_gap(_SHEET_GAP_OVER_SIZE * self.diagonal))
        return clearance._replace(anywhere=min(clearance.anywhere, usual))

    def method(self, preparation: Preparation, frequency: float, route: Route) -> str:
        is_narrowed = self._richer(preparation, frequency) is not None
        return route.value + ", and narrowed from a closer gap" * is_narrowed

    def prepare(self, preparation: Preparation, frequency: float, route: Route) -> PreparedSurface:
        if richer := self._richer(preparation, frequency):
            return narrowed(body_at(richer, frequency), self, frequency, preparation.clearance)
        return prepare_plate(preparation, frequency, route)

    def solve_full_order(
        self, preparation: Preparation, frequency: float, route: Route = Route.DIRECT
    ) -> FullOrderSurface:
        """Solves on the mesh by either route, as the model is too coarse for fields so near."""
        return full_order_plate(self, frequency, preparation.clearance)

    def lone_current(self, frequency: float, port: int, share: float) -> PlateCurrent:
        check_shape(self, frequency, UNCROWDED)
        plate = self.solve_full_order(Preparation.alone(self), frequency)
        current = plate.driven @ at_ports(share * plate.impedance, port)
        return PlateCurrent.on(plate.system, current, slice(None))

    def _richer(self, preparation: Preparation, frequency: float) -> Preparation | None:
        """Gives the preparation for a narrower clearance from which this one is taken, if any."""
        richer = preparation._replace(clearance=richest(self, frequency, preparation.clearance))
        allowed = Shortcut.NARROWING in preparation.shortcuts and preparation.refinement == 1
        return richer if allowed and richer != preparation else None
