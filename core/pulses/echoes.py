"""When a neighbour's echo should arrive, by geometry alone."""

import numpy as np

from ..geometry.frames import directions
from ..scenario.scenario import Scenario
from ..units import LIGHT_SPEED, Array


def arrival_times(scenario: Scenario, source: int, theta: float, phi: Array) -> Array:
    """Seconds by way of each body's origin, images included: [body, phi]. The row of the `source`,
    a body's index, is the direct pulse's."""
    scene = scenario.scene
    travelled = scene.distances[source].copy()
    travelled[scene.originals == source] = 0  # its image speaks at the same moment
    ahead = scene.places @ directions(np.array(theta), phi).T
    return np.asarray((travelled[:, None] - ahead) / LIGHT_SPEED)
