"""A verdict belongs to its candidate, and rests on all that is known of it and nothing else.

The pair is two flat dipoles half a wavelength apart on channel 9. The import is its far fields.
"""

import base64
import io
import random
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import core
from callbacks.edits import caught_up
from callbacks.imports import overlays_for
from callbacks.messages import PageState
from core.array.solved import SolvedArray
from core.reviews.findings import findings_of
from core.reviews.requirement import MEASURES
from formats.readers.scenario import read_scenario
from formats.writers.far_field import embedded_patterns_zip
from formats.writers.link import write_link
from tests.physics.test_board_doubts import SHARP
from tests.server.test_answers import trace
from tests.support import ROOT, in_process, row
from views.binding import values_from
from views.exports import EXPORTS
from views.render import render
from views.scheduler import Scheduler
from views.settings import values_of

FILES = ROOT / "tests/files/faults/review"
PAIR = row(2, 18.76, element={"kind": "flat-dipole"}, termination=50)
WALLED = replace(PAIR, plane={"kind": "wall", "distance_mm": 9.4})
OWN, OVERLAY = "the array’s own", "only an overlay"


@cache
def far_fields(scenario=PAIR):
    return embedded_patterns_zip(scenario, "ffs", np.linspace(7.55e9, 8.45e9, 13))


def as_file(name, data=None, **answers):
    contents = base64.b64encode(data or (FILES / name).read_bytes()).decode()
    return {"name": name, "contents": f",{contents}", "answers": answers}


class Page:
    """What the browser holds, changed as the page's callbacks change it."""

    def __init__(self, scenario=PAIR, **view):
        self.values, self.overlays = values_of(scenario, {"tolerance": 0} | view), []

    def edit(self, name, value):
        self.values = caught_up(self.state({name: value}, [name])).values

    def drop(self, file):
        """Gives the question, if the file raises one."""
        reply = in_process().call("file", file, {"values": self.values, "overlays": self.overlays})
        if action := reply.get("opened", {}).get("data"):
            self.values, self.overlays = self.values | action["values"], action["overlays"]
        return reply["question"]["children"]

    def open_import(self, scenario=PAIR, *others):
        zipped = as_file("pair.zip", far_fields(scenario))
        together = {"name": "a drop", "contents": "", "answers": {}, "together": [zipped, *others]}
        assert not self.drop(together if others else zipped)

    def pin(self, scenario):
        self.values = self.values | {"pins": [*self.values["pins"], scenario.to_dict()]}

    def state(self, changes, edited=()):
        held = {"values": self.values | changes, "overlays": self.overlays, "edited": edited}
        return PageState.of(held)

    def settings(self, **changes):
        state = self.state(changes)
        return state.settings(overlays_for(state)[0])

    def view(self, tab="review", **changes):
        return render(self.settings(tab=tab, **changes), Scheduler())

    def rows(self):
        return {name: cells for name, _, *cells in self.view().table}

    def export(self, kind, **changes):
        return EXPORTS[kind](self.settings(**changes))[1].decode("utf-8-sig")

    def report(self):
        html = self.export("report", tab="review").partition("<script>")[0]
        return re.sub(r'href=".*?"|<script class="figure".*?</script>', "", html)


def test_an_overlay_that_was_open_before_an_import_is_not_its_s_parameters():
    page = Page()
    page.drop(as_file("meas.s2p"))
    page.open_import()
    page.edit("limit-coupling_db", -20)
    assert page.rows()["Verdict"] == ["⚠ Incomplete"]
    assert "own S-parameters?" in str(page.drop(as_file("board_bad.s2p")))
    page.drop(as_file("board_bad.s2p", use=OWN))
    assert (page.rows()["Verdict"], page.rows()["Coupling"]) == (["✗ Fail"], ["✗ -12.0 dB"])
    page.drop(as_file("meas.s2p", use=OVERLAY))
    assert page.rows()["Coupling"] == ["✗ -12.0 dB"]
    assert "S-parameters are from board_bad.s2p" in page.view().note
    page.open_import(WALLED)
    assert page.rows()["Coupling"] == ["not known"]


