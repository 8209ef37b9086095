"""One board, exported with the habits of many programs, is always the same board."""

import numpy as np
import pytest

from core import InputError
from formats.readers import read_path
from formats.readers.boards import read_artwork
from formats.readers.results import Answers
from tests.files.drawings import gerber, region
from tests.files.fabrication import (
    FR4,
    GROUND,
    HOLES,
    PATCH,
    SLAB,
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

MASK = layer(disc(112, -62, 2), disc(118, -57, 1))
PADS = np.array([110 - 57j, 115 - 57j, 120 - 57j, 111.3 - 59j, 116.5 - 58j, 119.2 - 63j])


@pytest.fixture(scope="module")
def plain():
    return patch_of(kicad())


def strokes(*paths, width=0.1):
    moves = "".join(
        f"X{round(x * 1e6)}Y{round(y * 1e6)}D0{1 if n else 2}*\n"
        for path in paths
        for n, (x, y) in enumerate(path)
    )
    return f"%LPD*%\n%ADD30C,{width}*%\nD30*\n{moves}"


def loop(*corners):
    return [*rectangle(*corners), rectangle(*corners)[0]]


def with_more(plot, commands):
    return plot.replace(b"M02*", f"{commands}M02*".encode())


def with_outline(plot):
    return kicad() | {"a-Edge_Cuts.gbr": plot}


def drilled(places, pads=PADS, diameter=0.4):
    face = layer(rectangle(105, -66, 125, -54), *(disc(e.real, e.imag, 0.8) for e in pads))
    holes = drills(*((e.real, e.imag, diameter) for e in places))
    return read_artwork([*kicad(face, face, holes).items()], Answers())


@pytest.mark.parametrize(
    "names",
    [
        "a_Copper_Signal_Top.gbr a_Copper_Signal_Bot.gbr a_Profile.gbr a.TXT a_Pads_Top.gbr",
        "mask.Top mask.Bot mask.Outline mask.Drill mask.StopTop mask.PosiBot",
        "art001.pho art002.pho outline.pho drl001.drl smd001023.pho dd001024.pho",
        "TOP.art BOTTOM.art OUTLINE.art a-1-2.drl SMTOP.art DRILL.art",
        "masktop.gbr maskbottom.gbr maskoutline.gbr mask.drl masktopmask.gbr",
        "silk-F_Cu.gbr silk-B_Cu.gbr silk-Edge_Cuts.gbr a.drl Top-Documentation.gbr",
    ],
)
def test_names_that_programs_give(names, plain):
    """The front, the back, the outline and the holes; and then files that do not matter."""
    contents = [*kicad().values(), MASK, MASK]
    assert patch_of(dict(zip(names.split(), contents, strict=False))) == plain


@pytest.mark.parametrize(
    "more",
    [
        {"a (1).gtl": PATCH},
        {"a-NPTH.drl": b""},
        {"rack.drl": b"T01 0.016in\nT02 0.047in\n"},
        {"a-drill.gbr": MASK},
        {"a.gbrjob": job({}, files=[("b-Edge.gbr", "Profile")])},
    ],
    ids=["copy", "no unplated holes", "tool rack", "drill guide", "renamed"],
)
def test_files_that_come_along_change_nothing(more, plain):
    found = opened(kicad() | more, port=(112.3, -61.8))
    assert found.content == plain
    assert not any("missing" in each for each in found.notes)


@pytest.mark.parametrize(
    "folders",
    [("out/gerber",) * 3 + ("out/drill",), ("", "", "mech", "out/nc"), ("", "", "", "drill")],
)
def test_subfolders_complete_a_set_but_an_old_revision_does_not(folders, tmp_path, plain):
    files = {f"{e}/{name}": data for e, (name, data) in zip(folders, kicad().items(), strict=True)}
    files[f"{folders[3]}/a-drl_map.gbr"] = MASK
    files |= {} if folders[0] else {f"old/v1/{name}": data for name, data in kicad().items()}
    for name, data in files.items():
        (path := tmp_path / name.lstrip("/")).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    assert read_path(tmp_path, Answers(**FR4, port="112.3,-61.8")).content == plain


def test_a_layer_named_for_the_ground_is_inner_if_there_is_a_bottom(plain):
    files = {"TOP.art": PATCH, "BOTTOM.art": GROUND, "OUTLINE.art": profile(), "a.drl": HOLES}
    assert patch_of(files | {"GND.art": layer(SLAB)}, layers="top,bottom") == plain
    planes = {"BOTTOM.art": layer(SLAB), "L2_GND.art": GROUND}
    assert patch_of(files | planes, layers="L1,L2") == plain


def test_an_inner_layer_with_no_pour_is_said_to_be_perhaps_a_negative():
    files = kicad(**{"a-In1_Cu.gbr": layer(rectangle(110, -63, 120, -57))})
    notes = opened(files, layers="L1,L2", port=(115, -60)).notes
    assert any("a-In1_Cu.gbr has no pour" in each for each in notes)


def test_a_negative_with_no_outline_ends_where_the_outer_layers_do():
    files = {"a.gtl": PATCH, "a.gp1": layer(disc(118, -57, 1)), "a.gbl": GROUND}
    board = patch_of(files, layers="L1,L2")
    assert np.ptp(board.outline_mm, axis=0) == pytest.approx([30, 20])


EDGE = loop(100, -70, 130, -50)
DIMENSION = [(100, -70.3), (100, -76)], [(130, -70.3), (130, -76)], [(100, -75), (130, -75)]
SHEET = [loop(50 - n, -120 - n, 250 + n, 30 + n) for n in (0, 5, 10)]


@pytest.mark.parametrize(
    "commands",
    [
        strokes(EDGE, *DIMENSION),
        strokes(EDGE, *SHEET),
        strokes([*EDGE[:-1], (100, -69.7)], SHEET[0]),
        region(SLAB) + strokes(loop(102, -68, 104, -66)),
    ],
    ids=["dimension lines", "a sheet's frames", "a gap, on a sheet", "a region with a cut-out"],
)
def test_what_else_is_on_the_outlines_layer_is_not_the_board(commands, plain):
    assert patch_of(with_outline(gerber(commands))) == plain


@pytest.mark.parametrize(
    "commands",
    [
        strokes(EDGE, width=0.254),
        strokes(SHEET[0], width=1) + region(rectangle(150, -118, 248, -90)),
    ],
    ids=["the outline", "a title block"],
)
def test_what_is_plotted_on_every_layer_is_not_copper(commands, plain):
    assert patch_of(kicad(with_more(PATCH, commands), with_more(GROUND, commands))) == plain


def test_an_outline_with_another_origin_is_asked_about():
    files = with_outline(profile(rectangle(94, -74, 124, -54)))
    with pytest.raises(InputError, match="much of the copper lies outside"):
        patch_of(files)
    assert patch_of(files, role="Edge_Cuts=outline")


def test_a_panel_of_hundreds_opens_at_any_board():
    step = b"%MOMM*%\n%SRX20Y20I35J25*%\n"
    files = {name: e.replace(b"%MOMM*%\n", step) for name, e in kicad(holes=None).items()}
    assert patch_of(files, port=(182.3, -36.8)) == patch_of(kicad(holes=None))


@pytest.mark.parametrize("places", [PADS.conj(), 230 - PADS.conj()], ids=["in y", "in x"])
def test_holes_that_are_mirrored_are_put_in_their_pads(places):
    artwork = drilled(places)
    assert [each.centre for each in artwork.holes] == pytest.approx(PADS)
    assert "mirrored" in artwork.files[-1].words


@pytest.mark.parametrize(
    ("pads", "bare"),
    [(PADS[:2], [102 - 68j, 128 - 68j, 102 - 52j]), (PADS[:0], 110 - 70.2j + 0.8 * np.arange(6))],
    ids=["tooling holes", "mouse bites"],
)
def test_holes_that_are_meant_to_miss_the_copper_raise_no_question(pads, bare):
    artwork = drilled([*pads, *bare], pads, diameter=0.5)
    assert artwork.question is None
    assert [each.centre for each in artwork.holes] == pytest.approx([*pads, *bare])


@pytest.mark.parametrize(
    "text",
    ["T1C16\n%\nT1\nX46457Y-22441", "M48\nMETRIC,000.000,TZ\nT1C0.4\n%\nT1\nX118000Y-57000"],
    ids=["sizes in mils", "zeros last"],
)
def test_other_spellings_of_a_drill_file(text):
    (hole,) = read_artwork([*kicad(holes=f"{text}\nM30\n".encode()).items()], Answers()).holes
    assert hole[:2] == pytest.approx((118 - 57j, 0.4), abs=0.01)


def test_flashes_that_do_not_repeat_their_operation_are_counted():
    with pytest.raises(InputError, match="over 100,000 pads"):
        patch_of(kicad(gerber("%ADD10C,1*%\nD10*\nX0Y0D03*\n" + "X1*\n" * 100_000)))


def test_a_square_pour_past_a_round_outline_is_only_cut_off():
    board = patch_of(with_outline(profile(disc(115, -60, 30))))
    assert np.ptp(board.outline_mm, axis=0) == pytest.approx([30, 30], abs=0.3)


@pytest.mark.parametrize("top", [-46, -35])
def test_a_line_round_the_ground_does_not_cut_the_antenna_off(top):
    front = layer(rectangle(109, -64, 121, -56), rectangle(105, top - 2, 125, top - 1))
    outline = gerber(strokes(loop(96, -74, 134, top), loop(99.5, -70.5, 130.5, -49.5)))
    files = kicad(front) | {"a-Edge_Cuts.gbr": outline}
    assert read_artwork([*files.items()], Answers()).outline.bounds == (96, -74, 134, top)


def test_vias_with_no_pads_are_not_moved_onto_a_row_of_surface_pads():
    row = 110 + 2 * np.arange(6)
    front = layer(rectangle(109, -64, 121, -56), *(disc(x - 5, -68, 0.8) for x in row))
    files = kicad(front, layer(SLAB), drills(*((x, -57, 0.4) for x in row)))
    holes = read_artwork([*files.items()], Answers()).holes
    assert [each.centre for each in holes] == pytest.approx(row - 57j)


def test_a_loop_round_the_antenna_on_the_outline_s_layer_is_not_the_board():
    loop = region(rectangle(105, -65.2, 125, -54.8))[5:-5].encode()
    back = layer(rectangle(108, -64.2, 122, -55.8))  # 1 mm short of the loop
    files = kicad(back=back, holes=None)
    looped = files | {"a-Edge_Cuts.gbr": profile().replace(b"M02*", loop + b"M02*")}
    assert patch_of(looped) == patch_of(files)


def test_holes_with_no_pads_in_a_board_of_one_face_raise_no_question():
    files = kicad(back=None, holes=drills((103, -67, 1), (127, -53, 1)))
    assert read_artwork([*files.items()], Answers()).question is None
