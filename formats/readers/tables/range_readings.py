"""Tables of a receiver's phase difference, range error or distances against the true angle."""

import re
from dataclasses import replace

import numpy as np

from core.errors import brief
from core.measured.range_readings import MeasuredRanging
from core.units import Array

from ..results import Imported, MissingError, unreadable
from .columns import Column, Columns
from .values import degrees

_READINGS = ("pdoa", "range error")
_DISTANCES = ("true distance", "measured distance", "distance")
_MOST_ROWS = 100_000


def holds_readings(columns: Columns) -> bool:
    return bool(columns.having(*_READINGS)) or _has_distances(columns)


def read_ranging(columns: Columns) -> Imported:
    angle = _true_angle(columns)
    if len(columns.table.lines) > _MOST_ROWS:
        raise unreadable(f"the table has over {_MOST_ROWS:,} rows; average each angle's readings")
    if any(each.varies and len(each.cells) > 2 for each in columns.having("theta", "elevation")):
        raise columns.question("it holds several elevations, but only one cut can be laid over")
    phase, error = (next(iter(columns.having(role)), None) for role in _READINGS)
    lengths = [error] if error else _distances(columns)
    for each in lengths:
        if each.meaning.unit is None:
            example = f"{each.role.replace(' ', '_')}_mm"
            raise columns.question(f"{brief(each.heading)} needs a unit, as in {example}")
    used = [each for each in (angle, phase, *lengths) if each]
    if any(each not in used and each.role not in ("skip", "index") for each in columns.all):
        columns.notes.append(f"only {' and '.join(brief(each.heading) for each in used)} are read")
    if (is_blank := _blank_rows(used)).any() and not is_blank.all():
        return _without_rows(columns, is_blank)
    is_azimuth = angle is not None and angle.role == "phi"
    if not is_azimuth:
        columns.notes.append("its angle is taken from broadside, positive toward port A")
    readings = MeasuredRanging(
        degrees(columns, angle) if angle else _given_angle(columns),
        from_broadside=not is_azimuth,
        pdoa_deg=degrees(columns, phase) if phase else None,
        range_error_mm=columns.numbers(error) if error else _difference(columns, lengths),
    )
    return Imported(readings, tuple(columns.notes))


def _blank_rows(used: list[Column]) -> Array:
    """Marks the rows with an empty cell, which is how a log shows a packet that was missed."""
    blanks = [np.isnan(each.cells) for each in used if not each.is_text]
    return np.asarray(np.any(blanks, axis=0))


def _without_rows(columns: Columns, is_blank: Array) -> Imported:
    table = columns.table
    first = table.lines[is_blank][0]
    note = f"rows with an empty cell are left out: {is_blank.sum()}, the first on line {first}"
    cells = [each[~is_blank] for each in table.cells]
    rest = replace(table, cells=cells, lines=table.lines[~is_blank], notes=(*table.notes, note))
    return read_ranging(Columns(rest, columns.answers))


def _has_distances(columns: Columns) -> bool:
    return len({each.role for each in columns.having(*_DISTANCES)}) > 1


def _distances(columns: Columns) -> list[Column]:
    """The true and the measured distance, or neither. A plain "Distance" is the one left over."""
    if not _has_distances(columns):
        return []
    found = (columns.one(role) or columns.one("distance") for role in _DISTANCES[:2])
    return [each for each in found if each]


def _difference(columns: Columns, distances: list[Column]) -> Array | None:
    if not distances:
        return None
    true, measured = distances
    columns.notes.append(f"range error is {brief(measured.heading)} less {brief(true.heading)}")
    return np.asarray((columns.numbers(measured) - columns.numbers(true)).round(9) + 0.0)


def _given_angle(columns: Columns) -> Array:
    if columns.answers.at_deg is None:
        cause = "the readings do not state their angle from broadside; give it in degrees"
        raise MissingError(cause, "at_deg")
    return np.full(len(columns.table.lines), float(columns.answers.at_deg))


def _true_angle(columns: Columns) -> Column | None:
    """None if no column could be an angle, as when distances were measured along one line."""
    read = r"err|meas|estim|report|read|false"  # what a receiver makes of it
    found = columns.having("phi") or columns.having("angle", "azimuth")
    found = [each for each in found if not re.search(read, each.heading, re.IGNORECASE)] or found
    known = (*_READINGS, *_DISTANCES, "skip", "index")
    if all(each.role in known or each.is_text for each in columns.all):
        return None
    if len(found) != 1:
        raise columns.question("one column must hold the true angle")
    return found[0]
