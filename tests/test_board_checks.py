"""Boards that are refused, and the meshes of those that are not."""

import numpy as np
import pytest

import core
from benchmarks.board_designs import large_vivaldi
from core import InputError, Scenario
from core.array.solvable import solvable
from core.geometry.clearance import LONE, UNCROWDED
from core.reviews.requirement import Tolerance
from core.reviews.tolerance import tolerance_text
from core.shapes.board.board import Board
from core.shapes.board.mesh import SLAB, board_system, copper_on
from core.shapes.flat.checks import metal_area
from core.shapes.flat.geometry import FlatGeometry
from core.surfaces.system import SurfaceSystem
from core.surfaces.triangulation import edges_of
from tests.boards import alone, board, dipole, gap, patch, through
from tests.support import rectangle, row


def via(x, z, diameter_mm=0.4):
    return {"at_mm": [x, z], "diameter_mm": diameter_mm}


NOTCHED = [[-7, -7], [7, -7], [7, 7], [1, 7], [1, 2], [-1, 2], [-1, 7], [-7, 7]]
WIDE = rectangle(-100, -80, 100, 80)
FENCE = [via(x, z, 0.1) for x in range(-98, 99, 10) for z in range(-70, 71, 15)]
BAD = {
    "copper past the edge": (
        patch(front_mm=[rectangle(-5, -4, 7.2, 4)]),
        "front_mm",
        "off the slab at x = 7.2",
    ),
    "copper over a notch": (
        patch(outline_mm=NOTCHED, back_mm=[NOTCHED]),
        "front_mm",
        "off the slab at x = 0",
    ),
    "crossed outline": (
        patch(outline_mm=[[-7, -7], [7, 7], [7, -7], [-7, 7]]),
        "outline_mm",
        "crosses",
    ),
    "overlapping copper": (
        patch(front_mm=[rectangle(-5, -4, 1, 4), rectangle(0, -3, 5, 3)]),
        "front_mm",
        "crosses",
    ),
    "probe beside the patch": (patch(ports=[through(0, 5)]), "ports[1]", "misses the front copper"),
    "probe half off": (
        patch(ports=[through(5, 0)]),
        "ports[1]",
        "misses the front copper at x = 5.5",
    ),
    "probe with no ground": (patch(back_mm=[]), "ports[1]", "misses the back copper"),
    "probe off the slab": (patch(ports=[through(30, 0)]), "ports[1]", "off the slab"),
    "via beside the patch": (
        patch(vias=[via(0, 0), via(6, 0)]),
        "vias[2]",
        "misses the front copper",
    ),
    "via on the probe": (patch(vias=[via(0.3, -2.1)]), "ports[1]", "shorted by via 1"),
    "vias that overlap": (
        patch(vias=[via(0, 0), via(0.3, 0)]),
        "vias[2]",
        "overlaps or touches via 1",
    ),
    "probes that overlap": (
        patch(ports=[through(0, -2), through(0.5, -2)]),
        "ports[2]",
        "overlaps",
    ),
    "probes that cross": (
        patch(ports=[through(0, 0), through(0, 0, turn_deg=90)]),
        "ports[2]",
        "overlaps",
    ),
    "one gap twice": (dipole(ports=[gap([0, -0.4], [0, 0.4])] * 2), "ports[2]", "overlaps"),
    "gap too short": (
        dipole(ports=[gap([0, -0.4], [0, 0.2])]),
        "ports[1]",
        "front copper at its to_mm",
    ),
    "gap on the wrong face": (
        dipole(ports=[gap([0, -0.4], [0, 0.4], side="back")]),
        "ports[1]",
        "misses the back",
    ),
    "gap on solid copper": (dipole(ports=[gap([0, 3], [0, 4])]), "ports[1]", "shorts it"),
    "gap of no length": (
        dipole(ports=[gap([0, 0], [0, 0])]),
        "ports[1].to_mm",
        "0 mm from from_mm",
    ),
    "no port": (patch(ports=[]), "ports", "needs 1 to 16 ports"),
    "port with no place": (
        patch(ports=[{"kind": "through", "width_mm": 1}]),
        "ports[1].at_mm",
        "needs at_mm",
    ),
    "misspelt key": (patch(ports=[through(0, 0, widht=1)]), "ports[1]", "did you mean width_mm"),
    "no permittivity": (
        {k: v for k, v in patch().items() if k != "permittivity"},
        "permittivity",
        "needs permittivity",
    ),
    "loss in per cent": (patch(loss_tangent=2), "loss_tangent", "from 0 to 0.2"),
    "thickness in metres": (patch(thickness_mm=0.0016), "thickness_mm", "is it in metres"),
    "too large": (patch(outline_mm=rectangle(-190, -190, 190, 190)), "", "too large at 7 GHz"),
    "too detailed": (
        patch(vias=FENCE, outline_mm=WIDE, front_mm=[WIDE], back_mm=[WIDE]),
        "",
        "too detailed",
    ),
}


@pytest.mark.parametrize(("element", "key", "words"), BAD.values(), ids=BAD)
def test_a_bad_board_is_refused_with_its_cause_before_any_solving(element, key, words, monkeypatch):
    monkeypatch.setattr(SurfaceSystem, "filled", None)
    with pytest.raises(InputError, match=words) as refusal:
        solvable(alone(element))
    assert refusal.value.field == f"element.{key}".strip(".")


