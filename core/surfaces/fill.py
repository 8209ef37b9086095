"""One region's share of a body's matrix.

With n the region's refractive index, and L and K the operators of operators.py at its wavenumber,
the share among its electric currents J and its magnetic currents m is

    eta · | L/n   j·K |  | J |
          | j·K   n·L |  | m |

The body's matrix is the sum of these shares over the regions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from ..memory import PREPARED, remembered
from ..progress import stepwise, together
from ..solver.algebra import matmul
from ..units import ETA, Array
from .facets import Facets
from .operators import FunctionSet, fill_k, fill_l
from .symmetry import MirrorSymmetry
from .unknowns import Group, Unknowns

_ROWS_AT_ONCE = 64  # keeps the scaled copy in the processor's cache
_WORTH_A_THREAD = 250  # functions


@dataclass(frozen=True, eq=False)
class RegionBasis:
    """The functions of a block's rows or columns that one region sees."""

    region: int
    by_copy: list[FunctionSet]
    groups: list[Group]

    @property
    def nbytes(self) -> int:
        return self.by_copy[0].functions.nbytes  # the facets belong to the system

    @property
    def has_magnetic_current(self) -> bool:
        return any(each.is_magnetic for each in self.groups)


@remembered(PREPARED)
def region_basis(unknowns: Unknowns, region: int, *by_copy: Facets) -> RegionBasis:
    """Picks out what a region sees of those unknowns, on each mirror copy of the triangles."""
    functions, groups = unknowns.seen_by(region)
    return RegionBasis(region, [FunctionSet(each, functions) for each in by_copy], groups)


@dataclass(frozen=True, eq=False)
class RegionOperators:
    """L and K as [sector, tested function, source function], with the sources' images signed as an
    electric current's are in that sector."""

    tested: RegionBasis
    sources: RegionBasis
    symmetry: MirrorSymmetry
    l_matrices: Array
    k_matrices: Array | None  # a region with no magnetic current needs none

    @classmethod
    def between(
        cls,
        tested: RegionBasis,
        sources: RegionBasis,
        symmetry: MirrorSymmetry,
        k: complex,
        dtype: type,
    ) -> Self:
        """Integrates them for the wavenumber k. L is of that `dtype`, and K in single precision."""
        first = tested.by_copy[0]
        shape = symmetry.sectors, first.count, sources.by_copy[0].count
        loop = together if first.count > _WORTH_A_THREAD else stepwise

        def by_sector(fill: Callable[..., None], dtype: type) -> Array:
            matrices: Array = np.zeros(shape, dtype)
            loop(lambda n: fill(matrices[n], first, sources.by_copy[n], k), range(shape[0]))
            symmetry.sum_by_sector(matrices)
            return matrices

        if not (tested.has_magnetic_current or sources.has_magnetic_current):
            return cls(tested, sources, symmetry, by_sector(fill_l, dtype), None)
        both = loop(lambda each: by_sector(*each), [(fill_l, dtype), (fill_k, np.complex64)])
        return cls(tested, sources, symmetry, both[0], both[1])

    def add_to(self, block: Array, index: complex) -> None:
        """Adds the region's share to block[sector, row, column], for that refractive index."""
        region = self.tested.region
        factors = (ETA * np.array([1 / index, 1j, index])).astype(block.dtype)

        def add_to_sector(sector: int) -> None:
            for tested, source in product(self.tested.groups, self.sources.groups):
                magnetic = tested.is_magnetic + source.is_magnetic  # how many of the two are
                operator = self._operator(sector, tested.is_magnetic, source.is_magnetic)
                entries = operator[tested.functions, source.functions]
                factor = factors[magnetic] * (tested.signs[region] * source.signs[region])
                target = block[sector, tested.unknowns, source.unknowns]
                for start in range(0, len(entries), _ROWS_AT_ONCE):
                    rows = slice(start, start + _ROWS_AT_ONCE)
                    target[rows] += entries[rows] * factor

        loop = together if block.shape[1] > _WORTH_A_THREAD else stepwise
        loop(add_to_sector, range(len(block)))

    def projected(self, basis: Array, indices: Array) -> Array:
        """Gives the region's share of the whole matrix in basis[sector, unknown, function], for
        each of several refractive indices: [index, sector, function, function].

        The region's wavenumber stays as it is, so the operators are integrated only once.
        """
        region, shares = self.tested.region, []
        for sector, vectors in enumerate(basis):
            currents = np.zeros((2, self.l_matrices.shape[1], vectors.shape[1]), vectors.dtype)
            for group in self.tested.groups:
                signed = group.signs[region] * vectors[group.unknowns]
                currents[int(group.is_magnetic), group.functions] = signed
            electric, mixed, magnetic = (
                matmul(currents[tested].T, self._operator(sector, tested, source))
                @ currents[source]
                for tested, source in ((0, 0), (0, 1), (1, 1))
            )
            shares.append([electric / n + 1j * (mixed + mixed.T) + n * magnetic for n in indices])
        return np.asarray(ETA * np.swapaxes(shares, 0, 1))

    def _operator(self, sector: int, tested_is_magnetic: int, source_is_magnetic: int) -> Array:
        """Gives L between currents of one kind, and K between an electric and a magnetic one."""
        matrices = self.l_matrices if tested_is_magnetic == source_is_magnetic else self.k_matrices
        assert matrices is not None
        return np.asarray(matrices[self.symmetry.signed_as(sector, bool(source_is_magnetic))])
