"""Which far field belongs to which row of a table of positions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from core import InputError
from core.errors import brief
from core.scenario.arrays import Custom

from .results import Imported, unreadable

_ENDING = re.compile(r"\.(ff[des]|csv|txt|dat|xlsx|4?n?out)$")
_MOST_NAMED = 4


@dataclass(frozen=True)
class PositionTable(Imported):
    """Positions, with what the table says of each row. `files` must name the far fields."""

    content: Custom
    ports: tuple[int, ...] = ()  # rising, as the rows have been put in their order
    labels: tuple[str, ...] = ()  # they may be the far fields' names
    from_hfss: bool = False


def rows_for(names: Sequence[str], title: str, table: PositionTable, notes: list[str]) -> list[int]:
    """Each far field's row: by its name, by the number in its name, or else in order."""
    own, listed = [_stem(name) for name in names], len(table.content.positions_mm)
    if set(own) & set(map(_stem, table.files)):
        return _rows_by_name(names, title, table.files, notes)
    if listed != len(names):
        raise InputError(
            f"{brief(title)} has {listed} positions, but there are {len(names)} far fields"
            + (", and it names none of them" if table.files else ""),
            "positions",
        )
    if len(set(own)) == listed and set(own) == set(map(_stem, table.labels)):
        return _rows_by_name(names, title, table.labels, notes)
    numbers = numbers_in_names(names)
    if table.ports and sorted(numbers) == [(port,) for port in table.ports]:
        return [table.ports.index(number) for (number,) in numbers]
    if table.files:
        notes.append(f"{brief(title)} names other files, so its rows are taken in order")
    return list(range(listed))


def order_warning(names: Sequence[str]) -> str:
    """Words for names whose numbers do not rise, as a shell's * lists 10 before 2; or else ""."""
    numbers = numbers_in_names(names)
    if numbers == sorted(numbers):
        return ""
    ranks = [sorted(numbers).index(each) for each in numbers]
    first = next(port for port, rank in enumerate(ranks) if rank != port)
    return (
        f"the numbers in the far fields' names are out of order ({some_of(names)}), and ports "
        f"follow the order given, so port {first + 1} is {brief(names[first])}; if that is not "
        "meant, list them in order, or give the positions a column headed port"
    )


def some_of(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    return ", ".join(names[:most]) + (", …" if len(names) > most else "")


def numbers_in_names(names: Sequence[str]) -> list[tuple[int, ...]]:
    """The numbers that tell the names apart, for each name; none unless they do."""
    found = [[int(each) for each in re.findall(r"\d{1,18}", _stem(name))] for name in names]
    if len({len(each) for each in found}) != 1:
        return []
    varying = [place for place in zip(*found, strict=True) if len(set(place)) > 1]
    numbers = list(zip(*varying, strict=True))
    return numbers if len(set(numbers)) == len(names) else []


def _stem(name: str) -> str:
    return _ENDING.sub("", re.split(r"[/\\]", name.strip().lower())[-1])


def _rows_by_name(
    names: Sequence[str], title: str, listed: Sequence[str], notes: list[str]
) -> list[int]:
    own, stems = [_stem(name) for name in names], [_stem(name) for name in listed]
    for name, stem in zip(names, own, strict=True):
        if stems.count(stem) != 1 or own.count(stem) > 1:
            raise unreadable(f"{brief(name)} is not in {brief(title)}, or is given twice")
    if missing := [each for each, stem in zip(listed, stems, strict=True) if stem not in own]:
        verb = "is" if len(missing) == 1 else "are"
        notes.append(
            f"{len(missing)} of the index's {len(listed)} files {verb} missing "
            f"({some_of(missing, 2)}), so the array has {len(names)} ports"
        )
    return [stems.index(stem) for stem in own]
