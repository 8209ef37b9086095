"""What is said of a board's or a plate's frequency and cost when it opens."""

import json
import re

import pytest

from core.geometry.clearance import UNCROWDED
from core.shapes.board.board import Board
from core.shapes.flat.elements import Plate
from formats.readers.cost import choose_frequency, cost_note
from formats.writers.board import board_file
from tests.boards import alone, dipole, patch
from tests.support import rectangle


def large_board():
    return dipole(outline_mm=rectangle(-105, -100, 106, 100))


def test_a_small_board_keeps_its_frequency_and_is_not_solved(monkeypatch):
    board = Board.from_dict(patch())
    monkeypatch.delattr("core.surfaces.system.SurfaceSystem.filled")
    frequency_ghz, (note,) = choose_frequency(board, 8)
    assert frequency_ghz == 8
    assert f"at 8 GHz it has {board.shape.unknowns(8e9, UNCROWDED):,} unknowns" in note
    assert re.search(r"roughly \d+ s for one frequency and \d+ s for a sweep of 0.5–11 GHz", note)


def test_a_large_board_says_from_what_to_what_it_is_lowered_and_what_to_do():
    board = Board.from_dict(large_board())
    frequency_ghz, (why, cost) = choose_frequency(board, 10)
    here, above = (board.shape.unknowns(e * frequency_ghz, UNCROWDED) for e in (1e9, 1.001e9))
    assert here <= board.shape.quick_unknowns < above
    assert f"lowered from 10 to {frequency_ghz:g} GHz" in why
    assert "crop it" in why
    assert f"at {frequency_ghz:g} GHz it has {here:,} unknowns" in cost
    assert " min for a sweep" in cost_note(board, 5)


def test_a_large_plate_is_lowered_for_speed():
    arms = [rectangle(-60, 0.5, 60, 70), rectangle(-60, -70, 60, -0.5)]
    frequency_ghz, (why, _) = choose_frequency(Plate(outlines_mm=arms))
    assert frequency_ghz < 7
    assert f"lowered from 7 to {frequency_ghz:g} GHz, where it solves quickly" in why


@pytest.mark.parametrize("flags", [(), ("--freq", 2)])
def test_convert_tells_what_it_chose(run, tmp_path, flags):
    path = tmp_path / "board.zip"
    path.write_bytes(board_file(alone(large_board(), frequency_ghz=1), path.name))
    code, out, said = run("convert", path, *flags)
    assert (code, "lowered from 7" in said) == (0, not flags)
    assert f"at {json.loads(out)['frequency_ghz']:g} GHz it has" in said
