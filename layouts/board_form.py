"""The dialog that opens a board: its faces as drawn and as they will be solved, and its ports."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from core.shapes.board.laminates import LAMINATES

from .board_files import FileRow, file_list
from .controls import aria, entry, fault
from .describe import sentence
from .feed_form import PLOT_CONFIG
from .figures.common import BLANK
from .question import form

TYPED = {  # each box's label, and an example
    "thickness": ("Thickness, mm", ""),
    "permittivity": ("Permittivity εr", ""),
    "loss_tangent": ("Loss tangent", ""),
    "port": ("Ports: x, y in mm", "click for each"),
    "crop": ("Crop: two corners", "the whole board"),
    "fill": ("Solid fills: two corners each", "none"),
    "drill_format": ("Drill format", "as inch,2:4"),
    "drill_shift": ("Drill shift, mm", "as x, y"),
}
FACE_KEYS = ("front", "back")

_TOOLS = {"port": "Place a port", "crop": "Crop", "fill": "Fill solid"}
_HOW = {
    "port": "Click where each antenna is fed: a track’s end, a probe’s hole or a gap. "
    "Click a port to remove it.",
    "crop": "Drag a rectangle round what is to be kept. Clear shows the whole board again.",
    "fill": "Drag a rectangle over components and stitched ground, to make both faces solid there.",
}
_PICKER: dict[str, Any] = {"clearable": False, "searchable": False, "className": "picker"}


def board_form(
    file_name: str, layers: Sequence[str], files: Sequence[FileRow], given: Mapping[str, Any]
) -> Component:
    """Its picture and its verdict are filled by a callback. `given` has each answer so far."""

    def box(key: str) -> Component:
        label, example = TYPED[key]
        typed = entry(
            id={"answer": key}, value=given.get(key) or "", debounce=True, placeholder=example
        )
        return html.Label([label, typed], className="" if key in [*TYPED][:3] else "wide")

    def picker(label: str, options: Sequence[str], value: str | None, identity: Any) -> Component:
        menu = dcc.Dropdown([*options], value, id=identity, placeholder="Choose…", **_PICKER)
        return html.Div([label, menu], className="wide", role="group", **aria(label=label))

    fields = [
        *(picker(key.capitalize(), layers, given[key], {"answer": key}) for key in FACE_KEYS),
        picker("Substrate, or type its numbers", [*LAMINATES], None, "board-laminate"),
        *(box(key) for key in TYPED if not key.startswith("drill")),
    ]
    drill_boxes = [box(key) for key in TYPED if key.startswith("drill")]
    listing = file_list(files, str(given.get("role") or ""), drill_boxes)
    tools: Any = [{"value": value, "label": label} for value, label in _TOOLS.items()]
    toolbar = [
        html.Div(dcc.RadioItems(tools, "port", id="board-tool"), className="control toggle"),
        html.Button("Clear", id="board-clear", type="button", title="What this tool has placed"),
        html.P(id="board-how"),
    ]
    plot = dcc.Graph(id="board-plot", figure=BLANK, config=PLOT_CONFIG, responsive=True)
    picture = html.Div([html.Div(toolbar, className="tools"), plot])
    said = html.Div(id="board-verdict", className="wide", role="status")
    side = html.Div([*fields, said])
    return form(file_name, html.Div([picture, side, listing], className="board"))


def how_to_use(tool: str) -> str:
    return _HOW.get(tool, "")


def verdict(
    problem: str, is_a_fault: bool, notes: Sequence[str] = (), caveats: Sequence[str] = ()
) -> list[Component | None]:
    """What is still wanted or wrong; and then what is assumed or dropped."""
    words = f"{sentence(problem)}." if problem else "Ready to solve."
    head = fault(words) if is_a_fault else html.P(html.Strong(words))
    warnings = [html.P(f"{sentence(each)}.", className="warning") for each in caveats]
    return [head, *warnings, html.Ul([html.Li(f"{sentence(each)}.") for each in notes])]
