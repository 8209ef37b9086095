"""The Galerkin matrices of the operators L and K between RWG functions, in a uniform medium.

With the Green's function G = exp(-jkR)/(4 pi R), a tested function f and a source function f':

    L = jk · double integral of (f·f' - div f·div f' / k²) · G
    K = double integral of f·(grad G × f')

Times the medium's impedance, L is the matrix of the electric-field integral equation. K couples
electric currents to magnetic ones. Both are integrated by three-point quadrature on each triangle,
and singularities.py adds what that misses where triangles are close.

The sources lie on the tested triangles or on a mirror image of them. Between a set of functions and
itself or its image, only half of the matrix is integrated, and symmetry gives the rest.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array

from ..memory import PREPARED, remembered
from ..progress import checkpoint
from ..units import Array
from .facets import Facets, same_plane
from .singularities import SingularCorrection, singular_corrections

_POINTS_AT_ONCE = 120


@dataclass(frozen=True, eq=False)
class FunctionSet:
    """Some of the functions on a set of facets."""

    facets: Facets
    functions: Array  # their numbers, rising

    @property
    def count(self) -> int:
        return len(self.functions)


def fill_l(matrix: Array, tested: FunctionSet, sources: FunctionSet, k: complex) -> None:
    """Fills a matrix of zeros with L[tested function, source function]. Loss makes Im k < 0."""
    here, there = _quadrature(tested), _quadrature(sources)
    is_symmetric = tested.functions is sources.functions
    for run in _runs(tested):
        checkpoint()
        count = run.points.stop if is_symmetric else len(there.numbers)
        apart = _distances(there.points[:, :count], here.points[:, run.points])
        same = _same_points(there.numbers[:count], here.numbers[run.points], tested, sources)
        apart[same] = 1
        kernel = _spherical_wave(apart, k, 1 / apart)
        kernel[same] = -1j * k  # the limit of (exp(-jkR) - 1)/R; the corrections hold the 1/R
        if is_symmetric:
            kernel[run.points] /= 2
        of_currents = _double_integral(run.samples[:3], kernel, there.samples[:3], np.complex64)
        # Double precision keeps a loop of current free of charge, which low frequencies need.
        of_charges = _double_integral(run.samples[3:], kernel, there.samples[3:], matrix.dtype.type)
        of_charges *= 1 / (4j * np.pi * k)
        of_currents *= 1j * k / (4 * np.pi)
        matrix[run.functions] += np.add(of_charges, of_currents, out=of_charges)
    if is_symmetric:
        _add_transpose(matrix, 1)
    for correction, factor in _corrections(tested, sources, k):
        _add_sparse(matrix, correction.currents, factor * 1j * k / (4 * np.pi), tested, sources)
        _add_sparse(matrix, correction.charges, factor / (4j * np.pi * k), tested, sources)


def fill_k(matrix: Array, tested: FunctionSet, sources: FunctionSet, k: complex) -> None:
    """Fills a single-precision matrix of zeros with the principal value of K.

    grad G is g·(r - r') for a scalar g, so the integrand is g·(f·(f' × r') + f'·(f × r)). That is
    zero if the two triangles lie in one plane, so such pairs are skipped.
    """
    here, there = _quadrature(tested), _quadrature(sources)
    is_symmetric = tested.functions is sources.functions
    is_skew = ~same_plane(sources.facets, tested.facets)
    for run in _runs(tested):
        checkpoint()
        count = run.points.stop if is_symmetric else len(there.numbers)
        is_coupled = is_skew[:, here.planes[run.points]][there.planes[:count]]
        if not (used := np.flatnonzero(is_coupled.any(axis=1))).size:
            continue
        apart = _distances(there.points[:, : used[-1] + 1], here.points[:, run.points])
        inverse = is_coupled[: len(apart)] / np.maximum(apart, np.float32(1e-9))
        kernel = _spherical_wave(apart, k, inverse * inverse * np.float32(-1 / (4 * np.pi)))
        kernel *= inverse + np.complex64(1j * k)
        if is_symmetric:
            kernel[run.points] /= 2
        both = [*run.samples[:3], *run.crossed], kernel, [*there.crossed, *there.samples[:3]]
        matrix[run.functions] += _double_integral(*both, np.complex64)
    if is_symmetric:  # a mirror reverses the cross product
        _add_transpose(matrix, 1 if sources.facets is tested.facets else -1)
    for correction, factor in _corrections(tested, sources, k):
        _add_sparse(matrix, correction.curls, factor / (4 * np.pi), tested, sources)


class _Quadrature(NamedTuple):
    """The quadrature points under a set of functions, and their samples in single precision."""

    numbers: Array  # of the points, among all those of the facets
    planes: Array  # of each point's triangle
    points: Array  # [(x, y, z), point], from the body's centre
    samples: list[csc_array]  # of f_x, f_y, f_z and div f, each [function, point]
    crossed: list[csc_array]  # likewise, of the three components of f × r


class _Run(NamedTuple):
    """A few of the tested points, for which the kernel fits in the processor's cache."""

    points: slice
    functions: Array  # those that have current at these points
    samples: list[csr_array]  # as in `_Quadrature`, for just those functions and points
    crossed: list[csr_array]


