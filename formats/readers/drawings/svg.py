"""SVG. The metal is what is painted or, if nothing is filled, what the strokes enclose."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any
from xml.etree import ElementTree

import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry
from svgelements import Matrix

from ..results import Answers, unreadable
from ..text import decode
from .areas import Coat, check_crossings, painted
from .curves import FLATNESS_MM, Budget, as_xy, flatness_in, steps_around
from .metal import Drawing
from .outlines import enclosed
from .questions import Layer, chosen_layer, finished, mm_per_unit
from .svg_marks import Mark, Walk
from .svg_shapes import fitted, stretch, view_box
from .svg_style import WHITE, length, tag_of

_USUAL_UNITS = ("px", "mm", "pt", "in", "cm", "mil")
_MM_PER_PX = 25.4 / 96
_PEN_MM = 0.36  # strokes up to a point wide are how editors draw edges, and are not metal
_MOST_COLOURS = 12
_MOST_LAYERS = 50  # more groups than this are parts of one drawing
_SOLID = (None, "none", "0")  # as a stroke-dasharray
_PLAIN_ENTITY = re.compile(r"""<!ENTITY\s+[\w.-]+\s+("[^"&<]{0,500}"|'[^'&<]{0,500}')\s*>""")


def read_metal(data: bytes, answers: Answers) -> Drawing:
    root = _root(decode(data))
    page, pixels, squeeze = _page(root)
    sizes = [root.get(name, "").strip().lower() for name in ("width", "height")]
    physical = any(each.endswith(("mm", "cm", "in", "pt", "pc")) for each in sizes)
    stated = pixels * _MM_PER_PX if physical else None
    unit = pixels * _MM_PER_PX if answers.unit == "px" else mm_per_unit(stated, answers)
    flatness = flatness_in(unit)
    walk = Walk(root, flatness)
    upright = Matrix(1, 0, 0, -squeeze, 0, 0)
    marks = [each for each in walk.marks(root, Mark(upright, page)) if each.fill or each.stroke]
    together = partial(_layer, marks, flatness, Budget())
    layer = chosen_layer(_layers(marks, flatness), together, answers)
    notes = [*layer.notes, *sorted(walk.notes)]
    if physical and not view_box(root) and not answers.unit:
        notes.append("it has no viewBox, so its coordinates are taken at 96 to the inch")
    if page and not layer.metal.is_empty:
        left, top = (view_box(root) or [0, 0])[:2]
        sheet = shapely.box(left, -squeeze * (top + page.imag), left + page.real, -squeeze * top)
        if not sheet.buffer(abs(page) / 100).covers(layer.metal.envelope):
            notes.append("metal beyond the edge of the page is read too")
    return finished(replace(layer, notes=notes), unit, stated, answers, _USUAL_UNITS)


def _root(text: str) -> ElementTree.Element:
    """The <svg> element. Illustrator names namespaces by entities, so a few plain ones may pass."""
    declared = text.count("<!ENTITY")
    if declared and (declared != len(_PLAIN_ENTITY.findall(text)) or text.count("&") > 20_000):
        raise unreadable("its XML entities are nested, external or too many; save it as plain SVG")
    root = ElementTree.fromstring(text.lstrip())
    if tag_of(root) != "svg":
        raise unreadable("it is XML, but not an SVG drawing")
    return root


def _page(root: ElementTree.Element) -> tuple[complex, float, float]:
    """The page's size in user units, the pixels in one, and how much more y is scaled than x."""
    written = (root.get(name, "").strip() for name in ("width", "height"))
    width, height = (0 if each[-1:] in "%" or each == "auto" else length(each) for each in written)
    if min(width, height) < 0:
        raise unreadable("the page has a negative width or height")
    if not (box := view_box(root)):
        return complex(width, height) if width and height else 0j, 1, 1
    scale = width / box[2] or height / box[3] or 1
    fit = fitted(root, width or scale * box[2], height or scale * box[3])
    return complex(*box[2:]), fit.a, fit.d / fit.a


