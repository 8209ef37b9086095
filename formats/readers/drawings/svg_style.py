"""How an SVG element is styled: by its attributes, the style sheets and its own style, in turn."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from core.errors import brief

from ..results import unreadable
from .svg_css import Compound, Selector, declarations, rules
from .svg_xml import check_length, tag_of

Style = Mapping[str, str]

IN_DOUBT = "in doubt"  # in a style that a rule which is not understood may have changed

# The properties that children inherit, with their initial values.
_INHERITED = {
    "fill": "black",
    "fill-rule": "nonzero",
    "fill-opacity": "1",
    "clip-rule": "nonzero",
    "color": "black",
    "visibility": "visible",
    "paint-order": "normal",
    "stroke": "none",
    "stroke-width": "1",
    "stroke-opacity": "1",
    "stroke-linecap": "butt",
    "stroke-linejoin": "miter",
    "stroke-miterlimit": "4",
    "stroke-dasharray": "none",
} | dict.fromkeys(("marker", "marker-start", "marker-mid", "marker-end"), "none")
_ATTRIBUTES = {*_INHERITED, "display", "opacity", "clip-path", "mask", "filter", "overflow"}
_ATTRIBUTES |= {"transform", "transform-origin", "vector-effect", "stop-color", "stop-opacity"}
_ATTRIBUTES |= {"x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"}
_PROPERTIES = _ATTRIBUTES | {"d", "translate", "rotate", "scale", "offset-path", "transform-box"}
_PROPERTIES |= {"mask-image", "mix-blend-mode"}
_KEYWORDS = {
    "fill-rule": ("nonzero", "evenodd"),
    "clip-rule": ("nonzero", "evenodd"),
    "visibility": ("visible", "hidden", "collapse"),
    "stroke-linecap": ("butt", "round", "square"),
    "stroke-linejoin": ("miter", "round", "bevel"),
    "overflow": ("visible", "auto", "hidden", "scroll", "clip"),
}
_CASE_MATTERS = ("fill", "stroke", "clip-path", "transform")  # in the ids that they name
_FOR_ANY_PROPERTY = ("inherit", "initial", "unset", "revert")
_MOST_SHEET_MARKS = 100_000  # that part one rule, selector or name from the next
_MOST_STEPS = 500_000


@dataclass(frozen=True)
class Block:
    """The declarations between two braces, or in a style attribute."""

    normal: Style
    important: Style


class Styles:
    """A file's styles. Each element's is worked out once, however often it is reused."""

    def __init__(self, root: Element, notes: set[str]) -> None:
        self._notes = notes
        self._steps = 0
        self._parents = {child: parent for parent in root.iter() for child in parent}
        self._blocks: dict[str, Block] = {}
        self._declared: dict[Element, Style] = {}
        self._names: dict[Element, frozenset[str]] = {}
        self._rules: list[tuple[Selector, Block]] = []
        for selectors, body in rules(self._css(root)):
            self._spend(5 * sum(len(each.compounds) + 1 for each in selectors))
            if (block := self._block(body)).normal or block.important:
                self._rules += [(selector, block) for selector in selectors]
        self._rules.sort(key=lambda rule: rule[0].specificity)
        # A rule is filed under one name that it needs, so that few are tried on each element.
        self._filed: dict[str, list[int]] = defaultdict(list)
        for index, (selector, _) in enumerate(self._rules):
            self._filed[min(selector.compounds[-1].needs, default="*")].append(index)

    def of(self, element: Element, parent: Style) -> Style:
        """An element's style under a parent's. It has every inherited property."""
        handed_down = (*_INHERITED, IN_DOUBT)
        style = _INHERITED | {name: parent[name] for name in handed_down if name in parent}
        for name, value in self.declared(element).items():
            if value == "initial" and name in _INHERITED:
                style[name] = _INHERITED[name]
            elif value == "inherit" and name in parent:
                style[name] = parent[name]
            elif value not in _FOR_ANY_PROPERTY and (name, value) != ("color", "currentcolor"):
                style[name] = value
        return style

    def in_place(self, element: Element) -> Style:
        """An element's style where it stands in the file, as clips and gradients have theirs."""
        style: Style = {}
        for each in reversed([element, *self.ancestors(element)]):
            self._spend(5)
            style = self.of(each, style)
        return style

    def declared(self, element: Element) -> Style:
        """What is said of the element itself."""
        if element not in self._declared:
            self._declared[element] = self._cascaded(element)
        return self._declared[element]

    def _cascaded(self, element: Element) -> Style:
        tried = [
            index for name in ("*", *self._names_of(element)) for index in self._filed.get(name, ())
        ]
        self._spend(len(tried))
        candidates = (self._rules[index] for index in sorted(tried))
        matching = [rule for rule in candidates if self._matches(rule[0].compounds, element)]
        blocks = [block for selector, block in matching if selector.is_understood]
        blocks.append(self._block(element.get("style", "")))
        style: dict[str, str] = {}
        for name, value in element.items():
            if name in _ATTRIBUTES and value.strip():
                style |= self._checked(name, value.strip())
        for each in [block.normal for block in blocks] + [block.important for block in blocks]:
            style |= each
        for selector, block in matching:
            if selector.is_understood:
                continue
            if not {**block.normal, **block.important}.items() <= style.items():
                self._notes.add(f"the style rule for {brief(selector.text)} is not understood")
                style[IN_DOUBT] = "yes"
        return style

    def _matches(self, compounds: tuple[Compound, ...], element: Element) -> bool:
        places = [element]  # where the next compound, going outwards, may be met
        for compound in reversed(compounds):
            self._spend(len(places) * (1 + len(compound.needs) // 10))
            met = [each for each in places if compound.needs <= self._names_of(each)]
            if not met or compound is compounds[0]:
                return bool(met)
            if compound.is_child:
                places = [self._parents[each] for each in met if each in self._parents]
            else:
                places = self.ancestors(met[0])
        return False

    def ancestors(self, element: Element) -> list[Element]:
        found = []
        while element in self._parents:
            element = self._parents[element]
            found.append(element)
        self._spend(len(found))
        return found

    def _names_of(self, element: Element) -> frozenset[str]:
        """The simple selectors that an element meets."""
        if element not in self._names:
            self._spend(element.get("class", "").count(" "))
            names = [tag_of(element), f"#{element.get('id', '')}"]
            names += [f".{name}" for name in element.get("class", "").split()]
            if element not in self._parents:
                names.append(":root")
            self._names[element] = frozenset(names)
        return self._names[element]

    def _block(self, body: str) -> Block:
        if body not in self._blocks:
            self._spend(body.count(";"))
            normal: dict[str, str] = {}
            important: dict[str, str] = {}
            for name, value, is_important in declarations(body):
                if name in _PROPERTIES:
                    (important if is_important else normal).update(self._checked(name, value))
            self._blocks[body] = Block(normal, important)
        return self._blocks[body]

    def _checked(self, name: str, value: str) -> Style:
        """One declaration in its plain form, or none if a browser would pass over it."""
        check_length(name, value)
        if name not in _CASE_MATTERS or value.isalpha():
            value = value.lower()
        if value == "null" and name not in ("fill", "stroke"):  # SVG-Edit's word for "not set"
            return {}
        if name in (*_KEYWORDS, "display") and "(" in value:
            self._notes.add(f"the {name} {brief(value)} is not understood")
            return {IN_DOUBT: "yes"}
        if name in _KEYWORDS and value not in _KEYWORDS[name] + _FOR_ANY_PROPERTY:
            self._notes.add(f"the {name} {brief(value)} is not understood, and is passed over")
            return {}
        return {name: value}

    def _css(self, root: Element) -> str:
        sheets = []
        for element in root.iter():
            if tag_of(element) == "style":
                text = (element.text or "") + "".join(child.tail or "" for child in element)
                media = element.get("media", "").strip()
                sheets.append(f"@media {media}{{{text}}}" if media else text)
        css = "\n".join(sheets)
        if sum(map(css.count, "{},.#>+~ \t\n")) > _MOST_SHEET_MARKS:
            raise unreadable("its style sheet is too long; save it with presentation attributes")
        if "@import" in css:
            self._notes.add("style sheets in other files are not read")
        return css

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise unreadable(
                "its styles are too many to apply; save it with presentation attributes"
            )
