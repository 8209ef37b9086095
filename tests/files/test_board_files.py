"""Finding a board's layers, holes and stack-up in its files."""

import io
import json
import zipfile

import pytest

import api
from core import InputError
from formats.readers.boards import read_board
from formats.readers.boards.excellon import read_holes
from formats.readers.results import Answers, MissingError
from tests.files.drawings import BOW_TIE_SVG, dxf
from tests.files.fabrication import (
    GROUND,
    HOLES,
    PATCH,
    SLAB,
    bounds,
    disc,
    drills,
    job,
    kicad,
    layer,
    opened,
    patch_of,
    profile,
)
from tests.support import rectangle

SILK = layer(rectangle(101, -69, 129, -51))
# The front, the back, the outline, the drills, and layers that are not copper.
NAMES = {
    "KiCad": "top-F_Cu.gbr top-B_Cu.gbr top-Edge_Cuts.gbr top-PTH.drl top-F_Mask.gbr top-B_Fab.gbr",
    "Altium": "m.GTL m.GBL m.GKO m.TXT m.GTO m.GBS m.GM13",
    "Altium X2": "m_Copper_Signal_Top.gbr m_Copper_Signal_Bot.gbr m_Profile.gbr m.txt m_Paste.gbr",
    "Eagle": "copper_top.gbr copper_bottom.gbr profile.gbr drill_1_16.xln soldermask_bottom.gbr",
    "old Eagle": "m.cmp m.sol m.dim m.drd m.plc m.stc",
    "EasyEDA": "Gerber_TopLayer.GTL Gerber_BottomLayer.GBL Gerber_BoardOutlineLayer.GKO "
    "Drill_PTH_Through.DRL Gerber_TopSilkLayer.GTO Gerber_DocumentLayer.GDL",
}


def test_a_patch_is_read_with_its_front_facing_y():
    """The files show the front, and from +y the element's x runs to the left."""
    board = patch_of(kicad())
    assert bounds(board.outline_mm) == bounds(*board.back_mm) == [-15, -10, 15, 10]
    assert bounds(*board.front_mm) == [-6, -4, 6, 4]
    assert [(each.at_mm, each.diameter_mm) for each in board.vias] == [((-3, 3), 0.4)]
    assert [(each.kind, each.at_mm, each.width_mm) for each in board.ports] == [
        ("through", (3, -2), 2.4)
    ]
    assert [len(each) for each in board.back_mm] == [4]  # the pin's clearance is closed


@pytest.mark.parametrize("names", NAMES.values(), ids=NAMES)
def test_layers_are_found_by_each_programs_names(names):
    files = dict(zip(names.split(), [PATCH, GROUND, profile(), HOLES, *[SILK] * 3], strict=False))
    assert patch_of(files | {"notes.pdf": b"%PDF\0\0"}) == patch_of(kicad())


def test_stated_functions_outrank_names():
    front = layer(rectangle(109, -64, 121, -56), function="Copper,L1,Top")
    listed = job({}, files=[("out/2.gbr", "Copper,L2,Bot"), ("top.gbr", "Legend,Top")])
    files = {"bottom.gbl": front, "2.gbr": GROUND, "3.gbr": profile(function="Profile,NP")}
    files |= {"top.gbr": SILK, "4": HOLES, "a.gbrjob": listed}
    assert patch_of(files) == patch_of(kicad())


def test_unnamed_layers_are_asked_for():
    files = {"one.gbr": PATCH, "two.gbr": GROUND, "outline.gbr": profile(), "a.drl": HOLES}
    with pytest.raises(MissingError, match="which layers are its copper") as asked:
        patch_of(files)
    assert asked.value.choices == ["one.gbr", "two.gbr", "solid", "none"]
    assert patch_of(files, layers="ONE,two.gbr") == patch_of(kicad())
    with pytest.raises(InputError, match="no one layer is called 'gbr'"):
        patch_of(files, layers="gbr,two")


def test_the_job_file_gives_the_stack_up_and_flags_overrule_it():
    stated = {"Thickness": 0.508, "DielectricConstant": "3.66", "LossTangent": "0.0037"}
    files = [*kicad(**{"a.gbrjob": job(stated)}).items()]
    board = read_board(files, Answers(port="112,-62")).content
    assert (board.thickness_mm, board.permittivity, board.loss_tangent) == (0.508, 3.66, 0.0037)
    assert read_board(files, Answers(port="112,-62", permittivity=3)).content.permittivity == 3


def test_what_is_missing_is_asked_for_and_a_material_s_name_is_no_permittivity():
    files = [*kicad(**{"a.gbrjob": job({"Thickness": 1.51, "Material": "FR4"})}).items()]
    for given, wanted in (({}, "permittivity"), ({"permittivity": 4}, "port")):
        with pytest.raises(MissingError) as asked:
            read_board(files, Answers(**given))
        assert asked.value.field == wanted
    notes = read_board(files, Answers(permittivity=4, port="112,-62")).notes
    assert any("lossless" in each for each in notes)


def test_two_of_four_layers_are_chosen_and_the_rest_is_said():
    stack = job(
        *({"Thickness": t, "DielectricConstant": e} for t, e in ((0.2, 3.9), (1, 4.5), (0.2, 3.9)))
    )
    blind = drills((110, -57, 0.3)).replace(b"M48", b"M48\n; #@! TF.FileFunction,Plated,3,4,Blind")
    inner = {"a-In1_Cu.gbr": GROUND, "a-In2_Cu.gbr": layer(SLAB), "a.gbrjob": stack, "b.drl": blind}
    files = [*kicad(**inner).items()]
    with pytest.raises(MissingError, match=r"chip antenna cannot be solved.*4 copper layers"):
        read_board(files, Answers())
    found = read_board(files, Answers(layers="top,L2", port="112,-62"))
    board, notes = found.content, " ".join(found.notes)
    assert (board.thickness_mm, board.permittivity, len(board.vias)) == (0.2, 3.9, 1)
    assert "left out are a-In2_Cu.gbr, a-B_Cu.gbr" in notes
    assert "import each port’s far field" in notes
    with pytest.raises(MissingError, match="εr"):  # the layers between differ
        read_board(files, Answers(layers="F_Cu,B_Cu", port="112,-62"))


