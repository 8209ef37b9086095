"""Range bias, and phase, time and angle of arrival, beside a drawing of their signs."""

from typing import Any

import numpy as np

from core.reviews.ranging import Ranging
from core.units import Array

from ..theme import BLUE, GREY, INK, MODEL_LINES, MUTED, line, series_line
from .common import Figure, Trace, angle_axis, axis, broken_at_wraps, curve, doubling, figure

_TRUTH, _IDEAL, _OTHER = MODEL_LINES["full-wave"], MODEL_LINES["isolated"], series_line(0)
_MOST_ALIASES = 24


def ranging_figure(result: Ranging, show: str, ports: tuple[int, int], behind: bool) -> Figure:
    """The chosen quantity above, and its error or level below."""
    angle = np.degrees(result.angle)
    traces: list[Trace] = []

    def add(
        name: str,
        values: Array,
        column: str,
        style: dict[str, Any],
        lower: bool = False,
        **more: Any,
    ) -> None:
        more = {"yaxis": "y2", "showlegend": False} | more if lower else more
        traces.append(curve(name, angle, values, ("angle_deg", column), style, **more))

    if show == "bias":
        for name, bias, level, style in zip(
            ("port A", "port B"), result.bias_mm, result.level_db, (_TRUTH, _OTHER), strict=True
        ):
            add(name, bias, "range_bias_mm", style)
            add(name, level, "level_db", style, lower=True)
        upper, lower = (
            ("Range bias, mm", doubling(result.bias_mm, 20)),
            ("Level, dB", doubling(result.level_db, 6)),
        )
    elif show == "phase":
        add("full-wave", broken_at_wraps(np.degrees(result.pdoa)), "pdoa_deg", _TRUTH)
        add("ideal", broken_at_wraps(np.degrees(result.ideal_pdoa)), "pdoa_deg", _IDEAL)
        add(
            "full-wave",
            error := np.degrees(result.pdoa_error),
            "pdoa_error_deg",
            _TRUTH,
            lower=True,
        )
        upper, lower = ("Phase difference, °", 180.0), ("Error, °", doubling(error, 45))
    elif show == "time":
        add("full-wave", result.tdoa * 1e12, "tdoa_ps", _TRUTH)
        add("ideal", result.ideal_tdoa * 1e12, "tdoa_ps", _IDEAL)
        add(
            "full-wave",
            error := (result.tdoa - result.ideal_tdoa) * 1e12,
            "tdoa_error_ps",
            _TRUTH,
            lower=True,
        )
        upper, lower = (
            ("Time difference, ps", doubling(result.tdoa * 1e12, 400)),
            ("Error, ps", doubling(error, 100)),
        )
    else:
        aliases = [each for each in np.degrees(result.aliases) if np.isfinite(each).any()]
        for index, alias in enumerate(aliases[:: 1 + len(aliases) // _MOST_ALIASES]):
            add(
                "same phase (aliases)",
                alias,
                "read_angle_deg",
                line(GREY, width=1.2),
                showlegend=not index,
            )
        add("ideal", angle, "read_angle_deg", _IDEAL)
        readings = np.degrees([result.angle_by_phase, result.angle_by_time])
        for name, read, style in zip(
            ("by phase", "by time"), readings, (_TRUTH, _OTHER), strict=True
        ):
            add(name, read, "read_angle_deg", style)
            add(name, read - angle, "angle_error_deg", style, lower=True)
        upper, lower = ("Angle read, °", 90.0), ("Error, °", doubling(readings - angle, 30))

    return figure(
        traces,
        f"ranging {show}",
        xaxis=angle_axis("True angle of arrival α, °", (-90, 90), anchor="y2"),
        yaxis=axis(upper[0], (-upper[1], upper[1]), domain=[0.36, 1]),
        yaxis2=axis(lower[0], (-lower[1], lower[1]), domain=[0, 0.3]),
        margin={"l": 64, "r": 190, "t": 44, "b": 52},
        **_sign_convention(ports, behind),
    )


def _sign_convention(ports: tuple[int, int], behind: bool) -> dict[str, Any]:
    """Drawn in pixels, in the right margin, so that it keeps its shape and is exported too."""
    centre_x, centre_y, up = 100, -110, -1 if behind else 1
    pixels = {
        "xref": "paper",
        "yref": "paper",
        "xsizemode": "pixel",
        "ysizemode": "pixel",
        "xanchor": 1,
        "yanchor": 1,
    }

    def shape(
        kind: str, x0: float, y0: float, x1: float, y1: float, **style: Any
    ) -> dict[str, Any]:
        ends = {"x0": centre_x + x0, "y0": centre_y + y0, "x1": centre_x + x1, "y1": centre_y + y1}
        return {"type": kind, **pixels, **ends, **style}

    def words(text: str, x: float, y: float, **style: Any) -> dict[str, Any]:
        place = {
            "xref": "paper",
            "yref": "paper",
            "x": 1,
            "y": 1,
            "xshift": centre_x + x,
            "yshift": centre_y + y,
        }
        return {
            "text": text,
            "showarrow": False,
            "xanchor": "center",
            "yanchor": "middle",
            **place,
            **style,
        }

    small = {"font": {"size": 12, "color": MUTED}}
    arrow = {
        "showarrow": True,
        "arrowhead": 2,
        "arrowcolor": BLUE,
        "ax": 52,
        "ay": -72 * up,
        "font": {"color": BLUE},
    }
    rules = (
        "α > 0 toward A<br><br>Differences are<br>phase A − phase B,<br>time B − time A.<br>"
        "Both are positive<br>when A hears first."
    )
    return {
        "shapes": [
            shape("line", -45, 0, 45, 0, line=line(INK, width=1)),
            shape("line", 0, 0, 0, 85 * up, line=line(MUTED, "dot", 1)),
            *(
                shape("circle", x - 8, -8, x + 8, 8, fillcolor=INK, line={"width": 0})
                for x in (-45, 45)
            ),
        ],
        "annotations": [
            words("source", 0, 0, **arrow),
            words("α", 13, 44 * up),
            words("broadside", -36, 76 * up, **small),
            words(f"A ({ports[0]})", 45, -22 * up),
            words(f"B ({ports[1]})", -45, -22 * up),
            words(rules, 0, -100, yanchor="top", **small),
        ],
    }
