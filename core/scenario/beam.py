"""The excitation of the ports when all of them are fed."""

from dataclasses import dataclass

import numpy as np

from ..checks import Part, checked, list_of, number, one_of
from ..errors import InputError
from ..units import LIGHT_SPEED, NS, Array
from .arrays import MAX_ELEMENTS

STEERING = ("delay", "phase", "none")
_PER_ELEMENT = {"amplitudes_v": 1.0, "phases_deg": 0.0, "delays_ns": 0.0}


def _each(low: float, high: float, unit: str) -> tuple[float, ...]:
    return checked((), list_of(number(low, high, unit), 0, MAX_ELEMENTS, "numbers"))


@dataclass(frozen=True)
class Beam(Part):
    """The amplitudes, phases, delays and steering of the sources, each of them behind 50 ohms.

    Elements past the end of a list get 1 V, 0° and 0 ns.
    """

    key = "beam"
    steering: str = checked("delay", one_of(STEERING))
    steer_deg: float = checked(90.0, number(-360, 360, "degrees"))
    amplitudes_v: tuple[float, ...] = _each(0, 1000, "V")
    phases_deg: tuple[float, ...] = _each(-3600, 3600, "degrees")
    delays_ns: tuple[float, ...] = _each(-50, 50, "ns")

    def check_for(self, count: int) -> None:
        """Raises InputError if a list is too long for `count` ports, or if no port is driven."""
        for name in _PER_ELEMENT:
            if (given := len(getattr(self, name))) > count:
                message = f"beam.{name} has {given} entries, but the array has {count} elements"
                raise InputError(message, self.path(name))
        if self._padded("amplitudes_v", count).max() < 1e-6:
            message = "beam.amplitudes_v is all zero, but one must be at least 1e-06 V"
            raise InputError(message, self.path("amplitudes_v"))

    def delays(self, positions: Array) -> Array:
        """Gives each source's true time delay in seconds, steering included."""
        own = self._padded("delays_ns", len(positions)) * NS
        return own + self._lead(positions) if self.steering == "delay" else own

    def voltages(self, positions: Array, frequencies: Array, design_frequency: float) -> Array:
        """Gives the source voltages [frequency, element], for positions[element, (x, y)] in metres.

        Steering by phase is exact only at `design_frequency`.
        """
        phases = np.radians(self._padded("phases_deg", len(positions)))
        if self.steering == "phase":
            phases -= 2 * np.pi * design_frequency * self._lead(positions)
        phases = phases - 2 * np.pi * np.outer(frequencies, self.delays(positions))
        return np.asarray(self._padded("amplitudes_v", len(positions)) * np.exp(1j * phases))

    def _lead(self, positions: Array) -> Array:
        """Gives the seconds by which each element's wave leads the origin's, toward `steer_deg`."""
        toward = np.radians(self.steer_deg)
        return np.asarray(positions @ [np.cos(toward), np.sin(toward)] / LIGHT_SPEED)

    def _padded(self, name: str, count: int) -> Array:
        given = getattr(self, name)
        return np.array([*given, *[_PER_ELEMENT[name]] * (count - len(given))])
