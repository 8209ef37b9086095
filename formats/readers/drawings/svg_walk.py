"""The shapes that an SVG file shows, in the order in which they are painted."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from xml.etree.ElementTree import Element

import numpy as np
from svgelements import Matrix

from ..results import unreadable
from .areas import filled, painted
from .curves import Budget
from .svg_frames import fitted, moved, stretch, transform, view_box
from .svg_mark import Mark, Place
from .svg_page import Page
from .svg_paint import Paints, opacity_of
from .svg_paths import Subpath, subpaths_of
from .svg_shapes import SHAPES, SIZED_SHAPES, sized_commands
from .svg_strokes import stroked
from .svg_style import IN_DOUBT, Style
from .svg_tree import Tree
from .svg_xml import INKSCAPE, tag_of

_WINDOWS = ("svg", "symbol")
_MARKERS = ("marker", "marker-start", "marker-mid", "marker-end")
_NOT_READ = ("d", "translate", "rotate", "scale", "offset-path")
_AT_THE_ORIGIN = re.compile(r"(0(px|%)?|left|top)\s++(0(px|%)?|left|top)(\s++0(px)?)?")


class Walk:
    def __init__(self, tree: Tree, page: Page, flatness: float) -> None:
        self._tree, self._page, self._flatness = tree, page, flatness
        self._paints = Paints(tree)
        self._points, self._areas = Budget(), Budget()
        self._stroked = cache(stroked)
        self._subpaths: dict[object, tuple[Subpath, ...]] = {}

    def marks(self, root: Element) -> list[Mark]:
        """Every shape that leaves paint."""
        upright = Matrix(1, 0, 0, -self._page.squeeze, 0, 0)
        outside = Place(upright, self._page.viewport, {})
        if self._tree.styles.declared(root).get("display") == "none":
            return []
        shown = list(self._within(root, self._entered(root, outside)))
        # Of copies that lie on one another only the top one shows, and uniting them is slow.
        top = {mark.likeness: mark for mark in shown}
        return [mark for mark in shown if (mark.fill or mark.stroke) and top[mark.likeness] is mark]

    def _within(self, element: Element, place: Place) -> Iterator[Mark]:
        for child in self._tree.children(element):
            inner = self._entered(child, place)
            if tag_of(child) in SHAPES:
                yield from self._shape(child, inner)
            elif tag_of(child) not in _WINDOWS:
                yield from self._within(child, inner)
            elif window := self._window(child, element, inner):
                yield from self._within(child, window)

    def _entered(self, element: Element, outer: Place) -> Place:
        style = self._tree.styles.of(element, outer.style)
        _check(style)
        if any(style.get(name, "none") != "none" for name in _MARKERS):
            self._tree.notes.add("markers, such as arrowheads, are left out")
        for effect, plain in (("filter", "none"), ("mix-blend-mode", "normal")):
            if style.get(effect, plain) != plain:  # either can change a colour into any other
                self._tree.notes.add(f"a {effect} is not understood")
                style = {**style, IN_DOUBT: "yes"}
        place = replace(
            outer,
            matrix=transform(style.get("transform", "")) * outer.matrix,
            style=style,
            layer=_layer(element, outer.layer),
            opacity=outer.opacity * opacity_of(style.get("opacity", "1")),
        )
        if tag_of(element) == "use":
            place = _shifted(element, place)  # its clip moves with it
        return self._cut(element, place)

    def _cut(self, element: Element, place: Place) -> Place:
        """The place within an element's clip, if it has one."""
        if (clip := self._tree.clip(element)) is None:
            return place
        place = self._cut(clip, place)
        style = self._tree.styles.in_place(clip)
        _check(style)
        matrix = transform(style.get("transform", "")) * place.matrix
        inside = replace(place, matrix=matrix, style=style, opacity=0)
        windows = [each for each in self._tree.styles.ancestors(clip) if tag_of(each) in _WINDOWS]
        if len(windows) == 1:  # its percentages are of the window in which it is written
            inside = replace(inside, viewport=self._page.viewport)
        parts = list(self._within(clip, inside))
        if any(IN_DOUBT in each.place.style for each in parts):
            place = replace(place, style={**place.style, IN_DOUBT: "yes"})
        return replace(place, clip=painted([(each.inside("clip-rule"), True) for each in parts]))

    def _shape(self, element: Element, place: Place) -> Iterator[Mark]:
        matrix, style = place.matrix, place.style
        if matrix.a * matrix.d == matrix.b * matrix.c or style["visibility"] != "visible":
            return
        if not (subpaths := self._followed(element, place)):
            return
        self._points.spend(sum(len(each.points) for each in subpaths))
        has_inside = any(_has_inside(each) for each in subpaths)
        fill = self._paints.of(style, "fill", place.opacity) if has_inside else None
        stroke = self._paints.of(style, "stroke", place.opacity)
        pixel = 1 / self._page.pixels
        yield Mark(place, subpaths, fill, stroke, pixel, self._flatness, self._areas, self._stroked)

    def _followed(self, element: Element, place: Place) -> tuple[Subpath, ...]:
        """A shape's subpaths. They are kept for its next use at the same scale."""
        scale = stretch(place.matrix)
        if tag_of(element) in SIZED_SHAPES:
            commands = sized_commands(element, place.style, place.viewport)
            key: object = (tuple(commands), scale)
        else:
            commands, key = self._tree.commands(element), (element, scale)
        if key not in self._subpaths:
            self._subpaths[key] = tuple(subpaths_of(commands, self._flatness / scale, Budget()))
        return self._subpaths[key]

    def _window(self, element: Element, parent: Element, place: Place) -> Place | None:
        """Inside an inner <svg> or a <symbol>, which scales its contents and cuts them off."""
        if "refX" in element.attrib or "refY" in element.attrib:
            raise unreadable("a symbol has a refX or refY, which is not read; unlink its uses")
        place = _shifted(element, place)
        sizes: dict[str, str] = {}
        for source in (element, parent) if tag_of(parent) == "use" else (element,):
            given = (name for name in ("width", "height") if source.get(name, "auto") != "auto")
            sizes |= {name: source.attrib[name] for name in given}
        if not place.viewport.size and len(sizes) < 2:
            if view_box(element):
                raise unreadable("a symbol is sized by the page, but the page has no size")
            return place
        width, height = (
            place.viewport.length(sizes.get(name, "100%"), name) for name in ("width", "height")
        )
        if min(width, height) <= 0:
            return None
        if place.style.get("overflow") not in ("visible", "auto"):
            corners = moved(np.array([0, width, complex(width, height), 1j * height]), place.matrix)
            place = replace(place, clip=place.clipped(filled([corners]), self._areas))
        size = complex(*box[2:]) if (box := view_box(element)) else complex(width, height)
        matrix = fitted(element, width, height) * place.matrix
        return replace(place, matrix=matrix, viewport=replace(place.viewport, size=size))


