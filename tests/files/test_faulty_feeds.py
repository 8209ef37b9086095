"""Feeds that could give a wrong impedance in silence: strips beside metal, coplanar lines, floating
metal, pads and two-layer boards."""

import base64
import os
import subprocess
import sys

import numpy as np
import pytest
from shapely import LineString, Polygon, box

import api
from callbacks.feed import form_with_drawing
from commands.cli import main
from core import InputError, Scenario
from core.array.network import Network
from core.geometry.clearance import UNCROWDED
from core.shapes.flat.elements import Plate
from core.shapes.flat.geometry import Feed
from core.shapes.flat.mesh import plate_system
from core.shapes.flat.shape import Flat
from core.solver.full_order import full_order_body
from core.solver.shape import Preparation
from core.units import wavenumber
from formats.readers import read_file
from formats.readers.drawings import drawing_kind, read_drawing
from formats.readers.drawings.feed import feed_near, suggested_point
from formats.readers.results import Answers, MissingError
from tests.files.drawings import gerber, region
from tests.support import ROOT
from views.band import isolated_band, match_warnings

FAULTS = ROOT / "tests/files/faults"


def corners(area):
    return list(area.exterior.coords)[:-1]


def drawn(*areas, turn_deg=0):
    spin = np.exp(1j * np.radians(turn_deg))
    rings = (np.array(corners(each)) @ [1, 1j] * spin for each in areas)
    data = gerber("".join(region(np.column_stack([e.real, e.imag]).tolist()) for e in rings))
    return read_drawing("gerber", data, Answers()).metal


def metal_of(name):
    data = (FAULTS / name).read_bytes()
    return read_drawing(drawing_kind("", data), data, Answers()).metal


def low_impedance(shape):
    return full_order_body(Preparation.alone(shape), 0.5e9).impedance


def test_a_step_beside_the_strip_hardly_changes_a_small_dipole():
    """Electrostatics: a step of 0.25 mm in a 2 mm gap adds a little to the arms' capacitance."""
    flat, step = (
        low_impedance(api.read(FAULTS / f"strip-{name}.json").element.shape).item()
        for name in ("flat", "step")
    )
    assert flat.imag < step.imag < 0.97 * flat.imag
    assert step.real == pytest.approx(flat.real, rel=0.05)


UPPER, LOWER = box(-8, 1, 8, 20), box(-8, -20, 8, -1)
BESIDE = {
    "deep in both arms": ((UPPER, LOWER), 8),
    "deep in one": ((box(-8, 2, 8, 20), box(-8, -20, 8, 0)), 4),
    "a finger reaches its upper half": (
        (UPPER, LOWER | box(2, -1, 3, 0.6) | box(1, 0.2, 3, 0.6)),
        2,
    ),
}


@pytest.mark.parametrize("case", BESIDE)
def test_no_loop_of_current_is_driven_unless_metal_closes_one(case):
    """Kirchhoff's voltage law: a current with no divergence takes no power from the source."""
    arms, length = BESIDE[case]
    plate = Plate(2, length, tuple(map(corners, arms)))
    plate.check_geometry("element")
    mesh = plate_system(plate.shape, 0, UNCROWDED)
    charges = mesh.samples[2].toarray()[:, ::3]
    potentials = np.linalg.lstsq(charges, mesh.ports)[0]
    np.testing.assert_allclose(charges @ potentials, mesh.ports, atol=1e-9)


def test_each_port_of_a_body_is_driven_soundly():
    """Two small dipoles side by side are capacitors, and by symmetry the same."""
    arms = [box(x - 3, *span[:1], x + 3, span[1]) for x in (-9, 9) for span in ((1, 9), (-9, -1))]
    outlines = tuple(tuple(map(tuple, np.array(corners(each)) * 1e-3)) for each in arms)
    z = low_impedance(Flat(outlines, (Feed(1e-3, 2e-3, -9e-3 + 0j), Feed(1e-3, 5e-3, 9e-3 + 0j))))
    assert z[0, 0].imag < 0
    assert z[1, 1] == pytest.approx(z[0, 0], rel=0.03)


def test_an_edge_within_rounding_of_the_strip_is_joined_to_it():
    Plate(1, 1.9999, (corners(UPPER), corners(LOWER))).check_geometry("element")


def test_a_click_over_a_notch_feeds_the_gap_beside_it():
    metal = metal_of("notch-dipole.gbr")
    for click in (0, -0.7j, 1 + 0.5j):
        feed = feed_near(metal, click, False).fed.feed
        assert (feed.up, feed.length) == (1j, pytest.approx(1.5))
        assert abs(feed.centre.real) >= 1.7


def test_the_suggested_feed_of_a_pointed_monopole_is_accepted():
    metal = metal_of("triangle-over-ground.gbr")
    assert suggested_point(metal, False) == 0.5j
    assert low_impedance(feed_near(metal, 0.5j, False).fed.plate.shape).item().imag < 0


def test_both_slots_of_a_coplanar_line_are_driven():
    """Symmetry: the drawing is its own mirror image, so it radiates alike to left and right."""
    placing = feed_near(metal_of("cpw-monopole.gbr"), 0j, False)
    assert "both slots are fed" in placing.connector.note
    assert placing.fed.plate.warnings == []
    plate = full_order_body(Preparation.alone(placing.fed.plate.shape), 4e9)
    x, along_z = plate.points[:, 0], plate.system.samples[1].T @ plate.driven[:, 0]
    k = wavenumber(4e9)
    toward_left, toward_right = (along_z @ np.exp(1j * k * way * x) for way in (-1, 1))
    assert toward_left == pytest.approx(toward_right, rel=0.01)


