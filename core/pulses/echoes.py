"""When a neighbour's echo should arrive, by geometry alone."""

import numpy as np

from ..scenario.scenario import Scenario
from ..units import LIGHT_SPEED, Array


def arrival_times(scenario: Scenario, source: int, theta: float, phi: Array) -> Array:
    """Seconds by way of each element's axis: [element, phi]. The source's own row is direct."""
    positions = scenario.positions
    travelled = np.hypot(*(positions - positions[source - 1]).T)
    ahead = np.sin(theta) * positions @ np.array([np.cos(phi), np.sin(phi)])
    return np.asarray((travelled[:, None] - ahead) / LIGHT_SPEED)
