"""A ranging error over both angles."""

from typing import Any

import numpy as np

from core.reviews.bearing import Bearing
from core.reviews.ranging import Ranging
from core.units import Array

from ..theme import SIGNED_COLOURS
from . import common
from .common import Figure


def map_figure(theta_deg: Array, phi_deg: Array, result: Ranging | Bearing, show: str) -> Figure:
    """An error's map; range bias has a panel for each port. Nulls may saturate the colours."""
    panels, title, column, least = _quantity(result, show)
    known = np.abs(np.concatenate([each[np.isfinite(each)] for each in panels.values()]))
    top = common.doubling(np.percentile(known, 90) if known.size else 0, least)
    traces, names = [], []
    layout: dict[str, Any] = {}
    columns = "phi_deg", "theta_deg", column
    heights = [[0, 1]] if len(panels) == 1 else [[0.56, 1], [0, 0.44]]
    for panel, (name, values) in enumerate(panels.items(), 1):
        grid = values.reshape(len(theta_deg), len(phi_deg))
        traces.append(common.heat_map(name, phi_deg, theta_deg, grid, columns, panel))
        is_last = panel == len(panels)
        x_title = "Azimuth φ, °" if is_last else ""
        x = common.angle_axis(x_title, showticklabels=is_last, showgrid=False)
        y = common.angle_axis("θ, °", (180, 0), domain=heights[panel - 1], dtick=45, showgrid=False)
        layout |= common.panel_axes(panel, x, y)
        if len(panels) > 1:
            names.append(common.panel_heading(name, panel))
    return common.figure(
        traces,
        f"ranging map {show}",
        showlegend=False,
        coloraxis=common.colour_bar(title, (-top, top), SIGNED_COLOURS),
        annotations=names,
        plot_bgcolor="#c9ced8",  # shows where nothing is detected
        margin={"l": 64, "r": 24, "t": 24, "b": 52},
        **layout,
    )


def _quantity(result: Ranging | Bearing, show: str) -> tuple[dict[str, Array], str, str, float]:
    if isinstance(result, Bearing):
        return {"all ports": np.degrees(result.error)}, "Azimuth error, °", "angle_error_deg", 2.5
    if show == "bias":
        ports = {"port A": result.bias_mm[0], "port B": result.bias_mm[1]}
        return ports, "Range bias, mm", "range_bias_mm", 5
    if show == "phase":
        return {"error": np.degrees(result.pdoa_error)}, "Phase error, °", "pdoa_error_deg", 11.25
    if show == "time":
        error = 1e12 * (result.tdoa - result.ideal_tdoa)
        return {"error": error}, "Time error, ps", "tdoa_error_ps", 25
    error = np.degrees(result.angle_by_phase - result.angle)
    return {"error": error}, "Angle error by phase, °", "angle_error_deg", 2.5
