"""A plate as the solver and the views know it."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from ...solver.body import Surface
from ...solver.limits import check_shape
from ...solver.polygons import in_space
from ...solver.preparation import UNCROWDED, Clearance, Preparation, rounded_gap
from ...solver.shape import Shape, at_ports
from ...solver.shortcuts import Shortcut
from ...solver.store import body_at
from ...surfaces.facets import Facets
from ...surfaces.prepared import PreparedSurface
from ...surfaces.whole import WholeSurface
from ...units import GHZ, HIGHEST_GHZ, MM, Array, wavenumber
from .checks import metal_area
from .geometry import FlatGeometry
from .mesh import CELL_OVER_GAP, longest_cell, mesh_for, shared_band, top_frequency
from .prepared import narrowed, prepare_plate, richest, whole_response

# These are for a plate with no symmetry. Each mirror halves its matrices.
MAX_PLATE_UNKNOWNS = 5_500  # 480 MB
_MOST_FOR_A_BAND = 1900  # past this, a first pattern would wait too long for one

_SHEET_GAP_OVER_SIZE = 1 / 8
_LEAST_SHEET_GAP = 8 * MM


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
    @property
    def most_unknowns(self) -> float:
        return 1.5 * self._allowed

    @property
    def _saving(self) -> float:
        """How many times more unknowns its symmetry fits in the same memory."""
        return float(np.sqrt(2) ** len(self.mirrors))

    @property
    def _allowed(self) -> int:
        return int(round(self._saving * MAX_PLATE_UNKNOWNS, -2))

    def _fewest_unknowns(self, frequency: float, clearance: Clearance) -> int:
        cell = min(longest_cell(self, frequency), CELL_OVER_GAP * clearance.anywhere)
        rim = np.maximum(np.abs(np.diff(self.sides)) / cell, 1).sum()
        return int(2.6 * metal_area(self) / cell**2 + 5 * rim)

    def unknowns(self, frequency: float, clearance: Clearance, refinement: float = 1.0) -> int:
        """Counts them on the mesh, unless a low estimate shows that making it would be a waste."""
        if (fewest := self._fewest_unknowns(frequency, clearance)) > self._allowed:
            return fewest
        return mesh_for(self, frequency, clearance, refinement).count

    def size_fault(self, frequency: float, clearance: Clearance) -> str | None:
        needed = self.unknowns(frequency, clearance)
        if needed <= self._allowed:
            return None
        size = f"{2 * self.radius / MM:.4g} × {(self.top - self.bottom) / MM:.4g} mm"
        if self.unknowns(0, UNCROWDED) > self._allowed:
            cause, cure = "too detailed", "use fewer points, holes and narrow slots"
        elif self.unknowns(frequency, UNCROWDED) > self._allowed:
            cause = f"too large at {frequency / GHZ:g} GHz"
            cure = "use a lower frequency or less metal"
        else:
            cause, cure = "too large to stand so near other metal", "use a wider gap"
        return (
            f"the plate, {size}, is {cause}: it needs about {needed:,} unknowns, but may have "
            f"{self._allowed:,}; {cure}"
        )

    def served_by(self, clearance: Clearance) -> Clearance:
        """All the usual distances from a sheet share one preparation, so that it can be moved."""
        if self.ports or clearance.anywhere == np.inf:
            return clearance
        usual = max(_LEAST_SHEET_GAP, rounded_gap(_SHEET_GAP_OVER_SIZE * self.diagonal))
        return clearance._replace(anywhere=min(clearance.anywhere, usual))

    def shared_band(self, frequency: float) -> tuple[float, float]:
        return shared_band(self, frequency)

    def has_sweep_band(self, clearance: Clearance) -> bool:
        return not _is_open(clearance) or self._grows_large

    @cached_property
    def _grows_large(self) -> bool:
        fewest = self._fewest_unknowns(HIGHEST_GHZ * GHZ, UNCROWDED)
        return fewest > 0.7 * self._saving * _MOST_FOR_A_BAND

    def has_band(self, preparation: Preparation, frequency: float) -> bool:
        _, clearance, shortcuts, _ = preparation
        is_small = self.unknowns(frequency, clearance) <= self._saving * _MOST_FOR_A_BAND
        is_cheap = Shortcut.MATRIX_BAND in shortcuts and _is_open(clearance) and is_small
        return is_cheap or Shortcut.SWEEP_BAND in shortcuts

    def method(self, preparation: Preparation, frequency: float) -> str:
        if richer := self._richer(preparation, frequency):
            return f"{self.method(richer, frequency)}, and narrowed from a closer gap"
        return "from its band" if self.has_band(preparation, frequency) else "on its mesh"

    def prepare(self, preparation: Preparation, frequency: float) -> PreparedSurface:
        if richer := self._richer(preparation, frequency):
            plate = cast(PreparedSurface, body_at(richer, frequency))
            return narrowed(plate, self, frequency, preparation.clearance)
        return prepare_plate(preparation, frequency)

    def whole(self, preparation: Preparation, frequency: float) -> WholeSurface:
        mesh = mesh_for(self, frequency, preparation.clearance)
        response, nbytes = whole_response(mesh, wavenumber(frequency)), 16 * mesh.count**2
        return WholeSurface(mesh, response, top_frequency(self, frequency), nbytes // mesh.copies)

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


def _is_open(clearance: Clearance) -> bool:
    """Metal that faces a plate moves with a slider, and each step would need a band of its own."""
    return min(clearance.beyond, clearance.anywhere) == np.inf
