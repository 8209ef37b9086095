"""The Room tab, and the same figures in the review, the report and the `link` command."""

import json

import numpy as np
import pytest

import core
from core import Scenario
from tests.files.arrays import ffd, index, saved
from tests.physics.test_room import DIPOLE, OPEN, short_dipole
from tests.server.test_answers import trace, view_of
from tests.support import table_of
from views.exports import EXPORTS
from views.jobs import Jobs
from views.render import render
from views.scheduler import Scheduler
from views.settings import DEFAULTS, settings_from, values_of
from views.subjects import Overlay

ROOM = {"size_m": [5, 4, 3], "walls": "none", "floor": {"permittivity": 5.24, "loss_tangent": 0.1}}
ANCHOR = {"element": DIPOLE, "array": {"spacing_mm": 20}, "termination": 50}
DESIGN = Scenario(**ANCHOR, room=ROOM, tag={"element": DIPOLE, "position_m": [3, 3, 1]})
VALUES = values_of(DESIGN, {"tab": "room", "tolerance": 0})
LIMITS = {"map-channels": "5", "limit-room_margin_db": 10, "limit-room_range_error_mm": 1}


def file_of(values, folder):
    (path := folder / "design.json").write_bytes(EXPORTS["scenario"](settings_from(values))[1])
    return path


def test_a_room_is_saved_only_if_it_was_changed_and_opens_whole():
    assert settings_from(DEFAULTS | {"tab": "room"}).scenario.to_dict() == Scenario().to_dict()
    stored = json.loads(EXPORTS["scenario"](settings_from(VALUES))[1])
    assert (stored["version"], Scenario.from_dict(stored)) == (4, DESIGN)
    assert settings_from(VALUES | {"tag-kind": "discone"}).scenario.tag.element.kind == "discone"


@pytest.mark.parametrize(
    ("control", "typed", "words"),
    [
        ("tag-position_m", "6, 1, 1", "The tag’s place is 6, 1, 1, but must be inside"),
        ("room-size_m", "5, 4", "The room’s size has 2 entries"),
        ("room-floor-permittivity", "x", "εr of the floor is 'x'"),
    ],
)
def test_a_bad_value_is_named_beside_its_control(control, typed, words):
    with pytest.raises(core.InputError, match=words) as refusal:
        settings_from(VALUES | {control: typed})
    assert refusal.value.field == control


def test_the_cards_are_the_commands_figures_and_each_echo_is_named(run, tmp_path):
    view, row = view_of(VALUES), table_of(run("link", file_of(VALUES, tmp_path))[1]).iloc[0]
    assert [each.value for each in view.key_figures.values()] == [
        f"{row.first_path_dbm:.1f} dBm",
        f"{row.margin_db:.1f} dB",
        f"{row.range_error_mm:+z.0f} mm",
        f"{row.angle_error_deg:+z.1f}°",
    ]
    rays = trace(view, "each ray alone")
    delays = dict(zip(rays["text"], rays["x"], strict=True))
    across = np.hypot(0.5, 2.9)
    late_m = np.hypot(across, 2.2 + 1) - np.hypot(across, 2.2 - 1)
    assert (delays["direct"], delays["floor"]) == (0, pytest.approx(late_m / 0.299792, abs=1e-3))
    assert "furniture, people" in view.note


def test_a_tag_in_the_near_field_is_refused_but_stays_on_the_plan():
    view = view_of(VALUES | {"tag-position_m": "2.5, 0.15, 2.2"})
    assert "near field" in view.warnings[0]
    assert (view.key_figures, trace(view, "tag")["y"]) == ({}, [0.15])


def test_the_map_the_review_and_the_report_agree(run, tmp_path):
    cards = view_of(VALUES | LIMITS | {"room-show": "floor"}).key_figures
    path = file_of(VALUES | LIMITS, tmp_path)
    review = table_of(run("review", path)[1]).set_index("measure")
    assert cards["Range error"].value == f"{review.worst.room_range_error_mm:.0f} mm"
    assert cards["Margin"].value == f"{review.worst.room_margin_db:.1f} dB"
    assert (review.verdict.iloc[0], review.meets.room_range_error_mm) == ("Fail", False)

    floor = table_of(run("link", path, "--map", np.sqrt(20 / 1200))[1]).dropna(subset="margin_db")
    is_met = (floor.margin_db >= 10) & (floor.range_error_mm.abs() <= 1)
    assert cards["Meets the requirement"].value == f"{int(100 * is_met.mean())} %"
    assert floor.range_error_mm.abs().quantile(0.95) == pytest.approx(
        review.worst.room_range_error_mm, rel=0.02
    )
    assert "Angle error over the floor on channel 5" in run("report", path)[1]
    assert "limits on the room" in run("spacing", path, "--range", "20:21:1")[2]


