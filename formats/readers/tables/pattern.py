"""Tables of field, gain or level against angle: one cut or a grid, from solvers and chambers."""

import re
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from core.errors import brief
from core.measured.far_field import MeasuredPattern, MeasuredPatterns, gain_from_column
from core.units import Array

from ..numbers import NUMBER
from ..results import PLANES, Imported, MissingError, given_frequency, unreadable
from ..units import DEGREES, HERTZ
from .columns import ANGLES, Column, Columns
from .phases import join_phases
from .values import assembled, chosen, degrees, hertz
from .vocabulary import Meaning

_Place: TypeAlias = tuple[tuple[str, str], ...]
"""The frequency and angle that an HFSS report lists in a column's heading."""
_ROLES = ("level", "field", "freq", "series", *ANGLES)
_IN_HEADING = {"freq": HERTZ, "theta": DEGREES, "phi": DEGREES}


def read_pattern(columns: Columns) -> Imported:
    entries = columns.having("s")
    parts = {each.meaning.part for each in entries}
    is_complex = len(entries) == 2 and entries[0].meaning.of == entries[1].meaning.of
    is_complex &= parts in ({"db", "phase"}, {"mag", "phase"}, {"re", "im"})
    if parts != {"phase"}:  # S21's phase alone belongs to the gain beside it
        phases = [each for each in entries if each.meaning.part == "phase" and not is_complex]
        columns.all = [each.relabelled("skip") if each in phases else each for each in columns.all]
    columns.all = [_as_level(each, is_complex) for each in columns.all]
    join_phases(columns)
    columns.allow_only(_ROLES, "a pattern", labels=True)
    with_field = bool(columns.having("field"))
    groups: dict[str, dict[_Place, list[Column]]] = {}
    for column in columns.having("level", "field"):
        meaning = column.meaning
        place = tuple(each for each in meaning.fixed if each[0] in _IN_HEADING)
        name = " ".join("=".join(each) for each in meaning.fixed if each not in place)
        name = name if with_field else f"{meaning.gain or 'level'} {name}".strip()
        grouped = groups.get(name, {}).get(place, [])
        if meaning.of == ("other",) or any(each.meaning == meaning for each in grouped):
            name = column.heading
        groups.setdefault(name, {}).setdefault(place, []).append(column)
    curves = {
        f"{series} {name}".strip(): (rows, places)
        for series, rows in columns.series()
        for name, places in groups.items()
    }
    return chosen(columns, curves, lambda curve: _patterns(columns, *curve))


def _as_level(column: Column, is_complex: bool) -> Column:
    """The column as a pattern reads it. Against angle, a chamber's S21, volts or bare dB are
    levels with no absolute scale. One complex S21 is a field."""
    meaning = column.meaning
    if meaning.role == "s" and is_complex:
        return replace(column, meaning=replace(meaning, role="field", of=("total",)))
    if meaning.role == "volts" or (meaning.role in ("s", "part") and meaning.part in ("db", "mag")):
        level = Meaning("level", None, meaning.part or "mag", ("total",), None, meaning.fixed)
        return replace(column, meaning=level)
    return column


def _patterns(
    columns: Columns, rows: Array, places: dict[_Place, list[Column]]
) -> MeasuredPatterns:
    pieces, kinds = [], set()
    for place, group in places.items():
        theta, phi = _directions(columns, dict(place))
        field, holds, phased, gain, decibels = _values(columns, group, theta, phi)
        frequency = _frequency(columns, dict(place))
        pieces.append([each[rows] for each in (frequency, theta, phi, field, decibels)])
        kinds.add((holds, phased, gain))
    if len(kinds) > 1:
        raise columns.question("the cuts do not all hold the same quantities")
    ((holds, phased, gain),) = kinds
    frequency, theta, phi, field, decibels = map(np.concatenate, zip(*pieces, strict=True))

    order = np.argsort(frequency, kind="stable")
    by_frequency = np.split(order, np.flatnonzero(np.diff(frequency[order])) + 1)
    MeasuredPatterns.check_count(len(by_frequency))
    patterns = []
    for kept in by_frequency:
        points, scale = (theta[kept], phi[kept], field[kept]), (gain, 1.0) if gain else None
        if gain and np.isfinite(decibels).all():
            scale = gain_from_column(gain, field[kept], decibels[kept])
        repeats = len(np.unique(points[0] + 1j * points[1])) < len(kept)
        keeps_phase = phased and (holds == "field" or not repeats)
        if not keeps_phase:
            points = _averaged(columns, *points[:2], np.abs(points[2]))
        at = frequency[kept[0]]
        patterns.append(MeasuredPattern.folded(at, *points, scale, holds, keeps_phase))
    return MeasuredPatterns.of(patterns)


