"""SVG that is easily misread. Expected values: the areas of rectangles, and the SVG standard."""

from math import hypot, pi
from pathlib import Path

import pytest

from formats.readers.results import MissingError
from tests.files.test_drawings import SQUARE, check, question, read, refused, svg

FAULTS = Path(__file__).parent / "faults"
SPOT = '<rect x="2" y="2" width="4" height="4" {}/>'
INKSCAPE = 'i:version="{}" width="100mm" height="100mm"'


def fault(name):
    return (FAULTS / f"{name}.svg").read_bytes()


def spotted(attributes, extra=""):
    """A square of 100 mm², with a spot of 16 mm² over it."""
    return svg(f"{extra}{SQUARE}<g class='top'><g>{SPOT.format(attributes)}</g></g>")


def size(drawing):
    left, bottom, right, top = drawing.metal.bounds
    return pytest.approx((right - left, top - bottom), abs=1e-3)


def gap(drawing):
    one, other = drawing.metal.geoms
    return pytest.approx(one.distance(other))


def gradient(*stops):
    return f'<linearGradient id="g">{"".join(f"<stop {each}/>" for each in stops)}</linearGradient>'


def test_a_colour_for_light_and_dark_pages():
    check(read(fault("unknown-colour")), 700, None, 2, 1)


def test_a_smooth_curve_mirrors_only_its_own_kind():
    check(read(fault("s-after-q")), 800, None, 2)
    check(read(svg('<path d="M0 0C5 0 15 0 20 0T20 20H0z"/>')), 400)


def test_a_mitre_is_bevelled_past_its_limit():
    sine = 7 / hypot(30, 7)  # of half the corner's angle
    assert read(fault("mitre")).metal.bounds[2] == pytest.approx(30 + 1.5 * sine, abs=1e-3)
    allowed = fault("mitre").replace(b'fill="none"', b'fill="none" stroke-miterlimit="5"')
    assert read(allowed).metal.bounds[2] == pytest.approx(30 + 1.5 / sine, abs=1e-3)


def test_an_outline_around_a_fill_is_asked_about():
    data = fault("outlined-fill")
    asked = question(data)
    assert asked.field == "layer"
    assert asked.choices[:2] == ["fills without outlines", "fills with outlines"]
    assert gap(read(data, layer=asked.choices[0])) == 0.8
    assert gap(read(data, layer=asked.choices[1])) == 0.3
    assert question(data.replace(b"lightgray", b"black")).choices[0] == "fills with outlines"


def test_an_outline_that_is_a_shape_of_its_own():
    edge = '<rect width="10" height="10" fill="none" stroke="red" stroke-width="2"/>'
    data = svg(f'<g id="Copper">{SQUARE}{edge}</g>')
    check(read(data, layer=question(data).choices[0]), 100)
    check(read(data, layer="Copper"), 144)


def test_the_unit_is_asked_first_if_it_decides_what_is_an_outline():
    data = svg('<rect width="80" height="80" stroke="red"/>', 'width="99" height="99"')
    assert question(data).field == "unit"
    check(read(data, unit="pt"), (80 * 25.4 / 72) ** 2)
    assert question(data, unit="mm").field == "layer"


def test_a_wide_loop_may_be_a_track():
    data = svg('<circle r="10" fill="none" stroke="black" stroke-width="2"/>')
    track, disc = question(data).choices[:2]
    check(read(data, layer=track), 40 * pi, holes=1)
    check(read(data, layer=disc), 100 * pi)


def test_tracks_on_a_board_are_offered_by_colour():
    data = svg('<rect width="50" height="50" fill="green"/><path d="M5 5h20" stroke="red"/>')
    assert "#ff0000" in question(data).choices
    check(read(data, layer="#ff0000"), 20)


def test_old_inkscape_has_90_pixels_to_the_inch():
    drawing = read(fault("inkscape-90dpi"))
    assert size(drawing) == (16, 41)
    assert "90 px to the inch" in drawing.notes[0]
    inch = '<rect width="90" height="1in"/>'
    assert size(read(svg(inch, INKSCAPE.format("0.91 r13725")))) == (25.4, 25.4)
    for version in ("0.92.4", "1.0"):
        assert size(read(svg(inch, INKSCAPE.format(version)))) == (25.4 * 90 / 96, 25.4)
    in_pixels = svg(inch, 'i:version="0.48" width="744" height="1052"')
    assert size(read(in_pixels, unit=question(in_pixels).choices[0])) == (25.4, 25.4)


