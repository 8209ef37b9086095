"""The frequency at which a board or a plate opens, and what it costs to solve there."""

from typing import NamedTuple

from core import Scenario
from core.geometry.clearance import LONE
from core.shapes.board.board import Board
from core.shapes.board.shape import MAX_BOARD_UNKNOWNS
from core.shapes.flat.elements import Plate
from core.units import GHZ, LOWEST_GHZ

_SOLVES_IN_A_SWEEP = 3.5  # to make the reduced-order model of one tier


class Chosen(NamedTuple):
    frequency_ghz: float
    notes: tuple[str, ...]  # clauses, as a reader's notes are


def choose_frequency(element: Board | Plate, wanted_ghz: float | None = None) -> Chosen:
    """Gives the wanted frequency, or a lower one if the element is slow there, with what to
    tell the user. By default a scenario's usual one is wanted. It meshes, but solves nothing."""
    wanted_ghz = wanted_ghz or Scenario().frequency_ghz
    frequency_ghz = round(element.shape.quick_up_to(wanted_ghz * GHZ) / GHZ, 9)
    cost = cost_note(element, frequency_ghz)
    if frequency_ghz == wanted_ghz:
        return Chosen(frequency_ghz, (cost,))
    why = (
        f"it is a large {element.shape.noun}, so the frequency is lowered from {wanted_ghz:g} to "
        f"{frequency_ghz:g} GHz, where it solves quickly"
    )
    if isinstance(element, Board) and element.shape.size_fault(wanted_ghz * GHZ, LONE):
        why += (
            f"; at {wanted_ghz:g} GHz it needs over {MAX_BOARD_UNKNOWNS:,} unknowns (to go so "
            "high, crop it to its antenna)"
        )
    return Chosen(frequency_ghz, (why, cost))


def cost_note(element: Board | Plate, frequency_ghz: float) -> str:
    """Says how many unknowns the element has at a solvable frequency, and how long it takes."""
    frequency = frequency_ghz * GHZ
    unknowns = element.shape.unknowns(frequency, LONE)
    low, top = (each / GHZ for each in element.shape.tier(frequency))
    seconds = element.shape.solve_seconds(frequency, LONE)
    return (
        f"at {frequency_ghz:g} GHz it has {unknowns:,} unknowns, so expect roughly "
        f"{_duration(seconds)} for one frequency and {_duration(_SOLVES_IN_A_SWEEP * seconds)} for "
        f"a sweep of {max(low, LOWEST_GHZ):g}–{top:g} GHz, if it stands alone and has one free core"
    )


def _duration(seconds: float) -> str:
    """Spells a time to one figure, which is all that the estimate is good for."""
    if seconds < 55:
        return f"{_to_one_figure(seconds)} s"
    return f"{_to_one_figure(seconds / 60)} min"


def _to_one_figure(value: float) -> int:
    return max(round(float(f"{value:.1g}")), 1)
