"""The element's outline with its current, and its match."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import scipy

from core.shapes.flat.geometry import FlatGeometry
from core.shapes.flat.shape import Flat, PlateCurrent
from core.shapes.revolved.shape import SurfaceCurrent
from core.solver.shape import Shape
from core.units import GHZ, MM, Array, amplitude_db

from ..theme import GRID, INK, MODEL_LINES, MUTED, line
from . import common
from .common import Figure, Trace, axis, ceiling, curve, doubling, figure, heat_map, numbers, rule

_DENSITY_SPAN_DB = 40
_DOTS = 240  # from pole to pole
_PIXELS = 150
_TRUTH = MODEL_LINES["full-wave"]
_OUTLINE = "x_mm", "z_mm"

Drawn: TypeAlias = tuple[list[Trace], float, dict[str, Any]]
"""A current's traces, the top of their colour scale, and what they add to the layout."""
CurrentDrawing: TypeAlias = Callable[[Any, Any, bool], Drawn]
"""Takes a shape, its `lone_current`, and whether it is a monopole."""


def shape_figure(
    shape: Shape,
    monopole: bool,
    current: Drawn,
    match: tuple[Array, Array] | None,
    frequency: float,
    band_top: float,
) -> Figure:
    """`match` is some frequencies, and S11 at them."""
    traces, top, layout = current
    # While it is awaited it is one gap: plotly cannot draw rules on axes that have no trace.
    ghz = match[0] / GHZ if match else [np.nan]
    s11 = amplitude_db(match[1]).clip(-40) if match else [np.nan]
    traces.append(curve("S11", ghz, s11, ("freq_ghz", "s_db"), _TRUTH, 2))
    limits = top - _DENSITY_SPAN_DB, top
    colours = common.colour_bar("Current, dB(A/m)", limits, "Viridis", orientation="h")
    colours["colorbar"] |= {"x": 0.24, "y": 0, "yanchor": "middle", "len": 0.44}
    colours["colorbar"]["title"]["side"] = "bottom"
    # In steps of 5 mm, so that a small change of a dimension is seen as one.
    low = 5 * np.floor(shape.section.min(axis=0) / MM / 5 - 0.2)
    high = 5 * np.ceil(shape.section.max(axis=0) / MM / 5 + 0.2)
    (x, z), half = (low + high) / 2, (high - low).max() / 2
    square = {"zeroline": False, "constrain": "domain"}
    ground = [rule("y", 0, "solid") | {"line": line(MUTED, width=4)}] if monopole else []
    drawn = figure(
        [trace | ({} if trace["type"] == "heatmap" else {"showlegend": False}) for trace in traces],
        "shape",
        xaxis=axis("x, mm", (x - half, x + half), domain=[0, 0.5], **square),
        yaxis=axis("z, mm", (z - half, z + half), domain=[0.16, 1], scaleanchor="x", **square),
        xaxis2=axis("Frequency, GHz", (0.5, band_top / GHZ), domain=[0.56, 1], anchor="y2"),
        yaxis2=axis("|S11|, dB", (-40, 0), domain=[0.16, 1], anchor="x2", side="right"),
        coloraxis=colours,
        margin={"l": 56, "r": 56, "t": 28, "b": 52},
        shapes=[rule("y2", -10, "dash"), rule("x2", frequency / GHZ), *ground],
    )
    for name, entry in layout.items():
        usual = drawn["layout"].get(name, type(entry)())
        drawn["layout"][name] = usual + entry if isinstance(entry, list) else usual | entry
    return drawn


def on_an_outline(shape: Shape, current: SurfaceCurrent, monopole: bool) -> Drawn:
    rho, z = current.points.T / MM
    along = np.r_[0, np.cumsum(np.hypot(np.diff(rho), np.diff(z)))]
    along -= along[np.abs(z).argmin()]
    even = np.linspace(along[0], along[-1], _DOTS // (1 + shape.mirrored))
    quarters = 4 if shape.mirrored and not monopole else 2

    def all_round(values: Array, signs: tuple[int, ...]) -> Array:
        return np.concatenate([signs[n] * values[:: (-1) ** n] for n in range(quarters)])

    def ring(radii: Array, heights: Array) -> tuple[Array, Array]:
        return all_round(radii, (1, -1, -1, 1)), all_round(heights, (1, 1, -1, -1))

    top = ceiling(amplitude_db(current.density), 5, 10)
    density = amplitude_db(np.interp(even, along, np.abs(current.density)))
    level = numbers(all_round(density.clip(top - _DENSITY_SPAN_DB), (1, 1, 1, 1)))
    places = ring(np.interp(even, along, rho), np.interp(even, along, z))
    marker = {"size": 7, "color": level, "coloraxis": "coloraxis"}
    dots = curve("surface current", *places, _OUTLINE, {}, mode="markers", marker=marker)
    dots["customdata"] = level
    dots["meta"]["columns"]["customdata"] = "density_db_a_per_m"
    milliamperes = 1e3 * np.abs(current.current)
    outline = curve("outline", *ring(rho, z), _OUTLINE, line(INK, width=1))
    outline |= {"fill": "toself", "fillcolor": GRID}
    profile = curve("ring current", along, milliamperes, ("path_mm", "current_ma"), _TRUTH, 3)
    x = axis("From the feed, mm", along[[0, -1]], domain=[0.56, 1])
    y = axis("Current, mA", (0, doubling(milliamperes, 15)), domain=[0, 0.38], side="right")
    return (
        [outline, dots, profile],
        top,
        common.panel_axes(3, x, y) | {"yaxis2": {"domain": [0.52, 1]}},
    )


def on_a_face(shape: Flat, current: PlateCurrent, monopole: bool) -> Drawn:
    rims = rims_of(shape.polygons).clip([-np.inf, 0 if monopole else -np.inf])
    outline = curve("outline", rims[:, 0], rims[:, 1], _OUTLINE, line(INK, width=1.5))
    return (
        [current_map("surface current", shape, current, monopole), outline],
        top_of([current]),
        {},
    )


def top_of(currents: list[PlateCurrent]) -> float:
    """The top of the colour scale. It leaves out the thin cells along the edges."""
    density = np.vstack([each.density for each in currents])
    return ceiling(np.percentile(amplitude_db(np.linalg.norm(density, axis=1)), 90), -15, 10)


def rims_of(polygons: list[Array]) -> Array:
    """Closed outlines as one line with gaps: [point, (x, z)] in mm."""
    gap = np.full((1, 2), np.nan)
    parts = (part / MM for each in polygons for part in (each, each[:1], gap))
    return np.vstack([gap[:0], *parts])


def current_map(
    name: str, shape: FlatGeometry, current: PlateCurrent, monopole: bool, panel: int = 1
) -> Trace:
    level = amplitude_db(np.linalg.norm(current.density, axis=1))
    x = shape.axis_x + shape.radius * (np.arange(_PIXELS) * 2 + 1 - _PIXELS) / _PIXELS
    z = np.linspace(0 if monopole else shape.bottom, shape.top, 2 * _PIXELS + 1)[1::2]
    places = np.ravel(x + 1j * z[:, None])
    tree = scipy.spatial.KDTree(current.points)
    apart, nearest = tree.query(np.column_stack([places.real, places.imag]), 6)
    smooth = np.average(level[nearest], axis=1, weights=(apart + 1e-6) ** -2)
    shown = np.where(shape.covers(places), smooth.round(1), np.nan).reshape(_PIXELS, -1)
    return heat_map(name, x / MM, z / MM, shown, (*_OUTLINE, "density_db_a_per_m"), panel)
