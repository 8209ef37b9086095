"""DXF and Gerber files that could be misread in silence. Areas are those of rectangles."""

from pathlib import Path

import pytest

from tests.files.test_drawings import (
    FLASH,
    box,
    check,
    dxf,
    gerber,
    hatch,
    lines,
    outline,
    question,
    read,
    refused,
    region,
    svg,
    wide,
)

FAULTS = Path(__file__).parent / "faults"
ARMS = [box(-8, 0.5, 8, 20.5), box(-8, -20.5, 8, -0.5)]  # 640 mm²
BOARD = box(-12, -25, 12, 25)
GERBER_ARMS = "".join(map(region, ARMS))


def fault(name):
    return (FAULTS / name).read_bytes()


def noted(drawing, words):
    return any(words in note for note in drawing.notes)


def with_arms(draw):
    def both(space):
        for arm in ARMS:
            outline(space, arm, layer="CU")
        draw(space)

    return dxf(both)


def track(corners):
    words = [f"X{round(x * 1000)}Y{round(y * 1000)}" for x, y in [*corners, corners[0]]]
    return f"{words[0]}D02*" + "".join(f"{each}D01*" for each in words[1:])


@pytest.mark.parametrize(
    ("name", "area", "note"),
    [
        ("hatch-outermost.dxf", 800, None),
        ("frozen-insert.dxf", 800, "frozen layer OLD"),
        ("dashed-guide.dxf", 800, "dashed"),
        ("no-subclass.dxf", 640, None),
        ("text-with-line-break.dxf", 640, None),
        ("profile-on-copper.gbr", 640, "Profile"),
        ("open-comment.gbr", 640, "no closing *"),
        ("arc-off-centre.gbr", 640.1, "do not fit their centres"),
    ],
)
def test_files_that_were_misread(name, area, note):
    drawing = read(fault(name))
    assert drawing.metal.area == pytest.approx(area, abs=0.05)
    assert noted(drawing, note) if note else not drawing.notes


@pytest.mark.parametrize(("style", "area"), [(0, 596), (1, 500), (2, 900)])
def test_hatch_styles_go_by_shape_and_not_by_order(style, area):
    def rings(space):
        hatch(space, *(box(n, n, 30 - n, 30 - n) for n in (10, 0, 14, 5)))
        space[0].dxf.hatch_style = style

    assert read(dxf(rings)).metal.area == pytest.approx(area)


@pytest.mark.parametrize(
    ("state", "outer", "inner", "own", "is_shown"),
    [
        ("freeze", "X", "CU", "CU", False),
        ("freeze", "CU", "X", "CU", False),
        ("freeze", "X", "0", "0", False),
        ("freeze", "CU", "0", "X", False),
        ("off", "X", "0", "0", False),
        ("off", "CU", "X", "0", False),
        ("off", "X", "0", "CU", True),
        ("off", "CU", "0", "0", True),
    ],
)
def test_hidden_layers_in_nested_blocks(state, outer, inner, own, is_shown):
    def nested(space):
        getattr(space.doc.layers.add("x"), state)()
        outline(space.doc.blocks.new("pad"), box(20, 0, 30, 10), layer=own)
        space.doc.blocks.new("part").add_blockref("pad", (0, 0), {"layer": inner})
        space.add_blockref("part", (0, 0), {"layer": outer})

    assert read(with_arms(nested)).metal.area == pytest.approx(740 if is_shown else 640)


def test_a_hidden_layer_is_read_by_name_or_with_a_note():
    def frozen(space):
        space.doc.layers.add("Old").freeze()
        outline(space.doc.blocks.new("pad"), box(0, 0, 10, 10))
        space.add_blockref("pad", (0, 0), {"layer": "Old"})

    def off(space):
        space.doc.layers.add("Old").off()
        outline(space, box(0, 0, 10, 10), layer="Old")

    check(read(with_arms(frozen), layer="old"), 100)
    refused(dxf(frozen), "frozen layer Old")
    assert noted(read(dxf(off)), "Old is hidden")