def _check(style: Style) -> None:
    """Refuse what would change the metal, but is not read."""
    if any(style.get(name, "none") != "none" for name in ("mask", "mask-image")):
        raise unreadable("a shape has a mask, which is not read; cut the shape instead")
    for name in _NOT_READ:
        if style.get(name, "none") != "none":
            raise unreadable(f"the CSS property {name} is not read; save the drawing as plain SVG")
    if style.get("transform", "none") == "none":
        return
    if not _AT_THE_ORIGIN.fullmatch(style.get("transform-origin", "0 0")):
        raise unreadable("transform-origin is not read; save the drawing as plain SVG")
    if style.get("transform-box", "view-box") != "view-box":
        raise unreadable("transform-box is not read; save the drawing as plain SVG")


def _layer(element: Element, outer: str) -> str:
    """The layer's name: an Inkscape layer's, or else the outermost named group's."""
    is_layer = element.get(f"{INKSCAPE}groupmode") == "layer"
    if not is_layer and (outer or tag_of(element) != "g"):
        return outer
    names = (element.get(name) for name in (f"{INKSCAPE}label", "data-name", "id"))
    return next(filter(None, names), outer)


def _shifted(element: Element, place: Place) -> Place:
    x, y = (place.viewport.length(element.get(name, "").strip() or "0", name) for name in "xy")
    return replace(place, matrix=Matrix(1, 0, 0, 1, x, y) * place.matrix)


def _has_inside(subpath: Subpath) -> bool:
    """Whether its points stray from one straight line."""
    steps = subpath.points - subpath.points[0]
    longest = steps[np.abs(steps).argmax()]
    return bool(np.abs((steps * longest.conjugate()).imag).max() > 1e-12 * abs(longest) ** 2)
