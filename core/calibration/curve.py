"""A pair's phase difference against the angle of arrival, and how far it can be inverted."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import scipy

from ..errors import NoDataError
from ..interpolation import runs_of
from ..units import Array

PHASE_STEP = 1 / 2048  # radians: the resolution of the phases and angles in firmware
# Radians of phase for each radian of angle. Below this, rounding to `PHASE_STEP` alone would cost
# over a quarter of a degree.
_LEAST_SLOPE = 0.06
_SEARCH_STEPS = 1800  # on each side of broadside
_SLACK = 1e-9

TURNS_BACK, FLATTENS, WRAPS, ENDS = "turns back", "flattens", "wraps", "ends"


class End(NamedTuple):
    """The furthest angle on one side of broadside up to which the phase gives the angle."""

    angle: float
    cause: str = ""  # what the curve does there; empty if it reached as far as was asked


@dataclass(frozen=True, eq=False)
class PhaseCurve:
    angle: Array  # from broadside, in rising order
    phase: Array  # the phase difference less the `offset`, unwrapped, and so 0 at broadside
    offset: float  # the phase difference at broadside, within ±pi

    @classmethod
    def through(cls, angle: Array, unwrapped: Array) -> Self:
        """Makes the curve from the unbroken run of samples round broadside. NaN is a break."""
        for run in runs_of(known := np.flatnonzero(np.isfinite(unwrapped)), 1):
            kept = known[run]
            if len(kept) > 1 and angle[kept[0]] - _SLACK <= 0 <= angle[kept[-1]] + _SLACK:
                offset = float(scipy.interpolate.CubicSpline(angle[kept], unwrapped[kept])(0))
                return cls(angle[kept], unwrapped[kept] - offset, float(wrapped(offset)))
        raise NoDataError("there is no signal from broadside, so no table can be made")

    @cached_property
    def _spline(self) -> "scipy.interpolate.CubicSpline":
        return scipy.interpolate.CubicSpline(self.angle, self.phase)

    def phase_at(self, angle: Array) -> Array:
        return np.asarray(self._spline(angle))

    @property
    def sense(self) -> int:
        """Gives 1 if the phase rises with the angle at broadside, and -1 if it falls."""
        return 1 if self._spline(0, 1) >= 0 else -1

    def ends_within(self, reach: float) -> tuple[End, End]:
        """Gives the widest range round broadside, within ±`reach`, in which each phase belongs to
        one angle. A receiver wraps the phase to ±pi, so the range also ends there."""
        return self._end(-1, reach), self._end(1, reach)

    def _end(self, side: int, reach: float) -> End:
        last = max(float((side * self.angle).max()), 0)
        angle = side * np.linspace(0, min(reach, last), _SEARCH_STEPS + 1)
        rise = side * self.sense * self.phase_at(angle)
        is_flat = self.sense * self._spline(angle, 1) < _LEAST_SLOPE
        flat_from = int(np.argmax(np.r_[is_flat, True]))
        if rise[:flat_from].max(initial=0) > (top := np.pi - PHASE_STEP):
            return End(float(np.interp(top, rise[:flat_from], angle[:flat_from])), WRAPS)
        if flat_from == len(angle):
            return End(float(angle[-1]), ENDS if last < reach - _SLACK else "")
        beyond = side * self.sense * self.phase[side * self.angle >= abs(angle[flat_from])]
        falls = (np.maximum.accumulate(beyond) - beyond).max(initial=0) > PHASE_STEP
        return End(float(angle[max(flat_from - 1, 0)]), TURNS_BACK if falls else FLATTENS)


def wrapped(phase: Array | float) -> Array:
    """Brings each phase within ±pi."""
    return np.asarray(np.angle(np.exp(1j * phase)))
