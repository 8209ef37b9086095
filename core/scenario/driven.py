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
from .surroundings import Plane


class DrivenArray(ABC):
    band_name: ClassVar[str]  # as in "the solved band"

    fed: int | str
    frequency_ghz: float
    pulse: Pulse
    beam: Beam
    termination: str | float | complex
    plane: Plane | None

    @property
    @abstractmethod
    def why_no_models(self) -> str:
        """Why it has no element alone, and so none of the paper's models; empty if it has."""

    @property
    def reference(self) -> str:
        """What range bias is measured from."""
        return "mean" if self.why_no_models else "lone element"

    @property
    def is_lossless(self) -> bool:
        """Whether it is known to radiate all that it accepts."""
        return False

    @property
    def has_known_loss(self) -> bool:
        """Whether it loses power, and its fields tell how much."""
        return False

    @abstractmethod
    def known_band(self, most_lost: float) -> tuple[float, float]:
        """The hertz within which its pulse can be had. Raises NoDataError if files leave out more
        than the share `most_lost` of its energy."""

    def carrier_for(self, pulse: ChannelPulse) -> float:
        """Where to read a phase, if `known_band` is not enough for a pulse."""
        return pulse.centre

    @property
    @abstractmethod
    def places(self) -> Array:
        """Where the ports are: [port, (x, y, z)] in metres."""

    @property
    def origins(self) -> Array:
        """Where the bodies and their images are, as far as that is known: [body, (x, y, z)]."""
        return self.places

    @property
    @abstractmethod
    def reach(self) -> float:
        """No source of field is further than this from the origin, in metres."""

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
        """Whether its field is smooth over the whole sphere, with no plane and no gap in data."""
        return False

    @property
    def mirror_line(self) -> float | None:
        """The heading of an upright plane in which it is known to be its own mirror image."""
        return None

    @property
    def rings_briefly(self) -> bool:
        """Whether its band may be thinned, since all its echoes are known to be short."""
        return False

    def distinct_ports(self, all_round: bool) -> list[int | str]:
        """The ports worth feeding in turn. Judged `all_round`, some may be images of others."""
        return list(range(1, self.count + 1))

    def replaced(self, **changes: Any) -> Self:
        return replace(self, **changes)  # type: ignore[type-var]

    @property
    def positions(self) -> Array:
        """Where the ports are from above: [port, (x, y)] in metres."""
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
        """Seconds by which each source is late."""
        return self.beam.delays(self.positions) if self.fed == "all" else np.zeros(1)

    @property
    def frequency(self) -> float:
        return self.frequency_ghz * GHZ
