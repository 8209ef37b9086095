"""The times at which the neighbours' echoes should arrive, from geometry alone."""

import numpy as np

from ..geometry.frames import directions
from ..scenario.scenario import Scenario
from ..units import LIGHT_SPEED, Array


def arrival_times(scenario: Scenario, source: int, theta: float, phi: Array) -> Array:
    """Gives the delay[body, phi] in seconds of the path by way of each body's origin.

    Images are included. `source` is a body's index, and its row is the direct pulse's delay.
    """
    scene = scenario.scene
    travelled = scene.distances[source].copy()
    travelled[scene.originals == source] = 0  # its image radiates at the same moment
    ahead = scene.places @ directions(np.array(theta), phi).T
    return np.asarray((travelled[:, None] - ahead) / LIGHT_SPEED)
