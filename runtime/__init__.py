"""What a process is set up with: the disk cache, BLAS threads and the web server."""

from .blas import use_one_blas_thread
from .disk_cache import use_disk_cache


def set_up(whole_process: bool) -> None:
    """In someone else's process, BLAS is held to one thread only while core computes."""
    use_disk_cache()
    use_one_blas_thread(whole_process)
