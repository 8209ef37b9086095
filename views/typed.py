"""Numbers as people type them into a control or after a flag."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from core.errors import InputError, brief, invalid
from core.units import Array
from formats.readers.units import DEGREES, HERTZ, MILLIMETRES, SECONDS, VOLTS

MAX_LIST_LENGTH = 100_000

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_WITH_UNIT = re.compile(r"(.*[\d.])\s*([^\W\d]+|[°%])")
_OHMS = {"ω": 1.0, "ohm": 1.0, "ohms": 1.0, "kω": 1e3, "kohm": 1e3, "k": 1e3}
_UNITS: dict[str, Mapping[str, float]] = {  # by a control's own unit, which is among them
    "mm": MILLIMETRES,
    "GHz": HERTZ,
    "°": DEGREES | {"°": 1.0},
    "ns": SECONDS,
    "V": VOLTS,
    "Ω": _OHMS,
    "dB": {"db": 1.0},
    "dBi": {"dbi": 1.0},
    "%": {"%": 1.0},
}


def typed_number(value: Any, unit: str = "") -> Any:
    """Gives the number that `value` spells, converted to `unit` if it names another such unit.

    Anything else is passed on for the validator to refuse.
    """
    if not isinstance(value, str):
        return value
    text = digits = value.strip().replace("\u2212", "-")
    factor, units = 1.0, _UNITS.get(unit, {})
    if len(text) < 60 and (found := _WITH_UNIT.fullmatch(text)):
        named = re.sub("[µμ]", "u", found[2].lower())
        if named in units:
            digits, factor = found[1], units[named] / units[unit.lower()]
    # "1,000" may be one or a thousand, so it stays text.
    if len(digits) < 40 and _NUMBER.fullmatch(digits) and not _THOUSANDS.fullmatch(digits):
        number = float(digits.replace(",", "."))
        return number if factor == 1 else float(f"{number * factor:.12g}")
    return text or None


def typed_numbers(text: str, unit: str = "") -> list[Any]:
    """Parses a row of numbers. Commas separate them, unless semicolons or tabs do."""
    for name in _UNITS.get(unit, ()):  # a space before a unit separates nothing
        text = re.sub(rf"(?<=\d) (?={name}(?!\w))", "", text, flags=re.IGNORECASE)
    separator = r"[;\t]" if re.search(r"[;\t]", text.strip()) else r"[,\s]"
    return [typed_number(cell, unit) for cell in re.split(separator, text) if cell.strip()]


def typed_points(text: str) -> list[list[Any]]:
    """Parses rows of numbers in mm, one row to a line."""
    return [typed_numbers(line, "mm") for line in text.splitlines() if line.strip()]


def spell_numbers(numbers: Any) -> str:
    """Writes numbers as text that `typed_numbers` reads back exactly."""
    return ", ".join(repr(float(number)).removesuffix(".0") for number in numbers)


def spell_points(points: Any) -> str:
    return "\n".join(map(spell_numbers, points))


def number_list(name: str, text: str) -> Array:
    """Parses `3,5,7`, or `start:stop:step` with both ends included."""
    try:
        numbers = np.array([float(part) for part in text.split(":" if ":" in text else ",")])
    except ValueError:
        numbers = np.array([np.nan])
    if not np.isfinite(numbers).all() or (":" in text and len(numbers) != 3):
        raise invalid(name, text, "a list such as 3,5,7 or start:stop:step")
    if ":" not in text:
        return numbers
    start, stop, step = numbers.tolist()
    if step == 0 or (stop - start) * step < 0:
        raise invalid(name, text, "a range whose step leads from its start to its stop")
    steps = (stop - start) / step + 1e-9
    if steps >= MAX_LIST_LENGTH:
        raise InputError(f"{name} {brief(text)} has over {MAX_LIST_LENGTH:,} values", name)
    return np.asarray((start + step * np.arange(int(steps) + 1)).round(12))
