"""Tables of numbers as spreadsheets and oscilloscopes save them. All their quirks end here:
separators, decimal commas, titles, empty rows, several header rows and notes beside the data."""

import io
import re
from dataclasses import dataclass

import numpy as np

from core import InputError
from core.errors import brief
from core.units import Array

from ..numbers import is_number
from ..results import unreadable
from .cell_units import has_unit
from .headings import headings_of, split_cells, unwrap_quoted
from .vocabulary import is_known

MAX_ROWS = 5_000_000
MAX_COLUMNS = 256
_SAMPLE = 200  # lines at each end from which the layout is worked out
# Numbers, and numbers spoilt by a unit or an accountant's minus: their column must not vanish.
_MEANT_AS_NUMBER = re.compile(
    r"\(?[+-]?[.,]?\d[\d.,]{0,80}([eE][+-]?\d+)?(\)|-| ?[a-zA-Zµ°%]{1,4})?"
)
_NO_VALUE = re.compile(r"[+-]?(nan|inf\w*)|n/?a|#.*!|#n/a", re.IGNORECASE)
_OVERLOAD = re.compile(r"[+-]?(o\.?l\.?|ovl?d|ovr|over ?(load|range|flow)?)", re.IGNORECASE)
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]{3,6}[!?]|N/A|##)|!)")  # but not a spreadsheet's #DIV/0!
_FOOTER = re.compile(rf"{_COMMENT.pattern}|\s*(BEGIN|END)\b")
_SUMMARY = re.compile(
    r'(?:^|[\s",;|])(totals?|sum|summe|mean|average|avg|min|max|median|std)[:"]*(?:$|[\s,;|])',
    re.IGNORECASE,
)
_POINT_GROUPS = r"(?<![\d,.])[1-9]\d{0,2}(?:\.\d{3})+(?![\d.])"
_MOST_SUMMARIES = 6
_PREVIEW_ROWS = 5
_WHAT_IS_READ = "Touchstone, far-field files, CSV and .xlsx tables, and scenarios are read"
_GROUPED = r"(?<![\d,.])[1-9]\d{0,2},\d{3}(?![\deE])"


@dataclass(frozen=True, eq=False)
class Table:
    headings: list[str]
    cells: list[Array]  # of each column: numbers with NaN for gaps, or text
    lines: Array  # each row's line in the file
    preamble: list[list[str]]  # the first rows' cells, for settings stored among them
    notes: tuple[str, ...]

    @property
    def preview(self) -> list[list[str]]:
        rows = zip(*(column[:_PREVIEW_ROWS] for column in self.cells), strict=True)
        return [
            [f"{cell:.6g}" if isinstance(cell, float) else cell[:40] for cell in row]
            for row in rows
        ]


def read_cells(text: str, lines_before: int = 0) -> Table:
    if text.count("\n") > MAX_ROWS:
        raise unreadable(f"the table has over {MAX_ROWS:,} rows, which is the limit")
    lines, notes = _without_footer(text.split("\n"), lines_before)
    ends = [line for line in lines[-_SAMPLE:] if re.search(r"\d", line)]
    if not ends:
        raise unreadable(f"the file holds no numbers; {_WHAT_IS_READ}")
    if max(map(len, lines)) > 100 * MAX_COLUMNS:
        raise unreadable(
            f"a line is too long; a table has one row a line, and {MAX_COLUMNS} columns at most"
        )
    unwrap_quoted(lines, _SAMPLE)
    separator = _separator(ends)
    head, tail = (split_cells(part, separator) for part in (lines[:_SAMPLE], ends))
    numeric = _numeric_columns(tail)
    start = _first_data_row(head, numeric)
    above = [cell for cell in head[start - 1] if cell] if start else []
    if len(above) > 1 and all(map(_is_cell, above)):  # numbers, and so no heading
        line, width = lines_before + start, len(head[start])
        raise unreadable(f"line {line}: {len(above)} cells, where the others have {width}")
    last_rows = tail[-min(5, len(lines) - start) :]
    worded = [n for n in range(min(map(len, last_rows))) if all(row[n] for row in last_rows)]
    columns = sorted({*numeric, *worded})

    body = "\n".join("" if _COMMENT.match(line) else line for line in lines[start:])
    width = max(map(len, head[start:] + last_rows))
    # A column with units in its cells stays text, until its heading is known.
    sampled = head[start:] + tail[-(len(lines) - start) :]
    with_units = {n for row in sampled for n, cell in enumerate(row) if has_unit(cell)}
    plain = [column for column in numeric if column not in with_units]
    cells = _parse(body, separator, width, plain, lines_before + start)
    gaps = [np.isnan(cells[n]) if n in plain else cells[n] == "" for n in numeric]
    filled = ~np.all(gaps, axis=0)
    return Table(
        headings_of(lines[:start], separator, columns),
        [cells[column][filled] for column in columns],
        lines_before + start + 1 + np.flatnonzero(filled),
        head[: start + 30],
        tuple(notes),
    )


