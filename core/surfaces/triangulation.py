"""Filling a region of the plane with even triangles, by Delaunay refinement (Ruppert, 1995).

A place is a complex number x + j·z.
"""

from typing import Protocol

import numpy as np
import scipy

from ..errors import InputError
from ..geometry.polygons import distance_to_sides
from ..units import Array
from .boundary import SNAP, Sizes, by_runs, graded_from, split

_MOST_ROUNDS = 30
_MOST_SEGMENTS = 8000


class Region(Protocol):
    """What is to be filled."""

    @property
    def sides(self) -> Array: ...

    @property
    def reach(self) -> float: ...

    def covers(self, places: Array) -> Array: ...


def triangulate(
    shape: Region, segments: Array, allowed: Sizes, refinement: float
) -> tuple[Array, Array]:
    """Gives vertices, and anticlockwise triangles [triangle, corner] whose edges include
    `segments`.

    Points are added at the circumcentres of triangles that are too large, until none is. Two passes
    of Laplacian smoothing then even them out.
    """
    lengths = np.abs(segments[:, 1] - segments[:, 0])
    shortest = np.median(lengths) / 4  # a chance sliver of outline needs no crowd round it
    sizes = graded_from(segments.mean(axis=1), refinement * lengths.clip(shortest), allowed)
    inner = np.empty(0, complex)
    for _ in range(_MOST_ROUNDS):
        segments, vertices, triangles = _conforming(shape, segments, inner)
        added = _new_points(shape, segments, vertices[triangles], lambda p: sizes(p) / refinement)
        if not len(added):
            break
        inner = np.r_[inner, added]
    for _ in range(2):
        inner = _smoothed(vertices, triangles)[len(vertices) - len(inner) :]
        segments, vertices, triangles = _conforming(shape, segments, inner)
    return vertices, triangles


def edges_of(triangles: Array) -> tuple[Array, Array, Array]:
    """Gives the edges [edge, end], the index of the edge opposite each corner of each triangle, and
    the number of triangles that have each edge."""
    ends = np.sort(triangles[:, [[1, 2], [2, 0], [0, 1]]], axis=2).reshape(-1, 2)
    span = triangles.max() + 1
    _, first, opposite, counts = np.unique(ends @ [span, 1], True, True, True)
    return ends[first], opposite.reshape(-1, 3), counts


def pieces_of(triangles: Array) -> Array:
    """Labels the connected pieces. Triangles that are joined by edges get the same number."""
    opposite = edges_of(triangles)[1]
    owners = np.repeat(np.arange(len(triangles)), 3)
    has_edge = scipy.sparse.csr_array((np.ones(opposite.size), (owners, opposite.ravel())))
    return np.asarray(scipy.sparse.csgraph.connected_components(has_edge @ has_edge.T)[1])


def areas_of(corners: Array) -> Array:
    """Gives the signed areas of triangles [..., corner]; positive for anticlockwise ones."""
    a, b, c = np.moveaxis(corners, -1, 0)
    return np.asarray(((b - a).conj() * (c - a)).imag / 2)


def _conforming(shape: Region, segments: Array, inner: Array) -> tuple[Array, Array, Array]:
    """Makes a conforming Delaunay triangulation of the segments' ends and the `inner` points.

    A segment that is not an edge of it is cut, until all are. It gives the segments as they then
    are, the vertices, and the triangles that lie in the region.
    """
    frame = 8 * shape.reach * 1j ** np.arange(4)  # keeps straight edges off the convex hull
    for _ in range(_MOST_ROUNDS):
        places, numbers = np.unique(np.round(segments * (100 / SNAP)), True, True)[1:]
        vertices = np.r_[segments.ravel()[places], inner]
        every = np.r_[vertices, frame]
        triangles = scipy.spatial.Delaunay(
            np.column_stack([every.real, every.imag])
        ).simplices.astype(int)
        wanted = np.sort(numbers.reshape(-1, 2), axis=1) @ [len(every), 1]
        missing = ~np.isin(wanted, edges_of(triangles)[0] @ [len(every), 1])
        if not missing.any():
            triangles = triangles[shape.covers(every[triangles].mean(axis=1))]
            return segments, vertices, triangles
        # Ruppert's concentric shells: two sides that meet at a sharp corner are cut at powers of
        # two from it. With cuts at their middles, each could force the other to be cut for ever.
        is_corner = np.isin(segments[:, 1], shape.sides) & ~np.isin(segments[:, 0], shape.sides)
        segments = np.where(is_corner[:, None], segments[:, ::-1], segments)
        lengths = np.abs(np.diff(segments[missing]))[:, 0]
        if lengths.min() < 4 * SNAP or len(segments) > _MOST_SEGMENTS:
            break
        segments = split(segments, missing, 2 ** np.round(np.log2(lengths / 2)) / lengths)
    x, z = segments[missing][0, 0].real * 1e3, segments[missing][0, 0].imag * 1e3
    raise InputError(f"it is too detailed to mesh near x = {x:.3g}, z = {z:.3g} mm", "element")


def _new_points(shape: Region, segments: Array, corners: Array, sizes: Sizes) -> Array:
    """Gives the circumcentres of the triangles that are too large, the worst first. Those that are
    outside the region, or too near a segment or an earlier new point, are left out."""
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    outward = (np.abs(a) ** 2 * b - np.abs(b) ** 2 * a) / (2j * (a.conj() * b).imag)
    excess = np.abs(outward) / sizes(corners.mean(axis=1))
    order = np.argsort(-excess)[: int((excess > 0.72).sum())]
    points = (corners[:, 0] + outward)[order]
    room = sizes(points)
    fits = by_runs(
        lambda some: (
            shape.covers(points[some])
            & (distance_to_sides(points[some], segments).min(axis=1) > 0.45 * room[some])
        ),
        len(points),
    )
    points, room = points[fits], room[fits]
    xy = np.column_stack([points.real, points.imag])
    free = np.ones(len(points), bool)
    for index, others in enumerate(scipy.spatial.KDTree(xy).query_ball_point(xy, 0.85 * room)):
        if free[index]:
            free[[each for each in others if each > index]] = False
    return np.asarray(points[free])


def _smoothed(vertices: Array, triangles: Array) -> Array:
    """Moves each vertex to the mean of the centres of its triangles."""
    sums, counts = np.zeros_like(vertices), np.bincount(triangles.ravel(), None, len(vertices))
    np.add.at(sums, triangles, vertices[triangles].mean(axis=1, keepdims=True))
    return np.asarray(np.where(counts > 0, sums / counts.clip(1), vertices))
