"""What a tab, or a section of a report, shows."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

MARKS = {"✓": "pass", "✗": "fail", "⚠": "caution"}  # that a table's cell may start with


class KeyFigure(NamedTuple):
    value: str
    basis: str  # what it is of, and what it assumes
    spread: str = ""  # how it moves within the build tolerance


@dataclass
class View:
    figure: dict[str, Any] | None = None
    key_figures: dict[str, KeyFigure] = field(default_factory=dict)
    note: str = ""  # what to look for
    warnings: list[str] = field(default_factory=list)
    table: list[list[str]] = field(default_factory=list)  # the first row is the header
    pins: list[list[str]] = field(default_factory=list)  # likewise
    pin_warnings: list[str] = field(default_factory=list)  # of pins, and not of the design
    offers: list[str] = field(default_factory=list)  # ids of buttons that only it knows can work
    hint: str = ""  # what to try; unlike the note, it stays out of reports
