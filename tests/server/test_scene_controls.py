"""The page's controls for a scene, through its callbacks."""

import json
import re
from dataclasses import replace

import pytest

from core import InputError, Scenario
from core.array.solvable import solvable
from formats.readers.link import read_link
from tests.server.test_answers import view_of
from tests.support import in_process, placed, rectangle, row
from views.settings import settings_from, values_of

FLAT = {"kind": "flat-dipole"}
SHORT = {"kind": "dipole", "length_mm": 20, "radius_mm": 0.5, "gap_mm": 1}
POST = {"kind": "post", "position_mm": [0, 40]}
WALLED = row(2, 30, element=SHORT, plane={"kind": "wall", "distance_mm": 12}, pulse={"kind": "hrp"})


def after(scenario, *edits):
    """The scenario that the page has after these edits, and its last reply."""
    client, values = in_process(), values_of(scenario, {})
    for edit in edits:
        drawn = client.settled(values | edit, edited=list(edit))
        values |= edit | drawn["reply"]["data"]["corrected"]
    link = drawn["reply"]["data"]["link"]
    return link and read_link(link)[0], drawn


@pytest.mark.parametrize(("facing", "turns"), [("out", (0, 120, 240)), ("in", (180, 300, 60))])
def test_ring_faces_out_or_in_and_a_link_says_so(facing, turns):
    ring = Scenario(element=FLAT, array={"kind": "circular", "count": 3})
    faced, _ = after(ring, {"facing": facing})
    assert faced.turns_deg == turns
    assert values_of(faced, {})["facing"] == facing


def test_editor_changes_one_body_alone():
    edited, _ = after(
        row(2, 50),
        {"body": "2"},
        {"body-z": "5 mm"},
        {"body-shape": "flat-dipole"},
        {"body-turn": 30},
    )
    assert edited == placed([[25, 0], [-25, 0, 5]], elements={2: FLAT}, turns_deg=[0, 30])
    assert not after(edited, {"body": "2"}, {"body-shape": "common"})[0].elements


def test_obstacles_are_added_edited_and_removed():
    added, _ = after(
        WALLED, {"new-obstacle": "post"}, {"new-obstacle": "sheet"}, {"body-width": "25"}
    )
    assert [each.kind for each in added.obstacles] == ["post", "sheet"]
    assert added.obstacles[1].width_mm == 25
    left, _ = after(added, {"body": "obstacle 1"}, {"body-removal": "remove"})
    assert left.obstacles == added.obstacles[1:]


def test_refused_edit_names_the_bodies_and_stays_with_its_own():
    scenario = row(2, 50, obstacles=[POST])
    refused, drawn = after(scenario, {"body": "obstacle 1"}, {"body-x": "25", "body-y": "0"})
    assert refused is None
    assert "element 1 and M1 where they touch" in drawn["alert"]["children"]
    _, drawn = after(scenario, {"body": "obstacle 1"}, {"body-height": "tall"})
    assert "Height is 'tall'" in json.dumps(drawn)


def test_wall_gives_way_to_a_larger_element_and_says_so():
    moved, drawn = after(WALLED, {"element": "bicone"})
    assert (moved.array.spacing_mm, moved.plane.distance_mm) == (33, 16.5)
    assert "The wall is moved to 16.5 mm" in drawn["alert"]["children"]
    assert after(moved, {"plane-distance_mm": 10})[0] is None


def test_monocone_brings_its_ground_and_takes_it_away():
    monocones, _ = after(Scenario(), {"element": "monocone"})
    assert monocones.plane.to_dict() == {"kind": "ground", "distance_mm": 0}
    assert after(monocones, {"element": "discone"})[0].plane is None


@pytest.mark.parametrize(
    ("view", "words"),
    [
        ({}, "within ±60° of \\+y"),
        ({"tab": "pulse"}, "Along the wall it cancels"),
        ({"tab": "pulse", "pulse-phi": 270}, "no field behind the wall"),
        ({"tab": "pulse", "pulse-phi": 90, "pulse-field": "phi"}, "100 % of the energy .* Eθ"),
        ({"tab": "pulse", "pulse-show": "map"}, "predicted echo from 1′"),
        ({"tab": "pulse", "pulse-show": "receiver", "pulse-spacings": ""}, "no field"),
        ({"tab": "scattering", "scattering-show": "terms"}, "1→2′"),
        ({"tab": "ranging", "ranging-side": "back"}, "not detected"),
        ({"tab": "beam", "beam-steer_deg": 270}, "steer away from the wall"),
        (
            {"tab": "spacing", "map-sweep": "plane", "map-low": 6.4, "map-high": 6.5},
            "Distance to the wall",
        ),
    ],
    ids=str,
)
def test_views_say_what_a_wall_does_to_their_figures(view, words):
    shown = view_of(values_of(WALLED, {}) | view)
    json.dumps(shown.figure, allow_nan=False)
    assert re.search(words, repr(shown))