def _values(
    columns: Columns, group: list[Column], theta: Array, phi: Array
) -> tuple[Array, str, bool, str | None, Array]:
    """field[row, 2], what it holds, whether with its phase, its kind of gain, and that gain in dB
    if given beside it."""
    fields = [each for each in group if each.role == "field"]
    by_component: dict[str, dict[str, Column]] = {}
    for column in fields or group:
        by_component.setdefault(column.meaning.of[0], {})[column.meaning.part] = column
    found = {name: assembled(columns, parts) for name, parts in by_component.items()}
    phased = {name: values for name, (values, has_phase) in found.items() if has_phase}

    gain, decibels = None if fields else group[0].meaning.gain, np.full(len(theta), np.nan)
    totals = [each for each in group if each.meaning.gain and each.meaning.of == ("total",)]
    if fields and totals and ({"theta", "phi"} <= set(found) or {"x", "y", "z"} <= set(found)):
        # Beside a field, the plain gain_dbi is our own column.
        ours = re.fullmatch(r"\W*gain\W*_?\W*dbi\W*", totals[0].heading.lower())
        gain = "realised gain" if ours else totals[0].meaning.gain
        decibels = 20 * np.log10(assembled(columns, {totals[0].meaning.part: totals[0]})[0].real)
        decibels = np.maximum(decibels, -1000)

    if {"x", "y", "z"} <= set(phased) and "theta" not in phased:
        t, p = np.radians(theta), np.radians(phi)
        outward = phased["x"] * np.cos(p) + phased["y"] * np.sin(p)
        phased["theta"] = outward * np.cos(t) - phased["z"] * np.sin(t)
        phased["phi"] = phased["y"] * np.cos(p) - phased["x"] * np.sin(p)
    if {"theta", "phi"} <= set(phased):
        return np.column_stack([phased["theta"], phased["phi"]]), "field", True, gain, decibels
    sizes = {name: np.abs(values) for name, (values, _) in found.items()}
    if "theta" in sizes and "phi" in sizes:
        return np.column_stack([sizes["theta"], sizes["phi"]]), "magnitudes", False, gain, decibels
    name = next((each for each in ("total", "theta", "phi", "other") if each in sizes), None)
    if name is None:
        raise columns.question("a Cartesian field needs all of x, y and z, with their phases")
    if name == "other":
        columns.notes.append("it holds one polarisation, which is compared with our total")
    elif name != "total":
        columns.notes.append(f"it holds the {name} polarisation alone")
    zeros = np.zeros(len(theta))
    pair = (zeros, found[name][0]) if name == "phi" else (found[name][0], zeros)
    holds = "total" if name == "other" else name
    return np.column_stack(pair), holds, name in phased, gain, decibels


def _directions(columns: Columns, place: dict[str, str]) -> tuple[Array, Array]:
    answers, angles = columns.answers, dict[str, Array]()
    for role, roles in (("theta", ("theta", "elevation")), ("phi", ("phi", "azimuth"))):
        if column := columns.one(*roles):
            values = degrees(columns, column)
            angles[role] = 90 - values if column.role == "elevation" else values
        elif role in place:
            angles[role] = _listed(columns, role, place[role])
    if loose := columns.one("angle"):
        if len(angles) == 2 or (angles and not place):
            raise columns.question(f"{brief(loose.heading)} may be theta or phi")
        if answers.plane is None:
            cause = "the cut does not state its plane; in elevation, angles are from the zenith"
            raise MissingError(cause, "plane", PLANES)
        angles["phi" if answers.plane == "azimuth" else "theta"] = degrees(columns, loose)
    for role in {"theta", "phi"} - set(angles):
        at = answers.at_deg
        if at is None and role == "theta" and not columns.having("phi"):
            at = 90
            columns.notes.append("the azimuth cut is taken to lie on the horizon")
        if at is None:
            raise MissingError(f"the cut does not state its {role}; give it in degrees", "at_deg")
        angles[role] = np.full(len(columns.table.lines), float(at))
    return angles["theta"], angles["phi"]


def _frequency(columns: Columns, place: dict[str, str]) -> Array:
    if column := columns.one("freq"):
        return hertz(columns, column)
    if "freq" in place:
        return _listed(columns, "freq", place["freq"])
    return np.full(len(columns.table.lines), given_frequency(columns.answers))


def _listed(columns: Columns, name: str, text: str) -> Array:
    """The value that a heading lists, as in Freq='7GHz', repeated for every row."""
    number = NUMBER.match(text.replace(",", "."))
    unit = _IN_HEADING[name].get(text[number.end() :].strip()) if number else None
    if not number or not unit:
        raise unreadable(f"{name} is {brief(text)} in a heading, but must be a number and its unit")
    return np.full(len(columns.table.lines), float(number[0]) * unit)


def _averaged(
    columns: Columns, theta: Array, phi: Array, size: Array
) -> tuple[Array, Array, Array]:
    """One mean reading for each direction, since a turntable that pauses gives several."""
    directions, which, counts = np.unique(theta + 1j * phi, return_inverse=True, return_counts=True)
    if counts.max() == 1:
        return theta, phi, size
    columns.allow_only(_ROLES, "a pattern")  # a column of words may be what tells them apart
    power = np.column_stack([np.bincount(which, each**2) / counts for each in size.T])
    spread = np.abs(20 * np.log10(np.linalg.norm(size, axis=1) / np.sqrt(power.sum(axis=1))[which]))
    most = np.nan_to_num(spread, posinf=0).max()
    columns.notes.append(
        f"repeated directions are averaged; a reading differs by up to {most:.1f} dB"
    )
    return directions.real, directions.imag, np.sqrt(power)
