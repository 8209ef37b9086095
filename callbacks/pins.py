"""Pinning a design as a candidate, and taking one up again."""

from typing import Any

from dash import ALL, Dash, Input, State

from core import InputError, Scenario
from layouts.candidates import MOST_PINS
from layouts.imported_controls import shows_import
from views.binding import values_from
from views.candidates import pinned_beside

from .gate import in_browser
from .messages import ACTION, Action, PageState, pressed, refuse

# The names move up with their pins.
_UNPIN = """() => {
    const {values} = lab.state;
    const gone = dash_clientside.callback_context.triggered_id.unpin;
    const ids = values.pins.map((_, index) => `pin-name-${index + 1}`);
    const names = [...ids.map(id => values[id]).toSpliced(gone, 1), ""];
    const renamed = Object.fromEntries(ids.map((id, index) => [id, names[index]]));
    lab.act({values: {pins: values.pins.toSpliced(gone, 1), ...renamed}});
}"""


def connect(app: Dash) -> None:
    in_browser(app, _UNPIN, Input({"unpin": ALL}, "n_clicks"))

    @app.callback(ACTION, Input("pin", "n_clicks"), State("settings", "data"), on_error=refuse)
    def pin(_: int, stored: dict[str, Any]) -> Action:
        settings = (state := PageState.of(stored)).settings()
        if shows_import(state.values):
            raise InputError("a pin holds a solved design, and this array is imported")
        if len(settings.page.pins) >= MOST_PINS:
            raise InputError("four designs are pinned; remove one first")
        return {"values": {"pins": [*settings.page.pins, settings.scenario.to_dict()]}}

    @app.callback(
        ACTION, Input({"use-pin": ALL}, "n_clicks"), State("settings", "data"), on_error=refuse
    )
    def use_pin(_: list[int], stored: dict[str, Any]) -> Action:
        index, settings = pressed()["use-pin"], (state := PageState.of(stored)).settings()
        if shows_import(state.values):
            raise InputError("the imported array would hide it; remove that first")
        if index >= len(pins := settings.page.pins):
            raise InputError("that pin is gone")
        design = pinned_beside(settings.scenario, Scenario.from_dict(pins[index]))
        return {"values": values_from(design), "undoable": True}
