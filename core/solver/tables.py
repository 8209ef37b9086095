"""Coupling against distance, tabulated once a pair has been asked for at several.

With exp(-jkd)/d taken out, coupling is smooth in 1/d. A polynomial through Chebyshev points then
gives it to a few parts in a million, at a small share of the cost. Each table covers a range of
gaps.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..memo import Memo
from ..progress import checkpoint
from ..units import MM, Array
from .mapping import is_mapping

_GAPS = np.array([2, 4, 8, 16, 256, 4096]) * MM
_WIDE = 4  # the first range that a map has many rows in
_ASKED_FIRST = 2  # requests that are solved directly, so that a single answer pays for no table
_USUAL_POINTS = 17  # unless it has more distances than a table would
_DEGREES = (4, 8, 16, 32)  # each one's points include the last one's
_TOLERANCE = 1e-5  # of the largest entry, for the last two coefficients
_MOST_BYTES = 24 * 2**20


@dataclass(frozen=True, eq=False)
class _Table:
    asked: frozenset[bytes] = field(default_factory=frozenset)
    coefficients: Array | None = None  # [degree, frequency, ...]
    failed: bool = False


_tables: Memo[_Table] = Memo(megabytes=56)


def coupling_at(
    distances: Array,
    direct: Callable[[Array], Array],
    k: Array,
    touching: float,
    key: Hashable,
    twins: bool = False,
) -> Array:
    """`direct(distances)`, which is [distance, frequency, ...], or as good.

    The bodies would meet at the distance `touching`. With no `key`, nothing is tabulated.
    """
    if key is None or len(k) == 1:
        return direct(distances)
    # A map has too few narrow gaps to pay for a table, and must not depend on earlier requests.
    planned = twins and is_mapping.get()
    ranges = np.searchsorted(_GAPS, distances - touching + 1e-9)
    parts = []
    for index in sorted(set(ranges.tolist())):  # the distances rise
        some = distances[ranges == index]
        if (_WIDE if planned else 1) <= index < len(_GAPS):
            ends = 1 / (touching + _GAPS[index - 1 : index + 1])
            if (table := _table((key, index), some, direct, k, ends, planned)) is not None:
                parts.append(_evaluated(table, some, k, ends))
                continue
        parts.append(direct(some))
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _table(
    key: Hashable, wanted: Array, direct: Callable[[Array], Array], k: Array, ends: Array, now: bool
) -> Array | None:
    # Not Memo.get: a paused background job must not hold up a live request for the same table.
    table = _tables.peek(key) or _Table()
    if table.coefficients is None and not table.failed:
        table = _Table(table.asked | {wanted.tobytes()})
        if now or len(table.asked) > _ASKED_FIRST or len(wanted) > _USUAL_POINTS:
            found = _fitted(direct, k, ends)
            table = _Table(coefficients=found, failed=found is None)
        _tables.put(key, table)
    return table.coefficients


def _fitted(direct: Callable[[Array], Array], k: Array, ends: Array) -> Array | None:
    values: Array | None = None
    for degree in _DEGREES:
        checkpoint()
        if values is not None and 2 * values.nbytes > _MOST_BYTES:
            break
        x = np.cos(np.pi * np.arange(degree + 1) / degree)
        new = 1 / (ends.mean() + (ends[0] - ends[1]) / 2 * (x if values is None else x[1::2]))
        solved = direct(new)
        solved = (solved / _spreading(new, k, solved.ndim)).astype(np.complex64)
        values = (
            solved if values is None else np.insert(values, np.arange(1, len(values)), solved, 0)
        )
        coefficients = _mixed(_to_coefficients(degree), values)
        sizes = np.abs(coefficients).reshape(degree + 1, len(k), -1).max(axis=2)
        matters = (sizes > _TOLERANCE * sizes.max(axis=0)).any(axis=1)
        if not matters[-2:].any():
            return coefficients[: len(matters) + 1 - int(matters[::-1].argmax())].copy()
    return None


def _evaluated(coefficients: Array, distances: Array, k: Array, ends: Array) -> Array:
    x = (1 / distances - ends.mean()) / ((ends[0] - ends[1]) / 2)
    smooth = _mixed(
        np.cos(np.outer(np.arccos(x.clip(-1, 1)), np.arange(len(coefficients)))), coefficients
    )
    return np.asarray(smooth * _spreading(distances, k, smooth.ndim))


def _spreading(distances: Array, k: Array, axes: int) -> Array:
    wave = np.exp(-1j * np.outer(distances, k)) / distances[:, None]
    return np.asarray(wave.reshape(wave.shape + (1,) * (axes - 2)))


def _mixed(weights: Array, values: Array) -> Array:
    flat: Array = weights.astype(np.float32) @ values.reshape(len(values), -1).view(np.float32)
    return flat.view(np.complex64).reshape(len(weights), *values.shape[1:])


@lru_cache
def _to_coefficients(degree: int) -> Array:
    steps = np.arange(degree + 1)
    return np.linalg.inv(np.cos(np.pi * np.outer(steps, steps) / degree))
