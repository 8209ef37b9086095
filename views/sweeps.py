"""The directions that the Ranging tab sweeps, and its results along them."""

from dataclasses import dataclass

import numpy as np

from core import InputError
from core.reviews.ranging import broadside, check_pair, over_the_top, uprightness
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
    upright: int = 0  # see `uprightness`. Such a pair's cuts are in elevation, through its front

    @classmethod
    def of(cls, array: DrivenArray, options: RangingOptions) -> "Sweep":
        ports = chosen_ports(array, options)
        upright = uprightness(array, ports)
        side = "front" if upright and options.side == "above" else options.side
        theta_deg = options.theta_deg if side in ("front", "back") and not upright else 90
        return cls(array, options.receiver, side, theta_deg, broadside(array, ports), upright)

    @property
    def plane(self) -> str:
        is_level = self.side == "map" or (self.side != "above" and not self.upright)
        return "azimuth" if is_level else "elevation"

    @property
    def title(self) -> str:
        if self.side == "above":
            return "Angle α from the zenith, toward port A, °"
        if self.upright:
            return "Elevation α from the horizon, toward port A, °"
        if self.theta_deg == 90:
            return "True angle of arrival α, °"
        return f"Azimuth from broadside at θ = {self.theta_deg:g}°, °"

    def drawn(self, ports: tuple[int, ...]) -> ArrayResponse:
        """Gives the response at `ANGLES_DEG`, or on the map. Any mean is that of `table`."""
        if self.side == "map":
            return self._response(ports, MAP_THETA_DEG, MAP_PHI_DEG)
        if self.side == "above":
            return self.table(ports).at(np.arange(90, 271))
        if self.upright:
            theta_deg = 90 - self.upright * ANGLES_DEG.astype(int)
            return self.table(ports).at(
                (180 + (-theta_deg if self.side == "back" else theta_deg)) % 360
            )
        turns = 180 + ANGLES_DEG if self.side == "back" else -ANGLES_DEG
        azimuths = np.degrees(self.front) + turns
        if self.array.reference == "mean":
            azimuths = np.r_[azimuths, azimuths[1:-1] + 180]
        return self._response(ports, self.theta_deg, azimuths).at(np.arange(len(ANGLES_DEG)))

    def table(self, ports: tuple[int, ...]) -> ArrayResponse:
        """Gives the response round the circle in steps of 1°, or over the sphere in steps of 5°."""
        if self.side == "map":
            return self._response(ports, MAP_THETA_DEG, MAP_PHI_DEG[:-1])
        if self.plane == "azimuth":
            return self._response(ports, self.theta_deg, np.arange(360.0))
        azimuth = self.front if self.upright else self.front - np.pi / 2
        return over_the_top(self.array, ports, self.receiver, azimuth)

    def angles_of(self, phi_deg: Array) -> Array:
        """Converts azimuths of the scene to angles along the cut, in degrees."""
        if self.plane == "elevation":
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
