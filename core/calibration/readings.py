"""A calibration from a receiver's own readings on a turntable, with no model of its antennas."""

from dataclasses import dataclass

import numpy as np
import scipy

from ..errors import InputError, NoDataError
from ..measured.range_readings import MeasuredRanging
from ..units import LIGHT_SPEED, MM, Array
from .curve import PhaseCurve, wrapped
from .result import Calibration, range_bias_over
from .smoothing import SmoothFit, smooth_phase, smooth_range
from .table import AngleTable

_FEWEST_ANGLES = 5
_WIDEST_GAP = np.radians(30)  # a curve is not drawn across more than this
# Of the phase's scatter. Phases that have nothing to do with the angle scatter by 104°.
_MOST_SCATTER = np.radians(45)
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class FittedCalibration(Calibration):
    """Its offset and its delay are the whole receiver's, with the chip and the lines."""

    phase_fit: SmoothFit
    range_fit: SmoothFit | None
    unused: int  # readings from behind the pair, or beyond a gap

    @property
    def angle_uncertainties(self) -> Array:
        """The standard deviation that the noise leaves in the angle that is read, at `angles`."""
        angle, fit, table = self.angles, self.phase_fit, self.table
        # The table is read two deviations to either side, since its slope says nothing of a turn.
        step = 2 * np.interp(angle, fit.angle, fit.uncertainty) * np.array([[-1], [1]])
        read = np.interp(self.curve.phase_at(angle) + step, table.phase, table.angle)
        return np.asarray(np.abs(read - angle).max(axis=0) / 2)

    @property
    def angle_uncertainty(self) -> float:
        return float(self.angle_uncertainties.max())


def calibration_from_readings(readings: MeasuredRanging, reach: float) -> FittedCalibration:
    """Fits the readings, and makes the widest table that holds within ±`reach` of broadside.

    An azimuth φ is taken as in the default layout, where broadside is at φ = 90°.
    """
    if readings.pdoa_deg is None:
        raise InputError("the readings have no phase difference; head its column PDoA (deg)")
    given = readings.angle_deg if readings.from_broadside else 90 - readings.angle_deg
    angle = wrapped(np.radians(given))
    is_used = _round_broadside(angle, readings)
    phase = smooth_phase(angle[is_used], np.radians(readings.pdoa_deg[is_used]))
    if phase.scatter > _MOST_SCATTER:
        raise InputError(
            f"the phases scatter by {np.degrees(phase.scatter):.0f}° about the best curve, so they "
            "do not follow the angle; check the units of both columns"
        )
    kept = phase.reading_angle[~phase.is_outlier]
    known = np.linspace(kept.min(), kept.max(), len(phase.angle))
    try:
        spline = scipy.interpolate.CubicSpline(phase.angle, phase.curve)
        table = AngleTable.of(curve := PhaseCurve.through(known, spline(known)), reach)
    except NoDataError as error:
        raise InputError(f"{error}. Check the columns' units; {_broadside_in(readings)}") from None
    ranges = bias = delays = None
    if readings.range_error_mm is not None:
        ranges = smooth_range(angle[is_used], readings.range_error_mm[is_used] * MM)
        bias = range_bias_over(table, ranges.angle, ranges.curve[None])
        delays = np.interp([0], ranges.angle, ranges.curve) / LIGHT_SPEED
    unused = int((~is_used).sum())
    return FittedCalibration(curve, table, reach, bias, delays, phase, ranges, unused)


def _round_broadside(angle: Array, readings: MeasuredRanging) -> Array:
    """Picks the readings in front of the pair that reach broadside with no wide gap."""
    in_front = np.abs(angle) <= np.pi / 2 + _SLACK
    distinct = np.unique(angle[in_front].round(12))
    runs = np.split(distinct, np.flatnonzero(np.diff(distinct) > _WIDEST_GAP + _SLACK) + 1)
    run = next((each for each in runs if each.size and each[0] <= 0 <= each[-1]), distinct[:0])
    if len(run) < _FEWEST_ANGLES:
        found = np.degrees(np.unique(angle.round(12)))
        raise InputError(
            f"a table needs readings at {_FEWEST_ANGLES} angles or more, at most "
            f"{np.degrees(_WIDEST_GAP):.0f}° apart, that include or straddle broadside. These have "
            f"{len(found)}, from {found[0]:z.4g}° to {found[-1]:z.4g}° of it; "
            f"{_broadside_in(readings)}"
        )
    return np.asarray((angle >= run[0] - _SLACK) & (angle <= run[-1] + _SLACK))


def _broadside_in(readings: MeasuredRanging) -> str:
    if readings.from_broadside:
        return "broadside is taken as 0°, so head the column phi if it is 90°"
    return "broadside is taken as φ = 90°, so head the column Angle (deg) if it is 0°"
