"""One requirement on every tab, pin, report and command: two flat dipoles for channel 9."""

import json
import re

import numpy as np
import pytest

import core
from callbacks.edits import following_edits
from callbacks.messages import PageState
from formats.readers import read_file
from formats.readers.link import read_link
from formats.readers.results import Answers
from tests.server.test_answers import trace, view_of
from tests.support import ROOT, C, table_of
from views.exports import EXPORTS
from views.settings import DEFAULTS, checked_options, settings_from, values_of

PAIR = {"element": "flat-dipole", "spacing": 18.8, "termination": "matched"}
CHANNEL_9 = {"map-channels": "9", "ranging-channel": "9", "frequency": 7.9872, "tolerance": 0}
LIMITS = {"limit-coupling_db": -14, "limit-ripple_db": 9}
WALL = {"plane": "wall", "plane-distance_mm": 9.4, "field-of-view": 60}
DESIGN = PAIR | CHANNEL_9 | LIMITS | WALL
SHEET = {"kind": "sheet", "width_mm": 70, "height_mm": 60, "position_mm": [0, -9.4, 0]}


def pin_of(values):
    return settings_from(DEFAULTS | values).scenario.to_dict()


def after_editing(control, values):
    return following_edits(PageState(DEFAULTS | values, (control,)))


def saved(values, folder):
    (path := folder / "design.json").write_bytes(
        EXPORTS["scenario"](settings_from(DEFAULTS | values))[1]
    )
    return path


def test_choosing_a_channel_sets_it_for_every_tab():
    changes = after_editing("ranging-channel", {"ranging-channel": "9"})
    settings = settings_from(DEFAULTS | changes)
    assert settings.options["map-channels"] == "9"
    assert (settings.scenario.frequency_ghz, settings.scenario.pulse.channel) == (7.9872, 9)
    assert after_editing("map-channels", {"map-channels": "9"})["ranging-channel"] == "9"
    outside = view_of(PAIR | CHANNEL_9 | {"frequency": 7})
    assert outside.warnings == ["7 GHz is outside the required band, channel 9."]


def test_half_wave_spacing_is_of_the_highest_channel_or_says_why_not():
    spacing = after_editing("half-wave", PAIR | {"half-wave": "set", "map-channels": "5, 9"})
    assert 0 <= C / 7.9872e9 / 2 * 1e3 - spacing["spacing"] < 0.01
    with pytest.raises(core.InputError, match=r"18\.8 mm, and these elements are too wide"):
        after_editing("half-wave", {"half-wave": "set", "map-channels": "9"})


def test_a_wall_at_1_mm_passes_only_with_a_warning_that_names_its_match():
    view = view_of(DESIGN | {"tab": "review", "plane-distance_mm": 1})
    verdict = view.key_figures["Verdict"]
    assert verdict.value == "Pass, with a warning"
    assert all(each in verdict.basis for each in ("not judged", "reflection", "least gain"))
    shown = view.key_figures["Worst reflection"].value
    scenario = settings_from(DEFAULTS | DESIGN | {"plane-distance_mm": 1}).scenario
    worst = np.abs(core.network(scenario, np.linspace(7.7376e9, 8.2368e9, 5)).s[:, 0, 0]).max()
    assert shown == f"{20 * np.log10(worst):.1f} dB"
    assert 20 * np.log10(worst) == pytest.approx(-0.65, abs=0.05)
    assert f"match is poor: reflection reaches {shown}" in view.warnings[0]


@pytest.mark.slow
def test_spacing_command_keeps_meets_and_warns_of_a_poor_match(coarse_meshes, run, tmp_path):
    code, out, err = run("spacing", saved(DESIGN, tmp_path), "--sweep", "plane", "--band", "7.9:8")
    assert (code, table_of(out).set_index("distance_mm").meets[1]) == (0, True)
    assert "At 1 mm the match is poor" in err
    assert "most margin is at 1 mm" not in err


@pytest.mark.slow
def test_when_nothing_passes_the_map_names_the_limit_and_still_shows_its_data():
    narrow = {"map-channels": "", "map-low": 7.9, "map-high": 8}
    view = view_of(DESIGN | narrow | {"tab": "spacing", "plane-distance_mm": 30})
    assert view.key_figures["Nearest miss"].basis == "it fails most on ripple"
    assert "Ripple is nowhere ≤ 9 dB: a null always lies in the field of view" in view.warnings[0]
    scale = view.figure["layout"]["coloraxis"]
    levels = [each for line in view.figure["data"][0]["z"] for each in line]
    assert sum(scale["cmin"] < each < scale["cmax"] for each in levels) > 0.9 * len(levels)


def test_key_figures_warn_when_the_build_tolerance_moves_them_far():
    """Angle error by time is 47°, 7° and 33° at 18, 19 and 20 mm."""
    view = view_of(PAIR | CHANNEL_9 | {"tab": "ranging", "spacing": 19, "tolerance": 1})
    figure = view.key_figures["Angle error by time"]
    assert (figure.value, figure.spread) == ("7.1°", "±1 mm: 7.1° to 47.0°")
    assert "angle error by time runs from 7.1° to 47.0°" in view.warnings[-1]
    limited = {"tab": "review", "spacing": 19, "tolerance": 1, "limit-angle_by_time_deg": 10}
    review = view_of(PAIR | CHANNEL_9 | limited)
    assert review.key_figures["Verdict"].value == "Pass, with a warning"
    assert review.warnings == ["Built within ±1 mm, it may fail on angle error by time."]


