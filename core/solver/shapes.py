"""The two kinds of metal that can be solved, each in its own frame and in metres."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..units import GHZ, Array

Outline: TypeAlias = tuple[tuple[float, float], ...]

# One mesh serves a whole tier, so its static integrals are shared and sweeps stay smooth.
TIERS = tuple(top * GHZ for top in (0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 14, 18))
_SAME = 1e-9


def tier_of(frequency: float) -> float:
    """The highest frequency that shares this one's mesh."""
    return next((top for top in TIERS if frequency <= top), frequency)


class _Extent:
    """The upright cylinder that encloses a shape."""

    @property
    def section(self) -> Array:
        """Corners [corner, (x, z)] of the shape's cut by its own x–z plane."""
        raise NotImplementedError

    @cached_property
    def _hash(self) -> int:  # an outline may be long, and a sweep looks it up at each frequency
        return hash((self.section + 0.0).tobytes())

    @cached_property
    def _bounds(self) -> list[float]:
        return [*self.section.min(axis=0).tolist(), *self.section.max(axis=0).tolist()]

    @property
    def radius(self) -> float:
        return (self._bounds[2] - self._bounds[0]) / 2

    @property
    def axis_x(self) -> float:
        return (self._bounds[2] + self._bounds[0]) / 2

    @property
    def bottom(self) -> float:
        return self._bounds[1]

    @property
    def top(self) -> float:
        return self._bounds[3]

    @cached_property
    def reach(self) -> float:
        """No metal is further than this from the shape's origin."""
        return float(np.hypot(*self.section.T).max())


@dataclass(frozen=True)
class Revolved(_Extent):
    """Each half is (rho, z) from its end of the feed cylinder to the axis."""

    upper: Outline
    lower: Outline | None = None  # if it is not the upper half's mirror image
    has_port: bool = True

    def __hash__(self) -> int:
        return self._hash

    @property
    def mirrored(self) -> bool:
        return self.lower is None

    @cached_property
    def halves(self) -> tuple[Outline, Outline]:
        """The upper half, and the lower one turned over so that its z is positive too."""
        return self.upper, tuple((rho, -z) for rho, z in self.lower or ()) or self.upper

    @cached_property
    def section(self) -> Array:
        upper, lower = map(np.array, self.halves)
        right = np.vstack([lower[::-1] * [1, -1], upper])
        return np.vstack([right, right[-2:0:-1] * [-1, 1]])

    @cached_property
    def current_path(self) -> float:
        """Along the surface from the middle of the feed to the further pole."""
        return max(h[0][1] + float(np.hypot(*np.diff(h, axis=0).T).sum()) for h in self.halves)

    def furthest(self, direction: Array) -> Array:
        """The point of the shape that lies furthest along `direction`."""
        across = np.hypot(*direction[:2])
        rho, z = self.section[(self.section @ [across, direction[2]]).argmax()]
        return np.array([*direction[:2] * rho / (across or 1), z])

    def distance_to(self, points: Array) -> Array:
        """From each of points[point, (x, y, z)] to the metal; 0 inside it."""
        places = np.hypot(points[:, 0], points[:, 1]) + 1j * points[:, 2]
        return _distance_to_area(places, sides_of([self.section]))


@dataclass(frozen=True)
class Flat(_Extent):
    """Closed polygons of (x, z); one inside another is a hole."""

    outlines: tuple[Outline, ...]
    feed: tuple[float, float] | None = None  # the width and length of a strip on the origin

    def __hash__(self) -> int:
        return self._hash

    @property
    def has_port(self) -> bool:
        return self.feed is not None

    @cached_property
    def polygons(self) -> list[Array]:
        """The outlines and then the feed strip, each as [corner, (x, z)]."""
        square = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
        return [*map(np.array, self.outlines), *([square * self.feed] if self.feed else [])]

    @cached_property
    def section(self) -> Array:
        return np.vstack(self.polygons)

    @cached_property
    def sides(self) -> Array:
        """Of the outlines: [side, (start, end)] as x + j·z."""
        return sides_of(self.polygons[: len(self.outlines)])

    @cached_property
    def mirrored(self) -> bool:
        middles = self.sides.mean(axis=1)
        images = np.r_[middles, self.sides[:, 0]].conj()
        return bool(distance_to_sides(images, self.sides).min(axis=1).max() < 1000 * _SAME)

    @property
    def current_path(self) -> float:
        """From the feed to the furthest corner, by way of the plate's edge."""
        return float(np.abs(self.section).sum(axis=1).max())

    def in_feed(self, places: Array) -> Array:
        width, length = self.feed or (0, 0)
        return np.asarray((np.abs(places.real) < width / 2) & (np.abs(places.imag) < length / 2))

    def covers(self, places: Array) -> Array:
        """Whether there is metal at each x + j·z."""
        return np.asarray(enclosed(places, self.sides) | self.in_feed(places))

    def furthest(self, direction: Array) -> Array:
        x, z = self.section[(self.section @ direction[::2]).argmax()]
        return np.array([x, 0, z])

    def distance_to(self, points: Array) -> Array:
        places = points[:, 0] + 1j * points[:, 2]
        across = _distance_to_area(places, self.sides)
        if self.feed:
            across = np.minimum(across, _distance_to_area(places, sides_of(self.polygons[-1:])))
        return np.asarray(np.hypot(across, points[:, 1]))


Shape: TypeAlias = Revolved | Flat


def sides_of(polygons: list[Array]) -> Array:
    corners = [each @ np.array([1, 1j]) for each in polygons]
    return np.concatenate([np.column_stack([each, np.roll(each, -1)]) for each in corners])


def distance_to_sides(places: Array, sides: Array) -> Array:
    """[place, side]."""
    steps = sides[:, 1] - sides[:, 0]
    along = (places[:, None] - sides[:, 0]) / steps  # each side runs from 0 to 1
    return np.asarray(np.abs(along - along.real.clip(0, 1)) * np.abs(steps))


def enclosed(places: Array, sides: Array) -> Array:
    """By the even–odd rule."""
    start, end = sides.T
    x, z = places.real[:, None], places.imag[:, None]
    rises = end.imag > start.imag
    left = (end.real - start.real) * (z - start.imag) > (end.imag - start.imag) * (x - start.real)
    return np.asarray((((start.imag > z) != (end.imag > z)) & (left == rises)).sum(axis=1) % 2 == 1)


def _distance_to_area(places: Array, sides: Array) -> Array:
    parts = np.array_split(places, 1 + len(places) * len(sides) // 500_000)
    return np.concatenate(
        [np.where(enclosed(p, sides), 0, distance_to_sides(p, sides).min(axis=1)) for p in parts]
    )
