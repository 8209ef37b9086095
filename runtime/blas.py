"""One BLAS thread. Our matrices are small, and a second thread only slows them down."""

import os
import threading
from typing import Any

from threadpoolctl import ThreadpoolController

from core.progress import surround_loops

_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class _OneThread:
    """The limit holds for a whole process, so it lasts until the last thread has left."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._inside = 0
        self._libraries: Any = None
        self._limit: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside:
                self._libraries = self._libraries or ThreadpoolController().select(user_api="blas")
                self._limit = self._libraries.limit(limits=1)
            self._inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside:
                self._limit.restore_original_limits()


_one_thread = _OneThread()


def use_one_blas_thread(for_good: bool) -> None:
    """Unless the user has chosen a number."""
    if any(name in os.environ for name in _VARIABLES):
        return
    if for_good:
        _one_thread.__enter__()
    else:
        surround_loops(_one_thread)
