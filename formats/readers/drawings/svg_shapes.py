"""SVG's plain shapes, as the path commands that the standard gives for them."""

from xml.etree.ElementTree import Element

from core.errors import brief

from ..results import unreadable
from .svg_frames import Viewport
from .svg_paths import Command
from .svg_style import Style
from .svg_xml import tag_of

SIZED_SHAPES = ("rect", "circle", "ellipse", "line")
SHAPES = ("path", "polyline", "polygon", *SIZED_SHAPES)


def path_data(element: Element) -> str:
    """The path data of a path, polyline or polygon."""
    tag = tag_of(element)
    if tag == "path":
        return element.get("d", "").strip().removeprefix("none")
    points = element.get("points", "").strip()
    if tag in SIZED_SHAPES or not points:
        return ""
    if any(letter in points for letter in "MmZzLlHhVvCcSsQqTtAa"):
        raise unreadable(f"the {tag} {brief(points)} is damaged")
    return f"M{points}Z" if tag == "polygon" else f"M{points}"


def sized_commands(element: Element, style: Style, viewport: Viewport) -> list[Command]:
    """The commands of one of SIZED_SHAPES. CSS may give the sizes of all but a line."""
    tag = tag_of(element)
    written = element.attrib if tag == "line" else style

    def sizes(*names: str) -> list[float]:
        return [viewport.length(written.get(name, "0"), name) for name in names]

    if tag == "line":
        return [("M", tuple(sizes("x1", "y1"))), ("L", tuple(sizes("x2", "y2")))]
    # A radius that is not given is the same as the other.
    given = [name for name in ("rx", "ry") if style.get(name, "auto") != "auto"]
    radii = sizes("r") if tag == "circle" else sizes(*given) or [0]
    extent = sizes("width", "height") if tag == "rect" else radii
    if min(*extent, *radii) < 0:
        raise unreadable(f"a {tag} in the SVG file has a negative size")
    if not min(extent):
        return []
    if tag == "rect":
        x, y = sizes("x", "y")
        return _rectangle(x, y, extent[0], extent[1], radii[0], radii[-1])
    (x, y), rx, ry = sizes("cx", "cy"), radii[0], radii[-1]
    ends = [(x, y + ry), (x - rx, y), (x, y - ry), (x + rx, y)]
    return [("M", ends[-1]), *(("A", (rx, ry, 0, 0, 1, *end)) for end in ends), ("Z", ())]


def _rectangle(
    x: float, y: float, width: float, height: float, rx: float, ry: float
) -> list[Command]:
    right, bottom = x + width, y + height
    if not rx or not ry:
        return [("M", (x, y)), ("H", (right,)), ("V", (bottom,)), ("H", (x,)), ("Z", ())]
    rx, ry = min(rx, width / 2), min(ry, height / 2)
    quarter = (rx, ry, 0, 0, 1)
    return [
        ("M", (x + rx, y)),
        ("H", (right - rx,)),
        ("A", (*quarter, right, y + ry)),
        ("V", (bottom - ry,)),
        ("A", (*quarter, right - rx, bottom)),
        ("H", (x + rx,)),
        ("A", (*quarter, x, bottom - ry)),
        ("V", (y + ry,)),
        ("A", (*quarter, x + rx, y)),
        ("Z", ()),
    ]
