"""What a board's solution says against itself: its residual, its error in S and its power balance.

Each check is made when the board is solved, and is kept with it in memory and on disk.
"""

from typing import cast

import numpy as np

from ..memory import PASSING, remembered
from ..scenario.blended import BlendedScenario
from ..scenario.scenario import Scenario
from ..shapes.board.prepared import PreparedBoard
from ..solver.gaps import gaps_in
from ..solver.preparation import Preparation
from ..solver.shortcuts import Shortcut
from ..solver.store import bodies_over
from ..units import GHZ, Array

MOST_S_ERROR = 0.002
MOST_IMBALANCE = 0.03

_MOST_RUNS_NAMED = 3


def solver_doubts(scenario: Scenario, frequencies: Array) -> list[str]:
    """Gives a warning for each check that a board fails at those frequencies in hertz, by the route
    that `network` and `pattern` take for them. It solves the boards, unless they have been solved.

    A blend has none, as it is provisional in any case.
    """
    if not scenario.has_board or isinstance(scenario, BlendedScenario):
        return []
    band = np.atleast_1d(np.asarray(frequencies, float))
    scene = scenario.scene.over(band)
    boards = [each for each in gaps_in(scene).preparations.values() if each.shape.is_heavy]
    doubts = []
    for board in boards:
        number = 1 + [body.shape for body in scene.bodies].index(board.shape)
        name = "the board" if len(boards) == 1 else f"the board of element {number}"
        doubts += _doubts_of(board, name, np.unique(band).tobytes())
    return doubts


@remembered(PASSING)
def _doubts_of(preparation: Preparation, name: str, frequencies: bytes) -> list[str]:
    band = np.frombuffer(frequencies)
    bodies = cast(list[PreparedBoard], bodies_over(preparation, band))
    errors, imbalances = np.array([(each.s_error, each.imbalance) for each in bodies]).T
    doubts = []
    if (failed := ~(errors <= MOST_S_ERROR)).any():
        cause = (
            "the sweep's reduced model does not follow it closely enough there. Solve those "
            "frequencies alone, three or fewer at a time"
            if Shortcut.SWEEP_BAND in preparation.shortcuts
            else "its equations leave too large a residual. Try a higher frequency, or a board "
            "that is thicker, smaller or less detailed"
        )
        doubts.append(
            f"{_where(band, failed)} the S-parameters of {name} may be off by "
            f"{min(errors.max(), 2):.2g}, where {MOST_S_ERROR:g} is allowed: {cause}."
        )
    if (failed := ~(np.abs(imbalances) <= MOST_IMBALANCE)).any():
        worst = imbalances[np.abs(imbalances).argmax()]
        fault = "is neither radiated nor lost in its slab" if worst > 0 else "is radiated in excess"
        doubts.append(
            f"{_where(band, failed)} the power of {name} does not balance: "
            f"{'up to ' if failed.sum() > 1 else ''}{100 * abs(worst):.1f} % of what it accepts "
            f"{fault}. Its gain, its efficiency and the Q of a resonance may be off by as much. "
            "Allow that margin, or try a thicker slab, a lower permittivity or the laminate's real "
            "loss tangent."
        )
    return doubts


def _where(band: Array, failed: Array) -> str:
    """Names the failed frequencies of a rising band, as runs of neighbours."""
    runs = np.flatnonzero(np.diff(np.r_[False, failed, False])).reshape(-1, 2)
    ends = np.column_stack([band[runs[:, 0]], band[runs[:, 1] - 1]]) / GHZ
    if len(ends) > _MOST_RUNS_NAMED:
        return f"At {failed.sum()} frequencies from {ends[0, 0]:.6g} to {ends[-1, 1]:.6g} GHz"
    names = (f"{low:.6g}" + (f"–{high:.6g}" if high > low else "") for low, high in ends)
    return f"At {', '.join(names)} GHz"
