"""Meshing a region that is its own mirror image, so that its mesh is too. A place is x + j·z."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..units import Array
from .boundary import SNAP, Sizes, Spots, cut_into_segments, divided, graded_from, split
from .triangulation import Region, triangulate


class MirrorLine(NamedTuple):
    normal: complex  # 1 for a line of constant x, and j for one of constant z
    at: float

    def past(self, places: Array) -> Array:
        """Gives each place's signed distance from the line."""
        return np.asarray((places / self.normal).real - self.at)

    def along(self, places: Array) -> Array:
        """Gives each place's coordinate along the line."""
        return np.asarray((places / self.normal).imag)

    def image(self, places: Array) -> Array:
        return np.asarray((2 * self.at - (places / self.normal).conj()) * self.normal)

    def cut(self, sides: Array, weld: float) -> Array:
        """Cuts the sides that cross the line, where they do. An end within `weld` is moved onto
        it."""
        past = self.past(sides)
        past[np.abs(past) < weld] = 0
        crosses = past.prod(axis=1) < 0
        share = past[crosses, 0] / (past[crosses, 0] - past[crosses, 1])
        return split((past + self.at + 1j * self.along(sides)) * self.normal, crosses, share)


def mirrored_triangles(past: Array, triangles: Array) -> Array:
    """Gives the triangles' images, for a list of vertices that is followed by their images.

    `past` is each vertex's distance from the mirror. One that lies on it stays its own image.
    """
    return np.where(np.abs(past[triangles]) < SNAP, triangles, triangles + len(past))


@dataclass(frozen=True)
class FundamentalRegion:
    """The half or the quarter of a region that is past all of its mirrors."""

    region: Region
    mirrors: tuple[MirrorLine, ...]
    weld: float = SNAP

    @property
    def sides(self) -> Array:
        return self.region.sides

    @property
    def reach(self) -> float:
        return self.region.reach

    def covers(self, places: Array) -> Array:
        return np.asarray(self.region.covers(places) & self.holds(places))

    def holds(self, places: Array, margin: float = 0) -> Array:
        """Says whether each place is past every mirror by more than the margin."""
        is_past = [each.past(places) > margin for each in self.mirrors]
        return np.asarray(np.all([np.ones(places.shape, bool), *is_past], axis=0))

    def meshed(
        self, sides: Array, spots: list[Spots], longest: float, allowed: Sizes, refinement: float
    ) -> tuple[Array, Array]:
        """Meshes this part and mirrors it. It gives the whole region's vertices, and anticlockwise
        triangles whose edges include all the `sides`."""
        for mirror in self.mirrors:
            sides = mirror.cut(sides, self.weld)
        segments = cut_into_segments(sides, spots, longest, allowed, refinement)
        segments = segments[self.holds(segments.mean(axis=1), SNAP / 2)]
        closing = (self._along(each, segments, allowed, refinement) for each in self.mirrors)
        places, triangles = triangulate(self, np.vstack([segments, *closing]), allowed, refinement)
        for mirror in self.mirrors:
            images = mirrored_triangles(mirror.past(places), triangles)[:, ::-1]
            places, triangles = np.r_[places, mirror.image(places)], np.vstack([triangles, images])
        return places, triangles

    def _along(
        self, mirror: MirrorLine, segments: Array, allowed: Sizes, refinement: float
    ) -> Array:
        """Gives the segments that close this part along one mirror, between the points at which the
        drawing's own `segments` meet it."""
        corner = [sum(each.normal * each.at for each in self.mirrors)] * (len(self.mirrors) - 1)
        met = np.r_[segments[np.abs(mirror.past(segments)) < SNAP], corner]
        met = met[np.unique(mirror.along(met).round(8), return_index=True)[1]]
        sides = np.column_stack([met[:-1], met[1:]])
        lengths = np.abs(segments[:, 1] - segments[:, 0])
        sizes = graded_from(segments.mean(axis=1), refinement * lengths, allowed)
        inside = sides[self.covers(sides.mean(axis=1) + SNAP / 2 * mirror.normal)]
        return np.vstack([sides[:0], *(divided(each, sizes, refinement) for each in inside)])
