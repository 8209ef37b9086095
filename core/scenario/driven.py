"""The description that patterns, pulses and reviews work from: ports in their places, and sources.

A `Scenario` and an `ImportedArray` both have it. Their fields and network come from a
`FieldSource`; see core/array/solved.py.
"""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np

from ..units import GHZ, Array
from .arrays import distances
from .beam import Beam
from .pulses import ChannelPulse, Pulse
from .room import Room, Tag
from .surroundings import Plane


class DrivenArray(ABC):
    """An array of ports with their sources and loads, whether it is solved or imported."""

    band_name: ClassVar[str]  # as in "the solved band"

    fed: int | str
    frequency_ghz: float
    pulse: Pulse
    beam: Beam
    termination: str | float | complex
    plane: Plane | None
    room: Room | None
    tag: Tag | None

    @property
    @abstractmethod
    def why_no_models(self) -> str:
        """The reason why the paper's models, which need an isolated element, do not apply; or
        ""."""

    @property
    def reference(self) -> str:
        """The reference that range bias is measured from: "lone element" or "mean"."""
        return "mean" if self.why_no_models else "lone element"

    @property
    def is_lossless(self) -> bool:
        """Whether the array is known to radiate all the power that it accepts."""
        return False

    @property
    def has_known_loss(self) -> bool:
        """Whether the array dissipates power, and its fields tell how much."""
        return False

    @abstractmethod
    def known_band(self, most_lost: float) -> tuple[float, float]:
        """Gives the edges, in hertz, of the band in which the response to the pulse can be had.

        It raises NoDataError if files leave out more than the share `most_lost` of the pulse's
        energy.
        """

    def carrier_for(self, pulse: ChannelPulse) -> float:
        """Gives the frequency at which to read a phase, if `known_band` is not enough for a
        pulse."""
        return pulse.centre

    @property
    @abstractmethod
    def places(self) -> Array:
        """The ports' positions [port, (x, y, z)], in metres."""

    @property
    def origins(self) -> Array:
        """The positions [body, (x, y, z)] of the bodies and their images, or else of the ports."""
        return self.places

    @property
    @abstractmethod
    def reach(self) -> float:
        """The radius, in metres, of a sphere about the origin that holds every source of field."""

    @property
    def span(self) -> float:
        """The greatest distance between two bodies, images or ports, in metres."""
        return float(max(distances(self.origins).max(), distances(self.places).max()))

    @property
    @abstractmethod
    def ringing(self) -> float:
        """The seconds to allow for an element's pulse to die away."""

    @property
    def is_known_all_round(self) -> bool:
        """Whether the field is smooth over the whole sphere, with no plane and no missing data."""
        return False

    @property
    def mirror_line(self) -> float | None:
        """The azimuth of a vertical plane of mirror symmetry, in radians, or None if none is
        known."""
        return None

    @property
    def rings_briefly(self) -> bool:
        """Whether all echoes are known to be short, so that a sweep may skip frequencies."""
        return False

    def distinct_ports(self, all_round: bool) -> list[int | str]:
        """Gives the ports to feed in turn. For an `all_round` view, symmetry may spare some."""
        return list(range(1, self.count + 1))

    def replaced(self, **changes: Any) -> Self:
        return replace(self, **changes)  # type: ignore[type-var]

    @property
    def positions(self) -> Array:
        """The ports' positions seen from above, as [port, (x, y)] in metres."""
        return self.places[:, :2]

    @property
    def count(self) -> int:
        return len(self.places)

    @property
    def lead_port(self) -> int:
        """The fed port's number, or 1 when all are fed."""
        return self.fed if isinstance(self.fed, int) else 1

    @property
    def neighbours(self) -> list[int]:
        """The other ports' numbers, nearest to the lead port first."""
        apart = distances(self.places)[self.lead_port - 1]
        return [int(index) + 1 for index in np.argsort(apart, kind="stable")[1:]]

    @property
    def source_delays(self) -> Array:
        """The delay of each source, in seconds."""
        return self.beam.delays(self.positions) if self.fed == "all" else np.zeros(1)

    @property
    def frequency(self) -> float:
        return self.frequency_ghz * GHZ
