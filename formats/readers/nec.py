"""The radiation patterns in a NEC-2 printout, from nec2c or the Fortran program."""

import re

import numpy as np

from core.measured.far_field import MeasuredPattern, MeasuredPatterns, gain_from_column
from core.units import Array

from .numbers import NUMBER
from .results import Answers, Imported, unreadable

_FREQUENCY = re.compile(rf"FREQUENCY ?[:=]\s{{0,9}}({NUMBER.pattern}) {{0,9}}MHZ")
_SENSE = re.compile("LINEAR|RIGHT|LEFT")


def read_nec(text: str, _: str, __: Answers) -> Imported:
    tables: dict[float, list[Array]] = {}
    quantity, frequency = "gain", None
    lines = enumerate(re.sub(r"(?<=\d),(?=\d)", ".", text.upper()).split("\n"), 1)
    for number, line in lines:
        if found := _FREQUENCY.search(line):
            frequency = float(found[1]) * 1e6
        elif "RADIATION PATTERNS" in line and "--" in line.replace(" ", ""):
            if frequency is None:
                raise unreadable(f"line {number}: a pattern comes before any FREQUENCY line")
            rows, heading = _table(lines)
            quantity = "directivity" if "DIRECTIVE" in heading else "gain"
            tables.setdefault(frequency, []).append(_without_range(rows, heading))
    if not tables:
        raise unreadable(
            "the NEC output has no RADIATION PATTERNS; add an RP card and run it again"
        )

    patterns = []
    for hertz, parts in tables.items():
        rows = np.concatenate(parts)
        field = rows[:, [7, 9]] * np.exp(1j * np.radians(rows[:, [8, 10]]))
        gain = gain_from_column(quantity, field, rows[:, 4])
        patterns.append(MeasuredPattern.folded(hertz, rows[:, 0], rows[:, 1], field, gain))
    return Imported(MeasuredPatterns.of(patterns))


def _table(lines: "enumerate[str]") -> tuple[Array, str]:
    """Consume a table for its rows and heading, less the polarisation's sense: blank at nulls."""
    rows: list[list[float]] = []
    heading = []
    for number, line in lines:
        if not line.strip():
            continue
        if not NUMBER.match(line.lstrip()):
            if rows:
                break
            heading.append(line)
            continue
        # Fixed-width columns can touch, as in "-999.99-999.99".
        cells = NUMBER.findall(line[:400])
        if len(cells) != 11 or _SENSE.sub("", NUMBER.sub("", line[:400])).strip():
            raise unreadable(f"line {number}: a pattern row must hold 11 numbers and a sense")
        rows.append([float(cell) for cell in cells])
    if not rows:
        raise unreadable("a RADIATION PATTERNS table has no rows; the file may be cut short")
    return np.array(rows), "".join(heading)


def _without_range(rows: Array, heading: str) -> Array:
    """The rows without the factor exp(-jkR)/R, which NEC applies and prints if given a range."""
    factor = NUMBER.findall(heading.partition("EXP(-JKR)/R")[2][:80])
    if len(factor) >= 2:
        rows[:, [7, 9]] /= float(factor[0])
        rows[:, [8, 10]] -= float(factor[1])
    return rows
