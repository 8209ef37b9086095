"""A board, saved for its maker and read back."""

import io
import json
import warnings
import zipfile
from datetime import datetime

import pytest
import shapely
from gerbonara import LayerStack

import api
from core import InputError, Scenario
from formats.readers.boards import read_board
from formats.readers.drawings import read_drawing
from formats.readers.results import Answers
from formats.readers.scenario import read_scenario
from formats.writers.board import gerber_zip
from tests.boards import alone, patch, shared
from tests.files.fabrication import disc
from tests.support import ROOT, rectangle

RINGS = [rectangle(-6, -6, 6, 6), [list(each) for each in disc(1, 2, 6)], rectangle(0, 1, 2, 3)]
DESIGNS = {
    "patches": shared("printed-patch", 18),
    "monopoles": shared("printed-monopole", 20),
    "dipole": alone({"kind": "printed-dipole", "permittivity": 3.55, "loss_tangent": 0}),
    "an island in a hole": alone(
        patch(front_mm=RINGS, vias=[{"at_mm": [1, 2], "diameter_mm": 0.5}])
    ),
    "version 3": read_scenario((ROOT / "tests/files/stored/version-3.json").read_bytes()),
}


def region(outlines):
    whole = shapely.Polygon()
    for each in outlines:
        whole = whole.symmetric_difference(shapely.Polygon(each))
    return whole


def assert_same_copper(board, expected):
    for name in ("front_mm", "back_mm"):
        ours, theirs = (region(getattr(each, name)) for each in (board, expected))
        assert ours.symmetric_difference(theirs).area < 0.01
    assert region([board.outline_mm]).equals(region([expected.outline_mm]))
    assert board.vias == expected.vias
    assert (board.thickness_mm, board.shape.permittivity) == (
        expected.thickness_mm,
        expected.shape.permittivity,
    )


@pytest.mark.parametrize("ending", ["zip", "dxf"])
@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_it_is_read_back_as_the_same_board(design, ending, tmp_path):
    api.save_board(design, tmp_path / f"board.{ending}")
    with warnings.catch_warnings(action="ignore"):
        board = api.read(tmp_path / f"board.{ending}")
    assert_same_copper(board, design.lead_element.board)
    assert board.ports == design.lead_element.board.ports


@pytest.mark.parametrize("name", ["patches", "monopoles"])
def test_clicks_alone_find_the_same_ports(name):
    expected = DESIGNS[name].lead_element
    clicks = [(0.2 - x, z + 0.2) for x, z in (each.at_mm for each in expected.ports)]
    board = read_board([("a.zip", gerber_zip(expected))], Answers(port=clicks)).content
    assert_same_copper(board, expected)
    assert [each.feed for each in board.ports] == [each.feed for each in expected.ports]


def test_a_probe_gets_a_hole_that_clears_the_ground():
    """Else the connector's pin would be shorted on the board that is built."""
    files = zipfile.ZipFile(io.BytesIO(gerber_zip(DESIGNS["patches"].lead_element)))
    assert (
        "T1C1.250\n%\nG05\nT1\nX-9.0000Y-2.6000\nX9.0000Y-2.6000\n"
        in files.read("board-PTH.drl").decode()
    )
    ground, *pads = sorted(
        read_drawing("gerber", files.read("board-B_Cu.gbr"), Answers()).metal.geoms,
        key=lambda e: -e.area,
    )
    assert [round(ground.distance(each), 1) for each in pads] == [1.2, 1.2]
    slab = json.loads(files.read("board.gbrjob"))["MaterialStackup"][2]
    assert (slab["Thickness"], slab["DielectricConstant"], slab["LossTangent"]) == (1.6, 4.3, 0.02)


def unpacked(design, folder):
    zipfile.ZipFile(io.BytesIO(gerber_zip(design.lead_element.board))).extractall(folder)
    return folder


def read_by_gerbonara(folder):
    with warnings.catch_warnings(action="error"):
        return LayerStack.open(folder)


def painted(layer):
    """The area that gerbonara finds dark in a layer of regions."""
    area = shapely.Polygon()
    for each in layer.objects:
        shape = shapely.Polygon(each.outline)
        area = area | shape if each.polarity_dark else area - shape
    return area


def from_the_front(outlines):
    return region([[(-x, z) for x, z in each] for each in outlines])


