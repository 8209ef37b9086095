"""A plate as the solver and the views know it."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from ...solver.body import Surface
from ...solver.limits import check_shape
from ...solver.polygons import in_space
from ...solver.preparation import UNCROWDED, Clearance, Preparation
from ...solver.reduction import OpenResponse, by_lapack
from ...solver.shape import Shape, at_ports
from ...solver.shortcuts import Shortcut
from ...solver.store import archived, body_at
from ...surfaces.facets import Facets
from ...surfaces.prepared import PreparedSurface
from ...surfaces.whole import WholeSurface
from ...units import GHZ, MM, Array, wavenumber
from .checks import metal_area
from .geometry import FlatGeometry
from .mesh import CELL_OVER_GAP, longest_cell, mesh_for, top_frequency
from .prepared import narrowed, prepare_plate, richest

MAX_PLATE_UNKNOWNS = 4_000  # 256 MB for its matrix
_MOST_FOR_A_BAND = 1800  # unknowns; past this, a first pattern would wait too long for one


@dataclass(frozen=True, eq=False)
class PlateCurrent:
    """The current on both faces together."""

    triangles: Array  # [triangle, corner, (x, z)] in metres
    density: Array  # [triangle, (x, z)]: complex amperes per metre at its centre

    @classmethod
    def on(cls, facets: Facets, current: Array, some: Array | slice) -> "PlateCurrent":
        """From the amplitudes of the functions, on `some` triangles."""
        density = facets.density(current[:, None], np.full((1, 3), 1 / 3), some)[1]
        return cls(facets.corners[some, :, ::2], density[:, 0, :3:2, 0])

    @property
    def points(self) -> Array:
        return np.asarray(self.triangles.mean(axis=1))


class Flat(FlatGeometry, Shape):
    most_unknowns = 2 * MAX_PLATE_UNKNOWNS

    def unknowns(self, frequency: float, clearance: Clearance, refinement: float = 1.0) -> int:
        """Counts them on the mesh, unless a low estimate shows that making it would be a waste."""
        cell = min(longest_cell(self, frequency), CELL_OVER_GAP * clearance.anywhere)
        rim = np.maximum(np.abs(np.diff(self.sides)) / cell, 1).sum()
        fewest = int(2.6 * metal_area(self) / cell**2 + 5 * rim)
        return (
            fewest
            if fewest > MAX_PLATE_UNKNOWNS
            else mesh_for(self, frequency, clearance, refinement).count
        )

    def size_fault(self, frequency: float, clearance: Clearance) -> str | None:
        needed = self.unknowns(frequency, clearance)
        if needed <= MAX_PLATE_UNKNOWNS:
            return None
        size = f"{2 * self.radius / MM:.4g} × {(self.top - self.bottom) / MM:.4g} mm"
        if self.unknowns(0, UNCROWDED) > MAX_PLATE_UNKNOWNS:
            cause, cure = "too detailed", "use fewer points, holes and narrow slots"
        elif self.unknowns(frequency, UNCROWDED) > MAX_PLATE_UNKNOWNS:
            cause = f"too large at {frequency / GHZ:g} GHz"
            cure = "use a lower frequency or less metal"
        else:
            cause, cure = "too large to stand so near other metal", "use a wider gap"
        return (
            f"the plate, {size}, is {cause}: it needs about {needed:,} unknowns, but may have "
            f"{MAX_PLATE_UNKNOWNS:,}; {cure}"
        )

    def method(self, preparation: Preparation, frequency: float) -> str:
        if richer := self._richer(preparation, frequency):
            return f"{self.method(richer, frequency)}, and narrowed from a closer gap"
        return "from its band" if self._has_band(preparation, frequency) else "on its mesh"

    def prepare(self, preparation: Preparation, frequency: float) -> PreparedSurface:
        _, clearance, _, refinement = preparation
        if richer := self._richer(preparation, frequency):
            plate = cast(PreparedSurface, body_at(richer, frequency))
            return narrowed(plate, self, frequency, clearance)

        def solve() -> PreparedSurface:
            from_band = self._has_band(preparation, frequency)
            return prepare_plate(self, frequency, clearance, refinement, from_band)

        return archived(PreparedSurface, preparation, frequency, solve)

    def whole(self, preparation: Preparation, frequency: float) -> WholeSurface:
        mesh = mesh_for(self, frequency, preparation.clearance)
        response = OpenResponse(by_lapack(mesh.matrix(wavenumber(frequency))), mesh.ports)
        return WholeSurface(mesh, response, top_frequency(self, frequency), 16 * mesh.count**2)

    def lone_current(self, frequency: float, port: int, share: float) -> PlateCurrent:
        check_shape(self, frequency, UNCROWDED)
        plate = self.whole(Preparation.alone(self), frequency)
        current = plate.driven @ at_ports(share * plate.impedance, port)
        return PlateCurrent.on(plate.mesh.facets, current, slice(None))

    def bare_surface(self) -> Surface:
        mesh = mesh_for(self, 0, UNCROWDED)
        return Surface(in_space(mesh.vertices), mesh.triangles, np.zeros(len(mesh.vertices)))

    def _richer(self, preparation: Preparation, frequency: float) -> Preparation | None:
        """The preparation that this one is narrowed from, if any."""
        richer = preparation._replace(clearance=richest(self, frequency, preparation.clearance))
        allowed = Shortcut.NARROWING in preparation.shortcuts and preparation.refinement == 1
        return richer if allowed and richer != preparation else None

    def _has_band(self, preparation: Preparation, frequency: float) -> bool:
        _, clearance, shortcuts, _ = preparation
        # Metal that faces the plate moves with a slider, and each step would need a band.
        is_open = min(clearance.beyond, clearance.anywhere) == np.inf
        is_small = self.unknowns(frequency, clearance) <= _MOST_FOR_A_BAND
        return Shortcut.MATRIX_BAND in shortcuts and is_open and is_small
