import threading

import pytest

import core
from callbacks.draw import solve
from callbacks.messages import PageState
from core.progress import checkpoint, stepwise, watch_progress
from core.sharing import turn_for_large_system
from core.solver import limits
from views import jobs as jobs_module
from views.jobs import Jobs
from views.scheduler import Scheduler
from views.settings import DEFAULTS

PATIENCE = 60  # seconds; only a failing test waits this long


def test_slow_work_starts_only_when_asked_for_again():
    jobs = Jobs()
    job = jobs.ask("key", lambda: 42, wait=None)
    assert not job.started
    assert jobs.ask("key", lambda: 42, wait=None).done.wait(PATIENCE)
    assert jobs.results.peek("key") == 42


def test_slow_work_does_not_start_when_a_drag_comes_back_to_a_value():
    jobs = Jobs()
    jobs.ask("key", lambda: 42, wait=None, passing=True)
    assert not jobs.ask("key", lambda: 42, wait=None, passing=True).started


def test_background_work_stands_aside_for_a_live_request(monkeypatch):
    monkeypatch.setattr(jobs_module, "_LONGEST_PAUSE_S", PATIENCE)
    jobs, stepped = Jobs(), threading.Event()
    with jobs.live_edit():
        jobs.when_idle("band", lambda: stepwise(lambda _: stepped.set(), [1]), lease=PATIENCE)
        assert jobs.ask("live", lambda: stepwise(str, [1, 2]), PATIENCE).result == ["1", "2"]
        assert not stepped.is_set()
    assert stepped.wait(PATIENCE)


def test_work_that_nobody_asks_for_is_dropped():
    jobs, go_on, steps = Jobs(), threading.Event(), []
    job = jobs.ask(
        "key", lambda: stepwise(lambda n: (go_on.wait(), steps.append(n)), range(9)), 0.01
    )
    job.lease = 0
    go_on.set()
    assert job.done.wait(PATIENCE)
    assert len(steps) <= 1
    assert jobs.results.peek("key") is None


@pytest.mark.parametrize("is_idle", [False, True])
def test_abandoned_or_idle_large_solve_gives_up_its_turn_to_the_next(is_idle):
    jobs, began = Jobs(), threading.Event()

    def endless():
        with turn_for_large_system():
            began.set()
            while True:
                checkpoint()

    def brief():
        with turn_for_large_system():
            return 42

    left = jobs.when_idle("left", endless, PATIENCE) if is_idle else jobs.ask("left", endless, 0)
    left.lease = 2 * PATIENCE
    left.asked -= jobs_module._LEFT_S  # nobody has asked for it since
    assert began.wait(PATIENCE)
    assert jobs.ask("next", brief, PATIENCE).result == 42
    assert left.done.wait(PATIENCE)


def test_an_error_reaches_the_request():
    jobs = Jobs()
    jobs.ask("key", lambda: core.Scenario(fed=9), PATIENCE)
    with pytest.raises(core.InputError, match="fed is 9"):
        Scheduler(jobs).get("", "key", lambda: None)


def test_nested_loops_share_out_progress():
    seen = []
    with watch_progress(seen.append):
        stepwise(lambda _: stepwise(str, range(2)), range(2))
    assert seen == [0, 0, 0.25, 0.5, 0.5, 0.75]


def test_array_too_large_for_full_wave_keeps_its_fast_models(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNKNOWNS", 50)
    jobs, values = Jobs(), DEFAULTS | {"count": 5, "spacing": 61.5}
    outcomes = (solve(PageState(values), jobs) for _ in range(300))
    _, view = next(outcome for outcome in outcomes if not outcome.pending).drawn
    assert [trace["meta"]["id"] for trace in view.figure["data"]] == ["point-source", "sc"]
    assert "No full-wave result" in view.warnings[0]
