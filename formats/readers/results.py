"""What a reader is told, and what it gives back."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

from core import InputError, Scenario
from core.checks import Check, Part, checked, list_of, number, one_of, optional, text, whole
from core.errors import invalid
from core.measured.far_field import MeasuredPatterns
from core.measured.ports import MeasuredPorts
from core.measured.range_readings import MeasuredRanging
from core.measured.waveform import MeasuredWaveform
from core.scenario.arrays import Custom
from core.shapes.board.board import MAX_PORTS, Board, check_thickness
from core.shapes.element import check_loss_tangent, check_permittivity
from core.shapes.flat.elements import Plate
from core.shapes.revolved.profiles import Profile

Overlaid = MeasuredPorts | MeasuredPatterns | MeasuredWaveform | MeasuredRanging
Tabular = Custom | Profile | Overlaid

PLANES = ("azimuth", "elevation")
BASES = ("spherical", "ludwig3")
KINDS = ("waveform", "positions", "profile")
LEAVE_OUT = "leave-out"
ROLES = ("copper", "negative", "outline", "plated", "unplated", "ignored")  # of a board's file
UNJOINED = ("keep", LEAVE_OUT)
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}
DRAWING_UNITS = {
    "mm": 1.0,
    "px": 25.4 / 96,
    "pt": 25.4 / 72,
    "in": 25.4,
    "cm": 10.0,
    "m": 1e3,
    "mil": 0.0254,
    "um": 1e-3,
}


def _numbers(counts: Sequence[int], what: str) -> Check[tuple[float, ...]]:
    """A few numbers in mm, or the same as text."""

    def check(name: str, value: Any) -> tuple[float, ...]:
        if isinstance(value, str):
            separator = ";" if ";" in value else r"[,\s]+"
            with suppress(ValueError):
                parts = re.split(separator, value.strip().replace("\u2212", "-"))
                value = [float(each.replace(",", ".")) for each in parts]
        found = list_of(number(-1e6, 1e6, "mm"), min(counts), max(counts), what)(name, value)
        if len(found) not in counts:
            raise InputError(f"{name} has {len(found)} entries, but needs {what}", name)
        return found

    return check


def _several(item: Check[Any], most: int) -> Check[Any]:
    """One item or a list of them; as text, one on each line or between bars."""

    def check(name: str, value: Any) -> Any:
        if isinstance(value, str):
            value = [each for each in re.split(r"[\n|]", value) if each.strip()]
        elif isinstance(value, list | tuple) and value and isinstance(value[0], Real):
            value = [value]
        return list_of(lambda _, each: item(name, each), 0, most, "entries")(name, value) or None

    return optional(check)


def _layers(name: str, value: Any) -> tuple[str, ...]:
    names = value.split(",") if isinstance(value, str) else value
    return list_of(text, 1, 2, "names: the front, and the back")(name, names)


def _role(name: str, value: Any) -> str:
    file, _, role = text(name, value).strip().rpartition("=")
    if not file or role.strip().lower() not in ROLES:
        raise invalid(name, value, f"FILE=ROLE, where ROLE is one of {', '.join(ROLES)}")
    return f"{file.strip()}={role.strip().lower()}"


def _drill_format(name: str, value: Any) -> str:
    found = re.fullmatch(
        r"(mm|inch)\W+([1-6])[:.]([1-6])(\W+lz)?", text(name, value).strip().lower()
    )
    if not found:
        wanted = "mm or inch and the digits before and after the point, as inch,2:4"
        raise invalid(name, value, f"{wanted}; and then LZ if trailing zeros are dropped")
    return f"{found[1]},{found[2]}:{found[3]}{',LZ' if found[4] else ''}"


_place = _numbers([2], "numbers, x and y")
_port = _numbers([2, 3, 5], "numbers: x and y; then perhaps a width, and its antenna’s x and y")
_box = _numbers([4], "numbers, x and y of two opposite corners")


@dataclass(frozen=True)
class Answers(Part):
    """What a file may leave unsaid. Each is used only if it does."""

    freq_ghz: float | None = checked(None, optional(number(1e-6, 1e4, "GHz")))
    step_ns: float | None = checked(None, optional(number(1e-6, 1e9, "ns")))
    time_unit: str | None = checked(None, optional(one_of(TIME_UNITS)))
    holds: str | None = checked(None, optional(one_of(KINDS)))
    channel: int | None = checked(None, optional(whole(1, 10_000)))
    columns: str | None = checked(None, optional(text))  # a name for each, with commas between
    sheet: str | None = checked(None, optional(text))
    plane: str | None = checked(None, optional(one_of(PLANES)))
    at_deg: float | None = checked(None, optional(number(-360, 360, "degrees")))
    basis: str | None = checked(None, optional(one_of(BASES)))
    layer: str | None = checked(None, optional(text))
    unit: str | None = checked(None, optional(one_of(DRAWING_UNITS)))
    feed: tuple[float, ...] | None = checked(None, optional(_place))  # on a drawing, in mm
    unjoined: str | None = checked(None, optional(one_of(UNJOINED)))  # metal that the feed misses
    # Of a board. Places are in mm, in its files' own frame.
    layers: tuple[str, ...] | None = checked(None, optional(_layers))
    thickness: float | None = checked(None, optional(check_thickness))
    permittivity: float | None = checked(None, optional(check_permittivity))
    loss_tangent: float | None = checked(None, optional(check_loss_tangent))
    port: Any = checked(None, _several(_port, MAX_PORTS))
    crop: tuple[float, ...] | None = checked(None, optional(_box))
    fill: Any = checked(None, _several(_box, 20))
    role: Any = checked(None, _several(_role, 200))
    drill_format: str | None = checked(None, optional(_drill_format))
    drill_shift: tuple[float, ...] | None = checked(None, optional(_place))


class MissingError(InputError):
    """The file lacks something that the user can supply. `field` names it in `Answers`."""

    def __init__(self, message: str, field: str, choices: Sequence[str] = ()) -> None:
        super().__init__(message, field)
        self.choices = list(choices)


class ColumnsError(MissingError):
    """With the table's first rows, and which of its columns were understood."""

    def __init__(
        self, message: str, headings: list[str], rows: list[list[str]], clear: list[bool]
    ) -> None:
        super().__init__(message, "columns")
        self.headings, self.rows, self.clear = headings, rows, clear


@dataclass(frozen=True)
class Imported:
    content: Scenario | Plate | Board | Tabular
    notes: tuple[str, ...] = ()  # what was assumed or left out
    channels: tuple[str, ...] = ()  # their names, if one of several was read
    view: Any = None  # a scenario file's, still to be checked
    files: tuple[str, ...] = ()  # the far field that HFSS's index names for each position


def given_frequency(answers: Answers) -> float:
    if answers.freq_ghz is None:
        raise MissingError("the file does not state its frequency; give it in GHz", "freq_ghz")
    return answers.freq_ghz * 1e9


def chosen_channel(answers: Answers, count: int) -> int:
    """An index among the file's `count` channels or requests."""
    return whole(1, count)("channel", answers.channel or 1) - 1


def unreadable(cause: str) -> InputError:
    return InputError(cause, "file")
