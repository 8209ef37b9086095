"""A click on the spacing map moves the sliders there."""

from typing import Any

from dash import Dash, Input, State
from dash.exceptions import PreventUpdate

from views.binding import control_for, values_from

from .messages import ACTION, Action, PageState, refuse


def connect(app: Dash) -> None:
    @app.callback(
        ACTION, Input("spacing-plot", "clickData"), State("settings", "data"), on_error=refuse
    )
    def move_sliders(click: dict[str, Any] | None, stored: dict[str, Any]) -> Action:
        if not click:
            raise PreventUpdate
        point = click["points"][0]
        scenario = PageState.of(stored).settings().scenario.resized(point["x"])
        size = control_for(scenario.array.kind, scenario.array.size_key)
        on_map = {"frequency": point["y"]} if "z" in point else {}  # not on the curve above it
        return {"values": {size: values_from(scenario)[size], **on_map}, "edited": size}