def test_illustrators_pixels_are_points():
    data = fault("illustrator-px")
    assert question(data).choices[0] == "pt"
    assert size(read(data, unit="pt")) == (16, 41)
    assert question(svg(SQUARE, 'id="Layer_1" data-name="Layer 1"')).choices[0] == "pt"


@pytest.mark.parametrize(
    ("attributes", "extra"),
    [
        ('fill="rgb(255 255 255 / 100%)"', ""),
        ('fill="RGB(99.6%, 100%, 100%)"', ""),
        ('fill="hsl(0deg 0% 100%)"', ""),
        ('fill="#FFFFFF icc-color(press, 0, 0, 0, 0)"', ""),
        ('fill="light-dark(rgb(255, 255, 255), var(--dark, #121212))"', ""),
        ('fill="currentColor" color="snow"', ""),
        ('fill="url(#gone) white"', ""),
        ('fill="url(#g)"', gradient('stop-color="white"')),
        (
            'fill="url(#h)"',
            gradient('style="stop-color:#fff"') + '<radialGradient id="h" href="#g"/>',
        ),
        ("style=\"font-family:'a;fill:red'; FILL: /* paper */ White\"", ""),
        ('style="fill:black"', "<style>.top rect {fill: white !important}</style>"),
        ("", "<style>.top > g > rect {fill: white} .top > rect {fill: red}</style>"),
        ("", "<style>@media screen {.top {fill: white}} rect:hover {fill: red}</style>"),
        ('fill="white"', "<style>@media print {a {fill: red} rect {fill: red}}</style>"),
        ('fill="white"', "<style>text:first-child {fill: red}</style>"),
        ('fill="unset"', "<style>.top {fill: white}</style>"),
    ],
)
def test_ways_to_say_white(attributes, extra):
    check(read(spotted(attributes, extra)), 84, holes=1)


@pytest.mark.parametrize(
    ("attributes", "extra"),
    [
        ('fill="oklch(1 0 0)"', ""),
        ('fill="var(--paper)"', ""),
        ('fill="whit"', ""),
        ('fill="ffffff"', ""),
        ('fill="#fffff"', ""),
        ('fill="context-fill"', ""),
        ('fill="url(#gone)"', ""),
        ('fill="url(#p)"', '<pattern id="p"/>'),
        ('fill="url(#g)"', gradient("", 'stop-color="white"')),
        ('fill="url(#g)"', gradient("", 'stop-opacity="0"')),
        ('fill="white" opacity="0.5"', ""),
        ('style="filter:invert(1)"', ""),
        ('style="mix-blend-mode:difference"', ""),
        ('style="display:var(--shown)"', ""),
        ("", "<style>.top:last-child {fill: white}</style>"),
        ("", "<style>@media (min-width: 1px) {.top {display: none}}</style>"),
    ],
)
def test_paint_that_is_not_understood_is_asked_about(attributes, extra):
    data = spotted(attributes, extra)
    asked = question(data)
    assert (asked.field, asked.choices[0]) == ("layer", "unknown paint cut out")
    areas = {name: round(read(data, layer=name).metal.area) for name in asked.choices}
    assert areas == {
        "unknown paint cut out": 84,
        "unknown paint alone": 16,
        "unknown paint skipped": 100,
        "unknown paint filled in": 100,
        "all layers": 84,
    }


@pytest.mark.parametrize("paint", ['fill="coper"', 'fill="none" stroke="coper" stroke-width=".1"'])
def test_unknown_paint_is_asked_about_though_nothing_else_is_drawn(paint):
    data = svg(SPOT.format(paint))
    asked = question(data)
    assert "'coper'" in str(asked)
    check(read(data, layer=asked.choices[0]), 16)


