"""A tile's currents as dipoles at a few of its points, through which distant tiles are coupled.

The field of distant sources is smooth across a tile, so it can be interpolated from a few of the
quadrature points. Testing a function with that interpolant moves its current and charge there. The
points come from an interpolative decomposition of the field of a sample of those sources (Cheng,
Gimbutas, Martinsson and Rokhlin, 2005), so they crowd where a distant tile is nearest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import lapack, solve_triangular
from scipy.spatial import KDTree

from ..solver.algebra import matmul
from ..units import Array
from .function_set import FunctionSet
from .green import distances, gradient_factor, spherical_wave

_SAMPLES = 500  # of distant sources
_FROM_THE_NEAREST = 2  # the power of the distance by which a source's chance to be sampled falls
_HIGHEST_K = 1.15  # over that of the densest medium, so that a slider may raise its permittivity


@dataclass(frozen=True, eq=False)
class Dipoles:
    points: Array  # [(x, y, z), copy, point], from the body's centre
    moments: Array  # [copy, (f_x, f_y, f_z, div f), point, function]

    @classmethod
    def at(cls, by_copy: tuple[FunctionSet, ...], chosen: Array, weights: Array) -> Self:
        """Moves the functions on each mirror copy to the `chosen` of their quadrature points, with
        weights[chosen, point]."""
        points = np.stack([each.points[:, chosen] for each in by_copy], axis=1)
        by_function = np.array(
            [each.for_l(with_y=True) @ weights.T for each in by_copy], np.float32
        )
        moments = by_function.reshape(len(by_copy), 4, by_copy[0].count, len(chosen))
        return cls(points, np.ascontiguousarray(moments.swapaxes(2, 3)))

    def carrying(self, currents: Array, signs: Array) -> Array:
        """Gives the moments [kind, column, component, point] of currents[kind, column, function].
        The points are those of every copy, on which each kind has the signs[kind, copy]."""
        single = np.complex64 if np.iscomplexobj(currents) else np.float32
        flat: Array = currents.reshape(-1, currents.shape[2]).T.astype(single, copy=False)
        found = matmul(self.moments.reshape(-1, len(flat)), flat)
        by_copy = found.reshape(*self.moments.shape[:3], *currents.shape[:2])
        signed = by_copy.transpose(3, 4, 1, 0, 2) * signs[:, None, None, :, None].astype(np.float32)
        return np.reshape(signed, (*signed.shape[:3], -1))

    def tested(self, fields: Array) -> Array:
        """Tests fields[kind, column, component, point] with the functions of the first copy, and
        gives [kind, column, function]."""
        kinds, columns, components, _ = fields.shape
        moments = self.moments[0, :components].reshape(-1, self.moments.shape[3])
        found = matmul(moments.T, fields.reshape(kinds * columns, -1).T)
        return found.T.reshape(kinds, columns, -1)


class Interpolation(NamedTuple):
    """A pivoted Cholesky factor of the Gram matrix of distant fields, at a tile's points."""

    pivots: Array
    factor: Array  # [pivot, point], with the points in the order of the pivots

    @classmethod
    def of(cls, points: Array, distant: Array, top_k: float, finest: float) -> Self:
        """Samples the fields of distant[(x, y, z), point] at points[(x, y, z), point]."""
        fields = _sampled_fields(points.T.astype(float), distant.T.astype(float), top_k)
        gram = fields.T @ fields
        factor, pivots, rank, _ = lapack.dpstrf(gram, tol=finest**2 * gram.diagonal().max())
        return cls(pivots - 1, np.triu(factor[:rank]))

    def within(self, tolerance: float) -> tuple[Array, Array]:
        """Gives the fewest points that interpolate the fields to that share of their size, and the
        weights[chosen, point]."""
        rank = int((self.factor.diagonal() > tolerance * self.factor[0, 0]).sum())
        leading = self.factor[:rank]
        weights = np.empty(leading.shape)
        weights[:, self.pivots] = solve_triangular(leading[:, :rank], leading, check_finite=False)
        return self.pivots[:rank], weights


def _sampled_fields(points: Array, distant: Array, top_k: float) -> Array:
    """Gives fields[sample, point] of unit norm. Each is of a source with a random place, phase and
    wavenumber. Half are dipoles in a random direction, since K needs the gradient of G."""
    random = np.random.default_rng(0)
    odds = np.asarray(KDTree(points).query(distant)[0]) ** -_FROM_THE_NEAREST
    odds = 0.75 * odds / odds.sum() + 0.25 / len(odds)
    steps = points - random.choice(distant, _SAMPLES, p=odds)[:, None]
    apart = np.sqrt(np.vecdot(steps, steps))
    k = _HIGHEST_K * top_k * np.sqrt(random.random((_SAMPLES, 1)))
    phase = k * apart + 2 * np.pi * random.random((_SAMPLES, 1))
    fields, half = np.cos(phase) / apart, slice(_SAMPLES // 2)
    along = np.vecdot(steps[half], random.normal(size=(_SAMPLES // 2, 1, 3))) / apart[half]
    fields[half] = along * (fields[half] + k[half] * np.sin(phase[half])) / apart[half]
    return np.asarray(fields / np.linalg.norm(fields, axis=1, keepdims=True))


class Kernels:
    """The Green's function and its gradient in one medium, from every copy of some tiles' dipoles
    to the first copy of another's."""

    def __init__(self, sources: Sequence[Dipoles], tested: Dipoles, k: complex) -> None:
        self._sources = np.hstack([each.points.reshape(3, -1) for each in sources])
        self._tested, self._k = tested.points[:, 0], k
        apart = distances(self._sources, self._tested)
        self._inverse = 1 / apart
        self._wave = spherical_wave(apart, k, self._inverse)

    def of_l(self, moments: Array) -> Array:
        """Takes moments[..., (f_x, f_y, f_z, div f), source] to the field that L tests."""
        k = self._k
        factors = (np.array([1j * k] * 3 + [1 / (1j * k)]) / (4 * np.pi)).astype(np.complex64)
        return np.asarray(_summed(moments, self._wave) * factors[:, None])

    def of_k(self, moments: Array) -> Array:
        """Gives grad G × f' likewise, as [..., (x, y, z), tested]."""
        kernel, currents = gradient_factor(self._wave, self._inverse, self._k), moments[..., :3, :]
        about_centre = _summed(_crossed(self._sources, currents), kernel)
        return np.asarray(_crossed(self._tested, _summed(currents, kernel)) - about_centre)


def _summed(moments: Array, kernel: Array) -> Array:
    return matmul(moments.reshape(-1, len(kernel)), kernel).reshape(*moments.shape[:-1], -1)


def _crossed(points: Array, vectors: Array) -> Array:
    """Gives r × v, for vectors[..., (x, y, z), point]."""
    product = np.empty(vectors.shape, vectors.dtype)
    for x, y, z in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        product[..., x, :] = points[y] * vectors[..., z, :] - points[z] * vectors[..., y, :]
    return product