def test_a_fault_names_the_element_that_has_it():
    with pytest.raises(InputError, match=r"^elements\.2\.ports\[1\]: port 1 misses"):
        row(2, 50, elements={"2": patch(back_mm=[])})


def test_the_limits_admit_a_vivaldi_of_155_by_215_mm_at_channel_9():
    shape = large_vivaldi().element.shape
    assert not shape.is_symmetric
    assert shape.size_fault(9e9, LONE) is None


def test_a_large_board_near_a_wall_is_refused_before_its_fields_fill_the_memory(monkeypatch):
    monkeypatch.setattr(SurfaceSystem, "filled", None)
    design = large_vivaldi(0.7).replaced(plane={"kind": "wall", "distance_mm": 3})
    with pytest.raises(InputError, match="to stand so near other bodies"):
        core.network(design)


def test_a_long_board_s_tiers_share_out_the_band():
    shape, edges = large_vivaldi().element.shape, [2.9e9]
    while edges[-1] < 9e9:
        low, top = shape.tier(edges[-1] + 1)
        assert (low, shape.tier(top)) == (edges[-1], (low, top))
        edges.append(top)
    assert {5.4e9, 9e9} < set(edges)
    assert max(np.diff(edges)) < 1.1e9


def test_a_board_anywhere_in_the_scene_makes_the_file_version_3():
    mixed = row(2, 50, elements={"2": patch(vias=[via(3, 3)])})
    assert mixed.to_dict()["version"] == 3
    assert Scenario.from_dict(mixed.to_dict()) == mixed
    assert row(2, 50, element={"kind": "flat-dipole"}).to_dict()["version"] == 2


def test_a_port_stands_where_its_antenna_does():
    ports = [through(0, -2, antenna_mm=[3, 4]), through(2, 2)]
    scenario = alone(patch(ports=ports), turns_deg=[90])
    assert scenario.places * 1e3 == pytest.approx(np.array([[0, 3, 4], [0, 2, 2]]))


def random_board(seed):
    """Stars on both faces, whose edges cross, or nearly or exactly coincide."""
    rng = np.random.default_rng(seed)

    def star(least, most):
        turns = (np.arange(count := rng.integers(5, 14)) + 0.6 * rng.random(count)) / count
        corners = rng.uniform(least, most, count) * np.exp(2j * np.pi * turns)
        if seed % 2:  # its own mirror image
            right = corners[corners.real > 0.3]
            right = right[np.argsort(np.angle(right))]
            corners = np.r_[-1j * most, right, 1j * most, -right[::-1].conj()]
        return np.column_stack([corners.real, corners.imag])

    front, slab = star(4, 8), rectangle(-9, -9, 9, 9)
    back = (star(4, 8), front * (1 + 10 ** rng.uniform(-4, -1.5)), np.array(slab))[seed % 3]
    copper = {"front_mm": [front.tolist()], "back_mm": [back.tolist()], "vias": [via(0, 1)]}
    return board(
        slab, [through(0, -0.5, turn_deg=0 if seed % 2 else rng.uniform(0, 180))], **copper
    )


@pytest.mark.parametrize("seed", range(18))
def test_the_slab_s_surface_is_closed_and_has_the_drawn_areas(seed):
    """Each edge of a closed surface has two triangles; the areas are the polygons' own."""
    shape = Board.from_dict(random_board(seed)).shape
    system = board_system(shape, 7e9, UNCROWDED)
    mesh, areas = system.mesh, system.facets.areas
    assert shape.is_symmetric == bool(seed % 2)
    assert (edges_of(mesh.triangles[mesh.is_interface])[2] == 2).all()
    assert areas.min() > 1e-14
    slab_area = metal_area(FlatGeometry((shape.outline,)))
    for face, (copper, side) in enumerate(zip(shape.faces, (0.5, -0.5), strict=True)):
        assert areas[mesh.layers == side * shape.thickness].sum() == pytest.approx(slab_area)
        assert areas[copper_on(shape, mesh, face)].sum() == pytest.approx(
            metal_area(copper), rel=0.005
        )
    # By the divergence theorem, the triangles enclose the slab's volume only if all are labelled
    # by the side that their normals point to.
    outward = (mesh.regions == SLAB) @ np.array([-1, 1])
    assert outward @ np.linalg.det(system.facets.corners) / 6 == pytest.approx(
        slab_area * shape.thickness
    )
    in_port = system.impressed[0].any(axis=1)
    assert areas[in_port].sum() == pytest.approx(1e-3 * shape.thickness, rel=0.02)


def test_the_tolerance_says_when_a_higher_permittivity_does_not_fit(monkeypatch):
    design, tolerance = alone(patch(permittivity=3.9), frequency_ghz=12), Tolerance(0, 0.2)
    assert tolerance_text(design, tolerance) == "εr ±0.2"

    def refused(board, *_):
        return "too large" if board.permittivity.real > 4 else None

    monkeypatch.setattr("core.solver.limits.size_fault", refused)
    assert tolerance_text(design, tolerance) == "εr −0.2 (a higher εr is too large to solve)"
