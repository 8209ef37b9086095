"""The scattering coefficient, the cross-section and the terms of equation 18."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from core.units import GHZ, Array, amplitude_db, power_db

from ..theme import BLUE, GRID, ORANGE, PHASE_COLOURS, series_line
from . import common
from .common import Figure, axis, colour_bar, curve, figure, heat_map, label, numbers

_MODULUS_SPAN_DB = 30
_TERMS_SHOWN = 24
_TERMS_FLOOR_DB = -60


def coefficient_figure(
    frequencies: Array, theta: Array, by_name: Mapping[str, Array], part: str
) -> Figure:
    """One column for each SC[frequency, theta], on shared colour scales. Masked cells are grey."""
    rows = ("modulus", "argument") if part == "both" else (part,)
    heights = [(0.53, 1), (0, 0.47)] if part == "both" else [(0, 1)]
    # SC falls with distance and with the element's size. Equation 8, the last, is always known.
    usual = np.nanpercentile(amplitude_db([*by_name.values()][-1]), 90)
    top = 5 * float(np.ceil(usual / 5)) + 5
    ghz, theta_deg = frequencies / GHZ, np.degrees(theta)
    traces, layout = [], dict[str, Any](annotations=[])
    for row, (quantity, height) in enumerate(zip(rows, heights, strict=True)):
        scale = "coloraxis" if row == 0 else "coloraxis2"
        place = {"y": sum(height) / 2, "len": height[1] - height[0]}
        if quantity == "modulus":
            limits = top - _MODULUS_SPAN_DB, top
            layout[scale] = colour_bar("|SC|, dB", limits, "Viridis", dtick=10, **place)
        else:
            layout[scale] = colour_bar("arg SC, °", (-180, 180), PHASE_COLOURS, dtick=180, **place)
        is_lowest = row == len(rows) - 1
        x_title = "Frequency, GHz" if is_lowest else ""
        x = axis(x_title, ghz[[0, -1]], dtick=3, showticklabels=is_lowest, showgrid=False)
        for column, (name, sc) in enumerate(by_name.items()):
            panel = 2 * row + column + 1
            values = amplitude_db(sc) if quantity == "modulus" else np.angle(sc, deg=True)
            columns = ("freq_ghz", "theta_deg", "sc_db" if quantity == "modulus" else "sc_deg")
            trace = heat_map(name, ghz, theta_deg, values.T.round(2), columns, panel)
            traces.append(trace | {"coloraxis": scale})
            width = (0.52 * column, 0.52 * column + 0.48)
            y_title = "" if column else "θ from the zenith, °"
            y = axis(y_title, (90, 0), dtick=30, showticklabels=not column, showgrid=False)
            layout |= common.panel_axes(panel, x | {"domain": width}, y | {"domain": height})
            if row == 0:
                heading = label(f"<b>{name}</b>", width[0], 1, xanchor="left", yanchor="bottom")
                layout["annotations"].append(heading)
    return figure(traces, f"coefficient {part}", showlegend=False, plot_bgcolor=GRID, **layout)


def section_figure(phi: Array, section: Array) -> Figure:
    """The bistatic cross-section against azimuth, from section[phi, polarisation] in m²."""
    level = power_db(section)
    top = common.ceiling(level, -10, 10)
    names, columns = ("Eθ, used by SC", "Eφ, left out"), ("phi_deg", "section_dbsm")
    traces = [
        curve(name, np.degrees(phi), np.maximum(values, top - 60), columns, series_line(index))
        for index, (name, values) in enumerate(zip(names, level.T, strict=True))
    ]
    x = common.angle_axis("Azimuth from the direction of travel, ° (0 forward, 180 back)")
    y = axis("Bistatic cross-section, dBsm", (top - 60, top))
    return figure(traces, "section", xaxis=x, yaxis=y)


def terms_figure(terms: Mapping[tuple[int, ...], float], name_of: Callable[[int], str]) -> Figure:
    """The largest single and double terms, as bars that rise from a fixed floor."""
    traces = []
    for name, length, colour in (("single scattering", 2, BLUE), ("double scattering", 3, ORANGE)):
        paths = [path for path in terms if len(path) == length]
        paths = sorted(paths, key=lambda path: -round(terms[path], 9))[: _TERMS_SHOWN // 2]
        level = np.maximum(amplitude_db(np.array([terms[path] for path in paths])), _TERMS_FLOOR_DB)
        traces.append(
            {
                "type": "bar",
                "name": name,
                "x": ["→".join(map(name_of, path)) for path in paths],
                "y": numbers(level - _TERMS_FLOOR_DB),
                "base": _TERMS_FLOOR_DB,
                "customdata": numbers(level),
                "texttemplate": "%{customdata:.1f}",
                "textposition": "outside",
                "hoverinfo": "skip",
                "width": min(0.8, 0.12 * (len(terms) + 1)),
                "marker": {"color": colour},
                "meta": {"columns": {"x": "path", "customdata": "term_db"}},
            }
        )
    x = axis("Path of the wave, by element", type="category")
    y = axis("Term over the direct wave, dB", (_TERMS_FLOOR_DB, 0))
    return figure(traces, "terms", xaxis=x, yaxis=y)
