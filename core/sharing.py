"""The coordination of threads that need the same step, or room in memory for a large system.

A computation that waits for another's step lends it its own urgency. That is priority inheritance:
work is never paused for the sake of something that is waiting for it.
"""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from math import inf
from typing import TypeVar

from .progress import checkpoint, overheard

T = TypeVar("T")

_LOOK_S = 0.05  # between a waiting thread's checkpoints

_changed = threading.Condition()


@dataclass(eq=False)
class _Step:
    is_preparation: bool
    done: float = 0.0
    waiters: list["Work"] = field(default_factory=list)
    ended: threading.Event = field(default_factory=threading.Event)


@dataclass(eq=False)
class Work:
    """One computation, in all of its threads. Work that is not told its urgency has the highest."""

    own_urgency: Callable[[], float] = lambda: inf
    is_preparation: bool = False
    steps: list[_Step] = field(default_factory=list)  # the shared ones that it is in

    @property
    def urgency(self) -> float:
        """The highest urgency of this work and of all that waits for it, directly or not."""
        found = [self]
        with _changed:
            for work in found:
                found += {each for step in work.steps for each in step.waiters} - {*found}
        return max(each.own_urgency() for each in found)

    @property
    def is_preparing(self) -> bool:
        """Whether the work is making something costly that many later results will use."""
        return self.is_preparation or any(each.is_preparation for each in self.steps.copy())


_work: ContextVar[Work | None] = ContextVar("work", default=None)
_has_turn: ContextVar[bool] = ContextVar("has_turn", default=False)
_steps: dict[Hashable, _Step] = {}
_holders: list[Work] = []  # of the turn for a large system
_queue: list[Work] = []


@contextmanager
def working_on(work: Work) -> Iterator[None]:
    token = _work.set(work)
    try:
        yield
    finally:
        _work.reset(token)


def one_at_a_time(key: Hashable, compute: Callable[[], T], is_preparation: bool = False) -> T:
    """Runs `compute` once no other thread is in the step with that key.

    While it waits, it reports that thread's progress as its own, and can be paused or cancelled.
    """
    work, own = _work.get() or Work(), _Step(is_preparation)
    while (step := _steps.setdefault(key, own)) is not own:
        with _listed(step.waiters, work):
            while not step.ended.wait(_LOOK_S):
                checkpoint(step.done)
    try:
        with _listed(work.steps, own), overheard(lambda done: setattr(own, "done", done)):
            return compute()
    finally:
        del _steps[key]
        own.ended.set()


@contextmanager
def turn_for_large_system() -> Iterator[None]:
    """Waits for the turn to hold a large system, which bounds the memory of a busy server.

    One large system is held at a time. The exception is a preparation that is paused for more
    urgent work: it keeps its matrices, so that it need not start again.
    """
    if _has_turn.get():
        yield
        return
    work = _work.get() or Work()
    with _listed(_queue, work):
        while not _took_turn(work):
            checkpoint()
    token = _has_turn.set(True)
    try:
        yield
    finally:
        _has_turn.reset(token)
        with _changed:
            _holders.remove(work)
            _changed.notify_all()


def is_in_the_way(work: Work) -> bool:
    """Says whether more urgent work can have its turn only if this work is cancelled."""
    with _changed:
        if work not in _holders:
            return False
        highest = max(each.urgency for each in _holders)
        is_needed = any(each.urgency > highest and not _has_room_for(each) for each in _queue)
        return is_needed and work is min(_holders, key=lambda e: (e.is_preparing, e.urgency))


def large_system_is_in_hand() -> bool:
    return bool(_holders)


def _took_turn(work: Work) -> bool:
    with _changed:
        if has_room := _changed.wait_for(lambda: _has_room_for(work), _LOOK_S):
            _holders.append(work)
        return has_room


def _has_room_for(work: Work) -> bool:
    """Says whether the work may take the turn.

    It must be the most urgent in the queue. The turn must be free, or held by just one preparation
    that is less urgent.
    """
    if any(each.urgency > work.urgency for each in _queue):
        return False
    return not _holders[1:] and all(e.is_preparing and e.urgency < work.urgency for e in _holders)


@contextmanager
def _listed(members: list[T], member: T) -> Iterator[None]:
    with _changed:
        members.append(member)
    try:
        yield
    finally:
        with _changed:
            members.remove(member)
