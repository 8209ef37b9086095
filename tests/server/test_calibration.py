"""The error after calibration has one value on the card, the review, the map and the report."""

import io
import zipfile

import numpy as np
import pytest

import api
import core
from core.measured.range_readings import MeasuredRanging
from layouts.requirement import RequirementOptions
from tests.files.arrays import CARRIER, ffd, saved
from tests.firmware import from_qorvo_text, looked_up
from tests.server.test_answers import trace, view_of
from tests.server.test_review import pin_of
from tests.server.test_review import saved as saved_design
from tests.support import table_of
from views.candidates import reviewed
from views.exports import EXPORTS
from views.render import render
from views.scheduler import Scheduler
from views.settings import DEFAULTS, settings_from
from views.subjects import Overlay, subject_of

PAIR = {"element": "flat-dipole", "spacing": 18.8, "termination": "matched", "frequency": 7.9872}
DESIGN = PAIR | {"map-channels": "9", "ranging-channel": "9", "field-of-view": 50}
CALIBRATION = {"tab": "ranging", "ranging-show": "calibration"}
LIMIT, MEASURE = "limit-calibrated_error_deg", "Error after calibration"


def card(values):
    return view_of(DESIGN | CALIBRATION | values).key_figures


def degrees(figure):
    return float(figure.value.removesuffix("°"))


@pytest.mark.slow
def test_the_card_the_review_the_map_and_the_report_agree(run, tmp_path):
    values = DESIGN | {LIMIT: 1, "map-from": 18.8, "map-to": 19.3, "map-step": 0.5}
    shown = card(values)[MEASURE]
    assert "15° off the horizon and tilted by up to 30°, built within ±0.5 mm" in shown.basis
    review = view_of(values | {"tab": "review"})
    assert [MEASURE, "≤ 1°", f"✗ {shown.value}"] in review.table
    assert review.key_figures["Verdict"].value == "Fail"

    path = saved_design(values, tmp_path)
    reviewed = table_of(run("review", path)[1]).set_index("measure").worst.calibrated_error_deg
    mapped = table_of(run("spacing", path)[1])
    assert mapped.spacing_mm.tolist() == [18.8, 19.3]
    assert mapped.calibrated_error_deg[0] == pytest.approx(reviewed, abs=1e-6)
    assert f"{reviewed:.1f}°" == shown.value
    report = run("report", path)[1]
    assert "Calibration on channel 9" in report
    assert "Largest cause" in report


def test_with_no_cause_left_the_table_removes_the_formulas_error():
    exact = {"tolerance": 0, "tag-elevation": 0, "tag-tilt": 0}
    assert degrees(view_of(DESIGN | {"tab": "ranging"}).key_figures["Angle error by phase"]) > 3
    assert degrees(card(exact)[MEASURE]) < 0.1
    assert card(exact | {"tolerance": 0.5})["Largest cause"].value == "The build"
    assert card(exact | {"tag-elevation": 30})["Largest cause"].value == "Elevation"


def test_the_build_is_read_with_the_nominal_table():
    """The expected error is that of the exported table, on the phases of a wider and a narrower
    pair."""
    settings = settings_from(DEFAULTS | DESIGN | CALIBRATION)
    files = zipfile.ZipFile(io.BytesIO(EXPORTS["firmware"](settings)[1]))
    pairs, angle = from_qorvo_text(files.read("uwb_ch9_qorvo.txt").decode()), np.arange(-50, 51.0)
    errors = [
        looked_up(pairs, np.degrees(phase)) - true
        for size in (18.3, 19.3)
        for found in [core.ranging(settings.scenario.resized(size), 9, phi=np.radians(90 - angle))]
        for phase, true in zip(found.pdoa, angle, strict=True)
    ]
    shown = card({"tag-elevation": 0, "tag-tilt": 0})[MEASURE]
    assert degrees(shown) == pytest.approx(np.abs(errors).max(), abs=0.1)
    assert "chip and the lines" in " ".join(files.read("README.txt").decode().split())


