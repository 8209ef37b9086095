"""The full-wave solution of an array: a small Galerkin system in the reduced currents."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from ..units import Array
from .coupling import axial_coupling, turned
from .element import PreparedElement
from .limits import check_unknowns
from .placement import Placement, placement_of
from .radiation import FarFields

# Above this many unknowns, single precision halves time and memory and costs about 1e-5.
_LARGE = 1500
_one_large_system = threading.Lock()  # bounds the memory of a busy server

Blocks: TypeAlias = Iterator[tuple[int, int, Array]]
"""The system's blocks: tested element, source element, and [unknown, unknown]."""


@dataclass(frozen=True, eq=False)
class ArraySolution:
    impedance: Array  # [port, port]
    # [(cosine, sine), element, current, port], for 1 A at that port and the others open.
    # A row along x has the cosine part only.
    amplitudes: Array
    fields: FarFields


def solve_array(element: PreparedElement, positions: Array) -> ArraySolution:
    """`positions` is [element, (x, y)] in metres; the element must be prepared for their gap."""
    placement = placement_of(positions)
    count = placement.count
    # A row along x is its own mirror image in y, so it carries no sine currents.
    families = element.families[: 1 if placement.along_x else 2]
    size = sum(map(len, families))
    check_unknowns(count, size)
    if count * size <= _LARGE:
        currents = _solve_small(_blocks(element, placement, families, np.complex128), count, size)
    else:
        signs = (-1.0) ** element.orders[np.concatenate(families)]
        with _one_large_system:
            blocks = _blocks(element, placement, families, np.complex64)
            currents = _solve_large(blocks, placement, signs.astype(np.float32))
    impedance = np.linalg.inv(currents[::size])
    per_ampere = (currents @ impedance).reshape(count, size, count)
    amplitudes = np.zeros((len(families), count, len(element.orders), count), np.complex64)
    amplitudes[0][:, families[0]] = per_ampere[:, : len(families[0])]
    if len(families) == 2:
        amplitudes[1][:, families[1]] = per_ampere[:, len(families[0]) :]
    return ArraySolution(impedance, amplitudes, element.fields)


def _blocks(
    element: PreparedElement, placement: Placement, families: tuple[Array, ...], dtype: type
) -> Blocks:
    index, cosines = np.concatenate(families), len(families[0])

    def among_unknowns(blocks: Array) -> Array:
        return blocks.take(index, axis=-2).take(index, axis=-1).astype(dtype, copy=False)

    own = among_unknowns(element.own_impedance)
    own[:cosines, cosines:] = own[cosines:, :cosines] = 0
    for each in range(placement.count):
        yield each, each, own
    for pairs in placement.batches:
        axial = among_unknowns(axial_coupling(element, pairs.distances, len(families)))
        axial = axial.take(pairs.which, axis=1)
        blocks = axial[0] if placement.along_x else turned(element, axial, pairs.bearings)
        for tested, source, block in zip(pairs.tested, pairs.source, blocks, strict=True):
            yield tested, source, block
            yield source, tested, block.T


def _solve_small(blocks: Blocks, count: int, size: int) -> Array:
    """Currents [unknown, port] for 1 V at each port in turn, the others shorted."""
    matrix = np.empty((count, size, count, size), complex)
    for tested, source, block in blocks:
        matrix[tested, :, source] = block
    voltages = np.zeros((count * size, count), complex)
    voltages[::size] = np.eye(count)
    return np.linalg.solve(matrix.reshape(count * size, -1), voltages)


def _solve_large(blocks: Blocks, placement: Placement, half_turn: Array) -> Array:
    """As `_solve_small`, in place. `half_turn` is each current's sign when turned by 180°.

    If the array is unchanged by that turn, currents even and odd under it do not mix. With n' the
    element opposite n, and T = `half_turn`, each parity p = ±1 has a system of half the size:

        sum over leaders n of (Z[m, n] + p·Z[m, n']·T) · I_p[n] = (V[m] + p·T·V[m']) / 2
        I[n] = I_+[n] + I_-[n],    I[n'] = T·(I_+[n] - I_-[n])

    The two take a quarter of the time. A leader is the lower-numbered of an opposite pair.
    """
    count, size, opposite = placement.count, len(half_turn), placement.opposite
    each = np.arange(count)
    leader = each if opposite is None else np.minimum(each, opposite)
    leaders, slot = np.unique(leader, return_inverse=True)
    parities = (1,) if opposite is None else (1, -1)
    # [parity, element, current]: 1 on a leader, and p·T on its opposite.
    signs = np.array([np.where((leader == each)[:, None], 1, p * half_turn) for p in parities])

    # [parity, tested leader, tested current, source leader, source current]
    matrices = np.zeros((len(parities), len(leaders), size, len(leaders), size), np.complex64)
    for tested, source, block in blocks:
        if leader[tested] == tested:
            folded = np.einsum("ts,ps->pts", block, signs[:, source])
            matrices[:, slot[tested], :, slot[source]] += folded

    currents = np.zeros((count, size, count), complex)  # [element, current, port]
    for matrix, sign in zip(matrices, signs, strict=True):
        voltages = np.zeros((len(leaders), size, count), np.complex64)  # [leader, current, port]
        voltages[slot, 0, each] = sign[:, 0] / len(parities)
        # The matrix is symmetric, and its transpose is the column order that LAPACK works in.
        square = matrix.reshape(len(leaders) * size, -1).T
        factored = lu_factor(square, overwrite_a=True, check_finite=False)
        solved = lu_solve(factored, voltages.reshape(-1, count), check_finite=False)
        currents += np.einsum("ncv,nc->ncv", solved.reshape(voltages.shape)[slot], sign)
    return currents.reshape(-1, count)


def solve_seconds(currents: int, positions: Array) -> float:
    """Roughly how long `solve_array` takes on one core: enough to tell live work from slow."""
    unknowns = len(positions) * currents * (2 if np.ptp(positions[:, 1]) else 1)
    return 2e-4 + 4e-8 * unknowns**2 + 4e-11 * unknowns**3
