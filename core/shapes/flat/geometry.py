"""The outlines and feeds of a plate, in metres. A place is x + j·z."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...geometry.polygons import (
    Outline,
    distance_to_area,
    distance_to_sides,
    enclosed,
    in_space,
    sides_of,
)
from ...geometry.solid import Geometry
from ...solver.tiers import METAL_EDGES, Tiers
from ...surfaces.boundary import Spots
from ...surfaces.mirrors import MirrorLine
from ...units import Array

_SAME = 1e-6
_AT_THE_FEED = 2.5
_CELLS_PER_WAVELENGTH = 8.5
_CELLS_ALONG_THE_DIAGONAL = 12


class Feed(NamedTuple):
    """A strip of metal that is one port. It drives current along the unit vector `way`."""

    width: float
    length: float
    centre: complex = 0j
    way: complex = 1j  # a unit vector. A plate's is along z

    @property
    def corners(self) -> Array:
        """The strip's corners as [corner, (x, z)], anticlockwise from its own lowest x and z."""
        square = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2 * [self.width, self.length]
        places = self.centre + square @ [1, 1j] * (self.way / 1j)
        return np.column_stack([places.real, places.imag])

    @property
    def spots(self) -> Spots:
        """The small cells that its corners need, since the impressed field ends there."""
        size = max(min(self[:2]), max(self[:2]) / 4) / _AT_THE_FEED
        return self.corners @ [1, 1j], np.full(4, size)

    def own(self, places: Array) -> Array:
        """Converts places to the strip's own frame, in which it is on the origin and along z."""
        return np.asarray((places - self.centre) * (1j / self.way))

    def covers(self, places: Array) -> Array:
        own = self.own(places)
        return np.asarray((abs(own.real) < self.width / 2) & (abs(own.imag) < self.length / 2))


@dataclass(frozen=True)
class FlatGeometry(Geometry):
    outlines: tuple[Outline, ...]  # closed; one inside another is a hole
    feeds: tuple[Feed, ...] = ()

    even_in_y = True

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def polygons(self) -> list[Array]:
        return [*map(np.array, self.outlines), *(feed.corners for feed in self.feeds)]

    @cached_property
    def tiers(self) -> Tiers:
        return Tiers(METAL_EDGES, _CELLS_PER_WAVELENGTH, self.diagonal / _CELLS_ALONG_THE_DIAGONAL)

    @cached_property
    def feed_places(self) -> Array:
        return in_space(np.array([feed.centre for feed in self.feeds]))

    @cached_property
    def sides(self) -> Array:
        """The sides of the outlines, without those of the feeds."""
        return sides_of(self.polygons[: len(self.outlines)])

    @cached_property
    def mirrored(self) -> bool:
        return self._is_own_image(MirrorLine(1j, 0))

    @cached_property
    def mirrors(self) -> tuple[MirrorLine, ...]:
        """The lines in which the plate is its own mirror image, and which pass through every
        feed."""
        lines = MirrorLine(1, self.axis_x), MirrorLine(1j, (self.bottom + self.top) / 2)
        return tuple(filter(self._is_own_image, lines))

    def _is_own_image(self, mirror: MirrorLine) -> bool:
        images = mirror.image(np.r_[self.sides.mean(axis=1), self.sides[:, 0]])
        miss = distance_to_sides(images, self.sides).min(axis=1).max()
        off_centre = mirror.past(np.array([feed.centre for feed in self.feeds]))
        return bool(miss < _SAME and (np.abs(off_centre) < _SAME / 100).all())

    @property
    def current_path(self) -> float:
        return float(np.abs(self.section).sum(axis=1).max())

    @property
    def rod_radius(self) -> float:
        return self.radius / 2

    def covers(self, places: Array) -> Array:
        """Says whether there is metal at each place."""
        in_feeds = [feed.covers(places) for feed in self.feeds]
        return np.asarray(np.any([enclosed(places, self.sides), *in_feeds], axis=0))

    def furthest(self, direction: Array) -> Array:
        x, z = self.section[(self.section @ direction[::2]).argmax()]
        return np.array([x, 0, z])

    def distance_to(self, points: Array) -> Array:
        places = points[:, 0] + 1j * points[:, 2]
        areas = self.sides, *(sides_of([feed.corners]) for feed in self.feeds)
        across = np.min([distance_to_area(places, each) for each in areas], axis=0)
        return np.asarray(np.hypot(across, points[:, 1]))
