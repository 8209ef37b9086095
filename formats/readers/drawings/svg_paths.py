"""SVG path data, as rows of points.

The commands are followed here, because svgelements stops in silence at what it cannot parse, and
smooths a curve after one of the other kind. The curves themselves are its own.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from svgelements import Arc, CubicBezier, QuadraticBezier

from core.errors import brief
from core.units import Array

from ..results import unreadable
from .curves import Budget, finite, flattened
from .svg_frames import NUMBER

Command = tuple[str, tuple[float, ...]]

_NUMBER, _FLAG = rf"[\s,]*+((?>{NUMBER}))", r"[\s,]*+([01])"
_COUNTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "Z": 0}
_ARGUMENTS = {letter: re.compile(_NUMBER * count) for letter, count in _COUNTS.items()}
_ARGUMENTS["A"] = re.compile(_NUMBER * 3 + _FLAG * 2 + _NUMBER * 2)
_LETTER = re.compile(r"[\s,]*+([MmZzLlHhVvCcSsQqTtAa])")
_IMPLIED = {"M": "L", "m": "l", "Z": "", "z": ""}  # by further numbers; others repeat
_POINTS = {"M": 5, "Z": 5} | dict.fromkeys("LHV", 1) | dict.fromkeys("CSQTA", 20)  # as work
_NEAR_THE_ENDS = np.array([0, 1e-4, 1 - 1e-4, 1])
_CROWDED_AT_THE_ENDS = [0, 0.01, 0.1, 0.9, 0.99, 1]
_HOOK = 0.2  # radians, turned within the first or last step


@dataclass(frozen=True)
class Curve:
    """A stretch of a subpath that has no corners, and its true directions at the ends."""

    first: int
    last: int
    leaving: complex
    arriving: complex


@dataclass(frozen=True, eq=False)
class Subpath:
    points: Array  # one that is closed ends where it begins
    curves: tuple[Curve, ...]
    is_closed: bool  # by a command; one that merely returns has caps


def commands_of(data: str, tag: str) -> list[Command]:
    """Each command with its numbers, as one for each step."""
    data = data.strip(", \t\n")
    commands: list[Command] = []
    budget, at, letter = Budget(), 0, ""
    while at < len(data):
        if written := _LETTER.match(data, at):
            letter, at = written[1], written.end()
        else:
            letter = _IMPLIED.get(letter, letter)
        found = _ARGUMENTS[letter.upper()].match(data, at) if letter else None
        if not found or (not commands and letter not in "Mm"):
            raise unreadable(f"the {tag} {brief(data)} is damaged")
        budget.spend(_POINTS[letter.upper()], shapes=0)
        if letter not in "Zz" or commands[-1][0] not in "Zz":  # closing twice draws no more
            commands.append((letter, tuple(map(float, found.groups()))))
        at = found.end()
    finite([number for _, numbers in commands for number in numbers])
    return commands


def points_for(commands: Sequence[Command]) -> int:
    """The work of following the commands, as a number of points."""
    return sum(_POINTS[letter.upper()] for letter, _ in commands)


def subpaths_of(commands: Sequence[Command], flatness: float, budget: Budget) -> Iterator[Subpath]:
    points = [0j]
    curves: list[Curve] = []
    before = None  # the curve that the last command drew
    for letter, numbers in commands:
        kind, here = letter.upper(), points[-1]
        if kind == "Z":
            yield Subpath(finite([*points, points[0]]), tuple(curves), is_closed=True)
            points, curves, before = points[:1], [], None
            continue
        *controls, end = _places(letter, numbers, here)
        if kind == "M":
            if len(points) > 1:
                yield Subpath(finite(points), tuple(curves), is_closed=False)
            points, curves = [], []
        before = (
            _arc(here, numbers, end) if kind == "A" else _bezier(kind, here, controls, end, before)
        )
        if before is not None:
            between, leaving, arriving = _along(before, flatness)
            budget.spend(len(between), shapes=0)
            curves.append(Curve(len(points) - 1, len(points) + len(between), leaving, arriving))
            points += between.tolist()
        points.append(end)
    if len(points) > 1:
        yield Subpath(finite(points), tuple(curves), is_closed=False)


def _along(curve: Any, flatness: float) -> tuple[Array, complex, complex]:
    """The points between a curve's ends, and its directions at them."""
    leaving, _, arriving = np.diff(np.asarray(curve.npoint(_NEAR_THE_ENDS)) @ [1, 1j])
    points = flattened(curve.npoint, [0.0, 1.0], flatness) @ [1, 1j]
    turns = np.angle(np.diff(points)[[0, -1]] * np.conj([leaving, arriving]))
    if np.abs(turns).max() > _HOOK:  # too small to matter to a fill, but it swings a wide pen
        points = flattened(curve.npoint, _CROWDED_AT_THE_ENDS, flatness) @ [1, 1j]
    return points[1:-1], leaving, arriving


def _places(letter: str, numbers: Sequence[float], here: complex) -> list[complex]:
    """The control points that a command gives, and then its end."""
    origin = here if letter.islower() else 0j
    if letter in "Hh":
        return [complex(origin.real + numbers[0], here.imag)]
    if letter in "Vv":
        return [complex(here.real, origin.imag + numbers[0])]
    if letter in "Aa":
        numbers = numbers[5:]
    return [origin + complex(x, y) for x, y in zip(numbers[::2], numbers[1::2], strict=True)]


def _bezier(kind: str, here: complex, controls: list[complex], end: complex, before: Any) -> Any:
    """The curve of a command, or None for a line. A smooth one mirrors only its own kind."""
    if kind == "S":
        mirrored = complex(before.control2) if isinstance(before, CubicBezier) else here
        controls = [2 * here - mirrored, *controls]
    elif kind == "T":
        mirrored = complex(before.control) if isinstance(before, QuadraticBezier) else here
        controls = [2 * here - mirrored]
    if not controls:
        return None
    return (CubicBezier if len(controls) == 2 else QuadraticBezier)(here, *controls, end)


def _arc(here: complex, numbers: Sequence[float], end: complex) -> Any:
    """The arc of a command, or None if it is a line."""
    rx, ry, turn, is_large, is_clockwise = abs(numbers[0]), abs(numbers[1]), *numbers[2:5]
    # svgelements takes an arc too flat for its rounding for a whole turn.
    is_flat = not is_large and abs(end - here) < 1e-6 * min(rx, ry)
    if not rx or not ry or end == here or is_flat:
        return None
    return Arc(here, rx, ry, turn, is_large, is_clockwise, end)
