"""Expected values: the areas and bounds of rectangles, discs, ellipses and parabolic segments."""

import io
import subprocess
import sys
from math import pi, sqrt
from pathlib import Path

import ezdxf
import numpy as np
import pytest

from core import InputError
from formats.readers.drawings import drawing_kind, read_drawing
from formats.readers.results import Answers, MissingError

MM_PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
SQUARE = '<rect width="10" height="10"/>'
GERBER_HEAD = "%FSLAX43Y43*%\n%MOMM*%\n"


def read(data, **answers):
    return read_drawing(drawing_kind("?", data), data, Answers(**answers))


def check(drawing, area, bounds=None, pieces=1, holes=0):
    metal = drawing.metal
    assert metal.geom_type == "MultiPolygon"
    assert metal.is_valid
    assert metal.area == pytest.approx(area, rel=3e-3)
    assert (len(metal.geoms), sum(len(each.interiors) for each in metal.geoms)) == (pieces, holes)
    assert bounds is None or metal.bounds == pytest.approx(bounds, abs=0.011)


def question(data, **answers):
    with pytest.raises(MissingError) as asked:
        read(data, **answers)
    return asked.value


def refused(data, cause, **answers):
    with pytest.raises(InputError, match=cause) as refusal:
        read(data, **answers)
    assert not isinstance(refusal.value, MissingError)


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def dxf(draw, units=4, binary=False):
    document = ezdxf.new(units=units)
    draw(document.modelspace())
    stream = io.BytesIO() if binary else io.StringIO()
    document.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else stream.getvalue().encode()


def outline(space, corners, **attributes):
    space.add_lwpolyline(corners, "xyb", close=True, dxfattribs=attributes)


def lines(space, corners, gap=0.0):
    for (x, y), end in zip(corners, corners[1:] + corners[:1], strict=True):
        space.add_line(end, (x + gap, y))


def hatch(space, *rings, **attributes):
    fill = space.add_hatch(dxfattribs=attributes)
    for ring in rings:
        fill.paths.add_polyline_path(ring)


def svg(body, page=MM_PAGE):
    spaces = (
        'xmlns="http://www.w3.org/2000/svg" xmlns:i="http://www.inkscape.org/namespaces/inkscape"'
    )
    return f"<svg {spaces} {page}>{body}</svg>".encode()


def gerber(body, head=GERBER_HEAD):
    return f"{head}{body}\nM02*\n".encode()


def region(corners):
    words = [f"X{round(x * 1000)}Y{round(y * 1000)}" for x, y in [*corners, corners[0]]]
    return f"G36*{words[0]}D02*" + "".join(f"{each}D01*\n" for each in words[1:]) + "G37*"


def hatch_with_its_own_edges(space):
    hatch(space, box(0, 0, 10, 10), box(2, 2, 4, 4))
    outline(space, box(0, 0, 10, 10))
    outline(space, box(2, 2, 4, 4))


def hatch_of_edges(space):
    path = space.add_hatch().paths.add_edge_path()
    path.add_line((10, 0), (-10, 0))
    path.add_arc((0, 0), 10, 0, 180, ccw=False)


def hatch_of_curves(space):
    path = space.add_hatch().paths.add_edge_path()
    path.add_ellipse((0, 0), (10, 0), 0.5, 180, 360)
    path.add_spline(None, [(-10, 0), (0, 12), (10, 0)], [0, 0, 0, 1, 1, 1], degree=2)


def island_in_a_hole(space):
    for radius in (10, 6, 2):
        space.add_circle((0, 0), radius)


def loose_half_disc(space):
    space.add_arc((0, 0), 10, 0, 180)
    space.add_line((-10, 0.02), (9.98, 0))


def rational_quarter_disc(space):
    space.add_rational_spline([(50, 0), (50, 50), (0, 50)], [1, sqrt(0.5), 1], degree=2)
    space.add_lwpolyline([(0, 50), (0, 0), (50, 0)])


def stretched_blocks(space):
    space.doc.blocks.new("disc", base_point=(1, 0)).add_circle((1, 0), 1)
    space.doc.blocks.new("oval").add_blockref("disc", (0, 0), {"xscale": 10, "yscale": -5})
    space.add_blockref("oval", (20, 0), {"rotation": 90}).grid((1, 2), (0, 30))


def wide(space, corners, width, close=False):
    space.add_lwpolyline(corners, "xyb", close=close, dxfattribs={"const_width": width})


