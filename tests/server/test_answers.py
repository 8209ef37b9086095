"""Figures and words that someone could act on."""

import json

import numpy as np
import pytest

import core
from formats.readers import read_file
from formats.readers.results import Answers
from tests.support import ROOT, row
from views.exports import EXPORTS
from views.render import render
from views.report import standard_report
from views.scheduler import Scheduler
from views.settings import DEFAULTS, settings_from
from views.subjects import Overlay


def view_of(values, overlays=()):
    return render(settings_from(DEFAULTS | values, (), overlays), Scheduler())


def trace(view, name):
    return next(each for each in view.figure["data"] if each["name"].startswith(name))


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"pattern-component": "phi", "pattern-theta": 50},
        {"pattern-cut": "elevation", "pattern-phi": 30},
        {"models": ["sc"]},
    ],
    ids=str,
)
def test_peak_gain_is_that_of_the_curve_above_it(values):
    view = view_of(values | {"layout": "circular", "count": 3})
    shown = float(view.key_figures["Peak gain"].value.removesuffix(" dBi"))
    assert shown == pytest.approx(max(view.figure["data"][0]["r"]), abs=0.06)
    assert view.figure["data"][0]["name"].partition(" (")[0] in view.key_figures["Peak gain"].basis


def test_angle_errors_say_how_they_are_read():
    figures = view_of({"tab": "ranging", "spacing": 40, "ranging-channel": "9"}).key_figures
    assert "if the right alias is known" in figures["Angle error by phase"].basis
    by_phase, by_time = (
        float(figures[f"Angle error by {way}"].value[:-1]) for way in ("phase", "time")
    )
    assert by_time > 3 * by_phase


def test_users_gain_is_drawn_as_it_is_and_ours_is_brought_to_it():
    """Far below its band a bicone is a short dipole, whose directivity is 1.76 dBi."""
    table = b"freq_ghz,theta_deg,phi_deg,directivity_dbi\n0.5,90,0,2.17\n0.5,90,45,21\n"
    overlay = Overlay("id", "mine", read_file("a.csv", table).content)
    view = view_of({"count": 1, "frequency": 0.5}, (overlay,))
    assert trace(view, "mine")["r"] == pytest.approx([2.17, 21], abs=1e-3)
    assert trace(view, "full-wave as directivity")["r"] == pytest.approx([1.76] * 2, abs=0.05)
    low, high = view.figure["layout"]["polar"]["radialaxis"]["range"]
    assert low < min(trace(view, "full-wave")["r"]) < 21 < high


def test_pin_draws_its_own_curves_within_the_axes():
    view = view_of({"tab": "ports", "pins": [row(2, 90).to_dict()]})
    assert [each["name"] for each in view.figure["data"] if "pin" in each["name"]] == [
        "pin 1",
        "pin 1, S21",
    ]
    view = view_of({"frequency": 0.5, "pins": [row(8, 40, fed="all").to_dict()]})
    low, high = view.figure["layout"]["polar"]["radialaxis"]["range"]
    assert low < min(trace(view, "full-wave")["r"]) < max(trace(view, "pin 1")["r"]) <= high


@pytest.mark.parametrize("tab", ["pattern", "shape", "ranging"])
def test_captions_fit_the_element(tab):
    view = view_of({"tab": tab, "element": "dipole", "ranging-show": "angle"})
    assert "cone" not in view.note
    assert all(figure.basis for figure in view.key_figures.values())


@pytest.mark.parametrize("values", [{}, {"spacing": 200}, {"element": "dipole"}], ids=str)
def test_map_of_sc_uses_its_colours(values):
    figure = view_of({"tab": "scattering"} | values).figure
    scale, levels = figure["layout"]["coloraxis"], np.array(figure["data"][0]["z"], float)
    assert 0.3 < (np.nanmedian(levels) - scale["cmin"]) / (scale["cmax"] - scale["cmin"]) < 0.9


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"spacing": "6 cm", "frequency": "6500MHz"}, row(2, 60, frequency_ghz=6.5)),
        ({"termination": "load", "load-re": "1,2 kΩ"}, row(2, 50, termination=1200)),
        (
            {"layout": "custom", "positions": "0, 0\n2 in, 1 mm"},
            core.Scenario(array={"kind": "custom", "positions_mm": [[0, 0], [50.8, 1]]}),
        ),
    ],
)
def test_typed_values_may_have_a_unit(values, expected):
    assert settings_from(DEFAULTS | values).scenario == expected


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"spacing": "60 GHz"}, "^Spacing is '60 GHz'"),
        ({"layout": "circular", "count": 9, "spacing": 20}, "^Radius puts"),
        ({"frequency": 40}, "^Frequency is 40"),
        ({"gaussian-high_ghz": 2}, "^Upper −10 dB edge .* above Lower −10 dB edge"),
        ({"layout": "custom", "positions": "0, 0\n50, x"}, "^Positions, line 2, number 2, is 'x'"),
        ({"termination": "load", "load-im": "x"}, "^Reactance is"),
    ],
)
def test_messages_use_the_controls_label(values, words):
    with pytest.raises(core.InputError, match=words):
        settings_from(DEFAULTS | values)


def test_saved_file_gives_the_pages_own_report_with_channel_limits_and_verdict():
    values = {"tab": "ranging", "ranging-channel": "9", "ranging-detector": "edge"}
    values |= {"map-channels": "9", "limit-coupling_db": -30}
    settings = settings_from(DEFAULTS | values)
    saved = EXPORTS["scenario"](settings)[1]
    opened = read_file("scenario.json", saved, Answers())
    report = standard_report(opened.content, opened.view)
    assert report == EXPORTS["report"](settings)[1].decode()
    for words in ("Ranging on channel 9", "12 dB", "≤ -30 dB", "✗ Fail", "over channel 9"):
        assert words in report
    assert core.Scenario.from_dict(json.loads(saved)) == settings.scenario


def test_stored_file_with_a_view_opens_whole():
    data = (ROOT / "tests/files/stored/version-1-with-view.json").read_bytes()
    opened = read_file("scenario.json", data, Answers())
    options = settings_from(DEFAULTS | opened.view).options
    assert json.loads(data)["view"].items() <= options.items()


def test_csv_from_the_page_tells_excel_its_encoding():
    data = EXPORTS["csv"](settings_from(DEFAULTS | {"tab": "paper"}))[1]
    assert data.startswith(b"\xef\xbb\xbfClaim,")
    assert "≤ 10 % at 3 GHz, 50 mm, 50 Ω".encode() in data
