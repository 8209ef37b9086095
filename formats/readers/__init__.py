"""Other people's files. `read_file` tells the format from the contents; see docs/formats.md."""

import re
from pathlib import Path

import numpy as np

from .archive import is_workbook
from .boards import files_under, is_board, read_board
from .cst import read_cst_text, read_ffs
from .drawings import drawing_kind, read_plate
from .feko import read_ffe
from .foreign import refuse_foreign
from .hfss import read_element_list, read_ffd
from .nec import read_nec
from .results import Answers, Imported
from .scenario import read_scenario_file
from .tables import read_table
from .text import check_size, decode, read_bytes
from .touchstone import read_touchstone
from .workbook import sheet_text

# By a mark in the first lines, or failing that by the name's ending.
_FORMATS = (
    (r"^##\s*File Type", r"ffe", read_ffe),
    (r"^\s*//.*Farfield|^\s*Farfield\s*$", r"ffs", read_ffs),
    (r"^\W*[a-z]+\.?\W*\[deg.*Abs\s*\(.*Phase\s*\(", r"", read_cst_text),
    (r"^\W*Source Name\W+File Name", r"", read_element_list),
    (r"NUMERICAL ELECTROMAGNETICS CODE|- RADIATION PATTERNS -", r"4?n?out", read_nec),
    (r"^\s*\[Version\]|^\s*#\s*[kmg]?hz\s+[syzgh]\s", r"[syzgh]\d+p|ts", read_touchstone),
    (r"^\s*freq(uencies)?\s+\d+\s+frequency\s", r"ffd", read_ffd),
)


def read_path(path: Path, answers: Answers) -> Imported:
    """As `read_file`; or a board, from its folder, zip or drawing."""
    files = files_under(path) if path.is_dir() else [(path.name, read_bytes(path))]
    if path.is_dir() or is_board(files, answers):
        return read_board(files, answers)
    return read_file(*files[0], answers)


def read_file(name: str, data: bytes, answers: Answers = Answers()) -> Imported:  # noqa: B008
    """What a file holds. Raises InputError, or its kind MissingError if `answers` can settle it."""
    check_size(len(data))
    ending = name.rpartition(".")[2].lower() if "." in name else "?"
    if kind := drawing_kind(ending, data):
        return read_plate(kind, data, answers)
    if is_workbook(data):
        text, ending = decode(sheet_text(data, answers).encode()), "?"
    else:
        refuse_foreign(ending, data)
        text = decode(data)
    if ending == "json" or text.lstrip().startswith("{"):
        scenario, view = read_scenario_file(data)
        return Imported(scenario, view=view)
    # Blank lines and long ones are cut first, which keeps the search linear.
    head = "\n".join(line.strip()[:300] for line in text[:6000].split("\n") if line.strip())
    marked = [
        read for mark, _, read in _FORMATS if re.search(mark, head, re.IGNORECASE | re.MULTILINE)
    ]
    named = [read for _, endings, read in _FORMATS if re.fullmatch(endings, ending) and ending]
    # Absurd numbers overflow quietly here, and are refused by the results' own checks.
    with np.errstate(all="ignore"):
        return [*marked, *named, read_table][0](text, name, answers)
