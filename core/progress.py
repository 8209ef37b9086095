"""Progress of long computations. A watcher may block to pause the work, or raise to cancel it."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar, copy_context
from itertools import accumulate
from multiprocessing import cpu_count
from typing import Any, TypeVar, cast

T = TypeVar("T")
U = TypeVar("U")

_MOST_FOR_SHORT_STEPS = 4  # more threads would only queue for the interpreter
_MOST_BYTES_AT_ONCE = 1200 * 2**20

_cores = cpu_count()
_share_of_cores: ContextVar[int] = ContextVar("share_of_cores")  # set in a loop's own threads

# The watcher, and the start and length of the stretch of 0..1 that the running loop fills.
_stretch: ContextVar[tuple[Callable[[float], None], float, float] | None] = ContextVar(
    "stretch", default=None
)

_surrounding: AbstractContextManager[None] = nullcontext()


def use_cores(count: int) -> None:
    global _cores
    _cores = count


def surround_loops(context: AbstractContextManager[None]) -> None:
    """Makes every `stepwise` loop run inside `context`, which must allow nesting and threads."""
    global _surrounding
    _surrounding = context


@contextmanager
def watch_progress(watcher: Callable[[float], None]) -> Iterator[None]:
    """Calls `watcher` with the fraction done, between the steps of the work in the block."""
    token = _stretch.set((watcher, 0.0, 1.0))
    try:
        yield
    finally:
        _stretch.reset(token)


def overheard(listener: Callable[[float], None]) -> AbstractContextManager[None]:
    """Reports the block's own fraction done to `listener`, as well as to the present watcher."""
    outer = _stretch.get()

    def watch(fraction: float) -> None:
        listener(fraction)
        if outer:
            outer[0](outer[1] + outer[2] * fraction)

    return watch_progress(watch)


def stepwise(
    step: Callable[..., T], items: Sequence[object], weights: Sequence[float] | None = None
) -> list[T]:
    """Applies `step` to each item, and reports the progress.

    `weights` are the items' relative costs, if they differ. A nested call divides up its step's
    share of the progress.
    """
    with _surrounding:
        return list(in_turn(step, items, weights))


def in_two_stages(first: Callable[[], U], second: Callable[[U], T], share: float = 0.5) -> T:
    """Gives second(first()). The first stage has that `share` of the progress."""
    results: list[Any] = []
    stepwise(lambda stage: results.append(stage(*results)), [first, second], [share, 1 - share])
    return cast(T, results[1])


def as_one_step(work: Callable[[], T]) -> T:
    """Does the work while the progress stands still. It can still be paused or cancelled."""
    return in_two_stages(work, lambda result: result, share=0)


def finished_by(first: Callable[[], U], finish: Callable[[U], T], share: float) -> T:
    """Gives finish(first()). The first has that `share` of the progress; the rest is one step."""
    return in_two_stages(first, lambda result: as_one_step(lambda: finish(result)), share)


def checkpoint(done: float = 0) -> None:
    """Lets the watcher pause or cancel within a long step, of which the fraction `done` is over."""
    if stretch := _stretch.get():
        stretch[0](stretch[1] + stretch[2] * done)


def on_every_core(step: Callable[..., T], items: Sequence[object]) -> list[T]:
    """Does what `stepwise` does, in threads. Only a few steps run ahead of the watcher, so it can
    still pause or cancel them."""
    threads = min(_share_of_cores.get(_cores), _MOST_FOR_SHORT_STEPS)
    if len(items) < 2 * threads or threads == 1:
        return stepwise(step, items)
    with _surrounding, _pool(threads) as pool:
        started = [pool.submit(step, each) for each in items[:threads]]

        def finish(index: int) -> T:
            if len(started) < len(items):
                started.append(pool.submit(step, items[len(started)]))
            return started[index].result()

        return list(in_turn(finish, range(len(items))))


def together(step: Callable[..., T], items: Sequence[object], bytes_each: float = 1) -> list[T]:
    """Does what `stepwise` does for long steps, as many at once as the cores and the memory allow.
    The watcher can pause or cancel any of them."""
    cores = _share_of_cores.get(_cores)
    threads = int(min(len(items), cores, _MOST_BYTES_AT_ONCE // bytes_each))
    if threads <= 1:
        return stepwise(step, items)
    outer, done = _stretch.get(), [0.0] * len(items)

    def run(index: int) -> T:
        def watch(fraction: float) -> None:
            done[index] = fraction
            if outer:
                outer[0](outer[1] + outer[2] * sum(done) / len(done))

        in_its_round = min(threads, len(items) - index // threads * threads)
        _share_of_cores.set(cores // in_its_round)  # the last round may have cores to spare
        with watch_progress(watch):
            checkpoint()
            result = step(items[index])
        done[index] = 1
        return result

    with _surrounding, _pool(threads) as pool:
        return list(pool.map(run, range(len(items))))


def _pool(threads: int) -> ThreadPoolExecutor:
    """Makes a thread pool whose threads share the caller's cores and context, but not its
    watcher."""
    context, share = copy_context(), _share_of_cores.get(_cores) // threads

    def start() -> None:
        for variable, value in context.items():
            variable.set(value)
        _stretch.set(None)
        _share_of_cores.set(share)

    return ThreadPoolExecutor(threads, initializer=start)


def in_turn(
    step: Callable[..., T], items: Sequence[object], weights: Sequence[float] | None = None
) -> Iterator[T]:
    """Does what `stepwise` does, but yields each result as soon as it is ready."""
    outer = _stretch.get()
    if outer is None:
        yield from map(step, items)
        return
    watcher, start, length = outer
    costs = weights if weights is not None and any(weights) else [1] * len(items)
    total = sum(costs)
    try:
        for item, cost, before in zip(items, costs, accumulate(costs, initial=0), strict=False):
            done = start + length * before / total
            watcher(done)
            _stretch.set((watcher, done, length * cost / total))
            yield step(item)
    finally:
        _stretch.set(outer)
