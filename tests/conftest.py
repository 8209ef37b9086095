import os
import tempfile

import pytest

from core import memory
from runtime.blas import use_one_blas_thread

use_one_blas_thread(for_good=True)
# So that tests share what they solve. Servers in other processes keep the usual limit.
memory.DEFAULT_LIMIT_MB = 1000
memory.set_limit(memory.DEFAULT_LIMIT_MB)

if "PYTEST_XDIST_WORKER" not in os.environ:  # workers inherit it
    _cache = tempfile.TemporaryDirectory(prefix="uwbarray-tests-", ignore_cleanup_errors=True)
    os.environ["UWBARRAY_CACHE"] = _cache.name


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Each worker takes half of the browser's tests, which share its browser and its server."""
    in_browser = [item for item in items if item.path.parent.name == "browser"]
    for index, item in enumerate(in_browser):
        item.add_marker(pytest.mark.xdist_group(f"browser-{2 * index // len(in_browser)}"))


@pytest.fixture(autouse=True)
def _no_work_ahead(monkeypatch, request):
    """In this process, one test's background preparation must not run on into the next."""
    if "work_ahead" not in request.fixturenames:
        monkeypatch.setattr("views.scheduler.Scheduler.ahead", lambda *_: [])


@pytest.fixture(autouse=True)
def _one_core(monkeypatch, request):
    """The workers fill the cores already, and threads would only cost them time."""
    if "every_core" not in request.fixturenames:
        monkeypatch.setattr("core.progress._cores", 1)


@pytest.fixture
def every_core():
    """Lets a test's loops run in threads, as the product's do."""


@pytest.fixture
def work_ahead():
    """Lets a test's requests start work in idle time, such as reduced-order models."""


@pytest.fixture
def run(capsys):
    """Runs the command line; gives its exit code, standard output and standard error."""
    from commands import cli

    return lambda *arguments: (cli.main([str(each) for each in arguments]), *capsys.readouterr())
