"""Starting and timing the processes under test."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parent.parent
OURS = (sys.executable, "app.py", "--no-browser", "--port", "{port}")
EMPTY_DASH = (sys.executable, "-m", "benchmarks.empty_app", "{port}")
GUNICORN = (
    sys.executable,
    "-m",
    "gunicorn",
    "--workers=2",
    "--threads=8",
    "--bind=127.0.0.1:{port}",
    "app:server",
)


@contextmanager
def serving(
    command: Sequence[str], port: int = 0, cwd: Path = ROOT, env: Mapping[str, str] | None = None
) -> Iterator[tuple[str, int]]:
    """A server on a loopback port: its address and process id. By default its cache is empty."""
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as empty:
        process = subprocess.Popen(
            [part.replace("{port}", str(port)) for part in command],
            cwd=cwd,
            env=env or os.environ | {"UWBARRAY_CACHE": empty},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        try:
            _wait_for(port)
            yield f"http://127.0.0.1:{port}/", process.pid
        finally:
            process.terminate()
            process.wait()


def _wait_for(port: int) -> None:
    for _ in range(3000):
        with socket.socket() as client:
            if client.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.01)
    raise TimeoutError(f"nothing listens on port {port}")


def run_timed(command: Sequence[str], cwd: Path = ROOT, **environment: str) -> tuple[float, str]:
    """Wall seconds and output of a whole process, with an empty cache."""
    with tempfile.TemporaryDirectory() as empty:
        variables = os.environ | {"UWBARRAY_CACHE": empty} | environment
        began = time.perf_counter()
        done = subprocess.run(
            command, cwd=cwd, env=variables, capture_output=True, text=True, check=True
        )
        return time.perf_counter() - began, done.stdout


def peak_megabytes(pid: int | str = "self") -> str:
    """Peak resident size, where the system tells it."""
    status = Path(f"/proc/{pid}/status")
    if not status.exists():
        return "unknown"
    return f"{int(status.read_text().split('VmHWM:')[1].split()[0]) / 1024:.0f} MB"