@pytest.mark.parametrize(
    ("own", "of_block", "of_layer", "is_guide"),
    [
        ("L1", "BYLAYER", "Continuous", True),
        ("BYBLOCK", "L1", "Continuous", True),
        ("BYBLOCK", "BYLAYER", "L1", True),
        ("BYLAYER", "Continuous", "L1", True),
        ("BYLAYER", "L1", "Continuous", False),
        ("Dotless", "L1", "L1", False),
        ("ACAD_ISO04W100", "BYLAYER", "Continuous", True),  # not defined in the file
    ],
)
def test_linetypes(own, of_block, of_layer, is_guide):
    def guide(space):
        space.doc.linetypes.add("L1", [3, 2, -1])
        space.doc.linetypes.add("Dotless", [0])
        space.doc.layers.add("CU", linetype=of_layer)
        for arm in space:
            arm.dxf.linetype = "Continuous"
        outline(space.doc.blocks.new("guide"), box(0, 5, 5, 10), linetype=own)
        space.add_blockref("guide", (0, 0), {"layer": "CU", "linetype": of_block})

    assert read(with_arms(guide)).metal.area == pytest.approx(640 if is_guide else 615)


def test_a_layer_that_is_all_dashed_is_read_by_name():
    data = dxf(lambda s: outline(s, box(0, 0, 10, 10), linetype="DASHED"))
    refused(data, "dashed lines are left out")
    check(read(data, layer="0"), 100)


CU = {"layer": "CU"}
FRAMES = {
    "round": lambda s: s.add_circle((0, 0), 30, CU),
    "notched": lambda s: outline(s, [*BOARD, (-12, 2), (-10, 0), (-12, -2)], **CU),
    "touching": lambda s: outline(s, box(-8, -20.5, 8, 25), **CU),
    "overhung": lambda s: outline(s, box(-12, -20, 12, 25), **CU),
    "twice": lambda s: [outline(s, BOARD, **CU) for _ in "ab"],
    "doubled": lambda s: [s.add_circle((0, 0), radius, CU) for radius in (30, 32)],
    "with a mark outside": lambda s: [outline(s, BOARD, **CU), s.add_circle((40, 0), 1, CU)],
    "wide": lambda s: outline(s, BOARD, const_width=0.2, **CU),
}


@pytest.mark.parametrize("name", FRAMES)
def test_frames_are_asked_about(name):
    data = with_arms(FRAMES[name])
    asked = question(data)
    assert (asked.field, asked.choices[-1]) == ("layer", "CU")
    check(read(data, layer=asked.choices[0]), 640, pieces=2)


def test_a_frame_or_a_plate_is_the_users_choice():
    data = fault("frame-on-copper-layer.dxf")
    assert question(data).choices == ["0 inside the frame", "0"]
    check(read(data, layer="0 Inside the frame"), 640, pieces=2)
    check(plate := read(data, layer="0"), 560, holes=2)
    assert noted(plate, "0 inside the frame")


def test_frames_around_one_piece_around_strips_and_among_layers():
    notched = [(-8, -8), (8, -8), (8, 8), (1, 8), (0, -4), (-1, 8), (-8, 8)]
    data = dxf(lambda s: [lines(s, BOARD), outline(s, notched)])
    check(read(data, layer="0 inside the frame"), 244)
    data = dxf(lambda s: [lines(s, BOARD), *(wide(s, [(0, y), (0, 20 * y)], 2) for y in (1, -1))])
    check(read(data, layer=question(data).choices[0]), 76, pieces=2)
    data = with_arms(lambda s: [outline(s, BOARD, layer=name) for name in ("CU", "Edge")])
    assert question(data).choices == ["CU inside the frame", "CU", "Edge", "all layers"]


def test_a_ground_that_shares_the_frames_lines():
    data = dxf(lambda s: [lines(s, each) for each in (BOARD, box(-12, -25, 12, -0.5), ARMS[0])])
    check(read(data, layer=question(data).choices[0]), 24 * 24.5 + 320, pieces=2)


