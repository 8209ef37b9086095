"""Between the design controls' values and a Scenario, in both directions."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from core import InputError, Scenario
from core.scenario.arrays import LAYOUTS
from core.scenario.beam import Beam
from core.scenario.checks import Part, one_of
from core.scenario.elements import ELEMENTS
from core.scenario.pulses import PULSES
from core.units import Z0
from layouts.controls import Values
from layouts.scenario_controls import SHAPE_CONTROLS

from .typed import spell_numbers, spell_points, typed_number, typed_numbers, typed_points

# A part's field has the control "<kind>-<field>", unless it is named here.
_SHARED = {
    "count": "count",
    "rows": "rows",
    "columns": "columns",
    "spacing_mm": "spacing",
    "positions_mm": "positions",
    "points_mm": "profile",
}
_POINT_LISTS = ("positions_mm", "points_mm")
_NUMBER_LISTS = {"amplitudes_v": "V", "phases_deg": "°", "delays_ns": "ns"}
_CHOOSERS = {
    "element": ("element", ELEMENTS),
    "array": ("layout", LAYOUTS),
    "pulse": ("pulse-kind", PULSES),
}
_GEOMETRY = {
    "element",
    "layout",
    "positions",
    "count",
    "rows",
    "columns",
    *(c.id for c in SHAPE_CONTROLS),
}
_TERMINATIONS = {"open": "open", "short": "short", "matched": Z0}


def control_for(kind: str, name: str) -> str:
    if (kind, name) == ("circular", "radius_mm"):
        return "spacing"
    return _SHARED.get(name, f"{kind}-{name}")


def scenario_from(values: Values, edited: Sequence[str] = ()) -> Scenario:
    """`edited` lists the controls just touched, in order. The spacing and the fed element give way
    to a later change of geometry, which is why no slider can make elements overlap."""
    element, array, pulse = (_part(key, values) for key in _CHOOSERS)
    fed = typed_number(values["fed"])
    geometry = [name for name in edited if name in _GEOMETRY or name == "spacing"]
    if geometry and geometry[-1] != "spacing":
        if array.kind != "custom":
            array = array.resized(max(array.size_mm, array.usual_sizes_mm(element.width_mm)[0]))
        if isinstance(fed, float):
            fed = min(fed, len(array.xy_mm()))
    return Scenario(
        element=element,
        array=array,
        fed=fed,
        termination=_termination(values),
        frequency_ghz=typed_number(values["frequency"]),
        illumination=values["illumination"],
        pulse=pulse,
        beam=_built(Beam, values),
    )


def values_from(scenario: Scenario) -> dict[str, Any]:
    values: dict[str, Any] = {
        "fed": str(scenario.fed),
        "frequency": scenario.frequency_ghz,
        "illumination": scenario.illumination,
    }
    named = [
        name for name, load in _TERMINATIONS.items() if repr(load) == repr(scenario.termination)
    ]
    values["termination"] = named[0] if named else "load"
    if not named:
        load = complex(scenario.termination)
        values |= {"load-re": load.real, "load-im": load.imag}
    for part in (scenario.element, scenario.array, scenario.pulse, scenario.beam):
        values |= part_values(part)
    return values


def part_values(part: Part) -> dict[str, Any]:
    stored = part.to_dict()
    chosen = {_CHOOSERS[part.key][0]: stored.pop("kind")} if part.kind else {}
    return chosen | {
        control_for(part.kind or part.key, name): _spelled(name, value)
        for name, value in stored.items()
    }


def control_at_fault(error: InputError, values: Values) -> str:
    """The control beside which a scenario's error belongs."""
    key, _, name = error.field.partition("[")[0].partition(".")
    if key in _CHOOSERS:
        chooser = _CHOOSERS[key][0]
        return control_for(str(values[chooser]), name) if name not in ("", "kind") else chooser
    if key == "termination":
        return "load-im" if error.field.endswith("[2]") else "load-re"
    return control_for(key, name) if name else {"frequency_ghz": "frequency"}.get(key, key)


def _part(key: str, values: Values) -> Any:
    chooser, kinds = _CHOOSERS[key]
    by_name = {each.kind: each for each in kinds}
    kind = one_of(by_name)(f"{key}.kind", values[chooser])
    return _built(by_name[kind], values)


def _built(part: type[Part], values: Values) -> Any:
    names = (each.name for each in fields(part))
    return part(
        **{name: _parsed(name, values[control_for(part.kind or part.key, name)]) for name in names}
    )


def _parsed(name: str, value: Any) -> Any:
    if isinstance(value, str) and name in (*_POINT_LISTS, *_NUMBER_LISTS):
        return (
            typed_points(value)
            if name in _POINT_LISTS
            else typed_numbers(value, _NUMBER_LISTS[name])
        )
    return typed_number(value)


def _spelled(name: str, value: Any) -> Any:
    if name in (*_POINT_LISTS, *_NUMBER_LISTS):
        return spell_points(value) if name in _POINT_LISTS else spell_numbers(value)
    return str(value) if name == "channel" else value


def _termination(values: Values) -> Any:
    choice = one_of([*_TERMINATIONS, "load"])("termination", values["termination"])
    if choice != "load":
        return _TERMINATIONS[choice]
    resistance, reactance = typed_number(values["load-re"]), typed_number(values["load-im"])
    return resistance if reactance == 0 else [resistance, reactance]
