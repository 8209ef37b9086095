"""The button that gives a board its fitted εr and loss."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, State
from dash.exceptions import PreventUpdate

from core.reviews.substrate import with_slab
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
        # The fit may be remembered from when other parts of the design were different.
        assert subject.scenario
        fitted = with_slab(subject.scenario, fit.permittivity, fit.loss_tangent)
        values = values_from(replace(fitted, fit=fit.scenario.fit))
        return {"values": values | {"ports-fit": False}, "undoable": True}
