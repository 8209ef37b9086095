"""Excel workbooks. A sheet becomes text, and is then read as any other table is."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from .archive import opened, pieces_of, stated_size
from .results import Answers, MissingError, unreadable
from .tables.cells import MAX_COLUMNS
from .text import MAX_FILE_BYTES

_MOST_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
_MOST_TAGS = 5_500_000  # two for a cell and one for a row: a full sheet of time and volts
_TAGS_FOR_TEXT = 6  # a piece of text takes as long to read as this many more
_MOST_STYLE_TAGS = 200_000  # each takes far longer to read than a cell
_LAST_ROW = 2**20  # Excel's
_MOST_ROWS_SEARCHED = 8 * _LAST_ROW  # in all sheets, for their first numbers
_WIDEST_GAP = 10_000  # empty rows within a table


def sheet_text(data: bytes, answers: Answers) -> str:
    with opened(data, "the workbook is damaged; save it again, or as CSV") as archive:
        _check_size(archive)
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            return _as_text(_chosen_sheet(data, answers))


def _check_size(archive: zipfile.ZipFile) -> None:
    """Refuse what would take minutes to parse. Counting marks in the raw XML is far quicker."""
    if stated_size(archive) > _MOST_UNPACKED_BYTES:
        raise unreadable("the workbook unpacks to over 200 MB; save one sheet as CSV")
    tags = style_tags = 0
    for member in archive.infolist():
        for piece in pieces_of(archive, member):
            opening = piece.count(b"<") - piece.count(b"</")
            tags += opening + _TAGS_FOR_TEXT * piece.count(b"</t>")
            style_tags += opening if member.filename == "xl/styles.xml" else 0
            if "worksheets/" in member.filename:
                _check_width(piece)
            if tags > _MOST_TAGS:
                raise unreadable("the workbook has too many cells; save one sheet as CSV")
            if style_tags > _MOST_STYLE_TAGS:
                raise unreadable("the workbook has too many styles; save one sheet as CSV")


def _check_width(xml: bytes) -> None:
    """A value stands between <v> and </v>, or <is> and </is>; a row ends in </row>."""
    if max(row.count(b"v>") + row.count(b"is>") for row in xml.split(b"row>")) > 2 * MAX_COLUMNS:
        raise unreadable(f"a sheet has over {MAX_COLUMNS} columns, which is the limit")


def _chosen_sheet(data: bytes, answers: Answers) -> Any:
    import openpyxl  # loaded on first use, for a quick start

    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    sheets, searched = {}, 0
    for sheet in book.worksheets:
        number = 0
        for number, cells in _rows(sheet):  # noqa: B007
            if _has_number(cells):
                sheets[sheet.title] = sheet
                break
        if (searched := searched + number) > _MOST_ROWS_SEARCHED:
            raise unreadable("the workbook has millions of empty rows; save one sheet as CSV")
    if not sheets:
        raise unreadable("the workbook holds no numbers; formulas count once Excel has saved them")
    if len(sheets) > 1 and answers.sheet not in sheets:
        raise MissingError(f"{len(sheets)} sheets hold numbers; choose one", "sheet", list(sheets))
    return sheets.get(answers.sheet or "", next(iter(sheets.values())))


def _as_text(sheet: Any) -> str:
    """A sheet as CSV text, with a line for each row, so that a refusal names the right one."""
    text, last = io.StringIO(), 0
    # Semicolons, so that a comma in a cell of text is never taken for a separator.
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    for number, cells in _rows(sheet):
        gap = number - last - 1
        if gap > _WIDEST_GAP and _has_number(cells):
            raise unreadable(
                f"row {number:,} holds a number, after {gap:,} empty rows; delete it, or move it up"
            )
        if cells and gap <= _WIDEST_GAP:
            text.write("\n" * gap)
            writer.writerow([*cells, ""])
            last = number
        if text.tell() > MAX_FILE_BYTES:
            raise unreadable("a sheet holds over 50 MB of text, which is the limit")
    return text.getvalue()


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """Each row's number and its cells, up to the last that is filled. Of a run of rows that the
    file leaves out, only the first is given."""
    sheet.reset_dimensions()  # some writers state them wrongly
    before = None
    for number, row in enumerate(sheet.iter_rows(max_col=MAX_COLUMNS + 1, values_only=True), 1):
        if number > _LAST_ROW:
            raise unreadable(f"a sheet has a row past {_LAST_ROW:,}, which is Excel's last")
        if row is before:  # openpyxl fills a gap with one empty row, over and over
            continue
        before, filled = row, len(row) - row.count(None)
        cells = []
        for cell in row:
            if not filled:
                break
            cells.append("" if cell is None else " ".join(str(cell).split()))
            filled -= cell is not None
        yield number, cells


def _has_number(cells: list[str]) -> bool:
    return any(cell.lstrip("+-.\u2212")[:1].isdigit() for cell in cells)
