"""The field that a port impresses on its strip.

It is the gradient of a potential, so that every path through the strip gains the same volt. An even
field would not do where metal touches the strip's side: that metal would short a part of it.
"""

import numpy as np
import scipy
from scipy.sparse import coo_array

from ...surfaces.boundary import SNAP
from ...surfaces.triangulation import areas_of, edges_of, pieces_of
from ...units import Array
from .geometry import Feed


def impressed_field(vertices: Array, triangles: Array, feed: Feed) -> Array:
    """Gives E_x + j·E_z on each triangle for 1 V across the feed; 0 outside its strip.

    If the strip's sides are bare, that is the even field of 1 V over its length.
    """
    in_strip = feed.covers(vertices[triangles].mean(axis=1))
    strip = triangles[in_strip]
    corners = vertices[strip]
    areas = areas_of(corners)
    # The gradient of the linear function that is 1 at one corner and 0 at the other two.
    opposite = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
    slopes = 1j * opposite / (2 * areas[:, None])

    # Laplace's equation by linear finite elements gives the potential wherever it is not held.
    potential = _held_potential(vertices, triangles, in_strip, feed)
    free = np.intersect1d(strip, np.flatnonzero(np.isnan(potential)))
    potential = np.nan_to_num(potential)
    blocks = (slopes[:, :, None] * slopes[:, None].conj()).real * np.abs(areas)[:, None, None]
    where = np.repeat(strip, 3, axis=1).ravel(), np.tile(strip, 3).ravel()
    rows = coo_array((blocks.ravel(), where), (len(vertices),) * 2).tocsr()[free]
    potential[free] = np.linalg.solve(rows[:, free].toarray(), -(rows @ potential))

    field = np.zeros(len(triangles), complex)
    field[in_strip] = (potential[strip] * slopes).sum(axis=1)
    return field


def _held_potential(vertices: Array, triangles: Array, in_strip: Array, feed: Feed) -> Array:
    """Gives the Dirichlet values at each vertex, and NaN where the potential is free.

    It is 1 on the strip's upper end and wherever the metal of that end touches the strip's side,
    and 0 likewise for the lower end.
    """
    height = feed.own(vertices).imag
    at_top, at_bottom = (np.abs(height - side * feed.length / 2) < SNAP / 2 for side in (1, -1))
    potential = np.where(at_top, 1.0, np.where(at_bottom, 0.0, np.nan))

    # The edges by which current leaves the strip, and the piece of metal that each leads to.
    outside = triangles[~in_strip]
    edges, opposite, _ = edges_of(triangles)
    piece_at = np.zeros(len(edges), int)
    piece_at[opposite[~in_strip]] = pieces_of(outside)[:, None]
    shared = np.intersect1d(opposite[in_strip], opposite[~in_strip])
    contacts, pieces = edges[shared], piece_at[shared]
    on_top, on_bottom = at_top[contacts].all(axis=1), at_bottom[contacts].all(axis=1)
    above, below = set(pieces[on_top].tolist()), set(pieces[on_bottom].tolist())

    on_side = ~on_top & ~on_bottom
    contacts, pieces = contacts[on_side], pieces[on_side]
    links = coo_array((np.ones(len(contacts)), tuple(contacts.T)), (len(vertices),) * 2)
    stretches = scipy.sparse.csgraph.connected_components(links, directed=False)[1][contacts[:, 0]]
    for stretch in np.unique(stretches):
        touched, piece = contacts[stretches == stretch], pieces[stretches == stretch][0]
        if (piece in above) != (piece in below):
            potential[touched] = piece in above
        else:  # it meets both ends, as round a slot, or neither; so it goes with the nearer
            potential[touched] = height[touched].min() + height[touched].max() > 0
    return potential
