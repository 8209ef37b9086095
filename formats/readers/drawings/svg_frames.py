"""SVG's lengths, transforms and viewports. svgelements is lenient, so the text is checked first."""

import math
import re
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from svgelements import Matrix

from core.errors import brief
from core.units import Array

from ..results import unreadable
from .curves import finite

NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?"
PER_INCH = {"in": 1.0, "pt": 72.0, "pc": 6.0, "mm": 25.4, "cm": 2.54, "q": 101.6}

_LENGTH = re.compile(rf"\s*+((?>{NUMBER}))\s*+([a-z%]*+)\s*+")
_NUMBERS = re.compile(rf"(?:[\s,]++|(?>{NUMBER}))*+")
_STEP = re.compile(r"(matrix|translate|scale|rotate|skewX|skewY)\s*+\(([^()]*+)\)")
_ARGUMENTS = {"matrix": (6,), "translate": (1, 2), "scale": (1, 2), "rotate": (1, 3)}
_ASPECT = re.compile(r"(defer\s+)?(none|x(min|mid|max)y(min|mid|max))(\s+(meet|slice))?")
_ACROSS = ("width", "x", "x1", "x2", "cx", "rx")
_DOWN = ("height", "y", "y1", "y2", "cy", "ry")


@dataclass(frozen=True)
class Viewport:
    """What lengths refer to."""

    size: complex = 0j  # width and height in user units, for percentages; 0 if unknown
    pixels_per_inch: float = 96

    def length(self, written: str, name: str = "") -> float:
        """A length in user units. Its name says if % is of the width, height or mean diagonal."""
        whole = abs(self.size) / math.sqrt(2)
        if name in _ACROSS + _DOWN:
            whole = self.size.real if name in _ACROSS else self.size.imag
        match _LENGTH.fullmatch(written.lower()):
            case found if found and found[2] in ("", "px"):
                unit = 1.0
            case found if found and found[2] in PER_INCH:
                unit = self.pixels_per_inch / PER_INCH[found[2]]
            case found if found and found[2] == "%" and whole:
                unit = whole / 100
            case _:
                raise unreadable(f"the length {brief(written)} in the SVG file is not understood")
        return float(finite(float(found[1]) * unit))


def transform(written: str) -> Any:
    if written.lower() in ("", "none"):
        return Matrix()
    plain = []
    for name, inside in _STEP.findall(written):
        numbers = _numbers(re.sub(r"px|deg", " ", inside))
        if len(numbers) in _ARGUMENTS.get(name, (1,)):
            plain.append(f"{name}({','.join(map(repr, numbers))})")
    if len(plain) != written.count("(") or _STEP.sub("", written).strip(", \t\n"):
        raise unreadable(f"the transform {brief(written)} is not understood")
    return Matrix(" ".join(plain))


def view_box(element: Element) -> list[float] | None:
    """The left, top, width and height of an element's viewBox, if it has one."""
    box = _numbers(element.get("viewBox", ""))
    if box and (len(box) != 4 or min(box[2:]) <= 0):
        raise unreadable(f"the viewBox {brief(element.get('viewBox'))} is not a rectangle")
    return box or None


def fitted(element: Element, width: float, height: float) -> Any:
    """The transform that puts an element's viewBox into a window of this size."""
    if not (box := view_box(element)):
        return Matrix()
    written = element.get("preserveAspectRatio", "").strip() or "xMidYMid"
    if not _ASPECT.fullmatch(aspect := written.lower()):
        raise unreadable(f"the preserveAspectRatio {brief(written)} is not understood")
    x, y = width / box[2], height / box[3]
    if "none" not in aspect:
        x = y = max(x, y) if "slice" in aspect else min(x, y)
    across, down = (
        0 if f"{axis}min" in aspect else 1 if f"{axis}max" in aspect else 0.5 for axis in "xy"
    )
    left = (width - x * box[2]) * across - x * box[0]
    return Matrix(x, 0, 0, y, left, (height - y * box[3]) * down - y * box[1])


def moved(points: Array, matrix: Any) -> Array:
    across, down = complex(matrix.a, matrix.b), complex(matrix.c, matrix.d)
    return finite(points.real * across + points.imag * down + complex(matrix.e, matrix.f))


def stretch(matrix: Any) -> float:
    """The most by which a transform lengthens anything. Rounded, so that it is the same turned."""
    most = np.linalg.norm(finite([[matrix.a, matrix.b], [matrix.c, matrix.d]]), 2)
    return float(f"{most:.12g}")


def _numbers(written: str) -> list[float]:
    if not _NUMBERS.fullmatch(written):
        raise unreadable(f"{brief(written)} in the SVG file should be numbers")
    return list(map(float, finite([float(each) for each in re.findall(NUMBER, written)])))
