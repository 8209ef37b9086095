"""The pairs of an array, sorted once for all the frequencies that will need them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..units import Array

_PAIRS_AT_ONCE = 64


@dataclass(frozen=True, eq=False)
class Pairs:
    tested: Array
    source: Array
    bearings: Array  # of the tested element from the source
    distances: Array  # the distinct ones
    which: Array  # each pair's index into `distances`


@dataclass(frozen=True, eq=False)
class Placement:
    count: int
    along_x: bool  # then every pair's bearing is 0
    batches: tuple[Pairs, ...]
    opposite: Array | None  # each element's partner across the centre, if every one has another


def placement_of(positions: Array) -> Placement:
    return _placement(np.asarray(positions, float).tobytes())


@lru_cache(maxsize=64)
def _placement(coordinates: bytes) -> Placement:
    places = np.frombuffer(coordinates, complex)
    first, second = np.triu_indices(len(places), 1)
    backward = places[first].real < places[second].real
    tested, source = np.where(backward, second, first), np.where(backward, first, second)
    offsets = places[tested] - places[source]
    # Regular layouts repeat distances; sorting brings the repeats into one batch.
    distances = np.abs(offsets).round(12)
    order = np.argsort(distances)
    batches = []
    for start in range(0, len(order), _PAIRS_AT_ONCE):
        pairs = order[start : start + _PAIRS_AT_ONCE]
        distinct, which = np.unique(distances[pairs], return_inverse=True)
        batches.append(
            Pairs(tested[pairs], source[pairs], np.angle(offsets[pairs]), distinct, which)
        )
    return Placement(len(places), not np.ptp(places.imag), tuple(batches), _opposite(places))


def _opposite(places: Array) -> Array | None:
    miss = np.abs(places[:, None] + places - 2 * places.mean())
    symmetric = len(places) % 2 == 0 and miss.min(axis=1).max() < 1e-10
    return miss.argmin(axis=1) if symmetric else None
