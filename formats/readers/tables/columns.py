"""A table's columns with their meanings. One that is not understood is asked about."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.errors import brief
from core.units import Array

from ..results import KINDS, Answers, ColumnsError, unreadable
from .cell_units import without_units
from .cells import Table, overloaded
from .vocabulary import Meaning, UnclearError, meaning_of

UNKNOWN = "unknown"
ANGLES = ("theta", "phi", "azimuth", "elevation", "angle")

_UNIT_CELL = r"dB[a-z]{0,2}|[kmg]?hz|deg|rad|°|[mu]?v|[munp]?s|[mcu]?m|mils?|inch"
# What SCPI instruments write for a value off the scale, and for one that they could not measure.
_OVERLOAD, _NO_READING = 9.9e37, 9.91e37
_SEEMS = {
    r"\b[zy]t?\(?\d,?\d|impedance|admittance": "impedances; export S-parameters instead",
    r"\bs[dc]{2}\d": "mixed-mode parameters; export them single-ended instead",
    r"\brcs": "a radar cross-section; export a radiation pattern instead",
    r"dist.*dist": "distances; head them like true_distance_m and measured_distance_m",
    r"axial|efficiency": "figures derived from a pattern; export gain against angle instead",
}


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    meaning: Meaning
    cells: Array  # numbers with NaN for gaps, or text
    name: str  # what its meaning was told from: the heading or the user's answer, with its unit
    doubt: str = ""  # why its role is unknown

    @property
    def role(self) -> str:
        return self.meaning.role

    @property
    def is_text(self) -> bool:
        return self.cells.dtype != float

    @property
    def varies(self) -> bool:
        return len(self.cells) < 3 or bool((self.cells != self.cells[0]).any())

    @property
    def counts(self) -> bool:
        """Whether it merely numbers the rows."""
        return (
            not self.is_text and self.cells[0] in (0, 1) and bool((np.diff(self.cells) == 1).all())
        )

    def relabelled(self, role: str) -> "Column":
        return replace(self, meaning=Meaning(role, self.meaning.unit))


class Columns:
    def __init__(self, table: Table, answers: Answers) -> None:
        self.table, self.answers, self.notes = table, answers, list(table.notes)
        told = [each.strip() for each in answers.columns.split(",")] if answers.columns else []
        if len(told) > len(table.headings):
            self.all = []
            raise self.question(f"{len(told)} columns are named, but it has {len(table.headings)}")
        self.all = [
            self._column(index, told[index] if index < len(told) else "")
            for index in range(len(table.cells))
        ]
        for index in range(1, len(self.all)):
            self.all[index] = _beside(self.all[index], self.all[index - 1])

    def having(self, *roles: str) -> list[Column]:
        return [each for each in self.all if each.role in roles]

    def one(self, *roles: str) -> Column | None:
        found = self.having(*roles)
        if len(found) > 1:
            names = " and ".join(brief(each.heading) for each in found[:2])
            raise self.question(f"{names} seem to hold the same thing")
        return found[0] if found else None

    def numbers(self, column: Column, rows: slice = slice(None)) -> Array:
        """A column's values in its standard unit. A gap is refused by its line."""
        if column.is_text:
            first = brief(column.cells[0])
            raise self.question(f"{brief(column.heading)} holds {first}, which is not a number")
        values = column.cells[rows]
        if (gaps := ~np.isfinite(values)).any():
            line = self.table.lines[rows][gaps][0]
            raise unreadable(f"line {line}: a value is missing or not finite")
        if (marked := np.abs(np.abs(values) / _OVERLOAD - 1) < 2e-3).any():
            line, mark = self.table.lines[rows][marked][0], values[marked][0]
            if np.isclose(mark, _NO_READING):
                raise unreadable(
                    f"line {line} holds {mark:G}, the instrument's mark for no reading"
                )
            raise overloaded(line, f"{mark:G}")
        return np.asarray(values * (column.meaning.unit or 1))

    def allow_only(self, roles: Collection[str], what: str, labels: bool = False) -> None:
        """Ask about a column outside `roles` unless it never changes or, with `labels`, is text."""
        for index, column in enumerate(self.all, 1):
            if column.role in (*roles, "skip", "index") or (column.is_text and labels):
                continue
            name = f"the column {brief(column.heading)}" if column.heading else f"column {index}"
            if column.varies and column.role != UNKNOWN:
                raise self.question(f"{name} has no place in {what}")
            if column.varies:
                why = f": {column.doubt}" if column.doubt else ""
                raise self.question(f"{name} is not understood{why}")
            if not column.is_text:
                self.notes.append(f"{name} never changes, and is left out")

    def series(self) -> Iterator[tuple[str, Array]]:
        """The name and rows of each curve that is stacked in the table."""
        keys = self.having("series")
        if not keys:
            yield "", np.arange(len(self.table.lines))
            return
        stacked = np.array([each.cells.astype(str) for each in keys]).T
        names, first, which = np.unique(stacked, axis=0, return_index=True, return_inverse=True)
        if len(names) > 100:
            raise self.question(f"{brief(keys[0].heading)} gives over 100 series")
        for index in first.argsort():
            yield ", ".join(names[index]), np.flatnonzero(which.ravel() == index)

    def question(self, cause: str) -> ColumnsError:
        headings = " ".join(self.table.headings).lower()
        seems = next((kind for mark, kind in _SEEMS.items() if re.search(mark, headings)), None)
        advice = f"The table seems to hold {seems}, or say" if seems else "Say"
        clear = [each.role != UNKNOWN for each in self.all] or [False] * len(self.table.headings)
        return ColumnsError(
            f"{cause}. {advice} what each column is", self.table.headings, self.table.preview, clear
        )

    def unrecognised(self) -> ColumnsError:
        doubts = [f"{brief(each.heading)}: {each.doubt}" for each in self.all if each.doubt]
        kinds = f"S-parameters, a pattern, a {', '.join(KINDS[:2])} or a {KINDS[2]}"
        return self.question(
            doubts[0] if doubts else f"the headers do not say what the table holds ({kinds})"
        )

    def _column(self, index: int, told: str) -> Column:
        heading, cells = self.table.headings[index], self.table.cells[index]
        is_told = told not in ("", "keep")
        name = told if is_told else heading
        if cells.dtype != float and name not in ("skip", "series"):
            name, cells = without_units(name, cells, self.table.lines)
        if is_told:
            try:
                return Column(heading or told, meaning_of(name), cells, name)
            except UnclearError as error:
                self.all = []
                why = str(error) or "see docs/formats.md for the names"
                raise self.question(f"{brief(told)} is not a kind of column: {why}") from None
        if _unit_in(cells):
            return Column(heading, Meaning("skip"), cells, "skip")
        following = self.table.cells[index + 1 : index + 2]
        if following and (unit := _unit_in(following[0])):
            name = f"{name} ({unit})"
        try:
            meaning = meaning_of(name)
        except UnclearError as error:
            unknown = Column(heading, Meaning(UNKNOWN), cells, name, str(error))
            nameless = not index and not heading and any(self.table.headings)
            return unknown.relabelled("index") if nameless and unknown.counts else unknown
        # Words are a label, whatever their heading suggests. Spoilt numbers must be refused.
        if cells.dtype != float and not re.match(r"\W*\d", cells[0]) and meaning.role != "series":
            meaning = Meaning(UNKNOWN)
        return Column(heading, meaning, cells, name)


def _unit_in(cells: Array) -> str:
    """The unit, if a column holds nothing but the unit of the one before it; or else ""."""
    same = cells.dtype != float and (cells == cells[0]).all()
    return str(cells[0]) if same and re.fullmatch(_UNIT_CELL, cells[0], re.IGNORECASE) else ""


def _beside(column: Column, before: Column) -> Column:
    """The column in context: a bare "Phase (deg)" or "Im" belongs to the value on its left."""
    own, other = column.meaning, before.meaning
    part = "phase" if own.role == "angle" and own.unit else own.part
    follows = {"phase": ("db", "mag"), "im": ("re",)}.get(part, ())
    if own.role in ("part", "angle") and other.role in ("s", "field") and other.part in follows:
        return replace(column, meaning=replace(other, part=part, unit=own.unit or other.unit))
    return column
