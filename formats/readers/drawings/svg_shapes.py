"""The geometry of SVG elements, by svgelements, which is lenient: the text is checked first."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from core.errors import brief
from core.units import Array

from ..results import unreadable
from .curves import Budget, finite, flattened
from .svg_style import NUMBER, length, tag_of

SHAPES = ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon")

_NUMBERS = rf"(?:[\s,]++|(?>{NUMBER}))*+"
_PATH = re.compile(rf"\s*+(?=[Mm])(?:[MmZzLlHhVvCcSsQqTtAa]{_NUMBERS})*+")
_STEP = re.compile(r"[\s,]*+(matrix|translate|scale|rotate|skewX|skewY)\s*+\(([^()]*+)\)")
_ARGUMENTS = {"matrix": (6,), "translate": (1, 2), "scale": (1, 2), "rotate": (1, 3)}


def transform(written: str) -> Any:
    if written in ("", "none"):
        return svgelements.Matrix()
    plain = []
    for name, inside in _STEP.findall(written):
        numbers = _numbers(re.sub(r"px|deg", " ", inside))
        if len(numbers) in _ARGUMENTS.get(name, (1,)):
            plain.append(f"{name}({','.join(map(repr, numbers))})")
    if len(plain) != written.count("(") or _STEP.sub("", written).strip(", \t\n"):
        raise unreadable(f"the transform {brief(written)} is not understood")
    return svgelements.Matrix(" ".join(plain))


def view_box(element: Element) -> list[float] | None:
    """The left, top, width and height of an element's viewBox, if it has one."""
    box = _numbers(element.get("viewBox", ""))
    if box and (len(box) != 4 or min(box[2:]) <= 0):
        raise unreadable(f"the viewBox {brief(element.get('viewBox'))} is not a rectangle")
    return box or None


def fitted(element: Element, width: float, height: float) -> Any:
    """The transform that puts an element's viewBox into a window of this size."""
    if not (box := view_box(element)):
        return svgelements.Matrix()
    aspect = element.get("preserveAspectRatio", "xMidYMid").lower()
    x, y = width / box[2], height / box[3]
    if "none" not in aspect:
        x = y = max(x, y) if "slice" in aspect else min(x, y)
    across, down = (
        0 if f"{axis}min" in aspect else 1 if f"{axis}max" in aspect else 0.5 for axis in "xy"
    )
    left = (width - x * box[2]) * across - x * box[0]
    return svgelements.Matrix(x, 0, 0, y, left, (height - y * box[3]) * down - y * box[1])


def size_of(element: Element, name: str, page: complex, default: str = "0") -> float:
    """An attribute's length. Its name says if % is of the page's width, height or mean diagonal."""
    across = name == "width" or "x" in name
    whole = abs(page) / 2**0.5 if name == "r" else page.real if across else page.imag
    return length(element.get(name, default), whole)


def lines_of(element: Element, page: complex, flatness: float, budget: Budget) -> Iterator[Array]:
    """Each subpath, in the element's own frame. One that is closed ends where it begins."""
    points: list[complex] = []
    for segment in _segments(element, page, budget):
        end = complex(segment.end.x, segment.end.y)
        if isinstance(segment, svgelements.Move):
            if len(points) > 1:
                yield finite(points)
            budget.spend(5, shapes=0)
            points = []
        elif not isinstance(segment, svgelements.Linear):
            between = (flattened(segment.npoint, [0.0, 1.0], flatness) @ [1, 1j])[1:-1]
            budget.spend(max(len(between), 20), shapes=0)
            points += between.tolist()
        points.append(end)
        if isinstance(segment, svgelements.Close):
            yield finite(points)
            points = [end]
    if len(points) > 1:
        yield finite(points)


def _segments(element: Element, page: complex, budget: Budget) -> Any:
    tag = tag_of(element)

    def sizes(*names: str) -> list[float]:
        return [size_of(element, name, page) for name in names]

    if tag == "rect":
        box = sizes("x", "y", "width", "height")
        radii = sizes(*(name for name in ("rx", "ry") if name in element.attrib)) or [0]
        rx, ry = min(radii[0], box[2] / 2), min(radii[-1], box[3] / 2)
        return svgelements.Rect(*box, rx, ry).segments() if min(box[2:]) > 0 else []
    if tag in ("circle", "ellipse"):
        radii = sizes("r", "r") if tag == "circle" else sizes("rx", "ry")
        return svgelements.Ellipse(*sizes("cx", "cy"), *radii).segments() if min(radii) > 0 else []
    if tag == "line":
        return svgelements.SimpleLine(*sizes("x1", "y1", "x2", "y2")).segments()
    data = element.get("d" if tag == "path" else "points", "").strip()
    if not data:
        return []
    if tag != "path":
        data = f"M{data}Z" if tag == "polygon" else f"M{data}"
    budget.spend(len(re.findall(r"[A-Za-z]|[\d.]+", data)) // 2, shapes=0)
    try:
        if not _PATH.fullmatch(data):
            raise ValueError
        path = svgelements.Path(data)
        if any(each.end is None for each in path):
            raise ValueError
    except (ValueError, TypeError, AttributeError):
        raise unreadable(f"the {tag} {brief(data)} is damaged") from None
    return path


def moved(points: Array, matrix: Any) -> Array:
    across, down = complex(matrix.a, matrix.b), complex(matrix.c, matrix.d)
    return finite(points.real * across + points.imag * down + complex(matrix.e, matrix.f))


def stretch(matrix: Any) -> float:
    """The most by which a transform lengthens anything."""
    return float(np.linalg.norm(finite([[matrix.a, matrix.b], [matrix.c, matrix.d]]), 2))


def _numbers(written: str) -> list[float]:
    if not re.fullmatch(_NUMBERS, written):
        raise unreadable(f"{brief(written)} in the SVG file should be numbers")
    return list(map(float, finite([float(each) for each in re.findall(NUMBER, written)])))
