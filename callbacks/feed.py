"""Placing the feed on a drawing: a click → the box → the strip that it would give."""

from typing import Any

from dash import Dash, Input, Output, Patch, State, html
from dash.development.base_component import Component

from core import InputError
from formats.readers.drawings import Drawing, drawing_kind, read_drawing
from formats.readers.results import LEAVE_OUT, Answers
from layouts.controls import fault
from layouts.describe import sentence
from layouts.feed_form import drawing_figure, feed_form
from layouts.figures.common import Figure

from .gate import in_browser
from .messages import File
from .questions import answers_from, contents_of

_BOX = {"answer": "feed"}
_CLICKED = "click => [click.points[0].x, click.points[0].y].map(mm => mm.toFixed(2)).join(', ')"


def connect(app: Dash) -> None:
    clicked = f"click => click ? ({_CLICKED})(click) : dash_clientside.no_update"
    in_browser(app, clicked, Output(_BOX, "value"), Input("feed-plot", "clickData"))

    @app.callback(
        Output("feed-plot", "figure"),
        Output("feed-verdict", "children"),
        Input(_BOX, "value"),
        State("file", "data"),
    )
    def show_feed(place: str, file: File) -> tuple[Any, Component | None]:
        figure, _, verdict = _preview(_drawing_in(file), place, file)
        feed = Patch()
        feed["data"] = figure["data"]
        return feed, verdict


def form_with_drawing(name: str, file: File, problem: str) -> Component:
    """The form for a feed, at first on the narrowest gap. `problem` is why one was refused."""
    drawing = _drawing_in(file)
    figure, place, verdict = _preview(drawing, file["answers"].get("feed"), file)
    return feed_form(name, figure, drawing.notes, place, fault(problem) or verdict)


def _drawing_in(file: File) -> Drawing:
    data = contents_of(file)
    answers = answers_from(file["answers"] | {"feed": None, "unjoined": None})
    if (kind := drawing_kind(file["name"].rpartition(".")[2], data)) is None:
        raise InputError("the file is not a drawing", "file")
    return read_drawing(kind, data, answers)


def _preview(
    drawing: Drawing, place: str | None, file: File
) -> tuple[Figure, str, Component | None]:
    from formats.readers.drawings.feed import feed_near, suggested_point
    from formats.readers.drawings.feed_gaps import rings_of

    rings, leave_out = rings_of(drawing.metal), file["answers"].get("unjoined") == LEAVE_OUT
    try:
        given = Answers.from_dict({"feed": place}).feed
        point = complex(*given) if given else suggested_point(drawing.metal, leave_out)
        placing = feed_near(drawing.metal, point, leave_out)
    except InputError as error:
        return drawing_figure(rings, None), place or "", fault(f"{sentence(str(error))}.")
    feed, straps = placing.fed.feed, []
    words = [f"A strip {feed.width:.3g} mm wide will bridge this gap of {feed.length:.2g} mm."]
    if placing.connector:
        words.insert(0, f"{sentence(placing.connector.note)}.")
        straps = rings_of(placing.connector.strap)
    elif not place:
        words.append("It is the narrowest; click to choose another.")
    words += placing.fed.plate.warnings
    figure = drawing_figure(rings, feed.corners, straps)
    return figure, place or f"{point.real:.2f}, {point.imag:.2f}", html.P(" ".join(words))
