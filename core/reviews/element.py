"""Figures of the element alone."""

from dataclasses import dataclass

import numpy as np

from ..array.network import Network
from ..scenario.scenario import Scenario
from ..solver.store import element_at
from ..units import Z0, Array, amplitude_db


@dataclass(frozen=True, eq=False)
class SurfaceCurrent:
    """On the upper half of the outline, for 1 V behind 50 ohms."""

    points: Array  # [node, (rho, z)] in metres, from the feed to the pole
    current: Array  # complex amperes through the ring at each node

    @property
    def density(self) -> Array:
        """Amperes per metre; zero at the pole."""
        return np.asarray(self.current / np.maximum(2 * np.pi * self.points[:, 0], 1e-12))


def surface_current(scenario: Scenario) -> SurfaceCurrent:
    """The isolated element's current at the scenario's frequency."""
    element = element_at(scenario.element.outline, scenario.frequency)
    return SurfaceCurrent(
        element.outline_nodes.copy(), element.outline_current / (element.impedance + Z0)
    )


def matched_band(ports: Network, limit_db: float = -10.0) -> tuple[float, float] | None:
    """The widest stretch of a rising sweep, in hertz, where S11 is at or below the limit."""
    f, excess = ports.frequencies, amplitude_db(ports.s[:, 0, 0]) - limit_db
    inside = excess <= 0
    before = np.flatnonzero(inside[1:] != inside[:-1])
    crossings = f[before] + np.diff(f)[before] * excess[before] / (
        excess[before] - excess[before + 1]
    )
    bands = np.r_[f[:1][inside[:1]], crossings, f[-1:][inside[-1:]]].reshape(-1, 2)
    if not len(bands):
        return None
    low, high = bands[np.ptp(bands, axis=1).argmax()]
    return float(low), float(high)
