"""The full-wave solution of an array: a small Galerkin system in the reduced currents."""

import threading
from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from ..units import Array
from .coupling import axial_coupling, turned
from .element import PreparedElement
from .limits import check_unknowns
from .radiation import FarFields

# Above this many unknowns, single precision halves time and memory and costs about 1e-5.
_LARGE = 1500
_VALUES_AT_ONCE = 1_000_000
_one_large_system = threading.Lock()


@dataclass(frozen=True, eq=False)
class ArraySolution:
    impedance: Array  # [port, port]
    # [(cosine, sine), element, current, port], for 1 A at that port and the others open.
    # A row along x has the cosine part only.
    amplitudes: Array
    fields: FarFields


def solve_array(element: PreparedElement, positions: Array) -> ArraySolution:
    """`positions` is [element, (x, y)] in metres; the element must be prepared for their gap."""
    count = len(positions)
    # A row along x is its own mirror image in y, so it carries no sine currents.
    kinds = element.kinds[: 1 if np.ptp(positions[:, 1]) == 0 else 2]
    size = sum(map(len, kinds))
    check_unknowns(count, size)
    large = count * size > _LARGE
    with _one_large_system if large else nullcontext():
        matrix = _system(element, positions, kinds, np.complex64 if large else np.complex128)
        voltages = np.zeros((count * size, count), matrix.dtype)
        voltages[::size] = np.eye(count)
        # The matrix is symmetric, and its transpose is the column order that LAPACK works in.
        factors = lu_factor(matrix.T, overwrite_a=True, check_finite=False)
        currents = lu_solve(factors, voltages, check_finite=False).astype(complex)
    impedance = np.linalg.inv(currents[::size])
    per_ampere = (currents @ impedance).reshape(count, size, count)
    amplitudes = np.zeros((len(kinds), count, len(element.orders), count), np.complex64)
    amplitudes[0][:, kinds[0]] = per_ampere[:, : len(kinds[0])]
    if len(kinds) == 2:
        amplitudes[1][:, kinds[1]] = per_ampere[:, len(kinds[0]) :]
    return ArraySolution(impedance, amplitudes, element.fields)


def _system(
    element: PreparedElement, positions: Array, kinds: tuple[Array, ...], dtype: type
) -> Array:
    count, index = len(positions), np.concatenate(kinds)
    size, cosines = len(index), len(kinds[0])
    own = element.own_impedance[index[:, None], index]
    own[:cosines, cosines:] = own[cosines:, :cosines] = 0
    matrix: Array = np.empty((count, size, count, size), dtype)
    each = np.arange(count)
    matrix[each, :, each] = own

    tested, source = np.nonzero(each[:, None] < each)
    offsets = (positions[tested] - positions[source]) @ np.array([1, 1j])
    # Regular layouts repeat distances; sorting brings the repeats into one batch.
    distances = np.abs(offsets).round(12)
    by_distance = np.argsort(distances)
    stride = max(1, _VALUES_AT_ONCE // size**2)
    for start in range(0, len(offsets), stride):
        pairs = by_distance[start : start + stride]
        distinct, which = np.unique(distances[pairs], return_inverse=True)
        axial = axial_coupling(element, distinct, len(kinds))[:, which]
        if len(kinds) == 2:
            blocks = turned(element, axial, np.angle(offsets[pairs]))
        else:
            blocks = axial[0][:, index[:, None], index]
            backward = offsets[pairs].real < 0
            blocks[backward] = blocks[backward].swapaxes(1, 2)
        matrix[tested[pairs], :, source[pairs]] = blocks
        matrix[source[pairs], :, tested[pairs]] = blocks.swapaxes(1, 2)
    return matrix.reshape(count * size, -1)


def solve_seconds(currents: int, positions: Array) -> float:
    """Roughly how long `solve_array` takes on one core: enough to tell live work from slow."""
    unknowns = len(positions) * currents * (2 if np.ptp(positions[:, 1]) else 1)
    return 3e-4 + 4e-8 * unknowns**2 + 4e-11 * unknowns**3
