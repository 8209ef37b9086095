"""The button that gives a board its fitted εr and loss."""

from typing import Any

from dash import Dash, Input, State
from dash.exceptions import PreventUpdate

from views.binding import values_from
from views.jobs import Jobs
from views.scheduler import Scheduler
from views.tabs.fit import fit_of, overlay_to_fit

from .imports import overlays_for
from .messages import ACTION, Action, PageState, pressed, refuse


def connect(app: Dash, jobs: Jobs) -> None:
    @app.callback(ACTION, Input("use-fit", "n_clicks"), State("settings", "data"), on_error=refuse)
    def use_fit(_: int, stored: dict[str, Any]) -> Action:
        pressed()
        state = PageState.of(stored)
        subject = state.settings(overlays_for(state)[0]).subject
        overlay = overlay_to_fit(subject)
        if not (fit := overlay and fit_of(subject, overlay, Scheduler(jobs))):
            raise PreventUpdate
        return {"values": values_from(fit.scenario) | {"ports-fit": False}, "undoable": True}
