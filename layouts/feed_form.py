"""The dialog that shows a drawing, and lets the user click the gap where its feed is."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component

from core.units import Array

from .controls import entry
from .describe import sentence
from .figures.common import Figure, axis, curve, figure
from .gallery import BARE_PLATE
from .question import form
from .theme import BLUE, COPPER, line

_CLICK_CELLS = 220
_COLUMNS = "x_mm", "y_mm"
_CONFIG: Any = {"displayModeBar": False, "doubleClick": "reset", "showTips": False}


def feed_form(
    file_name: str, drawing: Figure, notes: Sequence[str], place: str, verdict: Component | None
) -> Component:
    box = entry(id={"answer": "feed"}, value=place, debounce=True)
    how = "Click the gap where the antenna is fed. Drag to zoom in, and double-click to zoom out."
    plot = dcc.Graph(id="feed-plot", figure=drawing, config=_CONFIG, responsive=True)
    status = html.Div(verdict, id="feed-verdict", role="status")
    answer = html.Div([html.Label(["Feed near x, y in mm", box]), status], className="feed-place")
    warning = " ".join([*(f"{sentence(each)}." for each in notes), BARE_PLATE.caveat])
    fields = [html.P(how), plot, answer, html.P(warning, className="warning")]
    return form(file_name, html.Div(fields, className="drawing"))


def drawing_figure(
    rings: Sequence[Array], feed: Array | None, straps: Sequence[Array] = ()
) -> Figure:
    """The metal and its feed, to click on, with any `straps` of metal that the feed adds. Each is
    given by its corners, as x + j·y in mm."""
    every = np.concatenate(rings)
    low, high = (complex(extreme(every.real), extreme(every.imag)) for extreme in (np.min, np.max))
    cell = 1.1 * max((high - low).real, (high - low).imag) / _CLICK_CELLS
    low, high = low - 8 * cell * (1 + 1j), high + 8 * cell * (1 + 1j)
    # Plotly reports clicks on traces only, so an unseen one covers the drawing.
    counts = int((high - low).imag / cell) + 1, int((high - low).real / cell) + 1
    zeros = np.zeros(counts, int).tolist()
    grid = {"x0": low.real, "y0": low.imag, "dx": cell, "dy": cell, "z": zeros}
    traces = [{"type": "heatmap", **grid, "opacity": 0, "showscale": False, "hoverinfo": "none"}]
    path = "".join(
        "M" + "L".join(f"{p.real:.3f},{p.imag:.3f}" for p in ring) + "Z" for ring in rings
    )
    style = {"fillcolor": COPPER, "line": {"width": 0}, "layer": "between"}
    metal = {"type": "path", "path": path, **style}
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