BEHIND = {"extrusion": (0, 0, -1)}
DXF_SHAPES = {
    "hatch and edges": (hatch_with_its_own_edges, 96, (0, 0, 10, 10), 1, 1),
    "clockwise edge": (hatch_of_edges, 50 * pi, (-10, 0, 10, 10)),
    "curved edges": (hatch_of_curves, 25 * pi + 80, (-10, -5, 10, 6)),
    "island": (island_in_a_hole, 68 * pi, (-10, -10, 10, 10), 2, 1),
    "loose": (loose_half_disc, 50 * pi, (-10, 0, 10, 10)),
    "spline": (rational_quarter_disc, 625 * pi, (0, 0, 50, 50)),
    "blocks": (stretched_blocks, 100 * pi, (15, -10, 25, 40), 2),
    "bulge": (lambda s: outline(s, [(0, 0, 1), (20, 0)]), 50 * pi, (0, -10, 20, 0)),
    "old polyline": (
        lambda s: s.add_polyline2d([(0, 0, -1), (20, 0, 0)], "xyb", close=True),
        50 * pi,
        (0, 0, 20, 10),
    ),
    "ellipse": (lambda s: s.add_ellipse((0, 0), (0, 10), 0.5), 50 * pi, (-5, -10, 5, 10)),
    "mirrored": (lambda s: outline(s, box(1, 0, 5, 2), **BEHIND), 8, (-5, 0, -1, 2)),
    "mirrored hatch": (lambda s: hatch(s, box(1, 0, 5, 2), **BEHIND), 8, (-5, 0, -1, 2)),
    "mirrored circle": (lambda s: s.add_circle((5, 0), 2, BEHIND), 4 * pi, (-7, -2, -3, 2)),
    "solid": (lambda s: s.add_solid([(0, 0), (4, 0), (0, 3), (4, 3)]), 12, (0, 0, 4, 3)),
    "face": (lambda s: s.add_3dface(box(0, 0, 4, 3)), 12, (0, 0, 4, 3)),
    "mesh": (lambda s: s.add_polyface().append_face([(0, 0, 0), (4, 0, 0), (0, 3, 0)]), 6),
    "strip": (lambda s: wide(s, [(0, 0), (10, 0), (10, 10)], 2), 40, (0, -1, 11, 10)),
    "ring": (lambda s: wide(s, [(-5, 0, 1), (5, 0, 1)], 2, True), 20 * pi, (-6, -6, 6, 6), 1, 1),
    "taper": (lambda s: s.add_lwpolyline([(0, 0, 4, 2), (10, 0)], "xyse"), 30, (0, -2, 10, 2)),
    "overlap": (lambda s: [outline(s, box(x, x, x + 4, x + 4)) for x in (0, 2)], 28),
    "drawn twice": (lambda s: [outline(s, box(0, 0, 4, 4)) for _ in "ab"], 16),
    "lines twice": (lambda s: [lines(s, box(0, 0, 4, 4)) for _ in "ab"], 16),
    "shared side": (lambda s: [lines(s, box(x, 0, x + 4, 4)) for x in (0, 4)], 32),
    "gaps": (
        lambda s: [lines(s, box(x, x, 40 - x, 40 - x), 0.01) for x in (0, 10)],
        1200,
        None,
        1,
        1,
    ),
    "seam": (lambda s: [hatch(s, box(x, 0, x + 4, 4)) for x in (0, 4.0001)], 32),
    "narrow gap": (lambda s: [hatch(s, box(x, 0, x + 4, 4)) for x in (0, 4.02)], 32, None, 2),
}


@pytest.mark.parametrize("name", DXF_SHAPES)
def test_dxf_shapes(name):
    draw, *expected = DXF_SHAPES[name]
    check(read(dxf(draw)), *expected)


def test_curves_stay_within_a_hundredth_of_a_millimetre():
    for data in (
        dxf(lambda s: s.add_circle((0, 0), 4), units=1),
        svg('<circle r="1" transform="scale(101.6)"/>'),
        gerber("%ADD10C,203.2*%D10*X0Y0D03*"),
    ):
        edge = np.array(read(data).metal.geoms[0].exterior.coords) @ [1, 1j]
        assert np.abs(edge[1:] + edge[:-1]) / 2 == pytest.approx(101.6, abs=0.0101)
        assert len(edge) < 500