def test_a_pin_or_an_opened_pattern_can_be_the_tag():
    own = view_of(VALUES).key_figures
    pin = Scenario(element=DIPOLE, array={"count": 1}).to_dict()
    assert (
        view_of(VALUES | {"tag-kind": "bicone", "tag-from": "1", "pins": [pin]}).key_figures == own
    )
    assert "no such pin" in view_of(VALUES | {"tag-from": "2"}).warnings[0]
    overlays = (Overlay("id", "tag.csv", short_dipole(holds="magnitudes")),)
    for show in ("place", "floor", "attitudes"):
        settings = settings_from(
            VALUES | {"tag-from": "file", "room-show": show}, overlays=overlays
        )
        view = render(settings, Scheduler())
        assert view.key_figures["Range error"].value == "not known"
        assert "no phase" in view.warnings[0]


def test_imported_patterns_can_be_the_anchor_and_the_tag(run, tmp_path):
    """Ideal points in free space have no error of range or angle."""
    places = (10, 0, 0), (-10, 0, 0)
    *files, tag = saved(tmp_path, *map(ffd, places), ffd())
    (positions := tmp_path / "index.txt").write_text(index(places))
    (room := tmp_path / "room.json").write_text(json.dumps({"room": OPEN}))
    flags = "--positions", positions, "--phase-origin", "array", "--tag", tag
    _, text, said = run("link", room, "--patterns", *files, *flags)
    row = table_of(text).iloc[0]
    assert (row.range_error_mm, row.angle_error_deg) == pytest.approx([0, 0], abs=0.1)
    assert "state no power" in said
    s = table_of(run("link", room, "--patterns", *files, *flags, "--freq", "6.5,6.6")[1])
    assert (s.columns.tolist(), s.port.tolist()) == (
        ["freq_ghz", "port", "s_re", "s_im"],
        [1, 2, 1, 2],
    )


def test_turning_the_tag_gives_the_share_that_is_lost(run, tmp_path):
    view = view_of(VALUES | {"room-show": "attitudes"})
    table = table_of(run("link", file_of(VALUES, tmp_path), "--turn")[1])
    assert (
        view.key_figures["First path lost"].value == f"{100 * table.first_path_lost.mean():.1f} %"
    )
    assert 0 < table.first_path_lost.mean() < 0.5
    assert (table.range_error_mm[table.first_path_lost] > 300).all()


def test_moving_the_tag_or_mapping_the_floor_solves_nothing_again(monkeypatch):
    def settled(values):
        while True:
            view = render(settings_from(values), scheduler := Scheduler(jobs))
            if not scheduler.pending:
                return view

    jobs = Jobs()
    settled(VALUES)
    monkeypatch.setattr("core.array.solved.SolvedArray.sweep", None)
    assert settled(VALUES | {"tag-position_m": "1, 2, 1", "room-floor": "wood"}).key_figures
    assert settled(VALUES | {"room-show": "floor", "tag-turn_deg": 30}).key_figures
    jobs.close()


def verdict_of(changes, overlays=()):
    values = VALUES | {"tab": "review", "map-channels": "5", "limit-room_range_error_mm": 5000}
    view = render(settings_from(values | changes, overlays=overlays), Scheduler())
    return view.key_figures["Verdict"].value, view


def test_a_floor_that_is_not_heard_or_not_judged_does_not_pass():
    assert verdict_of({})[0].startswith("Pass")
    assert verdict_of({"sensitivity": -60})[0] == "Fail"
    word, view = verdict_of({"spacing": 250})  # whose near field reaches over 3 m
    assert word == "Incomplete"
    assert "% of the floor. The rest is within the near field" in " ".join(view.warnings)


def test_the_review_and_the_report_name_the_tags_file():
    overlays, changes = (Overlay("id", "chip.csv", short_dipole()),), {"tag-from": "file"}
    assert "tag chip.csv" in verdict_of(changes, overlays)[1].note
    report = EXPORTS["report"](settings_from(VALUES | changes, overlays=overlays))[1].decode()
    assert "The tag in the room" in report
    assert "No verdict uses it" not in report
