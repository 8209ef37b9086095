"""Gerber's apertures, standard and macro, as areas about their own origin."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.affinity import rotate, translate
from shapely.geometry.base import BaseGeometry

from core.errors import brief

from ..results import unreadable
from .areas import Coat, filled, painted
from .curves import Budget, as_xy, circle, finite

_SIZES = {"C": 1, "R": 2, "O": 2, "P": 3}  # how many numbers come before the hole's
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}


def standard_aperture(kind: str, sizes: Sequence[float], flatness: float) -> BaseGeometry:
    if kind not in _SIZES:
        raise unreadable(f"an aperture uses the macro {brief(kind)}, which is not defined")
    if len(sizes) < min(_SIZES[kind], 2) or min(finite(sizes)[:2]) < 0:
        raise unreadable(f"an aperture of kind {kind} has a missing or negative size")
    if len(sizes) > _SIZES[kind] + 2:
        raise unreadable(f"an aperture of kind {kind} has {len(sizes)} numbers, which is too many")
    if kind == "C":
        shape = _disc(0, sizes[0], flatness)
    elif kind == "R":
        shape = _rectangle(0, sizes[0], sizes[1])
    elif kind == "O":
        width = min(sizes[:2])
        end = complex(sizes[0] - width, sizes[1] - width) / 2
        shape = _disc(end, width, flatness).union(_disc(-end, width, flatness)).convex_hull
    else:
        shape = rotate(_regular(0, sizes[0], sizes[1]), sum(sizes[2:3]), origin=(0, 0))
    match sizes[_SIZES[kind] :]:
        case [diameter]:
            return shape.difference(_disc(0, diameter, flatness))
        case [width, height]:
            return shape.difference(_rectangle(0, width, height))
    return shape


def macro_aperture(
    body: Sequence[str], arguments: Sequence[float], flatness: float, budget: Budget
) -> BaseGeometry:
    """The area that a macro's statements, without their comments, make of its arguments."""
    variables = dict(enumerate(arguments, 1))
    coats = []
    for statement in body:
        budget.spend(len(statement))
        if assigned := re.fullmatch(r"\$(\d+)\s*=(.*)", statement):
            variables[int(assigned[1])] = _value(assigned[2], variables)
            continue
        code, *numbers = (_value(each, variables) for each in statement.rstrip(",").split(","))
        coats.append(_primitive(int(code), finite(numbers).tolist(), flatness))
        budget.spend(int(shapely.get_num_coordinates(coats[-1][0])), shapes=0)
    if not all(adds for _, adds in coats):  # painting then passes over them once for each halving
        points = int(shapely.get_num_coordinates([area for area, _ in coats]).sum())
        budget.spend(points * len(coats).bit_length())
    return painted(coats)


def _primitive(code: int, numbers: list[float], flatness: float) -> Coat:
    exposure, turn = 1.0, [0.0]
    shape: BaseGeometry
    match code, numbers:
        case 1, [exposure, diameter, x, y, *turn]:
            shape = _disc(complex(x, y), diameter, flatness)
        case 2 | 20, [exposure, width, x, y, to_x, to_y, *turn]:
            shape = LineString([(x, y), (to_x, to_y)]).buffer(width / 2, cap_style="flat")
        case 21, [exposure, width, height, x, y, *turn]:
            shape = _rectangle(complex(x, y), width, height)
        case 22, [exposure, width, height, x, y, *turn]:
            shape = _rectangle(complex(x + width / 2, y + height / 2), width, height)
        case 4, [exposure, sides, *rest] if 0 <= len(rest) - 2 * (sides + 1) <= 1:
            corners, turn = rest[: 2 * int(sides + 1)], rest[2 * int(sides + 1) :]
            shape = filled([np.reshape(corners, (-1, 2)) @ [1, 1j]])
        case 5, [exposure, sides, x, y, diameter, *turn]:
            shape = _regular(complex(x, y), diameter, sides)
        case 7, [x, y, outer, inner, gap, *turn]:
            ring = _disc(0, outer, flatness).difference(_disc(0, inner, flatness))
            cross = _rectangle(0, 2 * outer, gap).union(_rectangle(0, gap, 2 * outer))
            shape = translate(ring.difference(cross), x, y)
        case _:
            raise unreadable(f"macro primitive {code} with {len(numbers)} numbers is not read")
    if exposure not in (0, 1):
        raise unreadable(f"a macro primitive has exposure {exposure:g}, but must have 0 or 1")
    return rotate(shape, sum(turn[:1]), origin=(0, 0)), exposure != 0


def _value(expression: str, variables: Mapping[int, float]) -> float:
    """The value of a macro's expression. Python's parser gives the precedence; nothing is run."""

    def spelled(found: re.Match[str]) -> str:
        return f"({variables.get(int(found[1]), 0.0) if found[1] else float(found[0])!r})"

    def worked_out(node: ast.expr) -> float:
        match node:
            case ast.Constant(value=float(number)):
                return number
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](worked_out(operand))
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](worked_out(left), worked_out(right))
        raise SyntaxError

    plain = re.sub(r"\$(\d+)|\d+\.?\d*|\.\d+", spelled, expression.strip().lower())
    try:
        if len(expression) > 500 or not re.fullmatch(r"[\d$.+\-xX/() ]+", expression):
            raise SyntaxError
        return worked_out(ast.parse(plain.replace("x", "*"), mode="eval").body)
    except (SyntaxError, ZeroDivisionError):
        raise unreadable(f"{brief(expression)} in a macro cannot be worked out") from None


def _disc(centre: complex, diameter: float, flatness: float) -> BaseGeometry:
    return filled([circle(centre, diameter / 2, flatness)]) if diameter > 0 else Polygon()


def _rectangle(centre: complex, width: float, height: float) -> BaseGeometry:
    corners = np.array([-1, 1, 1, -1]) * width + 1j * np.array([-1, -1, 1, 1]) * height
    return Polygon(as_xy(centre + corners / 2)) if width * height else Polygon()


def _regular(centre: complex, diameter: float, sides: float) -> BaseGeometry:
    if sides not in range(3, 13):
        raise unreadable(f"a polygon aperture has {sides:g} sides, but must have 3 to 12")
    return filled([centre + diameter / 2 * np.exp(1j * math.tau * np.arange(sides) / sides)])
