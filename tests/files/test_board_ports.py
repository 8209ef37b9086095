"""From clicks to ports, and from what was drawn to what is solved."""

import numpy as np
import pytest
import shapely

from core import InputError
from tests.files.drawings import gerber
from tests.files.fabrication import SLAB, bounds, disc, drills, kicad, layer, opened, patch_of
from tests.support import rectangle

PLATE = rectangle(110, -61, 120, -52)
LINE = layer(PLATE, rectangle(114.2, -70, 115.8, -61))
HALF_GROUND = layer(rectangle(100, -70, 130, -62))


def area(*outlines):
    return sum(shapely.Polygon(each).area for each in outlines)


@pytest.mark.parametrize(
    "click", [(115, -70), (115.6, -68.5), (114, -69.8), (115, -70.6), (115, -65)]
)
def test_any_click_near_a_track_s_end_is_the_same_launch(click):
    (port,) = patch_of(kicad(LINE, HALF_GROUND, None), port=click).ports
    assert (port.kind, port.at_mm, port.width_mm, port.turn_deg) == ("through", (0, -10), 1.6, 0)


def test_a_launch_stands_where_the_ground_begins_and_may_be_on_the_back():
    ground = layer(rectangle(100, -69, 130, -62))
    (port,) = patch_of(kicad(ground, LINE, None), port=(115, -70)).ports
    assert port.at_mm == pytest.approx((0, -9), abs=0.051)


def test_a_launch_is_square_to_a_slanting_track_with_a_round_end():
    track = gerber("%ADD10C,1.2*%\nD10*\nX105000000Y-66000000D02*\nX115000000Y-56000000D01*\n")
    (port,) = patch_of(kicad(track, layer(SLAB), None), port=(105.1, -66.2)).ports
    assert (port.turn_deg, port.width_mm) == pytest.approx((45, 1.2), abs=0.13)
    assert port.at_mm == pytest.approx((10, -6), abs=0.3)


def test_a_click_on_a_plain_patch_is_a_probe_across_its_resonance():
    (port,) = patch_of(kicad(back=layer(SLAB), holes=None), port=(118, -60)).ports
    assert (port.at_mm, port.width_mm, port.turn_deg) == ((-3, 0), 2.5, 90)


def test_a_gap_is_bridged_on_its_own_face():
    arms = layer(rectangle(103, -63, 114.6, -57), rectangle(115.4, -63, 127, -57))
    (port,) = patch_of(kicad(None, arms, None), port=(115.1, -60)).ports
    assert (port.kind, port.side) == ("gap", "back")
    assert sorted([port.from_mm[0], port.to_mm[0]]) == [-0.4, 0.4]


def test_a_coplanar_line_is_fed_at_its_end_with_its_grounds_joined():
    grounds = rectangle(100, -70, 113.8, -62), rectangle(116.2, -70, 130, -62)
    front = layer(PLATE, rectangle(114.2, -70, 115.8, -61), *grounds)
    found = opened(kicad(front, None, None), port=(114, -66))
    board, (port,) = found.content, found.content.ports
    assert "the end of a coplanar line" in found.notes[0]
    assert len(board.front_mm) == 2
    assert (port.from_mm[0], port.to_mm[0]) == (0, 0)
    assert bounds(board.outline_mm)[1] == bounds(*board.front_mm)[1] < port.from_mm[1]


def test_a_port_may_give_its_width_and_its_antenna_s_place():
    (port,) = patch_of(kicad(LINE, HALF_GROUND, None), port="115, -70, 1, 116, -61").ports
    assert (port.width_mm, port.antenna_mm) == (1, (-1, -1))


@pytest.mark.parametrize(
    ("answers", "field", "words"),
    [
        ({"port": (0, 0)}, "port", "port 1, at 0, 0 mm, has no copper near it; the board spans"),
        ({"port": (103, -53)}, "port", "is at no track’s end, hole or gap"),
        (
            {"port": "112,-62 | 112,-62"},
            "port",
            "port 2 overlaps or touches port 1 at 112.00, -62.00",
        ),
        ({"port": "1,2,3,4"}, "port", "has 4 entries"),
        ({"crop": "0,0,10,10"}, "crop", "leaves nothing"),
        ({"fill": "0,0,10,10"}, "fill", "misses the board"),
        ({"layers": "top,top"}, "layers", "two different layers"),
    ],
)
def test_a_bad_answer_is_named_in_the_files_own_frame(answers, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        patch_of(kicad(), **answers)
    assert refusal.value.field == field


def test_a_round_patch_keeps_its_area_and_its_symmetry_with_fewer_points():
    """Its resonance goes as the root of its area, and plain chords would lose 2 % of that."""
    board = patch_of(kicad(layer(disc(115, -60, 12)), layer(SLAB), None), port=(115, -62))
    assert len(board.front_mm[0]) < 33
    assert area(*board.front_mm) == pytest.approx(area(disc(0, 0, 12)), rel=0.003)
    assert board.shape.is_symmetric


def test_a_ground_that_is_pulled_back_trims_the_slab():
    found = opened(
        kicad(back=layer(rectangle(100.2, -69.8, 129.8, -50.2)), holes=None), port=(112, -62)
    )
    assert bounds(found.content.outline_mm) == pytest.approx([-14.8, -9.8, 14.8, 9.8], abs=0.02)
    assert "the edge is trimmed by 0.21 mm, to the copper" in found.notes


def crowded():
    """A monopole on the right; on the left, 280 pads and a via under every fourth."""
    places = [(x, y) for x in np.arange(100.7, 112, 0.8) for y in np.arange(-69.3, -53.5, 0.8)]
    pads = [rectangle(x - 0.25, y - 0.25, x + 0.25, y + 0.25) for x, y in places]
    antenna = rectangle(119, -61, 128, -52), rectangle(122.7, -70, 124.3, -61)
    ground = layer(rectangle(100, -70, 113, -50), rectangle(113, -70, 130, -62))
    return kicad(layer(*pads, *antenna), ground, drills(*((x, y, 0.2) for x, y in places[::4])))


def test_a_crowded_board_says_what_to_do_and_what_it_cannot_give():
    with pytest.raises(InputError, match=r"chip antenna.*too detailed.*crop the board, or fill"):
        patch_of(crowded(), port=(123.5, -70))


def test_a_crop_leaves_the_antenna():
    found = opened(crowded(), port=(123.5, -70), crop="131, -49, 115, -71")
    assert area(found.content.outline_mm) == pytest.approx(15 * 20)
    assert (len(found.content.front_mm), found.content.vias) == (1, ())
    assert any(each.startswith("50 % of the board is cropped away") for each in found.notes)


def test_a_fill_is_solid_on_both_faces_and_keeps_some_of_its_vias():
    found = opened(crowded(), port=(123.5, -70), fill="99, -71, 113, -49")
    board = found.content
    assert sorted(round(area(each), 1) for each in board.front_mm) == [95.4, 260]
    assert 8 < len(board.vias) < 30
    assert f"joins the same copper ({75 - len(board.vias)})" in " ".join(found.notes)


def test_a_track_that_runs_into_a_fill_is_not_shorted_to_it():
    board = patch_of(kicad(LINE, HALF_GROUND, None), port=(115, -66), fill="99, -71, 131, -67")
    assert len(board.front_mm) == 2
    assert board.ports[0].at_mm == (0, -7)


def test_a_via_in_a_small_clearance_stays_off_the_ground():
    back = layer(SLAB, clear=[disc(118, -57, 0.5)])
    assert patch_of(kicad(back=back, holes=drills((118, -57, 0.2))), port=(112, -62)).vias == ()
