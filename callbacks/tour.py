"""Stepping through the paper's figures."""

from typing import Any

from dash import ALL, Dash, Input, State
from dash.exceptions import PreventUpdate

from core import Scenario
from layouts.candidates import NAME_CONTROLS
from layouts.tour_step import Step
from layouts.tours import SHORT_TOUR, STEPS, tour_of
from views.settings import values_of

from .gate import in_browser, on_click
from .messages import ACTION, Action, PageState, pressed


def connect(app: Dash) -> None:
    on_click(app, "tour-end", {"tour": ""})
    flip = '() => lab.act({values: {"tour-controls": !lab.state.values["tour-controls"]}})'
    in_browser(app, flip, Input("tour-all", "n_clicks"))

    @app.callback(ACTION, Input("invitation-taken", "n_clicks"))
    def start_short_tour(_: int) -> Action:
        return _opening(SHORT_TOUR[0])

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
        way, now = 1 if pressed() == "tour-next" else -1, PageState.of(settings).values["tour"]
        if now not in STEPS:
            raise PreventUpdate
        steps = tour_of(now)
        if not 0 <= (index := steps.index(STEPS[now]) + way) < len(steps):
            raise PreventUpdate
        return _opening(steps[index])


def _opening(step: Step) -> Action:
    values = values_of(Scenario.from_dict(step.scenario), step.view | {"tour": step.figure})
    for name in ("pins", *(each.id for each in NAME_CONTROLS), "tour-controls"):
        del values[name]  # these outlast a step; see assets/tour.js
    return {"values": values, "undoable": True}