@pytest.mark.parametrize(
    ("name", "holes"),
    [
        ("patches", [(-9, -2.6, 1.25), (9, -2.6, 1.25)]),
        ("monopoles", []),
        ("dipole", []),
        ("an island in a hole", [(-1, 2, 0.5), (0, -2, 0.5)]),
    ],
)
def test_another_reader_finds_the_layers_the_outline_and_the_holes(name, holes, tmp_path):
    board, stack = (
        DESIGNS[name].lead_element.board,
        read_by_gerbonara(unpacked(DESIGNS[name], tmp_path)),
    )
    assert {(side, use) for side in ("top", "bottom") for use in ("copper", "mask")} < {
        *stack.graphic_layers
    }
    assert (painted(stack["top copper"]) ^ from_the_front(board.front_mm)).area < 1e-4
    edge = shapely.Polygon([(each.x1, each.y1) for each in stack.outline.objects])
    assert (edge ^ from_the_front([board.outline_mm])).area < 1e-4
    drilled = [each for layer in stack.drill_layers for each in layer.objects]
    assert sorted((each.x, each.y, each.aperture.diameter) for each in drilled) == holes
    assert bool([*tmp_path.glob("*.drl")]) == bool(holes)


@pytest.mark.parametrize(
    ("name", "side", "joint"),
    [
        ("patches", "top", shapely.Point(9, -2.6).buffer(2)),
        ("patches", "bottom", shapely.box(2.65, -8.95, 15.35, 3.75)),  # an SMA's flange
        ("monopoles", "top", shapely.box(9.25, -9, 10.75, -4)),
        ("monopoles", "bottom", shapely.box(5.25, -9, 14.75, -4.25)),  # an edge SMA's legs
        ("dipole", "top", shapely.box(-1.5, -3, 1.5, 3)),
    ],
)
def test_the_mask_clears_each_feed_and_lies_only_well_inside_the_copper(
    name, side, joint, tmp_path
):
    stack = read_by_gerbonara(unpacked(DESIGNS[name], tmp_path))
    slab = from_the_front([DESIGNS[name].lead_element.board.outline_mm])
    mask, copper = slab - painted(stack[f"{side} mask"]), painted(stack[f"{side} copper"])
    assert mask.area > 0.1 * copper.area
    assert not mask.intersects(joint)
    assert copper.buffer(-0.95).covers(mask)


def test_every_file_states_what_a_maker_s_upload_checks(tmp_path):
    job = json.loads((unpacked(DESIGNS["patches"], tmp_path) / "board.gbrjob").read_text())
    date = job["Header"]["CreationDate"]
    assert datetime.fromisoformat(date).tzinfo
    assert set(job["Header"]["GenerationSoftware"]) == {"Vendor", "Application", "Version"}
    listed = {e["Path"]: (e["FileFunction"], e["FilePolarity"]) for e in job["FilesAttributes"]}
    assert set(listed) == {each.name for each in tmp_path.glob("*.gbr")}
    assert listed["board-F_Mask.gbr"] == ("Soldermask,Top", "Negative")
    assert listed["board-B_Mask.gbr"] == ("Soldermask,Bot", "Negative")
    for name, (function, polarity) in listed.items():
        text = (tmp_path / name).read_text()
        assert f"TF.FileFunction,{function}*\nG04 #@! TF.FilePolarity,{polarity}*" in text
    for name in (*listed, "board-PTH.drl"):
        text = (tmp_path / name).read_text()
        assert ("TF.SameCoordinates" in text, f"TF.CreationDate,{date}" in text) == (True, True)
    assert not [*tmp_path.glob("*.txt")]
    assert "mask lies only on broad copper" in (tmp_path / "README.md").read_text()


def test_only_a_board_is_saved_and_only_under_a_known_ending(run, tmp_path):
    with pytest.raises(InputError, match="is a bicone, and not a printed board"):
        api.save_board(Scenario(), tmp_path / "a.zip")
    api.save_scenario(DESIGNS["dipole"], tmp_path / "a.json")
    code, _, said = run("board", tmp_path / "a.json", "-o", tmp_path / "a.gbr")
    assert (code, "ends in .zip" in said, (tmp_path / "a.gbr").exists()) == (2, True, False)
    assert run("board", tmp_path / "a.json", "-o", tmp_path / "a.zip")[0] == 0
    assert zipfile.is_zipfile(tmp_path / "a.zip")
