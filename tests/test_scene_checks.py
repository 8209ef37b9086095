"""Version 2 of the scenario: what it holds, and what it refuses."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import InputError, Scenario
from core.geometry.clearance import UNCROWDED
from core.shapes.flat.checks import metal_area
from core.shapes.flat.mesh import plate_system
from core.solver.gaps import gaps_in
from tests.support import placed, rectangle, row

FLAT = {"kind": "flat-dipole"}
ARMS = [rectangle(-6, 0.5, 6, 12), rectangle(-6, -12, 6, -0.5)]
COMB = [[x / 2 + dx, z] for x in range(-120, 120) for dx, z in ((0, 40), (0.25, 2))]
GROUND = {"kind": "ground", "distance_mm": 0}


def plate(*outlines, **more):
    return {"element": {"kind": "plate", "outlines_mm": outlines, **more}, "array": {"count": 1}}


def ring(count):
    turns = np.arange(count) * 2 * np.pi / count
    return np.column_stack([9 * np.sin(turns), 9.4 - 9 * np.cos(turns)]).tolist()


@pytest.mark.parametrize(
    ("data", "field", "words"),
    [
        (
            plate([[0, 1], [9, 9], [9, 1], [0, 9]]),
            "element.outlines_mm",
            "1 crosses .* itself at x = 4.5, z = 5",
        ),
        (
            plate(*ARMS, rectangle(4, 4, 9, 9)),
            "element.outlines_mm",
            "outline 1 crosses or touches outline 3",
        ),
        (plate([[0, 1], [5, 1], [5, 1], [0, 9]]), "element.outlines_mm", "two points in one place"),
        (plate([[0, 1], [5, 1], [0, 1]]), "element.outlines_mm", "two points in one place"),
        (plate(*ARMS, gap_mm=0.8), "element.outlines_mm", "joins no metal above or below"),
        (plate(ARMS[0]), "element.outlines_mm", "joins no metal below"),
        (
            plate([[0, 0.5], [6, 9], [-6, 9]], ARMS[1]),
            "element.outlines_mm",
            "joins no metal above",
        ),
        (plate(rectangle(-9, -9, 9, 9)), "element.outlines_mm", "bypassed: metal runs past"),
        (
            plate(rectangle(-9, -9, 9, 9), rectangle(-8, -0.5, 2, 0.5)),
            "element.outlines_mm",
            "bypassed.* 5 mm round",
        ),
        (plate(ring(500), ring(101)), "element.outlines_mm", "too detailed: it has 601 points"),
        (
            plate([[-61, 0.5], *COMB, [61, 0.5]], ARMS[1]),
            "element.outlines_mm",
            "too detailed.*unknowns",
        ),
        (plate(rectangle(-400, 0.5, 400, 500), ARMS[1]), "element", "too large at 7 GHz"),
        (
            {"obstacles": [{"kind": "sheet", "width_mm": 900, "height_mm": 900}]},
            "obstacles",
            "obstacle 1: .*too large",
        ),
        (
            {"elements": {"2": plate(ARMS[0])["element"]}},
            "elements.2.outlines_mm",
            "joins no metal",
        ),
        (
            {"elements": {"2": {"diameter_mm": 1}}},
            "elements.2.diameter_mm",
            "elements.2.diameter_mm is 1",
        ),
        ({"elements": {"3": {}}}, "elements", "element 3, but the array has 2"),
        ({"elements": {"two": {}}}, "a key of elements", "whole number"),
        ({"elements": [{}]}, "elements", "by element number"),
        ({"turns_deg": [0, 0, 0]}, "turns_deg", "3 entries"),
        ({"obstacles": [{}, {"height_mm": 0}]}, "obstacles[2].height_mm", "from 1 to 2000"),
        (
            {"obstacles": [{"position_mm": [25, 20]}]},
            "obstacles[1].position_mm",
            "element 1 and obstacle 1 where they touch",
        ),
        ({"element": FLAT, "array": {"spacing_mm": 17}}, "array.spacing_mm", "only 1 mm apart"),
        (
            {"array": {"kind": "custom", "positions_mm": [[0, 0], [0, 0, 38]]}},
            "array.positions_mm",
            "only 1 mm apart",
        ),
        (
            {"plane": {"kind": "wall", "distance_mm": 16}},
            "plane.distance_mm",
            "only 0.5 mm from the wall.* 16.5 mm or more",
        ),
        (
            {"plane": {"kind": "ground", "distance_mm": 10}},
            "plane.distance_mm",
            "element 1 touches or crosses the ground",
        ),
        (
            {"element": {"kind": "discone"}, "plane": GROUND},
            "plane.distance_mm",
            "only of a mirrored shape",
        ),
        ({"element": {"kind": "monocone"}}, "plane", "must stand at height 0 on a ground"),
        ({"plane": {"kind": "floor"}}, "plane.kind", "wall, ground"),
        (
            {"element": {"kind": "profile", "lower_mm": [[1, 2], [0, 9]]}},
            "element.lower_mm[1]",
            "below z = 0",
        ),
        (
            {"element": {"kind": "profile", "lower_mm": [[2, -1], [0, -9]]}},
            "element.lower_mm[1]",
            "on the feed cylinder",
        ),
    ],
)
def test_refusal_names_the_cause(data, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        Scenario.from_dict(data)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    "data",
    [
        plate(rectangle(-20, -9, 20, 9), rectangle(-14, -0.5, 14, 0.5)),
        plate([*ARMS[0], ARMS[0][0]], ARMS[1][::-1], rectangle(9, -9, 11, 9)),
        plate(ring(40), rectangle(-9, -9, 9, -0.2), feed_width_mm=2, gap_mm=1.2),
        plate(
            [[0.5, 0.5], [6, 9], [-6, 9], [-0.5, 0.5], [-0.5, -0.5], [-6, -9], [6, -9], [0.5, -0.5]]
        ),
    ],
    ids=["slot", "closed twice, with a parasite", "strip overlaps the metal", "strip is drawn"],
)
def test_sound_drawings_are_accepted(data):
    shape = Scenario.from_dict(data).element.shape
    mesh = plate_system(shape, 7e9, UNCROWDED)
    assert mesh.facets.areas.min() > 0
    assert (
        0
        <= mesh.facets.areas.sum() - metal_area(shape) + 1e-15
        <= np.prod(shape.feeds[0][:2]) + 2e-15
    )


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.floats(1, 14), min_size=2, max_size=12), st.floats(0.2, 3))
def test_any_star_is_filled_exactly(radii, width):
    """The shoelace formula gives the area that the triangles must have."""
    spokes = np.array(radii) * np.exp(1j * np.linspace(0.15, np.pi - 0.15, len(radii)))
    star = [[2, 0.5], *np.column_stack([2 * spokes.real * 1.1, 0.6 + spokes.imag]), [-2, 0.5]]
    shape = Scenario.from_dict(plate(star, ARMS[1], feed_width_mm=width)).element.shape
    x, z = np.transpose(star)
    expected = (x @ np.roll(z, -1) - z @ np.roll(x, -1)) / 2 + 12 * 11.5 + width
    areas = plate_system(shape, 7e9, UNCROWDED).facets.areas
    assert areas.min() > 0
    assert areas.sum() * 1e6 == pytest.approx(expected)


def test_gaps_are_between_convex_hulls():
    """Plane geometry: the plates' nearest points are a corner and a face."""
    turned = placed([[0, 0], [0, 10]], element=FLAT, turns_deg=[0, 30])
    assert gaps_in(turned.scene).hulls[0, 1] == pytest.approx(
        0.01 - 0.008 * np.sin(np.pi / 6), rel=1e-4
    )
    facing = row(3, 50, element=FLAT, turns_deg=[90] * 3)
    assert facing.usual_sizes_mm[0] == 2
    assert row(3, 50, element=FLAT).usual_sizes_mm[0] == 18


def test_only_what_needs_version_2_is_saved_as_that():
    assert (
        Scenario.from_dict({"version": 2, "plane": None, "obstacles": []}).to_dict()
        == Scenario().to_dict()
    )
    assert Scenario().to_dict()["version"] == 1
    for data in ({"element": FLAT}, {"turns_deg": [5]}, {"plane": GROUND}, {"elements": {2: FLAT}}):
        stored = Scenario(**data).to_dict()
        assert stored["version"] == 2
        assert Scenario.from_dict(stored) == Scenario(**data)
