"""A table's time axis and voltage, however the instrument wrote them."""

import numpy as np

from core.measured.waveform import MeasuredWaveform
from core.units import NS, Array

from .numbers import is_number
from .results import TIME_UNITS, Answers, Imported, MissingError, chosen_channel, unreadable
from .table import Table

_SECONDS = (
    TIME_UNITS
    | {
        f"{prefix}{word}": factor
        for prefix, factor in (
            ("", 1.0),
            ("milli", 1e-3),
            ("micro", 1e-6),
            ("nano", 1e-9),
            ("pico", 1e-12),
        )
        for word in ("second", "seconds", "sec")
    }
    | {"msec": 1e-3, "usec": 1e-6, "nsec": 1e-9, "psec": 1e-12}
)
_VOLTS = {
    "v": 1.0,
    "volt": 1.0,
    "volts": 1.0,
    "mv": 1e-3,
    "millivolts": 1e-3,
    "uv": 1e-6,
    "kv": 1e3,
}
_TIME_WORDS = ("time", "t", *_SECONDS)
_INDEX_WORDS = ("sequence", "index", "sample", "n")
_SLOWEST_PLAUSIBLE_STEP = 1e-5  # a larger bare number is more likely nanoseconds than seconds


def looks_like_waveform(table: Table) -> bool:
    if table.column(*_TIME_WORDS, *_VOLTS, "voltage", "sequence", "ampl") is not None:
        return True
    steps = np.diff(table.values[:, 0])
    ticking = steps.size and (steps >= 0).all() and 0 < steps.max() < _SLOWEST_PLAUSIBLE_STEP
    lone = len(table.headings) == 1 and table.column("x", "y", "z", "r", "rho") is None
    return lone or bool(ticking)


def read_waveform(table: Table, answers: Answers) -> Imported:
    if len(table.values) < 2:
        raise unreadable("a waveform needs at least two samples")
    timed, indexed = table.column(*_TIME_WORDS), table.column(*_INDEX_WORDS)
    first = table.values[:, 0]
    counting = (np.diff(first) == 1).all() and first[0] in (0, 1)
    increment = _setting(table, "increment", "sample interval", "xincrement")
    if len(table.headings) == 1:
        if timed is not None and table.column(*_VOLTS) is None:
            raise unreadable("the table has a time column, but no voltages")
        timed = indexed = None
    elif counting and increment:
        timed, indexed = None, 0
    elif timed is None and indexed is None and table.column(*_VOLTS) != 0:
        timed, indexed = (None, 0) if counting else (0, None)

    if timed is not None:
        times = _stamped(table, timed, answers)
    else:
        counts = np.arange(len(first)) if indexed is None else table.values[:, indexed]
        step = increment or _given_step(answers)
        times = (_setting(table, "start") or 0) + step * counts

    channels = [column for column in range(len(table.headings)) if column not in (timed, indexed)]
    if not channels:
        raise unreadable("the table has a time column, but no voltages")
    index = chosen_channel(answers, len(channels))
    volts = table.values[:, channels[index]] * (table.unit(channels[index], _VOLTS) or 1)
    if table.column("db", "dbm", "dbv", "dbmv") == channels[index]:
        raise unreadable("the values are in decibels, but a waveform needs signed volts")
    if (np.diff(times) < 0).all():
        times, volts = times[::-1], volts[::-1]
    if (stuck := np.flatnonzero(~(np.diff(times) > 0))).size:
        raise unreadable(f"line {table.lines[stuck[0] + 1]}: the time does not increase")
    notes = (f"channel {index + 1} of {len(channels)} is read",) * (len(channels) > 1)
    return Imported(MeasuredWaveform.checked(times, volts), notes, len(channels))


def _stamped(table: Table, column: int, answers: Answers) -> Array:
    times, unit = table.values[:, column], table.unit(column, _SECONDS)
    if unit is None and answers.time_unit:
        unit = TIME_UNITS[answers.time_unit]
    if unit is None and np.ptp(times) / (len(times) - 1) >= _SLOWEST_PLAUSIBLE_STEP:
        raise MissingError(
            "the time column has no unit; say which it is", "time_unit", list(TIME_UNITS)
        )
    steps = np.diff(times)
    if (steps == 0).any() and (steps >= 0).all() and steps.any():
        # Stamps printed with too few digits repeat. Restore the even steps that they round.
        counts = np.arange(len(times))
        even = np.polyval(np.polyfit(counts, times / steps.max(), 1), counts) * steps.max()
        if (steps == 0).mean() > 0.05 and np.abs(even - times).max() < steps.max():
            times = even
    return np.asarray(times * (unit or 1))


def _given_step(answers: Answers) -> float:
    if answers.step_ns is None:
        raise MissingError("the waveform has no time axis; give its step in ns", "step_ns")
    return answers.step_ns * NS


def _setting(table: Table, *names: str) -> float | None:
    """A number stored beside its name, or under it, in the first rows."""
    for row, below in zip(table.preamble, [*table.preamble[1:], []], strict=True):
        for column, cell in enumerate(row):
            if cell.lower() in names:
                for value in (*row[column + 1 : column + 2], *below[column : column + 1]):
                    if is_number(value.replace(",", ".")):
                        return float(value.replace(",", "."))
    return None
