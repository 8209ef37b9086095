"""Tables of numbers as spreadsheets and oscilloscopes save them. All their quirks end here:
separators, decimal commas, titles, empty rows, several header rows and notes beside the data."""

import csv
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core.errors import brief
from core.units import Array

from .numbers import is_number
from .results import unreadable

MAX_ROWS = 5_000_000
MAX_COLUMNS = 256
_SAMPLE = 200  # lines at each end from which the layout is worked out
# Numbers, and numbers spoilt by a unit or an accountant's minus: their column must not vanish.
_MEANT_AS_NUMBER = re.compile(
    r"\(?[+-]?[.,]?\d[\d.,]{0,80}([eE][+-]?\d+)?(\)|-| ?[a-zA-Zµ°%]{1,4})?"
)
_NO_VALUE = re.compile(r"[+-]?(nan|inf\w*)|n/?a|#.*!|#n/a", re.IGNORECASE)
_COMMENT = re.compile(r"\s*#(?![A-Z/0]{3,6}[!?]|N/A|##)")  # but not a spreadsheet's #DIV/0!
_GROUPED = r"(?<![\d,.])[1-9]\d{0,2},\d{3}(?![\deE])"


@dataclass(frozen=True, eq=False)
class Table:
    headings: list[str]  # lower case; one for each numeric column
    values: Array  # [row, numeric column]
    lines: Array  # each row's line in the file
    preamble: list[list[str]]  # the first rows' cells, for settings stored among them

    def column(self, *names: str) -> int | None:
        """The first column whose heading has one of these words."""
        return next(
            (i for i, text in enumerate(self.headings) if set(words(text)) & set(names)), None
        )

    def unit(self, column: int, units: Mapping[str, float]) -> float | None:
        """The factor for a heading's unit; None if it names none. An unknown one is refused."""
        heading = self.headings[column]
        stated = re.search(r"[(\[/]\s*([^()\[\]/]*[^\s\d()\[\]/])\s*[)\]]?\s*$", heading)
        known = [word for word in words(stated[1] if stated else heading) if word in units]
        if stated and not known:
            raise unreadable(f"the unit in {brief(heading)} must be one of {', '.join(units)}")
        return units[known[-1]] if known else None


def words(heading: str) -> list[str]:
    return re.findall(r"[^\W_\d]+|°", heading)


def read_table(text: str) -> Table:
    if text.count("\n") > MAX_ROWS:
        raise unreadable(f"the table has over {MAX_ROWS:,} rows, which is the limit")
    lines = text.split("\n")
    while lines and (not re.search(r"\d", lines[-1]) or _COMMENT.match(lines[-1])):
        lines.pop()
    ends = [line for line in lines[-_SAMPLE:] if re.search(r"\d", line)]
    if not ends:
        raise unreadable("the file holds no numbers, and is in no format that is read here")
    if max(map(len, lines)) > 100 * MAX_COLUMNS:
        raise unreadable(
            f"a line is too long; a table has one row a line, and {MAX_COLUMNS} columns at most"
        )
    separator = _separator(ends)
    head, tail = (_cells(part, separator) for part in (lines[:_SAMPLE], ends))
    numeric = _numeric_columns(tail)
    start = _first_data_row(head, numeric)

    body = "\n".join("" if "#" in line and _COMMENT.match(line) else line for line in lines[start:])
    width = max(map(len, head[start:] + tail))
    values = _parse(body, separator, width, numeric, start)
    filled = ~np.isnan(values).all(axis=1)
    values, numbers = values[filled], start + 1 + np.flatnonzero(filled)
    if (gaps := ~np.isfinite(values).all(axis=1)).any():
        raise unreadable(f"line {numbers[gaps][0]}: a value is missing or not finite")
    return Table(_headings(lines[:start], separator, numeric), values, numbers, head[: start + 30])


def _separator(lines: list[str]) -> str:
    for mark in ";\t|":
        if 2 * sum(mark in line.strip(" ") for line in lines[-5:]) > len(lines[-5:]):
            return mark
    rows = [line.strip() for line in lines]
    if not any("," in row for row in rows[-5:]) and not all(map(_is_cell, rows[-5:])):
        return " "
    spaced = [row.split() for row in rows if all(map(_is_cell, row.split()))]
    if any(len(cells) > 1 for cells in spaced[-5:]) and not any(
        c.endswith(",") for r in spaced for c in r
    ):
        return " "
    # "0,15" alone on a line is a decimal only if it could not be two whole numbers.
    single = [row for row in rows if _is_cell(row)]
    decimal = any(re.search(r"^-0,|,0\d|,\d+[eE]", row) or "," not in row for row in single[-50:])
    return " " if decimal and 2 * len(single) > len(rows) and all(map(_is_cell, rows[-2:])) else ","


