"""Chebyshev tables of coupling against distance, so that a new spacing costs little.

With the spherical wave exp(-jkd)/d taken out, coupling is smooth in 1/d. A polynomial through
Chebyshev points then gives it to a few parts in a million. Each table covers one range of gaps.
"""

from collections.abc import Callable, Hashable
from functools import partial

import numpy as np

from ..memory import PREPARED, Memo, remembered
from ..progress import checkpoint
from ..units import MM, Array

_GAPS = np.array([2, 4, 8, 16, 256, 4096]) * MM  # the ends of the tables' ranges
_DEGREES = (4, 8, 16, 32)  # each one's points include the last one's
_TOLERANCE = 1e-5  # of the largest entry, for the last two coefficients
_MOST_BYTES = 24 * 2**20


_tables: Memo[Array | None] = Memo(PREPARED)  # [degree, frequency, ...]; None if none fits


def coupling_at(
    distances: Array,
    direct: Callable[[Array], Array],
    k: Array,
    touching: float,
    key: Hashable,
    is_tabulated: bool,
) -> Array:
    """Gives `direct(distances)`, which is [distance, frequency, ...], from a table if it may.

    The distances rise, and the bodies would meet at the distance `touching`. `key` names the pair
    and its wavenumbers `k`, so that its tables can be found again. A gap outside `_GAPS`, or in a
    range that no series fits, is computed directly.
    """
    if not is_tabulated:
        return direct(distances)
    ranges = np.searchsorted(_GAPS, distances - touching + 1e-9)
    parts = []
    for index in sorted(set(ranges.tolist())):  # the distances rise
        some = distances[ranges == index]
        if 0 < index < len(_GAPS):
            ends = 1 / (touching + _GAPS[index - 1 : index + 1])
            if (table := _tables.get((key, index), partial(_fitted, direct, k, ends))) is not None:
                parts.append(_evaluated(table, some, k, ends))
                continue
        parts.append(direct(some))
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _fitted(direct: Callable[[Array], Array], k: Array, ends: Array) -> Array | None:
    """Gives the Chebyshev coefficients [degree, frequency, ...] between two values of 1/d.

    The degree is doubled until the last coefficients are negligible. It gives None if they never
    are, or if the table would be too large.
    """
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
    """Sums the Chebyshev series at those distances, and puts the spherical wave back."""
    x = (1 / distances - ends.mean()) / ((ends[0] - ends[1]) / 2)
    smooth = _mixed(
        np.cos(np.outer(np.arccos(x.clip(-1, 1)), np.arange(len(coefficients)))), coefficients
    )
    return np.asarray(smooth * _spreading(distances, k, smooth.ndim))


def _spreading(distances: Array, k: Array, axes: int) -> Array:
    """Gives exp(-jkd)/d as [distance, frequency], padded to that many axes."""
    wave = np.exp(-1j * np.outer(distances, k)) / distances[:, None]
    return np.asarray(wave.reshape(wave.shape + (1,) * (axes - 2)))


def _mixed(weights: Array, values: Array) -> Array:
    """Applies real weights[row, node] to values[node, ...], in single precision."""
    flat: Array = weights.astype(np.float32) @ values.reshape(len(values), -1).view(np.float32)
    return flat.view(np.complex64).reshape(len(weights), *values.shape[1:])


@remembered(PREPARED)
def _to_coefficients(degree: int) -> Array:
    """Gives the matrix from values at the Chebyshev–Lobatto points to the series' coefficients."""
    steps = np.arange(degree + 1)
    return np.linalg.inv(np.cos(np.pi * np.outer(steps, steps) / degree))
