"""The dialog that shows a drawing, and lets the user click the gap where its feed is."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from core.units import Array

from .controls import entry
from .describe import sentence
from .figures.board import filled
from .figures.common import Figure, axis, click_catcher, curve, figure
from .gallery import BARE_PLATE
from .question import form
from .theme import BLUE, COPPER, line

_CLICK_CELLS = 220
_COLUMNS = "x_mm", "y_mm"
PLOT_CONFIG: Any = {"displayModeBar": False, "doubleClick": "reset", "showTips": False}


def feed_form(
    file_name: str, drawing: Figure, notes: Sequence[str], place: str, verdict: Component | None
) -> Component:
    box = entry(id={"answer": "feed"}, value=place, debounce=True)
    how = "Click the gap where the antenna is fed. Drag to zoom in, and double-click to zoom out."
    plot = dcc.Graph(id="feed-plot", figure=drawing, config=PLOT_CONFIG, responsive=True)
    status = html.Div(verdict, id="feed-verdict", role="status")
    answer = html.Div([html.Label(["Feed near x, y in mm", box]), status], className="feed-place")
    warning = " ".join([*(f"{sentence(each)}." for each in notes), BARE_PLATE.caveat])
    fields = [html.P(how), plot, answer, html.P(warning, className="warning")]
    return form(file_name, html.Div(fields, className="drawing"), may_be_a_board=True)


def drawing_figure(
    rings: Sequence[Array], feed: Array | None, straps: Sequence[Array] = ()
) -> Figure:
    """The metal and its feed, to click on, with any `straps` of metal that the feed adds. Each is
    given by its corners, as x + j·y in mm."""
    traces = [click_catcher(np.concatenate(rings), _CLICK_CELLS)]
    metal = filled(rings, COPPER, 1) | {"layer": "between"}
    for strap in straps:
        traces.append(_overlay("strap", np.r_[strap, strap[:1]], line(COPPER), fill="toself"))
    if feed is not None:
        rim, centre = np.r_[feed, feed[:1]], feed.mean(keepdims=True)
        ring = {"symbol": "circle-open", "size": 30, "color": BLUE, "line": {"width": 2}}
        traces.append(_overlay("feed", rim, line(BLUE), fill="toself"))
        traces.append(_overlay("here", centre, {}, mode="markers", marker=ring))
    return figure(
        traces,
        "drawing",
        showlegend=False,
        shapes=[metal],
        margin={"l": 56, "r": 8, "t": 8, "b": 44},
        xaxis=axis("x, mm", zeroline=False),
        yaxis=axis("y, mm", scaleanchor="x", zeroline=False),
    )


def _overlay(name: str, points: Array, stroke: dict[str, Any], **style: Any) -> dict[str, Any]:
    """A trace through x + j·y that leaves clicks to the one beneath it."""
    return curve(name, points.real, points.imag, _COLUMNS, stroke, **style, hoverinfo="skip")
