"""The footprint: one triangulation of a board's outline, which serves both of its faces.

The charge on one face is all but cancelled by that on the other, which only cells that lie exactly
opposite can show. A place is x + j·z.
"""

import numpy as np

from ...geometry.polygons import distance_to_sides, noded, sides_of
from ...surfaces.boundary import (
    Sizes,
    Spots,
    inner_corners,
    narrow_ends,
    outer_corners,
)
from ...surfaces.mirrors import FundamentalRegion
from ...units import MM, Array
from .geometry import BoardGeometry

WELD = 0.01 * MM  # edges on different layers that are this near are taken to be one

_CELLS_ACROSS_A_STRIP = 2
_GROUND_MARGIN = 0.2  # of the longest cell


def footprint_of(
    shape: BoardGeometry, longest: float, allowed: Sizes, refinement: float
) -> tuple[Array, Array]:
    """Gives the vertices, and anticlockwise triangles whose edges include those of every layer."""
    spots: list[Spots] = [gap.feed.spots for gap in shape.gaps.values()]
    for face in shape.faces:
        drawn = face.polygons[: len(face.outlines)], face.covers, longest
        tips, sizes = outer_corners(*drawn)
        # A corner on the slab's edge is that of a ground, which does not resonate sharply.
        is_inside = distance_to_sides(tips, shape.sides).min(axis=1) > _GROUND_MARGIN * longest
        spots += [inner_corners(*drawn), (tips[is_inside], sizes[is_inside])]
        spots.append(narrow_ends(drawn[0], longest))
    for strip in shape.throughs.values():
        spots.append((strip.ends, np.full(2, strip.width / _CELLS_ACROSS_A_STRIP)))
    for via in shape.vias:
        spots.append((via.corners @ [1, 1j], np.full(4, via.diameter)))
    return FundamentalRegion(shape, shape.mirrors, WELD).meshed(
        every_edge(shape), spots, longest, allowed, refinement
    )


def every_edge(shape: BoardGeometry) -> Array:
    """Gives the sides of all the layers together, cut wherever they meet."""
    layers = [sides_of(face.polygons) for face in shape.faces]
    seams = np.reshape(shape.seams, (-1, 2))
    return noded(np.vstack([shape.sides, *layers, upright_sides(shape), seams]), WELD)


def upright_sides(shape: BoardGeometry) -> Array:
    """Gives the sides on which metal runs from face to face: the ports' strips, and the vias."""
    return np.vstack([shape.strips, sides_of([each.corners for each in shape.vias])])


def lie_on(rows: Array, sides: Array) -> Array:
    """Says, for each row of places, whether they all lie on the same one of the sides."""
    is_near = [distance_to_sides(each, sides) <= 1.001 * WELD for each in rows.T]
    return np.asarray(np.all(is_near, axis=0).any(axis=1))
