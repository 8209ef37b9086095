"""A board's progress only goes forward, and at about the rate of its work.

Work is counted in operators filled and matrices factorised. A sector's LU takes about as long as
two of its operators.
"""

import numpy as np
import pytest

import core
from core.array.solvable import scenario_family
from core.memory import forget
from core.progress import watch_progress
from core.shapes.board.model import board_model
from core.solver.linear_solvers import BlockLU
from core.solver.plan import lone_preparation
from core.surfaces.correction import GrowingModel
from core.surfaces.operators import Interaction
from tests.boards import alone, patch
from tests.support import row

LONE, PAIR = alone(patch()), row(2, 30, element=patch())
SWEEP = np.linspace(5e9, 12e9, 100)  # two bands
WORK = {
    "one frequency": lambda: core.network(LONE),
    "a pair's patterns": lambda: core.pattern(PAIR, "full-wave", [6e9, 7e9]),
    "band": lambda: board_model(lone_preparation(LONE.element.shape, SWEEP), 12e9),
    "sweep": lambda: core.network(LONE, SWEEP),
    "blend": lambda: scenario_family(LONE).reduced_model(),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", WORK)
def test_progress_follows_the_work(case, monkeypatch):
    seen, work = [], [0]

    def counted(function, cost):
        def call(*given, **named):
            result = function(*given, **named)
            work[0] += cost
            return result

        return call

    monkeypatch.setattr(Interaction, "fill", counted(Interaction.fill, 1))
    monkeypatch.setattr(BlockLU, "__init__", counted(BlockLU.__init__, 2))
    monkeypatch.setattr(GrowingModel, "_grown_to", counted(GrowingModel._grown_to, 2))
    monkeypatch.setattr("core.solver.archive._archive", None)
    forget()
    with watch_progress(lambda fraction: seen.append((fraction, work[0]))):
        WORK[case]()
    fractions, counts = np.array(seen).T
    assert np.diff(fractions).min() > -1e-12
    assert np.abs(fractions - counts / work[0]).max() < 0.3
    assert fractions[-1] > 0.75
