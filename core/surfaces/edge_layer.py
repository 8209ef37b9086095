"""The edge layer: a row of thin triangles along each edge of metal.

The current along an edge, and the field beside it, grow as the inverse root of the distance to it
(Meixner's edge condition). One row of thin cells follows that as well as a far finer mesh would.
"""

from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ..geometry.polygons import distance_to_sides
from ..units import MM, Array
from .boundary import by_runs, narrowness
from .facets import frames_of
from .mesh import SurfaceMesh
from .triangulation import areas_of, edges_of

_EDGE_LAYER = 0.11  # of the cell that it is cut from
_SLOT_LAYER = 0.18  # of the slot's width
_ON_A_LINE = 0.0101 * MM  # just over the distance at which a board's edges are welded
_LEAST_AREA = 0.3  # of a triangle whose corner is moved, over what it had

Cuts: TypeAlias = dict[tuple[int, int], list[float]]
"""For an edge from one vertex to another: the shares of the way at which it is cut, rising."""


def with_edge_layer(mesh: SurfaceMesh, lines: Array | None = None) -> SurfaceMesh:
    """Adds thin cells beside each rim of the metal, on the bare side of it too if there is one.

    If it is told the `lines` [line, end] that the mesh must keep as edges, it also lengthens those
    cells along the rim, which saves about a sixth of a board's unknowns.
    """
    edges, opposite, _ = edges_of(mesh.triangles)

    def count(triangles: Array) -> Array:
        """Counts, for each edge, how many of those triangles have it."""
        return np.bincount(opposite[triangles].ravel(), minlength=len(edges))

    metal, bare = count(mesh.is_metal), count(~mesh.is_metal)
    is_rim = (metal == 1) | ((metal > 0) & (bare > 0))
    widths = np.full(len(mesh.vertices), np.nan)
    widths[edges[is_rim]] = np.inf
    for y in np.unique(mesh.layers[np.isfinite(mesh.layers)]):
        if len(rim := edges[is_rim & (count(mesh.metal_in_layer(y)) == 1)]):
            np.fmin.at(widths, rim, narrowness(mesh.places[rim])[:, None])
    lengths = np.linalg.norm(np.diff(mesh.vertices[edges[~is_rim]], axis=1)[:, 0], axis=1)
    cuts = _layer_cuts(edges[~is_rim], lengths, widths)
    layered = _cut_up(mesh, cuts)
    return layered if lines is None else _lengthened(layered, cuts, lines)


def _layer_cuts(edges: Array, lengths: Array, widths: Array) -> Cuts:
    """Cuts each of the `edges` that ends on a rim, close to that end.

    Beside a narrow slot the current keeps within about a slot's width of the rim, so there an edge
    is cut twice. `widths` has that width for each vertex of a rim, and NaN for the other vertices.
    """
    cuts: Cuts = {}
    for (one, other), length in zip(edges.tolist(), lengths.tolist(), strict=True):
        for near, far in ((one, other), (other, one)):
            if not np.isnan(widths[near]):
                first = max(min(_EDGE_LAYER, _SLOT_LAYER * widths[near] / length), 0.002)
                cuts[near, far] = [first] if first > _EDGE_LAYER / 2 else [first, np.sqrt(first)]
    return cuts


def _cut_up(mesh: SurfaceMesh, cuts: Cuts) -> SurfaceMesh:
    """Adds a vertex at each cut, and fills each old triangle with new ones that use them."""
    vertices, triangles = mesh.vertices, mesh.triangles
    in_space = vertices[triangles]
    flattened = in_space @ frames_of(in_space).swapaxes(1, 2) @ [1, 1j, 0]  # each in its own plane
    added: list[Array] = []
    numbers = {}
    for (near, far), shares in cuts.items():
        numbers[near, far] = [*enumerate(shares, len(vertices) + len(added))]
        added += [vertices[near] + share * (vertices[far] - vertices[near]) for share in shares]
    pieces, parents = [], []
    for parent, (corners, flat) in enumerate(
        zip(triangles.tolist(), flattened.tolist(), strict=True)
    ):
        ring, own = {}, dict(zip(corners, flat, strict=True))
        for a, b in pairwise([*corners, corners[0]]):
            ring[a] = own[a]
            for number, share in numbers.get((a, b), []):
                ring[number] = own[a] + share * (own[b] - own[a])
            for number, share in reversed(numbers.get((b, a), [])):
                ring[number] = own[b] + share * (own[a] - own[b])
        ears = _ears(ring)
        pieces += ears
        parents += [parent] * len(ears)
    return mesh.subdivided(np.array([*vertices, *added]), np.array(pieces), np.array(parents))


