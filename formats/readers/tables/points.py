"""Tables of elements' positions, and of a profile's points."""

import numpy as np

from core.scenario.arrays import Custom
from core.shapes.revolved.profiles import MAX_PROFILE_POINTS, Profile

from ..results import Imported, unreadable
from .columns import Columns

_NO_UNIT = "no unit is stated, so millimetres are assumed"


def read_points(columns: Columns, kind: str) -> Imported:
    roles = ("x", "y") if kind == "positions" else ("rho", "z")
    if not all(map(columns.having, roles)):  # the user has said what it holds, so take the order
        numeric = [each for each in columns.all if not each.is_text and each.role != "skip"]
        if len(numeric) != 2:
            wanted = " and ".join(roles)
            raise columns.question(f"it has {len(numeric)} columns of numbers, and needs {wanted}")
        if unclear := next((each for each in numeric if each.doubt), None):
            raise columns.question(f"{unclear.heading!r}: {unclear.doubt}")
        columns.all = [each.relabelled(role) for each, role in zip(numeric, roles, strict=True)]
    columns.allow_only((*roles, "z", "row", "col"), f"a table of {kind}", labels=True)
    if len(columns.table.lines) > MAX_PROFILE_POINTS:
        raise unreadable(
            f"the table has {len(columns.table.lines):,} rows; the limits are 64 positions and "
            "200 profile points"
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
    return Imported(Custom(points), notes)
