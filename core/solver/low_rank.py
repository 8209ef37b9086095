"""Low-rank approximation of a matrix that is known only by its products with vectors."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..memory import PREPARED, remembered
from ..units import Array

_PROBES = 32  # at a time
_SPARE_PROBES = 6
_WIDEST_RANGE = 3e-4  # of singular values that one round resolves, well within single precision


class Block(Protocol):
    """A matrix that can multiply columns. An array is one."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def T(self) -> "Block": ...

    def __matmul__(self, columns: Array, /) -> Array: ...


@dataclass(frozen=True, eq=False)
class LowRank:
    """The matrix leftᵀ·right. Each factor is [term, unknown]."""

    left: Array
    right: Array

    @property
    def rank(self) -> int:
        return len(self.left)

    @property
    def nbytes(self) -> int:
        return self.left.nbytes + self.right.nbytes

    @property
    def shape(self) -> tuple[int, int]:
        return self.left.shape[1], self.right.shape[1]

    @property
    def T(self) -> "LowRank":
        return LowRank(self.right, self.left)

    def __matmul__(self, columns: Array) -> Array:
        return np.asarray(self.left.T @ (self.right @ columns))


def approximated(block: Block, tolerance: float, dtype: type) -> LowRank:
    """Drops the block's singular values that are under the tolerance, which is absolute.

    It is the adaptive randomised range finder (Halko, Martinsson and Tropp, 2011). Each round
    multiplies the block by more random vectors, and keeps the directions that are new.
    """
    rows, columns = block.shape
    basis: Array = np.zeros((rows, 0), dtype)
    for turn in range(min(rows, columns)):
        probes = min(_PROBES << min(turn, 2), rows, columns)
        sketch = block @ _random_signs(columns, probes, turn, dtype)
        # A sketch magnifies singular values by about √probes. Half of that leaves a margin.
        least = tolerance * np.sqrt(probes) / 2
        found, strengths = _orthonormal(_without(basis, sketch), least)
        if turn and strengths.size:  # once more, since the subtraction lost digits
            found = _orthonormal(_without(basis, found), 0.5)[0]
        basis = np.hstack([basis, found])
        # Beside a strong direction, one near the tolerance is lost, and needs another round.
        is_resolved = strengths.max(initial=0) * _WIDEST_RANGE < least
        if is_resolved and found.shape[1] <= probes - _SPARE_PROBES:
            break
        if basis.shape[1] >= min(rows, columns):
            break
    if not basis.size:
        return LowRank(basis.T, np.zeros((0, columns), dtype))
    coefficients = (block.T @ basis.conj()).T
    squares, vectors = np.linalg.eigh(_gram(coefficients.T))
    kept: Array = vectors[:, squares > tolerance**2].astype(dtype)
    return LowRank(kept.conj().T @ basis.T, kept.T @ coefficients)


def _without(basis: Array, columns: Array) -> Array:
    """Takes from the columns what the orthonormal basis spans."""
    if not basis.size:
        return columns
    return np.asarray(columns - basis @ (basis.T @ columns.conj()).conj())


def _orthonormal(columns: Array, least: float) -> tuple[Array, Array]:
    """Gives the left singular vectors whose values are over `least`, and those values."""
    squares, vectors = np.linalg.eigh(_gram(columns))
    kept = squares > max(least**2, _WIDEST_RANGE**2 * squares[-1])
    strengths = np.sqrt(squares[kept])
    return columns @ (vectors[:, kept] / strengths).astype(columns.dtype), strengths


def _gram(columns: Array) -> Array:
    """Gives the Gram matrix in double precision, since it squares the range of singular values."""
    double = columns.astype(complex)
    return np.asarray(double.conj().T @ double)


@remembered(PREPARED)
def _random_signs(size: int, count: int, seed: int, dtype: type) -> Array:
    """Gives the same probes on every call, so that results repeat to the last digit."""
    return np.random.default_rng(seed).choice([-1.0, 1.0], (size, count)).astype(dtype)
