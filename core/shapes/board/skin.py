"""A board as triangles in space: the slab's whole skin, and the strips and vias inside it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...solver.polygons import in_space
from ...surfaces.boundary import narrowness
from ...surfaces.edge_layer import layer_cuts, with_cuts
from ...surfaces.facets import frames_of
from ...surfaces.mirrors import mirrored_triangles
from ...surfaces.triangulation import edges_of
from ...units import Array
from .footprint import lie_on, upright_sides
from .geometry import BACK, FRONT, BoardGeometry

WALL, INSIDE = 2, 3  # where a triangle is, if on neither face


@dataclass(frozen=True, eq=False)
class Skin:
    vertices: Array  # [vertex, (x, y, z)]
    triangles: Array  # [triangle, corner]; on the faces, anticlockwise in x + j·z
    sites: Array  # each one's: FRONT, BACK, WALL or INSIDE, in that order
    is_metal: Array

    @cached_property
    def places(self) -> Array:
        """The vertices as x + j·z."""
        return np.asarray(self.vertices[:, 0] + 1j * self.vertices[:, 2])

    def standing_on(self, side: Array) -> Array:
        """Which triangles stand upright along that side of the footprint."""
        return np.asarray((self.sites >= WALL) & lie_on(self.places[self.triangles], side[None]))

    def metal_on(self, face: int) -> Array:
        return np.flatnonzero((self.sites == face) & self.is_metal)


def skin_of(shape: BoardGeometry, places: Array, triangles: Array, rows: int) -> Skin:
    """From the footprint. Walls, strips and vias have that many `rows` of cells."""
    heights = np.linspace(0.5, -0.5, rows + 1) * shape.thickness
    vertices = np.vstack([in_space(places) + np.array([0, y, 0]) for y in heights])
    centres = places[triangles].mean(axis=1)

    # Edges that walls and metal stand on. A wall's has the slab on its left.
    directed = triangles[:, [[1, 2], [2, 0], [0, 1]]].reshape(-1, 2)
    edges, opposite, counts = edges_of(triangles)
    inner = edges[counts == 2]
    outer, inner = (
        directed[counts[opposite.ravel()] == 1],
        inner[lie_on(places[inner], upright_sides(shape))],
    )
    feet = np.vstack([outer, inner])
    is_inner = np.arange(len(feet)) >= len(outer)

    above = (feet[:, None] + len(places) * np.arange(rows)[:, None]).reshape(-1, 2)
    quads = np.hstack([above, above + len(places)])
    upright = quads[:, [[0, 1, 2], [1, 3, 2]]].reshape(-1, 3)
    each = 2 * rows  # triangles on one foot
    on_faces = np.repeat([FRONT, BACK], len(triangles))
    return Skin(
        vertices,
        np.vstack([triangles, triangles + rows * len(places), upright]),
        np.r_[on_faces, np.where(is_inner, INSIDE, WALL).repeat(each)],
        np.r_[
            shape.has_metal(FRONT, centres),
            shape.has_metal(BACK, centres),
            (is_inner | lie_on(places[feet], shape.strips)).repeat(each),
        ],
    )


def with_edge_layer(skin: Skin) -> Skin:
    """Adds thin cells on both sides of each edge of metal. The field on the bare side is as
    singular as the current on the other."""
    edges, opposite, _ = edges_of(skin.triangles)

    def count(chosen: Array) -> Array:
        return np.bincount(opposite[chosen].ravel(), minlength=len(edges))

    is_rim = (count(skin.is_metal) == 1) | (
        (count(skin.is_metal) > 0) & (count(~skin.is_metal) > 0)
    )
    widths = np.full(len(skin.vertices), np.nan)
    widths[edges[is_rim]] = np.inf
    for face in (FRONT, BACK):
        if len(rim := edges[is_rim & (count(skin.metal_on(face)) == 1)]):
            np.fmin.at(widths, rim, narrowness(skin.places[rim])[:, None])
    lengths = np.linalg.norm(np.diff(skin.vertices[edges[~is_rim]], axis=1)[:, 0], axis=1)
    cuts = layer_cuts(edges[~is_rim], lengths, widths)
    corners = skin.vertices[skin.triangles]
    flattened = corners @ frames_of(corners).swapaxes(1, 2) @ [1, 1j, 0]
    vertices, triangles, parents = with_cuts(skin.vertices, skin.triangles, flattened, cuts)
    return Skin(vertices, triangles, skin.sites[parents], skin.is_metal[parents])


def as_half_and_image(shape: BoardGeometry, skin: Skin) -> Skin:
    """A symmetric board's skin as its right half, followed by the exact image of that."""
    x = skin.vertices[:, 0] - shape.axis_x
    kept = x[skin.triangles].sum(axis=1) > 0
    images = skin.vertices - np.outer(2 * x, [1, 0, 0])
    return Skin(
        np.vstack([skin.vertices, images]),
        np.vstack([skin.triangles[kept], mirrored_triangles(x, skin.triangles[kept])]),
        np.tile(skin.sites[kept], 2),
        np.tile(skin.is_metal[kept], 2),
    )
