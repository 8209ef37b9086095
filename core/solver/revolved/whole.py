"""A body of revolution with all its unknowns: [(cosine, sine), order, unknown], flattened."""

import numpy as np

from ...units import Array, wavenumber
from ..clearance import Clearance
from ..points import PointSources
from ..reduction import OpenResponse
from ..shapes import Revolved
from .efie import efie_matrices
from .element import top_order
from .mesh import mesh_for
from .rings import Rings, orders_felt


class WholeRevolved:
    def __init__(self, shape: Revolved, frequency: float, clearance: Clearance) -> None:
        k = wavenumber(frequency)
        self.mesh = mesh_for(shape, frequency, clearance)
        self._orders = np.arange(top_order(shape, k, clearance) + 1)
        self._responses = [
            OpenResponse(matrix, self.mesh.port if m == 0 and shape.has_port else None)
            for m, matrix in enumerate(efie_matrices(self.mesh, k, self._orders[-1]))
        ]
        self._rings = Rings.on(self.mesh)
        felt = orders_felt(self._rings.places, shape, clearance, k).max()
        self._around = int(max(felt, len(self._orders)) + len(self._orders) + 1)
        self.points = self._rings.around(np.full(len(self._rings.places), self._around))[2]
        driven, self.impedance = self._responses[0].driven, self._responses[0].impedance
        self.driven = np.pad(driven, (0, (2 * len(self._orders) - 1) * len(driven)))

    def tested(self, incident: Array) -> Array:
        phi = np.arange(self._around) * 2 * np.pi / self._around
        x, y, z, divergence = np.moveaxis(incident.reshape(-1, self._around, 4), -1, 0)
        radial, azimuthal = x * np.cos(phi) + y * np.sin(phi), y * np.cos(phi) - x * np.sin(phi)
        angle = np.outer(phi, self._orders) - np.array([0, np.pi / 2])[:, None, None]
        cos, sin = (each(angle) * 2 * np.pi / self._around for each in (np.cos, np.sin))
        charge = divergence @ cos
        parts = [radial @ cos, -azimuthal @ sin, z @ cos, charge, -self._orders * charge]
        # p part, f family, r ring, m order, u unknown.
        return np.ravel(np.einsum("pfrm,rpu->fmu", parts, self._rings.basis, optimize=True))

    def open_response(self, tested: Array) -> Array:
        by_order = tested.reshape(2, len(self._orders), -1).transpose(1, 2, 0)
        currents = [solve(volts) for solve, volts in zip(self._responses, by_order, strict=True)]
        return np.transpose(currents, (2, 0, 1)).ravel()

    def sources(self, current: Array, spacing: float) -> PointSources:
        rings = Rings.on(self.mesh, np.ceil(self.mesh.lengths / (2 * spacing)).clip(1).astype(int))
        counts = np.maximum(self._around, np.ceil(2 * np.pi * rings.places.real / spacing))
        by_order = current.reshape(2, len(self._orders), -1).transpose(1, 2, 0)
        each = (
            rings.sources(rings.moments(m, both), np.full(2, m), np.arange(2), counts.astype(int))
            for m, both in enumerate(by_order)
        )
        total = next(each)
        for more in each:
            total.moments[:] += more.moments
        return total.carrying(np.ones((2, 1)))
