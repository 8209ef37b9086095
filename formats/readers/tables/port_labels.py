"""What a table of positions says of whose each row is: a port's number, a file or a name."""

import re

from core.errors import brief

from ..results import unreadable
from .columns import UNKNOWN, Column, Columns
from .vocabulary import words

# The words that may head the ports' numbers, with the surest first.
_PORT = {"port", "ports"}
_ANTENNA = {"element", "elem", "antenna", "ant", "designator", "refdes", "ref", "reference"}
_ANTENNA |= {"rx", "channel", "ch"}
_ANY_LABEL = {"id", "name", "label", "no", "nr", "num", "number", "n", "index"}
_FILE = {"file", "filename", "files"}
_FAR_FIELD = r".+\.ff[des]"


def port_numbers(columns: Columns) -> list[int]:
    """Each row's port, from a column such as `port` or `Designator`; none if there is none."""
    for column in _headed(columns, _PORT):
        return _stated_ports(columns, column)
    for column in _headed(columns, _ANTENNA):
        if numbers := _numbers(column):
            return numbers
    for column in _headed(columns, _ANY_LABEL):  # a serial number says nothing of the order
        numbers = _numbers(column)
        if numbers and min(numbers) <= 1 and max(numbers) - min(numbers) == len(numbers) - 1:
            return numbers
    return []


def file_names(columns: Columns) -> list[str]:
    headed = _headed(columns, _FILE)
    for column in _labels(columns):
        if column.is_text and (column in headed or re.fullmatch(_FAR_FIELD, column.cells[0], re.I)):
            return list(column.cells)
    return []


def row_names(columns: Columns) -> list[str]:
    named = (each for each in _labels(columns) if each.is_text)
    return next((list(each.cells) for each in named if len(set(each.cells)) == len(each.cells)), [])


def _labels(columns: Columns) -> list[Column]:
    return [each for each in columns.having("skip", "index", UNKNOWN) if each.name != "skip"]


def _headed(columns: Columns, marks: set[str]) -> list[Column]:
    """The columns whose heading ends in one of `marks`, as "RF port" and "Port no." do, and
    "Port impedance" does not."""
    found = []
    for column in _labels(columns):
        heading = words(column.name.lower().replace("#", " no"))
        while heading and heading[-1] in _ANY_LABEL - marks:
            heading.pop()
        if heading and heading[-1] in marks:
            found.append(column)
    return found


def _parts(column: Column) -> list[list[str]]:
    """Each cell, split round its whole numbers: ANT2 gives "ant", "2" and ""."""
    cells = column.cells if column.is_text else [f"{each:.15g}" for each in column.cells]
    return [re.split(r"(\d{1,15})", cell.lower().replace(" ", "")) for cell in cells]


def _numbers(column: Column) -> list[int]:
    """The number in each cell, if the cells differ in that alone, and all differ."""
    parts = _parts(column)
    if len({len(each) for each in parts}) > 1 or len({tuple(each[::2]) for each in parts}) > 1:
        return []
    places = zip(*(map(int, each[1::2]) for each in parts), strict=True)
    varying = [place for place in places if len(set(place)) > 1]
    return list(varying[0]) if len(varying) == 1 and len(set(varying[0])) == len(parts) else []


def _stated_ports(columns: Columns, column: Column) -> list[int]:
    """The numbers under `port`. Words, such as left and right, give none; damage is refused."""
    parts, lines = _parts(column), columns.table.lines
    if len(parts) == 1 or all(len(each) == 1 for each in parts):
        return []
    if column.is_text and (numbers := _numbers(column)):
        return numbers
    numbers = []
    for line, each in zip(lines, parts, strict=True):
        if len(each) != 3 or each[0] == "-":
            cell = brief("".join(each).replace("nan", ""))
            raise unreadable(f"line {line}: the port is {cell}, but must be a whole number")
        if (number := int(each[1])) in numbers:
            raise unreadable(f"line {line}: port {number} is listed twice")
        numbers.append(number)
    return numbers
