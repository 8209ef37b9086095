"""A board's sweep shows its points as they come, and can be stopped and resumed."""

import numpy as np
import pytest

from callbacks.draw import solve
from callbacks.messages import PageState
from core.array.network import Network
from core.memory import forget
from core.shapes.board import model
from tests.boards import alone, dipole
from tests.server.test_waiting import until_next_poll
from tests.support import rectangle
from views.band import early_end_text, outward_sweep, sweep_band
from views.jobs import Jobs
from views.settings import values_of

LARGE = dipole(outline_mm=rectangle(-70, -60, 71, 60))


def test_the_tiers_come_nearest_the_frequency_first():
    shape, band, asked = alone(LARGE).element.shape, np.arange(1e9, 7e9, 1e8), []

    def solved(frequencies):
        asked.append(frequencies)
        return Network(frequencies, np.ones((len(frequencies), 1, 1)))

    drafts = list(outward_sweep([shape], band, 5.3e9, solved, None))
    distances = [np.abs(each - 5.3e9).min() for each in asked]
    assert len(asked) > 3
    assert distances == sorted(distances)
    assert all(np.diff(each.frequencies).max() < 1.01e8 for each in drafts)
    np.testing.assert_array_equal(drafts[-1].frequencies, band)


def test_the_page_leaves_out_slow_tiers_unless_it_is_set_there():
    low, high = (alone(LARGE, frequency_ghz=each) for each in (3, 8))
    assert 3e9 < sweep_band(low)[-1] < 8e9 <= sweep_band(high)[-1]
    assert f"ends at {sweep_band(low)[-1] / 1e9:.3g} GHz" in early_end_text(low)
    assert early_end_text(alone(dipole())) == ""


@pytest.mark.slow
def test_a_stopped_sweep_keeps_its_points_and_goes_on_from_the_disk(coarse_meshes, monkeypatch):
    design, jobs, made = alone(dipole(outline_mm=rectangle(-9, -11, 9, 11))), Jobs(), []
    reduce = model._reduced
    monkeypatch.setattr(
        model, "_reduced", lambda *given: (reduce(*given), made.append(given[1]))[0]
    )

    def points_after(is_enough, stopped=False):
        """Polls the Ports tab, and gives the points of its curve and the buttons that it offers."""
        values = values_of(design, {"tab": "ports", "sweep-stopped": stopped})
        while True:
            outcome = solve(PageState(values, []), jobs)
            view = outcome.drawn[1]
            count = (
                np.isfinite(np.array(view.figure["data"][0]["y"], float)).sum()
                if view.figure
                else 0
            )
            if is_enough(count) or not outcome.pending:
                return count, view.offers
            until_next_poll(jobs)

    whole = len(sweep_band(design))
    assert points_after(lambda count: count > 0)[0] == 1
    count, offers = points_after(lambda count: count > 1)
    assert count < whole
    assert "stop-ports-sweep" in offers
    kept, offers = points_after(lambda _: False, stopped=True)
    assert count <= kept < whole
    assert "resume-ports-sweep" in offers
    jobs.close()
    forget()  # as a restart does
    assert points_after(lambda _: False)[0] == whole
    assert len(made) == len(set(made)) > 1
    jobs.close()
