"""The Galerkin matrices of currents on facets, in a uniform medium. With G = exp(-jkR)/(4 pi R):

    L = jk · double integral of (f·f' - div f·div f' / k²) · G
    K = double integral of f·(grad G × f')

Times the medium's impedance, L is the matrix of the electric-field integral equation. K couples
electric currents to magnetic ones. Both are symmetric. Three Gauss points a triangle integrate
them, and close_pairs.py adds what those miss.

The `sources` are the facets themselves, or their mirror image. Then K is antisymmetric.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from ..memory import PREPARED, remembered
from ..progress import checkpoint
from ..units import Array
from .close_pairs import missed_in
from .facets import Facets, same_plane

_RUN = 120


def l_operator(facets: Facets, sources: Facets, k: complex, kind: type = complex) -> Array:
    """L[function, function], as numbers of that `kind`. A lossy medium has Im k < 0."""
    here, (there, moments, _) = _single(facets)[0], _single(sources)
    matrix: Array = np.zeros((facets.count,) * 2, kind)
    for start, end, functions, tested, _ in _runs(facets):
        checkpoint()
        apart = _distances(there[:, :end], here[:, start:end])
        if sources is facets:
            np.fill_diagonal(apart[start:], 1)
        kernel = _wave(apart, k, 1 / apart)
        if sources is facets:
            np.fill_diagonal(kernel[start:], -1j * k)
        kernel[start:] /= 2
        of_currents = _between(tested[:3], kernel, moments[:3], np.complex64)
        # Double precision keeps a loop of current free of charge, which low frequencies need.
        of_charges = _between(tested[3:], kernel, moments[3:], kind)
        of_charges *= 1 / (4j * np.pi * k)
        of_currents *= 1j * k / (4 * np.pi)
        matrix[functions] += np.add(of_charges, of_currents, out=of_charges)
    _add_transpose(matrix, 1)
    for missed, factor in zip(missed_in(facets, sources), (1, -(k**2) / 2), strict=True):
        matrix[missed.currents.coords] += factor * 1j * k / (4 * np.pi) * missed.currents.data
        matrix[missed.charges.coords] += factor / (4j * np.pi * k) * missed.charges.data
    return matrix


def k_operator(facets: Facets, sources: Facets, k: complex) -> Array:
    """K[function, function] in single precision: its principal value.

    grad G is g·(r - r'), so the integrand is g·(f·(f' × r') + f'·(f × r)).
    """
    here, (there, moments, turning) = _single(facets)[0], _single(sources)
    is_skew = ~same_plane(sources, facets)  # in one plane the integrand is 0
    rows, columns = sources.planes.repeat(3), facets.planes.repeat(3)
    matrix = np.zeros((facets.count,) * 2, np.complex64)
    for start, end, functions, tested, tested_turning in _runs(facets):
        checkpoint()
        counts = is_skew[:, columns[start:end]][rows[:end]]
        if not (used := np.flatnonzero(counts.any(axis=1))).size:
            continue
        apart = _distances(there[:, : used[-1] + 1], here[:, start:end])
        inverse = counts[: len(apart)] / np.maximum(apart, np.float32(1e-9))
        kernel = _wave(apart, k, inverse * inverse * np.float32(-1 / (4 * np.pi)))
        kernel *= inverse + np.complex64(1j * k)
        kernel[start:] /= 2
        both = [*tested[:3], *tested_turning], kernel, [*turning, *moments[:3]]
        matrix[functions] += _between(*both, np.complex64)
    _add_transpose(matrix, 1 if sources is facets else -1)
    for missed, factor in zip(missed_in(facets, sources), (1, -(k**2) / 2), strict=True):
        matrix[missed.curls.coords] += factor / (4 * np.pi) * missed.curls.data
    return matrix


class _Run(NamedTuple):
    """Some tested points, which meet the source points up to them. Symmetry gives the rest."""

    start: int
    end: int
    functions: Array  # those that have current at the tested points
    moments: list[csr_array]  # by part: [those functions, point]
    turning: list[csr_array]  # likewise, for f × r


@remembered(PREPARED)
def _single(facets: Facets) -> tuple[Array, list[csc_array], list[csc_array]]:
    """In single precision: the points [(x, y, z), point], the moments, and those of f × r."""
    points, moments = (facets.points - facets.centre).T, facets.moments
    turning = [moments[a] * points[b] - moments[b] * points[a] for a, b in ((1, 2), (2, 0), (0, 1))]
    parts = [csc_array(each, dtype=np.float32) for each in (*moments, *turning)]
    return np.ascontiguousarray(points, np.float32), parts[:4], parts[4:]


@remembered(PREPARED)
def _runs(facets: Facets) -> list[_Run]:
    _, moments, turning = _single(facets)
    parts, runs = [*moments[:3], csc_array(facets.moments[3]), *turning], []
    for start in range(0, len(facets.points), _RUN):
        end = min(start + _RUN, len(facets.points))
        functions = np.unique(np.concatenate([each[:, start:end].indices for each in moments]))
        tested = [csr_array(each[:, start:end])[functions] for each in parts]
        runs.append(_Run(start, end, functions, tested[:4], tested[4:]))
    return runs


def _distances(points: Array, others: Array) -> Array:
    squared = sum((one[:, None] - other) ** 2 for one, other in zip(points, others, strict=True))
    return np.asarray(np.sqrt(squared))


def _wave(apart: Array, k: complex, scale: Array) -> Array:
    """scale · exp(-jkR)."""
    if k.imag:
        scale = scale * np.exp(apart * np.float32(k.imag))
    phase, wave = apart * np.float32(-k.real), np.empty(apart.shape, np.complex64)
    np.multiply(np.cos(phase), scale, out=wave.real)
    np.multiply(np.sin(phase), scale, out=wave.imag)
    return wave


def _between(
    tested: Sequence[csr_array], kernel: Array, sources: Sequence[csc_array], kind: type
) -> Array:
    """The sum over parts of tested · kernelᵀ · sourcesᵀ, from the kernel [source, tested point]."""
    count, real = len(kernel), np.float32 if kind is np.complex64 else float
    total: Array = np.zeros((tested[0].shape[0], sources[0].shape[0]), kind)
    for left, right in zip(tested, sources, strict=True):
        if left.nnz and (stop := right.indptr[count]):
            entries = right.data[:stop], right.indices[:stop], right.indptr[: count + 1]
            field = csc_array(entries, (right.shape[0], count)) @ kernel.view(np.float32)
            across: Array = np.ascontiguousarray(field.view(np.complex64).T, kind)
            total += (left.astype(real, copy=False) @ across.view(real)).view(kind)
    return total


def _add_transpose(matrix: Array, sign: int) -> None:
    """Adds or subtracts it in place, without a second matrix."""
    for start in range(0, len(matrix), _RUN):
        rows = slice(start, start + _RUN)
        matrix[rows, start:] += sign * matrix[start:, rows].T
        matrix[start + _RUN :, rows] = sign * matrix[rows, start + _RUN :].T