def test_a_pin_follows_the_frequency():
    view = view_of(DESIGN | {"pins": [pin_of(DESIGN | {"frequency": 7})]})
    assert trace(view, "pin 1")["r"] == trace(view, "full-wave")["r"]
    assert view.pins[1][1:3] == [view.key_figures[each].value for each in ("Peak gain", "Ripple")]


def test_a_wall_and_a_sheet_are_compared_over_one_field_of_view():
    before_a_sheet = DESIGN | {"plane": "none", "obstacles": [SHEET], "limit-ripple_db": ""}
    before_a_sheet |= {"limit-coupling_db": ""}
    view = view_of(before_a_sheet | {"pins": [pin_of(DESIGN)]})
    ripple = view.key_figures["Ripple"]
    assert "within ±60° of +y" in ripple.basis
    assert float(ripple.value[:-3]) == pytest.approx(float(view.pins[1][2][:-3]), abs=2)
    # Single scattering is 300 % off beside a sheet, and runs off the plot.
    top = view.figure["layout"]["polar"]["radialaxis"]["range"][1]
    assert max(trace(view, "full-wave")["r"]) < top < max(trace(view, "single scattering")["r"])


def test_a_pin_with_no_field_leaves_the_axis_readable():
    walled = {"pins": [pin_of(DESIGN)], "pattern-axes": "cartesian", "pattern-range": "fitted"}
    low, high = view_of(PAIR | walled).figure["layout"]["yaxis"]["range"]
    assert high - low <= 80


@pytest.mark.slow
def test_candidates_have_their_names_and_verdicts_on_the_page_and_in_the_report():
    pins = [pin_of(DESIGN | {"plane-distance_mm": 30}), pin_of(DESIGN | {"spacing": 40})]
    values = DESIGN | {"tab": "review", "pins": pins, "pin-name-1": "<b>far</b>"}
    names, verdicts = view_of(values).table[:2]
    assert names[2:] == ["This design", "<b>far</b>", "pin 2"]
    assert verdicts[2:] == ["✓ Pass", "✗ Fail", "✓ Pass"]
    report = EXPORTS["report"](settings_from(DEFAULTS | values))[1].decode()
    text = re.sub(
        r'href=".*?"|<script class="figure".*?</script>', "", report.partition("<script>")[0]
    )
    assert "<th>&lt;b&gt;far&lt;/b&gt;</th>" in text
    assert "<b>" not in text
    assert text.index("<h2>Verdict") < text.index("<h2>Design") < text.index("<h2>Against")
    assert text.count("<th>Candidate</th>") == 1
    for absent in (
        "Model error",
        "single scattering",
        "point-source",
        "&quot;view&quot;",
        " 7 GHz",
    ):
        assert absent not in text


def test_ranging_command_takes_the_files_channel_and_receiver(run, tmp_path):
    path = saved(PAIR | CHANNEL_9 | {"ranging-detector": "edge"}, tmp_path)
    table = table_of(run("ranging", path, "--phi", "60")[1])
    assert (table.carrier_ghz[0], table.detector[0]) == (7.9872, "edge")
    table = table_of(run("ranging", path, "--phi", "60", "--channel", 5, "--detector", "peak")[1])
    assert (table.carrier_ghz[0], table.detector[0]) == (6.4896, "peak")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--min-unambiguous", "50"], "--min-unambiguous needs --channels"),
        (["--field-of-view", "200"], "--field-of-view is 200"),
        (["--band", "8:7"], "above its bottom"),
        (["--min-gain", "nan"], "--min-gain is nan"),
    ],
)
def test_review_command_names_a_bad_flag(run, flags, words):
    code, _, err = run("review", *flags)
    assert (code, words in err) == (2, True), err


def test_an_earlier_view_takes_the_channel_that_it_was_saved_on_unless_spacing_was_set():
    unseen = {"map-low": 3.1, "map-high": 10.6, "limit-coupling_db": -18, "limit-ripple_db": 4}
    view = unseen | {"tab": "ranging", "ranging-channel": "9"}
    opened = checked_options(view)
    assert (opened["map-channels"], opened["limit-coupling_db"]) == ("9", "")
    chosen = view | {"limit-ripple_db": 6}
    assert chosen.items() <= checked_options(chosen).items()


def test_stored_requirement_opens_whole_from_its_file_and_its_link():
    data = (ROOT / "tests/files/stored/version-2-with-requirement.json").read_bytes()
    link = (ROOT / "tests/files/stored/version-2-with-requirement.link").read_text().strip()
    opened = read_file("design.json", data, Answers())
    for scenario, view in ((opened.content, opened.view), read_link(link)):
        page = settings_from(values_of(scenario, view))
        assert json.loads(data)["view"].items() <= page.options.items()
        assert page.scenario.plane.distance_mm == 9.4


def test_an_upright_pair_is_judged_in_elevation_on_both_tabs():
    """Small dipoles hardly couple end to end, so their phase is that of two points, k·d·sin α."""
    short = {"element": "dipole", "dipole-length_mm": 10, "dipole-gap_mm": 0.5}
    design = (
        short
        | CHANNEL_9
        | {"layout": "l-shape", "spacing": 30, "ranging-a": 3, "field-of-view": 45}
    )
    ranging = view_of(design | {"tab": "ranging"})
    rows = {row[0]: row[2] for row in view_of(design | {"tab": "review"}).table}
    figures = {name: each.value for name, each in ranging.key_figures.items()}
    assert figures["Phase unambiguous within"] == rows["Unambiguous angle"] == "±39°"  # asin(λ/2d)
    assert figures["Angle error by phase"] == rows["Angle error by phase"]
    assert figures["Largest range bias"] == rows["Range bias"]
    assert "in elevation" in ranging.note
