"""The page as a whole."""

import mimetypes
from pathlib import Path

from dash import Dash, html
from dash.development.base_component import Component

from .controls import aria, button
from .scenario_controls import design_panel
from .tabs import TABS

PLOTLY_ROUTE = "plotly.min.js"


def new_app(assets: Path) -> Dash:
    mimetypes.add_type("text/javascript", ".mjs")  # Windows may not know it
    app = Dash(
        __name__,
        title="UWB Array Lab",
        update_title="",
        assets_folder=str(assets),
        assets_path_ignore=["^page$"],  # main.mjs imports these modules itself
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    app.layout = html.Div(
        [_header(), design_panel([tab.side_panel() for tab in TABS if tab.side]), _views()],
        id="lab",
    )
    return app


def _header() -> Component:
    return html.Header(
        [
            html.H1("UWB Array Lab"),
            html.Nav([tab.handle() for tab in TABS], role="tablist", **aria(label="Views")),
            html.Div(_actions(), className="actions"),
        ]
    )


def _actions() -> list[Component]:
    exports = [
        button("Save the scenario", "download", kind="scenario"),
        button("Copy the link", "copyLink"),
        html.Hr(),
        button("Plot data (CSV)", "download", kind="csv"),
        button("Plot as SVG", "picture", format="svg"),
        button("Plot as PNG", "picture", format="png"),
        html.Hr(),
        button("S-parameters (Touchstone)", "download", kind="touchstone"),
        button("Element patterns (HFSS .ffd)", "download", kind="ffd"),
        button("Element patterns (CST .ffs)", "download", kind="ffs"),
    ]
    return [
        button("Pin", "pin", "Keep this result as a ghost curve, to compare"),
        button("Open…", "open", "A scenario, or your own data; or drop a file on the page"),
        html.Details([html.Summary("Export"), html.Div(exports)], className="menu"),
        button("Report", "download", "A design review in one HTML file", kind="report"),
        button("Reset", "reset", "Back to the paper’s case; the browser’s Back undoes it"),
    ]


def _tour_bar() -> Component:
    buttons = [
        button("Previous", "tour", way="previous"),
        button("Next", "tour", way="next"),
        button("End tour", "endTour"),
    ]
    text = html.Div(id="tour-text", **aria(live="polite"))
    return html.Div([text, html.Div(buttons, className="actions")], id="tour")


def _views() -> Component:
    return html.Main(
        [
            html.Div(id="alert", role="alert"),
            _tour_bar(),
            html.Div(id="files"),
            *(tab.panel() for tab in TABS),
            html.Div(id="progress", role="status"),
            html.Div(id="key-figures"),
            html.Div(id="table"),
            html.Div(id="pins"),
            html.Div(id="notes"),
        ]
    )
