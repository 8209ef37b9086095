"""The shapes that an SVG file shows, in the order in which they are painted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from shapely.geometry.base import BaseGeometry
from svgelements import Matrix

from core.errors import brief
from core.units import Array

from ..results import unreadable
from .areas import filled, painted
from .curves import Budget
from .svg_shapes import SHAPES, fitted, lines_of, moved, size_of, stretch, transform, view_box
from .svg_style import Sheets, Style, is_clear, paint_of, tag_of

_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_DEEPEST = 100
_NOT_READ = {
    "text": "text is left out",
    "flowRoot": "text is left out",
    "image": "pictures are left out",
    "foreignObject": "embedded web content is left out",
}
_EFFECTS = ("filter", "marker", "marker-start", "marker-mid", "marker-end", "vector-effect")


@dataclass(frozen=True)
class Mark:
    """A shape. While the tree is walked, what an element hands down to its children."""

    matrix: Any
    page: complex  # the width and height that percentages refer to
    layer: str = ""
    style: Style = field(default_factory=dict)
    clip: BaseGeometry | None = None
    own_lines: tuple[Array, ...] = ()  # before `matrix`
    fill: str | None = None
    stroke: str | None = None

    @property
    def lines(self) -> list[Array]:
        return [moved(line, self.matrix) for line in self.own_lines]

    def area(self, rule: str = "fill-rule") -> BaseGeometry:
        return self.clipped(filled(self.lines, self.style.get(rule) == "evenodd"))

    def clipped(self, area: BaseGeometry) -> BaseGeometry:
        return area if self.clip is None else area.intersection(self.clip)


class Walk:
    def __init__(self, root: Element, flatness: float) -> None:
        self._root, self._flatness = root, flatness
        self._sheets, self._budget = Sheets(root), Budget()
        self._by_id = {f"#{each.get('id')}": each for each in root.iter() if each.get("id")}
        skipped = self._sheets.skipped[:3]
        self.notes = {f"the style rule for {brief(name)} is not applied" for name in skipped}

    def marks(
        self, element: Element, outer: Mark, depth: int = 0, user: Element | None = None
    ) -> Iterator[Mark]:
        """The shapes that an element shows. `user` is the <use> that calls for it, if one does."""
        if depth > _DEEPEST:
            raise unreadable(f"an element contains itself, or they nest over {_DEEPEST} deep")
        self._budget.spend(10, shapes=0)
        tag = tag_of(element)
        is_window = tag == "svg" or (tag == "symbol" and user is not None)
        if not is_window and tag not in ("g", "a", "switch", "use", *SHAPES, *_NOT_READ):
            return
        style = self._sheets.style(element, outer.style)
        if style.get("display") == "none" or is_clear(style.get("opacity", "1")):
            return
        here = self._entered(element, replace(outer, style=style), depth)
        if tag in _NOT_READ:
            self.notes.add(_NOT_READ[tag])
        elif tag in SHAPES:
            yield from self._shape(element, here)
        elif tag == "use":
            link = element.get("href") or element.get("{http://www.w3.org/1999/xlink}href", "")
            yield from self.marks(self._target(link), _shifted(element, here), depth + 1, element)
        else:
            if is_window and element is not self._root:
                here = _window(element, user, here)
            children = list(element)
            if tag == "switch":
                supported = [each for each in children if "requiredExtensions" not in each.attrib]
                children = supported[:1]
            for child in children:
                yield from self.marks(child, here, depth + 1)

    def _entered(self, element: Element, mark: Mark, depth: int) -> Mark:
        style = mark.style
        if style.get("mask", "none") != "none":
            raise unreadable("a shape has a mask, which is not read; cut the shape instead")
        if "transform" in style and style.get("transform-origin", "0").strip("0px "):
            raise unreadable("transform-origin is not read; save the drawing as plain SVG")
        if any(style.get(name, "none") != "none" for name in _EFFECTS):
            self.notes.add("markers and effects are left out")
        mark = replace(mark, matrix=transform(style.get("transform", "")) * mark.matrix)
        is_layer = element.get(f"{_INKSCAPE}groupmode") == "layer"
        if is_layer or (tag_of(element) == "g" and not mark.layer):
            names = (element.get(name) for name in (f"{_INKSCAPE}label", "data-name", "id"))
            mark = replace(mark, layer=next(filter(None, names), mark.layer))
        if (link := style.get("clip-path", "none")) == "none":
            return mark
        clip = self._target(re.sub(r"^url\(|[)'\"\s]", "", link))
        if clip.get("clipPathUnits") == "objectBoundingBox":
            raise unreadable("a clip is sized by its object, which is not read; cut the shape")
        bare = replace(mark, style=self._sheets.style(clip, {}))
        inside = self._entered(clip, bare, depth + 1) if depth < _DEEPEST else bare
        parts = [each for child in clip for each in self.marks(child, inside, depth + 1)]
        return replace(mark, clip=painted([(each.area("clip-rule"), True) for each in parts]))

    def _shape(self, element: Element, mark: Mark) -> Iterator[Mark]:
        scale = stretch(mark.matrix)
        if not scale or mark.style.get("visibility") in ("hidden", "collapse"):
            return
        self._budget.spend(20, shapes=0)
        lines = tuple(lines_of(element, mark.page, self._flatness / scale, self._budget))
        fill = paint_of(mark.style, "fill") if any(len(line) > 2 for line in lines) else None
        if lines:
            yield replace(mark, own_lines=lines, fill=fill, stroke=paint_of(mark.style, "stroke"))

    def _target(self, link: str) -> Element:
        if link not in self._by_id:
            raise unreadable(f"it refers to {brief(link)}, which is not in the file")
        return self._by_id[link]


def _shifted(element: Element, mark: Mark) -> Mark:
    x, y = (size_of(element, name, mark.page) for name in "xy")
    return replace(mark, matrix=Matrix(1, 0, 0, 1, x, y) * mark.matrix)


def _window(element: Element, user: Element | None, mark: Mark) -> Mark:
    """An inner <svg> or a <symbol>, which scales its contents and cuts them at its edges."""
    mark = _shifted(element, mark)
    sizers = {
        name: user if user is not None and name in user.attrib else element
        for name in ("width", "height")
    }
    if not mark.page and any(name not in each.attrib for name, each in sizers.items()):
        if view_box(element):
            raise unreadable("a symbol is sized by the page, but the page has no size")
        return mark
    width, height = (size_of(each, name, mark.page, "100%") for name, each in sizers.items())
    if mark.style.get("overflow") not in ("visible", "auto"):
        corners = np.array([0, width, complex(width, height), 1j * height])
        mark = replace(mark, clip=mark.clipped(filled([moved(corners, mark.matrix)])))
    page = complex(*box[2:]) if (box := view_box(element)) else complex(width, height)
    return replace(mark, matrix=fitted(element, width, height) * mark.matrix, page=page)
