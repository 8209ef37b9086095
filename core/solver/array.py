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
from .placement import opposites, placement_of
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

    If a half turn leaves the scene unchanged, currents even and odd under it do not mix. With n'
    the body opposite n, and T each current's sign when turned, each parity p = ±1 has a system of
    half the size:

        sum over leaders n of (Z[m, n] + p·Z[m, n']·T) · I_p[n] = (V[m] + p·T·V[m']) / 2
        I[n] = I_+[n] + I_-[n],    I[n'] = T·(I_+[n] - I_-[n])

    The two take a quarter of the time. A leader is the lower-numbered of an opposite pair.
    """
    sizes, count = np.array([each.size for each in stacks]), len(stacks[0].k)
    each, opposite = np.arange(len(sizes)), opposites(scene)
    leader = each if opposite is None else np.minimum(each, opposite)
    parities = np.array([1, -1][: 1 if opposite is None else 2], np.float32)
    turned = parities[:, None, None] * (1 - 2 * (stacks[0].orders % 2)).astype(np.float32)
    leads = (leader == each).tolist()
    kept = sizes * leads
    starts = (np.cumsum(kept) - kept)[leader]
    own = [*map(slice, starts.tolist(), (starts + sizes).tolist())]

    dtype: type = np.complex64 if is_large else np.complex128
    matrices: Array = np.zeros((len(parities), count, kept.sum(), kept.sum()), dtype)
    for tested, source, block in blocks_of(scene, stacks, dtype):
        if leads[tested]:
            signed = block if leads[source] else block * turned[:, :, None]
            matrices[:, :, own[tested], own[source]] += signed

    ports = each[: scene.ports]
    voltages: Array = np.zeros((*matrices.shape[:3], len(ports)), dtype)
    shares = np.where(leads[: len(ports)], 1, parities[:, None]) / len(parities)
    voltages[:, :, starts[ports], ports] = shares[:, None]
    if is_large:
        for index in np.ndindex(matrices.shape[:2]):
            solve_symmetric(matrices[index], voltages[index], sorted(set(starts.tolist())))
    solved = voltages if is_large else np.linalg.solve(matrices, voltages)

    currents = np.zeros((count, len(sizes), sizes.max(), len(ports)), complex)
    for body, unknowns in enumerate(own):
        part = solved[:, :, unknowns]
        currents[:, body, : sizes[body]] = (part if leads[body] else part * turned[..., None]).sum(
            0
        )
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
    halves = 1 if opposites(scene) is None else 4
    in_band = frequencies > 1 and unknowns < _LARGE / 3  # so that coupling comes from tables
    seconds = (1e-8 if in_band else 4e-8) * unknowns**2 + 4e-11 * unknowns**3 / halves
    for link in placement_of(scene).links:
        tested, source = bulks[link.tested.shape], bulks[link.source.shape]
        seconds += 1e-4 + tested.points * source.points * (6e-9 + 3e-10 * source.currents)
    return 2e-4 + frequencies * seconds
