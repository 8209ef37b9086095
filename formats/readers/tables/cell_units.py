"""Units that are typed in a table's cells, as in 37.88mm."""

import re

import numpy as np

from core.errors import brief
from core.units import Array

from ..numbers import NUMBER
from ..results import unreadable
from ..units import DEGREES, HERTZ, MILLIMETRES, SECONDS, VOLTS

# The units of each kind of quantity. No level in decibels converts to another.
_KINDS = {
    "length": MILLIMETRES,
    "freq": HERTZ,
    "time": SECONDS,
    "volts": VOLTS,
    "angle": DEGREES,
} | {level: {level: 1.0} for level in ("db", "dbi", "dbm")}
_KIND_OF = {unit: kind for kind, units in _KINDS.items() for unit in units}
_SYMBOLS = str.maketrans({"µ": "u", "μ": "u", "°": "deg", "º": "deg"})
_CELL = re.compile(rf"({NUMBER.pattern}) ?([a-z]*)", re.ASCII)
_ENDS_HEADING = re.compile(r"([\s_(\[/])\s*([a-z]+)[\s.)\]]*$")


def has_unit(cell: str) -> bool:
    found = _CELL.fullmatch(_plain(cell).replace(",", "."))
    return bool(found and found[2] in _KIND_OF)


def without_units(name: str, cells: Array, lines: Array) -> tuple[str, Array]:
    """A column's name with its unit, and its cells as numbers in that unit.

    A column that is not mostly numbers, or has no unit in any cell, is given back as it is.
    """
    found = [_CELL.fullmatch(_plain(str(cell))) for cell in cells]
    typed = next((each[2] for each in found if each and each[2] in _KIND_OF), None)
    if typed is None or 2 * sum(map(bool, found)) < np.count_nonzero(cells != ""):
        return name, cells
    kind = _KIND_OF[typed]
    units, headed = _KINDS[kind], _headed_unit(name, kind)
    values = np.full(len(cells), np.nan)
    for row, (cell, parts) in enumerate(zip(cells, found, strict=True)):
        if cell == "":
            continue
        if not parts or (parts[2] and parts[2] not in _KIND_OF):
            raise unreadable(f"line {lines[row]}: {brief(cell)} is not a number")
        number, unit = float(parts[1]), parts[2] or headed
        if not unit and number:
            raise unreadable(
                f"line {lines[row]}: {brief(cell)} has no unit, but others in its column have one"
            )
        if unit and not {unit, headed or unit} <= set(units):
            raise unreadable(
                f"line {lines[row]}: the unit of {brief(cell)} does not suit the heading "
                f"{brief(name)}, or the other cells"
            )
        values[row] = number * (units[unit or typed] / units[headed or typed])
    return (name if headed else f"{name} ({typed})".strip()), values


def length_unit(name: str) -> float | None:
    """Millimetres in the unit that ends a heading, if it is a length."""
    return MILLIMETRES.get(_headed_unit(name, "length"))


def _plain(text: str) -> str:
    return text.lower().translate(_SYMBOLS)


def _headed_unit(name: str, kind: str) -> str:
    """The unit that ends a heading, or "". One of another kind counts only if it is set off."""
    found = _ENDS_HEADING.search(_plain(name))
    if not found or found[2] not in _KIND_OF:
        return ""
    if _KIND_OF[found[2]] == kind:
        return found[2]
    both_levels = found[2].startswith("db") and kind.startswith("db")
    return "" if found[1].isspace() or both_levels else found[2]
