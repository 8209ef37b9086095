"""What a solved scenario and an imported array share: ports in their places, and their sources."""

import numpy as np

from ..units import GHZ, Array
from .arrays import distances
from .beam import Beam
from .pulses import Pulse


class DrivenArray:
    fed: int | str
    frequency_ghz: float
    pulse: Pulse
    beam: Beam

    @property
    def places(self) -> Array:
        """Of the feeds: [element, (x, y, z)] in metres."""
        raise NotImplementedError

    @property
    def positions(self) -> Array:
        """[element, (x, y)] in metres."""
        return self.places[:, :2]

    @property
    def count(self) -> int:
        return len(self.places)

    @property
    def lead_port(self) -> int:
        """The fed element's number, or 1 when all are fed."""
        return self.fed if isinstance(self.fed, int) else 1

    @property
    def neighbours(self) -> list[int]:
        """The other elements' numbers, nearest to the lead port first."""
        apart = distances(self.places)[self.lead_port - 1]
        return [int(index) + 1 for index in np.argsort(apart, kind="stable")[1:]]

    @property
    def source_delays(self) -> Array:
        """Seconds by which each source is late."""
        return self.beam.delays(self.positions) if self.fed == "all" else np.zeros(1)

    @property
    def frequency(self) -> float:
        """In hertz."""
        return self.frequency_ghz * GHZ
