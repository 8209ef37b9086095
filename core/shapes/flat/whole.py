"""A plate with all its unknowns."""

import numpy as np

from ...solver.body import Surface
from ...solver.points import PointSources
from ...solver.preparation import Clearance
from ...solver.reduction import OpenResponse, times
from ...solver.skeleton import SKETCHY
from ...units import Array, wavenumber
from .efie import efie_matrix
from .geometry import FlatGeometry, in_space
from .mesh import PARTS, RULE, mesh_for, top_frequency
from .prepared import on_skeleton


class WholePlate:
    def __init__(self, shape: FlatGeometry, frequency: float, clearance: Clearance) -> None:
        self.mesh = mesh_for(shape, frequency, clearance)
        matrix = efie_matrix(self.mesh, wavenumber(frequency))
        self._response = OpenResponse(matrix, self.mesh.ports)
        self._top = top_frequency(shape, frequency)
        self.nbytes = 16 * self.mesh.count**2
        self.points = in_space(self.mesh.points)
        self.driven, self.impedance = self._response.driven, self._response.impedance

    def tested(self, incident: Array) -> Array:
        by_part = zip(self.mesh.moments, PARTS @ incident.T, strict=True)
        return np.asarray(sum(moments @ volts for moments, volts in by_part))

    def open_response(self, tested: Array) -> Array:
        return self._response(tested[:, None])[:, 0]

    def sources(self, currents: Array, spacing: float) -> PointSources:
        corners = self.mesh.corners
        longest = np.abs(corners - np.roll(corners, 1, axis=1)).max(axis=1)
        splits = np.ceil(longest / (2 * spacing)).clip(1).astype(int)
        places, moments = [], []
        for count in np.unique(splits).tolist():
            some = splits == count
            sampled = [self.mesh.density(each, _split_rule(count), some) for each in currents.T]
            at, density = sampled[0][0], np.stack([each for _, each in sampled], axis=-1)
            places.append(at.ravel())
            shares = self.mesh.areas[some, None, None, None] / at.shape[1]
            moments.append((density * shares).reshape(-1, 3, len(sampled)))
        return PointSources(in_space(np.concatenate(places)), np.concatenate(moments), PARTS)

    def skeleton(self, currents: Array, depth: float) -> PointSources:
        places, moments = on_skeleton(
            self.mesh, self._top, Clearance(depth, anywhere=depth), SKETCHY
        )
        summed = times(moments.reshape(-1, len(currents)), currents)
        return PointSources(in_space(places), summed.reshape(len(places), 3, -1), PARTS)

    def surface(self, current: Array) -> Surface:
        mesh = self.mesh
        at_corners = np.linalg.norm(
            mesh.density(current, np.eye(3), slice(None))[1][..., :2], axis=2
        )
        corners = mesh.triangles.ravel()
        density = np.bincount(corners, at_corners.ravel()) / np.bincount(corners).clip(1)
        return Surface(in_space(mesh.vertices[: len(density)]), mesh.triangles, density)


def _split_rule(count: int) -> Array:
    """`RULE` on each of the count² equal pieces of a triangle."""
    upright, inverted = (
        [(a, b, total - a - b) for a in range(total + 1) for b in range(total + 1 - a)]
        for total in (count - 1, count - 2)
    )
    pieces = [*(each + RULE for each in upright), *(np.add(each, 1) - RULE for each in inverted)]
    return np.vstack(pieces) / count
