"""Numbers as people type them into a control."""

import re
from typing import Any

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def typed_number(value: Any) -> Any:
    """The number that `value` spells. Anything else is passed on for the validator to refuse."""
    if not isinstance(value, str):
        return value
    text = value.strip().replace("\u2212", "-")
    # "1,000" may be one or a thousand, so it stays text.
    if len(text) < 40 and _NUMBER.fullmatch(text) and not _THOUSANDS.fullmatch(text):
        return float(text.replace(",", "."))
    return text or None


def typed_numbers(text: str) -> list[Any]:
    """A row of numbers. Commas separate them, unless semicolons or tabs do."""
    separator = r"[;\t]" if re.search(r"[;\t]", text.strip()) else r"[,\s]"
    return [typed_number(cell) for cell in re.split(separator, text) if cell.strip()]


def typed_points(text: str) -> list[list[Any]]:
    return [typed_numbers(line) for line in text.splitlines() if line.strip()]


def spell_numbers(numbers: Any) -> str:
    """The inverse of `typed_numbers`, exact to the last bit."""
    return ", ".join(repr(float(number)).removesuffix(".0") for number in numbers)


def spell_points(points: Any) -> str:
    return "\n".join(map(spell_numbers, points))
