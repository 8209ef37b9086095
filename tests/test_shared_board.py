"""Gallery antennas on one board: what is drawn, what is refused, and the page's controls."""

import numpy as np
import pytest

from callbacks.draw import solve
from callbacks.messages import PageState
from core import InputError, Scenario
from core.array.solvable import solvable
from core.geometry.clearance import UNCROWDED
from layouts.describe import array_text
from layouts.top_view import footprints, top_view
from tests.boards import dipole, shared, twin_dipoles
from tests.support import rectangle, row
from views.jobs import Jobs
from views.settings import DEFAULTS, settings_from, values_of

PRINTED = ("printed-dipole", "printed-monopole", "printed-patch")


def test_the_slab_and_the_ground_grow_with_the_spacing():
    for spacing in (18, 30):
        board, end = shared("printed-patch", spacing).lead_element, spacing / 2 + 11
        assert np.array(board.outline_mm).tolist() == rectangle(-end, -9.025, end, 9.025)
        assert board.back_mm == (board.outline_mm,)
        assert [each.at_mm for each in board.ports] == [(spacing / 2, -2.6), (-spacing / 2, -2.6)]


@pytest.mark.parametrize("kind", PRINTED)
def test_ports_stand_where_the_layout_puts_separate_elements(kind):
    together, apart = shared(kind, 26, count=3), row(3, 26, element={"kind": kind})
    assert (together.scene.elements, together.count) == (1, 3)
    assert together.places == pytest.approx(apart.places)
    assert together.scene.shapes[0].is_symmetric
    assert Scenario.from_dict(together.to_dict()) == together
    assert together.to_dict()["version"] == 3


@pytest.mark.parametrize("kind", PRINTED)
def test_every_spacing_on_the_slider_can_be_solved_on_channel_9(kind):
    pair = shared(kind, 20)
    for spacing in pair.usual_sizes_mm:
        assert pair.resized(spacing).scene.shapes[0].size_fault(8.5e9, UNCROWDED) is None


def test_an_l_has_a_level_pair_and_an_upright_one():
    three = shared("printed-patch", 18).replaced(array={"kind": "l-shape", "spacing_mm": 18})
    right, corner, top = three.places * 1e3
    assert np.array([right - corner, top - corner]) == pytest.approx(18 * np.eye(3)[::2])
    assert array_text(three) == "3 patches in an L on one board, 18 mm"


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"element": {"kind": "bicone"}}, "shared_board", "the element is a bicone"),
        ({"array": {"spacing_mm": 10}}, "array.spacing_mm", "at least 11 mm"),
        ({"array": {"kind": "circular"}}, "array.kind", "linear or l-shape"),
        ({"array": {"kind": "l-shape"}}, "array.kind", "they must be in a row"),
        ({"array": {"count": 17, "spacing_mm": 12}}, "array.count", "too many for one board"),
        ({"array": {"count": 16, "spacing_mm": 125}, "frequency_ghz": 12}, "element", "too large"),
        ({"elements": {"2": {"kind": "bicone"}}}, "elements", "all alike"),
        ({"turns_deg": [0, 10]}, "turns_deg", "is one board"),
        ({"shared_board": "yes"}, "shared_board", "true or false"),
    ],
)
def test_what_cannot_share_a_board_is_refused(changes, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        solvable(Scenario.from_dict(shared("printed-monopole", 20).to_dict() | changes))
    assert refusal.value.field == field


def test_the_page_holds_a_shared_board_and_makes_room_on_it():
    pair = shared("printed-patch", 15, turns_deg=[30])
    values = values_of(pair, {})
    assert settings_from(values).scenario == pair
    wider = settings_from(values | {"printed-patch-width_mm": 16}, ["printed-patch-width_mm"])
    assert wider.scenario.array.spacing_mm == 18
    apart = settings_from(values | {"boards": "separate", "turn": 0}, ["boards"]).scenario
    assert (apart.scene.elements, apart.array.spacing_mm) == (2, 24)


def test_a_substrate_by_name_sets_its_numbers_and_is_named_by_them():
    def edit(values, **changes):
        jobs = Jobs()
        corrected = solve(PageState(values | changes, tuple(changes)), jobs).corrected
        jobs.close()
        return values | changes | corrected

    patch = edit(DEFAULTS | {"tab": "spacing", "count": 1}, element="printed-patch")
    assert (patch["frequency"], patch["substrate"]) == (8, "FR-4")
    rogers = edit(patch, substrate="RO4003C")
    slab = settings_from(rogers).scenario.element
    assert (slab.permittivity, slab.loss_tangent, rogers["substrate"]) == (3.55, 0.0027, "RO4003C")
    assert edit(rogers, **{"printed-patch-permittivity": 3.4})["substrate"] == "own"
    assert edit(rogers, element="bicone")["frequency"] == 7


def test_a_click_on_a_body_feeds_one_of_its_own_ports():
    scenario = row(2, 40, element=twin_dipoles(), elements={"2": dipole()}, fed=2)
    marks = top_view(footprints(scenario), None, scenario.fed, "", 255)[1:]
    assert [getattr(each, "data-port") for each in marks] == ["2", "3"]
    assert [getattr(each, "data-label") for each in marks] == ["ports 1–2", "port 3"]