def test_every_point_of_a_touchstone_file_is_judged_and_drawn():
    page = Page()
    page.open_import(PAIR, as_file("board_revB.s2p"))
    page.edit("limit-coupling_db", -20)
    assert (page.rows()["Verdict"], page.rows()["Coupling"]) == (["✗ Fail"], ["✗ -12.0 dB"])
    assert max(trace(page.view("ports"), "S21")["y"]) == pytest.approx(-12, abs=0.05)


def touchstone(ghz, coupling_db):
    rows = (f"{f:.6f} -15 0 {c} 0 {c} 0 -15 0\n" for f, c in zip(ghz, coupling_db, strict=True))
    return ("# GHz S DB R 50\n" + "".join(rows)).encode()


@pytest.mark.parametrize(
    ("ghz", "peak_at", "word"),
    [
        (np.linspace(7, 9, 20_001), 10_777, "✗ Fail"),  # one point, of more than are drawn
        (np.linspace(7, 9, 41), None, "✓ Pass"),
        (np.linspace(8, 9, 21), 2, "✗ Fail"),  # half of the channel
        (np.linspace(8, 9, 21), None, "⚠ Incomplete"),
        (np.array([6, 7, 9, 10]), None, "⚠ Incomplete"),  # no point in it
    ],
)
def test_a_file_is_judged_as_far_as_it_goes(ghz, peak_at, word):
    page, coupling = Page(), np.where(np.arange(len(ghz)) == peak_at, -12, -24)
    page.open_import(PAIR, as_file("a.s2p", touchstone(ghz, coupling)))
    page.edit("limit-coupling_db", -20)
    assert page.rows()["Verdict"] == [word]
    drawn = page.view("ports", frequency=8)
    assert not drawn.figure or max(trace(drawn, "S21")["y"]) == pytest.approx(coupling.max())


def test_zeros_that_an_analyser_did_not_measure_pass_no_limit():
    page = Page()
    page.open_import(PAIR, as_file("a.s2p", touchstone(np.linspace(7, 9, 41), [-200] * 41)))
    page.edit("limit-coupling_db", -20)
    assert (page.rows()["Verdict"], page.rows()["Coupling"]) == (["⚠ Incomplete"], ["not known"])
    assert "taken as not measured" in page.view("ports").warnings[0]


def test_looking_at_a_channel_changes_no_requirement():
    page = Page(**{"map-channels": "5, 9"})
    for limit in ("", -14):
        page.edit("limit-coupling_db", limit)
        for channel in ("2", "9"):
            page.edit("ranging-channel", channel)
            assert page.values["map-channels"] == "5, 9"
    assert page.rows()["Verdict"] == ["✗ Fail"]
    outside = page.view("ranging", **{"ranging-channel": "2"})
    assert outside.warnings == ["Channel 2 is outside the required band, channels 5, 9."]


def test_the_channel_looked_at_is_required_only_until_something_else_is():
    page = Page()
    for channel in ("9", "2"):
        page.edit("ranging-channel", channel)
        assert page.values["map-channels"] == channel
    page.edit("limit-ripple_db", 9)
    page.edit("ranging-channel", "5")
    assert page.values["map-channels"] == "2"
    over_a_band = Page(**{"limit-coupling_db": -14})
    over_a_band.edit("ranging-channel", "9")
    over_a_band.open_import()
    assert over_a_band.values["map-channels"] == ""


def test_a_pin_is_held_to_a_limit_that_the_design_cannot_be():
    page = Page(**{"map-channels": "9", "limit-coupling_db": -17, "limit-reflection_db": -6})
    page.pin(PAIR)
    page.edit("count", 1)
    assert page.rows()["Verdict"] == ["⚠ Incomplete", "✗ Fail"]
    assert page.rows()["Coupling"] == ["needs two ports", "✗ -15.8 dB"]
    assert page.view("pattern").pins[1][-1] == "✗ Fail"
    assert (
        "limit-coupling_db"
        in in_process().settled(page.values | {"tab": "review", "pins": []})["reply"]["data"][
            "mounted"
        ]
    )


