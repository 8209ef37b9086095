"""The block low-rank LDLᵀ factorisation of a large complex symmetric matrix.

The unknowns are split by position into tiles. The field of one tile's currents is smooth over most
of any other, so the block between two tiles has a low numerical rank, and it keeps a low rank as
earlier tiles are eliminated (Amestoy et al., 2015). Only the blocks on the diagonal are kept whole.

The factors are approximate, so they serve as the preconditioner of refinement.py.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from ..progress import on_every_core, stepwise
from ..units import Array
from .low_rank import Block, LowRank, approximated
from .tiles import TiledMatrix

_NEGLIGIBLE = 0.25  # of the tolerance: a term of an update that is left out


class CompressedLDL:
    """A ≈ (D + C)·D⁻¹·(D + C)ᵀ, where D is block diagonal and C has the blocks below it.

    The matrix is first scaled so that the largest entry of each row is about 1. The `tolerance` is
    the largest singular value that may be dropped from a block of that matrix. It pivots only
    within a tile.
    """

    def __init__(self, matrix: TiledMatrix, tolerance: float) -> None:
        self._tiles, self._dtype, count = matrix.tiles, matrix.dtype, len(matrix.tiles)
        self.scales: Array = np.empty(sum(map(len, self._tiles)), np.finfo(self._dtype).dtype)
        for n, tile in enumerate(self._tiles):
            self.scales[tile] = np.abs(matrix.diagonal(n)).max(axis=1) ** -0.5
        # Each tile of D, as LU factors. Small loops of current leave it so nearly singular that an
        # explicit inverse would spread their rounding errors to every other current.
        self._diagonal: list[tuple[Array, Array]] = []
        self._below: list[list[LowRank]] = [[] for _ in range(count)]  # C, by row and then column
        # D⁻¹·Cᵀ, likewise, for the rows that are still to be eliminated.
        self._pending: list[list[LowRank]] = [[] for _ in range(count)]
        work = [(count - n + 2) * (count + 2 * n) for n in range(count)]
        stepwise(partial(self._eliminate, matrix, tolerance), range(count), work)

    @property
    def nbytes(self) -> int:
        of_diagonal = sum(factors.nbytes for factors, _ in self._diagonal)
        return of_diagonal + sum(each.nbytes for row in self._below for each in row)

    def solve(self, right: Array) -> Array:
        """Substitutes forward, and then backward."""
        scaled: Array = (right * self.scales[:, None]).astype(self._dtype)
        parts: list[Array] = []
        for n, tile in enumerate(self._tiles):
            earlier = zip(self._below[n], parts, strict=True)
            parts.append(self._divided(n, scaled[tile] - sum(block @ x for block, x in earlier)))
        from_later = [np.zeros_like(each) for each in parts]
        for n, tile in reversed([*enumerate(self._tiles)]):
            scaled[tile] = own = parts[n] - self._divided(n, from_later[n])
            for block, total in zip(self._below[n], from_later, strict=False):
                total += block.T @ own
        return np.asarray(scaled * self.scales[:, None])

    def _divided(self, tile: int, columns: Array) -> Array:
        """Multiplies by the inverse of one tile of D."""
        return lu_solve(self._diagonal[tile], columns, check_finite=False)

    def _eliminate(self, matrix: TiledMatrix, tolerance: float, column: int) -> None:
        """Finds one column of the Schur complement from the columns before it (left-looking).

        Its block in row i is C[i, j] = A[i, j] - the sum over k < j of C[i, k]·D[k]⁻¹·C[j, k]ᵀ, and
        for i = j that is D[j]. `_below[i]` has the first factor, and `_pending[j]` the other two.
        """

        def of_row(row: int) -> None:
            rows, columns = (self.scales[self._tiles[each]] for each in (row, column))
            nothing = LowRank(*(np.zeros((0, len(each)), self._dtype) for each in (rows, columns)))
            terms = zip(self._below[row], self._pending[column], strict=True)
            update = _sum_of_products(terms, nothing, _NEGLIGIBLE * tolerance)
            if row == column:
                block = matrix.diagonal(row) * np.outer(rows, rows) - update.left.T @ update.right
                self._diagonal.append(lu_factor(block.T, overwrite_a=True, check_finite=False))
            else:
                rest = _SchurBlock(matrix.block(row, column), rows, columns, update)
                self._below[row].append(approximated(rest, tolerance, self._dtype))

        on_every_core(of_row, range(column, len(self._tiles)))
        self._pending[column].clear()
        if blocks := [row[column] for row in self._below[column + 1 :]]:
            divided = self._divided(column, np.vstack([each.right for each in blocks]).T).T
            by_row = np.split(divided, np.cumsum([each.rank for each in blocks])[:-1])
            for pending, left, block in zip(
                self._pending[column + 1 :], by_row, blocks, strict=True
            ):
                pending.append(LowRank(left.copy(), block.left))


@dataclass(frozen=True, eq=False)
class _SchurBlock:
    """A scaled block of the matrix, less the update from the tiles that are eliminated."""

    block: Block
    row_scales: Array
    column_scales: Array
    update: LowRank

    @property
    def shape(self) -> tuple[int, ...]:
        return self.block.shape

    @property
    def T(self) -> "_SchurBlock":
        return _SchurBlock(self.block.T, self.column_scales, self.row_scales, self.update.T)

    def __matmul__(self, columns: Array) -> Array:
        scaled = self.row_scales[:, None] * (self.block @ (self.column_scales[:, None] * columns))
        return np.asarray(scaled - self.update @ columns)


def _sum_of_products(
    pairs: Iterable[tuple[LowRank, LowRank]], start: LowRank, negligible: float
) -> LowRank:
    """Adds one·other to `start`, for each pair.

    The outer factors of a pair are orthonormal, so the small matrix between them shows which of its
    terms are negligible. The product is written with its rows or its columns, whichever are fewer.
    """
    lefts, rights = [start.left], [start.right]
    for one, other in pairs:
        core = one.right @ other.left.T
        squares = core.real**2 + core.imag**2
        rows, columns = (squares.sum(axis=each) > negligible**2 for each in (1, 0))
        if np.count_nonzero(rows) <= np.count_nonzero(columns):
            lefts.append(one.left[rows])
            rights.append(core[rows] @ other.right)
        else:
            lefts.append(core.T[columns] @ one.left)
            rights.append(other.right[columns])
    return LowRank(np.vstack(lefts), np.vstack(rights))
