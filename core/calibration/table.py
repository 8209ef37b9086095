"""The look-up table from phase difference to angle, as firmware holds it and reads it."""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from ..errors import NoDataError
from ..memory import PASSING, Memo
from ..units import Array
from .curve import PHASE_STEP, End, PhaseCurve, wrapped

POINTS = 31  # as many as Qorvo's firmware holds
_CANDIDATES = 241  # evenly spaced angles, from which the points are chosen

_chosen: Memo[Array] = Memo(PASSING)  # each variant of a design is read with the design's table


@dataclass(frozen=True, eq=False)
class AngleTable:
    phase: Array  # [point]: the phase difference less the `offset`, strictly rising within ±pi
    angle: Array  # [point]: from broadside. It falls if the curve does
    offset: float
    ends: tuple[End, End]  # of its angles: the negative one, and the positive one

    @classmethod
    def of(cls, curve: PhaseCurve, reach: float) -> Self:
        """Makes the widest table that holds within ±`reach` of broadside."""
        ends = curve.ends_within(reach)
        angle = np.linspace(ends[0].angle, ends[1].angle, _CANDIDATES)[:: curve.sense]
        phase = curve.phase_at(angle)
        key = phase.tobytes(), angle.tobytes()
        chosen = _chosen.get(key, partial(_minimax_points, phase, angle))
        return cls(phase[chosen], angle[chosen], curve.offset, ends)

    def read(self, phase_difference: Array, offset: float | None = None) -> Array:
        """Gives the angles that firmware reports: it subtracts the offset, wraps to ±pi and
        interpolates linearly. Past an end of the table it gives that end's angle."""
        phase = wrapped(phase_difference - (self.offset if offset is None else offset))
        return np.asarray(np.interp(phase, self.phase, self.angle))

    def error_on(self, curve: PhaseCurve, angle: Array, with_new_offset: bool = False) -> Array:
        """Gives the error in the angle that is read, if the phase follows that `curve`."""
        phase = curve.phase_at(angle) + curve.offset
        return self.read(phase, curve.offset if with_new_offset else None) - angle

    @property
    def is_whole(self) -> bool:
        """Tells whether the table reaches as far as was asked, on both sides."""
        return not any(each.cause for each in self.ends)

    @property
    def noise_gain(self) -> tuple[float, float]:
        """Gives the degrees of angle that one degree of phase costs: at broadside, and at worst."""
        slopes = np.abs(np.diff(self.angle) / np.diff(self.phase))
        middles = (self.phase[1:] + self.phase[:-1]) / 2
        return float(np.interp(0, middles, slopes)), float(slopes.max())


def _minimax_points(phase: Array, angle: Array) -> Array:
    """Chooses the samples whose chords have the least worst error in angle, both ends among them.

    This is the min-epsilon problem of polygonal approximation. Many choices share that least worst
    error, and of those the one with the least mean error is taken.
    """
    errors = _chord_errors(phase, angle)
    least_worst = _cheapest_path(errors, np.maximum)[0]
    if np.isinf(least_worst):
        raise NoDataError("the phase hardly changes round broadside, so no table can be made")
    allowed = errors <= least_worst * (1 + 1e-9)
    areas = np.where(allowed, errors, 0) * np.abs(angle[:, None] - angle)
    return _cheapest_path(np.where(allowed, areas, np.inf), np.add)[1]


def _cheapest_path(costs: Array, combine: np.ufunc) -> tuple[float, Array]:
    """Finds the cheapest path of `POINTS` samples from the first to the last, by dynamic
    programming. costs[i, j] is that of one step, and `combine` joins it to the cost so far."""
    so_far, previous = costs[0], []
    for _ in range(POINTS - 2):
        by_last_point = combine(so_far[:, None], costs)
        previous.append(by_last_point.argmin(axis=0))
        so_far = by_last_point.min(axis=0)
    path = [len(costs) - 1]
    for each in previous[::-1]:
        path.append(int(each[path[-1]]))
    return float(so_far[-1]), np.array([0, *path[::-1]])


def _chord_errors(phase: Array, angle: Array) -> Array:
    """Gives [i, j]: the worst error in angle on the chord from sample i to sample j. It is infinite
    unless the phase rises from i to j by more than firmware can resolve."""
    count = len(phase)
    errors = np.full((count, count), np.inf)
    for i in range(count - 1):
        across, up = phase[i + 1 :] - phase[i], angle[i + 1 :] - angle[i]
        slopes = up / np.maximum(across, PHASE_STEP)
        worst = np.tril(np.abs(slopes[:, None] * across - up)).max(axis=1)
        # The second term shares out the points evenly where the curve is straight.
        errors[i, i + 1 :] = np.where(across > PHASE_STEP, worst + 1e-9 * np.abs(up), np.inf)
    return errors
