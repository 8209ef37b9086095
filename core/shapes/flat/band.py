"""A plate's matrix at every frequency that shares its mesh, from its matrices at a few.

The currents that are excited anywhere in that band span a space much smaller than the mesh's.
Within it, Re Z/k² and k·Im Z are smooth functions of k², even where the solution is not.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...solver.reduction import times
from ...units import Array
from .efie import efie_matrix
from .mesh import TriangleMesh

_SPARE_NODES = 6
_NEGLIGIBLE = 1e-4  # of a current, outside the space of the others


@dataclass(frozen=True, eq=False)
class Band:
    nodes: Array  # values of k², at Chebyshev's points
    matrices: Array  # [node, unknown, unknown]: Re Z/k² + j·k·Im Z
    basis: Array  # [the mesh's unknown, unknown], real

    def matrix(self, k: float) -> Array:
        """By Lagrange's polynomial."""
        others = ~np.eye(len(self.nodes), dtype=bool)
        above = np.where(others, k**2 - self.nodes, 1)
        weights = (above / np.where(others, self.nodes[:, None] - self.nodes, 1)).prod(axis=1)
        matrix: Array = np.tensordot(weights, self.matrices.view(float), 1).view(complex)
        matrix.real *= k**2
        matrix.imag /= k
        return matrix


def band_of(
    mesh: TriangleMesh, low_k: float, high_k: float, excited: Callable[[float, Array], Array]
) -> Band:
    """`excited` gives the currents [unknown, current] that matter, from k and the matrix there."""
    across = 2 * np.hypot(mesh.shape.radius, (mesh.shape.top - mesh.shape.bottom) / 2)
    count = int((high_k - low_k) * across / 2) + _SPARE_NODES
    along = (1 - np.cos((np.arange(count) + 0.5) * np.pi / count)) / 2
    nodes = low_k**2 + along * (high_k**2 - low_k**2)
    sampled = np.sqrt(nodes[np.linspace(0, count - 1, 3).round().astype(int)]).tolist()
    known = {k: efie_matrix(mesh, k) for k in sampled}
    currents = np.hstack([excited(k, matrix.copy()) for k, matrix in known.items()])
    currents /= np.linalg.norm(currents, axis=0)
    directions, sizes, _ = np.linalg.svd(currents.view(float), full_matrices=False)
    basis = np.ascontiguousarray(directions[:, sizes > _NEGLIGIBLE])

    def projected(k: float) -> Array:
        whole = known.pop(k) if k in known else efie_matrix(mesh, k)
        matrix = times(basis.T, times(basis.T, whole).T)
        return np.asarray(matrix.real / k**2 + 1j * k * matrix.imag)

    return Band(nodes, np.array([*map(projected, np.sqrt(nodes).tolist())]), basis)
