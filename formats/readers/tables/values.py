"""What S-parameter and pattern tables share: frequencies, complex values and choices of curve."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np

from core.errors import brief
from core.units import Array

from ..results import Imported, Tabular, chosen_channel
from .columns import Column, Columns

T = TypeVar("T")

_SURELY_HERTZ = 1e8  # in any larger unit it would be 100 GHz or more


def hertz(columns: Columns, column: Column) -> Array:
    values = columns.numbers(column)
    if column.meaning.unit is None:
        if values.max() < _SURELY_HERTZ:
            raise columns.question(f"{brief(column.heading)} needs a unit, as in freq_ghz")
        columns.notes.append("the frequencies have no unit, and are taken as hertz")
    return values


def degrees(columns: Columns, column: Column) -> Array:
    values = columns.numbers(column)
    if column.meaning.unit is None and np.abs(values).max() < 6.3 and (values % 1).any():
        raise columns.question(f"{brief(column.heading)} has no unit, and may be in radians")
    return values


def assembled(columns: Columns, parts: Mapping[str, Column]) -> tuple[Array, bool]:
    """One value for each row, from its parts; and whether it has a phase."""
    read = {name: columns.numbers(column) for name, column in parts.items() if name != "db"}
    if "re" in read and "im" in read:
        return read["re"] + 1j * read["im"], True
    name = next((each for each in ("db", "mag", "power", "vswr", "loss") if each in parts), None)
    if name is None:
        heading = brief(next(iter(parts.values())).heading)
        raise columns.question(f"{heading} needs its other part beside it")
    heading, size = brief(parts[name].heading), read.get(name, np.zeros(1))
    if name == "db":
        size = 10 ** (columns.numbers(parts[name]) / (parts[name].meaning.unit or 1) / 20)
    elif name == "loss":  # written with either sign
        if size.min() < -0.5 and size.max() > 0.5:
            raise columns.question(f"{heading} has both signs")
        size = 10 ** (-size * np.sign(size.sum()) / 20)
    elif size.min() < (name == "vswr"):
        raise columns.question(f"{heading} falls to {size.min():g}, so it may be in dB")
    elif name != "mag":
        size = np.sqrt(size) if name == "power" else (size - 1) / (size + 1)
    phased = "phase" in read
    return size * np.exp(1j * np.radians(read.get("phase", 0))), phased


def chosen(columns: Columns, curves: Mapping[str, T], build: Callable[[T], Tabular]) -> Imported:
    """One of the table's curves, by the `channel` answer."""
    names = [name or f"curve {number}" for number, name in enumerate(curves, 1)]
    index = chosen_channel(columns.answers, len(names))
    content = build(list(curves.values())[index])
    if len(names) > 1:
        columns.notes.append(f"channel {index + 1} of {len(names)} is read: {brief(names[index])}")
    return Imported(content, tuple(dict.fromkeys(columns.notes)), tuple(names))