def test_a_wrap_in_the_field_of_view_is_the_largest_cause_and_fails_the_review():
    wide = DESIGN | {"spacing": 28, LIMIT: 10}
    view = view_of(wide | CALIBRATION)
    assert view.key_figures["Largest cause"].value == "The table"
    assert "the phase wraps at" in view.warnings[0]
    assert view_of(wide | {"tab": "review"}).key_figures["Verdict"].value == "Fail"


def test_a_pins_table_is_tried_on_the_design():
    pins = {"pins": [pin_of(PAIR), pin_of(PAIR | {"spacing": 20})], "pin-name-2": "<b>wide</b>"}
    view = view_of(DESIGN | CALIBRATION | pins | {"tolerance": 0})
    same, wider = view.table[1:]
    assert same == ["pin 1", "0.0°", "0.0°"]
    error = trace(view, "with &lt;b&gt;wide&lt;/b&gt;’s table")["y"]
    assert error[-1] < -1 < 1 < error[0]  # it expects more phase for each angle
    assert wider[:2] == ["<b>wide</b>", f"{np.abs(error).max():.1f}°"]


def test_readings_need_no_array():
    angle = np.arange(-60, 61.0, 10)
    readings = MeasuredRanging(angle, True, 150 * np.sin(np.radians(angle)) + 20, None)
    values = DEFAULTS | CALIBRATION | {"count": 1, "calibration-from": "readings"}
    assert "Open a table" in render(settings_from(values), Scheduler()).hint
    with pytest.raises(core.InputError, match="no file of readings"):
        EXPORTS["firmware"](settings_from(values))
    settings = settings_from(values, overlays=(Overlay("id", "unit 7.csv", readings),))
    view = render(settings, Scheduler())
    assert view.key_figures["Offset at broadside"].value == "20.0°"
    assert trace(view, "readings")["x"] == pytest.approx(angle)
    assert (
        "from the readings in unit 7.csv"
        in zipfile.ZipFile(io.BytesIO(EXPORTS["firmware"](settings)[1]))
        .read("uwb_ch5_calibration.h")
        .decode()
    )


@pytest.mark.parametrize(
    ("grid", "verdict"),
    [({}, "Pass"), ({"band": [CARRIER]}, "Pass"), ({"theta_deg": [90]}, "Incomplete")],
)
def test_files_pass_only_if_they_cover_the_tags_range(tmp_path, grid, verdict):
    places = (10, 0, 0), (-10, 0, 0)
    files = saved(tmp_path, *(ffd(each, **grid) for each in places))
    subject = subject_of(api.read_array(files, places, "array"))
    options = RequirementOptions.of(DEFAULTS | {"map-channels": "5", LIMIT: 1})
    assert reviewed("files", subject, options, Scheduler()).word.startswith(verdict)


def test_a_map_takes_a_range_and_a_step(run):
    band = "--band", "6:6.5"
    assert table_of(
        run("spacing", *band, "--range", "40:41", "--step", 0.4)[1]
    ).spacing_mm.tolist() == [40, 40.4, 40.8, 41]
    assert "calibrated_error_deg" not in run("spacing", "--channels", 9, "--range", "40:41:1")[1]
    for flags, cause in [
        (("--range", "41:40"), "must rise"),
        (("--range", "5:10"), "at least 33 mm apart"),
        (("--range", "40"), "LOW:HIGH"),
        (("--step", 0.01), "step is 0.01, but must be at least"),
        (("--tag-tilt", 90), "--tag-tilt is 90"),
    ]:
        code, _, said = run("spacing", *band, *flags)
        assert (code, cause in said) == (2, True), said
    with pytest.raises(core.InputError, match="must rise") as refusal:
        view_of({"tab": "spacing", "map-from": 60, "map-to": 50})
    assert refusal.value.field == "map-to"


def test_the_level_can_be_drawn_in_dbi():
    view = view_of(DESIGN | {"tab": "ranging", "ranging-level-in": "dbi", "tolerance": 0})
    levels = np.array([each["y"] for each in view.figure["data"] if each.get("yaxis") == "y2"])
    assert view.figure["layout"]["yaxis2"]["title"]["text"] == "Level, dBi"
    assert view.key_figures["Least level"].value == f"{levels[:, 40:141].min():.1f} dBi"
