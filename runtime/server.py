"""The web server, and how its process is tuned."""

import errno
import gc
import logging
import socket
import sys
from contextlib import suppress
from typing import Any

from waitress import wasyncore
from waitress.server import create_server

from core import InputError
from core.checks import whole
from formats.readers.text import MAX_FILE_BYTES

from . import set_up
from .heap import keep_heap_small

_THREADS = 16
# A browser holds up to six connections. Windows cannot watch more than 512 sockets at once.
_CONNECTIONS = 500 if sys.platform == "win32" else 2000


def tune_process() -> None:
    """For a process that does nothing but serve the page. It must not have started any thread."""
    set_up(whole_process=True)
    keep_heap_small()
    gc.freeze()  # else each full collection walks all of Dash, in the middle of a drag


def listen(host: str, port: int, option: str = "--port") -> socket.socket:
    """`option` is what the user calls the port."""
    whole(0, 65535)(option, port)
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            message = f"port {port} is already in use; choose another with {option}"
            raise InputError(message) from None
        raise InputError(f"cannot listen on {host}, port {port}: {error}") from None


class WebServer:
    """A Dash app on waitress."""

    def __init__(self, app: Any, listener: socket.socket) -> None:
        host, port = listener.getsockname()[:2]
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        host = f"[{host}]" if ":" in host else host
        self.address = f"http://{host}:{port}{app.config.routes_pathname_prefix}"
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._sockets: dict[int, Any] = {}
        self._server: Any = create_server(
            app.server,
            map=self._sockets,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_room_for_connections(),
            asyncore_use_poll=sys.platform != "win32",  # select() stops at 1,024 files
            max_request_body_size=2 * MAX_FILE_BYTES,
        )

    def run(self) -> None:
        """Until Ctrl-C, or `stop` from another thread."""
        self._server.run()

    def stop(self) -> None:
        self._server.task_dispatcher.shutdown()
        self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._sockets))


def _room_for_connections() -> int:
    """Each connection is an open file, and macOS allows a process only 256 unless it asks."""
    if sys.platform == "win32":
        return _CONNECTIONS
    import resource

    spare, (allowed, most) = 100, resource.getrlimit(resource.RLIMIT_NOFILE)
    for wanted in (_CONNECTIONS + spare, most):
        if 0 < allowed < min(wanted, _CONNECTIONS + spare):
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
                allowed = wanted
    return min(_CONNECTIONS, allowed - spare) if allowed > 0 else _CONNECTIONS
