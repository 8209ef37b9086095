"""How an SVG element is painted: its attributes, the style sheets and its own style, in turn."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from svgelements import Color

from core.errors import brief

from ..results import unreadable
from .curves import finite

Style = Mapping[str, str]

NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?"
WHITE = "#ffffff"
PIXELS = {"": 1.0, "px": 1.0, "pt": 96 / 72, "pc": 16.0, "in": 96.0}
PIXELS |= {"mm": 96 / 25.4, "cm": 96 / 2.54}

_INHERITED = {"fill", "fill-rule", "fill-opacity", "clip-rule", "color", "visibility"}
_INHERITED |= {"stroke", "stroke-width", "stroke-opacity", "stroke-linecap", "stroke-linejoin"}
_INHERITED |= {"stroke-dasharray", "marker", "marker-start", "marker-mid", "marker-end"}
_OWN = {"display", "opacity", "clip-path", "mask", "filter", "transform", "transform-origin"}
_OWN |= {"overflow", "vector-effect"}
_SIMPLE_SELECTOR = re.compile(r"(\*|[\w-]++)?+([.#][\w-]++)*+")
_MOST_RULES = 1000


def tag_of(element: Element) -> str:
    return element.tag.removeprefix("{http://www.w3.org/2000/svg}")


class Sheets:
    def __init__(self, root: Element) -> None:
        css = "".join("".join(each.itertext()) for each in root.iter() if tag_of(each) == "style")
        rules = []
        for rule in re.sub(r"(?s)/\*.*?(\*/|\Z)|@(import|charset)[^;]*", "", css).split("}"):
            selectors, _, body = rule.rpartition("{")
            if declared := _declarations(body):
                rules += [(each.strip("; \t\n"), declared) for each in selectors.split(",")]
        if len(rules) > _MOST_RULES:
            raise unreadable("its style sheet is too long; save it with presentation attributes")
        self.skipped = [name for name, _ in rules if not _SIMPLE_SELECTOR.fullmatch(name)]
        rules.sort(key=lambda rule: (rule[0].count("#"), rule[0].count("."), rule[0][:1].isalpha()))
        self._rules = [
            (set(re.findall(r"[.#]?[\w-]+", name)), declared)
            for name, declared in rules
            if name and name not in self.skipped
        ]

    def style(self, element: Element, parent: Style) -> Style:
        marks = {tag_of(element), f"#{element.get('id')}"}
        marks |= {f".{name}" for name in element.get("class", "").split()}
        own = {name: value.strip() for name, value in element.items() if name in _INHERITED | _OWN}
        for needed, declared in self._rules:
            if needed <= marks:
                own |= declared
        own |= _declarations(element.get("style", ""))
        inherited = {name: value for name, value in parent.items() if name in _INHERITED}
        return inherited | {name: value for name, value in own.items() if value != "inherit"}


def paint_of(style: Style, part: str) -> str | None:
    """The colour of the fill or the stroke, if it shows. Any that is nearly white is WHITE."""
    paint = style.get(part, "black" if part == "fill" else "none").lower()
    if paint == "currentcolor":
        paint = style.get("color", "black").lower()
    if paint in ("none", "transparent") or is_clear(style.get(f"{part}-opacity", "1")):
        return None
    if paint.startswith("url("):
        return "patterned"
    colour = Color(paint)
    if colour.alpha == 0:
        return None
    return WHITE if min(colour.red, colour.green, colour.blue) >= 245 else str(colour.hexrgb)


def is_clear(opacity: str) -> bool:
    return float(opacity.removesuffix("%")) <= 0


def length(written: str, whole: float | None = None) -> float:
    """A written length in user units. A percentage is of `whole`."""
    found = re.fullmatch(rf"\s*({NUMBER})\s*([a-z%]*)\s*", written.lower())
    units = PIXELS | ({"%": whole / 100} if whole else {})
    if not found or found[2] not in units:
        raise unreadable(f"the length {brief(written)} in the SVG file is not understood")
    return float(finite(float(found[1]) * units[found[2]]))


def _declarations(text: str) -> dict[str, str]:
    pairs = (each.partition(":") for each in text.replace("!important", "").split(";"))
    declared = {name.strip().lower(): value.strip() for name, _, value in pairs}
    return {name: value for name, value in declared.items() if name in _INHERITED | _OWN and value}
