"""Keeps a long-running process near the size of what it holds, where glibc would not."""

import ctypes
import os
import platform
import threading
import time
from pathlib import Path

from core.memory import limit_bytes
from core.sharing import large_system_is_in_hand

_ARENA_MAX = -8  # M_ARENA_MAX in malloc.h
_STATUS = Path("/proc/self/statm")
_BESIDES_BYTES = 200 * 2**20  # the libraries, and the solve in hand
_GROWTH_BYTES = 20 * 2**20  # since the last trim, that is worth another
_PERIOD_S = 0.1


def keep_heap_small() -> None:
    if platform.libc_ver()[0] != "glibc":
        return
    libc = ctypes.CDLL(None)
    libc.mallopt(_ARENA_MAX, 1)  # or each thread gets a heap that it seldom returns
    if _STATUS.exists():
        threading.Thread(target=_return_free_pages, args=(libc,), daemon=True).start()


def _return_free_pages(libc: ctypes.CDLL) -> None:
    """Remembered results pin the heap, and the gaps between them can outgrow them. Pages that are
    returned cost time when they are next used, so this waits until the process is large."""
    least = 0
    while True:
        time.sleep(_PERIOD_S)
        if large_system_is_in_hand():
            continue  # it is about to use them again
        least = min(least, size := _resident_bytes())
        if size > max(limit_bytes() + _BESIDES_BYTES, least + _GROWTH_BYTES):
            libc.malloc_trim(0)
            least = _resident_bytes()


def _resident_bytes() -> int:
    return int(_STATUS.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
