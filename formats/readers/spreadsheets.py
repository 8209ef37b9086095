"""What a CSV file holds: a pattern, a waveform, positions or a profile."""

import numpy as np

from core.errors import brief
from core.measured.far_field import MeasuredPattern, MeasuredPatterns, gain_from_column
from core.scenario.arrays import Custom
from core.scenario.elements import MAX_PROFILE_POINTS, Profile

from .numbers import complex_pairs
from .results import KINDS, Answers, Imported, MissingError, given_frequency, unreadable
from .table import Table, read_table, words
from .waveform import looks_like_waveform, read_waveform

_MILLIMETRES = {
    "mm": 1.0,
    "cm": 10.0,
    "m": 1000.0,
    "um": 1e-3,
    "in": 25.4,
    "inch": 25.4,
    "inches": 25.4,
    "mil": 0.0254,
    "mils": 0.0254,
}
_MILLIMETRES |= {
    f"{prefix}{metre}{plural}": factor
    for prefix, factor in (("", 1000.0), ("centi", 10.0), ("milli", 1.0))
    for metre in ("metre", "meter")
    for plural in ("", "s")
}
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_DEGREES = {"deg": 1.0, "degrees": 1.0, "°": 1.0, "rad": 180 / np.pi, "radians": 180 / np.pi}
_RADIUS = ("rho", "ρ", "r", "radius")


def read_spreadsheet(text: str, _: str, answers: Answers) -> Imported:
    table = read_table(text)
    if table.column("theta", "θ") is not None:
        return _pattern(table, answers)
    kind = answers.holds or _kind(table)
    if kind == "waveform":
        return read_waveform(table, answers)
    names = (("x",), ("y",)) if kind == "positions" else (_RADIUS, ("z",))
    points, notes = _points(table, names)
    if kind == "profile":
        return Imported(Profile(points), notes)
    if (z := table.column("z")) is not None and np.ptp(table.values[:, z]):
        raise unreadable("the positions differ in z, but every feed must lie in one plane")
    return Imported(Custom(points), notes)


def _kind(table: Table) -> str:
    has = [table.column(*names) is not None for names in (("x",), ("y",), _RADIUS, ("z",))]
    volts_or_seconds = table.column("time", "second", "s", "volt", "volts", "v") is not None
    if has[0] and has[1] and not volts_or_seconds:
        return "positions"
    if has[2] and has[3]:
        return "profile"
    nameless_and_long = not any(table.headings) and len(table.values) > MAX_PROFILE_POINTS
    if nameless_and_long or looks_like_waveform(table):
        return "waveform"
    raise MissingError(
        "the headers do not say what the table holds (time and volts; x and y; or rho and z)",
        "holds",
        KINDS,
    )


def _points(
    table: Table, names: tuple[tuple[str, ...], ...]
) -> tuple[tuple[tuple[float, ...], ...], tuple[str, ...]]:
    named = [table.column(*each) for each in names]
    columns = [column for column in named if column is not None]
    if len(set(columns)) < 2:
        columns = list(range(len(table.headings)))
    if len(columns) != 2:
        wanted = " and ".join(each[0] for each in names)
        raise unreadable(
            f"the table has {len(columns)} columns of numbers; head two of them {wanted}"
        )
    if len(table.values) > MAX_PROFILE_POINTS:
        raise unreadable(
            f"the table has {len(table.values):,} rows; the limits are 64 positions and 200 "
            "profile points"
        )
    units = [table.unit(column, _MILLIMETRES) for column in columns]
    shared = units[0] or units[1] or 1.0
    points = (table.values[:, columns] * [unit or shared for unit in units]).round(10)
    notes = () if any(units) else ("no unit is stated, so millimetres are assumed",)
    return tuple(map(tuple, points.tolist())), notes


def _pattern(table: Table, answers: Answers) -> Imported:
    """Our own columns, in any order."""

    def find(*wanted: str, without: str = "") -> int:
        for index, heading in enumerate(table.headings):
            found = words(heading.replace("θ", "theta").replace("φ", "phi"))
            if set(wanted) <= set(found) and without not in found:
                return index
        raise unreadable(f"a pattern table needs a column {'_'.join(wanted)}")

    theta, phi = (
        table.values[:, column] * (table.unit(column, _DEGREES) or 1)
        for column in (find("theta", without="e"), find("phi", without="e"))
    )
    parts = [find("e", name, part) for name in ("theta", "phi") for part in ("re", "im")]
    volts = [table.unit(column, {"v": 1.0, "mv": 1e-3}) or 1 for column in parts]
    field = complex_pairs(table.values[:, parts] * volts)
    if (column := table.column("freq", "frequency", "f")) is None:
        hertz = np.full(len(field), given_frequency(answers))
    elif (unit := table.unit(column, _HERTZ)) is None:
        raise unreadable(f"{brief(table.headings[column])} needs a unit, as in freq_ghz")
    else:
        hertz = table.values[:, column] * unit

    order, gain_column = np.argsort(hertz, kind="stable"), table.column("dbi")
    groups = np.split(order, np.flatnonzero(np.diff(hertz[order])) + 1)
    MeasuredPatterns.check_count(len(groups))
    patterns = []
    for rows in groups:
        gain = None
        if gain_column is not None:
            gain = gain_from_column("realised gain", field[rows], table.values[rows, gain_column])
        patterns.append(
            MeasuredPattern.folded(hertz[rows[0]], theta[rows], phi[rows], field[rows], gain)
        )
    return Imported(MeasuredPatterns.of(patterns))
