"""Tells the solver that one layout will be asked for at every spacing, so that it can plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

is_mapping: ContextVar[bool] = ContextVar("is_mapping", default=False)


@contextmanager
def mapping() -> Iterator[None]:
    token = is_mapping.set(True)
    try:
        yield
    finally:
        is_mapping.reset(token)
