"""A whole design: the page, links, files, the command line and cache keys all use it."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..errors import InputError, brief, invalid
from ..solver.limits import check_element
from ..solver.store import gap_class
from ..units import GHZ, MM, Array
from .arrays import LAYOUTS, MAX_ELEMENTS, MAX_EXTENT_MM, MIN_GAP_MM, Layout, Linear, distances
from .beam import Beam
from .checks import Part, checked, known_keys, number, one_of, part_of, whole
from .elements import ELEMENTS, Bicone, Element
from .pulses import PULSES, GaussianPulse, Pulse

FORMAT_VERSION = 1
LOWEST_GHZ, HIGHEST_GHZ = 0.5, 18.0
ILLUMINATIONS = ("neighbour", "as-printed")

check_frequency = number(LOWEST_GHZ, HIGHEST_GHZ, "GHz")


def _fed(name: str, value: Any) -> int | str:
    if isinstance(value, str):
        if value != "all":
            raise invalid(name, value, 'an element\'s number or "all"')
        return value
    return whole(1, MAX_ELEMENTS)(name, value)


def _termination(name: str, value: Any) -> str | float | complex:
    if isinstance(value, str):
        if value not in ("open", "short"):
            raise invalid(name, value, '"open", "short", a number of ohms or [re, im]')
        return value
    parts = (value.real, value.imag) if isinstance(value, complex) else value
    resistance = number(0, 1e9, "ohms")
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        return resistance(name, value)
    reactance = number(-1e9, 1e9, "ohms")(f"{name}[2]", parts[1])
    return complex(resistance(f"{name}[1]", parts[0]), reactance)


@dataclass(frozen=True)
class Scenario(Part):
    """A frozen, validated design. Parts may be given as objects or as their dicts.

    Raises InputError, naming the field, its value and what is allowed.
    """

    element: Element = checked(Bicone(), part_of(*ELEMENTS))
    array: Layout = checked(Linear(), part_of(*LAYOUTS))
    fed: int | str = checked(1, _fed)
    termination: str | float | complex = checked("open", _termination)
    frequency_ghz: float = checked(7.0, check_frequency)
    illumination: str = checked(ILLUMINATIONS[0], one_of(ILLUMINATIONS))
    pulse: Pulse = checked(GaussianPulse(), part_of(*PULSES))
    beam: Beam = checked(Beam(), part_of(Beam))

    def check_together(self) -> None:
        if isinstance(self.fed, int) and self.fed > self.count:
            raise invalid("fed", self.fed, f'an element from 1 to {self.count}, or "all"')
        if self.fed == "all":
            self.beam.check_for(self.count)
        self._check_distances()
        check_element(self.element.outline, self.frequency, gap_class(self.gap))

    def _check_distances(self) -> None:
        name = self.array.path(self.array.size_key)
        apart = distances(self.positions) / MM
        if apart.max() > MAX_EXTENT_MM:
            raise InputError(
                f"{name} makes the array {apart.max():.0f} mm across, but it must be at most "
                f"{MAX_EXTENT_MM:.0f} mm",
                name,
            )
        if self.gap < MIN_GAP_MM * MM - 1e-9:
            np.fill_diagonal(apart, np.inf)
            first, second = np.unravel_index(apart.argmin(), apart.shape)
            width = self.element.width_mm
            raise InputError(
                f"{name} puts elements {first + 1} and {second + 1} only {apart.min():.6g} mm "
                f"apart, but they must be at least {width + MIN_GAP_MM:g} mm apart so as not to "
                f"overlap ({width:g} mm wide, plus a {MIN_GAP_MM:g} mm gap)",
                name,
            )

    @cached_property
    def positions(self) -> Array:
        """[element, (x, y)] in metres."""
        positions = self.array.xy_mm() * MM
        positions.flags.writeable = False
        return positions

    @property
    def count(self) -> int:
        return len(self.positions)

    @cached_property
    def gap(self) -> float:
        """The narrowest clearance between two elements, in metres; infinite for one element."""
        apart = distances(self.positions) + np.diag(np.full(self.count, np.inf))
        return float(apart.min() - self.element.width_mm * MM)

    @property
    def lead_port(self) -> int:
        """The fed element's number, or 1 when all are fed."""
        return self.fed if isinstance(self.fed, int) else 1

    @property
    def neighbours(self) -> list[int]:
        """The other elements' numbers, nearest to the lead port first."""
        apart = distances(self.positions)[self.lead_port - 1]
        return [int(index) + 1 for index in np.argsort(apart, kind="stable")[1:]]

    @property
    def reach(self) -> float:
        """No metal is further than this from the origin, in metres."""
        outline = np.array(self.element.outline)
        return float(np.hypot(*self.positions.T).max() + np.hypot(*outline.T).max())

    @property
    def source_delays(self) -> Array:
        """Seconds by which each source is late."""
        return self.beam.delays(self.positions) if self.fed == "all" else np.zeros(1)

    @property
    def frequency(self) -> float:
        """In hertz."""
        return self.frequency_ghz * GHZ

    def resized(self, size_mm: float) -> Self:
        """The same design at another spacing (for a circle, radius)."""
        return replace(self, array=self.array.resized(size_mm))

    def to_dict(self) -> dict[str, Any]:
        return {"version": FORMAT_VERSION, **super().to_dict()}

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        # The version comes first: a newer file's unknown keys are not the user's mistake.
        version = data.get("version", FORMAT_VERSION) if isinstance(data, dict) else FORMAT_VERSION
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(
                f"version is {brief(version)}, but this release reads up to {FORMAT_VERSION}; "
                "upgrade UWB Array Lab to open it",
                "version",
            )
        whole(1, FORMAT_VERSION)("version", version)
        names = [each.name for each in fields(cls)]  # a file's "view" is for the page and reports
        values = known_keys("scenario", data, ["version", *names, "view"])
        return cls(**{name: values[name] for name in names if name in values})


def in_band(frequencies: Array) -> Array:
    return (frequencies >= LOWEST_GHZ * GHZ) & (frequencies <= HIGHEST_GHZ * GHZ)


def frequencies_for(scenario: Scenario, frequencies: Any) -> Array:
    """`frequencies` as a checked 1-D array in hertz; the scenario's own if None."""
    if frequencies is None:
        return np.array([scenario.frequency])
    values = np.atleast_1d(np.asarray(frequencies, float))
    if values.ndim != 1 or not values.size:
        raise invalid("frequencies", frequencies, "one or more numbers, in hertz")
    for extreme in (values.min(), values.max()):
        check_frequency("frequency", round(float(extreme) / GHZ, 12))
    return values
