"""The design to scale, for a report: the scene from above, and the element from its front."""

import numpy as np

from core import Scenario
from core.scenario.surroundings import Wall

from ..gallery import GALLERY
from ..theme import BLUE, INK, MUTED, line
from ..top_view import fed_element, footprints
from .common import Figure, axis, curve, figure, panel_axes, panel_heading
from .shape import rims_of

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
    element = scenario.lead_element
    for polygons, colour in GALLERY[element.kind].look.layers_of(element.shape):
        rims = rims_of(polygons).clip([-np.inf, 0 if scenario.lead_share < 1 else -np.inf])
        fill = {"fill": "toself", "fillcolor": colour}
        traces.append(
            curve(
                "element", rims[:, 0], rims[:, 1], ("x_mm", "z_mm"), line(INK, width=1), 2, **fill
            )
        )
    axes = panel_axes(
        1,
        axis("x, mm", domain=[0, 0.66], zeroline=False),
        axis("y, mm", scaleanchor="x", zeroline=False),
    )
    axes |= panel_axes(
        2,
        axis("x, mm", domain=[0.76, 1], zeroline=False),
        axis("z, mm", scaleanchor="x2", zeroline=False),
    )
    headings = [
        panel_heading("From above", 1),
        panel_heading(f"Element {scenario.lead_body + 1}", 2),
    ]
    margin = {"l": 64, "r": 24, "t": 24, "b": 44}
    return figure(
        traces, "layout", showlegend=False, margin=margin, annotations=headings, height=240, **axes
    )
