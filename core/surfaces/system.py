"""The surface integral equations of one body, as a Galerkin matrix.

Each region's field is that of equivalent currents on its boundary, radiating in its own unbounded
medium. On metal the tangential electric field must vanish, which is the EFIE. Across a bare
interface both tangential fields must be continuous, which is the PMCHWT formulation, after Poggio,
Miller, Chang, Harrington, Wu and Tsai. A plate is the case of one region, with metal only.

A magnetic current M is kept as m = M/(j·eta), which is in amperes and keeps the matrix symmetric.
unknowns.py says which unknowns there are, and fill.py gives each region's share of the matrix.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import coo_array

from ..progress import finished_by, in_two_stages, stepwise
from ..units import ETA, Array
from .discretisation import Discretisation
from .fill import RegionOperators, region_basis
from .loops import FalseCoupling, false_coupling, subtract_false_coupling
from .singularities import singular_corrections
from .unknowns import Unknowns

_MOST_BYTES = 1800 * 10**6  # what the largest board's matrix takes in single precision
_EVEN_SIZE = 3500  # of a sector that takes as long to factorise as to fill
_STATIC_SHARE = 0.4  # of the progress of filling; only the first filling takes that time


@dataclass(frozen=True, eq=False)
class SurfaceSystem(Discretisation):
    """A discretised body that can fill its matrix."""

    dtype: type = np.complex128  # in which its matrix is usually filled
    cancels_loops: bool = False  # see loops.py; only a mesh for low frequencies needs it

    @property
    def filling_bytes(self) -> int:
        """The memory that filling takes in single precision: the matrices, and the operators."""
        return 8 * (self.count * self.size + 3 * self.sectors * self.by_copy[0].count ** 2)

    @property
    def fits_in_double(self) -> bool:
        return 16 * self.count * self.size <= _MOST_BYTES

    @property
    def share_of_filling(self) -> float:
        """An estimate of the share of one solution's time that filling takes. The rest is in LU."""
        return _EVEN_SIZE / (_EVEN_SIZE + self.size)

    def matrices(
        self, k: float, indices: Sequence[complex] | None = None, dtype: type | None = None
    ) -> Array:
        """Fills the whole matrix in ohms, as [sector, unknown, unknown], for the wavenumber k of
        air. The regions may be given other refractive `indices` than their own."""
        whole = partial(self.block, k, self.unknowns, self.unknowns, indices, dtype)
        return in_two_stages(self.prepare_statics, lambda _: whole(), _STATIC_SHARE)

    def block(
        self,
        k: float,
        rows: Unknowns,
        columns: Unknowns,
        indices: Sequence[complex] | None = None,
        dtype: type | None = None,
    ) -> Array:
        """Fills one block of each sector's matrix: [sector, row, column]. `Unknowns.on` chooses the
        rows and the columns. Only the triangles under those are visited."""
        block: Array = np.zeros((self.sectors, len(rows), len(columns)), dtype or self.dtype)

        def add(region: int, index: complex) -> None:
            operators = partial(self.operators, region, k * index, rows, columns, block.dtype.type)
            in_two_stages(operators, lambda found: found.add_to(block, index), 0.9)

        stepwise(lambda each: add(*each), [*enumerate(indices or self.refractive_indices)])
        if self.cancels_loops:
            subtract_false_coupling(block, self._false_coupling(), rows, columns)
        self._hold_idle_unknowns(block, k, rows, columns)
        for matrix, terms in zip(block, self.aperture_terms, strict=True):
            if terms.nnz:
                entries = coo_array(terms[rows.numbers][:, columns.numbers])
                matrix[entries.coords] += entries.data
        return block

    def operators(
        self, region: int, k: complex, rows: Unknowns, columns: Unknowns, dtype: type
    ) -> RegionOperators:
        """Integrates L and K over one region's own functions, for that region's wavenumber."""
        tested = region_basis(rows, region, *self.by_copy)
        sources = tested if columns is rows else region_basis(columns, region, *self.by_copy)
        return RegionOperators.between(tested, sources, self.mesh.symmetry, k, dtype)

    def prepare_statics(self) -> None:
        """Computes what every frequency shares, so that threads that fill do not each repeat it."""
        finished_by(
            lambda: stepwise(partial(singular_corrections, self.by_copy[0]), self.by_copy),
            lambda _: self.cancels_loops and self._false_coupling(),
            0.7,
        )

    def _false_coupling(self) -> FalseCoupling:
        return false_coupling(self.functions, self.mesh.symmetry, *self.by_copy)

    def _hold_idle_unknowns(
        self, block: Array, k: float, rows: Unknowns, columns: Unknowns
    ) -> None:
        """Uncouples each idle unknown, and gives it a capacitive reactance so that it stays zero.
        That varies as 1/k, which a reduced-order model interpolates as it does the rest."""
        both, row, column = np.intersect1d(rows.numbers, columns.numbers, True, True)
        for matrix, idle in zip(block, self.is_idle, strict=True):
            matrix[idle[rows.numbers]], matrix[:, idle[columns.numbers]] = 0, 0
            matrix[row[idle[both]], column[idle[both]]] = -1j * ETA / (k * self.shape.reach)
