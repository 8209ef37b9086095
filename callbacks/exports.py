"""Downloads. A file that takes long is asked for again until it is ready."""

import json
from typing import Any

from dash import ALL, Dash, Input, Output, State, dcc, no_update

from core import InputError
from core.checks import one_of
from layouts.page import export_menu
from layouts.results import progress_bar
from layouts.scene_controls import has_substrate
from views.exports import EXPORTS
from views.jobs import Jobs
from views.scheduler import Scheduler

from .edits import caught_up
from .gate import in_browser
from .imports import overlays_for
from .messages import ACTION, PageState, notice


def connect(app: Dash, jobs: Jobs) -> None:
    in_browser(app, "lab.savePicture", Input({"picture": ALL}, "n_clicks"))
    in_browser(app, "lab.startExport", Input({"export": ALL}, "n_clicks"))
    # A job that nobody polls for stops by itself.
    in_browser(app, "lab.cancelExport", Input("export-cancel", "n_clicks"))
    in_browser(app, "lab.pollExport", Input("export-poll", "n_intervals"))
    band = 'value => lab.act({values: {"export-band": value}})'
    in_browser(app, band, Input("export-band", "value"))

    @app.callback(
        Output("menu-items", "children"),
        Input("menu-handle", "n_clicks"),
        State("settings", "data"),
        State("export-band", "value", allow_optional=True),
        State({"export": ALL}, "id"),
    )
    def mount_menu(_: int, settings: dict[str, Any], band: str | None, buttons: list[Any]) -> Any:
        values = PageState.of(settings).values
        offers_a_board = {"export": "gerber"} in buttons
        if (band, offers_a_board) == (values["export-band"], has_substrate(values)):
            return no_update  # mounting it again would lose a click that comes meanwhile
        return export_menu(values["export-band"], has_substrate(values))

    @app.callback(
        output={
            "file": Output("download", "data"),
            "progress": Output("export-progress", "children"),
            "last_poll": Output("export-poll", "max_intervals"),
            "action": ACTION,
        },
        inputs={"export": Input("export", "data")},
        state={"polls": State("export-poll", "n_intervals")},
    )
    def download(export: dict[str, Any], polls: int | None) -> dict[str, Any]:
        finished = {"file": no_update, "progress": None, "last_poll": 0, "action": no_update}
        waiting = finished | {"last_poll": (polls or 0) + 1}
        if not export:  # cancelled
            return finished
        try:
            state = caught_up(PageState.of(export["settings"]))
            scheduler = Scheduler(jobs, is_hidden=state.is_hidden)
            overlays, missing = overlays_for(state)
            if missing:
                progress = progress_bar("Sending your files")
                return waiting | {"progress": progress, "action": {"missing": missing}}
            kind, settings = one_of(EXPORTS)("kind", export["kind"]), state.settings(overlays)
            files = tuple((each.id, each.joins) for each in overlays)
            design = settings.scenario, settings.scenario.fit  # a scenario's == leaves out its fit
            key = "export", kind, design, json.dumps(settings.options), files
            made = scheduler.get("Preparing the file", key, lambda: EXPORTS[kind](settings))
        except InputError as error:
            return finished | {"action": notice(f"No file was saved: {error}.")}
        if made is None:
            return waiting | {"progress": progress_bar(*scheduler.pending[0])}
        return finished | {"file": dcc.send_bytes(made[1], made[0])}  # type: ignore[attr-defined,no-untyped-call]
