"""The search for a board's match: on a real patch, and on circuits that stand in for a band."""

import json

import numpy as np
import pytest

import core
from core.geometry.clearance import LONE
from core.reviews.match import MatchSearch
from core.shapes.board.board import Board
from core.shapes.board.shape import PrintedBoard
from core.units import amplitude_db
from formats.writers.board import board_file
from formats.writers.scenario import write_scenario
from tests.boards import alone, dipole, patch, twin_dipoles
from tests.support import rectangle

pytestmark = pytest.mark.xdist_group("boards")  # they share solved boards

MIDDLING = dipole(outline_mm=rectangle(-20, -20, 20, 20))  # it has a new mesh above 5.4 GHz
LARGE = dipole(outline_mm=rectangle(-205, -200, 206, 200))


def resonances(*modes):
    """Gives Z(f) of parallel resonators in series, each as (GHz, ohms, Q): a cavity model."""
    return lambda f: sum(r / (1 + 1j * q * (f / 1e9 / at - at * 1e9 / f)) for at, r, q in modes)


@pytest.fixture
def search(monkeypatch):
    """Searches a board whose ports are given those impedances. Gives the spans that it took too."""

    def run(board, *impedances, port=0):
        def impedance_at(frequency):
            return np.diag([z(frequency) for z in impedances])

        monkeypatch.setattr(PrintedBoard, "port_model", lambda *_: impedance_at)
        found, tops = MatchSearch(Board.from_dict(board).shape, port), []
        while found.next_span:
            tops.append(found.next_span[1] / 1e9)
            found = found.widened()
        return found, tops

    return run


def test_it_stops_at_the_lowest_match_though_a_higher_one_is_deeper(search):
    found, tops = search(MIDDLING, resonances((4.2, 40, 40), (8, 50, 40)))
    assert found.match.frequency_ghz == pytest.approx(4.2, abs=0.005)
    assert tops[-1] == 5.4
    assert "stopped" not in " ".join(found.notes)


def test_a_match_that_begins_under_a_seam_is_followed_past_it(search):
    found, tops = search(MIDDLING, resonances((5.43, 50, 30)))
    assert (found.match.frequency_ghz, tops[-1]) == (5.43, 9)
    # |S| is 1/√10 where Q·(f/f₀ − f₀/f) is ±2/3.
    assert found.match.band_ghz == pytest.approx([5.43 - 0.0603, 5.43 + 0.0603], abs=0.006)


def test_a_dip_far_narrower_than_the_steps_is_found(search):
    found, _ = search(MIDDLING, resonances((2.09762, 50, 5000)))
    assert found.match.frequency_ghz == pytest.approx(2.09762, abs=1e-5)
    assert "in a band under 20 MHz wide" in found.notes[0]


def test_a_shallow_dip_below_the_match_is_named(search):
    found, _ = search(MIDDLING, resonances((2.4, 20, 60), (4.8, 50, 60)))
    assert found.match.frequency_ghz == pytest.approx(4.8, abs=0.005)
    assert "a dip at 2.4 GHz reaches only −7.4 dB" in found.notes[1]


def test_with_no_match_it_gives_the_deepest_dip_and_says_where_the_size_stopped_it(search):
    found, tops = search(LARGE, resonances((1.5, 10, 50), (2.5, 20, 50)))
    assert found.match == (pytest.approx(2.5, abs=0.005), pytest.approx(-7.4, abs=0.1), None)
    shape = Board.from_dict(LARGE).shape
    assert not shape.size_fault(tops[-1] * 1e9, LONE)
    assert shape.size_fault(tops[-1] * 1.01e9, LONE)
    assert "poor" in found.notes[0]
    assert f"stopped at {tops[-1]:g} GHz, as the board is too large" in found.notes[1]


def test_a_small_board_is_searched_to_the_top_and_at_its_fed_port(search):
    found, tops = search(twin_dipoles(), resonances((3, 50, 20)), resonances((6, 5, 20)), port=1)
    assert (found.match.band_ghz, tops[-1], len(found.notes)) == (None, 18, 1)
    assert found.notes[0].startswith("port 2 is nowhere matched")
    assert MatchSearch.of(alone(twin_dipoles(), fed=2)).port == 1


@pytest.mark.slow
def test_convert_finds_the_dip_that_solving_each_frequency_shows(run, tmp_path):
    path = tmp_path / "board.zip"
    path.write_bytes(board_file(alone(patch()), path.name))
    code, out, said = run("convert", path, "--freq", "match")
    design = core.Scenario.from_dict(json.loads(out))
    levels = amplitude_db(core.network(design, design.frequency * np.r_[0.997, 1, 1.003]).s.ravel())
    assert (code, levels.argmin()) == (0, 1)
    assert levels[1] < -10
    assert f"best at {design.frequency_ghz:g} GHz" in said


@pytest.mark.parametrize(
    ("given", "words"), [("match", "only for a printed"), ("best", "nor match")]
)
def test_convert_refuses_what_it_cannot_search(run, tmp_path, given, words):
    (path := tmp_path / "pair.json").write_text(write_scenario(core.Scenario()))
    code, _, said = run("convert", path, "--freq", given)
    assert (code, words in said) == (2, True)
