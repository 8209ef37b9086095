"""The one budget for all that is remembered."""

import gc
import re
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import core
from core import memory
from core.memory import FILES, PASSING, PREPARED, Memo
from tests.support import ROOT, row

MB = 2**20


@pytest.fixture
def limit():
    memory.forget()
    yield memory.set_limit
    memory.set_limit(memory.DEFAULT_LIMIT_MB)


def test_least_recently_used_goes_first(limit):
    limit(2.5)
    memo = Memo(PREPARED)
    for key in ("a", "b", "a", "c"):
        memo.get(key, lambda: bytes(MB))
    assert [memo.peek(key) is not None for key in "abc"] == [True, False, True]


def test_a_drag_cannot_push_out_a_prepared_body_or_a_file(limit):
    limit(10)
    bodies, files, steps = Memo(PREPARED), Memo(FILES), Memo(PASSING)
    bodies.put("body", bytes(5 * MB))
    files.put("file", bytes(3 * MB))
    for step in range(100):
        steps.put(step, bytes(MB // 4))
    assert bodies.peek("body") and files.peek("file") and steps.peek(99)
    assert 9 * MB < memory.used_bytes() <= 10 * MB


def test_what_python_really_holds_keeps_to_the_limit(limit):
    """By tracemalloc, and not by our own count."""

    def work(sizes_mm):
        for element in ({}, {"kind": "flat-dipole"}):
            for size in sizes_mm:
                core.pattern(row(3, size, element=element), "sc-double", np.arange(6, 8, 0.2) * 1e9)
                core.network(row(3, size, element=element), np.arange(6, 8, 0.2) * 1e9)

    work([50])  # loads scipy's modules
    memory.forget()
    limit(12)
    tracemalloc.start()
    work([34, 37, 41, 60, 300])
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    memory.forget()
    gc.collect()
    left = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 6 * MB < held < 13 * MB
    assert left < MB


def test_no_module_keeps_a_cache_of_its_own():
    folders = ("core", "formats", "layouts", "views", "callbacks", "commands", "runtime")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert [
        p.name for p in sources if re.search(r"\blru_cache|@cache\b", p.read_text("utf-8"))
    ] == []


@pytest.mark.parametrize(("asked", "told"), [("150", "150.0"), ("1GB", "MEMORY_MB is '1GB', but")])
def test_user_sets_the_limit(asked, told, monkeypatch):
    monkeypatch.setenv("UWBARRAY_MEMORY_MB", asked)
    script = "import api, core; print(core.memory._limit / 2**20)"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert told in done.stdout + done.stderr
