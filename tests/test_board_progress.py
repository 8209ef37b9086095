"""A board's progress only goes forward, and at about the rate of its work.

Work is counted in operators filled and matrices factorised. A sector's LU takes about as long as
two of its operators.
"""

import numpy as np
import pytest

import core
from core.memory import forget
from core.progress import watch_progress
from core.shapes.board import system
from core.shapes.board.blending import blend_of
from core.shapes.board.prepared import band_for
from core.solver.preparation import Preparation
from tests.boards import alone, patch
from tests.support import row

LONE, PAIR = alone(patch()), row(2, 30, element=patch())
SWEEP = np.linspace(5e9, 12e9, 100)  # two bands
WORK = {
    "one frequency": lambda: core.network(LONE),
    "a pair's patterns": lambda: core.pattern(PAIR, "full-wave", [6e9, 7e9]),
    "band": lambda: band_for(Preparation.alone(LONE.element.shape).over(SWEEP), 12e9),
    "sweep": lambda: core.network(LONE, SWEEP),
    "blend": lambda: blend_of(LONE.family),
}


@pytest.mark.parametrize("case", WORK)
def test_progress_follows_the_work(case, monkeypatch):
    seen, work = [], [0]

    def counted(function, cost):
        def call(*given, **named):
            result = function(*given, **named)
            work[0] += cost
            return result

        return call

    for name in ("l_operator", "k_operator"):
        monkeypatch.setattr(system, name, counted(getattr(system, name), 1))
    monkeypatch.setattr(system.BoardSystem, "solver", counted(system.BoardSystem.solver, 4))
    monkeypatch.setattr("core.solver.store._archive", None)
    forget()
    with watch_progress(lambda fraction: seen.append((fraction, work[0]))):
        WORK[case]()
    fractions, counts = np.array(seen).T
    assert np.diff(fractions).min() > -1e-12
    assert np.abs(fractions - counts / work[0]).max() < 0.3
    assert fractions[-1] > 0.75
