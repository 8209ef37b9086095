"""The directions that the Ranging tab sweeps, and its results along them."""

from dataclasses import dataclass

import numpy as np

from core import InputError
from core.reviews.ranging import broadside, check_pair
from core.reviews.response import ArrayResponse, Receiver, response_at
from core.scenario.driven import DrivenArray
from core.units import Array
from layouts.tabs.ranging import RangingOptions

ANGLES_DEG = np.arange(-90, 91.0)  # of a cut, from broadside or the zenith and toward port A
MAP_THETA_DEG, MAP_PHI_DEG = np.arange(5, 176.0, 5), np.arange(0, 361.0, 5)


@dataclass(frozen=True)
class Sweep:
    array: DrivenArray
    receiver: Receiver
    side: str  # in "front" or at the "back", at one theta; "above", over the zenith; or the "map"
    theta_deg: float
    front: float  # the azimuth of broadside

    @classmethod
    def of(cls, array: DrivenArray, options: RangingOptions) -> "Sweep":
        theta_deg = options.theta_deg if options.side in ("front", "back") else 90
        front = broadside(array, chosen_ports(array, options))
        return cls(array, options.receiver, options.side, theta_deg, front)

    @property
    def plane(self) -> str:
        return "elevation" if self.side == "above" else "azimuth"

    @property
    def title(self) -> str:
        if self.side == "above":
            return "Angle α from the zenith, toward port A, °"
        if self.theta_deg == 90:
            return "True angle of arrival α, °"
        return f"Azimuth from broadside at θ = {self.theta_deg:g}°, °"

    def drawn(self, ports: tuple[int, ...]) -> ArrayResponse:
        """The response at `ANGLES_DEG`, or on the map. Any mean is that of its `table`."""
        if self.side == "map":
            return self._response(ports, MAP_THETA_DEG, MAP_PHI_DEG)
        if self.side == "above":
            return self.table(ports).at(np.arange(90, 271))
        turns = 180 + ANGLES_DEG if self.side == "back" else -ANGLES_DEG
        azimuths = np.degrees(self.front) + turns
        if self.array.reference == "mean":
            azimuths = np.r_[azimuths, azimuths[1:-1] + 180]
        return self._response(ports, self.theta_deg, azimuths).at(np.arange(len(ANGLES_DEG)))

    def table(self, ports: tuple[int, ...]) -> ArrayResponse:
        """The response round the circle in steps of a degree, or over the sphere in fives."""
        if self.side == "map":
            return self._response(ports, MAP_THETA_DEG, MAP_PHI_DEG[:-1])
        if self.side != "above":
            return self._response(ports, self.theta_deg, np.arange(360.0))
        toward_a = np.degrees(self.front) - 90
        both = self._response(ports, np.arange(181.0), (toward_a + np.array([0, 180])) % 360)
        around = np.arange(-180, 180)
        return both.at(2 * np.abs(around) + (around < 0))

    def angles_of(self, phi_deg: Array) -> Array:
        """Where azimuths of the scene fall along the cut."""
        if self.side == "above":
            raise InputError("its angle is an azimuth, and this cut is in elevation")
        turned = phi_deg - np.degrees(self.front)
        return np.asarray(((turned if self.side == "back" else 180 - turned) % 360) - 180)

    def _response(
        self, ports: tuple[int, ...], theta_deg: Array | float, phi_deg: Array
    ) -> ArrayResponse:
        theta, phi = np.radians(theta_deg), np.radians(phi_deg)
        return response_at(self.array, ports, self.receiver, theta, phi)


def chosen_ports(array: DrivenArray, options: RangingOptions) -> tuple[int, int]:
    try:
        return check_pair(array, (options.requirement.port_a, options.requirement.port_b))
    except InputError as error:
        raise InputError(str(error), f"ranging-{error.field[-1].lower()}") from None


def every_port(array: DrivenArray) -> tuple[int, ...]:
    return tuple(range(1, array.count + 1))
