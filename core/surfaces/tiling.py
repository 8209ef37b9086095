"""A large body's unknowns in tiles, with all that its matrix needs at any frequency.

Two tiles are *near* if they touch or almost touch. The block between them is then filled entry by
entry. Any other two are *distant*, and are coupled through a few dipoles on each.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property, partial
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from ..progress import finished_by, on_every_core
from ..solver.tiles import clusters, tile_count
from ..units import Array
from .dipoles import Dipoles, Interpolation
from .fill import Block, Side
from .singularities import SingularCorrections
from .system import SurfaceSystem


class Accuracy(float, Enum):
    """The share of a distant field by which a set of dipoles may be in error."""

    ROUGH = 2e-3  # for making approximate factors
    USUAL = 5e-5  # for products in single precision
    FINE = 1e-6  # for those in double precision, such as the residual that checks a solution


@dataclass(frozen=True, eq=False)
class Tiling:
    system: SurfaceSystem
    sides: list[Side]  # by tile
    near: dict[tuple[int, int], Block]  # by its row's tile and its column's, which is no later
    dipoles: dict[Accuracy, tuple[Dipoles, ...]]  # by tile

    @classmethod
    def of(cls, system: SurfaceSystem) -> Self:
        return finished_by(system.singular_corrections, partial(cls._made, system), 0.6)

    @classmethod
    def _made(cls, system: SurfaceSystem, corrections: list[SingularCorrections]) -> Self:
        facets = system.by_copy[0]
        weights = abs(facets.halves)
        places = weights @ facets.points / weights.sum(axis=1)[:, None]
        tiles = clusters(places, tile_count(system.size))
        sides = on_every_core(lambda each: Side.of(system, system.unknowns.on(each)), tiles)
        is_near = _are_near(tiles, corrections)
        top_k = system.top_k * max(map(abs, system.refractive_indices))

        def block(pair: tuple[int, int]) -> Block:
            return Block.between(system, sides[pair[0]], sides[pair[1]], corrections)

        def dipoles(tile: int) -> list[Dipoles]:
            own = sides[tile].by_copy
            distant = [e.points for n in np.flatnonzero(~is_near[tile]) for e in sides[n].by_copy]
            if not distant:
                none = Dipoles.at(own, np.zeros(0, int), np.zeros((0, len(own[0].planes))))
                return [none] * len(Accuracy)
            found = Interpolation.of(own[0].points, np.hstack(distant), top_k, Accuracy.FINE)
            return [Dipoles.at(own, *found.within(each)) for each in Accuracy]

        pairs = [(row, column) for row, column in np.argwhere(np.tril(is_near)).tolist()]
        near = dict(zip(pairs, on_every_core(block, pairs), strict=True))
        by_accuracy = zip(*on_every_core(dipoles, range(len(tiles))), strict=True)
        return cls(system, sides, near, dict(zip(Accuracy, by_accuracy, strict=True)))

    @property
    def entries(self) -> int:
        """The number in the near blocks of one sector."""
        return sum(
            len(each.rows.unknowns) * len(each.columns.unknowns) for each in self.near.values()
        )

    @property
    def nbytes(self) -> int:
        of_dipoles = sum(each.moments.nbytes for own in self.dipoles.values() for each in own)
        return of_dipoles + sum(each.nbytes for each in self.near.values())

    def dipoles_for(self, dtype: np.dtype) -> tuple[Dipoles, ...]:
        """Gives those that suit a product in that precision."""
        return self.dipoles[Accuracy.FINE if np.finfo(dtype).bits == 64 else Accuracy.USUAL]

    @cached_property
    def distant(self) -> list[list[int]]:
        """The tiles that are distant from each."""
        tiles = range(len(self.sides))
        return [[n for n in tiles if (max(m, n), min(m, n)) not in self.near] for m in tiles]


def _are_near(tiles: list[Array], corrections: list[SingularCorrections]) -> Array:
    """Says, as [tile, tile], whether any of their triangles are so close as to need correcting."""
    functions, starts = np.concatenate(tiles), np.cumsum([0, *map(len, tiles)])
    members = csr_array((np.ones(len(functions)), functions, starts))
    by_copy = [(members @ abs(each.charges) @ members.T).toarray() for each in corrections]
    return np.asarray(np.any(by_copy, axis=0))
