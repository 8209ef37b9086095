"""Serve the dashboard with waitress."""

import errno
import logging
import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from typing import Any

from waitress.server import create_server

from core import InputError
from core.scenario.checks import whole
from formats.readers.text import MAX_FILE_BYTES


def serve(make_server: Callable[[], Any], host: str, port: int, browser: bool) -> None:
    listener = _listen(host, whole(0, 65535)("--port", port))
    shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    address = f"http://{f'[{shown}]' if ':' in shown else shown}:{listener.getsockname()[1]}/"
    if browser:  # it starts up while the app loads; the socket already queues its request
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        make_server(), sockets=[listener], threads=16, max_request_body_size=2 * MAX_FILE_BYTES
    )
    print(f"UWB Array Lab is at {address} (Ctrl-C stops it)", file=sys.stderr, flush=True)
    server.run()  # until Ctrl-C
    # An orderly exit would unload LAPACK under a job that is still inside it, and crash.
    os._exit(0)


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(f"port {port} is already in use; choose another with --port") from None
        raise InputError(f"cannot listen on {host}, port {port}: {error}") from None
