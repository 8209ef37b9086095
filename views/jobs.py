"""Runs computations off the request threads, so that a slow one never holds up the page.

Nothing here belongs to a user. A job is named by what it computes, lives for as long as some
request keeps asking for it, and leaves its result in a bounded cache.
"""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import Any

from core import InputError
from core.memory import ANSWERS, Memo
from core.progress import watch_progress
from core.sharing import Work, is_in_the_way, working_on

LEASE_S = 3.0  # a job that nobody asks for in this time is dropped
HIDDEN_LEASE_S = 90.0  # a browser may run a hidden tab's timers only once a minute
_PREPARATION_LEASE_S = 120.0  # since another view may yet want what it is making
_STALE_S = 0.6  # the page polls faster than this, so an older job has probably been left behind
_LEFT_S = 1.2  # and one this old may have to give up its turn for a large system
_LONGEST_PAUSE_S = 0.25  # for requests; it keeps work moving under a steady stream of them
_LONGEST_WAIT_S = 2.0  # for more urgent jobs, in case they need a lock that this one holds
_QUIET_S = 0.2  # longer than the browser takes to draw a frame, for which it needs the cores
_LOOK_S = 0.05
_MOST_RUNNING = 24
# A dragged dimension would otherwise leave a job behind for every shape that it passes.
_MOST_AHEAD, _MOST_LEFT_OVER = 3, 2

_log = logging.getLogger("uwbarray")


class _AbandonedError(Exception):
    pass


class Urgency(IntEnum):
    """The priority of a job. A job pauses for any that is more urgent."""

    UNWANTED = auto()
    LEFT_OVER = auto()  # nobody asks for it now, but it may finish the preparation that it is in
    AHEAD = auto()  # a later drag will need it
    LATELY_AWAITED = auto()
    AWAITED = auto()


@dataclass(eq=False)
class Job:
    """One computation in a thread of its own. It ends if nobody asks for it within its `lease`."""

    is_ahead: bool = False
    lease: float = LEASE_S
    asked: float = field(default_factory=time.monotonic)
    started: bool = False
    is_dropped: bool = False
    waiters: int = 0
    progress: float = 0.0
    result: Any = None
    error: Exception | None = None
    done: threading.Event = field(default_factory=threading.Event)

    def __post_init__(self) -> None:
        self.work = Work(self.own_urgency)

    @property
    def unasked_for(self) -> float:
        return time.monotonic() - self.asked

    def own_urgency(self) -> Urgency:
        if self.waiters:
            return Urgency.AWAITED
        if self.is_dropped:
            return Urgency.UNWANTED
        if (unasked_for := self.unasked_for) > self.lease:
            may_finish = self.work.is_preparing and unasked_for < _PREPARATION_LEASE_S
            return Urgency.LEFT_OVER if may_finish else Urgency.UNWANTED
        if self.is_ahead:
            return Urgency.AHEAD
        is_fresh = unasked_for < _STALE_S or self.lease == HIDDEN_LEASE_S
        return Urgency.AWAITED if is_fresh else Urgency.LATELY_AWAITED