@pytest.mark.parametrize(
    ("head", "places"),
    [
        ("METRIC\nT1C0.254", "X25.4Y-12.7\nY2.54"),
        ("INCH,TZ\nT1C0.01", "X10000Y-5000\nY1000"),
        ("INCH,LZ\nT01F00S00C0.01", "X01Y-005\nY001"),
        (";FILE_FORMAT=2:5\nINCH,TZ\nT1C0.01", "X100000Y-50000\nY10000"),
        ("METRIC,LZ,0000.00\nT1C0.254", "X00254Y-00127\nY000254"),
        ("M72\nT1C.01", "G91\nX1.0Y-0.5\nY0.6"),
        ("METRIC\nT1C0.254", "X25.4Y-12.7\nR1Y15.24"),
    ],
)
def test_excellon_number_formats(head, places):
    holes, slots, *_ = read_holes(f"M48\n{head}\n%\nT1\n{places}\nM30\n", True)
    assert [each.centre for each in holes] == pytest.approx([25.4 - 12.7j, 25.4 + 2.54j])
    assert ({each.diameter for each in holes}, slots) == ({0.254}, 0)


def test_unplated_holes_and_slots_are_no_vias():
    slot = b"M48\nMETRIC\nT1C0.5\n%\nT1\nX110.0Y-58.0G85X111.0Y-58.0\nM30\n"
    found = opened(kicad(**{"a-NPTH.drl": drills((115, -58, 1)), "b.drl": slot}), port=(112, -62))
    assert len(found.content.vias) == 1
    assert "slots or routed cuts (1); taken by a probe (1); unplated (1)" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"a.drl": HOLES[:-4]}, "'a.drl': the drill file is cut short"),
        ({"a.drl": HOLES.replace(b"T2C0.4\n", b"")}, "tool T2, but gives it no diameter"),
        ({"a.drl": HOLES.replace(b"X118", b"Q118")}, "is damaged"),
        ({"a.drl": b"holes\n"}, "'a.drl' is empty, or is not an Excellon file"),
        ({"a.drl": drills((12, 8, 1), (18, 13, 1), (5, 5, 1))}, "shifted, or in another number"),
        ({"a-F_Cu.gbr": PATCH[:-6]}, "'a-F_Cu.gbr': the Gerber file is cut short"),
        ({"a-Edge_Cuts.gbr": profile(rectangle(0, 0, 30, 20))}, "outside the board’s outline"),
        ({"a-B_Cu.gbr": b"\n"}, "'a-B_Cu.gbr' is empty"),
        ({"a.gbrjob": b"[1]"}, "'a.gbrjob': it is not laid out as"),
        ({"a-F_Cu.gbr": None, "a-B_Cu.gbr": None}, "none of its Gerber files is of copper"),
    ],
)
def test_a_damaged_set_is_refused_with_its_cause(changes, words):
    with pytest.raises(InputError, match=words):
        patch_of({name: data for name, data in (kicad() | changes).items() if data})


def test_a_dxf_with_layers():
    def draw(_, space):
        rings = {
            "Top": [rectangle(109, -64, 121, -56)],
            "Outline": [SLAB],
            "Bottom": [SLAB, disc(112, -62, 4)],
        }
        for name, own in rings.items():
            for ring in own:
                space.add_lwpolyline(ring, close=True, dxfattribs={"layer": name})
        for x, y, diameter in ((112, -62, 1.2), (118, -57, 0.4)):
            space.add_circle((x, y), diameter / 2, dxfattribs={"layer": "Drills"})

    assert patch_of({"a.dxf": dxf(draw)}) == patch_of(kicad())


def test_one_drawing_is_a_plate_unless_it_is_given_a_substrate(tmp_path):
    (path := tmp_path / "a.svg").write_bytes(BOW_TIE_SVG)
    with pytest.warns(UserWarning, match="a.svg"):
        plate = api.read(path, feed=(10, -20))
    with pytest.warns(UserWarning, match="a.svg"):
        board = api.read(path, port=(10, -20), thickness=0.8, permittivity=3.55)
    assert (plate.kind, board.kind, board.ports[0].kind, board.back_mm) == (
        "plate",
        "board",
        "gap",
        (),
    )
    assert bounds(board.outline_mm) == pytest.approx([-11, -16.5, 11, 16.5], abs=1e-3)


def test_convert_takes_a_folder_or_a_zip_and_names_the_flag_that_it_lacks(run, tmp_path):
    (folder := tmp_path / "gerbers").mkdir()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in kicad().items():
            (folder / name).write_bytes(data)
            archive.writestr(f"out/{name}", data)
    (tmp_path / "a.zip").write_bytes(packed.getvalue())
    flags = ["--thickness", 1, "--permittivity", 4.4, "--loss-tangent", 0.02]
    code, _, said = run("convert", folder, *flags)
    assert (code, "(--port)" in said, "x = 100.0 to 130.0" in said) == (2, True, True)
    for path in (folder, tmp_path / "a.zip"):
        code, out, said = run("convert", path, *flags, "--port", "112,-62", "--freq", 8)
        assert (code, "port 1 is a probe" in said) == (0, True)
        assert json.loads(out)["element"] == patch_of(kicad()).to_dict()
        assert json.loads(out)["frequency_ghz"] == 8
