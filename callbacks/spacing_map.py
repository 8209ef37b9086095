"""A click on the spacing map moves the sliders there."""

from typing import Any

from dash import Dash, Input, State
from dash.exceptions import PreventUpdate

from core.reviews.spacing import swept_to
from layouts.tabs.spacing import SpacingOptions
from views.binding import values_from
from views.parts import control_for
from views.tabs.spacing import sweep_of

from .messages import ACTION, Action, PageState, refuse


def connect(app: Dash) -> None:
    @app.callback(
        ACTION, Input("spacing-plot", "clickData"), State("settings", "data"), on_error=refuse
    )
    def move_sliders(click: dict[str, Any] | None, stored: dict[str, Any]) -> Action:
        if not click:
            raise PreventUpdate
        point = click["points"][0]
        settings = PageState.of(stored).settings()
        sweep = sweep_of(settings.scenario, SpacingOptions.of(settings.options))
        scenario = swept_to(settings.scenario, sweep, point["x"])
        size = control_for(scenario.array.kind, scenario.array.size_key)
        size = "plane-distance_mm" if sweep == "plane" else size
        on_map = {"frequency": point["y"]} if "z" in point else {}  # not on the curve above it
        return {"values": {size: values_from(scenario)[size], **on_map}, "edited": size}
