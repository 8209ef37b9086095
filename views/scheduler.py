"""How a view gets its results: within a drag's time budget, or by waiting as an export does."""

import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from core import InputError
from core.array.models import FULL_WAVE
from core.array.patterns import needs_array_solution
from core.measured.array import AnyArray, ImportedArray
from core.memo import Memo
from core.solver.array import Bulk, solve_seconds
from core.solver.clearance import gaps_in
from core.solver.placement import placement_of
from core.solver.store import bodies_at, is_prepared

from .jobs import Jobs

T = TypeVar("T")

_REQUEST_BUDGET_S = 0.2
_SHORTEST_WAIT_S = 0.06
_LIVE_SOLVE_S = 0.12
_HITCH_S = 1.0
_INSTANT_S = 0.002

_drafts: Memo[Any] = Memo(megabytes=10)


@dataclass
class ByModel(Generic[T]):
    results: dict[str, T]
    pending: list[str]
    warnings: list[str]


class Scheduler:
    """Without `jobs`, everything is computed on the spot, however long it takes."""

    def __init__(self, jobs: Jobs | None = None) -> None:
        self._jobs = jobs
        self._deadline = time.monotonic() + _REQUEST_BUDGET_S
        self.pending: list[tuple[str, float]] = []  # what is awaited, and how far it has come

    def get(
        self,
        label: str,
        key: Hashable,
        compute: Callable[[], T],
        slow: bool = False,
        wait_s: float = _SHORTEST_WAIT_S,
    ) -> T | None:
        """The result, or None for now. `key` must hold everything that `compute` depends on.

        `slow` work starts only when it is asked for twice. Other work is given at least `wait_s`.
        """
        if self._jobs is None:
            return compute()
        result: T | None = self._jobs.results.peek(key)
        if result is None:
            wait = max(self._deadline - time.monotonic(), wait_s)
            job = self._jobs.ask(key, compute, None if slow else wait)
            if job.error:
                raise job.error
            if (result := job.result) is None:
                self.pending.append((label, job.progress))
        return result

    def remembered(self, key: Hashable, build: Callable[[], T]) -> T:
        """`build`, which may itself ask for results, is kept once none of them is pending."""
        known: T | None = self._jobs.results.peek(key) if self._jobs else None
        if known is None:
            waiting = len(self.pending)
            known = build()
            if self._jobs and len(self.pending) == waiting:
                self._jobs.results.put(key, known)
        return known

    def refined(
        self,
        label: str,
        key: Hashable,
        refine: Callable[[T | None], Iterator[T]],
        done: Callable[[T], float],
        stopped: bool = False,
        slow: bool = False,
    ) -> T | None:
        """The best result so far of work that improves step by step, and can go on from a step."""

        def run() -> T | None:
            latest = None
            for latest in refine(_drafts.peek(key)):
                _drafts.put(key, latest)
            return latest

        if stopped and self._jobs:
            self._jobs.drop(key)
        elif not stopped and (finished := self.get(label, key, run, slow)) is not None:
            return finished
        draft: T | None = _drafts.peek(key)
        if draft and not stopped:
            self.pending[-1] = label, done(draft)
        return draft

    def full_wave(
        self, scenario: AnyArray, band: Sequence[float], key: Hashable, compute: Callable[[], T]
    ) -> T | None:
        """As `get`, for work that solves the array at each frequency of `band`."""
        if isinstance(scenario, ImportedArray):
            return self.get("Interpolating your files", key, compute)
        scene, middle = scenario.scene, band[len(band) // 2]
        linked = bool(placement_of(scene).links)
        bulks = self.get(
            "Solving the element",
            ("bulks", *gaps_in(scene).clearances.items(), middle, linked),
            lambda: {s: Bulk.of(body, linked) for s, body in bodies_at(scene, middle).items()},
        )
        if bulks is None:
            return None
        seconds = solve_seconds(scene, bulks, len(band))
        if len(band) == 1 and seconds < _INSTANT_S:  # not worth waking another thread for
            return self.remembered(key, compute)
        # A hitch is better than a curve that comes and goes, but not a wait for new bodies.
        wait_s = _HITCH_S if is_prepared(scene, band) else _SHORTEST_WAIT_S
        return self.get("Solving full-wave", key, compute, seconds > _LIVE_SOLVE_S, wait_s)

    def by_model(
        self,
        scenario: AnyArray,
        band: Sequence[float],
        models: Sequence[str],
        key: Hashable,
        compute: Callable[[Sequence[str], bool], dict[str, T]],
    ) -> ByModel[T]:
        """The `models` and full-wave; or, while that is on its way, the fast ones among them.

        `compute` takes the models, and whether they may estimate their port currents.
        """
        every = tuple(dict.fromkeys([*models, FULL_WAVE]))
        warnings = []
        try:
            exact = self.full_wave(scenario, band, (key, every), lambda: compute(every, False))
        except InputError as error:
            if error.field != "array":
                raise
            exact = None
            warnings.append(f"No full-wave result. {error}")
        if exact is not None:
            return ByModel(exact, [], [])
        if isinstance(scenario, ImportedArray):
            return ByModel({}, [], [])
        crowded = len(scenario.scene.places) * np.sqrt(len(band)) > 24
        slow = {FULL_WAVE, "sc-multiple"} if crowded else {FULL_WAVE}
        fast = tuple(name for name in models if name not in slow)
        found = (
            self.get("Solving the element", (key, fast, "fast"), lambda: compute(fast, True)) or {}
        )
        if any(needs_array_solution(scenario, name) for name in found):
            warnings.append(
                "Without the full-wave Z matrix, port currents use a far-field estimate."
            )
        waiting = [name for name in models if name not in found] if self.pending else []
        return ByModel(found, waiting, warnings)
