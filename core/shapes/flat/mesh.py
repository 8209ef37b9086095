"""A plate's triangles, and the RWG function on each of their inner edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ...memory import PREPARED, remembered
from ...solver.points import ALL_PARTS
from ...solver.polygons import in_space
from ...solver.preparation import Clearance
from ...solver.shape import TIERS, tier_of
from ...surfaces.boundary import cut_into_segments, inner_corners, narrowness
from ...surfaces.edge_layer import layer_cuts, with_cuts
from ...surfaces.facets import Facets, crossings, outflows_of
from ...surfaces.operators import l_operator
from ...surfaces.triangulation import edges_of, triangulate
from ...units import ETA, LIGHT_SPEED, Array
from .geometry import FlatGeometry
from .port import impressed_field
from .strips import sides_with_feeds

_CELLS_PER_WAVELENGTH = 8.5
_CELLS_PER_PLATE = 12  # along the diagonal of its outline
CELL_OVER_GAP = 2.2  # the longest cell, over its distance from other metal


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    """Each unknown is the current, in amperes, that crosses one inner edge."""

    shape: FlatGeometry
    vertices: Array  # x + j·z
    triangles: Array  # [triangle, corner], anticlockwise

    parts = ALL_PARTS[[0, 2, 3]]  # it has no J_y, and no magnetic current

    @property
    def nbytes(self) -> int:
        """Once all that follows has been worked out."""
        return 600 * len(self.triangles)

    @cached_property
    def corners(self) -> Array:
        return np.asarray(self.vertices[self.triangles])

    @cached_property
    def facets(self) -> Facets:
        pairs = crossings(self.triangles, np.zeros(len(self.triangles)))
        outflows = outflows_of(pairs, self.triangles)
        return Facets(in_space(self.vertices), self.triangles, outflows, self.shape.centre)

    @property
    def count(self) -> int:
        return self.facets.count

    @property
    def moments(self) -> list[csr_array]:
        return [self.facets.moments[each] for each in self.parts.argmax(axis=1)]

    def radiating(self, currents: Array) -> list[Array]:
        return [currents]

    def strength(self, current: Array) -> Array:
        return self.facets.strength(current)

    @cached_property
    def ports(self) -> Array:
        """Each port's impressed field for 1 V, tested: [unknown, port]. It is also the port's
        current, which in a strip with bare sides is the mean along it."""
        fields = [impressed_field(self.vertices, self.triangles, each) for each in self.shape.feeds]
        at_points = np.reshape(fields, (-1, len(self.triangles))).repeat(3, axis=1).T
        return np.asarray(self.moments[0] @ at_points.real + self.moments[1] @ at_points.imag)

    def matrix(self, k: float) -> Array:
        """That of the electric-field integral equation, in ohms."""
        matrix = l_operator(self.facets, self.facets, k)
        matrix *= ETA
        return matrix


def top_frequency(shape: FlatGeometry, frequency: float) -> float:
    """The highest frequency with this one's mesh. Lower down, a plate's size sets its cells."""
    by_size = LIGHT_SPEED * _CELLS_PER_PLATE / (shape.diagonal * _CELLS_PER_WAVELENGTH)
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

    spots = [inner_corners(shape.polygons[: len(shape.outlines)], shape.covers, longest)]
    spots += [feed.spots for feed in shape.feeds]
    segments = cut_into_segments(sides_with_feeds(shape), spots, longest, allowed, refinement)
    return TriangleMesh(
        shape, *_with_edge_layer(*triangulate(shape, segments, allowed, refinement))
    )


def _with_edge_layer(vertices: Array, triangles: Array) -> tuple[Array, Array]:
    edges, _, counts = edges_of(triangles)
    rim, inner, widths = edges[counts == 1], edges[counts == 2], np.full(len(vertices), np.nan)
    np.fmin.at(widths, rim, narrowness(vertices[rim])[:, None])
    cuts = layer_cuts(inner, np.abs(np.diff(vertices[inner]))[:, 0], widths)
    return with_cuts(vertices, triangles, vertices[triangles], cuts)[:2]
