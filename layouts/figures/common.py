"""Pieces that every figure shares."""

import html
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from core.array.models import FULL_WAVE
from core.units import NS, Array

from ..models import MODEL_NAMES, MODEL_WORDS
from ..theme import AXIS, FONT, GRID, INK, MODEL_LINES, MUTED

Figure: TypeAlias = dict[str, Any]
Trace: TypeAlias = dict[str, Any]

BLANK = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def numbers(values: Any) -> list[Any]:
    """Plain lists, to six digits of the largest value. Gaps (NaN) become None."""
    array = np.asarray(values, float)
    finite = np.isfinite(array)
    largest = np.abs(array[finite]).max(initial=1e-15)
    rounded = array.round(5 - int(np.floor(np.log10(largest))))
    return list((rounded if finite.all() else np.where(finite, rounded, np.array(None))).tolist())


def as_text(name: str) -> str:
    """A user's name escaped, so that it stays text: plotly reads names as HTML, and fills in
    any %{…}."""
    return html.escape(name, quote=False).replace("%{", "&#37;{")


def figure(traces: list[Trace], revision: str, **layout: Any) -> Figure:
    """A figure in the shared style. Zoom and camera last while `revision` stays the same."""
    base = {
        "font": {"family": FONT, "size": 13, "color": INK},
        "margin": {"l": 64, "r": 24, "t": 44, "b": 52},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "top", "yref": "container"},
        "showlegend": True,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "uirevision": revision,
    }
    return {"data": traces, "layout": base | layout}


def axis(title: str, limits: Any = None, **more: Any) -> dict[str, Any]:
    style = {"gridcolor": GRID, "linecolor": AXIS, "zerolinecolor": AXIS, "showline": True}
    fixed = {} if limits is None else {"range": [float(end) for end in limits]}
    heading = {"text": title, "standoff": 8, "font": {"size": 13}}
    # Left to choose, plotly would try the values as dates, and measure the ticks, at every redraw.
    style |= {"type": "linear", "tickangle": 0, "ticklabeloverflow": "allow"}
    return {**({"title": heading} if title else {}), **style, **fixed, **more}


def angle_axis(title: str, limits: tuple[float, float] = (0, 360), **more: Any) -> dict[str, Any]:
    return axis(title, limits, **{"dtick": 45 if limits[1] - limits[0] > 180 else 30, **more})


def time_axis(times: Array, **more: Any) -> dict[str, Any]:
    return axis("Time, ns", times[[0, -1]] / NS, **more)


def panel_axes(panel: int, x: dict[str, Any], y: dict[str, Any]) -> dict[str, Any]:
    """The layout's entries for one panel's pair of axes, each anchored to the other."""
    own = axis_suffix(panel)
    return {f"xaxis{own}": x | {"anchor": f"y{own}"}, f"yaxis{own}": y | {"anchor": f"x{own}"}}


def axis_suffix(panel: int) -> str:
    """What follows "x" or "y" in the names of a panel's axes: plotly does not number the first."""
    return "" if panel == 1 else str(panel)


def curve(
    name: str,
    x: Any,
    y: Any,
    columns: tuple[str, str],
    line: dict[str, Any],
    panel: int = 1,
    **more: Any,
) -> Trace:
    """A line's trace. `columns` head x and y in the CSV export; `panel` picks the pair of axes."""
    return {
        "type": "scatter",
        "mode": "lines",
        "name": MODEL_NAMES.get(name, name),
        "legendgroup": name,
        "x": numbers(x),
        "y": numbers(y),
        "line": line,
        "meta": {"columns": dict(zip("xy", columns, strict=True)), "id": name},
        **_on_panel(panel),
        **more,
    }


def pending_entry(name: str, kind: str = "scatter") -> Trace:
    """Holds a model's place in the legend, with no curve, until its result arrives."""
    empty = {"r": [None], "theta": [None]} if kind == "scatterpolar" else {"x": [None], "y": [None]}
    faint = {"mode": "lines", "line": MODEL_LINES[name], "opacity": 0.35}
    return {"type": kind, "name": f"{MODEL_WORDS[name]} (pending)", **faint, **empty}


def ceiling(values: Any, least: float, step: float) -> float:
    """An axis end that holds still: `least`, raised in whole steps only if the data pass it."""
    highest = _highest(values, least)
    return least + step * float(np.ceil((highest - least) / step))


