"""The guide's task in a room."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_surroundings import scenario_of


def on_the_plan(lab, x, y):
    """Gives the pixel of a place in the default room, whose plan reaches 0.32 m past its walls."""
    box = lab.page.locator('#room-plot .nsewdrag[data-subplot="xy"]').bounding_box()
    across, up = (x + 0.32) / 8.64, (y + 0.32) / 6.64
    return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]


@pytest.mark.slow
def test_the_tag_is_dragged_live_and_one_undo_puts_it_back(lab):
    lab.tab("Room")
    before, mouse = lab.figure("First path"), lab.page.mouse
    mouse.move(*on_the_plan(lab, 5, 4))
    mouse.down()
    mouse.move(*on_the_plan(lab, 2, 2), steps=8)
    lab.settle()
    assert (lab.curve("tag", "x")[0], lab.curve("tag")[0]) == pytest.approx([2, 2], abs=0.05)
    mouse.move(*on_the_plan(lab, -3, 5), steps=8)
    mouse.up()
    lab.settle()
    assert scenario_of(lab).tag.position_m == pytest.approx([0.05, 5, 1], abs=0.05)
    assert lab.figure("First path") != before
    lab.press("Undo")
    assert (lab.figure("First path"), lab.box("tag-position_m").input_value()) == (before, "")

    mouse.move(*on_the_plan(lab, 4, 0.1))
    mouse.down()
    mouse.move(*on_the_plan(lab, 1, 1), steps=4)
    mouse.up()
    lab.settle()
    assert scenario_of(lab).room.anchor_m == pytest.approx([1, 1, 2.2], abs=0.05)

    lab.type("tag-position_m", "9, 1, 1", state="refused")
    assert "inside the room" in lab.fault("tag-position_m")
    lab.type("tag-position_m", "3, 5, 1")
    lab.pick("room-show", "Over the floor")
    expect(lab.page.locator("#key-figures")).to_contain_text("of the floor: margin ≥ 0 dB")
    lab.page.reload()
    lab.settle()
    assert lab.curve("tag")[0] == 5


@pytest.mark.slow
def test_the_tag_follows_its_pin_and_a_pin_leaves_the_room_alone(lab):
    for spacing in (60, 70):
        lab.type("spacing", spacing)
        lab.press("Pin")
    lab.tab("Room")
    lab.type("room-size_m", "7, 5, 3")
    lab.pick("tag-from", "Pin 2")
    before = lab.figure("First path")
    lab.page.locator("[id*=unpin]").first.click()
    lab.settle()
    expect(lab.page.locator("#tag-from")).to_contain_text("Pin 1")
    assert lab.figure("First path") == before
    lab.page.locator("[id*=use-pin]").first.click()
    lab.settle()
    assert scenario_of(lab).room.size_m == (7, 5, 3)
