"""Plane geometry. A place is x + j·z, and sides are [side, (start, end)]."""

from typing import TypeAlias

import numpy as np

from ..units import Array

Outline: TypeAlias = tuple[tuple[float, float], ...]


def sides_of(polygons: list[Array]) -> Array:
    corners = [each @ np.array([1, 1j]) for each in polygons]
    sides = (np.column_stack([each, np.roll(each, -1)]) for each in corners)
    return np.concatenate([np.empty((0, 2), complex), *sides])


def distance_to_sides(places: Array, sides: Array) -> Array:
    """The distance from each place to each side: [place, side]."""
    steps = sides[:, 1] - sides[:, 0]
    along = (places[:, None] - sides[:, 0]) / steps  # each side runs from 0 to 1
    return np.asarray(np.abs(along - along.real.clip(0, 1)) * np.abs(steps))


def enclosed(places: Array, sides: Array) -> Array:
    """Whether each place is inside the sides, by the even–odd rule."""
    start, end = sides.T
    x, z = places.real[:, None], places.imag[:, None]
    rises = end.imag > start.imag
    left = (end.real - start.real) * (z - start.imag) > (end.imag - start.imag) * (x - start.real)
    return np.asarray((((start.imag > z) != (end.imag > z)) & (left == rises)).sum(axis=1) % 2 == 1)


def distance_to_area(places: Array, sides: Array) -> Array:
    parts = np.array_split(places, 1 + len(places) * len(sides) // 500_000)
    return np.concatenate(
        [np.where(enclosed(p, sides), 0, distance_to_sides(p, sides).min(axis=1)) for p in parts]
    )


def in_space(places: Array) -> Array:
    """The places as points [point, (x, y, z)], at y = 0."""
    return np.column_stack([places.real, np.zeros(len(places)), places.imag])
