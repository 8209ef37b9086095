"""The cure for the low-frequency breakdown of PMCHWT.

A steady loop of current on a closed surface has a field with no circulation along that surface, so
it drives no other loop there: the static K between loops is exactly zero. Quadrature leaves a
little of it. That does not fall with frequency, while each loop's own reactance does, so the two
meet in false resonances. Quasi-Helmholtz projectors (Andriulli et al., 2013) find that part of K,
and it is subtracted.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import scipy
from scipy.sparse import csc_array, csr_array, eye_array, kron

from ..progress import checkpoint, together
from ..units import ETA, Array
from .discretisation import Discretisation
from .unknowns import Site, Unknowns

_SHIFT = 1e-11  # makes the graph Laplacian definite; its constant mode carries no current
_COLUMNS_AT_ONCE = 256


class LoopProjector:
    """Projects one sector's electric or magnetic currents on those that put no charge on any
    triangle, and lie on the interface.

    With D = divergence[function, triangle], the projector is 1 - D·(DᵀD)⁻¹·Dᵀ.
    """

    def __init__(
        self,
        body: Discretisation,
        sector: int,
        is_magnetic: bool,
        among: Array | slice = slice(None),
    ) -> None:
        """It may be confined to the loops that lie `among` some of the functions."""
        functions, facets = body.functions, body.by_copy[0]
        if is_magnetic:
            has_current = functions.sites >= Site.DIELECTRIC
        else:
            has_current = functions.is_on_interface & (functions.sites != Site.APERTURE)
        is_idle = body.mesh.symmetry.is_idle(functions.entered_copy, is_magnetic)[sector]
        self._is_live = (has_current & ~is_idle)[among, None]
        charges = kron(eye_array(len(facets.triangles)), np.ones((3, 1)))
        divergence = csr_array(csr_array(facets.halves[among] @ charges) * self._is_live)
        self._divergence = divergence = divergence[:, np.unique(np.r_[0, divergence.indices])]
        laplacian = divergence.T @ divergence + _SHIFT * eye_array(divergence.shape[1])
        self._factors = scipy.sparse.linalg.splu(csc_array(laplacian))

    def __call__(self, currents: Array) -> Array:
        """Projects currents[function, column]."""
        if np.iscomplexobj(currents):
            return np.asarray(self(currents.real) + 1j * self(currents.imag))
        loops = np.asarray(currents * self._is_live)
        for start in range(0, loops.shape[1], _COLUMNS_AT_ONCE):
            checkpoint()
            some = loops[:, start : start + _COLUMNS_AT_ONCE]
            some -= self._divergence @ self._factors.solve(self._divergence.T @ some)
        return loops


class FalseCoupling(NamedTuple):
    """The static K between loops in one block of one sector: [tested function, source function]."""

    of_magnetic: Array  # tested by the electric currents
    of_electric: Array  # tested by the magnetic ones

    def subtract_from(self, block: Array, rows: Unknowns, columns: Unknowns) -> None:
        """Takes it out of block[row, column], once for each region that has it.

        A region adds j·eta·K between an electric and a magnetic current that it sees, times the
        sign with which it sees each. The static K is real and the same in every medium, so only the
        imaginary part changes.
        """
        for tested, source in product(rows.groups, columns.groups):
            both = tested.signs.keys() & source.signs.keys()
            if both and tested.is_magnetic != source.is_magnetic:
                factor = ETA * sum(tested.signs[each] * source.signs[each] for each in both)
                static = self.of_magnetic if source.is_magnetic else self.of_electric
                entries = static[tested.functions, source.functions]
                block.imag[tested.unknowns, source.unknowns] -= factor * entries


def false_couplings(body: Discretisation, static_k: Array) -> list[FalseCoupling]:
    """Projects both sides of the whole static_k[sector, function, function] on the loops."""

    def of_sector(sector: int) -> FalseCoupling:
        static = static_k[body.mesh.symmetry.signed_as(sector, True)]
        from_loops = LoopProjector(body, sector, True)(static.T).T
        coupling = LoopProjector(body, sector, False)(from_loops)
        return FalseCoupling(coupling, coupling.T)

    return together(of_sector, range(body.sectors))
