"""Progress of long computations. A watcher may block to pause the work, or raise to cancel it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

# The watcher, and the start and length of the stretch of 0..1 that the running loop fills.
_stretch: ContextVar[tuple[Callable[[float], None], float, float] | None] = ContextVar(
    "stretch", default=None
)

_surrounding: AbstractContextManager[None] = nullcontext()


def surround_loops(context: AbstractContextManager[None]) -> None:
    """Every `stepwise` loop will run inside `context`, which must allow nesting and threads."""
    global _surrounding
    _surrounding = context


@contextmanager
def watch_progress(watcher: Callable[[float], None]) -> Iterator[None]:
    """Within the block, `watcher` is called between steps with the fraction done."""
    token = _stretch.set((watcher, 0.0, 1.0))
    try:
        yield
    finally:
        _stretch.reset(token)


def stepwise(step: Callable[..., T], items: Sequence[object]) -> list[T]:
    """`step` applied to each item, with progress. Nested calls share out their step's stretch."""
    with _surrounding:
        return _steps(step, items)


def _steps(step: Callable[..., T], items: Sequence[object]) -> list[T]:
    outer = _stretch.get()
    if outer is None:
        return [step(item) for item in items]
    watcher, start, length = outer
    results = []
    try:
        for index, item in enumerate(items):
            done = start + length * index / len(items)
            watcher(done)
            _stretch.set((watcher, done, length / len(items)))
            results.append(step(item))
    finally:
        _stretch.set(outer)
    return results
