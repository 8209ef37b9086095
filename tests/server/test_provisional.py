"""Boards that follow a drag.

Expected values: the plain route, with a mesh and a matrix for each board and frequency. The other
tests tie that to NGSolve.
"""

from dataclasses import replace

import numpy as np
import pytest

import core
from callbacks.draw import solve
from callbacks.messages import PageState
from core.array.provisional import ProvisionalScenario
from core.array.solvable import scenario_family
from core.errors import NoDataError
from core.shapes.board import family_reduction, mesh
from core.solver.shortcuts import PLAIN
from tests.boards import alone, dipole, patch, shared
from tests.server.test_waiting import plain_dipole, until_next_poll
from tests.support import placed, relative_error, row
from views.jobs import Jobs
from views.settings import values_of

pytestmark = pytest.mark.slow  # they share one parametric model, which takes a while to make

AHEAD = np.radians(np.arange(30, 151, 10))
SMALL = {"kind": "printed-monopole", "width_mm": 6, "height_mm": 7, "ground_mm": 5}


@pytest.fixture(autouse=True)
def _in_threads(every_core):
    """The model is made as the product makes it."""


def pair(spacing_mm=20, permittivity=4.3, **more):
    element = SMALL | {"permittivity": permittivity}
    return row(2, spacing_mm, element=element, shared_board=True, termination=50, **more)


def provisional(scenario):
    return ProvisionalScenario.made_for(scenario)


def fields(scenario):
    """Of each port in turn."""
    ports = (replace(scenario, fed=port + 1) for port in range(scenario.count))
    return np.array([core.pattern(each, theta=[1, np.pi / 2], phi=AHEAD).field for each in ports])


@pytest.mark.parametrize(
    ("spacing_mm", "permittivity", "ghz"),
    [(8, 3.05, 9), (15, 4.3, 6.5), (18.5, 3.55, 8), (29, 4.7, 5.5), (40, 5, 8.6)],
)
def test_a_parametric_model_agrees_with_the_plain_route(spacing_mm, permittivity, ghz):
    plain = pair(spacing_mm, permittivity, frequency_ghz=ghz, shortcuts=PLAIN)
    modelled = provisional(plain)
    assert scenario_family(plain) == scenario_family(pair())
    assert 0 < np.abs(core.network(modelled).s - core.network(plain).s).max() < 0.02
    assert 0 < modelled.model.s_error < 0.02
    ours, theirs = fields(modelled), fields(plain)
    assert relative_error(ours, theirs) < 0.02
    turned = (ours[0] / ours[1] / (theirs[0] / theirs[1]))[:, 1, :, 0]
    assert np.degrees(np.abs(np.angle(turned))).max() < 2


@pytest.mark.parametrize(
    "scenario",
    [
        placed([[12, -7, 5]], element=dipole(permittivity=3.3), turns_deg=[40]),
        alone(patch(permittivity=4.6), frequency_ghz=7.9),
    ],
    ids=["moved and turned", "resonant"],
)
def test_any_lone_board_has_a_model_in_permittivity(scenario):
    modelled = provisional(scenario)
    assert np.abs(core.network(modelled).s - core.network(scenario).s).max() < 0.02
    assert relative_error(fields(modelled), fields(scenario)) < 0.02


def test_a_parametric_model_does_not_extrapolate():
    with pytest.raises(NoDataError):
        core.network(provisional(pair()), 9.5e9)


def test_only_a_lone_board_of_modest_size_has_a_family():
    assert scenario_family(shared("printed-patch", 18)).row.count == 2
    assert not scenario_family(pair(45))  # past the slider's end
    assert not scenario_family(pair(plane={"kind": "wall"}))
    assert not scenario_family(pair(frequency_ghz=12))
    assert not scenario_family(shared("printed-patch", 14, count=5))


@pytest.fixture
def page(work_ahead):
    """Gives the outcome of one request, on a server of its own."""
    jobs = Jobs()

    def ask(scenario, tab="pattern", dragged=None):
        values = values_of(scenario, {"tab": tab, "ranging-channel": "9"})
        return solve(PageState(values, [dragged] if dragged else []), jobs)

    ask.jobs = jobs
    yield ask
    jobs.close()


def at_rest(page, *request):
    """Polls as a browser does, and gives every outcome."""
    outcomes = [page(*request)]
    while (outcomes[-1].pending or outcomes[-1].preparing) and len(outcomes) < 2000:
        until_next_poll(page.jobs)
        outcomes.append(page(*request))
    return outcomes


def is_provisional(outcome):
    says = ["Provisional" in each for each in (outcome.drawn[1].note, str(outcome.pending))]
    assert says[0] == says[1]
    return says[0]


@pytest.mark.parametrize("tab", ["pattern", "ports", "ranging", "beam"])
def test_a_drag_is_drawn_from_the_model_without_a_mesh(page, tab, monkeypatch):
    at_rest(page, pair())
    monkeypatch.setattr(mesh, "footprint_of", None)
    frames = [page(pair(each), tab, "spacing") for each in (21.5, 33, 21.5)]
    frames.append(page(pair(33, 3.45), tab, "printed-monopole-permittivity"))
    assert all(map(is_provisional, frames))
    assert "provisional" in str(frames[0].drawn[1].figure)  # so a saved picture says it too
    curves = [str(each.drawn[1].figure["data"]) for each in frames]
    assert curves[0] == curves[2]
    assert len(set(curves)) == 3


def test_at_rest_the_solved_curve_takes_the_provisional_one_s_place(page):
    at_rest(page, pair())
    first, *_, last = at_rest(page, pair(23.5))
    assert (is_provisional(first), is_provisional(last)) == (True, False)
    before, after = (each.drawn[1].figure["data"][0] for each in (first, last))
    assert (before["name"], after["name"]) == ("provisional", "full-wave")
    assert after["r"][:360] == pytest.approx(core.pattern(pair(23.5)).gain_dbi.ravel(), abs=1e-3)
    assert before["r"] == pytest.approx(after["r"], abs=0.3)


def test_a_parametric_model_that_fails_leaves_the_solved_view(page, monkeypatch):
    monkeypatch.setattr(family_reduction, "_snapshots", None)
    last = at_rest(page, alone(dipole(thickness_mm=1.1)))[-1]
    assert last.drawn[1].figure
    assert not (last.pending or last.preparing or is_provisional(last))


def test_separate_boards_follow_frequency_and_every_gap(page):
    scenario = row(2, 40, element=plain_dipole(), termination=50)
    at_rest(page, scenario)
    for moved, slider in (
        (replace(scenario, frequency_ghz=8.35), "frequency"),
        (scenario.resized(10), "spacing"),
    ):
        frame = page(moved, "pattern", slider)
        drawn = next(e for e in frame.drawn[1].figure["data"] if e["name"] == "provisional")
        assert is_provisional(frame)
        assert drawn["r"][:360] == pytest.approx(core.pattern(moved).gain_dbi.ravel(), abs=0.1)
