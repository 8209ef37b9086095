"""Checks for single values, and the base of every validated part of a scenario."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import Field, dataclass, field, fields
from numbers import Real
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

import numpy as np

from .errors import InputError, brief, invalid

T = TypeVar("T")
Check: TypeAlias = Callable[[str, Any], T]
"""A function of a field's name and raw value, which gives the clean value or raises InputError."""

_SLIPS = {
    "GHz": ((1e9, "hertz"), (1e3, "megahertz")),
    "mm": ((1e-3, "metres"),),
}


def number(low: float, high: float, unit: str = "") -> Check[float]:
    """Makes a check for a number in a range. Its error names the likely slip of unit, if any."""
    allowed = f"a number from {low:g} to {high:g} {unit}".strip()

    def check(name: str, value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise invalid(name, value, allowed)
        if low <= value <= high:  # type: ignore[operator]
            return float(value)
        for factor, other_unit in _SLIPS.get(unit, ()):
            if low * factor <= value <= high * factor and value:  # type: ignore[operator]
                raise invalid(name, value, f"{allowed} (is it in {other_unit}?)")
        raise invalid(name, value, allowed)

    return check


def whole(low: int, high: int) -> Check[int]:
    def check(name: str, value: Any) -> int:
        numeric = isinstance(value, int | float | np.integer) and not isinstance(value, bool)
        if not (numeric and low <= value <= high and value == int(value)):
            raise invalid(name, value, f"a whole number from {low} to {high}")
        return int(value)

    return check


def one_of(options: Iterable[str]) -> Check[str]:
    names = tuple(options)

    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in names:
            raise invalid(name, value, f"one of {', '.join(names)}{suggestion(value, names)}")
        return value

    return check


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise invalid(name, value, "text")
    return value


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise invalid(name, value, "true or false")
    return value


def optional(check: Check[T]) -> Check[T | None]:
    return lambda name, value: None if value is None else check(name, value)


def list_of(item: Check[T], fewest: int, most: int, what: str) -> Check[tuple[T, ...]]:
    """Makes a check for a list of `item`s. `what` is their name in the plural, for errors."""
    size = str(most) if fewest == most else f"{fewest} to {most:,}"

    def check(name: str, value: Any) -> tuple[T, ...]:
        items = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(items, list | tuple):
            raise invalid(name, value, f"a list of {size} {what}")
        if not fewest <= len(items) <= most:
            raise InputError(f"{name} has {len(items):,} entries, but needs {size} {what}", name)
        return tuple(item(f"{name}[{index}]", each) for index, each in enumerate(items, 1))

    return check


def suggestion(word: object, known: Iterable[str]) -> str:
    """Gives " (did you mean …?)" with the closest known word, or "" if none is close."""
    if not isinstance(word, str):
        return ""
    nearest = difflib.get_close_matches(word[:60].lower(), list(known), n=1, cutoff=0.5)
    return f" (did you mean {nearest[0]}?)" if nearest else ""


def known_keys(name: str, data: Any, known: Iterable[str]) -> dict[str, Any]:
    """Gives `data` as a dict, or raises InputError unless it is a mapping with only `known`
    keys."""
    keys = list(known)
    if not isinstance(data, Mapping):
        raise invalid(name, data, f"an object with keys among {', '.join(keys)}")
    for key in data:
        if key not in keys:
            hint = suggestion(key, keys) or f" (known keys: {', '.join(keys)})"
            raise InputError(f"{name} has an unknown key {brief(key)}{hint}", name)
    return dict(data)


def checked(
    default: T, check: Check[Any], rare: bool = False, stored: bool = True, compared: bool = True
) -> T:
    """Declares a dataclass field that `Part` validates with `check`.

    A `rare` field is not written out while it is empty. One that is not `stored` is never in a
    file. `==` and `hash` skip one that is not `compared`.
    """
    metadata = {"check": check, "rare": rare}
    return field(default=default, repr=stored, compare=compared, metadata=metadata)


@dataclass(frozen=True)
class Part:
    """A frozen part of a scenario. Its fields are checked when it is made, so it is always
    usable."""

    key: ClassVar[str] = ""  # where it sits in a scenario file
    kind: ClassVar[str] = ""
    required: ClassVar[tuple[str, ...]] = ()  # keys that a file may not leave out

    def __post_init__(self) -> None:
        for each in fields(self):
            clean = each.metadata["check"](self.path(each.name), getattr(self, each.name))
            object.__setattr__(self, each.name, clean)
        self.check_together()

    def check_together(self) -> None:
        """Checks the rules that involve several fields. A subclass overrides it."""

    def path(self, name: str) -> str:
        return f"{self.key}.{name}" if self.key else name

    @classmethod
    def stored_fields(cls) -> list[Field[Any]]:
        return [each for each in fields(cls) if each.repr]

    def to_dict(self) -> dict[str, Any]:
        """Gives the part as plain JSON values, with every key but those that are rare and empty."""
        names = (
            f.name for f in self.stored_fields() if getattr(self, f.name) or not f.metadata["rare"]
        )
        values = {name: _plain(getattr(self, name)) for name in names}
        return {"kind": self.kind, **values} if self.kind else values

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        names = [each.name for each in cls.stored_fields()]
        values = known_keys(cls.key, data, ["kind", *names] if cls.kind else names)
        values.pop("kind", None)
        cls.require_keys(values, cls.required)
        return cls(**values)

    @classmethod
    def require_keys(cls, data: Mapping[str, Any], names: Iterable[str]) -> None:
        if missing := [each for each in names if each not in data]:
            raise InputError(f"{cls.key} needs {' and '.join(missing)}", f"{cls.key}.{missing[0]}")


def part_of(*kinds: type[Part]) -> Check[Any]:
    """Makes a check for an instance of one of `kinds`, or its dict. The first kind is the
    default."""
    by_name = {each.kind: each for each in kinds}

    def check(name: str, value: Any) -> Part:
        if isinstance(value, kinds):
            return value
        chosen = kinds[0]
        if chosen.kind and isinstance(value, Mapping) and "kind" in value:
            chosen = by_name[one_of(by_name)(f"{name}.kind", value["kind"])]
        try:
            return chosen.from_dict(value)
        except InputError as error:
            if name == chosen.key:
                raise
            # A part names itself by its usual key, which is not where this one sits.
            message, where = (
                each.replace(chosen.key, name, 1) for each in (str(error), error.field)
            )
            raise InputError(message, where) from None

    return check


def _plain(value: Any) -> Any:
    if isinstance(value, Part):
        return value.to_dict()
    if isinstance(value, complex):
        return [value.real, value.imag]
    return [_plain(each) for each in value] if isinstance(value, tuple) else value
