"""A large complex symmetric system, solved in steps short enough to pause or cancel between."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, cast

import numpy as np
from scipy.linalg import get_lapack_funcs, lu_factor, lu_solve, solve_triangular

from ..progress import checkpoint, on_every_core, stepwise
from ..units import Array

_TILE = 200  # unknowns; at the largest size, a step then takes under a quarter of a second
_PANEL = 256


def factorised(matrix: Array, starts: Sequence[int]) -> Callable[[Array], Array]:
    """Gives a function that solves for right[unknown, column]. The matrix is overwritten.

    It is block elimination on the upper triangle, which takes half the work of LU. It pivots only
    within a tile, and a tile begins at one of the `starts`. That is safe, since each leading part
    of the matrix is itself the system of some currents, which radiate, and so is not singular.
    """
    edges = [0]
    for start in (*starts, len(matrix)):
        if start - edges[-1] >= _TILE or start == len(matrix):
            edges.append(start)
    tiles = [slice(*each) for each in pairwise(edges)]

    def eliminate(tile: slice) -> tuple[Array, Array]:
        factors, rest = lu_factor(matrix[tile, tile], check_finite=False), slice(tile.stop, None)
        if (row := matrix[tile, rest].copy()).size:
            matrix[tile, rest] = lu_solve(factors, row, check_finite=False)
        for later in tiles[tiles.index(tile) + 1 :]:
            checkpoint()
            coupling = row[:, later.start - tile.stop : later.stop - tile.stop].T
            matrix[later, later.start :] -= coupling @ matrix[tile, later.start :]
        return factors

    diagonal = stepwise(eliminate, tiles)

    def solve(right: Array) -> Array:
        found = right.astype(matrix.dtype)
        for tile, factors in zip(tiles, diagonal, strict=True):
            found[tile.stop :] -= matrix[tile, tile.stop :].T @ found[tile]
            found[tile] = lu_solve(factors, found[tile], check_finite=False)
        for tile in tiles[::-1]:
            found[tile] -= matrix[tile, tile.stop :] @ found[tile.stop :]
        return found

    return solve


def unpivoted(matrix: Array) -> Callable[[Array], Array]:
    """`factorised` in even tiles. A board's currents may then be wrong by a percent or so."""
    return factorised(matrix, range(0, len(matrix), _PANEL))


def pivoted(matrix: Array) -> Callable[[Array], Array]:
    """As `factorised`, but by LU with partial pivoting, on every core. That is twice the work. A
    board needs it: the currents inside its slab radiate nothing, so a leading part may be singular.
    """
    columns = matrix.T  # the same matrix, in LAPACK's order
    getrf, laswp = cast(list[Any], get_lapack_funcs(("getrf", "laswp"), (columns,)))
    panels = [slice(each, each + _PANEL) for each in range(0, len(matrix), _PANEL)]
    pivots = np.zeros(len(matrix), np.int32)

    def eliminate(panel: slice) -> None:
        factors, swaps, _ = getrf(columns[panel.start :, panel])
        width = len(swaps)
        pivots[panel] = panel.start + swaps

        def update(other: slice) -> None:
            block, first = columns[:, other], panel.start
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

        on_every_core(update, [each for each in panels if each != panel])
        columns[panel.start :, panel] = factors

    stepwise(eliminate, panels, [(len(matrix) - each.start) ** 2 for each in panels])
    return lambda right: lu_solve((columns, pivots), right.astype(matrix.dtype), check_finite=False)
