"""The rows above a table's numbers, as one heading for each column."""

import csv
import re

_MOST_WRAPPED_LINES = 3


def split_cells(lines: list[str], separator: str) -> list[list[str]]:
    if separator == " ":
        return [[cell.strip('"') for cell in line.split()] for line in lines]
    split = (
        next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines
    )
    return [[cell.strip() for cell in cells] for cells in split]


def unwrap_quoted(lines: list[str], upto: int) -> None:
    """Join a quoted cell that holds line breaks. Empty lines keep the others' numbers."""
    for first in range(min(upto, len(lines))):
        if lines[first].count('"') % 2 and re.search(r'(^|[,;\t|])\s*"[^"]*$', lines[first]):
            ahead = lines[first + 1 : first + 1 + _MOST_WRAPPED_LINES]
            for last, _ in enumerate(ahead, first + 1):
                joined = " ".join(lines[first : last + 1])
                if joined.count('"') % 2 == 0:
                    lines[first : last + 1] = [""] * (last - first) + [joined]
                    break


def headings_of(lines: list[str], separator: str, columns: list[int]) -> list[str]:
    """A name row and a unit row are joined. A title above them is too short to count.

    Words that stand over the columns, but cannot be shared out among them, give "?" for each.
    """
    tidy = [line.lstrip("#%!/ ") for line in lines if re.search(r"[^\W_]", line)][-2:]
    rows = [_heading_cells(line, separator, columns[-1] + 1) for line in tidy]
    cells = [[row[column] if column < len(row) else "" for column in columns] for row in rows]
    # The first column may be a nameless index, and a name may span a value and its phase.
    kept = [row for row in cells if any(row[1:]) or len(columns) == 1]
    kept = [row for row in kept if all(row[1:]) or len(kept) == 2] or kept[-1:]
    if len(cells) == 2 and kept == cells[:1] and re.fullmatch(r"\W*[^\W\d]{1,4}\W*", cells[1][0]):
        kept = cells  # a unit under the first name alone
    if not kept and separator == " " and tidy and re.search(r"[(\[]", tidy[-1]):
        return ["?"] * len(columns)
    return [" ".join(row[i] for row in kept).strip()[:200] for i in range(len(columns))]


def _heading_cells(line: str, separator: str, width: int) -> list[str]:
    if separator != " ":
        cells: list[str] = []
        for cell in split_cells([line], separator)[0]:
            # Unquoted, S(1,1) and S1,1 are cut at their comma.
            cut = separator == "," and cells and re.match(r"\w", cell) and '"' not in line
            if cut and re.search(r"\([^)]*$|\b[sS]\d$", cells[-1]) and re.match(r"\d|\w+\)", cell):
                cells[-1] += f",{cell}"
            else:
                cells.append(cell)
        return cells
    line = line.strip()
    ways = (
        re.findall(r'"([^"]*)"', line),
        re.split(r"\s{2,}(?![\s(\[])", line),
        re.sub(r"\s*/\s*|\s+(?=[(\[])", lambda found: found[0].strip(), line).split(),
        re.split(r"(?<=[)\]])\s+(?![\s(\[])", line),
    )
    fitting = [cells for cells in ways if len(cells) == width]
    # Bare words may run past the data, as an oscilloscope's Start and Increment do.
    return fitting[0] if fitting else [] if re.search(r"[(\[]", line) else line.split()