@pytest.mark.parametrize(
    ("beside", "note"),
    [
        ('<circle r="50" fill="rgba(0,0,0,0.01)"/>', "almost transparent"),
        ('<g opacity=".1"><circle r="50" fill-opacity="10%"/></g>', "almost transparent"),
        ('<circle r="50" display="NONE"/><Circle r="50"/>', "'Circle' is not understood"),
        ('<circle r="50" systemLanguage="fr"/>', "languages"),
        ('<path d="M0 0h50" stroke="black" stroke-dasharray="2"/>', "dashed"),
        ('<set attributeName="fill" to="none"/>', "animations"),
        ('<style>@import url("a.css");</style>', "other files"),
        ('<g fill-rule="even-odd"/>', "'even-odd'"),
    ],
)
def test_what_is_left_out_is_noted(beside, note):
    drawing = read(svg(SQUARE + beside))
    check(drawing, 100)
    assert note in " ".join(drawing.notes)


THIN = 'fill="none" stroke="black" stroke-width=".1"'
CLIP = f'<clipPath id="c">{SQUARE}<g><circle r="50"/></g></clipPath>'


@pytest.mark.parametrize(
    ("body", "area"),
    [
        ('<path d="M0 0H10.V10.H0z"/>', 100),
        ('<path d="M0 0H10A0 5 0 0 0 10 10H0z"/>', 100),
        ('<path d="M0 0H10A1e11 1e11 0 0 0 10 10H0z"/>', 100),
        ('<path d="M5 5z" stroke="black" stroke-width="8" stroke-linecap="round"/>', 16 * pi),
        ('<path d="M5 5h0" stroke="black" stroke-width="8" stroke-linecap="square"/>', 64),
        ('<path d="M0 0H5H10" stroke="black" stroke-dasharray="1, 0"/>', 10),
        ('<path d="M0 0H5" transform="scale(4)" stroke="black" stroke-width="1mm" '
         'vector-effect="non-scaling-stroke"/>', 20),
        ('<rect style="width:5px; height:4px" width="9" height="9"/>', 20),
        ('<path d="M0 0H10" stroke="red" stroke-opacity="null" stroke-dasharray="null"/>', 10),
        ('<path d="M0 0H10Zz" stroke="red" stroke-linecap="square"/>', 10),
        ('<clipPath id="c"><rect width="10%" height="10%"/></clipPath>'
         '<svg width="20" height="20"><circle r="50" clip-path="url(#c)"/></svg>', 100),
        ('<ellipse rx="5"/>', 25 * pi),
        (f'<g {THIN}>{SQUARE}<circle cx="5" cy="5" r="2" stroke-dasharray="1"/></g>', 100),
        (f'{CLIP}<g {THIN} clip-path="url(#c)">{SQUARE}<circle cx="30" r="2"/></g>', 100),
        (f'{CLIP}<defs><circle id="a" r="8"/></defs><use href="#a" x="5" clip-path="url(#c)"/>',
         16 * pi),
        (f'<defs><g id="a">{SQUARE}</g><circle id="a" r="8"/></defs><use href="#a"/>', 100),
        (f'<switch><desc/><g systemLanguage="fr"/>{SQUARE}<circle r="50"/></switch>', 100),
        (f'{SQUARE}<svg width="0" overflow="visible"><circle r="50"/></svg>', 100),
    ],
)  # fmt: skip
def test_geometry(body, area):
    check(read(svg(body)), area)


@pytest.mark.parametrize(
    ("attributes", "cause"),
    [
        ('style="rotate:45deg"', "rotate is not read"),
        ('style="mask-image:url(#m)"', "mask"),
        ('style="transform:scale(2);transform-box:fill-box"', "transform-box"),
        ('transform="scale(2)" transform-origin="0"', "transform-origin"),
        ('clip-path="circle(50%)"', "clip 'circle"),
        ('opacity="half"', "opacity 'half'"),
        ('rx="-1"', "negative size"),
        ('stroke="red" stroke-width="1em"', "'1em'"),
    ],
)
def test_refusals(attributes, cause):
    refused(spotted(attributes), cause)


def test_every_choice_can_be_read():
    body = SPOT.format('fill="oops" stroke="red"') + '<circle r="9" fill="blue" stroke="red"/>'
    data = svg(f'<g id="a">{SQUARE}{body}</g><g id="b">{SQUARE}</g>')
    with pytest.raises(MissingError) as asked:
        read(data)
    assert len(asked.value.choices) > 4
    assert all(read(data, layer=name).metal.area > 1 for name in asked.value.choices)
