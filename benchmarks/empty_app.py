"""The baseline for drags: a slider, a plain callback and three polar curves, with no physics."""

import sys
from typing import Any

import numpy as np
from dash import Dash, Input, Output, dcc, html


def curves(spacing: float) -> dict[str, Any]:
    degrees = np.arange(361)
    phase = spacing / 10 * np.cos(np.radians(degrees))
    data = [
        {
            "type": "scatterpolar",
            "mode": "lines",
            "theta": degrees,
            "r": (2 + np.sin(phase + n)).round(3),
        }
        for n in (0, 1, 2)
    ]
    return {"data": data, "layout": {"uirevision": "fixed"}}


if __name__ == "__main__":
    baseline = Dash(__name__, update_title="")
    control = dcc.Slider(33, 200, 0.5, value=50, marks=None, updatemode="drag", id="spacing")
    baseline.layout = [html.Div(control, style={"width": 320}), dcc.Graph(id="pattern-plot")]
    baseline.callback(Output("pattern-plot", "figure"), Input("spacing", "value"))(curves)
    baseline.run(port=int(sys.argv[1]))
