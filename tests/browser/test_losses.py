"""Nothing that a user has made is lost: to a tour, a reload, another element or a slip."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_files import upload
from tests.browser.test_surroundings import scenario_of
from tests.files.arrays import ffd, index, saved
from tests.files.samples import FILES
from tests.support import row

ARRAY = "Imported array, 2 ports"


def reload(lab):
    lab.page.wait_for_timeout(600)  # the address follows a moment after the plot
    lab.page.reload()
    lab.settle()


def keys(lab, pressed):
    lab.page.keyboard.press(pressed)
    lab.settle()


def open_an_array(lab, folder):
    (places := folder / "index.txt").write_text(index([(10, 0, 0), (-10, 0, 0)]))
    files = saved(folder, ffd((10, 0, 0), step=15), ffd((-10, 0, 0), step=15))
    lab.page.set_input_files("#open input", [*files, places])
    expect(lab.page.locator("#files")).to_contain_text(ARRAY)
    lab.settle()


@pytest.mark.slow
@pytest.mark.parametrize("reloads", [False, True])
def test_tour_hides_the_design_and_gives_it_back(lab, reloads):
    upload(lab, "a.ffd", FILES["a.ffd"])
    expect(lab.page.locator("#files")).to_contain_text("a.ffd")
    lab.press("Pin")
    lab.type("pin-name-1", "Mine")
    lab.pick("element", "Discone")
    lab.type("spacing", 77)
    design = scenario_of(lab)
    lab.tab("Paper")
    lab.press("5 · Point sources fail")
    lab.press("Next")
    assert scenario_of(lab) == row(2, 50, frequency_ghz=5)
    assert set(lab.names()) == {"full-wave", "isolated", "sc"}
    expect(lab.page.locator("#pins")).to_be_empty()
    if reloads:
        reload(lab)
    lab.press("End tour")
    lab.tab("Pattern")
    assert scenario_of(lab) == design
    assert {"Mine", "a.ffd, 7 GHz"} <= set(lab.names())


def test_an_import_outlasts_a_reload_and_a_link_says_that_it_lacks_it(lab, tmp_path):
    open_an_array(lab, tmp_path)
    before = lab.page.inner_text("#key-figures")
    reload(lab)
    expect(lab.page.locator("#files")).to_contain_text(ARRAY)
    assert lab.page.inner_text("#key-figures") == before
    assert lab.page.evaluate(
        "dash_clientside.lab.keptFile(dash_clientside.lab.state.overlays[0].id)"
    )

    link = lab.page.url
    lab.forget()
    lab.open("#" + link.partition("#")[2])
    expect(lab.page.locator("#alert")).to_contain_text(f"does not have: {ARRAY}")
    expect(lab.page.locator("#files")).to_be_empty()


def test_a_reload_says_so_if_the_browser_could_not_keep_a_file(lab):
    lab.page.evaluate("indexedDB.open = () => { throw new DOMException('', 'SecurityError') }; 0")
    upload(lab, "a.ffd", FILES["a.ffd"])
    expect(lab.page.locator("#files")).to_contain_text("a.ffd")
    reload(lab)
    expect(lab.page.locator("#alert")).to_contain_text("does not have: a.ffd")


def test_trying_other_elements_leaves_the_spacing_the_wall_and_the_turn(lab):
    lab.pick("element", "Flat dipole")
    lab.type("spacing", 18.8)
    lab.press("Wall, ground, nearby metal")
    lab.pick("plane", "Wall, behind the array")
    lab.type("plane-distance_mm", 9.4)
    lab.type("turn", 10)
    design = scenario_of(lab)
    lab.pick("element", "Disc monopole")
    expect(lab.page.locator("#alert")).to_contain_text("raised to 26 mm, so that elements 24 mm")
    expect(lab.page.locator("#stand-in")).to_be_hidden()
    lab.pick("element", "Vivaldi")
    assert lab.value("plane-distance_mm") > 9.4
    lab.pick("element", "Flat dipole")
    assert scenario_of(lab) == design
    expect(lab.page.locator("#alert")).to_contain_text("The wall is back at 9.4 mm")


def test_undo_and_redo_go_by_whole_gestures_and_leave_the_tab_alone(lab):
    expect(lab.page.get_by_role("button", name="Undo")).to_be_disabled()
    lab.drag("spacing", 60)
    dragged = lab.value("spacing")
    lab.box("frequency").fill("5")
    keys(lab, "Enter")
    lab.type("count", "x", "refused")
    lab.type("count", 3)
    lab.tab("Ports")
    for expected in (row(2, dragged, frequency_ghz=5), row(2, dragged), row(2, 50)):
        keys(lab, "Control+z")
        assert scenario_of(lab) == expected
    expect(lab.page.get_by_role("tab", selected=True)).to_have_text("Ports")
    keys(lab, "Control+Shift+z")
    keys(lab, "Control+y")
    assert (lab.value("spacing"), lab.value("frequency")) == (dragged, 5)

    lab.press("Reset")
    expect(lab.page.get_by_role("button", name="Redo")).to_be_disabled()
    lab.press("Undo")
    assert scenario_of(lab) == row(2, dragged, frequency_ghz=5)
    lab.box("spacing").press_sequentially("99")
    keys(lab, "Control+z")  # the box's own, since nothing was entered
    assert lab.value("frequency") == 5


def test_undo_brings_back_a_removed_file(lab):
    upload(lab, "a.ffd", FILES["a.ffd"])
    lab.press("Remove a.ffd")
    assert "a.ffd, 7 GHz" not in lab.names()
    lab.press("Undo")
    assert "a.ffd, 7 GHz" in lab.names()


def test_a_long_export_can_be_cancelled(lab):
    downloads = []
    lab.page.on("download", note := lambda each: downloads.append(each.suggested_filename))
    lab.type("count", 24)
    lab.page.click(".menu summary")
    lab.page.get_by_role("button", name="S-parameters (Touchstone)").click()
    expect(lab.page.locator("#export-progress")).to_contain_text("Preparing the file")
    lab.press("Cancel")
    expect(lab.page.locator("#export-progress")).to_be_empty()
    expect(lab.page.get_by_role("button", name="Cancel")).to_be_hidden()
    lab.download("Save the scenario")
    lab.page.remove_listener("download", note)
    assert downloads == ["scenario.json"]
