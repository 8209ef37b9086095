import os
import tempfile
from functools import partialmethod
from pathlib import Path

import pytest

from core import Scenario, memory
from runtime.blas import use_one_blas_thread
from runtime.disk_cache import ElementCache
from tests.boards import COARSE

use_one_blas_thread(for_good=True)
# So that tests share what they solve. Servers in other processes keep the usual limit.
memory.DEFAULT_LIMIT_MB = 1000
memory.set_limit(memory.DEFAULT_LIMIT_MB)

if "PYTEST_XDIST_WORKER" not in os.environ:  # workers inherit it
    _cache = tempfile.TemporaryDirectory(prefix="uwbarray-tests-", ignore_cleanup_errors=True)
    os.environ["UWBARRAY_CACHE"] = _cache.name

# The longest files are handed out first, so that the workers finish together.
FOLDERS_IN_ORDER = ["browser", "physics", "server", "tests", "files"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker runs all of a file, so that its tests find each other's solutions in memory. Files
    that solve the same designs may name one `xdist_group`."""
    rank = {folder: index for index, folder in enumerate(FOLDERS_IN_ORDER)}
    items.sort(key=lambda item: rank.get(item.path.parent.name, 0))
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(f"{item.path.parent.name}.{item.path.stem}"))


@pytest.fixture(scope="session")
def disk_cache():
    """A temporary disk cache that the workers share, with room for all that a run solves."""
    return ElementCache(Path(os.environ["UWBARRAY_CACHE"]) / "workers", megabytes=2000)


@pytest.fixture(autouse=True)
def _shared_solutions(monkeypatch, disk_cache):
    """Each test starts with that cache, and the command line does not put its own in its place."""
    monkeypatch.setattr("core.solver.archive._archive", disk_cache)
    monkeypatch.setattr("runtime.use_disk_cache", lambda: None)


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
def coarse_meshes(monkeypatch):
    """Makes `COARSE` the default refinement of each new Scenario, since the page and the files
    cannot set it. It is for tests of what is done with a solution, and not of its accuracy."""
    make = Scenario.__init__
    monkeypatch.setattr(Scenario, "__init__", partialmethod(make, refinement=COARSE))
    yield
    # A remembered scenario, such as a tag's, must not carry its coarse mesh into other tests.
    for key, (value, size) in list(memory.PREPARED.entries.items()):
        if isinstance(value, Scenario) and memory.PREPARED.entries.pop(key, None):
            memory.PREPARED.used -= size


@pytest.fixture
def coarse_map(monkeypatch):
    """Gives the map of spacing and wall every third place along each side: 25 places of 169."""
    monkeypatch.setattr("core.reviews.spacing._STEPS_OF_BOTH", 5)


@pytest.fixture
def run(capsys):
    """Runs the command line; gives its exit code, standard output and standard error."""
    from commands import cli

    return lambda *arguments: (cli.main([str(each) for each in arguments]), *capsys.readouterr())
