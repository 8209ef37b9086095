"""A plate's triangles, and the RWG function on each of their inner edges."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array, kron

from ...memory import PREPARED, remembered
from ...progress import stepwise, together
from ...solver.points import ALL_PARTS
from ...solver.polygons import in_space
from ...solver.preparation import Clearance
from ...solver.shape import TIERS, tier_of
from ...surfaces.boundary import inner_corners, narrowness
from ...surfaces.edge_layer import layer_cuts, with_cuts
from ...surfaces.facets import Facets, crossings, outflows_of
from ...surfaces.mirrors import MirrorLine, Sector, mirrored_triangles
from ...surfaces.operators import l_operator
from ...surfaces.triangulation import edges_of
from ...units import ETA, LIGHT_SPEED, Array
from .geometry import FlatGeometry
from .port import impressed_field
from .strips import sides_with_feeds

_CELLS_PER_WAVELENGTH = 8.5
_CELLS_PER_PLATE = 12  # along the diagonal of its outline
CELL_OVER_GAP = 2.2  # the longest cell, over its distance from other metal
_WORTH_A_THREAD = 250  # unknowns of one copy
_ROWS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    """Each unknown is the current, in amperes, that crosses one inner edge.

    A symmetric plate's triangles are one half or quarter, and then its copies in the `mirrors`. An
    unknown then flows in every copy, with the signs of its sector. Sectors do not couple, and the
    ports drive only the first.
    """

    shape: FlatGeometry
    vertices: Array  # x + j·z
    triangles: Array  # [triangle, corner]; anticlockwise, but for mirror images
    mirrors: tuple[MirrorLine, ...] = ()

    parts = ALL_PARTS[[0, 2, 3]]  # it has no J_y, and no magnetic current

    @property
    def nbytes(self) -> int:
        """Once all that follows has been worked out."""
        return 900 * len(self.triangles)

    @cached_property
    def corners(self) -> Array:
        return np.asarray(self.vertices[self.triangles])

    @property
    def copies(self) -> int:
        return int(2 ** len(self.mirrors))

    @cached_property
    def _signs(self) -> Array:
        """[sector, copy]. A port's current runs along z, so a mirror in z reverses it."""
        signs: Array = np.ones((1, 1))
        for mirror in self.mirrors:
            fed = 1 if mirror.normal == 1 else -1
            signs = np.kron([[1, fed], [1, -fed]], signs)
        return signs

    @cached_property
    def _crossings(self) -> Array:
        """Those that start in the first copy."""
        pairs = crossings(self.triangles, np.zeros(len(self.triangles)))
        return np.asarray(pairs[pairs[:, 0] < self.triangles.size // self.copies])

    @cached_property
    def _is_idle(self) -> Array:
        """[sector, unknown]: those across a mirror, where current would meet its own image."""
        entered = self._crossings[:, 1] // (self.triangles.size // self.copies)
        return np.asarray((entered > 0) & (self._signs[:, entered] > 0))

    @cached_property
    def by_copy(self) -> list[Facets]:
        parts, vertices = np.split(self.triangles, self.copies), in_space(self.vertices)
        outflows = outflows_of(self._crossings, self.triangles)[:, : parts[0].size]
        return [Facets(vertices, each, outflows, self.shape.centre) for each in parts]

    @cached_property
    def facets(self) -> Facets:
        """All the copies together, with a function for each unknown."""
        scale = diags_array(~self._is_idle.ravel() / np.sqrt(self.copies))
        outflows = csr_array(scale @ kron(self._signs, self.by_copy[0].outflows, "csr"))
        return replace(self.by_copy[0], triangles=self.triangles, outflows=outflows)

    @property
    def count(self) -> int:
        return self.copies * len(self._crossings)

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

    def matrices(self, k: float) -> Array:
        """Those of the electric-field integral equation, in ohms: [sector, unknown, unknown]."""
        own = self.by_copy[0]
        matrices = np.empty((self.copies, own.count, own.count), complex)

        def fill(copy: int) -> None:
            matrices[copy] = l_operator(own, self.by_copy[copy], k)

        (together if own.count > _WORTH_A_THREAD else stepwise)(fill, range(self.copies))
        for start in range(0, own.count, _ROWS_AT_ONCE):
            rows = matrices[:, start : start + _ROWS_AT_ONCE].view(float)
            rows[:] = np.tensordot(ETA * self._signs, rows, 1)
        for matrix, idle in zip(matrices, self._is_idle, strict=True):
            matrix[idle], matrix[:, idle] = 0, 0
            matrix[idle, idle] = 1j * ETA / (k * self.shape.reach)  # which a band keeps exactly
        return matrices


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
    sector = Sector(shape, shape.mirrors)
    places, triangles = _with_edge_layer(
        *sector.meshed(sides_with_feeds(shape), spots, longest, allowed, refinement)
    )
    # The edge layer's own triangles need not be symmetric, so the copies are made again.
    triangles = triangles[sector.holds(places[triangles].mean(axis=1))]
    for mirror in shape.mirrors:
        triangles = np.vstack([triangles, mirrored_triangles(mirror.past(places), triangles)])
        places = np.r_[places, mirror.image(places)]
    used, triangles = np.unique(triangles, return_inverse=True)
    return TriangleMesh(shape, places[used], triangles.reshape(-1, 3), shape.mirrors)


def _with_edge_layer(vertices: Array, triangles: Array) -> tuple[Array, Array]:
    edges, _, counts = edges_of(triangles)
    rim, inner, widths = edges[counts == 1], edges[counts == 2], np.full(len(vertices), np.nan)
    np.fmin.at(widths, rim, narrowness(vertices[rim])[:, None])
    cuts = layer_cuts(inner, np.abs(np.diff(vertices[inner]))[:, 0], widths)
    return with_cuts(vertices, triangles, vertices[triangles], cuts)[:2]
