"""Everything the page is set to. The browser holds it and sends it whole with each request."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from core import InputError, Scenario
from core.errors import invalid
from core.measured.far_field import MeasuredPatterns
from core.measured.ports import MeasuredPorts
from core.measured.waveform import MeasuredWaveform
from core.scenario.checks import Check, known_keys, list_of, one_of
from core.scenario.pulses import SampledPulse
from layouts.controls import Number
from layouts.scenario_controls import MODELS_SHOWN
from layouts.tabs import SIDE_CONTROLS, TABS
from layouts.tour import TOUR

from .binding import control_at_fault, scenario_from, values_from
from .typed import typed_number

_OPTION_CONTROLS = (MODELS_SHOWN, *(each for tab in TABS for each in tab.toolbar))
CONTROLS = {each.id: each for each in (*SIDE_CONTROLS, *_OPTION_CONTROLS)}

MOST_PINS = 4


def _pins(name: str, value: Any) -> list[dict[str, Any]]:
    each = list_of(lambda _, stored: Scenario.from_dict(stored), 0, MOST_PINS, "scenarios")
    return [scenario.to_dict() for scenario in each(name, value)]


def _flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise invalid(name, value, "true or false")
    return value


# Settings that have no widget of their own, with their defaults and checks.
_UNSEEN: dict[str, tuple[Any, Check[Any]]] = {
    "tab": ("pattern", one_of(tab.id for tab in TABS)),
    "pins": ([], _pins),
    "map-stopped": (False, _flag),
    "tour": ("", one_of(["", *(step.figure for step in TOUR)])),
}
_OPTION_KEYS = (*(each.id for each in _OPTION_CONTROLS), *_UNSEEN)

DEFAULTS: dict[str, Any] = {
    **{name: control.default for name, control in CONTROLS.items()},
    **{name: default for name, (default, _) in _UNSEEN.items()},
    **values_from(Scenario(pulse=SampledPulse())),
    **values_from(Scenario()),
}


@dataclass(frozen=True)
class Overlay:
    id: str
    name: str
    data: MeasuredPorts | MeasuredPatterns | MeasuredWaveform


@dataclass(frozen=True, eq=False)
class Settings:
    scenario: Scenario
    options: dict[str, Any]  # of the view, by control
    overlays: tuple[Overlay, ...] = ()

    def __getitem__(self, setting: str) -> Any:
        return self.options[setting]


def complete(values: Any) -> dict[str, Any]:
    return DEFAULTS | known_keys("values", values, DEFAULTS)


def settings_from(
    values: dict[str, Any], edited: Sequence[str] = (), overlays: tuple[Overlay, ...] = ()
) -> Settings:
    """Raises InputError with the id of the control at fault as its field."""
    try:
        scenario = scenario_from(values, edited)
    except InputError as error:
        raise InputError(str(error), control_at_fault(error, values)) from None
    return Settings(
        scenario, checked_options({name: values[name] for name in _OPTION_KEYS}), overlays
    )


def checked_options(view: Any) -> dict[str, Any]:
    given = DEFAULTS | known_keys("view", view, _OPTION_KEYS)
    clean = {name: check(name, given[name]) for name, (_, check) in _UNSEEN.items()}
    for control in _OPTION_CONTROLS:
        value = given[control.id]
        try:
            clean[control.id] = control.check(
                typed_number(value) if isinstance(control, Number) else value
            )
        except InputError as error:
            raise InputError(str(error), control.id) from None
    return clean


def values_of(scenario: Scenario, view: Any) -> dict[str, Any]:
    """Every control's value, to open a scenario in a view."""
    return DEFAULTS | values_from(scenario) | checked_options(view)
