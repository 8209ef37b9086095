"""Prepared elements and array solutions, each computed once and then remembered."""

import hashlib
from contextlib import suppress
from dataclasses import fields
from typing import Any, Protocol

import numpy as np

from ..memo import Memo
from ..units import MM, Array
from .array import ArraySolution, solve_array
from .element import PreparedElement, prepare_element
from .limits import check_element
from .mesh import Outline
from .radiation import FarFields

SOLVER_VERSION = 1  # raise it whenever a prepared element's numbers or layout change

# An element prepared for a gap serves every wider one, at a little more cost than it needs.
_GAP_CLASSES = (2 * MM, 4 * MM, 8 * MM, 16 * MM)
_FAR_FIELDS = ("fields", "scattering")

_elements: Memo[PreparedElement] = Memo(megabytes=80)  # up to twice that once they are in use
_solutions: Memo[ArraySolution] = Memo(megabytes=60)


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
    _elements.clear()
    _solutions.clear()


def gap_class(gap: float) -> float:
    return max((g for g in _GAP_CLASSES if g <= gap + 1e-9), default=_GAP_CLASSES[0])


def element_at(outline: Outline, frequency: float, gap: float = np.inf) -> PreparedElement:
    key = (outline, float(round(frequency)), gap_class(gap))
    return _elements.get(key, lambda: _load_or_prepare(*key))


def solution_at(outline: Outline, frequency: float, positions: Array, gap: float) -> ArraySolution:
    key = (outline, round(frequency), positions.tobytes())
    return _solutions.get(key, lambda: solve_array(element_at(outline, frequency, gap), positions))


def _load_or_prepare(outline: Outline, frequency: float, gap: float) -> PreparedElement:
    name = hashlib.sha256(repr((SOLVER_VERSION, outline, frequency, gap)).encode()).hexdigest()
    if _archive and (arrays := _archive.load(name)):
        with suppress(KeyError):  # not an element: solve it again
            return _from_arrays(arrays)
    check_element(outline, frequency, gap)
    element = prepare_element(outline, frequency, gap)
    if _archive:
        _archive.save(name, _to_arrays(element))
    return element


def _to_arrays(element: PreparedElement) -> dict[str, Array]:
    arrays: dict[str, Array] = {}
    for field in fields(element):
        value = getattr(element, field.name)
        if field.name in _FAR_FIELDS:
            arrays |= {f"{field.name}_orders": value.orders, field.name: value.series}
        else:
            arrays[field.name] = np.asarray(value)
    return arrays


def _from_arrays(arrays: dict[str, Array]) -> PreparedElement:
    far_fields = {name: FarFields(arrays[f"{name}_orders"], arrays[name]) for name in _FAR_FIELDS}
    plain: dict[str, Any] = {
        field.name: arrays[field.name][()] for field in fields(PreparedElement)
    }
    return PreparedElement(**{**plain, **far_fields})