def line(strip=None, foot=0.0):
    strip = strip or box(-1, 0, 1, 14)
    return strip | box(-7, 12, 7, 24), box(-12, foot, -1.4, 10), box(1.4, foot, 12, 10)


LINES = {
    "turned": (line(), 10),
    "on its side": (line(), 90),
    "strip stands out": (line(foot=1.5), 0),
    "strip stops short": (line(foot=-3), 0),
    "tapered": (line(Polygon([(-1.1, 0), (1.1, 0), (0.5, 14), (-0.5, 14)])), 0),
    "round end": (line(LineString([(0, 1), (0, 14)]).buffer(1)), 0),
    "one ground, round a wide slot": (
        (line()[0], box(-12, 0, 12, 28) - box(-9, 10, 9, 26) - box(-1.4, -1, 1.4, 11)),
        0,
    ),
    "ground closed behind": ((line()[0], box(-12, -3, 12, 10) - box(-1.4, -0.4, 1.4, 11)), 0),
}


@pytest.mark.parametrize("case", LINES)
def test_a_coplanar_line_is_fed_at_its_end_from_any_click(case):
    areas, turn_deg = LINES[case]
    metal, spin = drawn(*areas, turn_deg=turn_deg), np.exp(1j * np.radians(turn_deg))
    for click in (suggested_point(metal, False), 0, 1.2 * spin, (-1.2 + 9.9j) * spin, 5j * spin):
        placing = feed_near(metal, complex(click), False)
        assert placing.fed.feed.centre / spin == pytest.approx(0, abs=0.5), click
        assert (placing.fed.feed.up / spin).real == pytest.approx(0, abs=1e-3), click
        assert placing.unjoined == 0


@pytest.mark.parametrize("top", [10, 20])
def test_a_dipole_between_parasites_is_no_coplanar_line_and_is_warned_of(top):
    arms = box(-1, 0.5, 1, top), box(-1, -top, 1, -0.5)
    metal = drawn(*arms, box(2, -9, 4, 9), box(-4, -9, -2, 9))
    placing = feed_near(metal, 0j, False)
    assert placing.connector is None
    assert "mm from the feed is joined to nothing" in placing.fed.plate.warnings[0]


def test_a_click_where_the_slot_has_opened_out_still_feeds_both():
    assert feed_near(drawn(*line()), 6.5 + 11j, False).connector


def test_a_parasite_far_from_the_feed_is_not_warned_of():
    far = Plate(2, 2, tuple(map(corners, (UPPER, LOWER, box(12, -9, 14, 9)))))
    assert far.warnings == []


def test_an_element_that_is_nowhere_matched_is_warned_of(tmp_path):
    """A dipole 4 mm long is under a quarter of a wavelength even at 18 GHz."""
    path = tmp_path / "pads.gbr"
    path.write_bytes(
        gerber(region(corners(box(0, 0.5, 1, 2))) + region(corners(box(0, -2, 1, -0.5))))
    )
    with pytest.warns(UserWarning, match="pads.gbr") as told:
        plate = api.read(path, feed=(0.5, 0))
    assert any("nowhere matched" in str(each.message) for each in told)
    scenario = Scenario(element=plate)
    band = isolated_band(scenario)
    for ohms, count in ((5, 1), (60, 0)):
        alone = Network(band, np.full((len(band), 1, 1), ohms + 0j))
        assert len(match_warnings(scenario, alone)) == count


def test_pads_that_are_not_joined_can_be_left_out(capsys):
    path = FAULTS / "many-pads.gbr"
    with pytest.raises(MissingError, match=r"47 pieces of metal.*45 pieces") as question:
        read_file(path.name, path.read_bytes(), Answers(feed=(0, 0)))
    assert (question.value.field, question.value.choices) == ("unjoined", ["leave-out"])
    assert main(["convert", str(path), "--feed=0,0", "--unjoined", "leave-out"]) == 0
    notes = capsys.readouterr().err
    assert "45 pieces of metal are not joined to the feed, and left out" in notes
    assert "nowhere matched" not in notes


@pytest.mark.parametrize("layer", ["top", "bottom", "all layers"])
def test_a_two_layer_board_is_named_as_one(layer):
    data = (FAULTS / "two-sided-monopole.dxf").read_bytes()
    with pytest.raises(InputError, match="looks like a two-layer board"):
        read_file("a.dxf", data, Answers(layer=layer))


def test_the_preview_shows_the_strap():
    contents = "," + base64.b64encode((FAULTS / "cpw-monopole.gbr").read_bytes()).decode()
    form = form_with_drawing("a.gbr", {"name": "a.gbr", "contents": contents, "answers": {}}, "")
    assert "both slots are fed" in str(form["feed-verdict"])
    assert "strap" in [each.get("name") for each in form["feed-plot"].figure["data"]]


def test_help_and_messages_suit_a_japanese_console():
    script = """
from contextlib import suppress
from commands.cli import main
from commands.data import tell
for command in ("", "review", "spacing", "pulse", "ranging", "report", "convert"):
    with suppress(SystemExit):
        main([*command.split(), "--help"])
tell("0.5\\u201318 \\u00b5s")
"""
    environment = os.environ | {"PYTHONIOENCODING": "cp932"}
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=True)
    assert done.stdout.decode("cp932").count("usage:") == 7
    assert done.stderr.strip() == b"uwbarray: 0.5-18 us"
