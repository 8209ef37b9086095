"""Characteristic basis functions: the few currents that a body's neighbours can excite on it.

The method is that of Prakash and Mittra (2003). The body is solved alone under a set of excitations
that spans any field a neighbour can send, and a truncated SVD keeps the strongest responses. The
array is then solved in those functions, and not in the unknowns of each mesh.
"""

import numpy as np
from scipy.linalg import lapack

from ..memory import PREPARED, remembered
from ..units import Array
from .algebra import matmul
from .ports import OpenCircuitResponse

# A function is dropped if it returns less than this share of a neighbour's wave. The Galerkin
# method is variational, so the error in the result is of about its square.
TRUNCATION = 1e-2
FAR_WEIGHT = 0.3  # how much a wave that leaves the array counts, against one that returns

_SPARE_PROBES = 4


def characteristic_currents(
    response: OpenCircuitResponse, excitations: Array, threshold: float, probes: int = 12
) -> tuple[Array, Array]:
    """Gives the basis functions, and the tested fields that induce them: each [unknown, function].

    With W = excitations[excitation, unknown] and R the `response`, W·R·Wᵀ is the body's scattering
    matrix among those excitations. The functions belong to its singular values above `threshold`.
    Its rank is low, so a randomised range finder (Halko, Martinsson and Tropp, 2011) is used, with
    twice as many `probes` each time that they prove too few.
    """
    most = min(excitations.shape)
    probes = min(probes, most)
    while True:
        random_fields = matmul(excitations.T, _random_phases(len(excitations), probes))
        sketch = matmul(excitations, response(random_fields))
        orthonormal = lapack.zungqr(*lapack.zgeqrf(sketch)[:2])[0]  # numpy's QR is slower here
        incident = matmul(excitations.T, orthonormal.conj())
        currents = response(incident)
        _, singular_values, right_vectors = np.linalg.svd(incident.T @ currents)
        kept = int((singular_values > threshold).sum())
        if kept <= probes - _SPARE_PROBES or probes == most:
            mix = right_vectors[:kept].conj().T / np.sqrt(singular_values[:kept])
            return currents @ mix, incident @ mix
        probes = min(2 * probes, most)


def characteristic_basis(
    response: OpenCircuitResponse, excitations: Array, threshold: float, probes: int
) -> tuple[Array, Array]:
    """Gives the whole basis [unknown, function], and the body's impedance matrix in that basis.

    The ports' own currents come first, and then the `characteristic_currents`. Those carry no
    current through a port, so the matrix does not couple the two kinds.
    """
    ports = len(response.impedance)
    currents, incident = characteristic_currents(response, excitations, threshold, probes)
    impedance = np.pad(currents.T @ incident, (ports, 0))
    impedance[:ports, :ports] = response.impedance
    return np.column_stack([response.driven, currents]), (impedance + impedance.T) / 2


@remembered(PREPARED)
def _random_phases(size: int, count: int) -> Array:
    """Gives the same probes on every call, so that results repeat to the last digit."""
    return np.asarray(np.exp(2j * np.pi * np.random.default_rng(0).random((size, count))))
