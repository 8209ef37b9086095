"""The few currents of a body that its neighbours can excite."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array

from ..memory import PREPARED, remembered
from ..progress import stepwise, together
from ..units import Array

# A current is dropped if it returns less than this of a neighbour's wave. The error in the
# result is of about its square.
TRUNCATION = 1e-2
FAR_WEIGHT = 0.3  # how much a wave that leaves the array counts, against one that returns
_WORTH_A_THREAD = 1000  # unknowns


class OpenResponse:
    """Maps tested incident fields to currents, with no current allowed through any port.

    ports[unknown, port] gives each port's current. `solve` inverts the body's symmetric matrix.
    """

    def __init__(self, solve: Callable[[Array], Array], ports: Array) -> None:
        self._solve = solve
        self._ports = ports
        self.impedance: Array = np.zeros((0, 0), complex)  # [port, port]
        self.driven: Array = ports.astype(complex)  # [unknown, port]: 1 A there, the others open
        if ports.size:
            shorted = self._solve(ports).astype(complex, copy=False)
            self.impedance = np.linalg.inv(ports.T @ shorted)
            self.driven = shorted @ self.impedance

    def __call__(self, incident: Array) -> Array:
        currents = self._solve(incident).astype(complex, copy=False)
        if self._ports.size:
            currents -= self.driven @ (self._ports.T @ currents)
        return currents


def by_lapack(matrix: Array) -> Callable[[Array], Array]:
    """The `solve` of a symmetric matrix in double precision, which is overwritten."""
    # Here and below, scipy's and numpy's wrappers would take longer than the work.
    factors = lapack.zgetrf(matrix.T, overwrite_a=True)[:2]
    return lambda right: lapack.zgetrs(*factors, right)[0]


def by_sector(solvers: Sequence[Callable[[Array], Array]]) -> Callable[[Array], Array]:
    """The `solve` of a system whose equal parts do not couple."""

    def solve(right: Array) -> Array:
        parts = np.split(right, len(solvers))
        loop = together if len(parts[0]) > _WORTH_A_THREAD else stepwise
        return np.vstack(loop(lambda n: solvers[n](parts[n]), range(len(solvers))))

    return solve


def strongest_currents(
    response: OpenResponse, waves: Array, threshold: float, probes: int = 12
) -> tuple[Array, Array]:
    """The singular currents of waves·response·wavesᵀ above `threshold`, and the tested fields that
    drive them: each [unknown, current].

    That matrix has low rank, so a few random probes find its range much sooner than a full SVD.
    """
    most = min(waves.shape)
    probes = min(probes, most)
    while True:
        sketch = times(waves, response(times(waves.T, _probes(len(waves), probes))))
        incident = times(waves.T, lapack.zungqr(*lapack.zgeqrf(sketch)[:2])[0].conj())
        currents = response(incident)
        _, strengths, directions = np.linalg.svd(incident.T @ currents)
        kept = int((strengths > threshold).sum())
        if kept <= probes - 4 or probes == most:
            mix = directions[:kept].conj().T / np.sqrt(strengths[:kept])
            return currents @ mix, incident @ mix
        probes = min(2 * probes, most)


def times(matrix: Array | csr_array, columns: Array) -> Array:
    """matrix @ columns. A real matrix acts on real and imaginary parts alike, at less cost."""
    if matrix.dtype.kind == "c" or not np.iscomplexobj(columns):
        return np.asarray(matrix @ columns)
    kind = np.result_type(matrix.dtype, columns.dtype)
    pairs = np.ascontiguousarray(columns, kind).view(np.finfo(kind).dtype)
    return np.asarray(matrix @ pairs).view(kind)


def gram_root(gram: Array) -> Array:
    """Rows W with WᵀW = |gram|, less those of no weight."""
    values, vectors = np.linalg.eigh(gram)
    kept = np.abs(values) > 1e-9 * np.abs(values).max()
    return np.asarray((vectors[:, kept] * np.sqrt(np.abs(values[kept]))).T)


@remembered(PREPARED)
def _probes(size: int, count: int) -> Array:
    return np.asarray(np.exp(2j * np.pi * np.random.default_rng(0).random((size, count))))
