"""The full-wave solution of a scene: a small Galerkin system in the reduced currents."""

import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise, starmap
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from ..units import Array
from .body import PreparedBody
from .limits import check_unknowns
from .placement import opposites, placement_of
from .points import mutual_impedance
from .revolved.coupling import twin_coupling
from .revolved.element import PreparedRevolved
from .scene import Scene
from .shapes import Shape

# Above this many unknowns, single precision halves time and memory and costs about 1e-5.
_LARGE = 1500
_one_large_system = threading.Lock()  # bounds the memory of a busy server

Blocks: TypeAlias = Iterator[tuple[int, int, Array]]
"""Terms of the system: tested body, source body, and [tested current, source current]."""


@dataclass(frozen=True, eq=False)
class ArraySolution:
    impedance: Array  # [port, port]
    amplitudes: Array  # [body, current, port], for 1 A at that port and the others open


def solve_array(scene: Scene, prepared: Mapping[Shape, PreparedBody]) -> ArraySolution:
    """Each shape must be prepared for its clearance in this scene."""
    bodies = [prepared[body.shape] for body in scene.bodies]
    sizes = [each.even_in_y if scene.even_in_y else len(each.own_impedance) for each in bodies]
    check_unknowns(sizes)
    own = [*starmap(slice, pairwise(accumulate(sizes, initial=0)))]
    ports = [each.start for each in own[: scene.ports]]
    if sum(sizes) <= _LARGE:
        currents = _solve_small(_blocks(scene, bodies, sizes, np.complex128), own, ports)
    else:
        with _one_large_system:
            blocks = _blocks(scene, bodies, sizes, np.complex64)
            currents = _solve_large(blocks, scene, bodies[0], np.array(sizes))
    impedance = np.linalg.inv(currents[ports])
    per_ampere = currents @ impedance
    amplitudes = np.zeros((len(bodies), max(sizes), len(ports)), np.complex64)
    for row, size, unknowns in zip(amplitudes, sizes, own, strict=True):
        row[:size] = per_ampere[unknowns]
    return ArraySolution(impedance, amplitudes)


def _blocks(scene: Scene, bodies: list[PreparedBody], sizes: list[int], dtype: type) -> Blocks:
    """Only the half of a halved body that is above the ground is tested."""
    halved, placement = scene.halved.tolist(), placement_of(scene)

    def terms(tested: int, source: int, block: Array) -> Blocks:
        block = block / 2 if halved[tested] else block
        yield tested, source, block
        if tested != source:
            yield source, tested, block.T

    for each, (body, size) in enumerate(zip(bodies, sizes, strict=True)):
        yield from terms(each, each, body.own_impedance[:size, :size])
    for twins in placement.twins:
        body = bodies[twins.tested[0]]
        assert isinstance(body, PreparedRevolved)
        bearings = None if scene.even_in_y else twins.bearings
        blocks = twin_coupling(body, twins.distances, twins.which, bearings, dtype)
        if twins.imaged:  # the image of a current that is even in y is minus that current
            blocks[..., : body.even_in_y] *= -1
        for tested, source, block in zip(twins.tested, twins.source, blocks, strict=True):
            yield from terms(tested, source, block)
    linked = {n for link in placement.links for n in link.pairs[0]}
    by_shape = {scene.bodies[n].shape: n for n in linked}
    sources = {shape: bodies[n].sources.leading(sizes[n]) for shape, n in by_shape.items()}
    for link in placement.links:
        both = (sources[body.shape].placed(body) for body in (link.tested, link.source))
        block = mutual_impedance(bodies[0].k, *both)
        for tested, source in link.pairs:
            yield from terms(tested, source, (block + block.T) / 2 if tested == source else block)


def _solve_small(blocks: Blocks, own: list[slice], ports: list[int]) -> Array:
    """Currents [unknown, port] for 1 V at each port in turn, the others shorted."""
    matrix = np.zeros((own[-1].stop,) * 2, complex)
    for tested, source, block in blocks:
        matrix[own[tested], own[source]] += block
    voltages = np.zeros((len(matrix), len(ports)), complex)
    voltages[ports, range(len(ports))] = 1
    return np.linalg.solve(matrix, voltages)


def _solve_large(blocks: Blocks, scene: Scene, first: PreparedBody, sizes: Array) -> Array:
    """As `_solve_small`, in place.

    If a half turn leaves the scene unchanged, currents even and odd under it do not mix. With n'
    the body opposite n, and T each current's sign when turned, each parity p = ±1 has a system of
    half the size:

        sum over leaders n of (Z[m, n] + p·Z[m, n']·T) · I_p[n] = (V[m] + p·T·V[m']) / 2
        I[n] = I_+[n] + I_-[n],    I[n'] = T·(I_+[n] - I_-[n])

    The two take a quarter of the time. A leader is the lower-numbered of an opposite pair.
    """
    each, opposite = np.arange(len(sizes)), opposites(scene)
    leader, signs = each, np.ones((1, len(sizes), sizes.max()), np.float32)  # [p, body, current]
    if opposite is not None and isinstance(first, PreparedRevolved):
        leader, half_turn = np.minimum(each, opposite), (-1) ** first.radiation.orders[: sizes[0]]
        signs = np.where((leader == each)[:, None], signs, np.outer([1, -1], half_turn)[:, None])
        signs = signs.astype(np.float32)
    kept = sizes * (leader == each)
    starts = (np.cumsum(kept) - kept)[leader]
    own = [*map(slice, starts.tolist(), (starts + sizes).tolist())]

    matrices = np.zeros((len(signs), kept.sum(), kept.sum()), np.complex64)
    for tested, source, block in blocks:
        if leader[tested] == tested:
            matrices[:, own[tested], own[source]] += block * signs[:, source, None, : sizes[source]]

    ports = each[: scene.ports]
    currents = np.zeros((sizes.sum(), len(ports)), complex)
    for matrix, sign in zip(matrices, signs, strict=True):
        voltages = np.zeros((len(matrix), len(ports)), np.complex64)
        voltages[starts[ports], ports] = sign[ports, 0] / len(signs)
        # The matrix is symmetric, and its transpose is the column order that LAPACK works in.
        factored = lu_factor(matrix.T, overwrite_a=True, check_finite=False)
        solved = lu_solve(factored, voltages, check_finite=False)
        currents += np.vstack([solved[own[n]] * sign[n, : sizes[n], None] for n in each])
    return currents


class Bulk(NamedTuple):
    """How much work a prepared body makes."""

    even_in_y: int
    currents: int
    points: int

    @classmethod
    def of(cls, body: PreparedBody, linked: bool) -> "Bulk":
        return cls(
            body.even_in_y, len(body.own_impedance), len(body.sources.points) if linked else 0
        )


def solve_seconds(scene: Scene, bulks: Mapping[Shape, Bulk]) -> float:
    """Roughly how long `solve_array` takes on one core: enough to tell live work from slow."""
    unknowns = sum(bulks[body.shape][0 if scene.even_in_y else 1] for body in scene.bodies)
    seconds = 2e-4 + 4e-8 * unknowns**2 + 4e-11 * unknowns**3
    for link in placement_of(scene).links:
        tested, source = bulks[link.tested.shape], bulks[link.source.shape]
        seconds += 1e-4 + tested.points * source.points * (6e-9 + 3e-10 * source.currents)
    return seconds