def _is_cell(cell: str) -> bool:
    return not cell.endswith(",") and is_number(cell.replace(",", "."))


def _cells(lines: list[str], separator: str) -> list[list[str]]:
    if separator == " ":
        return [[cell.strip('"') for cell in line.split()] for line in lines]
    split = (
        next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines
    )
    return [[cell.strip() for cell in cells] for cells in split]


def _numeric_columns(rows: list[list[str]]) -> list[int]:
    """Those that hold numbers in most of the last rows; notes beside the data end sooner."""
    found = [[i for i, cell in enumerate(row) if _MEANT_AS_NUMBER.fullmatch(cell)] for row in rows]
    last = [columns for columns in found if columns][-5:]
    if not last:
        raise unreadable(
            f"no columns of plain numbers: the last row reads {brief(' '.join(rows[-1]))}"
        )
    votes = np.bincount([column for columns in last for column in columns])
    if len(votes) > MAX_COLUMNS:
        raise unreadable(f"the table has {len(votes)} columns, but may have {MAX_COLUMNS}")
    return list(np.flatnonzero(2 * votes >= len(last)).tolist() or last[-1])


def _first_data_row(rows: list[list[str]], numeric: list[int]) -> int:
    def is_data(row: list[str]) -> bool:
        """Damaged data count too, so that they are refused by line and not taken for a header."""
        if len(row) <= numeric[-1]:
            return False
        cells = [row[column] for column in numeric]
        if len(cells) == 1:
            (cell,) = cells
            return _is_cell(cell) or bool(
                _NO_VALUE.fullmatch(cell) or re.fullmatch(r"\D*\d+\W\d+", " ".join(row))
            )
        wordy = (
            cell and not re.search(r"\d", cell) and not _NO_VALUE.fullmatch(cell) for cell in cells
        )
        return any(map(_is_cell, cells)) and not any(wordy)

    def is_whole(row: list[str]) -> bool:
        return all(
            column < len(row) and _MEANT_AS_NUMBER.fullmatch(row[column]) for column in numeric
        )

    start = next((index for index, row in enumerate(rows) if is_whole(row)), None)
    if start is None:
        raise unreadable(f"no complete row of numbers in the first {_SAMPLE} lines")
    while start and is_data(rows[start - 1]):
        start -= 1
    return start


def _headings(lines: list[str], separator: str, numeric: list[int]) -> list[str]:
    """A name row and a unit row are joined. A title above them is too short to count."""
    tidy = [line.lower().replace("µ", "u").replace("μ", "u").lstrip("#% ") for line in lines]
    if separator == " ":  # keep "time (ns)" together
        tidy = [re.sub(r"\s+(?=[(\[])", "", " ".join(line.split())) for line in tidy]
    rows = [row for row in _cells(tidy, separator) if any(row)][-2:]
    full = [
        row for row in rows if len(row) > numeric[-1] and all(row[column] for column in numeric[1:])
    ]
    return [" ".join(row[column] for row in full).strip()[:120] for column in numeric]


def _parse(body: str, separator: str, width: int, numeric: list[int], start: int) -> Array:
    import pandas as pd

    decimal_comma = separator != "," and "," in body and not re.search(r"\d\.\d", body)
    if separator == "," and '"' in body and not re.search(r"\d\.\d", body):
        body = re.sub(r'"([+-]?\d+),(\d+(?:[eE][+-]?\d+)?)"', r"\1.\2", body)
    if (
        decimal_comma
        and not re.search(r"\d,\d", re.sub(_GROUPED, "", body))
        and (found := re.search(_GROUPED, body))
    ):
        raise unreadable(
            f"{found[0]} may be a decimal or a thousands group; write it with a point, or no mark"
        )
    body = body.replace(",", ".") if decimal_comma else body
    try:
        frame = pd.read_csv(
            io.StringIO(body),
            sep=r"\s+" if separator == " " else separator,
            names=range(width),
            dtype={column: float if column in numeric else str for column in range(width)},
            keep_default_na=False,
            na_values=[""],
            skipinitialspace=True,
            skip_blank_lines=False,
        )
        return np.asarray(frame[numeric], float)
    except ValueError:
        for number, line in enumerate(io.StringIO(body), start + 1):
            (cells,) = _cells([line.rstrip("\n")], separator)
            if len(cells) > width:
                raise unreadable(
                    f"line {number}: {len(cells)} cells, where the others have {width}"
                ) from None
            for cell in (cells[column] for column in numeric if column < len(cells)):
                if cell and not is_number(cell):
                    raise unreadable(f"line {number}: {brief(cell)} is not a number") from None
        raise unreadable(
            "the rows cannot be read as a table; check their quotation marks"
        ) from None
