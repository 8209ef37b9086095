"""One pair's calibration, whether it comes from fields or from a receiver's readings."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..units import Array
from .curve import PhaseCurve
from .table import AngleTable

TICK = 1 / (128 * 499.2e6)  # seconds: the unit of an 802.15.4 ranging counter, 15.65 ps
_BIAS_STEP = np.radians(2)


class RangeBias(NamedTuple):
    """How much further a source seems than it does from broadside, against its angle."""

    angle: Array  # [point], evenly spaced
    metres: Array  # [port, point]: of ports A and B, or of the one port that readings are from


@dataclass(frozen=True, eq=False)
class Calibration:
    curve: PhaseCurve
    table: AngleTable
    reach: float  # how far from broadside the table was asked to hold
    # Both are None if the source gives no times.
    range_bias: RangeBias | None
    delays: Array | None  # [port]: seconds by which a pulse from broadside is late, one way

    @property
    def angles(self) -> Array:
        """The angles that the table spans, in fine steps."""
        return np.linspace(self.table.ends[0].angle, self.table.ends[1].angle, 481)

    @property
    def angles_in_view(self) -> Array:
        """The angles within the `reach` that the curve has, in even steps."""
        low, high = np.clip(self.curve.angle[[0, -1]], -self.reach, self.reach)
        return np.asarray(np.linspace(low, high, 121))

    @property
    def table_error(self) -> float:
        """The furthest that the table's straight lines are from the curve, in angle."""
        return float(np.abs(self.table.error_on(self.curve, self.angles)).max())


def range_bias_over(table: AngleTable, angle: Array, metres: Array) -> RangeBias:
    """Samples metres[port, angle] over the table's angles, less its value at broadside."""
    low, high = (each.angle for each in table.ends)
    points = np.linspace(low, high, int(np.ceil((high - low) / _BIAS_STEP - 1e-9)) + 1)
    sampled = np.array([np.interp(np.r_[0, points], angle, each) for each in metres])
    return RangeBias(points, sampled[:, 1:] - sampled[:, :1])
