"""Runs of numbers in solvers' files, whatever separates them."""

import re

import numpy as np

from core.errors import brief
from core.units import Array

from .results import unreadable

NUMBER = re.compile(r"[+-]?(?:\d{1,40}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][+-]?\d{1,4})?", re.ASCII)

_LINES_AT_ONCE = 20_000


def plain_separators(text: str) -> str:
    """The text with spaces between numbers and points in them. A comma is a decimal mark only if
    no number has a point, and no word has two commas."""
    decimal_comma = not re.search(r"\d\.\d|\d,\d{1,40}(?:[eE][+-]?\d{1,4})?,", text)
    text = re.sub(r"(?<=\d),(?=\d)", ".", text) if decimal_comma and "," in text else text
    return text.replace(",", " ").replace(";", " ")


def numbers_in(lines: list[str], first_line: int = 1) -> Array:
    """Every number on `lines`, which must hold nothing else."""
    parts = [np.empty(0)]
    for start in range(0, len(lines), _LINES_AT_ONCE):
        chunk = lines[start : start + _LINES_AT_ONCE]
        text = " ".join(chunk)
        try:
            parts.append(np.array(text.split(), float))
            if "_" not in text and np.isfinite(parts[-1]).all():
                continue
        except ValueError:
            pass
        for number, line in enumerate(chunk, first_line + start):
            for word in line.split():
                if not is_number(word):
                    raise unreadable(f"line {number}: {brief(word)} is not a finite number")
        raise unreadable(f"lines from {first_line + start} on hold something other than numbers")
    return np.concatenate(parts)


def is_number(word: str) -> bool:
    return bool(NUMBER.fullmatch(word)) and bool(np.isfinite(float(word)))


def count_from(value: float, what: str) -> int:
    if not 1 <= value <= 1e9 or value != int(value):
        raise unreadable(f"{what} is {value:g}, but must be a whole number of at least 1")
    return int(value)


def rows_of(numbers: Array, rows: int | None, width: int, where: str) -> Array:
    """The numbers as rows. A header's promise is checked before anything is sized by it."""
    expected = (len(numbers) // width or 1) if rows is None else rows
    if len(numbers) != expected * width:
        raise unreadable(
            f"{where} should have {expected:,} rows of {width} numbers, but has "
            f"{len(numbers):,} numbers; the file may be cut short"
        )
    return numbers.reshape(expected, width)


def complex_pairs(columns: Array) -> Array:
    return np.asarray(columns[..., ::2] + 1j * columns[..., 1::2])
