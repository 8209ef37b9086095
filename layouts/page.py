"""The page as a whole: its frame, its stores, and the places that callbacks fill."""

from pathlib import Path
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .controls import Button, aria, data, entry
from .tabs import TAB_GROUPS, TABS

POLL_MS = 150

DASH_OPTIONS: dict[str, Any] = {
    "title": "UWB Array Lab",
    "update_title": "",
    "assets_folder": str(Path(__file__).parent.parent / "assets"),
    # Left to Dash, it is fetched late and given up after 30 s, too soon for a class on one Wi-Fi.
    "external_scripts": ["_dash-component-suites/plotly/package_data/plotly.min.js"],
    "index_string": (Path(__file__).parent / "index.html").read_text(encoding="utf-8"),
    "meta_tags": [{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
    "prevent_initial_callbacks": True,
    "suppress_callback_exceptions": True,  # only the visible tab and controls are mounted
}


def page() -> list[Component]:
    """The whole page. It is shallow and small, since Dash walks all of it at each change."""
    # Over the page, not round it: Dash loads an Upload late, and its children with it.
    drop = dcc.Upload("Drop to open", id="drop", multiple=True, disable_click=True)
    # A button, since a link would replace the address, which holds the design.
    skip = html.Button("Skip to the plot", id="skip")
    return [skip, _header(), _side_panel(), _main(), drop, html.Dialog(id="question"), *_unseen()]


def tab_handles(chosen: str) -> list[Component]:
    return [
        html.Div(
            [tab.handle(tab.id == chosen) for tab in tabs], role="presentation", **data(group=name)
        )
        for name, tabs in TAB_GROUPS.items()
    ]


def _unseen() -> list[Component]:
    """The stores and timers. docs/architecture.md says what passes through each."""
    stores = ("settings", "tab-request", "reply", "action", "link", "file", "opened", "export")
    return [
        *map(dcc.Store, stores),
        dcc.Location(id="address", refresh=False),
        dcc.Interval(id="poll", interval=POLL_MS, disabled=True),
        dcc.Interval(id="export-poll", interval=POLL_MS, max_intervals=0),
        dcc.Download(id="download"),
    ]


def _header() -> Component:
    tabs = html.Nav(tab_handles(TABS[0].id), id="tabs", role="tablist", **aria(label="Views"))
    more = html.Button("Menu", id="more", **aria(expanded="false"))  # on a phone
    actions = html.Div(_actions(), className="actions")
    return html.Header([html.H1("UWB Array Lab"), tabs, _undo_and_redo(), more, actions])


def _undo_and_redo() -> Component:
    keys = {"Undo": ("↶", "Ctrl+Z"), "Redo": ("↷", "Ctrl+Shift+Z")}
    buttons = [
        html.Button(
            sign, id=name.lower(), title=f"{name} ({key})", disabled=True, **aria(label=name)
        )
        for name, (sign, key) in keys.items()
    ]
    return html.Div(buttons, id="steps")


def _actions() -> list[Component]:
    opening = html.Button("Open…", title="A scenario, or your own data; or drop a file on the page")
    menu = [html.Summary("Export", id="menu-handle"), html.Div(id="menu-items")]
    return [
        Button("pin", "Pin", "Keep this design as a candidate, to compare").render(),
        dcc.Upload(opening, id="open", multiple=True),
        html.Details(menu, id="menu", className="menu"),
        Button({"export": "report"}, "Report", "A design review in one HTML file").render(),
        Button("reset", "Reset", "Back to the paper’s case").render(),
    ]


def export_menu(band: str, offers_board_files: bool) -> list[Component]:
    of_a_board = (
        {"gerber": "Board (Gerber and drill files)", "dxf": "Board (DXF)"}
        if offers_board_files
        else {}
    )
    box = entry(id="export-band", value=band, placeholder="as chosen, or 6:7:0.1")
    return [
        Button({"export": "scenario"}, "Save the scenario").render(),
        Button("copy-link", "Copy the link").render(),
        Button({"export": "csv"}, "Plot data (CSV)").render(),
        Button({"picture": "svg"}, "Plot as SVG").render(),
        Button({"picture": "png"}, "Plot as PNG").render(),
        *(Button({"export": kind}, label).render() for kind, label in of_a_board.items()),
        Button({"export": "touchstone"}, "S-parameters (Touchstone)").render(),
        Button({"export": "ffd"}, "Element patterns (HFSS .ffd)").render(),
        Button({"export": "ffs"}, "Element patterns (CST .ffs)").render(),
        html.Label(["Pattern frequencies, GHz", box]),
    ]


def _side_panel() -> Component:
    stand_in = (
        "The default bicone is a stand-in, fitted to the 31 × 37 mm size and the 2.75–16 GHz band "
        "that the paper gives. "
    )
    paper = (
        "After D’Errico and Sibille, “Single and Multiple Scattering in UWB Bicone Arrays”, 2008."
    )
    credit: list[Any] = [html.Span(stand_in, id="stand-in"), paper]
    top_view = html.Div(id="top-view", role="group", **aria(label="Top view, to scale"))
    parts = [html.Div(id="tour"), top_view, html.Div(id="side-controls")]
    return html.Aside([*parts, html.P(credit, className="credit")], id="side")


def _main() -> Component:
    offline = "No answer from the server, so the page is out of date. Retrying…"
    return html.Main(
        [
            html.Div(offline, id="offline", className="failure", role="alert", hidden=True),
            html.Div(id="alert", role="alert"),
            html.Div(id="files"),
            html.Div(TABS[0].panel(), id="panel"),
            _invitation(),
            html.Div(id="file-progress", role="status"),
            html.Div(id="export-progress", role="status"),
            Button("export-cancel", "Cancel", "Stop preparing the file").render(),
        ],
        id="main",
        tabIndex=-1,
    )


def _invitation() -> Component:
    """The offer of a tour. assets/visitor.js shows it until it has been answered once."""
    taken = html.Button("New here? Take the five-minute tour", id="invitation-taken")
    declined = html.Button("×", id="invitation-declined", **aria(label="No tour, thank you"))
    return html.Div([taken, declined], id="invitation")
