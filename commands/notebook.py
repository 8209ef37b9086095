"""The page, served from a thread of a process that is not ours, such as Jupyter's."""

import atexit
import html
import sys
import threading
import webbrowser
from typing import Self

from callbacks import new_app
from core import Scenario
from formats.writers.link import write_link
from runtime.server import WebServer, listen


class _Running:
    def __init__(self, host: str, port: int) -> None:
        listener = listen(host, port, "port=")
        app, self.jobs = new_app()
        self.server = WebServer(app, listener)
        self.thread = threading.Thread(target=self.server.run, daemon=True)
        self.thread.start()
        # An exit would unload LAPACK under a job that is still inside it, and crash.
        atexit.register(self.stop)

    def stop(self) -> None:
        atexit.unregister(self.stop)
        if self.thread.is_alive():
            self.server.stop()
            self.thread.join()
        self.jobs.close()


_running: dict[tuple[str, int], _Running] = {}


class Dashboard:
    """A served page. Those on one host and port share a server, so a cell can be run again."""

    def __init__(self, scenario: Scenario | None, host: str, port: int) -> None:
        if (host, port) not in _running or not _running[host, port].thread.is_alive():
            _running[host, port] = _Running(host, port)
        self._running = _running[host, port]
        fragment = f"#{write_link(scenario, {})}" if scenario else ""
        self.address = self._running.server.address + fragment

    def show(self) -> None:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if not hasattr(shell, "kernel"):
            threading.Thread(target=webbrowser.open, args=(self.address,), daemon=True).start()
            return
        address = html.escape(self.address)
        frame = (
            f'<a href="{address}" target="_blank">Open UWB Array Lab in its own tab</a>'
            f'<iframe src="{address}" title="UWB Array Lab" allow="clipboard-write" '
            'style="width: 100%; height: 800px; border: 1px solid #ccc"></iframe>'
        )
        sys.modules["IPython.display"].display({"text/html": frame}, raw=True)

    def wait(self) -> None:
        """Block until Ctrl-C or `stop`, for a script that has nothing more to do."""
        while self._running.thread.is_alive():
            self._running.thread.join(0.2)  # Windows cannot interrupt a longer wait

    def stop(self) -> None:
        self._running.stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def __repr__(self) -> str:
        return f"<UWB Array Lab at {self._running.server.address}>"