def test_polarisation_that_a_plate_lacks_has_no_figures():
    view = view_of(values_of(row(2, 30, element=FLAT), {}) | {"pattern-component": "phi"})
    assert {each.value for each in view.key_figures.values()} == {"no field"}


def test_any_turns_survive_the_controls():
    for turns in ((), (0, 0), (30,), (30, 30), (-400, 12.5)):
        for element in (FLAT, SHORT):
            scenario = replace(row(2, 60, element=element), turns_deg=turns)
            assert settings_from(values_of(scenario, {})).scenario == scenario


def test_what_gave_way_returns_unless_it_was_set_meanwhile():
    larger, smaller = {"element": "bicone"}, {"element": "dipole"}
    assert after(WALLED, larger, smaller)[0] == WALLED
    assert after(WALLED, larger, {"spacing": 40}, smaller)[0] == WALLED.resized(40)
    assert after(row(4, 50, fed=4), {"count": 2}, {"count": 5})[0].fed == 4
    monopoles = row(2, 50, plane={"kind": "ground", "distance_mm": 0})
    assert after(monopoles, {"element": "discone"}, larger)[0] == monopoles


def test_an_own_plate_keeps_its_turn_while_another_element_is_tried():
    arms = [rectangle(-5, 0.25, 5, 10), rectangle(-5, -10, 5, -0.25)]
    plate = row(2, 50, element={"kind": "plate", "outlines_mm": arms}, turns_deg=[35, 35])
    assert after(plate, {}, {"element": "vivaldi"})[0].turns_deg == (90, 90)
    assert after(plate, {}, {"element": "vivaldi"}, {"element": "plate"})[0] == plate


def test_a_ring_of_directional_elements_faces_out_and_the_top_view_says_which_way():
    ring = Scenario(array={"kind": "circular", "count": 3})
    vivaldis, drawn = after(ring, {}, {"element": "vivaldi"})
    assert vivaldis.turns_deg == (90, 210, 330)
    assert "Element 1 at 0, 50 mm, facing φ = 90°" in str(drawn["top-view"])
    flat_row = row(3, 50, element=FLAT)
    assert after(flat_row, {"layout": "circular"})[0].turns_deg == (0, 120, 240)
    assert after(flat_row, {"layout": "circular"}, {"layout": "linear"})[0] == flat_row


@pytest.mark.parametrize(("wall_mm", "y_mm"), [(None, -10), (12, -6), (2, 20)])
def test_a_new_sheet_stands_behind_the_array_if_there_is_room(wall_mm, y_mm):
    wall = wall_mm and {"kind": "wall", "distance_mm": wall_mm}
    design = row(2, 30, element=FLAT, plane=wall, frequency_ghz=2)
    assert after(design, {"new-obstacle": "sheet"})[0].obstacles[0].position_mm == (0, y_mm)


def test_refusal_over_a_blank_panel_names_the_channels_that_can_be_solved():
    arms = [rectangle(-70, 0.25, 71, 105), rectangle(-70, -106, 71, -0.25)]
    large = row(2, 200, element={"kind": "plate", "outlines_mm": arms}, frequency_ghz=1)
    drawn = in_process().settled(values_of(large, {"tab": "ranging", "ranging-channel": "9"}))
    alert = drawn["alert"]["children"]
    assert "is too large" in alert
    assert "last good design" not in alert
    top_ghz, channels = re.search(r"up to (\S+) GHz, and so on channels? (.*)\.", alert).groups()
    assert re.findall(r"\d+", channels) == [
        "1"
    ]  # its pulse ends near 3.9 GHz, and channel 2's near 4.4
    assert 3.9 < float(top_ghz) < 4.4
    solvable(replace(large, frequency_ghz=float(top_ghz)))
    with pytest.raises(InputError, match="too large"):
        solvable(replace(large, frequency_ghz=float(top_ghz) + 0.125))
