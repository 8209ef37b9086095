"""The error that bad input raises, and the kinds of it that a view can work round."""

import reprlib

_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 60


class InputError(ValueError):
    """The error for input that cannot be used. `field` names where, and is empty if unknown."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class ArrayTooLargeError(InputError):
    """The array has too many bodies for one model, although simpler models can still take it."""


class NoDataError(InputError):
    """An imported array's files, or a board's provisional result, lack what was asked for."""


def invalid(field: str, value: object, allowed: str) -> InputError:
    """Makes the standard error for a bad value, which gives the field, the value and its range."""
    return InputError(f"{field} is {brief(value)}, but must be {allowed}", field)


def brief(value: object) -> str:
    """Formats a value for an error message, cut short if it is long."""
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, int) and abs(value) > 1e30:
        return "a huge number"
    return "empty" if value is None else _brief.repr(value)
