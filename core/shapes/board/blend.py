"""Every board of a `Family` at every frequency of its band, from a few that are solved.

As in a `Band`, the ports' currents span a small space, and in that space the matrix is smooth. The
air's share of it depends on the spacing and on k, and the slab's on the spacing and on the slab's
own wavenumber. So permittivity costs no nodes of its own.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...interpolation import lagrange_weights
from ...solver.points import phasors, plane_wave_parts
from ...solver.reduction import times
from ...solver.scene import directions
from ...units import ETA, Array
from .grid import RADIATING


class Member(NamedTuple):
    """One board of a family."""

    gap: float  # see `Family.gap_at`
    permittivity: float
    refraction: complex


@dataclass(frozen=True, eq=False)
class Blend:
    """It is all arrays, so it can be kept on disk."""

    gaps: Array  # nodes
    in_air: Array  # nodes of k
    in_slab: Array  # nodes of k times the root of the permittivity
    path: float  # its phase is taken out before interpolating in k
    ports: Array  # [sector, unknown, port]
    points: Array  # [point, (x, y, z)]
    moments: Array  # [gap, point, part, unknown of either sector]
    air: Array  # its `BoardSystem.terms`, summed: [gap, node, sector, unknown, unknown]
    slab: Array  # [gap, node, term, sector, unknown, unknown]

    def driven(self, member: Member, k: Array) -> tuple[Array, Array]:
        """Z[frequency, port, port]; and the currents [frequency, unknown, port] for 1 A at each
        port, with the others open."""
        air, slab = (self._at(member, each) for each in (self.air, self.slab))
        slab = _mixed(member.refraction ** np.arange(-2, 1), slab.swapaxes(0, 1))
        matrices = self._along(self.in_air, k, air)
        matrices += self._along(self.in_slab, k * np.sqrt(member.permittivity), slab)
        by_sector = np.linalg.solve(matrices, self.ports.astype(np.complex64))
        shorted = by_sector.reshape(len(k), -1, self.ports.shape[2]) * (k / ETA)[:, None, None]
        impedance = np.linalg.inv(np.vstack([*self.ports]).T @ shorted)
        return impedance, shorted @ impedance

    def far_fields(
        self, member: Member, k: Array, currents: Array, theta: Array, phi: Array
    ) -> Array:
        """r·E[frequency, direction, (theta, phi), port] of those currents, for pairs of angles."""
        unknowns = self._at(member, self.moments).reshape(-1, currents.shape[1])
        ahead = (directions(theta, phi) @ self.points.T).astype(np.float32)
        sums = [
            phasors(each * ahead) @ times(unknowns, own).reshape(len(self.points), -1)
            for each, own in zip(k.tolist(), currents.astype(np.complex64), strict=True)
        ]
        by_part = np.reshape(sums, (len(k), len(theta), len(RADIATING), -1))
        across = plane_wave_parts(theta, phi)[..., RADIATING]
        fields: Array = np.einsum("dax,fdxp->fdap", across, by_part, optimize=True)
        return np.asarray(fields * (-1j * k * ETA / (4 * np.pi))[:, None, None, None])

    def _at(self, member: Member, by_gap: Array) -> Array:
        return _mixed(lagrange_weights(self.gaps, member.gap), by_gap)

    def _along(self, nodes: Array, wanted: Array, by_node: Array) -> Array:
        turns = np.exp(1j * self.path * (nodes - wanted[:, None]))
        return _mixed(lagrange_weights(nodes, wanted) * turns, by_node)


def _mixed(weights: Array, values: Array) -> Array:
    return np.tensordot(weights.astype(values.dtype), values, 1)
