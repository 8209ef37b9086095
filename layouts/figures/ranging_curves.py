"""Range bias, and phase, time and angle of arrival, beside a drawing of their signs."""

from html import escape
from typing import Any
from urllib.parse import quote

import numpy as np

from core.memory import PREPARED, remembered
from core.reviews.bearing import Bearing
from core.reviews.ranging import Ranging
from core.units import Array

from ..theme import FONT, GREY, MODEL_LINES, line, series_line
from .common import Figure, Trace, angle_axis, axis, broken_at_wraps, curve, doubling, figure

_TRUTH, _IDEAL, _OTHER = MODEL_LINES["full-wave"], MODEL_LINES["isolated"], series_line(0)
_ON_LOWER_PANEL = {"yaxis": "y2", "showlegend": False}
_MOST_ALIASES = 24
_ARROW = "#2b8fd0"
_RULES = (
    "α > 0 toward A|Differences are|phase A − phase B,|time B − time A.|Both are positive|"
    "when A hears first."
)


def ranging_figure(
    result: Ranging, show: str, along: Array, title: str, behind: bool, in_dbi: bool
) -> Figure:
    """The chosen quantity above, and its error or level below, `along` a cut in degrees."""
    angle = np.degrees(result.angle)
    x_column = "angle_deg" if np.allclose(angle, along) else "angle_along_cut_deg"
    traces: list[Trace] = []

    def add(name: str, values: Array, column: str, style: dict[str, Any], **more: Any) -> None:
        traces.append(curve(name, along, values, (x_column, column), style, **more))

    if show == "bias":
        level, unit = (result.response.level_dbi, "dBi") if in_dbi else (result.level_db, "dB")
        level = np.where(np.isnan(result.response.phase), np.nan, level)  # no signal
        for row, (name, style) in enumerate({"port A": _TRUTH, "port B": _OTHER}.items()):
            add(name, result.bias_mm[row], "range_bias_mm", style)
            add(name, level[row], f"level_{unit.lower()}", style, **_ON_LOWER_PANEL)
        upper = "Range bias, mm", doubling(result.bias_mm, 20)
        lower = f"Level, {unit}", doubling(level, 6)
    elif show == "phase":
        add("full-wave", broken_at_wraps(np.degrees(result.pdoa)), "pdoa_deg", _TRUTH)
        add("ideal", broken_at_wraps(np.degrees(result.ideal_pdoa)), "pdoa_deg", _IDEAL)
        error = np.degrees(result.pdoa_error)
        add("full-wave", error, "pdoa_error_deg", _TRUTH, **_ON_LOWER_PANEL)
        upper, lower = ("Phase difference, °", 180.0), ("Error, °", doubling(error, 45))
    elif show == "time":
        add("full-wave", result.tdoa * 1e12, "tdoa_ps", _TRUTH)
        add("ideal", result.ideal_tdoa * 1e12, "tdoa_ps", _IDEAL)
        error = (result.tdoa - result.ideal_tdoa) * 1e12
        add("full-wave", error, "tdoa_error_ps", _TRUTH, **_ON_LOWER_PANEL)
        upper = "Time difference, ps", doubling(result.tdoa * 1e12, 400)
        lower = "Error, ps", doubling(error, 100)
    else:
        aliases = [each for each in np.degrees(result.aliases) if np.isfinite(each).any()]
        for index, alias in enumerate(aliases[:: 1 + len(aliases) // _MOST_ALIASES]):
            style = line(GREY, width=1.2)
            add("same phase (aliases)", alias, "read_angle_deg", style, showlegend=not index)
        add("ideal", angle, "read_angle_deg", _IDEAL)
        readings = np.degrees([result.angle_by_phase, result.angle_by_time])
        styles = {"by phase": _TRUTH, "by time": _OTHER}
        for (name, style), read in zip(styles.items(), readings, strict=True):
            if np.isnan(read).all():
                continue
            add(name, read, "read_angle_deg", style)
            add(name, read - angle, "angle_error_deg", style, **_ON_LOWER_PANEL)
        upper, lower = ("Angle read, °", 90.0), ("Error, °", doubling(readings - angle, 30))

    return figure(
        traces,
        f"ranging {show}",
        xaxis=angle_axis(title, (-90, 90), anchor="y2", domain=[0, 0.8]),
        yaxis=axis(upper[0], (-upper[1], upper[1]), domain=[0.36, 1]),
        yaxis2=axis(lower[0], (-lower[1], lower[1]), domain=[0, 0.3]),
        margin={"l": 64, "r": 8, "t": 44, "b": 52},
        images=[_sign_convention(result.response.ports, behind)],
    )


def bearing_figure(found: Bearing, along: Array, title: str) -> Figure:
    """The error of all the ports together above, and the best false direction below."""
    error, x_column = np.degrees(found.error), "angle_along_cut_deg"
    upper = curve("error of the true lobe", along, error, (x_column, "angle_error_deg"), _TRUTH)
    columns = x_column, "false_direction_db"
    lower = curve("best false direction", along, found.false_db, columns, _OTHER, yaxis="y2")
    top = doubling(error, 2.5)
    span = -doubling(np.minimum(found.false_db, 0), 3), doubling(np.maximum(found.false_db, 0), 1)
    return figure(
        [upper, lower],
        "ranging all",
        xaxis=angle_axis(title, (-90, 90), anchor="y2"),
        yaxis=axis("Angle error, °", (-top, top), domain=[0.5, 1]),
        yaxis2=axis("False ÷ true, dB", span, domain=[0, 0.44]),
    )


def add_dots(
    drawn: Figure, name: str, x: Array, y: Array, style: dict[str, Any], lower: bool
) -> None:
    """A user's readings, in the columns of the curve that they lie over. The axis makes room."""
    panel = "y2" if lower else None
    like = next(each for each in drawn["data"] if each.get("yaxis") == panel)
    dots = {"mode": "markers", "marker": {"color": style["color"], "size": 6}}
    place = _ON_LOWER_PANEL if lower else {}
    x_column, y_column = like["meta"]["columns"].values()
    drawn["data"].append(curve(name, x, y, (x_column, y_column), style) | place | dots)
    ends = drawn["layout"]["yaxis2" if lower else "yaxis"]["range"]
    ends[:] = -(top := doubling(y, ends[1])), top


@remembered(PREPARED)
def _sign_convention(ports: tuple[int, ...], behind: bool) -> dict[str, Any]:
    """One picture beside the plot, so that it is exported too. As shapes and labels it would
    take a fifth of each frame. Its colours suit a light or a dark page."""
    y, up = (44, 1) if behind else (104, -1)
    words = [
        ("α", 102, y + 44 * up),
        ("broadside", 54, y + 76 * up),
        (f"A ({ports[0]})", 135, y - 22 * up),
        (f"B ({ports[1]})", 45, y - 22 * up),
        *((text, 90, 158 + 16 * row) for row, text in enumerate(_RULES.split("|"))),
    ]
    texts = "".join(f"<text x='{x}' y='{at + 4}'>{escape(text)}</text>" for text, x, at in words)
    picture = f"""<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 180 250' fill='{GREY}'
        font-family="{FONT}" font-size='12.5' text-anchor='middle'>{texts}
        <path d='M45 {y}H135' stroke='{GREY}'/><circle cx='45' cy='{y}' r='8'/>
        <circle cx='135' cy='{y}' r='8'/>
        <path d='M90 {y}v{85 * up}' stroke='{GREY}' stroke-dasharray='2 3'/>
        <g fill='{_ARROW}'><text x='142' y='{y + 76 * up + 4}'>source</text>
        <g transform='translate(90 {y}) rotate({-36 * up}) scale(1 {up})'>
        <path d='M0 0l4 11h-3v68h-2v-68h-3z'/></g></g></svg>"""
    return {
        "source": f"data:image/svg+xml,{quote(picture)}",
        **{"xref": "paper", "yref": "paper", "x": 0.815, "y": 1, "sizex": 0.185, "sizey": 1},
    }
