"""Work done ahead, while the server is idle."""

import time

from callbacks.draw import solve
from callbacks.messages import PageState
from core.memory import forget
from core.solver.store import is_prepared
from views.jobs import Jobs
from views.settings import DEFAULTS, settings_from


def test_idle_server_prepares_the_frequencies_round_the_visible_one(work_ahead):
    forget()
    scene, jobs, deadline = settings_from(DEFAULTS).scenario.scene, Jobs(), time.monotonic() + 60
    nearby = [6.875e9, 6.95e9, 7.05e9, 7.125e9]  # of the sweeps' band, and of the slider
    assert not is_prepared(scene, nearby)
    while not is_prepared(scene, nearby) and time.monotonic() < deadline:
        assert not solve(PageState(DEFAULTS), jobs).preparing  # it has no progress bar
        time.sleep(0.01)
    jobs.close()
    assert is_prepared(scene, nearby)