def test_plain_holes_are_not_taken_for_a_frames_contents():
    holes = [box(x, 10, x + 1, 11) for x in (-7, 6)]
    check(read(with_arms(lambda s: [outline(s, each, **CU) for each in holes])), 638, None, 2, 2)
    check(read(dxf(lambda s: [outline(s, each) for each in (BOARD, *holes)])), 1198, holes=2)


@pytest.mark.parametrize("more", ["second line", "50", "\n10\n", "0", "LINE\nend"])
def test_text_that_breaks_its_line(more):
    data = fault("text-with-line-break.dxf").replace(b"second line", more.encode())
    check(read(data), 640, pieces=2)


@pytest.mark.parametrize("version", ["AC1009", "AC1024"])
@pytest.mark.parametrize("gone", [["AcDbEntity"], ["AcDbPolyline", "AcDbHatch", "AcDbSpline"]])
def test_missing_subclass_markers(gone, version):
    def shapes(space):
        outline(space, box(0, 0, 10, 10), layer="a")
        hatch(space, box(0, 0, 10, 5), layer="b")
        space.add_open_spline([(0, 0), (8, 0), (0, 6), (0, 0)], 1, dxfattribs={"layer": "c"})
        space.add_mtext("words")

    text = dxf(shapes).decode().replace("AC1027", version)
    for marker in gone:
        text = text.replace(f"100\n{marker}\n", "")
    areas = [read(text.encode(), layer=name).metal.area for name in "abc"]
    assert areas == pytest.approx([100, 50, 24])


def test_a_file_without_a_version_keeps_its_polylines_closed():
    data = fault("no-subclass.dxf")
    check(read(data.replace(b"9\n$ACADVER\n1\nAC1015\n", b"")), 640, pieces=2)
    check(read(data.partition(b"ENDSEC\n")[2], unit="mm"), 640, pieces=2)


def test_damage_that_would_lose_metal_is_named():
    data = fault("no-subclass.dxf")
    refused(data.replace(b"\n0\nLWPOLYLINE", b"\nLWPOLYLINE"), "line 19 is 'LWPOLYLINE'")
    second = b"20.5\n0\nLWPOLYLINE"
    refused(data.replace(second, b"20.5\n0\nENDSEC\n0\nLWPOLYLINE"), "outside its ENTITIES")
    assert noted(read(data.replace(b"10\n8\n20\n20.5\n", b"")), "fewer corners")
    assert noted(read(data + data), "first EOF")


@pytest.mark.parametrize(
    ("draw", "note"),
    [
        (lambda s: s.add_text("ANT1", dxfattribs=CU), "text and dimensions"),
        (lambda s: outline(s, box(0, 10, 20, 15), **CU), "overlap are joined"),
        (lambda s: outline(s, box(20, 0, 30, 5), elevation=1.6, **CU), "different heights"),
        (lambda s: outline(s, box(20, 0, 30, 5), invisible=1, **CU), "invisible"),
    ],
)
def test_dxf_notes(draw, note):
    assert noted(read(with_arms(draw)), note)


@pytest.mark.parametrize(
    ("units", "across", "likeliest"),
    [
        (1, 30, "mm"),
        (1, 15, "mm"),
        (4, 1.6, "in"),
        (4, 1600, "mil"),
        (4, 0.041, "m"),
        (5, 41, "mm"),
    ],
)
def test_absurd_sizes_question_the_unit(units, across, likeliest):
    asked = question(dxf(lambda s: outline(s, box(0, 0, across, across / 2)), units))
    assert (asked.field, asked.choices[0]) == ("unit", likeliest)


@pytest.mark.parametrize(("units", "across", "mm"), [(1, 8, 203.2), (4, 550, 550), (4, 5, 5)])
def test_sizes_within_the_band_are_not_questioned(units, across, mm):
    check(read(dxf(lambda s: outline(s, box(0, 0, across, across)), units)), mm**2)


