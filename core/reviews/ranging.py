"""Range and angle errors of a two-port UWB receiver. docs/pulses.md has the conventions.

PDoA is the phase difference of arrival, and TDoA is the time difference of arrival.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..array.field_of_view import FieldOfView
from ..array.models import FULL_WAVE
from ..array.patterns import AZIMUTH, check_angles
from ..calibration.curve import wrapped
from ..checks import whole
from ..errors import invalid
from ..scenario.driven import DrivenArray
from ..scenario.pulses import ChannelPulse
from ..units import LIGHT_SPEED, Array, wavenumber
from .aliases import TURNED_BACK, Readings, aliases_of
from .response import DEFAULT_LEVEL_DB, ArrayResponse, Receiver, response_at

# Azimuths from a heading, a degree apart. The first 181 cross the half circle in front.
ROUND_A_HEADING = np.radians(np.arange(-90, 270.0))


@dataclass(frozen=True, eq=False)
class Ranging:
    """A pair's readings in each direction. Differences are positive if A is reached first."""

    response: ArrayResponse  # of ports A and B
    theta: Array
    phi: Array
    angle: Array  # the true angle from the broadside plane, positive toward A
    baseline: float  # metres from B to A
    carrier: float  # hertz
    bias_mm: Array  # [(A, B), direction]; see `ArrayResponse`
    level_db: Array
    pdoa: Array  # phase of A less phase of B, within ±pi
    tdoa: Array  # arrival at B less arrival at A, in seconds
    # Gives one cut across the front, in steps of a degree, if the directions here are not that.
    front_cut: Callable[[], "Ranging"] | None = None
    # Gives whole circles through the directions here, if they are too few to unwrap the phase.
    circles: Callable[[], "Ranging"] | None = None

    @classmethod
    def of(cls, pair: ArrayResponse) -> "Ranging":
        """Forms the differences from the response of two ports, of which the first is A."""
        baseline = pair.places[0] - pair.places[1]
        length = float(np.linalg.norm(baseline))
        return cls(
            response=pair,
            theta=pair.theta,
            phi=pair.phi,
            angle=np.arcsin((pair.unit_vectors @ baseline / length).clip(-1, 1)),
            baseline=length,
            carrier=pair.carrier,
            bias_mm=pair.bias_mm,
            level_db=pair.level_db,
            pdoa=wrapped(pair.phase[0] - pair.phase[1]),
            tdoa=pair.arrival[1] - pair.arrival[0],
        )

    @property
    def notes(self) -> tuple[str, ...]:
        return self.response.notes

    @property
    def full_scale(self) -> float:
        """The ideal phase difference of a wave along the baseline, k·d."""
        return wavenumber(self.carrier) * self.baseline

    @property
    def ideal_pdoa(self) -> Array:
        return wrapped(self.full_scale * np.sin(self.angle))

    @property
    def ideal_tdoa(self) -> Array:
        return np.asarray(self.baseline * np.sin(self.angle) / LIGHT_SPEED)

    @property
    def pdoa_error(self) -> Array:
        return wrapped(self.pdoa - self.ideal_pdoa)

    @property
    def unwrapped_pdoa(self) -> Array:
        """The PDoA unwrapped from direction to direction, and nearest the ideal at broadside."""
        error = self.pdoa_error
        rows = np.flatnonzero((np.diff(self.theta) != 0) & (np.diff(self.phi) < 0)) + 1
        for row in np.split(np.arange(len(error)), rows):  # of a grid; a cut is one row
            if (known := row[np.isfinite(error[row])]).size:
                smooth = np.unwrap(error[known])
                anchor = np.abs(self.angle[known]).round(9).argmin()
                error[known] = smooth + error[known][anchor] - smooth[anchor]
        return np.asarray(self.full_scale * np.sin(self.angle) + error)

    @property
    def angle_by_phase(self) -> Array:
        """The angle read as arcsin(PDoA / k·d), given the right number of whole turns of phase."""
        return np.asarray(
            np.arcsin((np.sin(self.angle) + self.pdoa_error / self.full_scale).clip(-1, 1))
        )

    @property
    def angle_by_time(self) -> Array:
        """The angle read as arcsin(c·TDoA / d)."""
        return np.asarray(np.arcsin((self.tdoa * LIGHT_SPEED / self.baseline).clip(-1, 1)))

    @cached_property
    def aliases(self) -> Array:
        """The other angles at which the array's own PDoA is the same, as [alias, direction].

        They lie on the same circle of directions and the same side of the pair. An entry is NaN
        where there is no alias.
        """
        return aliases_of(self._readings, (self.circles() if self.circles else self)._readings)

    @property
    def _readings(self) -> Readings:
        a, b = self.response.places
        return Readings(self.theta, self.phi, self.angle, self.pdoa_error, a - b, self.full_scale)

    @cached_property
    def unambiguous_angle(self) -> float:
        """The largest `angle` from broadside within which no two directions have the same PDoA.

        The range ends where the array's own PDoA has gone through a whole turn, turns back, or has
        no signal.
        """
        if self.front_cut:
            return self.front_cut().unambiguous_angle
        return self._unambiguous_in(np.sort(self.angle))

    @property
    def unambiguous_along_cut(self) -> float:
        """The unambiguous angle, measured along a cut that crosses one side in even steps.

        Off the horizon this is an azimuth from broadside, which is larger than the `angle`.
        """
        return self._unambiguous_in(np.linspace(-np.pi / 2, np.pi / 2, len(self.angle)))

    def _unambiguous_in(self, angle: Array) -> float:
        """Gives the unambiguous limit in terms of `angle`, which labels the directions.

        The labels must rise, and go with the directions in the order of `self.angle`.
        """
        pdoa = self.pdoa[np.argsort(self.angle)]
        if np.isnan(pdoa[middle := int(np.abs(angle).argmin())]):
            return np.nan
        (right, rise), (left, fall) = (
            _rising(way * angle[middle::way], way * pdoa[middle::way]) for way in (1, -1)
        )
        reach = np.linspace(0, min(right[-1], left[-1]), 1801)
        span = np.interp(reach, right, rise) + np.interp(reach, left, fall)
        return float(np.interp(2 * np.pi + 1e-9, span, reach))


