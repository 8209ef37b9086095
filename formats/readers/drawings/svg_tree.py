"""Which of an SVG file's elements are drawn, what they refer to, and how much that adds up to."""

import re
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from core.errors import brief

from ..results import unreadable
from .curves import Budget
from .svg_paths import Command, commands_of, points_for
from .svg_shapes import SHAPES, path_data
from .svg_style import Styles
from .svg_xml import check_length, link_of, tag_of

URL = re.compile(r"""url\(\s*+["']?([^"')]*+)["']?\s*+\)\s*+(.*)""", re.I | re.S)

_GROUPS = ("svg", "g", "a", "switch")
_LEFT_OUT = {
    "text": "text is left out",
    "flowRoot": "text is left out",
    "image": "pictures are left out",
    "foreignObject": "embedded web content is left out",
}
_MOVING = ("script", "set", "animate", "animateTransform", "animateMotion", "animateColor")
_NEVER_DRAWN = {"defs", "title", "desc", "metadata", "style", "symbol", "clipPath", "mask", "view"}
_NEVER_DRAWN |= {"marker", "pattern", "linearGradient", "radialGradient", "filter", "font"}
_NEVER_DRAWN |= {"font-face", "color-profile", "cursor", *_MOVING}
_READ_AT_EACH_USE = {"viewBox", "preserveAspectRatio", "systemLanguage", "width", "height"}
_READ_AT_EACH_USE |= {"x", "y", "x1", "y1", "x2", "y2"}
_DEEPEST = 100


class Tree:
    def __init__(self, root: Element) -> None:
        self.notes: set[str] = set()
        self.styles = Styles(root, self.notes)
        self._by_id: dict[str, Element] = {}
        self._children: dict[Element, list[Element]] = {}
        self._clips: dict[Element, Element | None] = {}
        self._commands: dict[Element, list[Command]] = {}
        self._costs: dict[Element, tuple[int, int]] = {}
        self._budget = Budget()
        for element in root.iter():
            check_length("element", element.tag)
            for name in _READ_AT_EACH_USE.intersection(element.attrib):
                check_length(name, element.attrib[name])
            if own_id := element.get("id"):
                self._by_id.setdefault(f"#{own_id}", element)  # a browser takes the first
            if tag_of(element) in _MOVING:
                self.notes.add("scripts and animations are not run")
        # A short file can ask for millions of shapes, so they are counted before any is made.
        self._cost(root, 0)

    def find(self, link: str) -> Element | None:
        return self._by_id.get(link.strip(), self._by_id.get(unquote(link.strip())))

    def children(self, element: Element) -> list[Element]:
        """The elements that this one shows: for a <use>, the one that it names."""
        if element not in self._children:
            self._children[element] = self._shown_by(element)
        return self._children[element]

    def clip(self, element: Element) -> Element | None:
        """The <clipPath> that cuts an element."""
        if element not in self._clips:
            self._clips[element] = self._clip_named(self.styles.declared(element).get("clip-path"))
        return self._clips[element]

    def commands(self, element: Element) -> list[Command]:
        """The commands of a path, polygon or polyline."""
        if element not in self._commands:
            self._commands[element] = commands_of(path_data(element), tag_of(element))
        return self._commands[element]

    def _shown_by(self, element: Element) -> list[Element]:
        tag = tag_of(element)
        if tag in SHAPES:
            return []
        children = list(element)
        if tag == "use":
            children = [self._target(link_of(element))]
        drawn = [
            child
            for child in children
            if (self._is_drawn(child) or (tag, tag_of(child)) == ("use", "symbol"))
            and self._meets_conditions(child)
        ]
        if tag == "switch":
            drawn = drawn[:1]
        drawn = [each for each in drawn if self.styles.declared(each).get("display") != "none"]
        self.notes.update(_LEFT_OUT[tag_of(each)] for each in drawn if tag_of(each) in _LEFT_OUT)
        allowed = (*SHAPES, "use") if tag == "clipPath" else (*SHAPES, *_GROUPS, "use", "symbol")
        return [each for each in drawn if tag_of(each) in allowed]

    def _is_drawn(self, element: Element) -> bool:
        tag = tag_of(element)
        if tag in (*SHAPES, *_GROUPS, *_LEFT_OUT, "use"):
            return True
        if tag not in _NEVER_DRAWN and not tag.startswith("{"):  # editors keep their own data
            self.notes.add(f"the element {brief(tag)} is not understood, and is left out")
        return False

    def _meets_conditions(self, element: Element) -> bool:
        if "requiredExtensions" in element.attrib:
            return False
        languages = element.get("systemLanguage", "en")
        if re.search(r"(^|,)\s*+en\b", languages, re.I):
            return True
        self.notes.add("what is drawn only for languages other than English is left out")
        return False

    def _clip_named(self, written: str | None) -> Element | None:
        if written in (None, "none", "initial", "unset"):
            return None
        found = URL.fullmatch(written or "")
        if not found or tag_of(clip := self._target(found[1])) != "clipPath":
            raise unreadable(f"the clip {brief(written)} is not understood; cut the shape instead")
        if clip.get("clipPathUnits") == "objectBoundingBox":
            raise unreadable("a clip is sized by its object, which is not read; cut the shape")
        return clip

    def _target(self, link: str) -> Element:
        if (target := self.find(link)) is None:
            raise unreadable(f"it refers to {brief(link)}, which is not in the file")
        return target

    def _cost(self, element: Element, depth: int) -> tuple[int, int]:
        """Spend what an element costs to draw, in points. Gives that, and how deep it nests."""
        known = self._costs.get(element)
        if depth + (known[1] if known else 0) > _DEEPEST:
            raise unreadable(f"an element contains itself, or they nest over {_DEEPEST} deep")
        if known:
            self._budget.spend(known[0], shapes=0)
            return known
        cost, height = self._own_cost(element), 0
        self._budget.spend(cost, shapes=0)
        clip = self.clip(element)
        for inner in self.children(element) + ([] if clip is None else [clip]):
            inner_cost, inner_height = self._cost(inner, depth + 1)
            cost, height = cost + inner_cost, max(height, inner_height + 1)
        self._costs[element] = cost, height
        return cost, height

    def _own_cost(self, element: Element) -> int:
        declared = self.styles.declared(element)
        steps = max(declared.get("transform", "").count("("), 1)
        written = [*declared.values(), *(element.get(name, "") for name in _READ_AT_EACH_USE)]
        cost = 10 * steps + sum(map(len, written)) // 100
        if tag_of(element) in SHAPES:
            cost += 20 + points_for(self.commands(element))
        if tag_of(element) in ("circle", "ellipse") or "rx" in declared or "ry" in declared:
            cost += 80
        return cost