def test_a_channel_without_data_leaves_a_failure_standing():
    page = Page()
    page.open_import()
    page.edit("limit-angle_error_deg", 5)
    failing = page.rows()["Angle error by phase"][0]
    page.edit("map-channels", "5, 9")
    assert page.rows()["Verdict"] == ["✗ Fail"]
    assert page.rows()["Angle error by phase"] == [f"{failing}\nchannel 5 lacks the data"]
    assert "Channel 5 lacks the data to judge angle error by phase." in page.view().warnings
    page.edit("limit-angle_error_deg", 60)
    assert page.rows()["Verdict"] == ["⚠ Incomplete"]
    page.edit("map-channels", "5")
    assert page.rows()["Verdict"] == ["⚠ Incomplete"]


def test_a_channel_at_which_it_is_too_large_leaves_a_failure_standing(monkeypatch):
    solve = SolvedArray.impedance

    def up_to_7_ghz(scenario, band, coupled=True):
        if band.max() > 7.2e9:
            raise core.InputError("it is too large")
        return solve(scenario, band, coupled)

    monkeypatch.setattr(SolvedArray, "impedance", up_to_7_ghz)
    view = Page(**{"map-channels": "5, 9", "limit-coupling_db": -14}).view()
    assert (view.key_figures["Verdict"].value, view.warnings[-1]) == ("Fail", "It is too large.")


def test_a_wall_s_field_of_view_is_its_own_and_goes_with_it():
    page = Page(**{"map-channels": "9", "limit-ripple_db": 7})
    alone = page.rows()["Ripple"]
    page.pin(WALLED)
    assert page.rows()["Ripple"][:1] == alone
    assert page.rows()["Field of view"] == ["all round", "within ±60° of +y"]
    page.edit("plane", "wall")
    assert "±60°" in page.view("pattern").key_figures["Ripple"].basis
    page.edit("plane", "none")
    assert "±60°" not in page.view("pattern").key_figures["Ripple"].basis


LIMITS = {
    "coupling_db": (-20, -12),
    "reflection_db": (-16, -8),
    "ripple_db": (3, 12),
    "gain_dbi": (-8, 2),
    "angle_error_deg": (3, 25),
    "unambiguous_deg": (40, 80),
    "bias_mm": (5, 40),
}
OTHERS = [PAIR.resized(25), WALLED, replace(PAIR, array={"count": 1}), row(3, 40)]
findings_once = cache(findings_of)  # as the page's jobs keep them from one view to the next


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_no_channel_limit_pin_or_overlay_turns_fail_into_anything_else(seed, monkeypatch):
    monkeypatch.setattr("views.candidates.findings_of", findings_once)
    chance = random.Random(seed)
    page = Page(chance.choice(OTHERS), **{"map-channels": "9"})
    page.pin(chance.choice([PAIR, *OTHERS]))
    if seed % 2:
        page.open_import(PAIR, as_file("board_bad.s2p"))

    def add_limit():
        name = chance.choice([each for each in LIMITS if page.values[f"limit-{each}"] == ""])
        page.edit(f"limit-{name}", round(chance.uniform(*LIMITS[name]), 1))

    def add_channel():
        page.edit("map-channels", f"{page.values['map-channels']}, {chance.choice([2, 5, 8])}")

    to_the_requirement = [add_limit, add_limit, add_limit, add_channel, add_channel]
    beside_it = [
        *[lambda: page.pin(chance.choice(OTHERS))] * 2,
        lambda: page.drop(as_file("meas.s2p", use=OVERLAY)),
        lambda: page.edit("ranging-channel", chance.choice("259")),
    ]
    add_limit()
    before = page.rows()["Verdict"]
    for step in chance.sample(steps := to_the_requirement + beside_it, len(steps)):
        step()
        after = page.rows()["Verdict"]
        for was, now in zip(before, after, strict=False):
            assert now == was or (step in to_the_requirement and was != "✗ Fail")
        before = after
    assert "✗ Fail" in before