def _layers(marks: Sequence[Mark], flatness: float) -> dict[str, Callable[[], Layer]]:
    """The layers by name. One of several colours (copper on a board) is offered by colour too."""
    members: dict[str, list[int]] = defaultdict(list)
    layered = len({mark.layer for mark in marks}) <= _MOST_LAYERS
    for index, mark in enumerate(marks):
        members[mark.layer if layered else ""].append(index)
    # A group that is all white is cut-outs or a background, for whichever layer is read.
    white = [name for name, own in members.items() if not any(_is_dark(marks[i]) for i in own)]
    cuts = [index for name in white for index in members.pop(name)]
    layers: dict[str, Callable[[], Layer]] = {}
    budget = Budget()
    for name, own in members.items():
        shown = [marks[index] for index in sorted(own + cuts)]
        colours = dict.fromkeys(each.fill for each in reversed(shown) if _is_metal(each.fill))
        for colour in colours if 1 < len(colours) <= _MOST_COLOURS else ():
            layers[f"{name} {colour}".strip()] = partial(_layer, shown, flatness, budget, colour)
        layers[name or "ungrouped"] = partial(_layer, shown, flatness, budget)
    return layers


def _is_metal(paint: str | None) -> bool:
    return paint not in (None, WHITE)


def _is_dark(mark: Mark) -> bool:
    return _is_metal(mark.fill) or _is_metal(mark.stroke)


def _layer(
    marks: Sequence[Mark], flatness: float, budget: Budget, colour: str | None = None
) -> Layer:
    """The metal that the marks paint or, given a `colour`, only what shows in it."""
    colours = {each.fill for each in marks if _is_metal(each.fill)}
    notes: list[str] = []
    if not colours:
        stroked = [each for each in marks if _is_metal(each.stroke)]
        outlined, notes = enclosed([line for each in stroked for line in each.lines], flatness)
        if not outlined.is_empty:
            notes.insert(0, "nothing is filled, so the strokes are taken as the metal’s edges")
            if any(each.clip for each in stroked):
                notes.append("clips are not applied to them")
            return Layer(outlined, notes, has_fills=False)
    coats: list[Coat] = []
    # While the unit is unknown every stroke counts, so that the question is still asked.
    pen = _PEN_MM / FLATNESS_MM * flatness if flatness < float("inf") else 0
    for mark in marks:
        budget.spend(sum(map(len, mark.own_lines)))
        if mark.fill:
            coats.append((mark.area(), mark.fill == colour if colour else mark.fill != WHITE))
        if not mark.stroke:
            continue
        width = length(mark.style.get("stroke-width", "1"), abs(mark.page) / 2**0.5)
        if width * stretch(mark.matrix) > pen and mark.style.get("stroke-dasharray") in _SOLID:
            adds = mark.stroke == colour if colour else mark.stroke != WHITE
            coats.append((_strip(mark, width, flatness, budget), adds))
            if adds:
                notes.append(f"strokes over {_PEN_MM} mm wide are taken as metal")
        elif width:
            notes.append(f"strokes that are dashed, or up to {_PEN_MM} mm wide, are left out")
    if any(each.fill == WHITE or each.stroke == WHITE for each in marks):
        notes.append("white is taken as no metal")
    if len(colours) > 1 and not colour:
        notes.append(f"all {len(colours)} colours of fill are taken as metal")
    if "patterned" in colours:
        notes.append("patterns and gradients are taken as solid")
    return Layer(painted(coats), list(dict.fromkeys(notes)), bool(colours))


def _strip(mark: Mark, width: float, flatness: float, budget: Budget) -> BaseGeometry:
    """The area that a stroke covers: widened before it is transformed, as a stroke is."""
    matrix = mark.matrix
    cap: Any = {"round": "round", "square": "square"}.get(mark.style.get("stroke-linecap", ""))
    join: Any = {"round": "round", "bevel": "bevel"}.get(mark.style.get("stroke-linejoin", ""))
    lines = [shapely.LineString(as_xy(line)) for line in mark.own_lines]
    check_crossings(lines)
    strip = shapely.MultiLineString(lines).buffer(
        width / 2,
        quad_segs=steps_around(width / 2, flatness / stretch(matrix)) // 4,
        cap_style=cap or "flat",
        join_style=join or "mitre",
        mitre_limit=4,
    )
    budget.spend(int(shapely.get_num_coordinates(strip)))
    terms = [matrix.a, matrix.c, matrix.b, matrix.d, matrix.e, matrix.f]
    return mark.clipped(affine_transform(strip, terms))
