"""Placing and shaping elements, beams, pins, links and downloads."""

import numpy as np
import pandas as pd
import pytest
import skrf
from playwright.sync_api import expect

import core
from formats.readers.scenario import read_scenario
from layouts.tabs import TABS
from tests.support import row


def drag_element(lab, number, right, up):
    box = lab.page.locator(".antenna").nth(number - 1).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    lab.page.mouse.move(x, y)
    lab.page.mouse.down()
    lab.page.mouse.move(x + right, y - up, steps=2)
    lab.page.mouse.up()
    lab.settle()


def positions(lab):
    return [
        [float(mm) for mm in line.split(",")]
        for line in lab.box("positions").input_value().splitlines()
    ]


def test_elements_are_placed_by_mouse_keyboard_or_typing(lab):
    drag_element(lab, 1, 30, 30)
    (x, y), second = positions(lab)
    assert (x > 40, y > 15, second) == (True, True, [-25, 0])
    lab.page.locator(".antenna").first.press("ArrowUp")
    lab.settle()
    assert positions(lab)[0] == [x, y + 1]

    good = lab.curve("full-wave", "r")
    lab.type("positions", "0, 0\n10, 0", "refused")
    assert "overlap" in lab.fault("positions")
    np.testing.assert_array_equal(lab.curve("full-wave", "r"), good)

    lab.type("positions", "25, 0\n-25, 0")
    drag_element(lab, 1, -58, 0)
    expect(lab.page.locator("#alert")).to_contain_text("back where it last fitted")
    expect(lab.page.locator(".fault")).to_have_count(0)
    expect(lab.page.locator("#alert")).to_be_empty(timeout=10_000)
    assert np.ptp(positions(lab), axis=0)[0] >= 33


@pytest.mark.slow
def test_shape_follows_a_dimension_that_is_still_held(lab):
    lab.tab("Shape")
    before = lab.curve("S11")
    lab.hold("bicone-diameter_mm")(90)
    lab.settle()
    assert lab.curve("outline", "x").max() > 24
    assert np.abs(lab.curve("S11") - before).max() > 3
    lab.page.mouse.up()
    lab.settle()
    diameter = lab.value("bicone-diameter_mm")
    assert lab.curve("outline", "x").max() == diameter / 2 > 24
    expect(lab.page.locator("#alert")).to_contain_text(f"Spacing is raised to {diameter + 2:g} mm")
    lab.tab("Pattern")
    assert lab.value("spacing") == diameter + 2  # pushed apart, not overlapping


@pytest.mark.slow
def test_beam_follows_its_steering(lab):
    lab.tab("Beam")
    lab.type("count", 5)
    lab.type("frequency", 3)
    lab.type("beam-amplitudes_v", "0.5, 1, 1, 1, 0.5")
    lab.drag("beam-steer_deg", -20)
    beam = {"steer_deg": lab.value("beam-steer_deg"), "amplitudes_v": [0.5, 1, 1, 1, 0.5]}
    expected = core.beam_figures(row(5, 50, frequency_ghz=3, beam=beam))
    assert lab.figure("Beamwidth") == f"{np.degrees(expected.width):.1f}°"
    for show in ("Steered pulse", "Active reflection"):
        lab.pick("beam-show", show)
        assert lab.names() == ["full-wave", "isolated"]
    lab.type("beam-phases_deg", "0, x", "refused")
    assert "Added phases, entry 2, is 'x'" in lab.fault("beam-phases_deg")


@pytest.mark.slow
def test_four_pins_reset_and_back(lab):
    for count, spacing in enumerate((40, 60, 80, 100, 120), 1):
        lab.type("spacing", spacing)
        lab.press("Pin")
        expect(lab.page.locator("#pins tbody tr")).to_have_count(min(count, 4))
    expect(lab.page.locator("#alert")).to_contain_text("four designs are pinned")
    lab.press("Remove pin 2")
    expect(lab.page.locator("#pins tbody tr")).to_have_count(3)
    lab.press("Reset")
    assert lab.value("spacing") == 50
    expect(lab.page.locator("#pins")).to_be_empty()
    lab.page.go_back()
    expect(lab.page.locator("#pins tbody tr")).to_have_count(3)
    assert lab.value("spacing") == 120


@pytest.mark.slow
def test_damaged_link_is_named_and_kept(lab):
    lab.open("#s=eJzLSM3JyQ")
    expect(lab.page.locator("#alert")).to_contain_text("damaged or cut short")
    assert lab.page.url.endswith("#s=eJzLSM3JyQ")


def test_downloads(lab, tmp_path):
    lab.type("count", 3)
    assert read_scenario(lab.download("Save the scenario")[1].read_bytes()) == row(3, 50)
    table = pd.read_csv(lab.download("Plot data (CSV)")[1])
    assert list(table) == ["curve", "phi_deg", "gain_dbi"]
    np.testing.assert_allclose(table.query("curve == 'sc'").gain_dbi, lab.curve("sc", "r"))
    assert lab.download("Plot as PNG")[1].read_bytes().startswith(b"\x89PNG")
    assert "full-wave" in lab.download("Plot as SVG")[1].read_text()
    name, path = lab.download("S-parameters (Touchstone)")
    (tmp_path / name).write_bytes(path.read_bytes())
    read = skrf.Network(str(tmp_path / name))
    np.testing.assert_allclose(read["7ghz"].s, core.network(row(3, 50)).s, atol=1e-7)
    assert lab.download("Element patterns (HFSS .ffd)")[0] == "element-patterns-ffd.zip"


UNLABELLED = """() => [...document.querySelectorAll("input, textarea, button, [role=slider]")]
  .filter((e) => e.checkVisibility() && !e.closest(".modebar, [aria-hidden=true]"))
  .filter((e) => !(e.labels?.length || e.ariaLabel || e.getAttribute("aria-labelledby")))
  .filter((e) => !e.innerText).map((e) => e.outerHTML)"""
CLIPPED = """() => [...document.querySelectorAll(
    "html, header, #side, main, #key-figures p, button")]
  .filter((e) => e.checkVisibility() && e.scrollWidth > e.clientWidth + 1)
  .map((e) => e.id || e.innerText)"""


@pytest.mark.slow
@pytest.mark.parametrize("size", [(1440, 900), (768, 1024)])
def test_every_tab_is_labelled_unclipped_and_reached_by_keyboard(visit, size):
    lab = visit(*size)
    lab.page.focus("#pattern-tab")
    for _ in TABS:
        lab.page.keyboard.press("ArrowRight")
        lab.page.wait_for_selector("#key-figures p, #table table")
        lab.page.wait_for_timeout(300)
        assert lab.page.evaluate(UNLABELLED) == []
        assert lab.page.evaluate(CLIPPED) == []
    lab.page.locator("#spacing [role=slider]").press("ArrowRight")
    lab.page.locator("#pattern-cut input:checked").press("ArrowRight")
    lab.settle()
    assert lab.value("spacing") == 50.5
    assert lab.curve("full-wave", "theta")[0] == -180
