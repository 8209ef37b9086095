"""A plate's triangles, and the RWG function on each of their inner edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ...memory import PREPARED, remembered
from ...solver.points import ALL_PARTS
from ...solver.preparation import Clearance
from ...solver.shape import TIERS, tier_of
from ...units import LIGHT_SPEED, Array
from .boundary import segments_of
from .geometry import FlatGeometry
from .port import impressed_field
from .triangulation import areas_of, edges_of, triangulate, with_edge_layer

RULE = (np.ones((3, 3)) + 3 * np.eye(3)) / 6  # three Gauss points, as [point, corner's share]
PARTS = ALL_PARTS[[0, 2, 3]]

_CELLS_PER_WAVELENGTH = 8.5
_CELLS_PER_PLATE = 12  # along the diagonal of its outline
CELL_OVER_GAP = 2.2  # the longest cell, over its distance from other metal


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    """Each unknown is the current, in amperes, that crosses one inner edge."""

    shape: FlatGeometry
    vertices: Array  # x + j·z
    triangles: Array  # [triangle, corner], anticlockwise

    @property
    def nbytes(self) -> int:
        """Once all that follows has been worked out."""
        return 600 * len(self.triangles)

    @cached_property
    def corners(self) -> Array:
        return np.asarray(self.vertices[self.triangles])

    @cached_property
    def areas(self) -> Array:
        return areas_of(self.corners)

    @cached_property
    def points(self) -> Array:
        """Each triangle's Gauss points in turn, as x + j·z."""
        return np.ravel(self.corners @ RULE.T)

    @cached_property
    def outflows(self) -> csr_array:
        """[unknown, triangle × corner]: ±1 A leaves by the edge opposite that corner."""
        _, opposite, counts = edges_of(self.triangles)
        order = np.argsort(opposite.ravel(), kind="stable")
        slots = order[counts[opposite.ravel()[order]] == 2]
        count = len(slots) // 2
        entries = np.tile([1.0, -1.0], count), slots, 2 * np.arange(count + 1)
        return csr_array(entries, (count, self.triangles.size))

    @property
    def count(self) -> int:
        return int(self.outflows.shape[0])

    @cached_property
    def moments(self) -> list[csr_array]:
        """J_x, J_z and div J at the Gauss points, times their share of area: [unknown, point]."""
        outward = (self.points.reshape(-1, 1, 3) - self.corners[:, :, None]) / 6
        slot, point = np.indices(outward.shape)[1:] + 3 * np.indices(outward.shape)[0]
        parts = outward.real, outward.imag, np.full(outward.shape, 1 / 3)
        where = slot.ravel(), point.ravel()
        return [csr_array(self.outflows @ csr_array((each.ravel(), where))) for each in parts]

    @cached_property
    def ports(self) -> Array:
        """Each port's impressed field for 1 V, tested: [unknown, port]. It is also the port's
        current, which in a strip with bare sides is the mean along it."""
        fields = [impressed_field(self.vertices, self.triangles, each) for each in self.shape.feeds]
        at_points = np.reshape(fields, (-1, len(self.triangles))).repeat(3, axis=1).T
        return np.asarray(self.moments[0] @ at_points.real + self.moments[1] @ at_points.imag)

    def density(self, current: Array, shares: Array, some: Array | slice) -> tuple[Array, Array]:
        """Places [triangle, sample] at `shares` of the corners of `some` triangles, and
        (J_x, J_z, div J) there."""
        places = self.corners[some] @ shares.T
        leaving = ((self.outflows.T @ current).reshape(-1, 3) / self.areas[:, None])[some, None]
        outward = (places[..., None] - self.corners[some, None]) / 2
        parts = outward.real, outward.imag, np.ones(outward.shape)
        return places, np.stack([(leaving * each).sum(axis=2) for each in parts], axis=-1)


def top_frequency(shape: FlatGeometry, frequency: float) -> float:
    """The highest frequency with this one's mesh. Lower down, a plate's size sets its cells."""
    diagonal = np.hypot(2 * shape.radius, shape.top - shape.bottom)
    by_size = LIGHT_SPEED * _CELLS_PER_PLATE / (diagonal * _CELLS_PER_WAVELENGTH)
    return float(max(tier_of(frequency), by_size))


def shared_band(shape: FlatGeometry, frequency: float) -> tuple[float, float]:
    """The frequencies that have this one's mesh."""
    top = top_frequency(shape, frequency)
    return max((each for each in TIERS if top_frequency(shape, each) < top), default=0), top


def longest_cell(shape: FlatGeometry, frequency: float) -> float:
    return LIGHT_SPEED / top_frequency(shape, frequency) / _CELLS_PER_WAVELENGTH


def mesh_for(
    shape: FlatGeometry, frequency: float, clearance: Clearance, refinement: float = 1.0
) -> TriangleMesh:
    longest = longest_cell(shape, frequency)
    # Gaps too wide to shorten any cell all get the same mesh.
    return _mesh(shape, longest, clearance.only_under(longest / CELL_OVER_GAP), refinement)


@remembered(PREPARED)
def _mesh(
    shape: FlatGeometry, longest: float, clearance: Clearance, refinement: float
) -> TriangleMesh:
    def allowed(places: Array) -> Array:
        near = CELL_OVER_GAP * clearance.at(shape, places.real, places.imag)
        return np.asarray(np.minimum(longest, near))

    segments = segments_of(shape, longest, allowed, refinement)
    even = triangulate(shape, segments, allowed, refinement)
    return TriangleMesh(shape, *with_edge_layer(*even))
