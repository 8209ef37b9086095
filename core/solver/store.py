"""Prepared bodies, each computed once and then remembered, in memory and on disk."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import fields
from functools import partial
from itertools import chain, groupby
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import numpy as np

from ..memory import PREPARED, Memo
from ..progress import in_two_stages, on_every_core, stepwise, together
from ..units import Array
from .body import PreparedBody
from .gaps import gaps_in
from .limits import check_shape
from .preparation import Preparation
from .scene import Scene
from .shape import Shape

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

SOLVER_VERSION = 8  # raise it whenever the numbers or layout of what is archived change

LARGE_BODY = 2700  # unknowns
_SMALL_BAND_BYTES = 300 * 2**20
_COST_POWER = 2.5  # of the unknowns: between that of filling a matrix, and of factorising it

B = TypeVar("B", bound="DataclassInstance")

_bodies: Memo[PreparedBody] = Memo(PREPARED)


class Archive(Protocol):
    """Somewhere that outlives the process. It may lose anything, but never alters or raises."""

    def load(self, key: str) -> dict[str, Array] | None: ...

    def save(self, key: str, arrays: dict[str, Array]) -> None: ...


_archive: Archive | None = None


def use_archive(archive: Archive | None) -> None:
    global _archive
    _archive = archive


def body_at(preparation: Preparation, frequency: float) -> PreparedBody:
    key = preparation, float(round(frequency))
    return _bodies.get_once(key, partial(preparation.shape.prepare, *key))


def bodies_at(scene: Scene, frequency: float) -> dict[Shape, PreparedBody]:
    return {shape: body_at(each, frequency) for shape, each in gaps_in(scene).preparations.items()}


def bodies_over(preparation: Preparation, band: Sequence[float] | Array) -> list[PreparedBody]:
    known = [_bodies.peek((preparation, float(round(each)))) for each in band]
    missing = [each for each, body in zip(band, known, strict=True) if body is None]
    shape, prepare = preparation.shape, partial(body_at, preparation)

    def in_one_band(frequencies: list[float]) -> list[PreparedBody]:
        if not shape.has_band(preparation, frequencies[0]):
            return stepwise(prepare, frequencies)  # each may take hundreds of megabytes
        first, *rest = frequencies  # the first makes the band
        return in_two_stages(
            lambda: prepare(first),
            lambda one: [one, *on_every_core(prepare, rest)],
            0.9 if shape.is_heavy else 0.5,
        )

    if shape.is_light:
        made = iter(on_every_core(prepare, missing))
    else:
        runs = [[*each] for _, each in groupby(missing, shape.shared_band)]
        made = chain.from_iterable(stepwise(in_one_band, runs))
    return [body or next(made) for body in known]


def bands_to_make(scene: Scene, frequencies: Array) -> Callable[[], object] | None:
    """A step that makes the plates' bands that a sweep lacks, if it lacks any. Small ones are made
    side by side. A large one gives all its bodies at once, since it may not stay in memory."""
    sizes = {
        (each, frequency): shape.unknowns(frequency, each.clearance)
        for shape, each in gaps_in(scene).preparations.items()
        if not (shape.is_round or shape.is_heavy)
        for frequency in shape.one_in_each_band(frequencies)
        if not _bodies.peek((each, float(round(frequency)))) and shape.has_band(each, frequency)
    }
    longest_first = sorted(sizes, key=lambda key: -sizes[key])
    small = [key for key in longest_first if sizes[key] <= LARGE_BODY]

    def make(key: tuple[Preparation, float] | None) -> object:
        if key is None:
            return together(lambda each: body_at(*each), small, _SMALL_BAND_BYTES)
        preparation, lowest = key
        top = preparation.shape.shared_band(lowest)[1]
        return len(
            bodies_over(preparation, frequencies[(frequencies >= lowest) & (frequencies <= top)])
        )

    steps = [*(key for key in longest_first if key not in small), None]
    return partial(stepwise, make, steps) if sizes and len(frequencies) > 1 else None


def heavy_to_prepare(scene: Scene, frequencies: Array) -> Callable[[], object] | None:
    """Gives a step that does the long work that heavy shapes lack for those frequencies, if they
    lack any: each of their bands, or else each solution on a mesh."""
    keys = [
        (each, frequency)
        for shape, each in gaps_in(scene).preparations.items()
        if shape.is_heavy
        for frequency in (
            shape.one_in_each_band(frequencies)
            if shape.has_band(each, float(frequencies[0]))
            else frequencies.tolist()
        )
        if not _bodies.peek((each, float(round(frequency))))
    ]
    costs = [_cost_of(*key) for key in keys]
    return partial(stepwise, lambda key: body_at(*key), keys, costs) if keys else None


def _cost_of(preparation: Preparation, frequency: float) -> float:
    """Estimates the relative time that it takes. A band of more octaves needs more solutions."""
    shape, clearance, _, refinement = preparation
    low, top = shape.shared_band(frequency)
    solutions = 3 + np.log2(top / low) if shape.has_band(preparation, frequency) else 1
    return float(solutions * shape.unknowns(frequency, clearance, refinement) ** _COST_POWER)


def is_prepared(scene: Scene, band: Sequence[float]) -> bool:
    """Whether the scene's bodies are in memory, judged at a few of the frequencies."""
    return all(
        _bodies.peek((preparation, float(round(each))))
        for preparation in gaps_in(scene).preparations.values()
        for each in (*band[:2], band[len(band) // 2], *band[-2:])
    )


def archived(
    kind: type[B], preparation: Preparation, frequency: float, solve: Callable[[], B]
) -> B:
    """A body or a band from the archive; or else from `solve`, once its size is checked."""
    name = hashlib.sha256(
        repr((SOLVER_VERSION, kind.__name__, preparation, frequency)).encode()
    ).hexdigest()
    given = preparation._asdict()  # these fields are in the name, so they are not stored
    stored = [each.name for each in fields(kind) if each.name not in given]
    if _archive and (arrays := _archive.load(name)):
        with suppress(KeyError):  # not a body: solve it again
            values: dict[str, Any] = given | {each: arrays[each][()] for each in stored}
            return kind(**{each.name: values[each.name] for each in fields(kind)})
    check_shape(preparation.shape, frequency, preparation.clearance)
    body = solve()
    if _archive:
        _archive.save(name, {each: np.asarray(getattr(body, each)) for each in stored})
    return body