def test_dxf_layers():
    def board(space):
        outline(space, box(-9, -9, 19, 19), layer="Outline")
        hatch(space, box(0, 0, 1, 1), layer="TopSilk")
        space.doc.blocks.new("pad").add_solid([(0, 0), (4, 0), (0, 3)])
        space.add_blockref("pad", (0, 0), {"layer": "F.Cu"})
        space.add_text("antenna", dxfattribs={"layer": "Words"})

    data = dxf(board)
    asked = question(data)
    assert (asked.field, asked.choices) == ("layer", ["F.Cu", "Outline", "TopSilk", "all layers"])
    check(read(data, layer="f.cu"), 6)
    with pytest.raises(InputError, match=r"Outline, TopSilk, F\.Cu") as refusal:
        read(data, layer="B.Cu")
    assert refusal.value.field == "layer"


def test_dxf_says_what_it_leaves_out_and_does_not_ask():
    def sketch(space):
        outline(space, box(0, 0, 10, 10))
        space.add_line((20, 0), (30, 0))
        space.add_polymesh((2, 2))
        space.add_line((5, -5), (5, 15), {"layer": "Axes"})
        space.add_circle((5, 5), 2, {"layer": "Old"})
        space.doc.layers.add("Old").off()
        space.add_linear_dim((0, -5), (0, 0), (10, 0)).render()

    drawing = read(dxf(sketch))
    check(drawing, 100)
    assert all(word in " ".join(drawing.notes) for word in ("mesh", "enclose nothing", "Old"))
    assert read(dxf(hatch_with_its_own_edges)).notes == ()


def test_dxf_units():
    def plate(space):
        outline(space, box(0, 0, 2, 1))

    check(read(dxf(plate, units=1, binary=True)), 2 * 25.4**2)
    asked = question(dxf(plate, units=0))
    assert (asked.field, asked.choices[0]) == ("unit", "in")
    assert "2 × 1" in str(asked)
    check(read(dxf(plate, units=0), unit="cm"), 200)
    in_metres = dxf(lambda s: outline(s, box(0, 0, 80, 40)), units=6)
    assert question(in_metres).choices[0] == "mm"
    assert "own unit is 1000 mm" in read(in_metres, unit="mm").notes[0]
    bare = b"0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n9\n0\nENDSEC\n0\nEOF\n"
    assert question(bare).field == "unit"


def block_in_itself(space):
    space.doc.blocks.new("a").add_blockref("a", (0, 0))
    space.add_blockref("a", (0, 0))


def blocks_by_the_million(space):
    space.doc.blocks.new("a").add_circle((0, 0), 1)
    space.add_blockref("a", (0, 0)).grid((3000, 3000), (3, 3))


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda s: None, "no closed or filled shape"),
        (lambda s: lines(s, box(0, 0, 9, 9)[:2]), "enclose nothing"),
        (lambda s: s.add_polymesh((2, 2)), "mesh entities are not read"),
        (lambda s: s.add_circle((0, 0), float("nan")), "not finite"),
        (lambda s: outline(s, box(0, 0, 1e300, 1)), "absurdly large"),
        (lambda s: s.add_circle((0, 0), 5, {"extrusion": (0, 1, 0)}), "not flat"),
        (lambda s: s.add_blockref("gone", (0, 0)), "'gone' is not in the file"),
        (lambda s: outline(s, np.random.default_rng(0).random((2000, 2))), "cross or overlap"),
        (block_in_itself, "contains itself"),
        (blocks_by_the_million, "too many shapes"),
    ],
)
def test_dxf_refusals(draw, cause):
    refused(dxf(draw), cause)


def test_a_form_feed_in_a_dxf_value():
    data = dxf(lambda s: [s.add_text("scale here"), outline(s, box(0, 0, 4, 4))])
    check(read(data.replace(b"scale here", b"scale \f here")), 16)


