"""A chamber's phase columns, each joined to the gain or level that it belongs to."""

from dataclasses import replace

from ..units import DEGREES
from .columns import UNKNOWN, Column, Columns
from .vocabulary import plain, words

_PHASE = {"phase", "pha", "arg"}
_SAYS_NOTHING = {"s", "in", "of", "measured", "unwrapped", *_PHASE, *DEGREES}


def join_phases(columns: Columns) -> None:
    """Make each phase a part of its level. One whose level is in doubt is asked about later."""
    levels = columns.having("level")
    phases = [each for each in columns.having("part", "s", UNKNOWN) if _degrees_in(each)]
    owners = [_named_level(each, levels) for each in phases]
    if None in owners and len(phases) == len(levels):  # then each may follow its own
        before = [columns.all[max(columns.all.index(each) - 1, 0)] for each in phases]
        owners = [_named_level(*pair) for pair in zip(phases, ([b] for b in before), strict=True)]
    for phase, level in zip(phases, owners, strict=True):
        if level in levels and owners.count(level) == 1:
            meaning = replace(level.meaning, part="phase", unit=_degrees_in(phase))
            # A curve is named by its heading, which the two must therefore share.
            joined = replace(phase, heading=level.heading, meaning=meaning)
            columns.all[columns.all.index(phase)] = joined


def _words(column: Column) -> set[str]:
    return set(words(plain(column.name)))


def _degrees_in(column: Column) -> float | None:
    """Degrees in the unit of a phase; None if the column is no phase, or states no unit."""
    if column.meaning.part == "phase" and column.role == "s":
        return column.meaning.unit
    units = {DEGREES[word] for word in _words(column) if word in DEGREES}
    return units.pop() if _words(column) & _PHASE and len(units) == 1 else None


def _named_level(phase: Column, levels: list[Column]) -> Column | None:
    """The one level whose heading has the phase's other words, as Gain H has those of Phase H."""
    found = [each for each in levels if _words(phase) - _SAYS_NOTHING <= _words(each)]
    return found[0] if len(found) == 1 else None
