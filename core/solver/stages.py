"""Progress through work of unlike stages. Each loop counts from the start of its stretch of the
progress, so two loops in one stretch would take it backwards."""

from collections.abc import Callable
from typing import TypeVar

from ..progress import in_two_stages

T = TypeVar("T")
U = TypeVar("U")


def as_one_step(work: Callable[[], T]) -> T:
    """Does the work while the progress stands still. It can still be paused or cancelled."""
    return in_two_stages(work, lambda result: result, share=0)


def finished_by(first: Callable[[], U], finish: Callable[[U], T], share: float) -> T:
    """Gives finish(first()). The first has that `share` of the progress; the rest is one step."""
    return in_two_stages(first, lambda result: as_one_step(lambda: finish(result)), share)
