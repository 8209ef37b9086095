"""Work done ahead, while the server is idle."""

import time

from core.memory import forget
from core.solver.store import is_prepared
from views.jobs import Jobs
from views.prefetch import prefetch
from views.settings import DEFAULTS, settings_from


def test_idle_server_prepares_the_frequencies_round_the_visible_one():
    forget()
    settings, jobs, deadline = settings_from(DEFAULTS), Jobs(), time.monotonic() + 60
    nearby = [6.875e9, 6.95e9, 7.05e9, 7.125e9]  # of the sweeps' band, and of the slider
    assert not is_prepared(settings.scenario.scene, nearby)
    while not is_prepared(settings.scenario.scene, nearby) and time.monotonic() < deadline:
        prefetch(settings, jobs)
        time.sleep(0.05)
    jobs.close()
    assert is_prepared(settings.scenario.scene, nearby)
