"""The guide's task on a board, and opening fabrication files."""

import zipfile

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import core
from formats.readers.link import read_link
from formats.writers.board import board_file
from formats.writers.link import write_link
from formats.writers.touchstone import write_touchstone
from tests.boards import alone, dipole, patch, shared
from tests.browser.test_files import upload
from tests.browser.test_surroundings import scenario_of
from tests.files.fabrication import PATCH, drills, kicad, profile
from tests.firmware import from_qorvo_bytes, looked_up
from tests.support import rectangle

_PIXEL = """([x, y]) => {
    const plot = document.querySelector("#board-plot .js-plotly-plot");
    const [{ xaxis, yaxis }, box] = [plot._fullLayout, plot.getBoundingClientRect()];
    return [box.x + xaxis._offset + xaxis.l2p(x), box.y + yaxis._offset + yaxis.l2p(y)];
}"""


def drop(lab, files):
    with lab.page.expect_file_chooser() as chooser:
        lab.page.get_by_role("button", name="Open…", exact=True).click()
    chooser.value.set_files(
        [{"name": n, "mimeType": "text/plain", "buffer": files[n]} for n in files]
    )


def point_at(lab, x, y):
    lab.page.wait_for_timeout(600)  # plotly forgets a hover when Dash resizes a new figure
    lab.page.mouse.move(*lab.page.evaluate(_PIXEL, [x, y]), steps=3)
    lab.page.wait_for_timeout(200)


@pytest.mark.slow
def test_two_patches_on_a_board_to_gerbers_and_the_firmwares_table(coarse_meshes, lab):
    lab.page.set_default_timeout(300_000)
    lab.pick("element", "Printed patch")
    lab.type("spacing", 25)
    lab.pick("boards", "On one board")
    lab.type("spacing", 18)
    lab.pick("termination", "50 Ω load")
    assert float(lab.figure("Radiation efficiency").split()[0]) == pytest.approx(79, abs=2)
    lab.page.get_by_role("tab", name="Ranging", exact=True).click()
    lab.pick("ranging-channel", "9: 7.99 GHz", state="busy")
    lab.settle()
    expect(lab.page.locator("#key-figures")).to_contain_text("εr ±0.2: ")
    design = scenario_of(lab)
    assert design.lead_element == shared("printed-patch", 18).lead_element

    table = pd.read_csv(lab.download("Pair’s figures")[1]).set_index("phi_deg")
    assert set(table.bias_reference) == {"mean"}
    # The board is its own mirror image, so its phase difference is odd about broadside.
    assert table.pdoa_deg[90] == pytest.approx(0, abs=0.05)
    assert table.pdoa_deg[60] == pytest.approx(-table.pdoa_deg[120], abs=0.05)
    assert table.pdoa_deg[60] == pytest.approx(360 * 18 / 37.53 / 2, rel=0.25)

    lab.pick("ranging-show", "Calibration")
    assert (lab.figure("Table covers"), lab.figure("Largest cause")) == ("±60°", "Tilt")
    name, path = lab.download("Table for firmware")
    pairs = from_qorvo_bytes(zipfile.ZipFile(path).read("uwb_ch9_qorvo_hex.txt").decode())
    in_view = table.loc[30:150]
    read = [looked_up(pairs, each) for each in in_view.pdoa_deg]
    assert name == "calibration-channel-9.zip"
    assert read == pytest.approx(in_view.angle_from_broadside_deg.tolist(), abs=0.5)

    name, path = lab.download("Board (Gerber and drill files)")
    assert (name, "board-F_Cu.gbr" in zipfile.ZipFile(path).namelist()) == ("board.zip", True)
    drop(lab, {name: path.read_bytes()})
    expect(lab.page.locator("#alert")).to_contain_text("port 2 is a probe", timeout=60_000)
    expect(lab.page.locator("#element")).to_contain_text("Own board")


@pytest.mark.slow
def test_a_drop_of_gerbers_takes_a_click_a_substrate_and_a_crop(coarse_meshes, lab):
    drop(lab, kicad())
    dialog, verdict = lab.page.locator("dialog"), lab.page.locator("#board-verdict")
    expect(verdict).to_contain_text("do not state the thickness", timeout=30_000)
    point_at(lab, 112, -62)
    lab.page.mouse.down()
    lab.page.mouse.up()
    expect(verdict).to_contain_text("Port 1 is a probe at 112.00, -62.00 mm")
    dialog.locator("input[value=crop]").click()
    expect(dialog).to_contain_text("Drag a rectangle round")
    point_at(lab, 106, -67)
    lab.page.mouse.down()
    point_at(lab, 124, -53)
    lab.page.mouse.up()
    expect(verdict).to_contain_text("of the board is cropped away")
    dialog.get_by_label("Thickness, mm").fill("1.5 mm")
    lab.page.click("#board-laminate")
    lab.page.locator(".dash-dropdown-content").get_by_text("RO4003C").click()
    expect(verdict).to_contain_text("Ready to solve", timeout=30_000)
    lab.page.click("#answer-given")
    expect(lab.page.locator("#key-figures")).to_contain_text("Radiation efficiency", timeout=60_000)
    lab.settle()
    board = scenario_of(lab).element
    assert (board.thickness_mm, board.permittivity, len(board.vias)) == (1.5, 3.55, 1)
    assert np.ptp(board.outline_mm, axis=0) == pytest.approx([18, 14], abs=0.4)


