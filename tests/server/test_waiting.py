"""Work that is awaited is never paused or thrown away. These run in threads, as the server does.

No test is timed: a pause is made endless, so that a job that took one would never finish.
"""

import logging
import threading
import time
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import core
from callbacks.draw import solve
from callbacks.messages import PageState
from core.memory import PREPARED, Memo, forget
from core.progress import checkpoint, stepwise, together
from core.reviews import doubts
from core.shapes.board import model, prepared
from core.sharing import turn_for_large_system
from core.solver import archive
from tests.boards import alone, board, gap
from tests.support import rectangle, row
from views import jobs as jobs_module
from views.jobs import HIDDEN_LEASE_S, Jobs, Urgency
from views.scheduler import Scheduler
from views.settings import values_of
from views.subjects import SolvedSubject

PATIENCE = 120  # seconds; only a failing test waits this long


@pytest.fixture
def jobs(monkeypatch, every_core, work_ahead):
    monkeypatch.setattr(jobs_module, "_LONGEST_WAIT_S", 10 * PATIENCE)
    yield (running := Jobs())
    running.close()


class Band:
    """A preparation of many steps, in threads, which goes no further than it is allowed."""

    def __init__(self):
        self.memo, self.starts = Memo(PREPARED, is_preparation=True), 0
        self.began, self.may_end = threading.Event(), threading.Event()

    def get(self):
        return self.memo.get_once("band", self._make)

    def _make(self):
        self.starts += 1
        with turn_for_large_system():
            together(self._step, range(2))
        return "band"

    def _step(self, _):
        self.began.set()
        while not self.may_end.wait(0.01):
            checkpoint(0.5)
        stepwise(str, range(20))


