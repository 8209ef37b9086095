"""The edge layer: a row of thin triangles along each edge of metal.

The current along an edge, and the field beside it, grow as the inverse root of the distance to it
(Meixner's edge condition). One row of thin cells follows that as well as a far finer mesh would.
"""

from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ..units import Array
from .boundary import narrowness
from .facets import frames_of
from .mesh import SurfaceMesh
from .triangulation import edges_of

_EDGE_LAYER = 0.11  # of the cell that it is cut from
_SLOT_LAYER = 0.18  # of the slot's width

Cuts: TypeAlias = dict[tuple[int, int], list[float]]
"""For an edge from one vertex to another: the shares of the way at which it is cut, rising."""


def with_edge_layer(mesh: SurfaceMesh) -> SurfaceMesh:
    """Adds thin cells beside each rim of the metal, on the bare side of it too if there is one."""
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
    return _cut_up(mesh, _layer_cuts(edges[~is_rim], lengths, widths))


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
