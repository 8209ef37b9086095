"""The full-wave solution of a scene: a small Galerkin system in the reduced currents."""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..units import Array
from .blocks import blocks_of
from .body import PreparedBody
from .elimination import solve_symmetric, turn_for_large_system
from .limits import check_unknowns
from .placement import placement_of, rotation_of
from .scene import Scene
from .shapes import Shape
from .stack import Stack

# Above this many unknowns, single precision halves time and memory and costs about 1e-5.
_LARGE = 1500


@dataclass(frozen=True, eq=False)
class ArraySolution:
    impedance: Array  # [frequency, port, port]
    amplitudes: Array  # [frequency, body, current, port], for 1 A at that port and the others open


def solve_array(scene: Scene, prepared: Mapping[Shape, Stack]) -> ArraySolution:
    """Each shape must be prepared for its clearance in this scene."""
    stacks = [prepared[body.shape] for body in scene.bodies]
    check_unknowns(sizes := [each.size for each in stacks])
    is_large = sum(sizes) > _LARGE
    with turn_for_large_system() if is_large else nullcontext():
        currents = _currents(scene, stacks, is_large)
    impedance = np.linalg.inv(currents[:, : scene.ports, 0])
    per_ampere = currents.reshape(len(currents), -1, scene.ports) @ impedance
    return ArraySolution(impedance, per_ampere.reshape(currents.shape).astype(np.complex64))


def _currents(scene: Scene, stacks: list[Stack], is_large: bool) -> Array:
    """[frequency, body, current, port], for 1 V at each port in turn with the others shorted.

    If a turn by 1/G of a circle leaves the scene unchanged, it splits into G small systems. With
    g·n the body that leader n becomes after g steps, and w = exp(2·pi·j/G), for each p below G:

        sum over leaders n, and g, of w^(p·g) · Z[m, g·n] · I_p[n] = mean over g of V[g·m] / w^(p·g)
        I[g·n] = sum over p of w^(p·g) · I_p[n], turned by g steps

    Together they take 1/G² of the time. Only for G up to 2 are they symmetric, as large ones
    must be.
    """
    sizes, count = np.array([each.size for each in stacks]), len(stacks[0].k)
    fold, leaders, steps = rotation = rotation_of(scene, 2 if is_large else len(sizes))
    kept = sizes * (steps == 0)
    starts = (np.cumsum(kept) - kept)[leaders]
    own = [*map(slice, starts.tolist(), (starts + sizes).tolist())]
    dtype: type = np.complex64 if is_large else np.complex128
    phases: Array = np.exp(1j * np.outer(rotation.angles, np.arange(fold))).round(15).astype(dtype)

    matrices: Array = np.zeros((fold, count, kept.sum(), kept.sum()), dtype)
    for tested, source, block in blocks_of(scene, stacks, rotation, dtype):
        phased = block * phases[source, :, None, None, None] if steps[source] else block
        matrices[:, :, own[tested], own[source]] += phased

    ports = np.arange(scene.ports)
    voltages: Array = np.zeros((*matrices.shape[:3], len(ports)), dtype)
    voltages[:, :, starts[ports], ports] = phases[ports].T.conj()[:, None] / fold
    if is_large:
        for index in np.ndindex(matrices.shape[:2]):
            solve_symmetric(matrices[index], voltages[index], sorted(set(starts.tolist())))
    solved = voltages if is_large else np.linalg.solve(matrices, voltages)

    by_step = np.fft.ifft(solved, axis=0, norm="forward") if fold > 1 else solved
    currents = np.zeros((count, len(sizes), sizes.max(), len(ports)), complex)
    for body, (step, angle) in enumerate(zip(steps, rotation.angles, strict=True)):
        part = by_step[step, :, own[body]]
        currents[:, body, : sizes[body]] = stacks[body].turned(part, angle) if step else part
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


def solve_seconds(scene: Scene, bulks: Mapping[Shape, Bulk], frequencies: int) -> float:
    """Roughly how long they take on one core: enough to tell live work from slow."""
    unknowns = sum(bulks[body.shape][0 if scene.even_in_y else 1] for body in scene.bodies)
    fold = rotation_of(scene, 2 if unknowns > _LARGE else len(scene.bodies)).fold
    in_band = frequencies > 1 and unknowns < _LARGE / 3  # so that coupling comes from tables
    seconds = (1e-8 if in_band else 4e-8) * unknowns**2 / fold + 4e-11 * unknowns**3 / fold**2
    for link in placement_of(scene).links:
        tested, source = bulks[link.tested.shape], bulks[link.source.shape]
        seconds += 1e-4 + tested.points * source.points * (6e-9 + 3e-10 * source.currents)
    return 2e-4 + frequencies * seconds
