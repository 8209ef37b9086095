"""Figures of the element alone."""

from dataclasses import dataclass

import numpy as np

from ..array.network import Network
from ..scenario.scenario import Scenario
from ..solver.clearance import ALONE, alone
from ..solver.flat.whole import WholePlate
from ..solver.limits import check_shape
from ..solver.revolved.mesh import mesh_for
from ..solver.shapes import Flat
from ..solver.store import revolved_at
from ..units import Z0, Array, amplitude_db


@dataclass(frozen=True, eq=False)
class SurfaceCurrent:
    """For 1 V behind 50 ohms: on the upper half of a mirrored outline, or from pole to pole."""

    points: Array  # [node, (rho, z)] in metres, ending at the upper pole
    current: Array  # complex amperes through the ring at each node

    @property
    def density(self) -> Array:
        """Amperes per metre; zero at the pole."""
        return np.asarray(self.current / np.maximum(2 * np.pi * self.points[:, 0], 1e-12))


@dataclass(frozen=True, eq=False)
class PlateCurrent:
    """For 1 V behind 50 ohms, and both faces together."""

    triangles: Array  # [triangle, corner, (x, z)] in metres
    density: Array  # [triangle, (x, z)]: complex amperes per metre at its centre

    @property
    def points(self) -> Array:
        return np.asarray(self.triangles.mean(axis=1))


def surface_current(scenario: Scenario) -> SurfaceCurrent | PlateCurrent:
    """The fed element's current when it stands alone, at the scenario's frequency."""
    shape, frequency = scenario.lead_element.shape, scenario.frequency
    share = 0.5 if scenario.scene.halved[scenario.lead_port - 1] else 1
    if isinstance(shape, Flat):
        check_shape(shape, frequency, ALONE)
        plate = WholePlate(shape, frequency, ALONE)
        current, corners = plate.driven / (share * plate.impedance + Z0), plate.mesh.corners
        density = plate.mesh.density(current, np.full((1, 3), 1 / 3), slice(None))[1]
        return PlateCurrent(np.stack([corners.real, corners.imag], axis=-1), density[:, 0, :2])
    body = revolved_at(shape, frequency, alone(shape))
    mesh = mesh_for(shape, frequency, body.clearance)
    poles = 1 - mesh.parity, 1
    rings = np.pad(body.basis[: len(mesh.nodes) - sum(poles), 0].astype(complex), poles)
    return SurfaceCurrent(mesh.nodes.copy(), 2 * np.pi * rings / (share * body.impedance + Z0))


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