@remembered(PREPARED)
def _quadrature(chosen: FunctionSet) -> _Quadrature:
    facets = chosen.facets
    triangles = np.unique(facets.halves[chosen.functions].indices // 3)
    numbers = np.ravel(3 * triangles[:, None] + np.arange(3))
    samples = [each[chosen.functions][:, numbers] for each in facets.samples]
    points = (facets.points[numbers] - facets.centre).T
    crossed = [samples[a] * points[b] - samples[b] * points[a] for a, b in ((1, 2), (2, 0), (0, 1))]
    single = [csc_array(each, dtype=np.float32) for each in (*samples, *crossed)]
    planes, points = facets.planes[numbers // 3], np.ascontiguousarray(points, np.float32)
    return _Quadrature(numbers, planes, points, single[:4], single[4:])


@remembered(PREPARED)
def _runs(chosen: FunctionSet) -> list[_Run]:
    numbers, _, _, samples, crossed = _quadrature(chosen)
    charges = csc_array(chosen.facets.samples[3][chosen.functions][:, numbers])  # not rounded
    runs = []
    for start in range(0, len(numbers), _POINTS_AT_ONCE):
        points = slice(start, min(start + _POINTS_AT_ONCE, len(numbers)))
        functions = np.unique(np.concatenate([each[:, points].indices for each in samples]))
        own = [csr_array(each[:, points])[functions] for each in (*samples[:3], charges, *crossed)]
        runs.append(_Run(points, functions, own[:4], own[4:]))
    return runs


def _same_points(
    source_numbers: Array, tested_numbers: Array, tested: FunctionSet, sources: FunctionSet
) -> tuple[Array, Array]:
    """Gives the indices (source, tested) of the points that coincide. An image has none."""
    if sources.facets is not tested.facets or not source_numbers.size:
        return tested_numbers[:0], tested_numbers[:0]
    nearest = np.searchsorted(source_numbers, tested_numbers).clip(max=len(source_numbers) - 1)
    found = np.flatnonzero(source_numbers[nearest] == tested_numbers)
    return nearest[found], found


def _distances(points: Array, others: Array) -> Array:
    """Gives R[point, other], from two arrays [(x, y, z), point]."""
    squared = sum((one[:, None] - other) ** 2 for one, other in zip(points, others, strict=True))
    return np.asarray(np.sqrt(squared))


def _spherical_wave(apart: Array, k: complex, scale: Array) -> Array:
    """Gives scale · exp(-jkR) in single precision, whose sine and cosine are many times faster."""
    if k.imag:
        scale = scale * np.exp(apart * np.float32(k.imag))
    phase, wave = apart * np.float32(-k.real), np.empty(apart.shape, np.complex64)
    np.multiply(np.cos(phase), scale, out=wave.real)
    np.multiply(np.sin(phase), scale, out=wave.imag)
    return wave


def _double_integral(
    tested: Sequence[csr_array], kernel: Array, sources: Sequence[csc_array], dtype: type
) -> Array:
    """Sums tested · kernelᵀ · sourcesᵀ over the components, for kernel[source point, tested point].

    The kernel may stop short of the last source points. The samples are real, so they act on its
    real and imaginary parts as on one real array.
    """
    count, real = len(kernel), np.float32 if dtype is np.complex64 else float
    total: Array = np.zeros((tested[0].shape[0], sources[0].shape[0]), dtype)
    for left, right in zip(tested, sources, strict=True):
        if left.nnz and (stop := right.indptr[count]):
            leading = right.data[:stop], right.indices[:stop], right.indptr[: count + 1]
            potential = csc_array(leading, (right.shape[0], count)) @ kernel.view(np.float32)
            by_point: Array = np.ascontiguousarray(potential.view(np.complex64).T, dtype)
            total += (left.astype(real, copy=False) @ by_point.view(real)).view(dtype)
    return total


def _corrections(
    tested: FunctionSet, sources: FunctionSet, k: complex
) -> Iterator[tuple[SingularCorrection, complex]]:
    """Pairs the corrections for 1/R and for R with their factors in the series of exp(-jkR)/R."""
    return zip(singular_corrections(tested.facets, sources.facets), (1, -(k**2) / 2), strict=True)


def _add_sparse(
    matrix: Array, entries: coo_array, factor: complex, tested: FunctionSet, sources: FunctionSet
) -> None:
    """Adds the factor times those entries [function, function] that lie in the two sets."""
    (rows, columns), values = entries.coords, entries.data
    if matrix.shape != entries.shape:
        positions = np.full((2, entries.shape[0]), -1)
        for own, chosen in zip(positions, (tested, sources), strict=True):
            own[chosen.functions] = np.arange(chosen.count)
        rows, columns = positions[0, rows], positions[1, columns]
        inside = (rows >= 0) & (columns >= 0)
        rows, columns, values = rows[inside], columns[inside], values[inside]
    matrix[rows, columns] += factor * values


def _add_transpose(matrix: Array, sign: int) -> None:
    """Adds the matrix's own transpose to it, times the sign, without making a second matrix."""
    for start in range(0, len(matrix), _POINTS_AT_ONCE):
        stop = start + _POINTS_AT_ONCE
        matrix[start:stop, start:] += sign * matrix[start:, start:stop].T
        matrix[stop:, start:stop] = sign * matrix[start:stop, stop:].T
