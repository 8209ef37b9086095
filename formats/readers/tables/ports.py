"""Tables of S-parameters: solvers' reports, network analysers' traces and scripts' output."""

import re
from collections import Counter
from typing import TypeAlias

import numpy as np

from core.errors import brief
from core.measured.ports import MeasuredPorts
from core.scenario.arrays import MAX_ELEMENTS
from core.units import GHZ, Array

from ..results import Imported, unreadable
from .columns import Column, Columns
from .values import assembled, chosen, hertz

_Entries: TypeAlias = dict[tuple[str, ...], dict[str, Column]]
"""The parts of each S-parameter, by its two ports' names."""


def read_ports(columns: Columns) -> Imported:
    columns.allow_only(
        ("s", "freq", "series", "row", "col"), "a table of S-parameters", labels=True
    )
    sweeps = [hertz(columns, each) for each in columns.having("freq")]
    if not sweeps:
        raise columns.question("S-parameters need a column of frequencies")
    if not all(np.allclose(each, sweeps[0], rtol=1e-9) for each in sweeps):
        raise unreadable("the traces have different frequencies; export each by itself")

    # A second trace of the same entry, or one at other values of a parameter, is another channel.
    traces: dict[str, _Entries] = {}
    seen: Counter[object] = Counter()
    for column in columns.having("s"):
        meaning = column.meaning
        seen[meaning] += 1
        fixed = " ".join(f"{name}={value}" for name, value in meaning.fixed)
        name = f"{fixed} trace {seen[meaning]}" if seen[meaning] > 1 else fixed
        traces.setdefault(name, {}).setdefault(meaning.of, {})[meaning.part] = column
    curves = {
        f"{series} {name}".strip(): (rows, entries)
        for series, rows in columns.series()
        for name, entries in traces.items()
    }
    return chosen(columns, curves, lambda curve: _ports(columns, sweeps[0], *curve))


def _ports(columns: Columns, frequencies: Array, rows: Array, entries: _Entries) -> MeasuredPorts:
    numbers = _port_numbers(columns, [name for ports in entries for name in ports])
    band, at = np.unique(frequencies[rows], return_inverse=True)
    places, values, phases = [], [], []
    for ports, parts in entries.items():
        if ports:
            place = np.tile([[numbers[name]] for name in ports], len(rows))
        elif (row := columns.one("row")) and (column := columns.one("col")):
            place = np.array([columns.numbers(row)[rows], columns.numbers(column)[rows]])
        else:
            raise columns.question("the headers do not say which S-parameter is meant")
        value, phased = assembled(columns, parts)
        places.append(np.vstack([at, place - 1]))
        values.append(value[rows])
        phases.append(np.full(len(rows), phased))
    index = np.hstack(places)
    if index[1:].min() < 0 or index[1:].max() >= MAX_ELEMENTS or (index % 1).any():
        raise unreadable(f"ports must be numbered from 1 to {MAX_ELEMENTS}")
    index, count = index.astype(int), int(index[1:].max()) + 1
    if len(band) * count**2 > 20_000_000:
        raise unreadable(f"{count} ports at {len(band):,} frequencies are too many; export fewer")
    cells, repeats = np.unique(index, axis=1, return_counts=True)
    if repeats.max() > 1:
        raise unreadable(
            f"{band[cells[0, repeats.argmax()]] / GHZ:g} GHz appears twice, as if several sweeps "
            "were stacked; export one, or add a column headed series"
        )
    s = np.full((len(band), count, count), np.nan, complex)
    phased_entries = np.zeros((count, count), bool)
    s[*index], phased_entries[*index[1:]] = np.concatenate(values), np.concatenate(phases)
    columns.notes.append("a table states no reference impedance, so 50 Ω is assumed")
    measured = MeasuredPorts.checked(band, s, phased_entries)
    columns.notes.extend(measured.notes)
    return measured


def _port_numbers(columns: Columns, names: list[str]) -> dict[str, int]:
    """Each port's number, from a name such as 2, 2:1 or Port2_T1, or else by the names' order."""
    numbers = {name: int(found[0]) for name in names if (found := re.search(r"\d{1,9}", name))}
    if len(set(numbers.values())) == len(set(names)):
        return numbers
    numbers = {name: number for number, name in enumerate(sorted(set(names)), 1)}
    listed = ", ".join(f"{number} is {brief(name)}" for name, number in list(numbers.items())[:4])
    columns.notes.append(f"ports are numbered by name: {listed}")
    return numbers