def _rising(angle: Array, pdoa: Array) -> tuple[Array, Array]:
    """Follows the PDoA outward from broadside for as long as it keeps rising.

    The result is the angles up to there, and the rise in phase at each.
    """
    known = int(np.argmax(np.r_[np.isnan(pdoa), True]))
    rise = np.unwrap(pdoa[:known]) - pdoa[0]
    highest = np.maximum.accumulate(rise)
    if (turned := highest - rise > TURNED_BACK).any():
        known = int(rise[: turned.argmax()].argmax()) + 1
    return angle[:known], highest[:known]


def broadside(scenario: DrivenArray, ports: tuple[int, int]) -> float:
    """Gives the azimuth of broadside, looking along which A is on the right and B on the left.

    It is +y if one port stands straight over the other.
    """
    a, b = scenario.places[np.array(check_pair(scenario, ports)) - 1]
    return float(np.angle(complex(*(a - b)[:2])) + np.pi / 2)


def uprightness(scenario: DrivenArray, ports: tuple[int, int]) -> int:
    """Gives 1 if port A stands straight over B, -1 if straight under it, and 0 otherwise.

    An upright pair measures θ, and not the azimuth.
    """
    a, b = scenario.places[np.array(ports) - 1]
    return 0 if np.abs(a - b)[:2].max() > 1e-9 else int(np.sign(a[2] - b[2]))


def over_the_top(
    scenario: DrivenArray, ports: tuple[int, ...], receiver: Receiver, azimuth: float
) -> ArrayResponse:
    """Gives the response round a vertical great circle, in steps of a degree.

    The directions go up from the nadir on the far side, through the zenith at index 180, and down
    at `azimuth`.
    """
    sides = (azimuth + np.array([0, np.pi])) % (2 * np.pi)
    both = response_at(scenario, ports, receiver, np.radians(np.arange(181.0)), sides)
    around = np.arange(-180, 180)
    return both.at(2 * np.abs(around) + (around < 0))


