"""The waves that neighbours can send to a board: those of small dipoles all round it."""

import numpy as np
import scipy

from ...progress import together
from ...solver.points import phasors
from ...solver.preparation import Clearance
from ...solver.reduction import times
from ...units import ETA, Array
from .system import BoardSystem

_FURTHEST = 2.0  # over k. Dipoles that far out, and that dense, also make every wave from far off
_SPACING = 0.75  # of the dipoles, over their distance from the board
_WEIGHT = 0.1  # a real neighbour is on one side, never all round
_AT_ONCE = 40


def waves_on(system: BoardSystem, k: float, clearance: Clearance) -> Array:
    """Tested fields [wave, unknown], in single precision. By reciprocity they are each unknown's E
    and eta·H at the dipoles, scaled so that their squares sum to the reactive ohms out there."""
    places, depths = _dipoles(system, k, clearance)
    scale = np.sqrt(_WEIGHT * k / ETA * _SPACING**2 * depths**3) * ETA / (4 * np.pi)
    moments = [each.astype(np.float32) for each in system.moments]
    runs = np.array_split(np.arange(len(places)), 2 + len(places) // _AT_ONCE)

    def of_some(run: Array) -> list[Array]:
        steps = (places[run].T[:, None] - system.facets.points.T[..., None]).astype(np.float32)
        apart = np.sqrt((steps**2).sum(axis=0))
        green = phasors(-k * apart) * (scale[run] / apart).astype(np.float32)
        gradient = steps * (green * (-1 / apart - np.complex64(1j * k)) / apart)
        rows = []
        for own, other in ((moments[:4], moments[4:]), (moments[4:], moments[:4])):
            for x, y, z in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
                field = k * times(own[x], green) + times(own[3], gradient[x]) / k
                rows.append((field + times(other[z], gradient[y]) - times(other[y], gradient[z])).T)
        return rows

    return np.vstack([row for rows in together(of_some, runs) for row in rows])


def _dipoles(system: BoardSystem, k: float, clearance: Clearance) -> tuple[Array, Array]:
    """Places on a shell round the board, as near as other metal may come; and how near that is."""
    shape, on_skin = system.shape, system.facets.corners.mean(axis=1)
    depths = np.minimum(clearance.at(shape, on_skin[:, 0], on_skin[:, 2]), _FURTHEST / k)
    ways = np.array([each for each in np.ndindex(3, 3, 3) if each != (1, 1, 1)]) - 1.0
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    places = (on_skin + ways[:, None] * depths[:, None]).reshape(-1, 3)
    depths = np.tile(depths, len(ways))
    is_free = shape.distance_to(places) > 0.9 * depths
    tree, chosen = scipy.spatial.KDTree(places), []
    for index in np.argsort(depths, kind="stable").tolist():
        if is_free[index]:
            chosen.append(index)
            is_free[tree.query_ball_point(places[index], _SPACING * depths[index])] = False
    return places[chosen], depths[chosen]
