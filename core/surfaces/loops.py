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

from ..memory import PASSING, remembered
from ..progress import checkpoint, together
from ..units import ETA, Array
from .facets import Facets
from .operators import FunctionSet, fill_k
from .symmetry import MirrorSymmetry
from .unknowns import Functions, Site, Unknowns

_SHIFT = 1e-11  # makes the graph Laplacian definite; its constant mode carries no current
_COLUMNS_AT_ONCE = 256


class FalseCoupling(NamedTuple):
    """The static K between loops of electric and of magnetic current."""

    by_sector: list[Array]  # each [function, function that has a magnetic current]
    first_magnetic: int  # the number of the first of those functions


@remembered(PASSING)
def false_coupling(
    functions: Functions, symmetry: MirrorSymmetry, *by_copy: Facets
) -> FalseCoupling:
    """Integrates K at zero frequency, and projects both of its sides on the loops."""
    count, first = len(functions.sites), functions.first_magnetic
    electric = np.flatnonzero(functions.is_on_interface & (functions.sites != Site.APERTURE))
    every, magnetic = np.arange(count), np.arange(first, count)
    sets = [FunctionSet(each, every) for each in by_copy]

    def static_k(sources: FunctionSet) -> Array:
        matrix = np.zeros((count, count), np.complex64)
        fill_k(matrix, sets[0], sources, 0)
        return matrix[:, first:].real.copy()

    statics = np.array(together(static_k, sets))
    symmetry.sum_by_sector(statics)
    charges = kron(eye_array(len(by_copy[0].triangles)), np.ones((3, 1)))
    divergence = csr_array(by_copy[0].halves @ charges)

    def on_loops(currents: Array, chosen: Array, sector: int, is_magnetic: bool) -> Array:
        is_live = ~symmetry.is_idle(functions.entered_copy[chosen], is_magnetic)[sector, :, None]
        return _solenoidal(currents * is_live, csr_array(divergence[chosen] * is_live))

    def of_sector(sector: int) -> Array:
        coupling: Array = np.zeros_like(statics[0])
        static = statics[symmetry.signed_as(sector, True), electric]
        from_loops = on_loops(static.T, magnetic, sector, True).T
        coupling[electric] = on_loops(from_loops, electric, sector, False)
        return coupling

    return FalseCoupling(together(of_sector, range(symmetry.sectors)), first)


def subtract_false_coupling(
    block: Array, coupling: FalseCoupling, rows: Unknowns, columns: Unknowns
) -> None:
    """Takes the coupling out of block[sector, row, column], once for each region that has it.

    A region adds j·eta·K between an electric and a magnetic current that it sees, times the sign
    with which it sees each; `signs` holds those by region. The static K is real and the same in
    every medium, so only the imaginary part changes. The matrix is symmetric, so the transposed
    view serves for the entries with magnetic rows and electric columns.
    """
    for view, tested, sources in ((block, rows, columns), (block.swapaxes(1, 2), columns, rows)):
        for electric, magnetic in product(tested.groups, sources.groups):
            both = electric.signs.keys() & magnetic.signs.keys()
            if electric.is_magnetic or not magnetic.is_magnetic or not both:
                continue
            factor = ETA * sum(electric.signs[each] * magnetic.signs[each] for each in both)
            chosen_rows = tested.functions[electric.functions]
            chosen_columns = sources.functions[magnetic.functions] - coupling.first_magnetic
            for matrix, static in zip(view, coupling.by_sector, strict=True):
                entries = static[chosen_rows].take(chosen_columns, axis=1)
                matrix.imag[electric.unknowns, magnetic.unknowns] -= factor * entries


def _solenoidal(currents: Array, divergence: csr_array) -> Array:
    """Projects currents[function, column], in place, on those that put no charge on any triangle.

    With D = divergence[function, triangle], the projector is 1 - D·(DᵀD)⁻¹·Dᵀ.
    """
    laplacian = divergence.T @ divergence + _SHIFT * eye_array(divergence.shape[1])
    solve = scipy.sparse.linalg.splu(csc_array(laplacian)).solve
    for start in range(0, currents.shape[1], _COLUMNS_AT_ONCE):
        checkpoint()
        some = currents[:, start : start + _COLUMNS_AT_ONCE]
        some -= divergence @ solve(divergence.T @ some)
    return currents
