"""The scene from above, for a report."""

import numpy as np

from core import Scenario
from core.scenario.surroundings import Wall

from ..theme import BLUE, MUTED, line
from ..top_view import fed_element, footprints
from .common import Figure, axis, curve, figure

_COLUMNS = "x_mm", "y_mm"


def layout_figure(scenario: Scenario) -> Figure:
    bodies, traces = footprints(scenario), []
    for each in bodies:
        fed = each.body.isdigit() and str(fed_element(scenario)) in ("all", each.body)
        style = line(BLUE if fed else MUTED, width=2 if each.turn_deg is None else 4)
        traces.append(curve(each.label, each.rim.real, each.rim.imag, _COLUMNS, style))
    x, y, _ = np.transpose([each.place for each in bodies])
    names = [f"{b.label} (z = {b.place[2]:g})" if b.place[2] else b.label for b in bodies]
    fits_inside = [each.turn_deg is None and each.width >= 6 for each in bodies]
    places = ["middle center" if fits else "top center" for fits in fits_inside]
    traces.append(curve("bodies", x, y, _COLUMNS, {}, mode="text", text=names, textposition=places))
    if isinstance(wall := scenario.plane, Wall):
        end = 2 * max(np.abs(each.rim).max() for each in bodies)
        thick = line(MUTED, width=5)
        traces.append(curve("wall", [-end, end], [-wall.distance_mm] * 2, _COLUMNS, thick))
    return figure(
        traces,
        "layout",
        showlegend=False,
        margin={"l": 64, "r": 24, "t": 8, "b": 44},
        xaxis=axis("x, mm", zeroline=False),
        yaxis=axis("y, mm", scaleanchor="x", zeroline=False),
    )