def doubling(values: Any, least: float) -> float:
    """An axis end for sizes that span decades: `least`, doubled until it holds the data."""
    highest = _highest(np.abs(values), least)
    return float(least * 2 ** np.ceil(np.log2(highest / least)))


def scale_setters(curves: Mapping[str, Array]) -> list[Array]:
    """The curves that an axis must hold. Beside full-wave, an approximation may run off it."""
    approximations = MODEL_NAMES.keys() - {FULL_WAVE} if FULL_WAVE in curves else set()
    return [values for name, values in curves.items() if name not in approximations]


def broken_at_wraps(degrees: Array) -> Array:
    """Gaps where a phase wraps, so that no line crosses the plot."""
    jumps = np.abs(np.diff(degrees, prepend=degrees[:1])) > 180
    return np.where(jumps, np.nan, degrees)


def heat_map(
    name: str, x: Any, y: Any, z: Any, columns: tuple[str, str, str], panel: int = 1, **more: Any
) -> Trace:
    """A heat map of z[y, x], coloured by the layout's `coloraxis` unless another is named."""
    return {
        "type": "heatmap",
        "name": name,
        "x": numbers(x),
        "y": numbers(y),
        "z": numbers(z),
        "coloraxis": "coloraxis",
        "hoverongaps": False,
        "hovertemplate": "{} %{{x}}<br>{} %{{y}}<br>{} %{{z:.3~f}}<extra></extra>".format(*columns),
        "meta": {"columns": dict(zip("xyz", columns, strict=True))},
        **_on_panel(panel),
        **more,
    }


def colour_bar(title: str, limits: Any, colours: Any, **place: Any) -> dict[str, Any]:
    bar = {"title": {"text": title, "side": "right"}, "thickness": 14, "outlinewidth": 0, **place}
    low, high = map(float, limits)
    return {"cmin": low, "cmax": high, "colorscale": colours, "colorbar": bar}


def label(text: str, x: float, y: float, **more: Any) -> dict[str, Any]:
    """A note at a place given as fractions of the plot."""
    place = {"x": x, "y": y, "xref": "paper", "yref": "paper"}
    return {"text": text, "showarrow": False, **place, **more}


def panel_heading(text: str, panel: int) -> dict[str, Any]:
    own = axis_suffix(panel)
    on_top = {"xref": f"x{own} domain", "yref": f"y{own} domain", "yanchor": "bottom"}
    return label(f"<b>{text}</b>", 0.5, 1, **on_top)


def rule(along: str, at: float, dash: str = "dot") -> dict[str, Any]:
    """A line across the whole plot, at `at` on the axis `along` ("x", "y", "x2"…)."""
    own, other = ("x", "y") if along[0] == "x" else ("y", "x")
    ends = {f"{own}0": at, f"{own}1": at, f"{other}0": 0, f"{other}1": 1}
    axes = {f"{own}ref": along, f"{other}ref": f"{other}{along[1:]} domain"}
    return {"type": "line", "line": {"color": MUTED, "width": 1, "dash": dash}, **ends, **axes}


def _highest(values: Any, least: float) -> float:
    """The highest of `least` and the values, if there are any. Gaps (NaN) are passed over."""
    return float(np.fmax.reduce(np.ravel(values), initial=least))


def _on_panel(panel: int) -> dict[str, str]:
    return {} if panel == 1 else {"xaxis": f"x{panel}", "yaxis": f"y{panel}"}


def click_catcher(places: Array, cells: int, panel: int = 1) -> Trace:
    """Plotly reports clicks on traces only, so an unseen one covers these places, as x + j·y."""
    low, high = (
        complex(extreme(places.real), extreme(places.imag)) for extreme in (np.min, np.max)
    )
    cell = 1.1 * max((high - low).real, (high - low).imag) / cells
    low, high = low - 8 * cell * (1 + 1j), high + 8 * cell * (1 + 1j)
    counts = int((high - low).imag / cell) + 1, int((high - low).real / cell) + 1
    grid = {
        "x0": low.real,
        "y0": low.imag,
        "dx": cell,
        "dy": cell,
        "z": np.zeros(counts, int).tolist(),
    }
    unseen = {"opacity": 0, "showscale": False, "hoverinfo": "none"}
    return {"type": "heatmap", **grid, **unseen, **_on_panel(panel)}


def with_legend_title(drawn: Figure, title: str) -> Figure:
    legend = drawn["layout"].get("legend", {}) | {"title": {"text": title}}
    return drawn | {"layout": drawn["layout"] | {"legend": legend}}
