"""What ends a search for a board's match on the page."""

import pytest

from core import Scenario
from tests.boards import alone, patch
from tests.support import in_process
from views.settings import values_of

pytestmark = [
    pytest.mark.xdist_group("boards"),  # they share solved boards
    pytest.mark.usefixtures("coarse_meshes"),
]

SEEKING = {"match-search": True}


def test_the_search_goes_on_under_another_tab_and_sets_the_frequency():
    drawn = in_process().settled(values_of(alone(patch()), {"tab": "pattern"}) | SEEKING)
    corrected = drawn["reply"]["data"]["corrected"]
    assert corrected["match-search"] is False
    # Half a wave in the slab, along 8.4 mm and about the thickness more for the fringes.
    assert corrected["frequency"] == pytest.approx(299.8 / (2 * 9.4 * 4.4**0.5), rel=0.08)
    assert f"set to {corrected['frequency']:g} GHz" in drawn["alert"]["children"]


@pytest.mark.parametrize(("design", "edited"), [(alone(patch()), ["frequency"]), (Scenario(), [])])
def test_a_typed_frequency_or_another_element_ends_the_search(design, edited):
    values = values_of(design, {"tab": "pattern"}) | SEEKING
    corrected = in_process().settled(values, edited=edited)["reply"]["data"]["corrected"]
    assert corrected["match-search"] is False
    assert "frequency" not in corrected
