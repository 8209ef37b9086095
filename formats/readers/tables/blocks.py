"""A file may hold several tables, one after another: CST's curves, an analyser's channels."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .cells import Table, read_cells

_MOST_BLOCKS = 300
_HEADING = re.compile(r'^[#!% ]*"?((?:freq|time|theta|phi|angle)[^\n,;\t"]{0,12})', re.I | re.M)


def read_tables(text: str) -> list[Table]:
    """The file's tables. Those that share their first column are set side by side, as one."""
    first = _HEADING.search(text[:20_000])
    again = rf'^[#!% ]*"?{re.escape(first[1])}' if first else "(?!)"
    starts = [found.start() for found in re.finditer(again, text, re.MULTILINE)]
    # A heading counts only if a row of numbers stands between it and the one before.
    numeric_row = re.compile(r'^[ \t"]*[-+.]?\d', re.MULTILINE)
    cuts = [start for before, start in pairwise(starts) if numeric_row.search(text[before:start])]
    if not 0 < len(cuts) < _MOST_BLOCKS:
        return [read_cells(text)]
    ends = zip([0, *cuts], [*cuts, len(text)], strict=True)
    tables = [read_cells(text[start:end], text.count("\n", 0, start)) for start, end in ends]
    lead = tables[0]
    if all(np.array_equal(each.cells[0], lead.cells[0]) for each in tables):
        return [_side_by_side(tables)]
    firsts = np.concatenate([each.cells[0] for each in tables])
    if all(each.headings == lead.headings for each in tables) and (firsts[1:] >= firsts[:-1]).all():
        # One table, whose heading is repeated on every page.
        cells = [np.concatenate(each) for each in zip(*(t.cells for t in tables), strict=True)]
        return [replace(lead, cells=cells, lines=np.concatenate([each.lines for each in tables]))]
    return tables


def _side_by_side(tables: list[Table]) -> Table:
    lead, *rest = tables
    headings = [name for each in rest for name in each.headings[1:]]
    cells = [column for each in rest for column in each.cells[1:]]
    return replace(lead, headings=lead.headings + headings, cells=lead.cells + cells)
