"""The direct solvers for A·x = b, where A is complex symmetric. All have the interface `Factors`.

Each factorises its matrix when it is made, and overwrites it. The blocked ones work in steps that
are short enough for a job to be paused or cancelled between them.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, Protocol, Self, cast

import numpy as np
from scipy.linalg import get_lapack_funcs, lapack, lu_factor, lu_solve, solve_triangular

from ..progress import on_every_core, stepwise, together
from ..units import Array

_TILE = 200  # unknowns; at the largest size, a step then takes under a quarter of a second
_PANEL = 256
_MOST_IN_ONE_STEP = 1500  # unknowns
_WORTH_A_THREAD_TO_FACTORISE = 500
_WORTH_A_THREAD_TO_SOLVE = 1000


class Factors(Protocol):
    def solve(self, right: Array) -> Array:
        """Gives x[unknown, column] for the right-hand sides right[unknown, column]."""


def factorise(matrix: Array) -> Factors:
    """Chooses the LU factorisation that suits the matrix's size and precision."""
    is_small = len(matrix) <= _MOST_IN_ONE_STEP and matrix.dtype == np.complex128
    return LapackLU(matrix) if is_small else BlockLU(matrix)


class LapackLU:
    """LU with partial pivoting in one call to LAPACK, for a small matrix in double precision."""

    def __init__(self, matrix: Array) -> None:
        # For such a matrix, the checks in scipy's `lu_factor` would take longer than the work.
        self._factors = lapack.zgetrf(matrix.T, overwrite_a=True)[:2]

    def solve(self, right: Array) -> Array:
        solution: Array = lapack.zgetrs(*self._factors, right)[0]
        return solution


class StackedLU:
    """LU for many small matrices [..., unknown, unknown] at once. Use it for one `solve` only, as
    numpy keeps no factors."""

    def __init__(self, matrices: Array) -> None:
        self._matrices = matrices

    def solve(self, right: Array) -> Array:
        return np.linalg.solve(self._matrices, right)


class BlockLU:
    """Right-looking blocked LU with partial pivoting, on every core (Golub and Van Loan, Matrix
    Computations, chapter 3).

    A dielectric body needs the pivoting. The currents inside it radiate nothing, so a leading block
    of its matrix may be singular.
    """

    def __init__(self, matrix: Array) -> None:
        self._columns = matrix.T  # the same matrix, in LAPACK's order
        self._pivots = np.zeros(len(matrix), np.int32)
        self._panels = [slice(each, each + _PANEL) for each in range(0, len(matrix), _PANEL)]
        work = [(len(matrix) - each.start) ** 2 for each in self._panels]
        stepwise(self._eliminate, self._panels, work)

    def _eliminate(self, panel: slice) -> None:
        """Factorises one panel of columns, and updates all the others."""
        columns, pivots = self._columns, self._pivots
        getrf, laswp = cast(list[Any], get_lapack_funcs(("getrf", "laswp"), (columns,)))
        factors, swaps, _ = getrf(columns[panel.start :, panel])
        first, width = panel.start, len(swaps)
        pivots[panel] = first + swaps

        def update(other: slice) -> None:
            block = columns[:, other]
            laswp(block, pivots, first, first + width - 1, overwrite_a=True)
            if other.start > first:
                upper = solve_triangular(
                    factors[:width],
                    block[panel],
                    lower=True,
                    unit_diagonal=True,
                    check_finite=False,
                )
                block[panel] = upper
                block[panel.stop :] -= (upper.T @ factors[width:].T).T

        on_every_core(update, [each for each in self._panels if each != panel])
        columns[first:, panel] = factors

    def solve(self, right: Array) -> Array:
        right = right.astype(self._columns.dtype)
        return lu_solve((self._columns, self._pivots), right, check_finite=False)


class BlockLDL:
    """Block LDLᵀ, which uses the symmetry and so takes half the work of LU.

    It pivots only within a diagonal tile, and a tile may begin only at one of the `starts`. That is
    safe if each leading block is the matrix of some whole bodies, which radiate and so are not
    singular.
    """

    def __init__(self, matrix: Array, starts: Sequence[int]) -> None:
        edges = [0]
        for start in (*starts, len(matrix)):
            if start - edges[-1] >= _TILE or start == len(matrix):
                edges.append(start)
        self._matrix = matrix  # its upper triangle becomes Lᵀ
        self._tiles = [slice(*each) for each in pairwise(edges)]
        self._diagonal = stepwise(self._eliminate, self._tiles)

    def _eliminate(self, tile: slice) -> tuple[Array, Array]:
        """Gives the LU factors of one tile of D, and forms the Schur complement of that tile."""
        matrix, rest = self._matrix, slice(tile.stop, None)
        factors = lu_factor(matrix[tile, tile], check_finite=False)
        if (row := matrix[tile, rest].copy()).size:
            matrix[tile, rest] = lu_solve(factors, row, check_finite=False)

        def update(later: slice) -> None:
            coupling = row[:, later.start - tile.stop : later.stop - tile.stop].T
            matrix[later, later.start :] -= coupling @ matrix[tile, later.start :]

        on_every_core(update, self._tiles[self._tiles.index(tile) + 1 :])
        return factors

    def solve(self, right: Array) -> Array:
        matrix, solution = self._matrix, right.astype(self._matrix.dtype)
        for tile, factors in zip(self._tiles, self._diagonal, strict=True):
            solution[tile.stop :] -= matrix[tile, tile.stop :].T @ solution[tile]
            solution[tile] = lu_solve(factors, solution[tile], check_finite=False)
        for tile in self._tiles[::-1]:
            solution[tile] -= matrix[tile, tile.stop :] @ solution[tile.stop :]
        return solution


class BySector:
    """The factors of a block-diagonal matrix. A right-hand side has the unknowns of each sector in
    turn."""

    def __init__(self, sectors: list[Factors]) -> None:
        self.sectors = sectors

    @classmethod
    def of(cls, matrices: Array, method: Callable[[Array], Factors] = factorise) -> Self:
        """Factorises matrices[sector, unknown, unknown]."""
        is_large = matrices.shape[1] > _WORTH_A_THREAD_TO_FACTORISE
        return cls(together(method, [*matrices]) if is_large else [*map(method, matrices)])

    def solve(self, right: Array) -> Array:
        if len(self.sectors) == 1:
            return self.sectors[0].solve(right)
        shares = np.split(right, len(self.sectors))
        loop = together if len(shares[0]) > _WORTH_A_THREAD_TO_SOLVE else stepwise
        return np.vstack(loop(lambda n: self.sectors[n].solve(shares[n]), range(len(shares))))
