"""Segments along the upper half of an outline, and the basis functions on them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ..units import GHZ, LIGHT_SPEED, Array

Outline: TypeAlias = tuple[tuple[float, float], ...]
"""(rho, z) in metres, from the top of the feed cylinder to the axis."""

GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)

_SEGMENTS_PER_WAVELENGTH = 14
_SEGMENTS_PER_OUTLINE = 20
_GROWTH = 0.8
# One mesh serves a whole tier, so its static integrals are shared and sweeps stay smooth.
_TIERS = tuple(top * GHZ for top in (0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 14, 18))


@dataclass(frozen=True, eq=False)
class Mesh:
    """Unknowns are a triangle of rho·J_t on each node but the pole, then a pulse of J_phi on
    each segment. Everything is sampled at two Gauss points a segment."""

    nodes: Array  # [node, (rho, z)], from z = 0 on the feed to the pole
    feed_segments: int

    @property
    def count(self) -> int:
        return len(self.nodes) - 1

    @cached_property
    def steps(self) -> Array:
        return np.diff(self.nodes, axis=0)

    @cached_property
    def lengths(self) -> Array:
        return np.asarray(np.hypot(*self.steps.T))

    @cached_property
    def points(self) -> Array:
        """[point, (rho, z)]."""
        along = self.nodes[:-1, None] + GAUSS_POINTS[:, None] * self.steps[:, None]
        return np.asarray(along.reshape(-1, 2))

    @cached_property
    def weights(self) -> Array:
        return np.repeat(self.lengths / 2, 2)

    @cached_property
    def triangles(self) -> Array:
        """[point, triangle]."""
        falling = np.kron(np.eye(self.count), 1 - GAUSS_POINTS[:, None])
        rising = np.kron(np.eye(self.count, k=1), GAUSS_POINTS[:, None])
        return np.asarray(falling + rising)

    @cached_property
    def radial(self) -> Array:
        """rho·J_rho, [point, triangle]."""
        return np.asarray(self.triangles * np.repeat(self.steps[:, 0] / self.lengths, 2)[:, None])

    @cached_property
    def vertical(self) -> Array:
        """rho·J_z, [point, triangle]."""
        return np.asarray(self.triangles * np.repeat(self.steps[:, 1] / self.lengths, 2)[:, None])

    @cached_property
    def azimuthal(self) -> Array:
        """rho·J_phi, [point, pulse]. Dividing by the length matches the triangles' scale."""
        pulses = np.repeat(np.diag(1 / self.lengths), 2, axis=0)
        return np.asarray(pulses * self.points[:, :1])

    @cached_property
    def port(self) -> Array:
        """The mean axial current on the feed cylinder for each unknown."""
        feed = slice(0, 2 * self.feed_segments)
        mean = self.weights[feed] @ self.triangles[feed] / self.weights[feed].sum()
        return np.concatenate([2 * np.pi * mean, np.zeros(self.count)])


def mesh_for(outline: Outline, frequency: float, gap: float, refinement: float = 1.0) -> Mesh:
    """A mesh fine enough for this frequency and for a neighbour `gap` metres away."""
    tier = next((top for top in _TIERS if frequency <= top), frequency)
    longest = min(
        LIGHT_SPEED / tier / _SEGMENTS_PER_WAVELENGTH,
        outline_length(outline) / _SEGMENTS_PER_OUTLINE,
    )
    return _graded_mesh(outline, longest, min(gap, 2 * longest), refinement)


def outline_length(outline: Outline) -> float:
    """Along the surface, from the middle of the feed to the pole."""
    return outline[0][1] + float(np.hypot(*np.diff(outline, axis=0).T).sum())


@lru_cache(maxsize=32)
def _graded_mesh(outline: Outline, longest: float, gap: float, refinement: float) -> Mesh:
    corners = np.array([(outline[0][0], 0.0), *outline])
    at_corner = _corner_sizes(corners, longest)
    radius = corners[:, 0].max()
    along = (1 - np.cos(np.linspace(0, np.pi, 401))) / 2
    sides = []
    for index, (start, end) in enumerate(pairwise(corners)):
        line = start + along[:, None] * (end - start)
        to_corners = np.linalg.norm(line[:, None] - corners, axis=2)
        size = np.minimum(longest, (at_corner + _GROWTH * to_corners).min(axis=1))
        if gap < 2 * longest:
            size = np.minimum(size, (gap + radius - line[:, 0]) / 2)
        density = refinement * np.hypot(*(end - start)) / size
        passed = np.r_[0, np.cumsum(np.diff(along) * (density[1:] + density[:-1]) / 2)]
        count = max(2 if index == 0 else 1, int(np.ceil(passed[-1] - 0.1)))
        cuts = np.interp(np.linspace(0, passed[-1], count + 1)[1:], passed, along)
        sides.append(start + cuts[:, None] * (end - start))
    return Mesh(np.vstack([corners[:1], *sides]), feed_segments=len(sides[0]))


def _corner_sizes(corners: Array, longest: float) -> Array:
    """Charge piles up at a corner: the sharper it is, the shorter its segments."""
    sides = np.diff(corners, axis=0)
    direction = sides[:, 0] + 1j * sides[:, 1]
    # At the pole the outline meets its own reflection in the axis.
    turn = np.abs(np.angle(np.r_[direction[1:], direction[-1].conjugate()] / direction))
    feature = np.minimum(longest, np.r_[corners[1:-1, 0], longest])
    sharp = feature / (1 + 8 * turn**2).clip(max=10)
    sizes = np.where(turn > 0.15, sharp, longest)
    sizes[0] = min(sizes[0], corners[1, 1] / 3, corners[1, 0])  # the impressed field ends here
    return np.append(longest, sizes)