def until(holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_work_done_ahead_is_as_urgent_as_the_view_that_waits_for_it(jobs):
    band = Band()
    ahead = jobs.when_idle("live", band.get, PATIENCE, is_preparation=True)
    assert band.began.wait(PATIENCE)
    sweep = jobs.ask("sweep", band.get, 0, lease=HIDDEN_LEASE_S)
    until(lambda: sweep.progress == 0.5)  # the band's own
    assert ahead.work.urgency == Urgency.AWAITED
    band.may_end.set()
    assert sweep.done.wait(PATIENCE)
    assert (sweep.result, band.starts) == ("band", 1)


@pytest.mark.parametrize("solves_meanwhile", [False, True])
def test_a_band_outlasts_the_view_that_began_it(jobs, solves_meanwhile):
    def one_frequency():
        with turn_for_large_system():
            return "solved"

    band = Band()
    first = jobs.ask("ports", band.get, 0)
    assert band.began.wait(PATIENCE)
    first.asked -= 30  # the user has been on another tab since
    assert first.work.urgency == Urgency.LEFT_OVER
    if solves_meanwhile:
        assert jobs.ask("pattern", one_frequency, PATIENCE).result == "solved"
    second = jobs.ask("ranging", band.get, 0, lease=HIDDEN_LEASE_S)
    until(lambda: second.progress > 0)
    band.may_end.set()
    assert second.done.wait(PATIENCE)
    assert (second.result, band.starts) == ("band", 1)


def test_no_more_than_two_large_systems_are_in_hand(jobs):
    first, second, third = Band(), Band(), Band()
    jobs.ask("first", first.get, 0).asked -= 30
    assert first.began.wait(PATIENCE)
    jobs.when_idle("second", second.get, PATIENCE, is_preparation=True)
    assert second.began.wait(PATIENCE)
    oldest = jobs._jobs["first"]
    jobs.ask("third", third.get, 0, lease=HIDDEN_LEASE_S)
    assert third.began.wait(PATIENCE)
    assert oldest.done.wait(PATIENCE)
    assert oldest.result is None
    assert not jobs._jobs["second"].done.is_set()


def test_a_hidden_tab_keeps_its_work_though_it_asks_only_once_a_minute(jobs):
    go_on, values = threading.Event(), values_of(row(24, 61.5), {})
    job = jobs.ask(
        "key", lambda: stepwise(lambda _: go_on.wait(), range(9)), 0, lease=HIDDEN_LEASE_S
    )
    job.asked -= 61
    go_on.set()
    assert job.done.wait(PATIENCE)
    assert job.result == [True] * 9
    solve(PageState(values, is_hidden=True), jobs)
    assert {each.lease for each in jobs._jobs.values()} <= {HIDDEN_LEASE_S}


def test_what_fails_in_the_background_is_logged(jobs, caplog):
    with caplog.at_level(logging.WARNING, "uwbarray"):
        for key, fail in (("bug", lambda: 1 / 0), ("input", lambda: core.Scenario(fed=9))):
            assert jobs.when_idle(key, fail, PATIENCE).done.wait(PATIENCE)
    assert "ZeroDivisionError" in caplog.text
    assert "fed is 9" in caplog.text


def plain_dipole(**changes):
    """A printed dipole whose arms cover its slab. With few edges, it has few unknowns."""
    arms = [rectangle(-4, 0.5, 4, 7), rectangle(-4, -7, 4, -0.5)]
    return board(rectangle(-4, -7, 4, 7), [gap([0, -0.5], [0, 0.5], 8)], front_mm=arms) | changes


def until_next_poll(jobs):
    """Waits as a browser does between polls, but only while some job is running."""
    with jobs._changed:
        jobs._changed.wait_for(lambda: not jobs._running(), 0.15)


def polled(jobs, scenario, view, ends=lambda outcome: not (outcome.pending or outcome.preparing)):
    """Polls as a browser does, and gives every outcome."""
    state, outcomes = PageState(values_of(scenario, view)), []
    while not (outcomes and ends(outcomes[-1])):
        assert len(outcomes) < 3000
        until_next_poll(jobs)
        outcomes.append(solve(state, jobs))
    return outcomes


def by_label(bars):
    found = {}
    for label, done in filter(None, bars):
        found.setdefault(label, []).append(done)
    return found


@pytest.mark.slow
@pytest.mark.usefixtures("coarse_meshes")
def test_changing_tab_and_channel_makes_each_band_of_separate_boards_once(jobs, monkeypatch):
    made, make = [], model.archived
    monkeypatch.setattr(model, "archived", lambda *given: made.append(given[:3]) or make(*given))
    monkeypatch.setattr(archive, "_archive", None)
    forget()
    scenario = row(2, 40, element=plain_dipole(thickness_mm=0.9), termination=50)
    outcomes = polled(jobs, scenario, {}, lambda each: made and each.preparing[1] > 0)
    for channel in "59":
        view = {"tab": "ranging", "ranging-channel": channel}
        assert polled(jobs, scenario, view, lambda each: not each.pending)[-1].drawn[1].figure
    swept = polled(jobs, scenario, {"tab": "ports"})
    assert len(made) == len(set(made)) > 1
    bars = [*by_label(each.preparing for each in outcomes + swept).values()]
    assert all(later >= earlier for bar in bars for earlier, later in pairwise(bar))


def test_parts_of_a_lone_board_are_never_solved_on_the_request_s_thread(jobs, monkeypatch):
    scenario = alone(plain_dipole())
    polled(jobs, scenario, {})
    threads, prepare = set(), prepared.board_system
    monkeypatch.setattr(
        prepared, "board_system", lambda *a: threads.add(threading.get_ident()) or prepare(*a)
    )
    moved = values_of(replace(scenario, frequency_ghz=7.35), {"pattern-show": "parts"})
    outcome = solve(PageState(moved, ["frequency"]), jobs)
    assert outcome.pending
    assert threading.get_ident() not in threads


def test_a_job_that_failed_is_tried_again(jobs):
    outcomes = [MemoryError(), "solved"]

    def compute():
        if isinstance(outcome := outcomes.pop(0), Exception):
            raise outcome
        return outcome

    first, second = (jobs.ask("key", compute, PATIENCE) for _ in range(2))
    assert (type(first.error), second.result) == (MemoryError, "solved")


@pytest.mark.parametrize("is_in_memory", [True, False])
def test_a_plate_s_checks_are_never_awaited(jobs, monkeypatch, is_in_memory):
    """They are read at once from its prepared bodies, or else made in idle time."""
    monkeypatch.setattr(doubts, "MOST_S_ERROR", -1)
    monkeypatch.setattr(doubts, "_doubts_of", doubts._doubts_of.__wrapped__)  # not to be remembered
    plate = alone({"kind": "flat-dipole"}, frequency_ghz=7.01 if is_in_memory else 7.0123)
    if is_in_memory:
        core.network(plate)

    def warnings():
        scheduler = Scheduler(jobs)
        found = SolvedSubject(plate).solver_warnings(iter([np.array([plate.frequency])]), scheduler)
        assert not (scheduler.pending or scheduler.preparing)
        return found

    with jobs.live_edit():  # which holds back any work in idle time
        assert bool(warnings()) == is_in_memory
        assert bool(jobs._jobs) != is_in_memory
    until(warnings)
    assert "S-parameters of the plate" in warnings()[0]
