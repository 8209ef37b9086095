"""A large complex symmetric system, solved in steps short enough to pause or cancel between."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

from scipy.linalg import lu_factor, lu_solve

from ..progress import checkpoint, stepwise
from ..units import Array

_TILE = 400  # unknowns; at the largest size, a step then takes about a quarter of a second
_one_at_a_time = threading.Lock()  # bounds the memory of a busy server
_waiting: set[int] = set()


@contextmanager
def turn_for_large_system() -> Iterator[None]:
    _waiting.add(threading.get_ident())
    try:
        while not _one_at_a_time.acquire(timeout=0.1):
            checkpoint()
    finally:
        _waiting.discard(threading.get_ident())
    try:
        yield
    finally:
        _one_at_a_time.release()


def large_system_is_waiting() -> bool:
    return bool(_waiting)


def solve_symmetric(matrix: Array, right: Array, body_starts: Sequence[int]) -> Array:
    """Block elimination on the upper triangle, which takes half the work of LU. Both arguments are
    overwritten.

    It pivots only within a tile of whole bodies. That is safe, since each leading part of the
    matrix is itself the system of a smaller array, which radiates and so is not singular.
    """
    edges = [0]
    for start in (*body_starts, len(matrix)):
        if start - edges[-1] >= _TILE or start == len(matrix):
            edges.append(start)
    tiles = [slice(*each) for each in pairwise(edges)]

    def eliminate(tile: slice) -> None:
        factors, rest = lu_factor(matrix[tile, tile], check_finite=False), slice(tile.stop, None)
        row, right[tile] = matrix[tile, rest].copy(), lu_solve(factors, right[tile])
        if row.size:
            matrix[tile, rest] = lu_solve(factors, row, check_finite=False)
            right[rest] -= row.T @ right[tile]
        for later in tiles[tiles.index(tile) + 1 :]:
            checkpoint()
            coupling = row[:, later.start - tile.stop : later.stop - tile.stop].T
            matrix[later, later.start :] -= coupling @ matrix[tile, later.start :]

    stepwise(eliminate, tiles)
    for tile in tiles[::-1]:
        right[tile] -= matrix[tile, tile.stop :] @ right[tile.stop :]
    return right
