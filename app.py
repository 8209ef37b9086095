"""UWB Array Lab. `python app.py --help` lists the commands; `app:server` is the WSGI entry."""

import ctypes
import gc
import os
import platform
import sys
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

# Before numpy loads. The matrices are small, and a second BLAS thread only slows them down.
for _variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ.setdefault(_variable, "1")

if TYPE_CHECKING:
    from dash import Dash


@cache
def create_app() -> "Dash":
    # Imported here so that the data commands start without loading Dash.
    from callbacks.wiring import connect
    from layouts.page import new_app
    from runtime.disk_cache import use_disk_cache

    _share_memory_between_threads()
    use_disk_cache()
    dashboard = new_app(Path(__file__).parent / "assets")
    connect(dashboard)
    gc.freeze()  # else each full collection walks all of Dash, in the middle of a drag
    return dashboard


def _share_memory_between_threads() -> None:
    """glibc gives each thread a heap that it seldom returns, which doubles the server's size."""
    if platform.libc_ver()[0] == "glibc":
        arena_max = -8  # M_ARENA_MAX in malloc.h
        ctypes.CDLL(None).mallopt(arena_max, 1)


def __getattr__(name: str) -> Any:
    if name == "server":
        return create_app().server
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def main(arguments: list[str] | None = None) -> int:
    from commands.cli import run

    return run(arguments, lambda: create_app().server)


if __name__ == "__main__":
    sys.exit(main())
