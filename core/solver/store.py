"""Prepared bodies and array solutions, each computed once and then remembered."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from typing import Any, Protocol, TypeVar

import numpy as np

from ..memo import Memo
from ..units import Array
from .array import ArraySolution, solve_array
from .body import PreparedBody
from .clearance import Clearance, gaps_in
from .flat.element import PreparedPlate, narrowed, prepare_plate, richest
from .limits import check_shape
from .revolved.element import PreparedRevolved, prepare_revolved
from .scene import Scene
from .shapes import Flat, Revolved, Shape

SOLVER_VERSION = 2  # raise it whenever a prepared body's numbers or layout change

B = TypeVar("B", bound=PreparedBody)

_revolved: Memo[PreparedRevolved] = Memo(megabytes=110)  # up to twice that once they are in use
_plates: Memo[PreparedPlate] = Memo(megabytes=160)
_solutions: Memo[ArraySolution] = Memo(megabytes=40)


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


def solution_at(scene: Scene, frequency: float) -> ArraySolution:
    key = (scene, round(frequency))
    return _solutions.get(key, lambda: solve_array(scene, bodies_at(scene, frequency)))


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
