"""Pinning a design as a candidate, and taking one up again."""

from typing import Any

from dash import ALL, Dash, Input, State

from core import InputError, Scenario
from layouts.imported_controls import shows_import
from views.binding import values_from
from views.candidates import pinned_beside

from .edits import caught_up
from .gate import in_browser
from .messages import ACTION, Action, PageState, pressed, refuse


def connect(app: Dash) -> None:
    in_browser(app, "lab.pin", Input("pin", "n_clicks"))
    in_browser(app, "lab.unpin", Input({"unpin": ALL}, "n_clicks"))

    @app.callback(
        ACTION, Input({"use-pin": ALL}, "n_clicks"), State("settings", "data"), on_error=refuse
    )
    def use_pin(_: list[int], stored: dict[str, Any]) -> Action:
        index, state = pressed()["use-pin"], PageState.of(stored)
        try:
            settings = caught_up(state).settings()
        except InputError:  # the pin takes the place of what was refused
            settings = caught_up(state.as_last_accepted()).settings()
        if shows_import(state.values):
            raise InputError("the imported array would hide it; remove that first")
        if index >= len(pins := settings.page.pins):
            raise InputError("that pin is gone")
        design = pinned_beside(settings.scenario, Scenario.from_dict(pins[index]))
        if not (design.room or design.tag):  # it was pinned before the room was set up
            design = design.replaced(room=settings.scenario.room, tag=settings.scenario.tag)
        return {"values": values_from(design), "undoable": True}
