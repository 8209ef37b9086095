"""Reduced bases, by the proper orthogonal decomposition (POD) of snapshots.

A snapshot is a current that solves the full system at some values of its parameters. Snapshots are
[sector, unknown, snapshot], and a basis is [sector, unknown, function]. A basis is real and
orthonormal, so that a projected matrix stays symmetric and still conserves power.
"""

import numpy as np

from ..progress import stepwise, together
from ..units import Array
from .algebra import matmul

_NEGLIGIBLE = 1e-4  # a singular value of snapshots that have unit norm
_WORTH_A_THREAD = 10 * 2**20  # bytes of matrices


def pod_basis(snapshots: Array) -> Array:
    """Gives the leading singular vectors of the snapshots' real and imaginary parts.

    Every sector gets as many as the one that needs most, the strongest first.
    """
    vectors, singular_values, _ = np.linalg.svd(snapshots.view(float), full_matrices=False)
    return np.ascontiguousarray(vectors[..., (singular_values > _NEGLIGIBLE).any(axis=0)])


def projection_residual(basis: Array, snapshots: Array) -> Array:
    """Gives the part of each snapshot that the basis cannot represent."""
    return np.asarray(snapshots - basis @ (basis.transpose(0, 2, 1) @ snapshots))


def extended(basis: Array, snapshots: Array) -> Array:
    """Gives the basis, followed by the functions that it needs to represent those snapshots too."""
    both = np.concatenate([basis, pod_basis(projection_residual(basis, snapshots))], axis=2)
    added = np.linalg.qr(both)[0][..., basis.shape[2] :]  # a sector may need fewer than it is given
    return np.concatenate([basis, added], axis=2)


def projected(matrices: Array, basis: Array) -> Array:
    """Gives Vᵀ·A·V for each sector's symmetric matrix A and basis V, in double precision."""
    vectors = basis.astype(matrices.real.dtype, copy=False)

    def of_sector(n: int) -> Array:
        return matmul(vectors[n].T, matmul(vectors[n].T, matrices[n]).T)

    loop = together if matrices.nbytes > _WORTH_A_THREAD else stepwise
    return np.array(loop(of_sector, range(len(vectors))), complex)


def tested_by(basis: Array, excitations: Array) -> Array:
    """Takes excitations [the mesh's unknown, column] to [reduced unknown, column]."""
    shares = np.split(excitations, len(basis))
    return np.vstack([matmul(v.T, share) for v, share in zip(basis, shares, strict=True)])


def expanded_in(basis: Array, currents: Array) -> Array:
    """Takes currents [reduced unknown, column] to [the mesh's unknown, column]."""
    shares = np.split(currents, len(basis))
    return np.vstack([matmul(v, share) for v, share in zip(basis, shares, strict=True)])
