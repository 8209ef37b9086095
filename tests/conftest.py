import os
import tempfile

import pytest

from core.solver import store, tables
from runtime.blas import use_one_blas_thread
from views import prefetch

use_one_blas_thread(for_good=True)
# In this process, one test's background preparation must not run on into the next.
prefetch._PREPARE_FOR_S = -1

_cache = tempfile.TemporaryDirectory(prefix="uwbarray-tests-", ignore_cleanup_errors=True)
os.environ["UWBARRAY_CACHE"] = _cache.name


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The browser's tests keep to one worker, where they share a browser and a server."""
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(autouse=True)
def _no_tables_from_earlier_tests():
    """They would move a band's last digits (docs/physics.md), by the order that tests ran in."""
    tables._tables.clear()
    store._solutions.clear()
