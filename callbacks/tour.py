"""Stepping through the paper's figures."""

from typing import Any

from dash import ALL, Dash, Input, State
from dash.exceptions import PreventUpdate

from core import Scenario
from layouts.tour import STEPS, Step
from views.settings import values_of

from .gate import on_click
from .messages import ACTION, Action, PageState, pressed


def connect(app: Dash) -> None:
    on_click(app, "tour-end", {"tour": ""})

    @app.callback(ACTION, Input({"step": ALL}, "n_clicks"))
    def start_at_step(_: list[int]) -> Action:
        return _opening(STEPS[pressed()["step"]])

    @app.callback(
        ACTION,
        Input("tour-previous", "n_clicks"),
        Input("tour-next", "n_clicks"),
        State("settings", "data"),
    )
    def move_on(_previous: int, _next: int, settings: dict[str, Any]) -> Action:
        way, figures = 1 if pressed() == "tour-next" else -1, list(STEPS)
        now = PageState.of(settings).values["tour"]
        if now not in figures or not 0 <= (index := figures.index(now) + way) < len(figures):
            raise PreventUpdate
        return _opening(STEPS[figures[index]])


def _opening(step: Step) -> Action:
    values = values_of(Scenario.from_dict(step.scenario), step.view | {"tour": step.figure})
    del values["pins"]  # the user's pins outlast a step
    return {"values": values, "undoable": True}
