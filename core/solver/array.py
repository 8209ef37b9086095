"""The full-wave solution of a scene: a small Galerkin system in its bodies' characteristic basis
functions.

Each body's own block comes from preparing it, and coupling.py gives the blocks between bodies.
"""

from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

import numpy as np

from ..memory import PASSING, remembered
from ..progress import finished_by, stepwise
from ..sharing import turn_for_large_system
from ..units import Array
from .coupling import blocks_of
from .limits import check_unknowns
from .linear_solvers import BlockLDL, StackedLU
from .plan import plan_for
from .refinement import NoConvergenceError, RefinedFactors
from .scene import Scene
from .stack import Stack, stack_of
from .system_layout import SystemLayout, layout_of, stacks_in
from .tiles import DenseTiles, clusters, tile_count

_WORTH_COMPRESSING = 7000  # unknowns


@dataclass(frozen=True, eq=False)
class ArraySolution:
    impedance: Array  # [frequency, port, port]
    amplitudes: Array  # [frequency, body, function, port], for 1 A there and the others open


def solution_over(scene: Scene, frequencies: Array) -> ArraySolution:
    """Solves the scene at those frequencies, a stack of neighbouring ones at a time."""
    runs = stacks_in(scene, [float(round(each)) for each in frequencies.tolist()])
    if len(runs) == 1:
        return _solution(scene, runs[0])
    parts = stepwise(partial(_solution, scene), runs)
    largest = np.max([each.amplitudes.shape[1:] for each in parts], axis=0)
    amplitudes = np.zeros((len(frequencies), *largest), np.complex64)
    for start, part in zip(accumulate(map(len, runs), initial=0), parts, strict=False):
        count, _, currents, _ = part.amplitudes.shape
        amplitudes[start : start + count, :, :currents] = part.amplitudes
    return ArraySolution(np.concatenate([each.impedance for each in parts]), amplitudes)


@remembered(PASSING)
def _solution(scene: Scene, frequencies: tuple[float, ...]) -> ArraySolution:
    return solve_array(layout_of(plan_for(scene, frequencies)))


def solve_array(layout: SystemLayout) -> ArraySolution:
    """Solves one stack of frequencies.

    The system is driven by 1 V at each port in turn, which gives the admittance matrix. Its inverse
    is Z, and also converts the amplitudes to those for 1 A at each port.
    """
    plan, scene = layout.plan, layout.plan.scene
    by_shape = {
        s: stack_of(p, plan.frequencies, plan.even_in_y) for s, p in plan.preparations.items()
    }
    stacks = [by_shape[body.shape] for body in scene.bodies]
    check_unknowns([each.size for each in stacks])
    with turn_for_large_system() if layout.in_single_precision else nullcontext():
        currents = _currents(layout, stacks)
    impedance = np.linalg.inv(currents[:, scene.port_bodies, scene.local_ports])
    per_ampere = currents.reshape(len(currents), -1, scene.ports) @ impedance
    return ArraySolution(impedance, per_ampere.reshape(currents.shape).astype(np.complex64))


def _currents(layout: SystemLayout, stacks: list[Stack]) -> Array:
    """Solves for [frequency, body, function, port], with 1 V at that port and the others shorted.

    If a turn by 1/G of a circle leaves the scene unchanged, its matrix is block-circulant, and a
    discrete Fourier transform splits it into G small systems. Let g·n be the body that leader n
    becomes after g steps, and w = exp(2·pi·j/G). Then for each p below G:

        sum over leaders n, and g, of w^(p·g) · Z[m, g·n] · I_p[n] = mean over g of V[g·m] / w^(p·g)
        I[g·n] = sum over p of w^(p·g) · I_p[n], turned by g steps

    Together they take 1/G² of the time. With no such symmetry G is 1, and every body is a leader.
    """
    sizes, count = np.array([each.size for each in stacks]), len(stacks[0].k)
    scene, rotation, is_large = layout.plan.scene, layout.rotation, layout.in_single_precision
    fold, leaders, steps = rotation
    kept = sizes * (steps == 0)
    starts = (np.cumsum(kept) - kept)[leaders]
    own = [*map(slice, starts.tolist(), (starts + sizes).tolist())]
    dtype: type = np.complex64 if is_large else np.complex128
    phases: Array = np.exp(1j * np.outer(rotation.angles, np.arange(fold))).round(15).astype(dtype)

    matrices: Array = np.zeros((fold, count, kept.sum(), kept.sum()), dtype)
    for tested, source, block in blocks_of(layout, stacks, dtype):
        phased = block * phases[source, :, None, None, None] if steps[source] else block
        matrices[:, :, own[tested], own[source]] += phased

    ports, fed = np.arange(scene.ports), scene.port_bodies
    voltages: Array = np.zeros((*matrices.shape[:3], len(ports)), dtype)
    voltages[:, :, starts[fed] + scene.local_ports, ports] = phases[fed].T.conj()[:, None] / fold
    if is_large:
        for index in np.ndindex(matrices.shape[:2]):
            leading = np.flatnonzero(steps == 0)
            bodies = [own[n] for n in leading], scene.places[leading]
            voltages[index] = _solved(matrices[index], voltages[index], *bodies)
    solved = voltages if is_large else StackedLU(matrices).solve(voltages)

    by_step = np.fft.ifft(solved, axis=0, norm="forward") if fold > 1 else solved
    currents = np.zeros((count, len(sizes), sizes.max(), len(ports)), complex)
    for body, (step, angle) in enumerate(zip(steps, rotation.angles, strict=True)):
        part, harmonics = by_step[step, :, own[body]], stacks[body].harmonics
        turned = harmonics.turned(part, angle) if step and harmonics else part
        currents[:, body, : sizes[body]] = turned
    return currents


def _solved(matrix: Array, right: Array, by_body: list[slice], places: Array) -> Array:
    """Solves a large system, given each body's unknowns and place. Compression pays for the
    largest, if it converges. Either way a tile holds whole bodies, so that it is not singular."""
    if len(matrix) >= _WORTH_COMPRESSING:
        groups = clusters(places, min(tile_count(len(matrix)), len(places)))
        tiled = DenseTiles(matrix, [np.r_[tuple(by_body[n] for n in each)] for each in groups])
        with suppress(NoConvergenceError):
            return finished_by(partial(RefinedFactors, tiled), lambda own: own.solve(right), 0.5)
    return BlockLDL(matrix, [each.start for each in by_body]).solve(right)
