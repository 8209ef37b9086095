"""Loops in threads: their order, their progress, cancelling, and how many run at once."""

import threading

import pytest

from core import progress
from core.progress import on_every_core, stepwise, together, watch_progress


@pytest.fixture(autouse=True)
def _four_cores(monkeypatch, every_core):
    monkeypatch.setattr(progress, "_cores", 4)


def meeting(count):
    """A step that ends only if that many run at once."""
    barrier = threading.Barrier(count, timeout=30)
    return lambda _: barrier.wait()


@pytest.mark.parametrize("loop", [together, on_every_core])
def test_results_keep_their_order_and_progress_is_told(loop):
    seen = []
    with watch_progress(seen.append):
        assert loop(lambda n: n * n, range(20)) == [n * n for n in range(20)]
    assert 0 <= min(seen) < 0.5 < max(seen) <= 1


@pytest.mark.parametrize("loop", [together, on_every_core])
def test_a_watcher_can_cancel(loop):
    def cancel(fraction):
        if fraction > 0.1:
            raise TimeoutError

    done = []
    with pytest.raises(TimeoutError), watch_progress(cancel):
        loop(done.append, range(100))
    assert len(done) < 30


def test_the_last_round_has_the_cores_that_are_left():
    def step(index):
        return together(meeting(4), range(4)) if index == 4 else None

    assert sorted(together(step, range(5))[4]) == [0, 1, 2, 3]


def test_large_steps_take_turns():
    assert set(together(lambda _: threading.get_ident(), range(4), 2**30)) == {
        threading.get_ident()
    }


def test_a_costly_step_has_more_of_the_progress():
    seen = []
    with watch_progress(seen.append):
        stepwise(lambda _: stepwise(str, range(2)), range(2), weights=[3, 1])
    assert seen == [0, 0, 0.375, 0.75, 0.75, 0.875]
