"""S-parameters over the band, the Smith chart and the port matrices."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from core.array.network import Network
from core.units import GHZ, Array, amplitude_db

from ..theme import AXIS, GREEN, GRID, VERMILION
from . import common
from .common import Figure, Trace, axis, colour_bar, curve, doubling, figure, numbers, rule

Curves: TypeAlias = Mapping[str, tuple[Array, Array, dict[str, Any]]]
"""By name: frequencies, complex S and the line style."""

FLOOR_DB = -60
_MOST_LABELLED_PORTS = 6
_MOST_POINTS = 2000


def entry_name(row: int, column: int) -> str:
    return f"S{row}{',' if max(row, column) > 9 else ''}{column}"


def _mode(points: int) -> str:
    return "lines" if points > 12 else "markers"


def _thinned(curves: Curves) -> Curves:
    """A long file keeps the highest and the lowest point of each stretch, so no peak is lost."""

    def kept(s: Array) -> Array | slice:
        if len(s) <= _MOST_POINTS:
            return slice(None)
        runs, sizes = np.array_split(np.arange(len(s)), _MOST_POINTS // 2), np.abs(s)
        return np.unique([run[[sizes[run].argmin(), sizes[run].argmax()]] for run in runs])

    return {name: (f[at := kept(s)], s[at], style) for name, (f, s, style) in curves.items()}


def band_figure(
    curves: Curves, frequency: float, band: Array | None, required: Sequence[tuple[float, float]]
) -> Figure:
    """|S| in dB against frequency, over the solver's band unless another is given. The
    `required` stretches are shaded."""
    shade = {
        "type": "rect",
        "layer": "below",
        "fillcolor": GREEN,
        "opacity": 0.12,
        "line": {"width": 0},
    }
    shaded = [rule("x", low / GHZ) | shade | {"x1": high / GHZ} for low, high in required]
    ends = (0.5, 18) if band is None else (band.min() / GHZ, band.max() / GHZ)
    traces = [
        curve(name, f / GHZ, np.maximum(amplitude_db(s), FLOOR_DB), ("freq_ghz", "s_db"), style)
        for name, (f, s, style) in _thinned(curves).items()
    ]
    for trace in traces:  # a line through a few measured points would invent the rest
        trace["mode"] = _mode(len(trace["x"]))
    return figure(
        traces,
        f"band {ends}",
        xaxis=axis("Frequency, GHz", ends),
        yaxis=axis("|S|, dB", (FLOOR_DB + 10, 0)),
        shapes=[rule("x", frequency / GHZ), rule("y", -10, "dash"), *shaded],
    )


def smith_figure(curves: Curves, frequency: float, reflection: complex | None) -> Figure:
    def trace(name: str, f: Array, s: Array, **style: Any) -> dict[str, Any]:
        z = (1 + s) / np.where(s == 1, 1e-9, 1 - s)
        impedance = {"real": "resistance_over_50_ohm", "imag": "reactance_over_50_ohm"}
        return {
            "type": "scattersmith",
            "name": name,
            "real": z.real.round(5).tolist(),
            "imag": z.imag.round(5).tolist(),
            "customdata": numbers(f / GHZ),
            "hovertemplate": "%{customdata} GHz<br>z = %{real:.2f} %{imag:+.2f}j",
            "meta": {"columns": {"customdata": "freq_ghz", **impedance}},
            **style,
        }

    traces = [
        trace(name, f, s, mode=_mode(len(f)), line=style | {"shape": "spline"})
        for name, (f, s, style) in _thinned(curves).items()
    ]
    if reflection is not None:
        marker = {"size": 11, "color": VERMILION}
        at = np.array([frequency]), np.array([reflection])
        traces.append(trace(f"{frequency / GHZ:g} GHz", *at, mode="markers", marker=marker))
    lines = {"gridcolor": GRID, "linecolor": AXIS}
    axes = {"realaxis": lines, "imaginaryaxis": lines}
    return figure(traces, "smith", smith=axes, margin={"t": 64, "b": 32})


def matrices_figure(network: Network) -> Figure:
    z, s = network.z[0], network.s[0]
    z_words = [[f"{v.real:.1f}<br>{v.imag:+.1f}j" for v in row] for row in z]
    s_words = [[f"{amplitude_db(v):.1f} dB<br>{np.angle(v, deg=True):.0f}°" for v in r] for r in s]
    z_map = _matrix_map("Z", z, np.abs(z), "z_ohm", z_words, panel=1)
    s_map = _matrix_map("S", s, amplitude_db(s), "s_db", s_words, panel=2)
    ticks = {"dtick": max(1, len(z) // 8), "showgrid": False, "showline": False, "zeroline": False}
    down = (len(z) + 0.5, 0.5)
    return figure(
        [z_map, s_map | {"coloraxis": "coloraxis2"}],
        f"matrices {len(z)}",
        showlegend=False,
        xaxis=axis("", down[::-1], **ticks),
        yaxis=axis("Row of Z, in Ω", down, domain=[0.54, 1], **ticks),
        xaxis2=axis("Column", down[::-1], anchor="y2", **ticks),
        yaxis2=axis("Row of S, on 50 Ω", down, domain=[0, 0.46], anchor="x2", **ticks),
        coloraxis=colour_bar("|Z|, Ω", (0, doubling(z, 100)), "Viridis", y=0.77, len=0.48),
        coloraxis2=colour_bar("|S|, dB", (-50, 0), "Viridis", y=0.23, len=0.48),
        margin={"l": 64, "r": 24, "t": 12, "b": 52},
    )


def _matrix_map(
    name: str, matrix: Array, sizes: Array, column: str, words: list[list[str]], panel: int
) -> Trace:
    """A complex matrix, coloured by its entries' `sizes`, with their phases for the CSV export."""
    ports = np.arange(1, len(matrix) + 1)
    trace = common.heat_map(name, ports, ports, sizes, ("column", "row", column), panel, text=words)
    trace["hovertemplate"] = "%{y}, %{x}<br>%{text}<extra></extra>"
    if len(matrix) <= _MOST_LABELLED_PORTS:
        trace |= {"texttemplate": "%{text}", "xgap": 2, "ygap": 2}
    trace["customdata"] = numbers(np.angle(matrix, deg=True))
    trace["meta"]["columns"]["customdata"] = "phase_deg"
    return trace