@pytest.mark.slow
def test_a_measurement_is_fitted_and_its_values_are_used(coarse_meshes, lab):
    lab.page.set_default_timeout(180_000)
    built = core.network(alone(patch(permittivity=4.5)), np.linspace(7.4e9, 8.6e9, 13))
    lab.open("#" + write_link(alone(patch(), frequency_ghz=8), {}))
    upload(lab, "built.s1p", write_touchstone(built))
    lab.page.get_by_role("button", name="Fit εr and loss").click()
    expect(lab.page.locator("#key-figures")).to_contain_text("Fitted εr", timeout=180_000)
    fitted = float(lab.figure("Fitted εr"))
    assert fitted == pytest.approx(4.5, abs=0.01)
    assert lab.names()[1:] == ["Reflection, fitted", "Reflection, before"]
    lab.page.get_by_role("button", name="Use these values").click()
    expect(lab.page.get_by_role("button", name="Fit εr and loss")).to_be_visible()
    lab.settle()
    assert scenario_of(lab).element.permittivity == fitted


@pytest.mark.slow
def test_a_new_board_offers_to_find_its_match_and_one_undo_goes_back(coarse_meshes, lab):
    drop(lab, {"board.zip": board_file(alone(patch()), "board.zip")})
    alert = lab.page.locator("#alert")
    expect(alert).to_contain_text("at 7 GHz it has", timeout=60_000)
    alert.get_by_role("button", name="Find its match").click()
    expect(alert).to_contain_text("port 1 is first matched", timeout=120_000)
    lab.settle()
    assert f"set to {lab.value('frequency'):g} GHz" in alert.inner_text()
    assert float(lab.figure("Return loss").split()[0]) > 10
    lab.press("Undo")
    assert (lab.value("frequency"), scenario_of(lab).element.kind) == (7, "board")


@pytest.mark.slow
def test_the_address_follows_an_edit_while_a_board_is_being_solved(lab):
    link = write_link(shared("printed-monopole", 33), {"tab": "pulse"})
    lab.page.goto(f"{lab.address}#{link}")
    expect(lab.page.locator("#progress")).to_contain_text("%", timeout=60_000)
    lab.type("spacing", 34, state="busy")
    lab.page.wait_for_url(lambda url: read_link(url)[0].array.size_mm == 34, wait_until="commit")
    assert lab.page.get_attribute("body", "data-state") == "busy"


@pytest.mark.slow
def test_permittivity_is_provisional_while_held_and_solved_on_release(work_ahead, lab):
    lab.open("#" + write_link(alone(dipole(permittivity=3.6)), {}))
    lab.page.click("#shape-fold")
    expect(lab.page.locator("#progress")).to_be_empty(timeout=120_000)
    before = lab.curve("full-wave", "r")
    lab.page.locator("#board-permittivity").scroll_into_view_if_needed()
    lab.hold("board-permittivity")(25)
    expect(lab.page.locator("#progress")).to_contain_text("Provisional")
    held = lab.curve("provisional", "r")
    assert np.abs(held - before).max() > 0.01
    lab.page.mouse.up()
    lab.settle()
    assert "Provisional" not in lab.page.inner_text("#panel")
    assert lab.curve("full-wave", "r") == pytest.approx(held, abs=0.3)


@pytest.mark.slow
def test_a_role_is_changed_a_drill_file_shifted_and_a_port_removed(coarse_meshes, lab):
    shifted = drills((113, -62, 1.2), (122, -57, 0.4))
    frame = profile(rectangle(90, -80, 140, -40))
    drop(lab, kicad(holes=shifted, **{"a-F_Mask.gbr": PATCH, "a.gm1": frame}))
    dialog, verdict = lab.page.locator("dialog"), lab.page.locator("#board-verdict")
    expect(verdict).to_contain_text("seems shifted", timeout=30_000)
    expect(dialog.locator(".file", has_text="a.drl")).to_contain_text("2 plated holes")
    dialog.get_by_label("Drill shift").fill("0, 0")
    dialog.get_by_label("Thickness, mm").fill("1")
    lab.page.click("#board-laminate")
    lab.page.locator(".dash-dropdown-content").get_by_text("RO4003C").click()
    expect(verdict).to_contain_text("x = 100.0 to 130.0")
    expect(lab.page.locator("#board-laminate")).to_contain_text("RO4003C")
    dialog.get_by_label("Permittivity").fill("3")
    dialog.get_by_text("Other files (2)").click()
    expect(lab.page.locator("#board-laminate")).to_contain_text("Choose")

    dialog.get_by_role("group", name="Role of a.gm1").locator(".picker").click()
    lab.page.locator(".dash-dropdown-content").get_by_text("Outline").click()
    expect(verdict).to_contain_text("x = 90.0 to 140.0")
    expect(dialog.locator(".file", has_text="a.gm1")).to_contain_text("outline, by your choice")

    for x, words in ((116, "Port 1 is"), (119, "Port 2 is"), (116, "Port 1 is a probe at 11")):
        point_at(lab, x, -60)
        lab.page.mouse.down()
        lab.page.mouse.up()
        expect(verdict).to_contain_text(words, timeout=30_000)
    expect(verdict).not_to_contain_text("Port 2")
    expect(verdict).to_contain_text("unknowns", timeout=30_000)
    x, _ = map(float, dialog.get_by_label("Ports: x").input_value().split(","))
    assert x == pytest.approx(119, abs=0.5)
    lab.page.click("#answer-given")
    expect(lab.page.locator("#element")).to_contain_text("Own board", timeout=60_000)
