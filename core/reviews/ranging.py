"""What the neighbours do to a two-port UWB receiver. See docs/pulses.md for the conventions."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..array.extremes import WALL_SECTOR_DEG
from ..array.models import FULL_WAVE
from ..array.patterns import AZIMUTH
from ..errors import invalid
from ..scenario.checks import whole
from ..scenario.driven import DrivenArray
from ..scenario.surroundings import Wall
from ..units import LIGHT_SPEED, Array, wavenumber
from .response import DEFAULT_LEVEL_DB, ArrayResponse, Receiver, response_at

USEFUL_ANGLE = np.radians(60.001)  # toward the baseline, any error in phase is a large one in angle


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

    @classmethod
    def of(cls, pair: ArrayResponse) -> "Ranging":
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
        """The phase difference without jumps between directions, nearest the ideal at broadside."""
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
        """The ideal formula's reading, given the right number of whole turns."""
        return np.asarray(
            np.arcsin((np.sin(self.angle) + self.pdoa_error / self.full_scale).clip(-1, 1))
        )

    @property
    def angle_by_time(self) -> Array:
        return np.asarray(np.arcsin((self.tdoa * LIGHT_SPEED / self.baseline).clip(-1, 1)))

    @property
    def aliases(self) -> Array:
        """[turns, direction]: other angles that give the same phase; NaN where there is none."""
        most = int(self.full_scale / np.pi) + 1
        turns = np.r_[-most:0, 1 : most + 1][:, None]
        sine = np.sin(self.angle) + (self.pdoa_error + 2 * np.pi * turns) / self.full_scale
        return np.asarray(np.arcsin(np.where(np.abs(sine) <= 1, sine, np.nan)))

    @property
    def unambiguous_angle(self) -> float:
        return unambiguous_angle(self.baseline, self.carrier)


def unambiguous_angle(baseline: float, carrier: float) -> float:
    """Within this of broadside, no two directions share an ideal phase."""
    return float(np.arcsin(min(1, np.pi / (wavenumber(carrier) * baseline))))


def broadside(scenario: DrivenArray, ports: tuple[int, int]) -> float:
    """The azimuth that has port A on its right hand and B on its left; +y if one is on top."""
    a, b = scenario.places[np.array(check_pair(scenario, ports)) - 1]
    return float(np.angle(complex(*(a - b)[:2])) + np.pi / 2)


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
    """What 50 ohm receivers on ports A and B read. The others keep the scenario's termination.

    The `edge` detector fires `level_db` under each signal's own peak, and `threshold` at a fixed
    level, `level_db` under the peak of the element alone. Alone means in free space, or for a
    monopole on its ground; an imported array has the mean over these directions in its place.
    Directions run through `phi` for each `theta`. Results are NaN where no signal arrives.
    """
    receiver = Receiver(channel, detector, level_db, polarisation)
    return Ranging.of(
        response_at(scenario, check_pair(scenario, ports), receiver, theta, phi, model)
    )


def worst_in_front(
    scenario: DrivenArray, ports: tuple[int, int], receiver: Receiver
) -> tuple[float, int, float]:
    """On the horizon: the largest range bias in mm, its port, and the largest angle error by phase
    within 60° of broadside. NaN if a signal is missed. Before a wall, front is round its normal."""
    walled = isinstance(scenario.plane, Wall)
    middle, reach = (np.pi / 2, WALL_SECTOR_DEG) if walled else (broadside(scenario, ports), 90)
    phi = middle + np.radians(np.arange(-reach, reach + 1.0))
    result = Ranging.of(
        response_at(scenario, check_pair(scenario, ports), receiver, np.pi / 2, phi)
    )
    bias, useful = np.abs(result.bias_mm).max(axis=1), np.abs(result.angle) < USEFUL_ANGLE
    error = np.abs(result.angle_by_phase - result.angle)[useful].max(initial=0)
    return float(bias.max()), ports[int(bias.round(6).argmax())], float(error)


def check_pair(scenario: DrivenArray, ports: tuple[int, int]) -> tuple[int, int]:
    a, b = (
        whole(1, scenario.count)(name, port)
        for name, port in zip(("port A", "port B"), ports, strict=True)
    )
    if (scenario.places[a - 1] == scenario.places[b - 1]).all():
        raise invalid("port B", b, "another element than port A, in another place")
    return a, b


def wrapped(phase: Array) -> Array:
    return np.asarray(np.angle(np.exp(1j * phase)))
