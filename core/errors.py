"""The error that bad input raises, and the kinds of it that a view can work round."""

import reprlib

_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 60


class InputError(ValueError):
    """Input that cannot be used. `field` names where the fault is, and is empty if unknown."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class ArrayTooLargeError(InputError):
    """One model cannot take so many bodies. Simpler ones still can."""


class NoDataError(InputError):
    """An imported array's files, or a stand-in for a board, do not hold what was asked for."""


def invalid(field: str, value: object, allowed: str) -> InputError:
    """The standard form of a refusal: the field, its value and what it may be."""
    return InputError(f"{field} is {brief(value)}, but must be {allowed}", field)


def brief(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, int) and abs(value) > 1e30:
        return "a huge number"
    return "empty" if value is None else _brief.repr(value)
