"""Runs computations off the request threads, so that a slow one never holds up the page.

Nothing here belongs to a user. A job is named by what it computes, lives for as long as some
request keeps asking for it, and leaves its result in a bounded cache.
"""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from core.memory import ANSWERS, Memo
from core.progress import watch_progress
from core.solver.elimination import large_system_is_waiting

_LEASE_S = 3.0  # a job that nobody asks for in this time is dropped
_STALE_S = 0.6  # the page polls faster than this, so an older job has been left behind
_LEFT_S = 0.8  # and one this old stops where it is, until it is asked for again or dropped
_LONGEST_PAUSE_S = 0.25  # keeps background work moving under a steady stream of requests
_QUIET_S = 0.2  # longer than the browser takes to draw a frame, for which it needs the cores
_MOST_RUNNING = 24
_MOST_IDLE = (
    3  # a dragged dimension would otherwise leave one behind for every shape that it passes
)


class _AbandonedError(Exception):
    pass


@dataclass
class Job:
    lease: float = _LEASE_S
    idle_only: bool = False
    asked: float = field(default_factory=time.monotonic)
    started: bool = False
    waiters: int = 0
    progress: float = 0.0
    result: Any = None
    error: Exception | None = None
    done: threading.Event = field(default_factory=threading.Event)

    @property
    def unasked_for(self) -> float:
        return time.monotonic() - self.asked


class Jobs:
    def __init__(self) -> None:
        self.results: Memo[Any] = Memo(ANSWERS)
        self._jobs: dict[Hashable, Job] = {}
        self._live_requests = 0
        self._answered = -_QUIET_S
        self._changed = threading.Condition()

    @contextmanager
    def live_request(self, is_poll: bool = False) -> Iterator[None]:
        """While any is open, jobs that no request is waiting for stand aside."""
        with self._changed:
            self._live_requests += 1
        try:
            yield
        finally:
            with self._changed:
                self._live_requests -= 1
                self._answered = self._answered if is_poll else time.monotonic()
                self._changed.notify_all()

    def ask(
        self, key: Hashable, compute: Callable[[], Any], wait: float | None, passing: bool = False
    ) -> Job:
        """Wait up to `wait` seconds. With None, start only on a second asking, and never for a
        `passing` value: slow work on what a drag passes through would be wasted."""
        with self._changed:
            repeated = key in self._jobs
            job = self._enlist(key, Job())
            if wait is not None or (repeated and not passing):
                self._start(key, job, compute)
            job.waiters += 1
            self._changed.notify_all()
        job.done.wait(wait or 0)
        with self._changed:
            job.waiters -= 1
            job.asked = time.monotonic()
        return job

    def when_idle(
        self, key: Hashable, compute: Callable[[], Any], lease: float, passing: bool = False
    ) -> Job | None:
        """Work ahead, behind every request and every other job. Gives None if it has been done."""
        if self.results.peek(key) is not None:
            return None
        with self._changed:
            job = self._enlist(key, Job(lease, idle_only=True))
            # A page polls for work with a short lease, so that waits for room. Other work makes it.
            polled = [each for each in self._running() if each.idle_only and each.lease <= _LEASE_S]
            if not passing and (lease > _LEASE_S or len(polled) < _MOST_IDLE):
                self._start(key, job, compute)
            others = (e for e in self._running() if e.idle_only and e.lease > _LEASE_S)
            for each in sorted(others, key=lambda each: -each.asked)[_MOST_IDLE:]:
                each.lease = -1
        return job

    def drop(self, key: Hashable) -> None:
        """End a job at its next step. Anyone who still wants it will start it again."""
        with self._changed:
            if key in self._jobs:
                self._jobs[key].lease = -1

    def close(self) -> None:
        """End every job at its next step, and wait for that."""
        with self._changed:
            for job in self._jobs.values():
                job.lease = -1
            self._changed.wait_for(lambda: not self._running())

    def _enlist(self, key: Hashable, fresh: Job) -> Job:
        for other, job in list(self._jobs.items()):
            if job.unasked_for > job.lease and (job.done.is_set() or not job.started):
                del self._jobs[other]
        job = self._jobs.setdefault(key, fresh)
        job.asked = time.monotonic()
        return job

    def _running(self) -> list[Job]:
        return [job for job in self._jobs.values() if job.started and not job.done.is_set()]

    def _start(self, key: Hashable, job: Job, compute: Callable[[], Any]) -> None:
        if not job.started and len(self._running()) < _MOST_RUNNING:
            job.started = True
            threading.Thread(target=self._run, args=(key, job, compute), daemon=True).start()

    def _run(self, key: Hashable, job: Job, compute: Callable[[], Any]) -> None:
        try:
            with watch_progress(lambda fraction: self._checkpoint(job, fraction)):
                job.result = compute()
            self.results.put(key, job.result)
        except _AbandonedError:
            pass
        except Exception as error:  # handed to whoever asks, without the frames' large arrays
            job.error = error.with_traceback(None) if isinstance(error, ValueError) else error
        with self._changed:
            if job.error is None:
                del self._jobs[key]
            job.done.set()
            self._changed.notify_all()

    def _checkpoint(self, job: Job, fraction: float) -> None:
        job.progress = fraction
        if job.waiters:
            return
        with self._changed:
            if job.idle_only and large_system_is_waiting() and self._is_wanted_besides(job):
                raise _AbandonedError  # or it would keep its turn while it stood aside
            self._changed.wait_for(lambda: not self._should_yield(job), _LONGEST_PAUSE_S)
            while not job.idle_only and not job.waiters and _LEFT_S < job.unasked_for <= job.lease:
                if large_system_is_waiting():
                    raise _AbandonedError
                self._changed.wait(0.05)
            if job.unasked_for > job.lease and not job.waiters:
                raise _AbandonedError
        # Between the frames of a drag, too.
        while job.idle_only and (quiet_in := self._answered + _QUIET_S - time.monotonic()) > 0:
            if job.unasked_for > job.lease:
                raise _AbandonedError
            time.sleep(quiet_in)

    def _should_yield(self, job: Job) -> bool:
        if job.waiters:
            return False
        if self._live_requests:
            return True
        return (job.idle_only or job.unasked_for > _STALE_S) and self._is_wanted_besides(job)

    def _is_wanted_besides(self, job: Job) -> bool:
        wanted = (o for o in self._running() if not o.idle_only and o.unasked_for < _STALE_S)
        return any(each is not job for each in wanted)
