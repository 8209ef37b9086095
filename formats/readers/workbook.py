"""Excel workbooks. A sheet becomes text, and is then read as any other table is."""

import csv
import io
import warnings
import zipfile
from typing import Any

from core import InputError

from .results import Answers, MissingError, unreadable
from .text import MAX_FILE_BYTES

_MOST_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
_MOST_COLUMNS = 257  # one more than a table may have


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK") and b"xl/workbook.xml" in data


def sheet_text(data: bytes, answers: Answers) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(each.file_size for each in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise unreadable("the workbook unpacks to over 200 MB; save one sheet as CSV")
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            return _chosen_sheet(data, answers)
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail in almost any way
        raise unreadable("the workbook is damaged; save it again, or as CSV") from None


def _chosen_sheet(data: bytes, answers: Answers) -> str:
    import openpyxl  # loaded on first use, for a quick start

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = {sheet.title: text for sheet in book.worksheets if (text := _as_text(sheet))}
    if not sheets:
        raise unreadable("the workbook holds no numbers; formulas count once Excel has saved them")
    if len(sheets) > 1 and answers.sheet not in sheets:
        raise MissingError(f"{len(sheets)} sheets hold numbers; choose one", "sheet", list(sheets))
    return sheets.get(answers.sheet or "", next(iter(sheets.values())))


def _as_text(sheet: Any) -> str:
    """A sheet as CSV text, or empty if it holds no number."""
    sheet.reset_dimensions()  # some writers state them wrongly
    text, numeric = io.StringIO(), False
    # Semicolons, so that a comma in a cell of text is never taken for a separator.
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    for row in sheet.iter_rows(values_only=True):
        cells = [
            " ".join(str(cell).split()) if cell is not None else "" for cell in row[:_MOST_COLUMNS]
        ]
        numeric = numeric or any(cell.lstrip("+-.")[:1].isdigit() for cell in cells)
        writer.writerow([*cells, ""])
        if text.tell() > MAX_FILE_BYTES:
            raise unreadable("a sheet holds over 50 MB of text, which is the limit")
    return text.getvalue() if numeric else ""
