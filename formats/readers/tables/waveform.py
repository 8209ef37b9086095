"""A table's time axis and voltage, however the instrument wrote them."""

import numpy as np

from core.measured.waveform import MeasuredWaveform
from core.units import NS, Array

from ..numbers import is_number
from ..results import TIME_UNITS, Answers, Imported, MissingError, unreadable
from ..units import SECONDS, VOLTS
from .cells import Table
from .columns import UNKNOWN, Column, Columns
from .values import chosen

_INCREMENT = ("increment", "sample interval", "xincrement")
_TIME_UNIT = ("horizontal units", "x units", "time unit", "time units")
_SLOWEST_PLAUSIBLE_STEP = 1e-5  # a larger bare number is more likely nanoseconds than seconds


def looks_like_waveform(columns: Columns) -> bool:
    answers, numeric = columns.answers, [each for each in columns.all if not each.is_text]
    if columns.having("time", "volts") or answers.time_unit or answers.step_ns:
        return True
    steps = np.diff(numeric[0].cells)
    ticking = steps.size and (steps >= 0).all() and 0 < steps.max() < _SLOWEST_PLAUSIBLE_STEP
    alone = len(numeric) == 1 and numeric[0].role == UNKNOWN and not numeric[0].doubt
    timed = ticking or _setting(columns.table, *_INCREMENT) or _word(columns.table, *_TIME_UNIT)
    return alone or bool(timed and not any(columns.table.headings))


def read_waveform(columns: Columns) -> Imported:
    if len(columns.table.lines) < 2:
        raise unreadable("a waveform needs at least two samples")
    if any(each.meaning.part == "db" for each in columns.all) and not columns.having("volts"):
        raise unreadable("the values are in decibels, but a waveform needs signed volts")
    _place_the_nameless(columns)
    columns.allow_only(("time", "volts"), "a waveform", labels=True)
    channels = columns.having("volts")
    if not channels:
        raise columns.question("the table has a time column, but no voltages")
    names = [each.heading or "channel" for each in channels]
    if len(set(names)) < len(names):
        names = [f"{name} {number}" for number, name in enumerate(names, 1)]
    curves = dict(zip(names, channels, strict=True))
    return chosen(columns, curves, lambda channel: _waveform(columns, channel))


def _place_the_nameless(columns: Columns) -> None:
    """Take columns as time, then volts, if they have no headings or the user says "waveform"."""
    numeric = [each for each in columns.all if not each.is_text and each.role != "skip"]
    told = columns.answers.holds == "waveform" or len(numeric) == 1
    loose = [
        each
        for each in numeric
        if each.role not in ("time", "volts", "index")
        and not each.doubt
        and (told or not each.heading.strip("0123456789 ") or each.role in ("x", "y"))
    ]
    roles = dict.fromkeys(loose, "volts")
    if len(numeric) > 1 and numeric[0] in loose and not columns.having("time", "index"):
        roles[numeric[0]] = "index" if numeric[0].counts else "time"
    columns.all = [each.relabelled(roles[each]) if each in roles else each for each in columns.all]


def _waveform(columns: Columns, channel: Column) -> MeasuredWaveform:
    table, answers = columns.table, columns.answers
    # An oscilloscope leaves its first or last samples blank when they are off the screen.
    present = np.flatnonzero(~np.isnan(channel.cells)) if not channel.is_text else np.arange(2)
    if len(present) < 2:
        raise unreadable("a waveform needs at least two samples")
    rows = slice(present[0], present[-1] + 1)
    volts, lines = columns.numbers(channel, rows), table.lines[rows]
    if blank := len(table.lines) - len(lines):
        columns.notes.append(f"blank samples at its ends are left out ({blank})")
    if channel.meaning.unit is None:
        volts = volts * VOLTS.get(_word(table, "vertical units", "y units"), 1)

    # Some instruments give each channel its own time column, on its left.
    clocks = [each for each in columns.all[: columns.all.index(channel)] if each.role == "time"]
    timed, indexed = (clocks or columns.having("time"))[-1:], columns.having("index")
    increment = _setting(table, *_INCREMENT)
    if timed and increment and timed[0].counts:
        timed, indexed = [], [timed[0].relabelled("index")]
    if timed:
        times = _stamped(columns, timed[0], rows)
    else:
        counts = columns.numbers(indexed[0], rows) if indexed else np.arange(len(table.lines))[rows]
        times = (_setting(table, "start") or 0) + (increment or _given_step(answers)) * counts
    if (np.diff(times) < 0).all():
        times, volts = times[::-1], volts[::-1]
    if (stuck := np.flatnonzero(~(np.diff(times) > 0))).size:
        raise unreadable(f"line {lines[stuck[0] + 1]}: the time does not increase")
    return MeasuredWaveform.checked(times, volts)


def _stamped(columns: Columns, column: Column, rows: slice) -> Array:
    times, unit = columns.numbers(column, rows), 1.0
    if column.meaning.unit is None:
        stated = _word(columns.table, *_TIME_UNIT) or columns.answers.time_unit or ""
        if stated not in SECONDS and np.ptp(times) / (len(times) - 1) >= _SLOWEST_PLAUSIBLE_STEP:
            raise MissingError(
                "the time column has no unit; say which it is", "time_unit", list(TIME_UNITS)
            )
        unit = SECONDS.get(stated, 1.0)
    steps = np.diff(times)
    if (steps == 0).any() and (steps >= 0).all() and steps.any():
        # Stamps printed with too few digits repeat. Restore the even steps that they round.
        counts = np.arange(len(times))
        even = np.polyval(np.polyfit(counts, times / steps.max(), 1), counts) * steps.max()
        if (steps == 0).mean() > 0.05 and np.abs(even - times).max() < steps.max():
            times = even
    return np.asarray(times * unit)


def _given_step(answers: Answers) -> float:
    if answers.step_ns is None:
        raise MissingError("the waveform has no time axis; give its step in ns", "step_ns")
    return answers.step_ns * NS


def _stored(table: Table, *names: str) -> list[str]:
    """The cells beside a setting's name, and under it, in the first rows."""
    return [
        value
        for row, below in zip(table.preamble, [*table.preamble[1:], []], strict=True)
        for column, cell in enumerate(row)
        if cell.lower().rstrip(":") in names
        for value in (*row[column + 1 : column + 2], *below[column : column + 1])
    ]


def _setting(table: Table, *names: str) -> float | None:
    values = (each.replace(",", ".") for each in _stored(table, *names))
    return next((float(each) for each in values if is_number(each)), None)


def _word(table: Table, *names: str) -> str:
    return next(iter(_stored(table, *names)), "").lower()
