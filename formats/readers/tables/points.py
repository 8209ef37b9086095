"""Tables of elements' positions, and of a profile's points."""

import re
from dataclasses import replace

import numpy as np

from core.errors import brief
from core.scenario.arrays import MAX_ELEMENTS, Custom
from core.shapes.element import Points
from core.shapes.revolved.profiles import MAX_PROFILE_POINTS, Profile

from ..port_order import PositionTable, numbers_in_names, some_of
from ..results import Imported, unreadable
from .cell_units import length_unit
from .columns import Columns
from .port_labels import file_names, port_numbers, row_names
from .vocabulary import Meaning

_NO_UNIT = "no unit is stated, so millimetres are assumed"
# What a pick-and-place file lists beside a part's centre.
_ROTATION = r"\b(rot|rotation|orientation)(\b|_)"
_OF_THE_PART = r"val|value|comment|package|footprint|description|pins|layer|side"
_CENTRE, _OTHER_POINT = r"(mid|cent(er|re))\W?[xy]", r"(ref|pad)\W?[xy]"


def read_points(columns: Columns, kind: str) -> Imported:
    roles = ("x", "y") if kind == "positions" else ("rho", "z")
    if kind == "positions" and all(map(columns.having, roles)):
        _leave_out_part_details(columns)
    if not all(map(columns.having, roles)):  # the user has said what it holds, so take the order
        numeric = [each for each in columns.all if not each.is_text and each.role != "skip"]
        if len(numeric) != 2:
            wanted = " and ".join(roles)
            raise columns.question(f"it has {len(numeric)} columns of numbers, and needs {wanted}")
        if unclear := next((each for each in numeric if each.doubt), None):
            raise columns.question(f"{unclear.heading!r}: {unclear.doubt}")
        for each, role in zip(numeric, roles, strict=True):
            meaning = Meaning(role, each.meaning.unit or length_unit(each.name))
            columns.all[columns.all.index(each)] = replace(each, meaning=meaning)
    columns.allow_only((*roles, "z", "row", "col"), f"a table of {kind}", labels=True)
    if len(columns.table.lines) > max(MAX_ELEMENTS, MAX_PROFILE_POINTS):
        raise unreadable(
            f"the table has {len(columns.table.lines):,} rows; the limits are {MAX_ELEMENTS} "
            f"positions and {MAX_PROFILE_POINTS} profile points"
        )
    pair = [column for role in roles if (column := columns.one(role))]
    shared = pair[0].meaning.unit or pair[1].meaning.unit
    values = [columns.numbers(each) * (1 if each.meaning.unit else shared or 1) for each in pair]
    points = tuple(map(tuple, np.column_stack(values).round(10).tolist()))
    notes = tuple(columns.notes) if shared else (*columns.notes, _NO_UNIT)
    if kind == "profile":
        return Imported(Profile(points), notes)
    if (z := columns.one("z")) and np.ptp(heights := columns.numbers(z)):
        heights = heights * (1 if z.meaning.unit else shared or 1)
        points = tuple(map(tuple, np.column_stack([points, heights]).round(10).tolist()))
    return _by_port(columns, points, notes)


def _leave_out_part_details(columns: Columns) -> None:
    names = [each.name.lower() for each in columns.all]
    has_centre = any(re.match(_CENTRE, name) for name in names)
    for index, (name, column) in enumerate(zip(names, columns.all, strict=True)):
        is_rotation = re.search(_ROTATION, name)
        if is_rotation and not column.is_text and column.cells.any():
            columns.notes.append(f"{brief(column.heading)} is left out, so nothing is turned")
        is_detail = re.fullmatch(rf"({_OF_THE_PART})( \(\w+\))?", name)
        if is_rotation or is_detail or (has_centre and re.match(_OTHER_POINT, name)):
            columns.all[index] = replace(column.relabelled("skip"), name="skip")


def _by_port(columns: Columns, points: Points, notes: tuple[str, ...]) -> PositionTable:
    """The positions in the order of their ports, if the table or its files' names number them."""
    ports, files, labels = port_numbers(columns), file_names(columns), row_names(columns)
    keys = [(port,) for port in ports] or numbers_in_names(files)
    order = sorted(range(len(points)), key=lambda row: keys[row] if keys else ())
    if order != sorted(order):
        notes += ("the rows are put in the order of their ports' numbers",)
    if ports and sorted(ports) != list(range(1, len(ports) + 1)):
        listed = some_of([str(each) for each in sorted(ports)])
        notes += (f"the table's ports {listed} become 1 to {len(ports)}",)
    return PositionTable(
        Custom(tuple(points[row] for row in order)),
        notes,
        files=tuple(files[row] for row in order if files),
        ports=tuple(sorted(ports)),
        labels=tuple(labels[row] for row in order if labels),
    )
