"""Tables of a receiver's phase difference or range error against the true angle."""

import re

from core.errors import brief
from core.measured.range_readings import MeasuredRanging

from ..results import Imported, unreadable
from .columns import Column, Columns
from .values import degrees

READINGS = ("pdoa", "range error")
_MOST_ROWS = 100_000


def read_ranging(columns: Columns) -> Imported:
    angle = _true_angle(columns)
    if len(columns.table.lines) > _MOST_ROWS:
        raise unreadable(f"the table has over {_MOST_ROWS:,} rows; average each angle's readings")
    if any(each.varies and len(each.cells) > 2 for each in columns.having("theta", "elevation")):
        raise columns.question("it holds several elevations, but only one cut can be laid over")
    phase, error = (next(iter(columns.having(role)), None) for role in READINGS)
    if error and error.meaning.unit is None:
        raise columns.question(f"{brief(error.heading)} needs a unit, as in range_error_mm")
    used = [each for each in (angle, phase, error) if each]
    if any(each not in used and each.role not in ("skip", "index") for each in columns.all):
        columns.notes.append(f"only {' and '.join(brief(each.heading) for each in used)} are read")
    if angle.role != "phi":
        columns.notes.append("its angle is taken from broadside, positive toward port A")
    readings = MeasuredRanging(
        degrees(columns, angle),
        from_broadside=angle.role != "phi",
        pdoa_deg=degrees(columns, phase) if phase else None,
        range_error_mm=columns.numbers(error) if error else None,
    )
    return Imported(readings, tuple(columns.notes))


def _true_angle(columns: Columns) -> Column:
    read = r"err|meas|estim|report|read|false"  # what a receiver makes of it
    found = columns.having("phi") or columns.having("angle", "azimuth")
    found = [each for each in found if not re.search(read, each.heading, re.IGNORECASE)] or found
    if len(found) != 1:
        raise columns.question("one column must hold the true angle")
    return found[0]
