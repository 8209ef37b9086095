"""A gap's strip is as wide as the metal that it joins, on a board and on a bare plate alike."""

import io
import zipfile

import numpy as np
import pytest
from shapely import LineString, Point, Polygon, affinity, box

from core import Scenario
from formats.readers import read_file
from formats.readers.boards import read_board
from formats.readers.results import Answers
from formats.writers.board import gerber_zip
from tests.files.drawings import gerber, region

GAP = 0.5
GROUND = box(-9, 0, 9, 8)
POINTED = Polygon([(0, 0), (6, 9), (-6, 9)])
ASSUMED = "the metal does not settle that width"


def bevelled(neck, bevel=1):
    right = [(neck / 2, 0), (7, bevel), (7, 9)]
    return Polygon([*right, *((-x, y) for x, y in right[::-1])])


def stepped(neck, middle=0):
    return box(-6, 1, 6, 9) | box(middle - neck / 2, 0, middle + neck / 2, 1)


def pair(upper, lower=None):
    """Two arms that stand on y = 0, moved apart to face each other across the gap."""
    lower = affinity.scale(lower or upper, 1, -1, origin=(0, 0))
    return affinity.translate(upper, 0, GAP / 2) | affinity.translate(lower, 0, -GAP / 2)


def drawing(metal, turn_deg):
    pieces = getattr(turned := affinity.rotate(metal, turn_deg, (0, 0)), "geoms", [turned])
    dark = "".join(region(each.exterior.coords[:-1]) for each in pieces)
    clear = "".join(region(ring.coords[:-1]) for each in pieces for ring in each.interiors)
    return gerber(f"{dark}%LPC*%\n{clear}")


def clicked(metal, click, turn_deg=0, width=()):
    """The board's port, and its words."""
    place = click * np.exp(1j * np.radians(turn_deg))
    answers = Answers(thickness=0.8, permittivity=4.3, port=[(place.real, place.imag, *width)])
    found = read_board([("a.gtl", drawing(metal, turn_deg))], answers)
    return found.content.ports[0], found.notes[0]


def middle_of(port, turn_deg=0):
    """In the frame of the metal before it was turned."""
    return -(port.feed.centre * 1e3).conjugate() / np.exp(1j * np.radians(turn_deg))


# The metal, the width over which it faces, and the middle of that.
NECKS = {
    **{f"{w} mm": (pair(bevelled(w)), w, 0) for w in (0.3, 1, 2, 5, 8)},
    "shallow bevel": (pair(bevelled(3, 0.3)), 3, 0),
    "stepped": (pair(stepped(1.5)), 1.5, 0),
    "plain strips": (pair(box(-3, 0, 3, 9)), 6, 0),
    "unequal": (pair(bevelled(4), stepped(2)), 2, 0),
    "offset": (pair(stepped(3), stepped(3, 1)), 2, 0.5),
    "over a ground": (pair(stepped(2.4), GROUND), 2.4, 0),
    "bevelled over a ground": (pair(bevelled(3), GROUND), 3, 0),
    "loop": (box(-2, -9, 12, 9) - box(2, -5, 8, 5) - box(-3, -GAP / 2, 3, GAP / 2), 4, 0),
}
ROUNDED = {
    "round ends": (pair(LineString([(0, 1), (0, 9)]).buffer(1)), 2),
    "round corners": (pair(box(-1.7, 0.3, 1.7, 9).buffer(0.3)), 4),
}


@pytest.mark.parametrize(("click", "turn_deg"), [(0, 0), (2.2 + 0.1j, 0), (-1 + 1j, 90), (1, 10)])
@pytest.mark.parametrize(("metal", "width", "middle"), NECKS.values(), ids=NECKS)
def test_a_strip_fills_its_neck(metal, width, middle, click, turn_deg):
    port, words = clicked(metal, click, turn_deg)
    assert (port.width_mm, port.feed.feed.length * 1e3) == pytest.approx((width, GAP), abs=0.005)
    assert middle_of(port, turn_deg) == pytest.approx(middle, abs=0.005)
    assert f"a strip {width:g} mm wide across a 0.5 mm gap" in words
    assert ASSUMED not in words


@pytest.mark.parametrize(("metal", "width", "middle"), NECKS.values(), ids=NECKS)
def test_a_bare_plate_follows_the_same_rule(metal, width, middle):
    found = read_file("a.gbr", drawing(metal, 40), Answers(feed=(0.4, 0.3)))
    assert found.content.feed_width_mm == pytest.approx(width, abs=0.005)
    assert f"the feed is {width:g} mm wide" in " ".join(found.notes)


@pytest.mark.parametrize("turn_deg", [0, 90, 170])
@pytest.mark.parametrize(("metal", "width"), ROUNDED.values(), ids=ROUNDED)
def test_rounding_does_not_narrow_a_track(metal, width, turn_deg):
    assert clicked(metal, 0.3, turn_deg)[0].width_mm == pytest.approx(width, rel=0.03)


@pytest.mark.parametrize("metal", [pair(POINTED), pair(POINTED, GROUND)])
def test_a_point_gets_a_strip_as_wide_as_the_gap_and_says_so(metal):
    port, words = clicked(metal, 0.2)
    assert (port.width_mm, middle_of(port).real) == pytest.approx((GAP, 0), abs=0.101)
    assert ASSUMED in words


def test_discs_get_a_narrow_strip_where_they_are_closest():
    port, _ = clicked(pair(Point(0, 6).buffer(6, quad_segs=32)), 0.5)
    assert GAP <= port.width_mm < 3 * GAP
    assert abs(middle_of(port)) < GAP


@pytest.mark.parametrize(
    "metal", [pair(GROUND), box(-12, -6, 12, 6) - box(-9, -GAP / 2, 9, GAP / 2)]
)
def test_a_slot_is_fed_at_the_click_and_says_so(metal):
    port, words = clicked(metal, 3)
    assert (port.width_mm, middle_of(port)) == pytest.approx((GAP, 3), abs=0.1)
    assert ASSUMED in words


@pytest.mark.parametrize(("width", "middle"), [(1, 0.8), (2, 0.5), (3, 0), (4, 0)])
def test_a_typed_width_rules_and_stays_in_the_neck(width, middle):
    port, words = clicked(pair(bevelled(3)), 0.8, width=[width])
    assert (port.width_mm, middle_of(port)) == pytest.approx((width, middle))
    assert ASSUMED not in words


@pytest.mark.parametrize("click", [(0, 0), (1.4, 0.2), (-2.5, 0), (0.5, -1.5), (4, 0.3), (-5.5, 0)])
def test_a_click_gives_the_gallery_s_dipole_its_own_port_without_the_job_file(click):
    designed = Scenario.from_dict({"element": {"kind": "printed-dipole"}}).element.board
    with zipfile.ZipFile(io.BytesIO(gerber_zip(designed))) as archive:
        files = [(e, archive.read(e)) for e in archive.namelist() if not e.endswith(".gbrjob")]
    answers = Answers(thickness=0.8, permittivity=4.3, port=[click])
    assert read_board(files, answers).content.ports == designed.ports
