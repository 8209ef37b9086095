"""The static coupling between loops of electric and of magnetic current, which must vanish.

A steady loop of current on the skin has a field with no circulation along the skin, so it drives no
other loop there. Quadrature leaves a little of that coupling in K. It does not fall with frequency,
while each loop's own reactance does, so the two meet in false resonances: the low-frequency
breakdown of PMCHWT. Quasi-Helmholtz projectors find that part of K, so that it can be taken out.
"""

import numpy as np
import scipy
from scipy.sparse import csc_array, csr_array, eye_array, kron

from ...memory import PASSING, remembered
from ...progress import checkpoint, together
from ...surfaces.operators import k_operator
from ...units import Array
from .functions import Functions

_SHIFT = 1e-11  # makes the graph Laplacian definite; its constant mode carries no current
_COLUMNS_AT_ONCE = 256


@remembered(PASSING)
def false_coupling(functions: Functions) -> list[Array]:
    """Gives that part of the static K for each sector: [function on the skin, magnetic one]."""
    facets, (inner, _, rim, bare) = functions.by_copy[0], functions.ends
    electric, magnetic = slice(inner, bare), slice(rim, None)
    own, *image = together(
        lambda each: k_operator(facets, each, 0)[electric, magnetic].real.copy(), functions.by_copy
    )
    divergence = csr_array(facets.outflows @ kron(eye_array(functions.triangles), np.ones((3, 1))))

    def on_loops(currents: Array, some: slice, image_sign: int) -> Array:
        is_idle = functions.crosses_mirror[some, None] & (image_sign > 0)
        return _solenoidal(currents * ~is_idle, csr_array(divergence[some] * ~is_idle))

    def of_sector(sector: int) -> Array:
        of_j, of_m = (functions.image_sign(sector, is_magnetic) for is_magnetic in (False, True))
        coupling = own + of_m * image[0] if image else own
        return on_loops(on_loops(coupling.T, magnetic, of_m).T, electric, of_j)

    return together(of_sector, range(functions.copies))


def _solenoidal(currents: Array, divergence: csr_array) -> Array:
    """Projects currents[function, column], in place, on those that put no charge on any triangle.
    The `divergence` is [function, triangle]."""
    laplacian = divergence.T @ divergence + _SHIFT * eye_array(divergence.shape[1])
    solve = scipy.sparse.linalg.splu(csc_array(laplacian)).solve
    for start in range(0, currents.shape[1], _COLUMNS_AT_ONCE):
        checkpoint()
        some = currents[:, start : start + _COLUMNS_AT_ONCE]
        some -= divergence @ solve(divergence.T @ some)
    return currents