class Jobs:
    """The server's background jobs by key, and the results of those that have finished."""

    def __init__(self) -> None:
        self.results: Memo[Any] = Memo(ANSWERS)
        self._jobs: dict[Hashable, Job] = {}
        self._live_edits = 0
        self._answered = -_QUIET_S
        self._is_closed = False
        self._changed = threading.Condition()

    @contextmanager
    def live_edit(self) -> Iterator[None]:
        """Marks an edit as being answered, so that jobs which no request waits for will pause."""
        with self._changed:
            self._live_edits += 1
        try:
            yield
        finally:
            with self._changed:
                self._live_edits -= 1
                self._answered = time.monotonic()
                self._changed.notify_all()

    def ask(
        self,
        key: Hashable,
        compute: Callable[[], Any],
        wait: float | None,
        passing: bool = False,
        lease: float = LEASE_S,
    ) -> Job:
        """Gives the job for `key`, after starting it and waiting up to `wait` seconds.

        If `wait` is None, the job starts only when it is asked for a second time, and never for a
        `passing` value: slow work on a value that a drag passes through would be wasted.
        """
        with self._changed:
            repeated = key in self._jobs
            job = self._enlist(key, Job(), lease)
            if wait is not None or (repeated and not passing):
                self._start(key, job, compute)
            job.waiters += 1
            self._changed.notify_all()
        job.done.wait(wait or 0)
        with self._changed:
            job.waiters -= 1
            # A refusal would only come again, but a failure may pass, as a lack of memory does.
            has_failed = job.error and not isinstance(job.error, InputError)
            if has_failed and self._jobs.get(key) is job:
                del self._jobs[key]
            job.asked = time.monotonic()
        return job

    def when_idle(
        self,
        key: Hashable,
        compute: Callable[[], Any],
        lease: float,
        passing: bool = False,
        is_preparation: bool = False,
    ) -> Job | None:
        """Gives a job that runs behind every request and awaited job, or None if it is done.

        Only a few such jobs run at once. The page polls for a preparation, so a new one waits for
        room. Any other job makes room, by ending the one that was asked for longest ago.
        """
        if self.results.peek(key) is not None:
            return None
        with self._changed:
            job = self._enlist(key, Job(is_ahead=True), lease)
            job.work.is_preparation = is_preparation
            alike = [e for e in self._at(Urgency.AHEAD) if e.work.is_preparation == is_preparation]
            if not passing and (not is_preparation or len(alike) < _MOST_AHEAD):
                self._start(key, job, compute)
            for each in () if is_preparation else alike[_MOST_AHEAD:]:
                each.is_dropped = True
        return job

    def drop(self, key: Hashable) -> None:
        """Ends a job at its next step. Anyone who still wants it will start it again."""
        with self._changed:
            if key in self._jobs:
                self._jobs[key].is_dropped = True

    def close(self) -> None:
        """Ends every job at its next step, and waits until all have ended."""
        with self._changed:
            self._is_closed = True
            self._changed.wait_for(lambda: not self._running())
            self._is_closed = False

    def _enlist(self, key: Hashable, fresh: Job, lease: float) -> Job:
        for other, job in list(self._jobs.items()):
            if job.unasked_for > job.lease and (job.done.is_set() or not job.started):
                del self._jobs[other]
        job = self._jobs.setdefault(key, fresh)
        job.asked, job.lease, job.is_dropped = time.monotonic(), lease, False
        return job

    def _running(self) -> list[Job]:
        return [job for job in self._jobs.values() if job.started and not job.done.is_set()]

    def _at(self, urgency: Urgency) -> list[Job]:
        """Lists the running jobs of exactly that urgency, the most recently asked for first."""
        found = (each for each in self._running() if each.work.urgency == urgency)
        return sorted(found, key=lambda each: -each.asked)

    def _start(self, key: Hashable, job: Job, compute: Callable[[], Any]) -> None:
        if not job.started and len(self._running()) < _MOST_RUNNING:
            job.started = True
            threading.Thread(target=self._run, args=(key, job, compute), daemon=True).start()

    def _run(self, key: Hashable, job: Job, compute: Callable[[], Any]) -> None:
        try:
            with working_on(job.work), watch_progress(lambda done: self._checkpoint(job, done)):
                job.result = compute()
            self.results.put(key, job.result)
        except _AbandonedError:
            pass
        except InputError as error:  # handed to whoever asks, without the frames' large arrays
            if job.is_ahead:  # no view will show it
                _log.warning("Work done ahead was refused: %s", error)
            job.error = error.with_traceback(None)
        except Exception as error:
            _log.exception("A job failed")
            job.error = error
        with self._changed:
            if job.error is None:
                del self._jobs[key]
            job.done.set()
            self._changed.notify_all()

    def _checkpoint(self, job: Job, done: float) -> None:
        job.progress = max(job.progress, done)
        if job.waiters:
            return
        began = time.monotonic()
        with self._changed:
            while not self._must_end(job):
                if not self._stands_aside(job, time.monotonic() - began):
                    return
                self._changed.wait(_LOOK_S)
        raise _AbandonedError

    def _must_end(self, job: Job) -> bool:
        urgency = job.work.urgency
        if self._is_closed or urgency == Urgency.UNWANTED:
            return True
        if urgency == Urgency.LEFT_OVER and job in self._at(Urgency.LEFT_OVER)[_MOST_LEFT_OVER:]:
            return True
        return (job.is_ahead or job.unasked_for > _LEFT_S) and is_in_the_way(job.work)

    def _stands_aside(self, job: Job, paused_for: float) -> bool:
        if job.waiters:
            return False
        urgency = job.work.urgency
        if urgency <= Urgency.AHEAD and time.monotonic() < self._answered + _QUIET_S:
            return True  # between the frames of a drag, too
        if self._live_edits and paused_for < _LONGEST_PAUSE_S and urgency <= Urgency.AWAITED:
            return True
        is_outranked = urgency < Urgency.AWAITED and any(
            each.work.urgency > urgency for each in self._running()
        )
        return is_outranked and paused_for < _LONGEST_WAIT_S
