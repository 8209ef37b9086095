"""Prepared bodies and array solutions, each computed once and then remembered."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import fields
from functools import partial
from itertools import accumulate, groupby
from typing import Any, Protocol, TypeVar

import numpy as np

from ..memo import Memo
from ..progress import on_every_core, stepwise
from ..units import GHZ, Array
from .array import ArraySolution, solve_array
from .body import PreparedBody
from .clearance import Clearance, gaps_in
from .flat.element import PreparedPlate, narrowed, prepare_plate, richest
from .limits import check_shape
from .mapping import is_mapping
from .revolved.element import PreparedRevolved, prepare_revolved
from .scene import Scene
from .shapes import Flat, Revolved, Shape
from .stack import Stack

SOLVER_VERSION = 2  # raise it whenever a prepared body's numbers or layout change

_CELL = 2 * GHZ
_MOST_STACKED = 32
_ENTRIES_AT_ONCE = 2_000_000

B = TypeVar("B", bound=PreparedBody)

_revolved: Memo[PreparedRevolved] = Memo(megabytes=110)  # up to twice that once they are in use
_plates: Memo[PreparedPlate] = Memo(megabytes=160)
_stacks: Memo[Stack] = Memo(megabytes=50)  # its bodies count again here
_solutions: Memo[ArraySolution] = Memo(megabytes=16)


class Archive(Protocol):
    """Somewhere that outlives the process. It may lose anything, but never alters or raises."""

    def load(self, key: str) -> dict[str, Array] | None: ...

    def save(self, key: str, arrays: dict[str, Array]) -> None: ...


_archive: Archive | None = None


def use_archive(archive: Archive | None) -> None:
    global _archive
    _archive = archive


def forget() -> None:
    """Empty the memory, as benchmarks and cache tests need to."""
    Memo.clear_all()


def body_at(shape: Shape, frequency: float, clearance: Clearance) -> PreparedBody:
    if isinstance(shape, Flat):
        return _plate_at(shape, float(round(frequency)), clearance)
    return revolved_at(shape, frequency, clearance)


def revolved_at(shape: Revolved, frequency: float, clearance: Clearance) -> PreparedRevolved:
    key = (shape, float(round(frequency)), clearance)
    return _revolved.get(key, lambda: _archived(PreparedRevolved, prepare_revolved, *key))


def bodies_at(scene: Scene, frequency: float) -> dict[Shape, PreparedBody]:
    clearances = gaps_in(scene).clearances
    return {shape: body_at(shape, frequency, each) for shape, each in clearances.items()}


def revolved_over(
    shape: Revolved, band: Sequence[float], clearance: Clearance
) -> list[PreparedRevolved]:
    """Those that are missing are prepared on every core."""
    known = [_revolved.peek((shape, float(round(each)), clearance)) for each in band]
    missing = [each for each, body in zip(band, known, strict=True) if body is None]
    made = iter(on_every_core(lambda each: revolved_at(shape, each, clearance), missing))
    return [body or next(made) for body in known]


def is_prepared(scene: Scene, band: Sequence[float]) -> bool:
    """Whether its bodies are in memory, judged at a few of the frequencies."""
    return all(
        (_plates if isinstance(shape, Flat) else _revolved).peek((shape, float(round(each)), room))
        for shape, room in gaps_in(scene).clearances.items()
        for each in (*band[:2], band[len(band) // 2], *band[-2:])
    )


def solution_over(scene: Scene, frequencies: Array) -> ArraySolution:
    """Neighbouring frequencies are solved together, as far as memory allows."""
    band = [float(round(each)) for each in frequencies.tolist()]
    if len(band) == 1:
        return _solution(scene, tuple(band))
    largest = bodies_at(scene, max(band))
    unknowns = sum(len(largest[body.shape].own_impedance) for body in scene.bodies)
    most = int(np.clip(_ENTRIES_AT_ONCE / unknowns**2, 1, _MOST_STACKED))
    # By absolute frequency, so that bands that overlap share their stacks and tables.
    width = max(_CELL, _MOST_STACKED / 2 * sorted(abs(np.diff(band)))[len(band) // 2 - 1])
    cells = [[*each] for _, each in groupby(band, lambda f: f // width)]
    runs = [tuple(cell[n : n + most]) for cell in cells for n in range(0, len(cell), most)]
    parts = stepwise(partial(_solution, scene), runs)
    amplitudes = np.zeros(
        (len(band), *np.max([each.amplitudes.shape[1:] for each in parts], axis=0)), np.complex64
    )
    for start, part in zip(accumulate(map(len, runs), initial=0), parts, strict=False):
        count, _, currents, _ = part.amplitudes.shape
        amplitudes[start : start + count, :, :currents] = part.amplitudes
    return ArraySolution(np.concatenate([each.impedance for each in parts]), amplitudes)


def _solution(scene: Scene, band: tuple[float, ...]) -> ArraySolution:
    def solve() -> ArraySolution:
        clearances = gaps_in(scene).clearances.items()
        return solve_array(
            scene, {s: _stack(s, band, room, scene.even_in_y) for s, room in clearances}
        )

    return _solutions.kept((scene, band, is_mapping.get()), solve)


def _stack(shape: Shape, band: tuple[float, ...], clearance: Clearance, even_in_y: bool) -> Stack:
    def build() -> Stack:
        return Stack.of(bodies_over(shape, band, clearance), even_in_y, key)

    key = shape, band, clearance, even_in_y
    return _stacks.kept(key, build)


def bodies_over(
    shape: Shape, band: Sequence[float], clearance: Clearance
) -> Sequence[PreparedBody]:
    if isinstance(shape, Revolved):
        return revolved_over(shape, band, clearance)
    # One at a time: a plate's matrix may take hundreds of megabytes.
    return stepwise(lambda each: body_at(shape, each, clearance), band)


def _plate_at(shape: Flat, frequency: float, clearance: Clearance) -> PreparedPlate:
    def prepare() -> PreparedPlate:
        if (rich := richest(shape, frequency, clearance)) == clearance:
            return _archived(PreparedPlate, prepare_plate, shape, frequency, clearance)
        return narrowed(_plate_at(shape, frequency, rich), shape, frequency, clearance)

    return _plates.get((shape, frequency, clearance), prepare)


def _archived(
    kind: type[B], prepare: Callable[..., B], shape: Shape, frequency: float, clearance: Clearance
) -> B:
    key = (SOLVER_VERSION, shape, frequency, clearance)
    name = hashlib.sha256(repr(key).encode()).hexdigest()
    given: dict[str, Any] = {"shape": shape, "clearance": clearance}  # in the key, so not stored
    stored = [each.name for each in fields(kind) if each.name not in given]
    if _archive and (arrays := _archive.load(name)):
        with suppress(KeyError):  # not a body: solve it again
            values: dict[str, Any] = given | {each: arrays[each][()] for each in stored}
            return kind(**{each.name: values[each.name] for each in fields(kind)})
    check_shape(shape, frequency, clearance)
    body = prepare(shape, frequency, clearance)
    if _archive:
        _archive.save(name, {each: np.asarray(getattr(body, each)) for each in stored})
    return body
