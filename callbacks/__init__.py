"""The page's Dash callbacks. To follow a drag, read `gate` and then `draw`."""

from dash import Dash

from core import InputError
from formats.readers.text import MAX_FILE_BYTES
from layouts.page import DASH_OPTIONS, page
from views.jobs import Jobs

from . import board, draw, exports, feed, fit, gate, imports, link, pins, spacing_map, tour

MAX_REQUEST_BYTES = MAX_FILE_BYTES * 3 // 2  # a file in base64, and the settings


def new_app() -> tuple[Dash, Jobs]:
    """The page with its callbacks, and the jobs in which they do their slow work."""
    app, jobs = Dash(__name__, **DASH_OPTIONS), Jobs()
    app.layout = page()
    app.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    # Only a request that the page did not make can raise this outside a callback's own handling.
    app.server.register_error_handler(InputError, lambda error: ({"message": str(error)}, 400))
    for module in (gate, link, tour, pins, spacing_map, imports, feed, board):
        module.connect(app)
    draw.connect(app, jobs)
    fit.connect(app, jobs)
    exports.connect(app, jobs)
    return app, jobs