def overloaded(line: int, mark: str) -> InputError:
    return unreadable(
        f"line {line} holds {mark}, the instrument's overload mark; measure again on a wider range"
    )


def _without_footer(lines: list[str], lines_before: int) -> tuple[list[str], list[str]]:
    """The lines less trailing words, comments and totals; and a note on each total."""
    notes = []
    # A word that the middle of the table has too is a label, such as a polarisation called Total.
    middle = len(lines) // 2
    labels = _SUMMARY.findall(" ".join(lines[middle : middle + 3])) if len(lines) > 20 else []
    while lines:
        summary = [word for word in _SUMMARY.findall(lines[-1]) if word not in labels]
        if re.search(r"\d", lines[-1]) and not _FOOTER.match(lines[-1]):
            if not summary:
                break
            notes.append(f"line {lines_before + len(lines)}, {brief(summary[0])}, is left out")
        lines.pop()
    if len(notes) > _MOST_SUMMARIES:
        raise unreadable(f"the last {len(notes)} rows are marked as totals; remove or rename them")
    return lines, notes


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


def _is_meant_as_number(cell: str) -> bool:
    return bool(_MEANT_AS_NUMBER.fullmatch(cell)) or has_unit(cell)


def _numeric_columns(rows: list[list[str]]) -> list[int]:
    """The columns with numbers in most of the last rows; notes beside the data end sooner."""
    found = [[i for i, cell in enumerate(row) if _is_meant_as_number(cell)] for row in rows]
    last = [columns for columns in found if columns][-5:]
    if not last:
        raise unreadable(
            f"it seems to be text, as its last row is {brief(' '.join(rows[-1]))}; {_WHAT_IS_READ}"
        )
    votes = np.bincount([column for columns in last for column in columns])
    if len(votes) > MAX_COLUMNS:
        raise unreadable(f"the table has {len(votes)} columns, but may have {MAX_COLUMNS}")
    return list(np.flatnonzero(2 * votes >= len(last)).tolist() or last[-1])


def _first_data_row(rows: list[list[str]], numeric: list[int]) -> int:
    def is_data(row: list[str]) -> bool:
        """Whether a row is data. Damaged ones count, to be refused by line and not be headers."""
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
        return any(_is_cell(cell) or has_unit(cell) for cell in cells) and not any(wordy)

    def is_whole(row: list[str]) -> bool:
        return all(column < len(row) and _is_meant_as_number(row[column]) for column in numeric)

    start = next((index for index, row in enumerate(rows) if is_whole(row)), None)
    if start is None:
        raise unreadable(f"no complete row of numbers in the first {_SAMPLE} lines")
    while start and is_data(rows[start - 1]):
        start -= 1
    # Under clear headings, a word beside a number is a damaged row, and no second heading.
    if start > 1 and min(map(len, rows[start - 2 : start])) > numeric[-1]:
        headings, cells = ([row[column] for column in numeric] for row in rows[start - 2 : start])
        if any(_is_cell(each) or has_unit(each) for each in cells) and all(map(is_known, headings)):
            start -= 1
    return start


def _parse(body: str, separator: str, width: int, numeric: list[int], start: int) -> list[Array]:
    import pandas as pd

    if separator != "," and re.search(rf"{_POINT_GROUPS},\d", body):  # as in 1.250,25
        plain = re.sub(_POINT_GROUPS, lambda found: found[0].replace(".", ""), body)
        body = body if re.search(r"\d\.\d", plain) else plain
    decimal_comma = separator != "," and "," in body and not re.search(r"\d\.\d", body)
    if separator == "," and '"' in body and not re.search(r"\d\.\d", body):
        body = re.sub(r'"([+-]?\d+),(\d+(?:[eE][+-]?\d+)? ?[a-zA-Zµμ°]*)"', r"\1.\2", body)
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
        return [
            np.asarray(frame[n], float)
            if n in numeric
            else frame[n].fillna("").str.strip().to_numpy(object)
            for n in range(width)
        ]
    except ValueError:
        for number, line in enumerate(io.StringIO(body), start + 1):
            (cells,) = split_cells([line.rstrip("\n")], separator)
            if len(cells) > width:
                raise unreadable(
                    f"line {number}: {len(cells)} cells, where the others have {width}"
                ) from None
            for cell in (cells[column] for column in numeric if column < len(cells)):
                if _OVERLOAD.fullmatch(cell):
                    raise overloaded(number, brief(cell)) from None
                if cell and not is_number(cell):
                    point = re.search(r"[\d,]*\d\.\d[\d,]*", body) if _is_cell(cell) else None
                    mixed = f" beside {point[0]}; use one decimal mark" if point else ""
                    raise unreadable(
                        f"line {number}: {brief(cell)} is not a number{mixed}"
                    ) from None
        raise unreadable(
            "the rows cannot be read as a table; check their quotation marks"
        ) from None
