"""Thin triangles along the edges of metal, where the current is singular."""

from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ..units import Array

# One row of cells this thin does the work of a far finer mesh.
_EDGE_LAYER = 0.11
_SLOT_LAYER = 0.18  # of the slot's width

Cuts: TypeAlias = dict[tuple[int, int], list[float]]
"""For an edge from one vertex to another: the shares of the way at which it is cut, rising."""


def layer_cuts(edges: Array, lengths: Array, widths: Array) -> Cuts:
    """Each of the `edges` that ends on the rim is cut close to that end. Along a narrow slot, where
    the current keeps within about a slot's width of the rim, it is cut twice.

    `widths` has that slot's width for each vertex of the rim, and NaN for the others.
    """
    cuts: Cuts = {}
    for (one, other), length in zip(edges.tolist(), lengths.tolist(), strict=True):
        for near, far in ((one, other), (other, one)):
            if not np.isnan(widths[near]):
                first = max(min(_EDGE_LAYER, _SLOT_LAYER * widths[near] / length), 0.002)
                cuts[near, far] = [first] if first > _EDGE_LAYER / 2 else [first, np.sqrt(first)]
    return cuts


def with_cuts(
    vertices: Array, triangles: Array, flattened: Array, cuts: Cuts
) -> tuple[Array, Array, Array]:
    """The new vertices and triangles, and the old triangle that each is a piece of.

    flattened[triangle, corner] has each triangle anticlockwise in its own plane, as x + j·z.
    """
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
    return np.array([*vertices, *added]), np.array(pieces), np.array(parents)


def _ears(places: dict[int, complex]) -> list[list[int]]:
    """A convex polygon as triangles, cutting off the corner with the shortest diagonal first."""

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
