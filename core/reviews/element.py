"""Figures of the isolated element: its surface current and its matched band."""

from typing import Any

import numpy as np

from ..array.network import Network
from ..scenario.scenario import Scenario, with_shapes
from ..units import amplitude_db


def surface_current(scenario: Scenario) -> Any:
    """Gives the current on the isolated fed element, for 1 V behind 50 ohms.

    It is at the scenario's frequency. Each kind of shape has its own form of the result, and
    docs/api.md lists them.
    """
    shape = with_shapes(scenario).lead_element.shape
    return shape.lone_current(scenario.frequency, scenario.lead_local_port, scenario.lead_share)


def matched_band(ports: Network, limit_db: float = -10.0) -> tuple[float, float] | None:
    """Gives the edges, in hertz, of the widest band in which S11 is at or below the limit.

    The sweep must be in rising order. The result is None if it is nowhere matched.
    """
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