def test_the_unambiguous_card_is_of_the_plotted_angle():
    view = Page().view(
        "ranging", **{"ranging-channel": "9", "ranging-theta": 45, "ranging-show": "phase"}
    )
    assert np.all(np.diff(trace(view, "full-wave")["y"]) > -1)
    card = view.key_figures["Phase unambiguous within"]
    assert card[:2] == ("±90°", "of broadside, in front, in azimuth at θ = 45°")


def test_an_import_before_a_wall_has_blank_rows_behind_it_and_one_range_bias():
    page = Page(**{"field-of-view": 60})
    page.open_import(WALLED)
    table = pd.read_csv(io.StringIO(page.export("pair"))).set_index("phi_deg")
    assert table.pdoa_deg[181:].isna().all()
    assert table.pdoa_deg[5:175].notna().all()
    card = page.view("ranging").key_figures["Largest range bias"].value
    assert page.rows()["Range bias"] == [f"{card}\nfrom its mean"]


@pytest.mark.slow
def test_the_report_names_every_source_and_keeps_a_pin_s_warning_apart(coarse_meshes):
    page = Page()
    page.open_import(PAIR, as_file("board_bad.s2p"))
    page.drop(as_file("meas.s2p", use=OVERLAY))
    page.edit("limit-reflection_db", -10)
    page.pin(replace(PAIR, plane={"kind": "wall", "distance_mm": 1}))
    report = page.report()
    sources = report.partition("<h2>Sources")[2].partition("</section>")[0]
    for words in ("element_1.ffs", "positions.csv", "board_bad.s2p", "meas.s2p", "pin 1: fields"):
        assert words in sources
    assert "Nothing here is solved" not in report
    assert report.index("<h2>Against") < report.index("pin 1: the match is poor")


def test_a_map_says_where_a_limit_comes_nearest_and_why_the_star_is_elsewhere(coarse_map):
    view = {"map-low": 7.9, "map-high": 8, "map-sweep": "both", "limit-coupling_db": -60}
    shown = Page(WALLED, **view).view("spacing")
    assert re.fullmatch(
        r"Coupling is nowhere ≤ -60 dB: at best it is -\d\d\.\d dB, at [\d.]+ mm, "
        r"wall at [\d.]+ mm\. The star passes over that place, since there the match is poor: .*",
        shown.warnings[0],
    )


@pytest.mark.parametrize(("show", "frame"), [("moving", 7), ("pulse", 40)])
def test_a_film_s_data_are_of_the_frame_that_is_shown(show, frame):
    page = Page(row(2, 50), tab="wave", **{"wave-show": show})
    table = pd.read_csv(io.StringIO(page.export("csv", **{"wave-frame": frame})))
    film = page.view("wave").figure["layout"]["meta"]
    time, unit = film["clock"][frame].split()
    assert table.time_ns[0] == pytest.approx(float(time) / {"ps": 1e3, "ns": 1}[unit], abs=5e-3)
    levels = np.frombuffer(base64.b64decode(film["levels"]), np.int8).reshape(-1, len(table))[frame]
    seen = film["limit"] * np.sign(levels) * (levels / 127) ** 2
    unclipped = np.abs(levels.astype(int)) < 127
    assert table.ez_v_per_m[unclipped].to_numpy() == pytest.approx(
        seen[unclipped], abs=film["limit"] / 100
    )


def test_the_review_s_data_are_numbers_even_if_two_pins_have_one_name():
    page = Page(**{"map-channels": "9", "pin-name-1": "A", "pin-name-2": "A"})
    page.pin(PAIR)
    page.pin(PAIR.resized(25))
    table = pd.read_csv(io.StringIO(page.export("csv", tab="review")))
    coupling = table[table.measure == "coupling_db"].set_index("candidate").worst
    assert list(coupling.index) == ["This design", "A", "A (pin 2)"]
    assert coupling["A"] == coupling["This design"] > coupling["A (pin 2)"]