def ranging(
    scenario: DrivenArray,
    channel: int = 5,
    ports: tuple[int, int] = (1, 2),
    phi: Any = AZIMUTH,
    model: str = FULL_WAVE,
    detector: str = "peak",
    level_db: float = DEFAULT_LEVEL_DB,
    polarisation: str = "theta",
    theta: Any = np.pi / 2,
) -> Ranging:
    """Gives the range and angle that 50 ohm receivers on ports A and B read in each direction.

    The other ports keep the scenario's termination. Directions run through `phi` for each `theta`.
    Results are NaN where no signal arrives.

    The `edge` detector fires `level_db` under each signal's own peak. The `threshold` detector
    fires at a fixed level, `level_db` under the peak of the isolated element. That element is in
    free space, or on its ground if it is a monopole. An imported array uses the mean over these
    directions in its place.
    """
    receiver = Receiver(channel, detector, level_db, polarisation)
    pair, rows = check_pair(scenario, ports), check_angles("theta", theta)

    def front_cut() -> Ranging:
        flattest = rows[np.abs(rows - np.pi / 2).argmin()]
        across = (
            _facing_heading(scenario, pair, FieldOfView.usual_for(scenario)) + ROUND_A_HEADING[:181]
        )
        if uprightness(scenario, pair):
            flattest, across = np.radians(np.arange(181.0)), across[90]
        return Ranging.of(response_at(scenario, pair, receiver, flattest, across, model))

    def circles() -> Ranging:
        grid = np.unique(rows), np.radians(np.arange(360.0))
        if uprightness(scenario, pair):
            grid = np.radians(np.arange(0, 181.0, 2)), np.unique(found.phi)
        return Ranging.of(response_at(scenario, pair, receiver, *grid, model))

    found = Ranging.of(response_at(scenario, pair, receiver, theta, phi, model))
    azimuths = np.unique(found.phi % (2 * np.pi))
    is_whole = np.diff(azimuths, append=azimuths[0] + 2 * np.pi).max() < np.radians(1.01)
    has_circles = is_whole and not uprightness(scenario, pair)
    return replace(found, front_cut=front_cut, circles=None if has_circles else circles)


def worst_in_view(
    scenario: DrivenArray, ports: tuple[int, int], receiver: Receiver, view: FieldOfView
) -> dict[str, tuple[float, int]]:
    """Gives a pair's worst ranging figures in the view, as (value, port) by measure.

    They are taken on the horizon, or in elevation for an upright pair. They are NaN if a signal is
    missed, and left out if imported files give no delay, or no frequency in the channel.
    """
    phi = _facing_heading(scenario, ports, view) + ROUND_A_HEADING
    in_front = np.arange(len(phi)) <= 180
    if uprightness(scenario, ports):
        response = over_the_top(scenario, ports, receiver, phi[90]).at(np.r_[180:360, :180])
    else:
        asked = in_front | (scenario.reference == "mean")  # a mean is of the whole circle
        asked |= not view.is_all_round and view.holds(np.pi / 2, phi)
        response, in_front = (
            response_at(scenario, ports, receiver, np.pi / 2, phi[asked]),
            in_front[asked],
        )
    pulse = ChannelPulse(receiver.channel)
    if abs(response.carrier - pulse.centre) > pulse.bandwidth / 2:
        return {}
    counted = in_front if view.is_all_round else view.holds(response.theta, response.phi)
    seen, front = (Ranging.of(response.at(each)) for each in (counted, in_front))
    useful = view.is_useful(seen.angle)

    def error_deg(read: Array) -> tuple[float, int]:
        return float(np.degrees(np.abs(read - seen.angle)[useful].max(initial=0))), ports[0]

    found = {"angle_error_deg": error_deg(seen.angle_by_phase)}
    found["unambiguous_deg"] = float(np.degrees(front.unambiguous_angle)), ports[0]
    if not response.notes:
        bias = np.abs(seen.bias_mm).max(axis=1)
        found["bias_mm"] = float(bias.max()), ports[int(bias.round(6).argmax())]
        found["angle_by_time_deg"] = error_deg(seen.angle_by_time)
    return found


def _facing_heading(scenario: DrivenArray, ports: tuple[int, int], view: FieldOfView) -> float:
    """Gives the azimuth of the pair's broadside, on the side that faces the field of view."""
    front = broadside(scenario, ports)
    is_behind = not view.is_all_round and np.cos(front - np.radians(view.facing_deg)) < -1e-9
    return front + np.pi if is_behind else front


def check_pair(scenario: DrivenArray, ports: tuple[int, int]) -> tuple[int, int]:
    """Gives the two port numbers, or raises InputError unless they exist and stand apart."""
    a, b = (
        whole(1, scenario.count)(name, port)
        for name, port in zip(("port A", "port B"), ports, strict=True)
    )
    if (scenario.places[a - 1] == scenario.places[b - 1]).all():
        raise invalid("port B", b, "another element than port A, in another place")
    return a, b
