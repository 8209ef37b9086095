"""What a process is set up with: its memory, the disk cache, BLAS threads and the web server."""

import os
from contextlib import suppress

from core import memory
from core.checks import number
from core.progress import use_cores

from .blas import use_one_blas_thread
from .disk_cache import use_disk_cache


def set_up(whole_process: bool) -> None:
    """In someone else's process, BLAS is held to one thread only while core computes."""
    _limit_memory()
    use_disk_cache()
    if hasattr(os, "sched_getaffinity"):  # a container may allow fewer than the machine has
        use_cores(len(os.sched_getaffinity(0)))
    use_one_blas_thread(whole_process)


def _limit_memory() -> None:
    asked: str | float = os.environ.get("UWBARRAY_MEMORY_MB") or memory.DEFAULT_LIMIT_MB
    with suppress(ValueError):  # the check below names what is wrong
        asked = float(asked)
    memory.set_limit(number(100, 1e6, "MB")("UWBARRAY_MEMORY_MB", asked))