def test_every_format_questions_its_unit():
    check(read(fault("inch-header.dxf"), unit="mm"), 464, pieces=2)
    for data in (
        fault("inch-header.dxf"),
        gerber(GERBER_ARMS, "%FSLAX43Y43*%%MOIN*%"),
        svg('<rect width="16" height="41"/>', 'width="16in" height="41in" viewBox="0 0 16 41"'),
    ):
        asked = question(data)
        assert (asked.field, asked.choices[0]) == ("unit", "mm")


def test_other_layers_speak_for_the_unit():
    def pad_on_a_board(space):
        outline(space, box(0, 0, 3, 1), layer="pad")
        outline(space, BOARD, layer="board")

    assert noted(read(dxf(pad_on_a_board), layer="pad"), "pads alone")
    assert question(dxf(pad_on_a_board, units=1), layer="pad").choices[0] == "mm"


@pytest.mark.parametrize(
    "extra",
    [
        f"G04 #@! TA.AperFunction,Profile*%ADD10C,1*%G04 #@! TD*D10*{track(BOARD)}",
        f"%TA.AperFunction,NonMaterial*%{region(BOARD)}%TD.AperFunction*%",
        f"%TA.AperFunction,ViaDrill*%%ADD10C,3*%%TD*%{FLASH}",
        f"%ADD10C,0.1*%D10*{track(BOARD)}",
    ],
)
def test_gerber_shapes_that_are_not_copper(extra):
    check(drawing := read(gerber(extra + GERBER_ARMS)), 640, pieces=2)
    assert noted(drawing, "left out")


def test_gerber_copper_with_no_net_is_copper():
    data = gerber(f"%TF.FileFunction,Copper,L1,Top*%%TA.AperFunction,NonConductor*%{GERBER_ARMS}")
    check(read(data, layer="meant for another file"), 640, pieces=2)


@pytest.mark.parametrize(
    ("extra", "areas"),
    [
        (f"%TA.AperFunction,Other,Logo*%{region(box(20, 0, 25, 2))}%TD*%", [640, 650]),
        (f"%ADD10R,1X1*%D10*{track(BOARD)}", [640, 788]),
        ("%TF.FileFunction,Legend,Top*%", [640]),
        ("G04 #@! TF.FileFunction,Paste,Top*", [640]),
    ],
)
def test_gerber_doubts_are_asked_about(extra, areas):
    data = gerber(extra + GERBER_ARMS)
    offered = [read(data, layer=each).metal.area for each in question(data).choices]
    assert offered == pytest.approx(areas)


def test_a_pours_rim_is_no_frame_and_a_frame_can_be_kept():
    check(read(gerber(f"%ADD10R,0.2X0.2*%D10*{track(BOARD)}{region(BOARD)}")), 24.2 * 50.2)
    framed = gerber(f"%ADD10R,0.1X0.1*%D10*{track(BOARD)}{GERBER_ARMS}")
    check(read(framed, layer="all layers"), 654.8, pieces=3, holes=1)


@pytest.mark.parametrize(
    "body",
    [
        f"G04 a pad\n%ADD10R,5X4*%\n{FLASH}",
        "%ADD10R,5X4*%D10*G04 a pad\nX0Y0D03*",
        f"%AMA*\n0 a pad\n21,1,5,4,0,0,0*%%ADD10A*%{FLASH}",
    ],
)
def test_unclosed_comments_swallow_nothing(body):
    check(drawing := read(gerber(body)), 20)
    assert noted(drawing, "no closing *")


def test_gerber_oddities():
    assert read(gerber(f"G04 not IPNEG, and on\ntwo lines*{GERBER_ARMS}")).notes == ()
    assert noted(read(gerber(f"{region(ARMS[0])}M02*{region(ARMS[1])}")), "after the file’s end")
    refused(gerber(f"{region(ARMS[0])}%MOIN*%{region(ARMS[1])}"), "changes its unit")
    refused(gerber("%AMA*1,2,5,0,0*%%ADD10A*%"), "exposure 2")
    refused(gerber("%ADD10C,5X1X1X1*%"), "too many")
    refused(gerber(f"%SRX400Y400I1J1*%{region(box(0, 0, 0.5, 0.5))}%SR*%"), "too many shapes")
