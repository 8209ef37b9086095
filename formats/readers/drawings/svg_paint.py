"""What an SVG fill or stroke is painted with. Paint that is not understood is UNKNOWN."""

import colorsys
import re
from xml.etree.ElementTree import Element

from PIL import ImageColor

from core.errors import brief

from ..results import unreadable
from .svg_frames import NUMBER
from .svg_style import IN_DOUBT, Style
from .svg_tree import URL, Tree
from .svg_xml import link_of, tag_of

WHITE = "#ffffff"
UNKNOWN = "unknown paint"

Coating = tuple[str, float]  # a colour's name, and its opacity

_SHARE = re.compile(rf"((?>{NUMBER}))(%?)")
_FUNCTION = re.compile(r"(rgb|hsl)a?\(([^()]*)\)")
_LIGHT_DARK = re.compile(r"light-dark\(((?:[^,()]++|\([^()]*+\))++),.*\)", re.S)
_NEARLY_WHITE = 245
_NEARLY_CLEAR = 0.04  # as faint as black at _NEARLY_WHITE
_MOST_LINKS = 20
_CLEAR = (WHITE, 0.0)


class Paints:
    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._coatings: dict[tuple[str, str], Coating] = {}
        self._gradients: dict[Element, Coating] = {}

    def of(self, style: Style, part: str, opacity: float) -> str | None:
        """The name of the fill's or the stroke's paint, if it shows. Nearly white is WHITE."""
        key = style[part], style["color"]
        if key not in self._coatings:
            self._coatings[key] = self._coating(*key)
        name, own_opacity = self._coatings[key]
        if not own_opacity:
            return None
        opacity *= own_opacity * opacity_of(style[f"{part}-opacity"])
        if opacity <= _NEARLY_CLEAR:
            if opacity:
                self._tree.notes.add("paint that is almost transparent is left out")
            return None
        if name == UNKNOWN or IN_DOUBT in style:
            return UNKNOWN
        if opacity >= 1 - _NEARLY_CLEAR:
            return name
        if name == WHITE:
            return self._unknown("white that is partly transparent")[0]
        self._tree.notes.add("paint that is partly transparent is taken as solid")
        return name if opacity > 0.5 else f"faint {name}"

    def _coating(self, written: str, current: str) -> Coating:
        if not (link := URL.fullmatch(written)):
            return self._plain(written, current)
        server = self._tree.find(link[1])
        if server is None and link[2]:
            return self._plain(link[2], current)
        if server is None or not tag_of(server).endswith("Gradient"):
            return self._unknown(f"the paint {brief(written)}")
        return self._gradient(server)

    def _plain(self, written: str, current: str) -> Coating:
        written = written.lower()
        if written == "none":
            return _CLEAR
        if written == "currentcolor":
            written = current
        try:
            *channels, opacity = _rgba(written)
        except ValueError:
            return self._unknown(f"the colour {brief(written)}")
        red, green, blue = (round(min(max(each, 0), 255)) for each in channels)
        is_white = min(red, green, blue) >= _NEARLY_WHITE
        return WHITE if is_white else f"#{red:02x}{green:02x}{blue:02x}", opacity

    def _gradient(self, gradient: Element, links: int = 0) -> Coating:
        """A gradient as one paint, if it is all metal or all not."""
        if gradient not in self._gradients:
            stops = [each for each in gradient if tag_of(each) == "stop"]
            source = None if stops else self._tree.find(link_of(gradient))
            if source is not None and links < _MOST_LINKS:
                self._gradients[gradient] = self._gradient(source, links + 1)
            else:
                self._gradients[gradient] = self._blend({self._stop(each) for each in stops})
        return self._gradients[gradient]

    def _blend(self, stops: set[Coating]) -> Coating:
        if len(stops) == 1:
            return stops.pop()
        if stops and all(name not in (WHITE, UNKNOWN) and share > 0.5 for name, share in stops):
            self._tree.notes.add("gradients are taken as solid")
            return "patterned", 1
        return self._unknown("a gradient that fades out")

    def _stop(self, stop: Element) -> Coating:
        style = self._tree.styles.in_place(stop)
        name, opacity = self._plain(style.get("stop-color", "black"), style["color"])
        opacity *= opacity_of(style.get("stop-opacity", "1"))
        return UNKNOWN if IN_DOUBT in style else name, opacity

    def _unknown(self, what: str) -> Coating:
        self._tree.notes.add(f"{what} is not understood")
        return UNKNOWN, 1


def opacity_of(written: str) -> float:
    try:
        return min(max(_number(written, 1), 0), 1)
    except ValueError:
        raise unreadable(f"the opacity {brief(written)} is not understood") from None


def _rgba(written: str) -> tuple[float, ...]:
    """Red, green and blue to 255, and opacity. svgelements would make an unknown colour black."""
    if pair := _LIGHT_DARK.fullmatch(written):
        written = pair[1].strip()  # the page is white
    written = written.partition(" icc-color(")[0].strip()
    if written == "transparent":
        return 0, 0, 0, 0
    if re.fullmatch(r"#[\da-f]+|[a-z]+", written):
        red, green, blue, alpha = (*ImageColor.getrgb(written), 255)[:4]
        return red, green, blue, alpha / 255
    call = _FUNCTION.fullmatch(written)
    parts = re.split(r"[\s,/]+", call[2].strip()) if call else []
    if not call or len(parts) not in (3, 4):
        raise ValueError(written)
    opacity = min(max(_number(parts[3], 1), 0), 1) if parts[3:] else 1
    if call[1] == "rgb":
        return *(_number(each, 255) for each in parts[:3]), opacity
    hue = _number(parts[0].removesuffix("deg"), 360) / 360 % 1
    saturation, lightness = (min(max(_number(each, 100) / 100, 0), 1) for each in parts[1:3])
    return *(255 * each for each in colorsys.hls_to_rgb(hue, lightness, saturation)), opacity


def _number(written: str, whole: float) -> float:
    """A number, or a percentage of `whole`."""
    if not (found := _SHARE.fullmatch(written)):
        raise ValueError(written)
    return float(found[1]) * (whole / 100 if found[2] else 1)
