"""Tiles: clusters of unknowns that lie close together, and a symmetric matrix seen by tiles."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..units import Array
from .low_rank import Block

# A tile has about this times the root of the unknowns. Smaller ones make more work between tiles,
# and larger ones leave more that is not compressed.
_TILE_OVER_ROOT = 3.8
_FEWEST_IN_A_TILE = 380  # unknowns


class TiledMatrix(Protocol):
    @property
    def tiles(self) -> list[Array]:
        """The unknowns in each tile."""

    @property
    def dtype(self) -> type: ...

    def diagonal(self, tile: int) -> Array:
        """Gives the block of one tile with itself."""

    def block(self, row: int, column: int) -> Block:
        """Gives the block between two tiles, of which the row's is the later."""

    def __matmul__(self, columns: Array, /) -> Array:
        """Multiplies columns[unknown, column]."""


@dataclass(frozen=True, eq=False)
class DenseTiles:
    """A matrix that is stored whole."""

    matrix: Array
    tiles: list[Array]

    @property
    def dtype(self) -> type:
        return self.matrix.dtype.type

    def diagonal(self, tile: int) -> Array:
        return self.block(tile, tile)

    def block(self, row: int, column: int) -> Array:
        return np.asarray(self.matrix[np.ix_(self.tiles[row], self.tiles[column])])

    def __matmul__(self, columns: Array) -> Array:
        return self.matrix @ columns


def tile_count(unknowns: int) -> int:
    """Gives how many tiles suit a matrix of that size."""
    return max(round(unknowns / max(_TILE_OVER_ROOT * unknowns**0.5, _FEWEST_IN_A_TILE)), 1)


def clusters(places: Array, count: int) -> list[Array]:
    """Splits places[item, (x, y, z)] into that many compact clusters of equal size, by cutting
    across the longest side again and again. It gives the rising indices of each."""

    def split(items: Array, count: int) -> list[Array]:
        if count == 1:
            return [np.sort(items)]
        own = places[items]
        ordered = items[np.argsort(own[:, np.ptp(own, axis=0).argmax()], kind="stable")]
        cut = len(items) * (count // 2) // count
        return split(ordered[:cut], count // 2) + split(ordered[cut:], count - count // 2)

    return split(np.arange(len(places)), count)
