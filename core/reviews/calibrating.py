"""The calibration of a solved or imported pair, from its response along one cut."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ..array.field_of_view import FieldOfView, direction_name
from ..calibration.curve import PhaseCurve
from ..calibration.result import Calibration, range_bias_over
from ..calibration.table import AngleTable
from ..errors import NoDataError
from ..pulses.radiated import polarisation_index
from ..scenario.driven import DrivenArray
from ..units import LIGHT_SPEED, Array, amplitude_db
from .ranging import (
    ROUND_A_HEADING,
    Ranging,
    broadside,
    over_the_top,
    uprightness,
)
from .response import ArrayResponse, Receiver, ideal_arrival, response_at

SIDES = ("front", "back", "above")
HORIZON, ELEVATION, OVERHEAD = "horizon", "elevation", "overhead"
_HALF_CIRCLE = 181  # directions
STRONGER_DB = 3  # by more than this, one side of a pair is the side that it faces


class Turntable(NamedTuple):
    """The half circle that a tag goes round while a pair is calibrated, and the receiver."""

    ports: tuple[int, int]
    receiver: Receiver
    view: FieldOfView
    path: str  # along the HORIZON; in ELEVATION, for an upright pair; or OVERHEAD, along the pair
    heading: float  # the azimuth of broadside

    @classmethod
    def of(
        cls,
        array: DrivenArray,
        ports: tuple[int, int],
        receiver: Receiver,
        view: FieldOfView,
        side: str,
    ) -> Self:
        """Takes the pair's own "front" or "back", or the path "above" it. Any azimuth is broadside
        to an upright pair, so its front is where the field of view is."""
        front, path = broadside(array, ports), OVERHEAD if side == "above" else HORIZON
        if uprightness(array, ports):
            front, path = front if view.is_all_round else np.radians(view.facing_deg), ELEVATION
        return cls(ports, receiver, view, path, front + np.pi * (side == "back"))

    @classmethod
    def in_use(
        cls, array: DrivenArray, ports: tuple[int, int], receiver: Receiver, view: FieldOfView
    ) -> Self:
        """Takes the side that faces the field of view. If that is all round, it takes the front,
        unless the pair receives clearly better from behind."""
        front, back = (cls.of(array, ports, receiver, view, side) for side in SIDES[:2])
        if view.is_all_round:
            return back if _back_over_front_db(front.response(array)) > STRONGER_DB else front
        return front if front.faces_the_view else back

    @property
    def skew_deg(self) -> float:
        """The azimuth of the field of view's centre from broadside, within ±180°."""
        from_broadside = (self.view.facing_deg - np.degrees(self.heading) + 180) % 360 - 180
        return 0.0 if self.view.is_all_round else round(float(from_broadside), 6)

    @property
    def faces_the_view(self) -> bool:
        return self.path != OVERHEAD and abs(self.skew_deg) <= 90

    @property
    def centre_deg(self) -> float:
        """The azimuth from broadside round which tags are taken to be. A field of view of ±90° or
        more, or one on another side, is counted round broadside."""
        return self.skew_deg if self.faces_the_view and self.view.half_deg < 90 else 0.0

    @property
    def where(self) -> str:
        """Words the tag's path."""
        toward = f"toward {direction_name(np.degrees(self.heading))}"
        paths = {HORIZON: f"on the horizon {toward}", ELEVATION: f"in elevation {toward}"}
        return paths.get(self.path, "passing overhead along the pair")

    def response(self, array: DrivenArray) -> ArrayResponse:
        """Gives the response round the whole circle. Its first 181 directions are the tag's."""
        if self.path == HORIZON:
            phi = self.heading + ROUND_A_HEADING
            return response_at(array, self.ports, self.receiver, np.pi / 2, phi)
        azimuth, first = (self.heading, 180) if self.path == ELEVATION else (self.along, 90)
        circle = over_the_top(array, self.ports, self.receiver, azimuth)
        return circle.at(np.roll(np.arange(360), -first))

    @property
    def along(self) -> float:
        """The azimuth of the pair's baseline."""
        return self.heading - np.pi / 2


@dataclass(frozen=True, eq=False)
class ArrayCalibration(Calibration):
    """Its offset and its delays are the antennas' own, at their ports."""

    turntable: Turntable
    circle: ArrayResponse  # see `Turntable.response`

    @property
    def back_over_front_db(self) -> float:
        """How much stronger the pair receives from the opposite broadside than from this one."""
        return _back_over_front_db(self.circle)

    @property
    def slope_deg(self) -> float:
        """The angle between the pair's baseline and the horizon."""
        x, y, z = self.circle.places[0] - self.circle.places[1]
        return float(np.degrees(np.arctan2(abs(z), np.hypot(x, y))))


def calibration_of(array: DrivenArray, turntable: Turntable) -> ArrayCalibration:
    """Makes the widest table that holds in the field of view, with the delays and the range bias.

    Raises NoDataError if there is no table, as when no signal comes from broadside.
    """
    circle = turntable.response(array)
    half = Ranging.of(circle.at(np.arange(_HALF_CIRCLE)))
    cut = Ranging.of(half.response.at(_in_rising_order(half.angle)))
    error = cut.pdoa_error
    error[np.isfinite(error)] = np.unwrap(error[np.isfinite(error)])
    # A sloping pair's angle stops short of 90° on the horizon.
    wanted = np.radians(turntable.view.table_reach_deg + abs(turntable.centre_deg))
    reach = float(min(wanted, np.abs(cut.angle).max()))
    try:
        curve = PhaseCurve.through(cut.angle, cut.full_scale * np.sin(cut.angle) + error)
        table = AngleTable.of(curve, reach)
    except NoDataError as cause:
        field = f"E{'θφ'[polarisation_index(turntable.receiver.polarisation)]}"
        raise NoDataError(f"for a tag {turntable.where}, polarised in {field}, {cause}") from None
    if np.isnan(circle.arrival).all():  # the files give no times
        return ArrayCalibration(curve, table, reach, None, None, turntable, circle)
    flight = circle.places @ cut.response.unit_vectors.T / LIGHT_SPEED
    is_heard = np.isfinite(error)
    late = (cut.response.arrival + flight)[:, is_heard] - ideal_arrival(array, turntable.receiver)
    bias = range_bias_over(table, cut.angle[is_heard], late * LIGHT_SPEED)
    delays = np.array([np.interp(0, cut.angle[is_heard], each) for each in late])
    return ArrayCalibration(curve, table, reach, bias, delays, turntable, circle)


def _back_over_front_db(circle: ArrayResponse) -> float:
    """A side from which nothing is detected counts as having no signal at all."""
    levels = np.where(np.isfinite(circle.phase), circle.level_dbi, amplitude_db(0))
    front, back = levels[:, [90, 270]].mean(axis=0)
    return float(back - front)


def _in_rising_order(angle: Array) -> Array:
    """Gives the indices of a cut from its least angle to its greatest. Overhead, the angle of a
    sloping pair turns back near one end, and that end is left out."""
    least, most = int(angle.argmin()), int(angle.argmax())
    way = 1 if most > least else -1
    return np.arange(least, most + way, way)