def _lengthened(mesh: SurfaceMesh, cuts: Cuts, lines: Array) -> SurfaceMesh:
    """Merges neighbouring cuts that stand beside one vertex of a rim, two at a time.

    The current changes fast across the layer and slowly along it, so one cut there does as well as
    two. The cuts are the mesh's last vertices, in their own order.
    """
    # Two may merge if they have the same rim vertex, and are in the same row of the layer. So
    # each gets a key from its vertex and its row: 1 if it is a lone cut, and 2 or 3 if one of two.
    rows = [4 * near + len(own) + n for (near, _), own in cuts.items() for n in range(len(own))]
    row_of = np.r_[np.full(len(mesh.vertices) - len(rows), -1), rows]
    edges = edges_of(mesh.triangles)[0]
    edges = edges[(row_of[edges[:, 0]] == row_of[edges[:, 1]]) & (row_of[edges[:, 0]] >= 0)]
    is_fixed = np.zeros(len(row_of), bool)
    is_fixed[mesh.triangles[np.isnan(mesh.layers)]] = True
    ends = np.unique(edges)
    to_lines = by_runs(
        lambda some: distance_to_sides(mesh.places[ends[some]], lines).min(axis=1), len(ends)
    )
    is_fixed[ends] |= to_lines < _ON_A_LINE
    pairs = []
    for edge in edges[np.argsort(np.abs(np.diff(mesh.places[edges])[:, 0]), kind="stable")]:
        if not is_fixed[edge].any():
            is_fixed[edge] = True
            pairs.append(edge)
    return _collapsed(mesh, np.reshape(pairs, (-1, 2)).astype(int))


def _collapsed(mesh: SurfaceMesh, edges: Array) -> SurfaceMesh:
    """Shrinks each of the edges to its middle, unless that would flatten a triangle beside it."""
    vertices, numbers = mesh.vertices.copy(), np.arange(len(mesh.vertices))
    vertices[edges[:, 0]], numbers[edges[:, 1]] = vertices[edges].mean(axis=1), edges[:, 0]
    triangles = numbers[mesh.triangles]
    is_kept = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    before, after = (
        areas_of(mesh.places[mesh.triangles]),
        areas_of((vertices @ [1, 0, 1j])[triangles]),
    )
    is_flattened = is_kept & np.isfinite(mesh.layers) & (after * before < _LEAST_AREA * before**2)
    if is_flattened.any():
        return _collapsed(mesh, edges[~np.isin(edges[:, 0], triangles[is_flattened])])
    return mesh.subdivided(vertices, triangles[is_kept], np.flatnonzero(is_kept))


def _ears(places: dict[int, complex]) -> list[list[int]]:
    """Triangulates a convex polygon by ear clipping, always along the shortest diagonal.

    `places` has its corners as complex numbers, anticlockwise, by their vertex numbers.
    """

    def area(a: int, b: int, c: int) -> float:
        return ((places[b] - places[a]).conjugate() * (places[c] - places[a])).imag

    ring = list(places)
    pieces, left = [], sum(area(ring[0], a, b) for a, b in pairwise(ring[1:]))
    least = 1e-6 * left
    while len(ring) > 3:
        ears = ([ring[n - 2], ring[n - 1], ring[n]] for n in range(len(ring)))
        ear = min(
            (each for each in ears if least < area(*each) < left - least),
            key=lambda each: abs(places[each[0]] - places[each[2]]),
        )
        pieces.append(ear)
        left -= area(*ear)
        ring.remove(ear[1])
    return [*pieces, ring]
