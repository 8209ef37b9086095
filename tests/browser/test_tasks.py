"""The worked tasks of docs/guide.md."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import core
from tests.files.arrays import ffd, saved
from tests.firmware import from_csv, looked_up
from tests.support import row


def percent(text):
    return float(text.removesuffix(" %"))


@pytest.mark.slow
def test_lecture_demonstration(lab):
    lab.tab("Paper")
    lab.press("5 · Point sources fail")
    assert percent(lab.figure("Error of point sources")) > 20
    lab.press("Controls")
    lab.pick("pattern-show", "Parts")
    assert percent(lab.figure("Scattered ÷ direct, RMS")) > percent(
        lab.figure("Coupled ÷ direct, RMS")
    )
    lab.press("Next")
    close, close_error = lab.curve("full-wave", "r"), lab.figure("Error of single scattering")
    lab.press("Pin")
    lab.drag("spacing", 100)
    assert percent(lab.figure("Error of single scattering")) < percent(close_error) / 3
    np.testing.assert_array_equal(lab.curve("pin 1", "r"), close)
    expect(lab.page.locator("#pins tbody tr")).to_contain_text(close_error)

    far = lab.curve("full-wave", "r")
    lab.open("#" + lab.link().partition("#")[2])
    np.testing.assert_array_equal(lab.curve("full-wave", "r"), far)
    np.testing.assert_array_equal(lab.curve("pin 1", "r"), close)
    expect(lab.page.locator("#tour h2")).to_contain_text("Figure 6")


@pytest.mark.slow
def test_choosing_a_spacing(lab, tmp_path):
    lab.pick("termination", "50 Ω load")
    lab.page.get_by_role("tab", name="Spacing").click()
    lab.press("Stop")
    expect(lab.page.locator(".warning")).to_contain_text("Stopped")
    lab.type("map-high", 4.8)
    lab.type("limit-coupling_db", -18)
    lab.type("limit-ripple_db", 4)
    lab.press("Resume")
    chart = core.spacing_map(core.Scenario(termination=50), 3.1e9, 4.8e9, every_element=True)
    smallest = chart.smallest_mm({"coupling_db": -18, "ripple_db": 4})
    assert lab.figure("Smallest spacing that meets the limits") == f"{smallest:g} mm"
    lab.type("limit-coupling_db", -50)
    assert lab.figure("Smallest spacing that meets the limits") == "none"
    expect(lab.page.locator(".warning")).to_contain_text("Coupling is nowhere ≤ -50 dB")
    lab.type("limit-coupling_db", -18)

    area = lab.page.locator("#spacing-plot .nsewdrag").first.bounding_box()
    across = area["width"] * (smallest - 33) / 167
    lab.click_plot(area["x"] + across, area["y"] + area["height"] * 0.47)
    assert (lab.value("spacing"), lab.value("frequency")) == (smallest, 4)

    name, path = lab.download("Report")
    report = tmp_path / name
    report.write_bytes(path.read_bytes())
    with lab.page.context.browser.new_context(offline=True) as offline:
        page, requests = offline.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        expect(page.locator(".js-plotly-plot")).to_have_count(5)
        for words in (f"{smallest:g} mm", "✓ Pass", f"UWB Array Lab {core.__version__}"):
            expect(page.locator("body")).to_contain_text(words)
        stored = core.Scenario.from_dict(json.loads(page.inner_text("#scenario")))
    assert stored == row(2, smallest, termination=50, frequency_ghz=4)
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [report.as_uri()]


@pytest.mark.slow
def test_two_antenna_ranging_anchor(lab):
    lab.tab("Ranging")
    lab.type("spacing", 36)
    lab.pick("ranging-channel", "9: 7.99 GHz")
    lab.pick("ranging-show", "Angle")
    assert lab.figure("Phase unambiguous within") == "±35°"  # ideal points would give ±31°
    assert "same phase (aliases)" in lab.names()
    lab.pick("ranging-channel", "2: 3.99 GHz")
    assert lab.figure("Phase unambiguous within") == "±73°"
    lab.pick("ranging-show", "Range bias")

    lab.pick("ranging-detector", "Threshold")

    name, path = lab.download("Pair’s figures")
    table = pd.read_csv(path).set_index("phi_deg")
    assert (name, len(table)) == ("pair-channel-2.csv", 360)
    assert table.angle_from_broadside_deg[60] == 30
    assert table.range_bias_a_mm[60] == pytest.approx(lab.curve("port A")[90 + 30], abs=1e-3)
    assert (table.detector[60], table.detector_level_db[60]) == ("threshold", -12)
    assert table.pdoa_deg[60] > 0
    assert table.tdoa_ps[60] > 0


def test_from_a_boards_files_to_its_calibration_table(lab, tmp_path):
    """Port 1 has a phase error of 10°·sin(2·phi), and is late by 20 ps·cos(phi), or 6 mm."""
    errors = (lambda _, phi: np.radians(10) * np.sin(2 * phi), lambda _, phi: 20e-12 * np.cos(phi))
    lab.page.set_input_files(
        "#open input", saved(tmp_path, ffd((10, 0, 0), *errors), ffd((-10, 0, 0)))
    )
    dialog = lab.page.get_by_role("dialog")
    expect(dialog).to_contain_text("the ports of one array")
    lab.page.click("#answer-given")
    dialog.locator("textarea").fill("10, 0, 0\n-10, 0, 0")
    dialog.locator("textarea").blur()
    lab.page.click("#answer-given")
    expect(lab.page.locator("#notes")).to_contain_text("the array’s origin, as the data show")
    lab.settle()
    expect(lab.page.locator("#files")).to_contain_text("Imported array, 2 ports")
    expect(lab.page.locator("#spacing")).to_have_count(0)
    assert (lab.figure("Largest range bias"), lab.figure("Largest phase error")) == (
        "6.0 mm",
        "10.0°",
    )

    readings = tmp_path / "turntable.csv"
    ideal = 360 * 0.02 * 6.4896e9 / 299_792_458 * np.sin(alpha := np.radians([-40, 0, 25]))
    read = ideal + 10 * np.sin(2 * alpha) + 30
    pd.DataFrame({"Angle (deg)": np.degrees(alpha), "PDoA (deg)": read}).to_csv(
        readings, index=False
    )
    lab.page.set_input_files("#open input", readings)
    expect(lab.page.locator("#table")).to_contain_text("less a constant 30.0°0.0° RMS")

    table = pd.read_csv(lab.download("Pair’s figures")[1]).set_index("phi_deg")
    assert table.pdoa_error_deg[45] == pytest.approx(10, abs=0.01)
    assert table.range_bias_a_mm[0] == pytest.approx(5.996, abs=0.01)

    lab.pick("ranging-show", "Calibration")
    assert lab.figure("Offset at broadside") == "0.0°"
    angle = np.repeat(np.arange(-70, 71.0, 10), 5)
    phase = (
        150 * np.sin(np.radians(angle)) + 170 + np.random.default_rng(0).normal(0, 3, len(angle))
    )
    phase[7] += 120
    columns = {"Angle (deg)": angle, "PDoA (deg)": (phase + 180) % 360 - 180}
    pd.DataFrame(columns).to_csv(unit := tmp_path / "unit.csv", index=False)
    lab.page.set_input_files("#open input", unit)
    expect(lab.page.locator("#notes")).to_contain_text("outliers left out: 1")
    lab.settle()
    assert {"readings", "outliers", "smooth curve"} <= set(lab.names())
    files = zipfile.ZipFile(lab.download("Table for firmware")[1])
    pairs = from_csv(files.read("uwb_ch5_table.csv").decode())
    assert looked_up(pairs, 75) == pytest.approx(30, abs=1.5)
    lab.pick("calibration-from", "The array")

    lab.pick("array-origin", "Element")
    expect(lab.page.locator("#notes")).to_contain_text("although the data suggest the other")
    lab.press("Remove Imported array, 2 ports")
    assert lab.value("spacing") == 50
