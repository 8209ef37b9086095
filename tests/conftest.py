import os
import tempfile

import pytest

from core import memory
from runtime.blas import use_one_blas_thread

use_one_blas_thread(for_good=True)
memory.set_limit(1000)  # tests share what they solve. The browser's server keeps the usual limit

_cache = tempfile.TemporaryDirectory(prefix="uwbarray-tests-", ignore_cleanup_errors=True)
os.environ["UWBARRAY_CACHE"] = _cache.name


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The browser's tests keep to one worker, where they share a browser and a server."""
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(autouse=True)
def _no_work_ahead(monkeypatch, request):
    """In this process, one test's background preparation must not run on into the next."""
    monkeypatch.setattr("callbacks.draw.prefetch", lambda *_: None)
    if "work_ahead" not in request.fixturenames:
        monkeypatch.setattr("views.scheduler.Scheduler.ahead", lambda *_: None)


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
    """Lets a test prepare the stand-ins for its boards."""


@pytest.fixture
def run(capsys):
    """Runs the command line; gives its exit code, standard output and standard error."""
    from commands import cli

    return lambda *arguments: (cli.main([str(each) for each in arguments]), *capsys.readouterr())
