"""One triangulation of a board's outline that serves both faces. A place is x + j·z.

Charge on one face is all but cancelled by charge on the other, which only like cells can show.
"""

import numpy as np

from ...solver.polygons import distance_to_sides, sides_of
from ...surfaces.boundary import (
    Sizes,
    Spots,
    inner_corners,
)
from ...surfaces.mirrors import MirrorLine, Sector
from ...units import MM, Array
from .geometry import BoardGeometry

WELD = 0.01 * MM  # edges on different layers that are this near are taken to be one

_CELLS_ACROSS_A_STRIP = 2


def footprint_of(
    shape: BoardGeometry, longest: float, allowed: Sizes, refinement: float
) -> tuple[Array, Array]:
    """Vertices, and anticlockwise triangles that have every edge of every layer."""
    spots: list[Spots] = [gap.feed.spots for gap in shape.gaps.values()]
    for face in shape.faces:
        spots.append(inner_corners(face.polygons[: len(face.outlines)], face.covers, longest))
    for strip in shape.throughs.values():
        spots.append((strip.ends, np.full(2, strip.width / _CELLS_ACROSS_A_STRIP)))
    for via in shape.vias:
        spots.append((via.corners @ [1, 1j], np.full(4, via.diameter)))
    layers = [sides_of(face.polygons) for face in shape.faces]
    seams = np.reshape(shape.seams, (-1, 2))
    sides = noded(np.vstack([shape.sides, *layers, upright_sides(shape), seams]))
    mirrors = (MirrorLine(1, shape.axis_x),) if shape.is_symmetric else ()
    return Sector(shape, mirrors, WELD).meshed(sides, spots, longest, allowed, refinement)


def noded(sides: Array) -> Array:
    """The sides cut wherever they meet, and each only once."""
    nodes = _welded(np.r_[sides.ravel(), _crossings(sides)])
    pairs = []
    for side, is_on in zip(sides, distance_to_sides(nodes, sides).T <= WELD, strict=True):
        met = np.flatnonzero(is_on)
        met = met[np.argsort(((nodes[met] - side[0]) / (side[1] - side[0])).real)]
        pairs.append(np.column_stack([met[:-1], met[1:]]))
    return np.asarray(nodes[np.unique(np.sort(np.vstack(pairs), axis=1), axis=0)])


def upright_sides(shape: BoardGeometry) -> Array:
    """Where metal runs from face to face: the ports' strips, and the vias."""
    return np.vstack([shape.strips, sides_of([each.corners for each in shape.vias])])


def lie_on(rows: Array, sides: Array) -> Array:
    """For each row of places, whether they are all on one of the sides."""
    is_near = [distance_to_sides(each, sides) <= 1.001 * WELD for each in rows.T]
    return np.asarray(np.all(is_near, axis=0).any(axis=1))


def _crossings(sides: Array) -> Array:
    """Where a side passes from clearly one side of another to clearly the other."""
    start, step = sides[:, 0], sides[:, 1] - sides[:, 0]
    first, last = (((end[:, None] - start) / np.sign(step)).imag for end in sides.T)
    straddles = (first * last < 0) & (np.minimum(np.abs(first), np.abs(last)) > WELD / 100)
    one, other = np.nonzero(np.triu(straddles & straddles.T))
    return np.asarray(start[one] + step[one] * first[one, other] / (first - last)[one, other])


def _welded(places: Array) -> Array:
    """The places, less any that is within `WELD` of an earlier one that is kept."""
    kept = places[:1]
    for place in places[1:]:
        if np.abs(kept - place).min() > WELD:
            kept = np.append(kept, place)
    return kept
