"""Curves as rows of points, each x + j·y, and a limit on how many a file may ask for."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from core import InputError
from core.units import Array

from ..results import unreadable

FLATNESS_MM = 0.01
MOST_POINTS = 300_000  # of the shapes that are united into one drawing

_FLATNESS_SHARE = 2e-3  # of a curve's size, so that small ones stay round
_MOST_STEPS = 2048  # to a turn
_MOST_HALVINGS = 7
_POINTS_A_SHAPE = 30  # what the plainest shape costs
_FARTHEST = 1e12


class Budget:
    """The points a file may ask for, spent as shapes are made: a short one can ask for millions."""

    def __init__(self, points: int = MOST_POINTS) -> None:
        self._left = points

    def spend(self, points: int = 0, shapes: int = 1) -> None:
        self._left -= max(points, shapes * _POINTS_A_SHAPE)
        if self._left < 0:
            raise too_detailed()


def too_detailed() -> InputError:
    return unreadable("the drawing has too many shapes or points; export the antenna’s metal alone")


def finite(numbers: ArrayLike) -> Array:
    if not (np.abs(numbers) < _FARTHEST).all():
        raise unreadable("a coordinate or size in the drawing is not finite, or is absurdly large")
    return np.asarray(numbers)


def flatness_in(mm_per_unit: float | None) -> float:
    """FLATNESS_MM in the drawing's units. While those are unknown, curves go by their own size."""
    return FLATNESS_MM / mm_per_unit if mm_per_unit else math.inf


def steps_around(radius: float, flatness: float) -> int:
    """The steps in a whole turn: a multiple of four, so a circle keeps its width and height."""
    share = min(flatness / radius, _FLATNESS_SHARE) if radius > 0 else 1
    return min(4 * math.ceil(math.pi / math.sqrt(32 * share)), _MOST_STEPS)


def arc(centre: complex, start: complex, sweep: float, flatness: float) -> Array:
    """Points along an arc that runs anticlockwise from `start`, by `sweep` radians."""
    finite([centre, start, sweep])
    turns = min(abs(sweep) / math.tau, 1)
    steps = max(math.ceil(steps_around(abs(start - centre), flatness) * turns - 1e-9), 1)
    return np.asarray(centre + (start - centre) * np.exp(1j * np.linspace(0, sweep, steps + 1)))


def circle(centre: complex, radius: float, flatness: float) -> Array:
    points = arc(centre, centre + radius, math.tau, flatness)
    points[-1] = points[0]
    return points


def flattened(curve: Callable[[Array], Array], breaks: ArrayLike, flatness: float) -> Array:
    """Rows of coordinates along `curve`, which is smooth between the parameters `breaks`."""
    knots = finite(breaks)
    along = np.interp(np.arange(4 * len(knots) - 3) / 4, np.arange(len(knots)), knots)
    points = finite(curve(along))
    flatness = min(flatness, _FLATNESS_SHARE * np.ptp(points, axis=0).max())
    for _ in range(_MOST_HALVINGS):
        if len(along) > MOST_POINTS:
            raise too_detailed()
        halves = (along[1:] + along[:-1]) / 2
        middles = finite(curve(halves))
        chords, aside = np.diff(points, axis=0), middles - points[:-1]
        share = np.nan_to_num((aside * chords).sum(axis=1) / (chords**2).sum(axis=1)).clip(0, 1)
        bent = np.flatnonzero(np.linalg.norm(aside - share[:, None] * chords, axis=1) > flatness)
        if not len(bent):
            break
        along = np.insert(along, bent + 1, halves[bent])
        points = np.insert(points, bent + 1, middles[bent], axis=0)
    return points


def as_xy(points: ArrayLike) -> Array:
    places = finite(points)
    return np.column_stack([places.real, places.imag])


def corners_kept(points: Array, allowed: Array) -> list[int]:
    """Douglas and Peucker's method: the indices of a line's ends, and of enough points between that
    none is further from the result than it is `allowed`."""
    kept, stretches = {0, len(points) - 1}, [(0, len(points) - 1)]
    while stretches:
        start, end = stretches.pop()
        if end - start > 1:
            offsets, chord = points[start + 1 : end] - points[start], points[end] - points[start]
            foot = chord * (offsets / chord).real.clip(0, 1) if chord else 0
            excess = np.abs(offsets - foot) / allowed[start + 1 : end]
            if excess.max() > 1:
                kept.add(middle := start + 1 + int(excess.argmax()))
                stretches += [(start, middle), (middle, end)]
    return sorted(kept)
