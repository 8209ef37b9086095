"""The directions that the Ranging tab sweeps, and its results along them."""

from dataclasses import dataclass

import numpy as np

from core import InputError
from core.measured.array import ImportedArray
from core.reviews.ranging import broadside, check_pair
from core.reviews.response import ArrayResponse, Receiver, response_at
from core.units import Array

from ..settings import Settings

ANGLES_DEG = np.arange(-90, 91.0)  # of a cut, from broadside or the zenith and toward port A
MAP_THETA_DEG, MAP_PHI_DEG = np.arange(5, 176.0, 5), np.arange(0, 361.0, 5)


@dataclass(frozen=True)
class Sweep:
    side: str  # in "front" or at the "back", at one theta; "above", over the zenith; or the "map"
    theta_deg: float
    front: float  # the azimuth of broadside

    @classmethod
    def of(cls, settings: Settings) -> "Sweep":
        front = broadside(settings.array, chosen_ports(settings))
        side = settings["ranging-side"]
        return cls(side, settings["ranging-theta"] if side in ("front", "back") else 90, front)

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

    def drawn(self, settings: Settings, ports: tuple[int, ...]) -> ArrayResponse:
        """At `ANGLES_DEG`, or on the map. An imported array's mean is that of its `table`."""
        if self.side == "map":
            return _response(settings, ports, MAP_THETA_DEG, MAP_PHI_DEG)
        if self.side == "above":
            return self.table(settings, ports).at(np.arange(90, 271))
        azimuths = np.degrees(self.front) + (
            180 + ANGLES_DEG if self.side == "back" else -ANGLES_DEG
        )
        if isinstance(settings.array, ImportedArray):
            rest = azimuths[1:-1] + 180
            return _response(settings, ports, self.theta_deg, np.r_[azimuths, rest]).at(
                np.arange(181)
            )
        return _response(settings, ports, self.theta_deg, azimuths)

    def table(self, settings: Settings, ports: tuple[int, ...]) -> ArrayResponse:
        """Round the whole circle in steps of a degree, or over the sphere in steps of five."""
        if self.side == "map":
            return _response(settings, ports, MAP_THETA_DEG, MAP_PHI_DEG[:-1])
        if self.side != "above":
            return _response(settings, ports, self.theta_deg, np.arange(360.0))
        toward_a = np.degrees(self.front) - 90
        both = _response(settings, ports, np.arange(181.0), (toward_a + np.array([0, 180])) % 360)
        around = np.arange(-180, 180)
        return both.at(2 * np.abs(around) + (around < 0))

    def angles_of(self, phi_deg: Array) -> Array:
        """Where azimuths of the scene fall along the cut."""
        if self.side == "above":
            raise InputError("its angle is an azimuth, and this cut is in elevation")
        turned = phi_deg - np.degrees(self.front)
        return np.asarray(((turned if self.side == "back" else 180 - turned) % 360) - 180)


def chosen_ports(settings: Settings) -> tuple[int, int]:
    try:
        return check_pair(settings.array, (settings["ranging-a"], settings["ranging-b"]))
    except InputError as error:
        raise InputError(str(error), f"ranging-{error.field[-1].lower()}") from None


def every_port(settings: Settings) -> tuple[int, ...]:
    return tuple(range(1, settings.array.count + 1))


def receiver_of(settings: Settings) -> Receiver:
    channel, detector = int(settings["ranging-channel"]), settings["ranging-detector"]
    return Receiver(channel, detector, settings["ranging-level"], settings["ranging-field"])


def _response(
    settings: Settings, ports: tuple[int, ...], theta_deg: Array | float, phi_deg: Array
) -> ArrayResponse:
    angles = np.radians(theta_deg), np.radians(phi_deg)
    return response_at(settings.array, ports, receiver_of(settings), *angles)
