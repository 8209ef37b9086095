"""A thread-safe cache of pure results, bounded in bytes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import is_dataclass
from typing import Any, ClassVar, Generic, TypeVar
from weakref import WeakSet

T = TypeVar("T")

_OBJECT_BYTES = 200


def size_of(value: object) -> int:
    """Approximate bytes held by arrays, and by dataclasses and containers of them."""
    if hasattr(value, "nbytes"):
        return int(value.nbytes) + _OBJECT_BYTES
    if is_dataclass(value):
        return sum(map(size_of, vars(value).copy().values()))
    if isinstance(value, dict):
        return size_of(list(value.values()))
    if isinstance(value, list | tuple):
        return _OBJECT_BYTES + sum(map(size_of, value))
    return len(value) if isinstance(value, str | bytes) else 32


class Memo(Generic[T]):
    """Least recently used results go first. Threads that want the same key compute it once."""

    _every: ClassVar["WeakSet[Memo[Any]]"] = WeakSet()

    def __init__(self, megabytes: float) -> None:
        self._every.add(self)
        self._budget = megabytes * 2**20
        self._used = 0
        self._entries: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._computing: dict[Hashable, threading.Lock] = {}
        self._lock = threading.Lock()

    def peek(self, key: Hashable) -> T | None:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None:
                return None
            self._entries.move_to_end(key)
            return entry[0]

    def put(self, key: Hashable, value: T) -> None:
        size = size_of(value)
        with self._lock:
            if key in self._entries:
                self._used -= self._entries.pop(key)[1]
            self._entries[key] = (value, size)
            self._used += size
            # The newest entry stays even if it is over budget: its owner is about to read it.
            while self._used > self._budget and len(self._entries) > 1:
                self._used -= self._entries.popitem(last=False)[1][1]

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        if (value := self.peek(key)) is not None:
            return value
        with self._lock:
            turn = self._computing.setdefault(key, threading.Lock())
        try:
            with turn:
                if (value := self.peek(key)) is None:
                    value = compute()
                    self.put(key, value)
                return value
        finally:
            with self._lock:
                self._computing.pop(key, None)

    def kept(self, key: Hashable, compute: Callable[[], T]) -> T:
        """As `get`, but without waiting: a paused job must not hold up a live request."""
        if (value := self.peek(key)) is None:
            self.put(key, value := compute())
        return value

    @classmethod
    def clear_all(cls) -> None:
        for each in list(cls._every):
            each.clear()

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._used = 0
