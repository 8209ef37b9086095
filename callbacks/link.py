"""The address bar: opening a link, Back and Forward, copying it, and Reset."""

from typing import Any

from dash import Dash, Input, Output, State

from core import InputError, Scenario
from formats.readers.link import read_link
from views.settings import values_of

from .gate import in_browser
from .imports import without_the_array
from .messages import ACTION, Action, notice

_GONE = (
    "This view had files that a link cannot hold, and that this browser does not have: {}. "
    "Until you open them again, only the solved scene is shown."
)


def connect(app: Dash) -> None:
    # The gate keeps the address up to date, so only a link that it did not write is opened.
    address = Input("address", "hash")
    in_browser(app, "lab.foreignLink", Output("link", "data"), address, prevent_initial_call=False)
    in_browser(app, "lab.copyLink", Input("copy-link", "n_clicks"))

    @app.callback(ACTION, Input("link", "data"), State("settings", "data"))
    def open_link(link: dict[str, Any], settings: dict[str, Any] | None) -> Action:
        """`link` has the address's fragment, and the overlays that were shown with it."""
        try:
            stored = read_link(link["hash"]) if link["hash"] else (Scenario(), {})
            values = values_of(*stored)
        except InputError as error:
            refusal = notice(f"The link was not opened: {error}.", "link")
            defaults: Action = {"values": values_of(Scenario(), {}), "from_link": True}
            return refusal if settings else refusal | defaults | {"overlays": link["overlays"]}
        overlays = link["overlays"]
        if link.get("is_pasted"):  # an imported array would hide the design, and take its verdict
            others = without_the_array(overlays)
            overlays = [e for e in overlays if e in others or e["name"] in values["files"]]
        opened: Action = {"values": values, "overlays": overlays, "from_link": True}
        held = [each["name"] for each in overlays]
        if gone := [name for name in values["files"] if name not in held]:
            return opened | notice(_GONE.format("; ".join(gone)))
        return opened

    @app.callback(ACTION, Input("reset", "n_clicks"))
    def reset(_: int) -> Action:
        return {"values": values_of(Scenario(), {}), "overlays": [], "undoable": True}
