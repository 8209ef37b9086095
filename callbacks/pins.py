"""Pinning a scenario, so that its curves stay in view."""

from typing import Any

from dash import ALL, Dash, Input, State

from core import InputError
from layouts.imported_controls import shows_import
from views.settings import MOST_PINS

from .gate import in_browser
from .messages import ACTION, Action, PageState, refuse

_UNPIN = """() => lab.act({values: {
    pins: lab.state.values.pins.toSpliced(dash_clientside.callback_context.triggered_id.unpin, 1)
}})"""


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
