"""The in-memory caches of pure results, all under one limit in bytes.

The limit is shared out among pools, so that what a drag leaves behind cannot push out a prepared
body or a user's file. A pool may grow past its share while the others leave room.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, is_dataclass
from functools import partial, wraps
from typing import Any, Generic, TypeVar, cast

from .sharing import one_at_a_time

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

DEFAULT_LIMIT_MB = 250
_OBJECT_BYTES = 200
_ENTRY_BYTES = 2000  # for its place in the pool, and the small objects in its key


@dataclass(eq=False)
class Pool:
    """One share of the cache, which evicts its least recently used entries first."""

    share: float  # of the limit
    fewest: int = 1  # entries that stay however large they are, since they are about to be read
    used: int = 0
    entries: OrderedDict[Hashable, tuple[Any, int]] = field(default_factory=OrderedDict)


PASSING = Pool(0.15)  # steps of the work for one position of the sliders
ANSWERS = Pool(0.15, fewest=2)  # finished work, which the page comes back for
FILES = Pool(0.1, fewest=4)  # as many as one page can show
PREPARED = Pool(0.6)  # meshes, bodies and tables, which serve every position
_POOLS = (PASSING, ANSWERS, FILES, PREPARED)

_limit = DEFAULT_LIMIT_MB * 2.0**20
_lock = threading.Lock()


def set_limit(megabytes: float) -> None:
    global _limit
    with _lock:
        _limit = megabytes * 2**20
        _trim()


def limit_bytes() -> float:
    return _limit


def used_bytes() -> int:
    return sum(pool.used for pool in _POOLS)


def forget() -> None:
    """Empties every pool, as if the process had just started."""
    with _lock:
        for pool in _POOLS:
            pool.entries.clear()
            pool.used = 0


def _trim() -> None:
    for pool in _POOLS:
        allowed = max(pool.share * _limit, _limit - (used_bytes() - pool.used))
        while pool.used > allowed and len(pool.entries) > pool.fewest:
            pool.used -= pool.entries.popitem(last=False)[1][1]


def size_of(value: Any) -> int:
    """Estimates the bytes that a value holds. One that grows with use states its full `nbytes`."""
    if hasattr(value, "nbytes"):
        return int(value.nbytes) + _OBJECT_BYTES
    if hasattr(value, "nnz"):  # a sparse array: its values, and their rows and columns
        return int(value.nnz * (value.dtype.itemsize + 8) + 4 * max(value.shape))
    if is_dataclass(value):
        return size_of(vars(value))
    if isinstance(value, dict):
        return size_of(list(value.values()))
    if isinstance(value, list | tuple):
        return _OBJECT_BYTES + sum(map(size_of, value))
    return len(value) if isinstance(value, str | bytes) else 32


class Memo(Generic[T]):
    """A thread-safe cache for results of one kind, in one of the pools.

    A result that `is_preparation` is so costly that it is finished even if its first asker leaves.
    """

    def __init__(self, pool: Pool, is_preparation: bool = False) -> None:
        self._pool, self._is_preparation = pool, is_preparation

    def peek(self, key: Hashable) -> T | None:
        entry = self._entry(key)
        return entry[0] if entry else None

    def put(self, key: Hashable, value: T) -> None:
        parts = key if isinstance(key, tuple) else ()
        size = _ENTRY_BYTES + size_of(value) + sum(len(p) for p in parts if isinstance(p, bytes))
        with _lock:
            self._pool.used += size - self._pool.entries.pop((self, key), (None, 0))[1]
            self._pool.entries[self, key] = value, size
            if used_bytes() > _limit:
                _trim()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Gives the cached result, or computes and stores it.

        It never waits for another thread, which may be a job that is paused for this one.
        """
        if entry := self._entry(key):
            return entry[0]
        self.put(key, value := compute())
        return value

    def get_once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Does what `get` does, but threads that want one key wait for the first to compute it."""
        if entry := self._entry(key):
            return entry[0]
        return one_at_a_time((self, key), partial(self.get, key, compute), self._is_preparation)

    def _entry(self, key: Hashable) -> tuple[T, int] | None:
        with _lock:
            if entry := self._pool.entries.get((self, key)):
                self._pool.entries.move_to_end((self, key))
            return entry


def remembered(pool: Pool) -> Callable[[F], F]:
    """Makes a decorator that caches a pure function of positional, hashable arguments."""

    def decorate(function: F) -> F:
        memo: Memo[Any] = Memo(pool)
        return cast(F, wraps(function)(lambda *given: memo.get(given, partial(function, *given))))

    return decorate