def test_damaged_dxf():
    data = dxf(lambda s: s.add_circle((0, 0), 12.25))
    refused(data[: len(data) // 2], "cut short")
    refused(data.replace(b"12.25", b"12,25"), "damaged.*line")
    refused(dxf(island_in_a_hole, binary=True)[:5000], "damaged")
    refused(data + b" " * 2**24, "at most 10 MB")


RINGS = "M0 0H10V10H0z M2 2H6V6H2z"
WHITE_HOLE = '<rect x="2" y="2" width="4" height="4" fill="#fff"/>'
SVG_SHAPES = [
    ('<rect x="1" y="2" width="10" height="5"/>', 50, (1, -7, 11, -2)),
    ('<rect width="20" height="10" rx="2"/>', 184 + 4 * pi),
    ('<rect width="10%" height="96px"/>', 960),
    ('<ellipse cx="20" cy="20" rx="10" ry="5"/>', 50 * pi, (10, -25, 30, -15)),
    ('<polygon points="0,0 4,0 0,3"/>', 6),
    ('<path d="M0 0Q10 12 20 0z"/>', 80, (0, -6, 20, 0)),
    ('<path d="m0 0c0 10 10 10 10 0"/>', 60, (0, -7.5, 10, 0)),
    ('<path d="M0 10a10 10 0 0120 0z"/>', 50 * pi, (0, -10, 20, 0)),
    (f'<path d="{RINGS}"/>', 100),
    (f'<g fill-rule="evenodd"><path d="{RINGS}"/></g>', 84, None, 1, 1),
    ('<path d="M0 0H10V10H0z M2 2V6H6V2z"/>', 84, None, 1, 1),
    ('<path d="M0 0L10 10V0L0 10z" transform="skewX(45)"/>', 50, (0, -10, 20, 0), 2),
    (f'<g transform="translate(30)rotate(90) scale(2,1)">{SQUARE}</g>', 200, (20, -20, 30, 0)),
    (f'<rect width="100%" height="100%" fill="white"/>{SQUARE}{WHITE_HOLE}', 84, None, 1, 1),
    (f'<g id="arm">{SQUARE}</g><g id="slots">{WHITE_HOLE}</g>', 84, None, 1, 1),
    (f'<path d="{RINGS}" fill="none" stroke="red"/>', 84, (0, -10, 10, 0), 1, 1),
    ('<g stroke="red" fill="none"><path d="M0 0H4V3"/><line x2="4" y2="3"/></g>', 6),
    (f'{SQUARE}<path d="M10 5H20" stroke="black" stroke-width="2"/>', 120),
    ('<rect width="10" height="10" stroke="black" stroke-width="0.26"/>', 100),
    ('<path d="M0 5H20M22 5H42" stroke="black" stroke-width="2"/>', 80, None, 2),
    (f'{SQUARE}<g display="none"><circle r="50"/></g><circle r="40" opacity="0"/>', 100),
    (f'{SQUARE}<circle r="50" style="visibility:hidden"/><marker><circle r="40"/></marker>', 100),
    (f'{SQUARE}<circle class="a b" r="50"/><style>.b{{fill:none}} circle{{fill:red}}</style>', 100),
    (f'<defs><g id="a">{SQUARE}</g></defs><use href="#a" x="5"/>', 100, (5, -10, 15, 0)),
    (
        f'<symbol id="a" viewBox="0 0 10 10">{SQUARE}</symbol>'
        '<use href="#a" width="40" height="20"/>',
        400,
        (10, -20, 30, 0),
    ),
    (f'<clipPath id="c">{SQUARE}</clipPath><circle r="8" clip-path="url(#c)"/>', 16 * pi),
]


@pytest.mark.parametrize("case", SVG_SHAPES)
def test_svg_shapes(case):
    check(read(svg(case[0])), *case[1:])


@pytest.mark.parametrize(
    ("page", "unit", "area"),
    [
        ('width="2in" height="1in" viewBox="0 0 20 10"', None, 25.4**2),
        ('width="10cm" viewBox="0 0 50 50"', None, 400),
        ('width="100mm" height="20mm" viewBox="0 0 10 10"', None, 400),
        ('width="10mm" height="20mm" viewBox="0 0 10 10" preserveAspectRatio="none"', None, 200),
        ('width="96" height="96" viewBox="0 0 10 10"', "px", 25.4**2),
        ('width="100%" viewBox="0 0 10 10"', "mm", 100),
        ("", "pt", (254 / 72) ** 2),
    ],
)
def test_svg_units(page, unit, area):
    check(read(svg(SQUARE, page), unit=unit), area)
    if unit:
        assert "10 × 10" in str(question(svg(SQUARE, page)))


def test_svg_with_no_view_box_is_in_pixels():
    check(read(svg('<rect width="96" height="96"/>', 'width="100mm" height="100mm"')), 25.4**2)


def test_svg_layers_and_colours():
    board = '<rect width="50" height="50" fill="green"/>'
    arm = '<path d="M0 0H4V3z" fill="#b87333"/>'
    data = svg(f'<g id="base">{board}</g><g i:groupmode="layer" i:label="Copper">{arm}</g>')
    assert question(data).choices == ["Copper", "base", "all layers"]
    check(read(data, layer="Copper"), 6)
    check(read(data, layer="all layers"), 2500)
    check(read(svg("".join(f'<g id="g{n}">{SQUARE}</g>' for n in range(60)))), 100)
    assert question(svg(board + arm)).choices[0] == "#b87333"
    check(read(svg(board + arm), layer="#b87333"), 6)
    assert read(svg(f'{SQUARE}<text>a</text><image href="a.png"/>')).notes == (
        "pictures are left out",
        "text is left out",
    )


DOUBLINGS = "".join(
    f'<g id="a{n + 1}"><use href="#a{n}"/><use href="#a{n}"/></g>' for n in range(30)
)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (svg(""), "no closed or filled shape"),
        (svg(SQUARE)[:-9], "damaged"),
        (svg('<path d="M0 0H10V10L5 NaN 0 10z"/>'), "damaged"),
        (svg('<path d="M0 0H10V10L5z"/>'), "damaged"),
        (svg('<polygon points="0,0 9,0 9,9 5"/>'), "damaged"),
        (svg('<path d="M0 0H1e999V10z"/>'), "not finite"),
        (svg('<rect width="1,5" height="2"/>'), "'1,5'"),
        (svg(f'<g transform="matrix(1 0 0 1)">{SQUARE}</g>'), "transform"),
        (svg(f'<g mask="url(#m)">{SQUARE}</g>'), "mask"),
        (svg('<use href="other.svg#a"/>'), "not in the file"),
        (svg('<g id="a"><use href="#a"/></g>'), "contains itself"),
        (svg(f'<defs><g id="a0"/>{DOUBLINGS}</defs><use href="#a30"/>'), "too many shapes"),
        (b'<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>' + svg("&b;"), "entities"),
        (b'<!DOCTYPE svg [<!ENTITY a SYSTEM "other.txt">]>' + svg("&a;"), "entities"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_svg_refusals(data, cause):
    refused(data, cause)


ROUNDED = (
    "%AMRounded*0 A box, with $1 for its corners*\n$4=$1x2*21,1,$2,$3-$4,0,0,0*21,1,$2-$4,$3,0,0,0*"
    + "".join(f"1,1,$1+$1,{x}($2/2-$1),{y}($3/2-$1)*" for x in "+-" for y in "+-")
    + "%"
)
FLASH = "D10*X0Y0D03*"
CUT_IN = [(0, 0), (9, 0), (9, 9), (0, 9), (0, 3), (3, 3), (3, 6), (6, 6), (6, 3), (0, 3)]
GERBER_SHAPES = [
    (region(box(1, 2, 11, 7)), 50, (1, 2, 11, 7)),
    (region(CUT_IN), 72, None, 1, 1),
    (f"{region(box(0, 0, 9, 9))}%LPC*%{region(box(1, 1, 8, 8))}%LPD*%"
     f"{region(box(3, 3, 5, 5))}", 36, None, 2, 1),
    ("G75*G36*X9000Y0D02*G03X-9000I-9000D01*G01X9000D01*G37*", 40.5 * pi, (-9, 0, 9, 9)),
    ("G74*G36*X0Y0D02*Y9000D01*G02X9000Y0J9000D01*G01X0D01*G37*", 20.25 * pi, (0, 0, 9, 9)),
    ("%ADD10C,2*%D10*X0Y0D02*X10000D01*", 20 + pi, (-1, -1, 11, 1)),
    ("%ADD10C,2*%G54D10*G75*X5000Y0D02*G02X5000Y0I-5000J0D01*", 20 * pi, (-6, -6, 6, 6), 1, 1),
    ("%ADD10R,2X2*%D10*X0Y0D02*X5000Y5000D01*", 24, (-1, -1, 6, 6)),
    (f"%ADD10R,4X6X2*%{FLASH}", 24 - pi, (-2, -3, 2, 3), 1, 1),
    (f"%ADD10O,2X6*%{FLASH}", 8 + pi, (-1, -3, 1, 3)),
    (f"%ADD10P,8X4X45*%{FLASH}", 32, (-sqrt(8), -sqrt(8), sqrt(8), sqrt(8))),
    (f"{ROUNDED}%ADD10Rounded,1X8X4*%{FLASH}", 28 + pi, (-4, -2, 4, 2)),
    (f"%AMA*4,1,3,0,0,4,0,0,3,0,0,90*%%ADD10A*%{FLASH}", 6, (-3, 0, 0, 4)),
    (f"%AMA*20,1,2,0,0,8,0,0*5,0,4,4,0,1,0*%%ADD10A*%{FLASH}", 15.5, (0, -1, 8, 1), 1, 1),
    (f"%AMA*7,0,0,20,16,0.02,0*%%ADD10A*%{FLASH}", 36 * pi - 0.16, None, 4),
    (f"%AMA*22,1,4,2,0,0,0*%%ADD10A*%%LMX*%%LR90*%%LS2*%{FLASH}", 32, (-4, -8, 0, 0)),
    (f"%SRX3Y2I5J4*%{region(box(0, 0, 2, 2))}%SR*%", 24, (0, 0, 12, 6), 6),
]  # fmt: skip


@pytest.mark.parametrize("case", GERBER_SHAPES)
def test_gerber_shapes(case):
    check(read(gerber(case[0])), *case[1:])


def test_gerber_number_formats():
    inches = "G04 50% copper*\n%FSTAX24Y24*MOIN*%%IPPOS*%%OFA0B0*%%SFA1.0B1.0*%"
    pad = "%ADD10R,1X1*%D10*"
    check(read(gerber(f"{pad}X01Y-005D03*", inches)), 25.4**2, (12.7, -25.4, 38.1, 0))
    check(
        read(gerber(f"{pad}X4000D03*X4000D03*", "%FSLIX43Y43*%G71*")), 2, (3.5, -0.5, 8.5, 0.5), 2
    )
    assert question(gerber(pad + FLASH, "%FSLAX43Y43*%")).choices == ["in", "mm"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gerber(""), "no closed or filled shape"),
        (gerber(region(CUT_IN))[:-8], "cut short"),
        (gerber(region(CUT_IN).removesuffix("G37*")), "inside a region"),
        (gerber(FLASH), "D10 is used, but not defined"),
        (gerber("X0Y0D03*"), "before it chooses an aperture"),
        (gerber("%ADD10C,0*%D10*X0Y0D02*X9000D01*"), "no width"),
        (gerber("%ADD10C,nan*%"), "ADD10C,nan"),
        (gerber("%ABD12*%"), "ABD12"),
        (gerber(f"%ADD10C,{'1' * 100_000}q*%"), "is damaged"),
        (gerber("%MIA1B0*%"), "MIA1B0"),
        (gerber("%TF.FilePolarity,Negative*%"), "negative"),
        (gerber("%AMA*6,0,0,5,1,1,2,1,6,0*%%ADD10A*%"), "primitive 6"),
        (gerber("%AMA*1,1,1/0,0,0*%%ADD10A*%"), "cannot be worked out"),
        (gerber("G75*G36*X0Y0D02*G02X9000I1000D01*G37*"), "does not fit"),
        (gerber(f"%SRX9999Y9999I1J1*%{region(CUT_IN)}"), "too many shapes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_gerber_refusals(data, cause):
    refused(data, cause)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_drawings_are_known_by_their_contents(encoding, line_end):
    prolog = b'<?xml version="1.0" encoding="UTF-8"?>\n<!-- a -->\n<!DOCTYPE svg [<!ENTITY a "b">]>'
    for data in (
        b"999\nmade by hand\n" + dxf(lambda s: outline(s, box(0, 0, 10, 10))),
        prolog + svg(SQUARE),
        b"G04 top*\nG75*\n" + gerber(region(box(0, 0, 10, 10))),
    ):
        check(read(f"\n{data.decode()}\n".replace("\n", line_end).encode(encoding)), 100)


@pytest.mark.parametrize(
    "data", [b"", b"\x89PNG\0\1", b"0\n1\n", b"%MOM result * 2\n1 2", b"<html><svg></svg></html>"]
)
def test_other_files_are_not_taken_for_drawings(data):
    assert drawing_kind("txt", data) is None


def test_libraries_wait_for_a_drawing():
    code = (
        "import sys; from formats.readers.drawings import drawing_kind;"
        "drawing_kind('svg', b'<svg/>');"
        "assert not {'shapely', 'ezdxf', 'svgelements'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])