def test_a_figure_has_the_digits_that_show_its_side_of_the_limit():
    ripple = MEASURES["ripple_db"]
    assert [ripple.spelled(e, 5.6) for e in (5.63, 5.6004, 5.58)] == [
        "5.63 dB",
        "5.6004 dB",
        "5.6 dB",
    ]
    assert MEASURES["unambiguous_deg"].spelled(59.7, 60) == "±59.7°"


@pytest.mark.parametrize("typed", ["±60°", "± 60", "+/-60 deg"])
def test_a_field_of_view_may_be_typed_as_the_page_writes_it(typed):
    assert Page().settings(**{"field-of-view": typed}).options["field-of-view"] == 60


def test_pins_are_listed_on_spacing_with_their_verdicts():
    page = Page(row(2, 50), **{"map-low": 7.9, "map-high": 8, "limit-coupling_db": -40})
    page.pin(row(2, 60))
    assert [cells[1:] for cells in page.view("spacing").pins] == [["Verdict"], ["✗ Fail"]]


@pytest.mark.parametrize("across_mm", [0, 1, 12])
def test_a_pair_that_is_nearly_upright_is_as_ambiguous_as_an_upright_one(across_mm):
    """Its ports are over a wavelength apart, so its phase wraps within 30° of broadside."""
    places = {"kind": "custom", "positions_mm": [[0, 0, 0], [across_mm, 0, 40]]}
    page = Page(replace(PAIR, array=places), **{"map-channels": "9", "limit-unambiguous_deg": 60})
    assert page.rows()["Verdict"] == ["✗ Fail"]


def test_a_limit_of_ranging_outlasts_its_channel():
    page = Page(**{"map-channels": "9", "limit-bias_mm": 1, "limit-coupling_db": -5})
    assert page.rows()["Verdict"] == ["✗ Fail"]
    for name, value in {"map-channels": "", "map-low": 7.74, "map-high": 8.24}.items():
        page.edit(name, value)
    assert (page.rows()["Verdict"], page.rows()["Range bias"]) == (
        ["⚠ Incomplete"],
        ["needs a channel"],
    )
    assert "it takes a channel to judge range bias" in page.report().lower()
    assert page.view("spacing").figure


@pytest.mark.parametrize("is_pasted", [True, False])
def test_a_pasted_link_is_not_hidden_by_an_import(is_pasted):
    page = Page()
    page.drop(as_file("meas.s2p"))
    page.open_import()
    link = {"hash": write_link(row(3, 40), {}), "overlays": page.overlays, "is_pasted": is_pasted}
    action = in_process().call("link", link, {"values": page.values})["action"]["data"]
    assert len(action["overlays"]) == 2 - is_pasted


@pytest.mark.slow
@pytest.mark.xdist_group("fits")  # with tests/physics/test_substrate_fit.py, which fits this file
def test_a_fit_is_saved_and_reported_with_its_delay(coarse_meshes):
    """The file is our own answer for εr 4.5, with a delay of -200 ps."""
    folder = FILES.parent / "fit"
    page = Page(read_scenario((folder / "design.json").read_bytes()))
    page.drop(as_file("over.s1p", (folder / "over.s1p").read_bytes()))
    assert "fit" in page.view("ports").offers
    fit = core.substrate_fit(
        page.settings().scenario, page.settings().overlays[0].data, file_name="over.s1p"
    )
    page.values |= values_from(fit.scenario)
    assert read_scenario(page.export("scenario").encode()).fit == fit.scenario.fit
    report = page.report()
    assert re.search(r"over\.s1p.*less a delay of .200 ps.*εr 4\.5", report)
    assert "no independent check" in report


@pytest.mark.slow
def test_a_board_s_doubt_is_on_its_tabs_and_in_its_review():
    page = Page(replace(SHARP, frequency_ghz=2.0975), **{"map-low": 2.09, "map-high": 2.1})
    page.edit("limit-gain_dbi", -30)
    for tab in ("pattern", "review"):
        assert "does not balance" in " ".join(page.view(tab).warnings)
