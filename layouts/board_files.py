"""In the dialog that opens a board: what became of each file, and the means to overrule that."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dash import dcc, html
from dash.development.base_component import Component

from .controls import aria
from .describe import sentence

_OF_ANY_PLOT = {"plated": "Plated holes", "unplated": "Unplated holes", "ignored": "Ignored"}
_OF_A_GERBER = {"copper": "Copper", "negative": "Negative copper", "outline": "Outline"}
_AS_FOUND = "found"


class FileRow(NamedTuple):
    name: str
    words: str  # what it is taken for, and why
    is_used: bool
    role: str  # nothing, if it can have no other
    is_excellon: bool


def file_list(files: Sequence[FileRow], chosen: str, drill_boxes: list[Component]) -> Component:
    """`chosen` has a line for each role that the user has changed, as FILE=ROLE."""
    rows = [_row(index, each, chosen.splitlines()) for index, each in enumerate(files)]
    used = [row for row, each in zip(rows, files, strict=True) if each.is_used]
    unused = [row for row, each in zip(rows, files, strict=True) if not each.is_used]
    has_holes = any(each.role in ("plated", "unplated") for each in files)
    parts = [
        html.Details([html.Summary(f"Files in use ({len(used)})"), *used], open=True),
        html.Div(drill_boxes, hidden=not has_holes),
        html.Details([html.Summary(f"Other files ({len(unused)})"), *unused], hidden=not unused),
        html.Div(dcc.Textarea(id={"answer": "role"}, value=chosen), hidden=True),
    ]
    return html.Div(parts, id="board-files", hidden=not files)


def _row(index: int, file: FileRow, chosen: Sequence[str]) -> Component:
    words = html.Span(sentence(file.words), id={"file-words": index})
    row: list[Any] = [html.P([html.Strong(file.name), words])]
    if file.role:
        roles = _OF_ANY_PLOT if file.is_excellon else _OF_A_GERBER | _OF_ANY_PLOT
        options = {_AS_FOUND: "As found"} | {f"{file.name}={k}": v for k, v in roles.items()}
        value = next((each for each in chosen if each in options), _AS_FOUND)
        listed: Any = [{"value": key, "label": label} for key, label in options.items()]
        menu = dcc.Dropdown(
            listed,
            value,
            id={"file-role": index},
            clearable=False,
            searchable=False,
            className="picker",
        )
        row.append(html.Div(menu, role="group", **aria(label=f"Role of {file.name}")))
    return html.Div(row, className="file")
