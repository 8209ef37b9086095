"""Connects the page to the server.

Controls feed one gate in the browser, through client-side callbacks, and it keeps a single
request in flight. Replies go straight to plotly; see docs/architecture.md for why.
"""

import json
from collections.abc import Callable, Sequence
from typing import Any

from dash import Dash, Input
from flask import Response, request, send_file

from core import InputError, Scenario
from core.errors import invalid
from core.scenario.checks import known_keys, list_of, one_of
from formats.readers.link import read_link
from formats.readers.scenario import parse_json
from formats.readers.text import MAX_FILE_BYTES
from layouts.controls import Slider
from layouts.page import PLOTLY_ROUTE
from layouts.report import PLOTLY_SCRIPT
from views.jobs import Jobs
from views.scheduler import Scheduler
from views.settings import CONTROLS, complete, settings_from, values_of

from .exports import EXPORTS
from .imports import import_reply, overlays_for
from .live import live_reply
from .tour import step_values

MAX_REQUEST_BYTES = 4 * 2**20


def connect(app: Dash) -> None:
    for name, control in CONTROLS.items():
        if isinstance(control, Slider) and not control.on_release:
            continue  # the script follows its thumb
        app.clientside_callback(  # type: ignore[no-untyped-call]
            f"value => {{ window.lab.widgetMoved('{name}', value); }}",
            Input(name, "value"),
            prevent_initial_call=True,
        )
    server, prefix = app.server, app.config.routes_pathname_prefix
    server.config["MAX_CONTENT_LENGTH"] = MAX_FILE_BYTES
    jobs = Jobs()

    def view() -> Response:
        body = _body("values", "edited", "overlays")
        overlays, missing = overlays_for(body.get("overlays", []))
        return _json(live_reply(*_state(body), jobs, overlays) | {"missing": missing})

    def file() -> Response:
        return _json(import_reply(request.get_data(), request.args.to_dict()))

    def export() -> Response:
        body = _body("values", "edited", "overlays", "kind")
        overlays, missing = overlays_for(body.get("overlays", []))
        if missing:
            return _json({"missing": missing, "pending": ["Sending your files", 0]})
        kind, settings = (
            one_of(EXPORTS)("kind", body.get("kind")),
            settings_from(*_state(body), overlays),
        )
        scheduler = Scheduler(jobs)
        key = (
            "export",
            kind,
            settings.scenario,
            json.dumps(settings.options),
            tuple(each.id for each in overlays),
        )
        made = scheduler.get("Preparing the file", key, lambda: EXPORTS[kind](settings))
        if made is None:
            return _json({"pending": scheduler.pending[0]})
        return Response(
            made[1], headers={"X-File-Name": made[0]}, mimetype="application/octet-stream"
        )

    def open_page() -> Response:
        body = _body("link", "step")
        if "step" in body:
            return _json({"values": step_values(body["step"])})
        link = _text(body, "link")
        return _json({"values": values_of(*(read_link(link) if link else (Scenario(), {})))})

    routes: dict[str, Callable[..., Response]] = {
        "view": view,
        "open": open_page,
        "export": export,
        "file": file,
    }
    for path, handler in routes.items():
        server.add_url_rule(f"{prefix}api/{path}", path, handler, methods=["POST"])
    server.add_url_rule(prefix + PLOTLY_ROUTE, "plotly", _plotly_script)
    server.register_error_handler(InputError, _refusal)
    server.register_error_handler(413, _too_large)


def _body(*keys: str) -> dict[str, Any]:
    request.max_content_length = MAX_REQUEST_BYTES
    return known_keys("request", parse_json(request.get_data().decode(errors="replace")), keys)


def _state(body: dict[str, Any]) -> tuple[dict[str, Any], Sequence[str]]:
    edited = list_of(one_of(CONTROLS), 0, len(CONTROLS), "controls")
    return complete(body.get("values", {})), edited("edited", body.get("edited", []))


def _text(body: dict[str, Any], key: str) -> str:
    if not isinstance(value := body.get(key, ""), str):
        raise invalid(key, value, "text")
    return value


def _json(reply: dict[str, Any], status: int = 200) -> Response:
    return Response(json.dumps(reply, separators=(",", ":")), status, mimetype="application/json")


def _refusal(error: InputError) -> Response:
    # A refusal is an ordinary answer for the page; an error status would litter its console.
    return _json({"error": {"message": str(error), "control": error.field}})


def _too_large(_: Exception) -> Response:
    limit = (request.max_content_length or MAX_FILE_BYTES) // 2**20
    return _json({"error": {"message": f"the request is over the limit of {limit} MB"}}, 413)


def _plotly_script() -> Response:
    return send_file(PLOTLY_SCRIPT, "text/javascript")
