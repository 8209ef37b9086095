"""Conversion between one part of a scenario and its controls' values, in both directions."""

import json
import re
from dataclasses import fields
from typing import Any

from core.checks import Part, one_of
from core.errors import InputError, invalid
from core.scenario.arrays import LAYOUTS
from core.scenario.pulses import PULSES
from core.scenario.room import ELEMENTS
from formats.readers.scenario import parse_json
from layouts.controls import Values

from .typed import spell_numbers, spell_points, typed_number, typed_numbers, typed_points

CHOOSERS = {
    "element": ("element", ELEMENTS),
    "array": ("layout", LAYOUTS),
    "pulse": ("pulse-kind", PULSES),
}
# A part's field has the control "<kind>-<field>", unless it is named here.
_SHARED = {
    **{name: name for name in ("count", "rows", "columns")},
    "spacing_mm": "spacing",
    "positions_mm": "positions",
    "points_mm": "profile",
    "lower_mm": "profile-lower",
    "outlines_mm": "outlines",
}
_POINT_LISTS = ("positions_mm", "points_mm", "lower_mm", "outline_mm")
OUTLINE_LISTS = ("outlines_mm", "front_mm", "back_mm")
_OBJECT_LISTS = ("ports", "vias")
_NUMBER_LISTS = {"amplitudes_v": "V", "phases_deg": "°", "delays_ns": "ns"}


def control_for(kind: str, name: str) -> str:
    if (kind, name) == ("circular", "radius_mm"):
        return "spacing"
    return _SHARED.get(name, f"{kind}-{name}")


def part_values(part: Part) -> dict[str, Any]:
    stored = dict.fromkeys((each.name for each in fields(part)), ()) | part.to_dict()
    chosen = {CHOOSERS[part.key][0]: stored.pop("kind")} if part.kind else {}
    return chosen | {
        control_for(part.kind or part.key, name): _spelled(name, value)
        for name, value in stored.items()
    }


def chosen_part(key: str, values: Values) -> Any:
    """Builds the element, array or pulse that the controls describe; `key` says which."""
    chooser, kinds = CHOOSERS[key]
    by_name = {each.kind: each for each in kinds}
    kind = one_of(by_name)(f"{key}.kind", values[chooser])
    return built_part(by_name[kind], values)


def built_part(part: type[Part], values: Values) -> Any:
    names = (each.name for each in fields(part))
    return part(
        **{name: _parsed(name, values[control_for(part.kind or part.key, name)]) for name in names}
    )


def _parsed(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if name in OUTLINE_LISTS:
        return [typed_points(each) for each in re.split(r"\n\s*\n", value.strip()) if each]
    if name in _OBJECT_LISTS:
        lines = (each.strip().rstrip(",") for each in value.splitlines() if each.strip())
        return [_object(name, number, line) for number, line in enumerate(lines, 1)]
    if name in _POINT_LISTS:
        return typed_points(value) or (None if name == "lower_mm" else [])
    return (
        typed_numbers(value, _NUMBER_LISTS[name]) if name in _NUMBER_LISTS else typed_number(value)
    )


def _object(name: str, number: int, line: str) -> Any:
    try:
        return parse_json(line)
    except InputError:
        allowed = 'an object such as {"at_mm": [0, -2], …}'
        raise invalid(f"element.{name}[{number}]", line, allowed) from None


def _spelled(name: str, value: Any) -> Any:
    if name in _OBJECT_LISTS:
        return "\n".join(map(json.dumps, value))
    if name in OUTLINE_LISTS:
        return "\n\n".join(map(spell_points, value))
    if name in (*_POINT_LISTS, *_NUMBER_LISTS):
        return spell_points(value) if name in _POINT_LISTS else spell_numbers(value)
    return str(value) if name == "channel" else value
