"""A pinned scenario's curves, laid faintly under the current ones."""

from typing import Any

from ..theme import GREY, PIN_COLOURS
from .common import Figure, Trace

_POINTS = ("x", "y", "r", "theta", "real", "imag")


def add_ghosts(drawn: Figure, pinned: Figure, index: int) -> None:
    """Add a pin's curves that differ, in its colour with their own dashes. The axes make room."""
    if any(trace["type"] == "heatmap" for trace in pinned["data"]):
        return  # its curves only make sense on its own map
    shown = [_points(trace) for trace in drawn["data"] if "pin" not in trace.get("meta", {})]
    curves = [trace for trace in pinned["data"] if "meta" in trace and trace.get("mode") == "lines"]
    # The first is the full-wave curve, or one like it, and stands for the pin in the legend.
    curves.sort(
        key=lambda trace: (-trace["line"].get("width", 0), trace["line"].get("color") == GREY)
    )
    kept = curves[:1] + [trace for trace in curves[1:] if _points(trace) not in shown]
    drawn["data"][:0] = [_ghost(trace, index, first=trace is kept[0]) for trace in kept]
    if kept:
        _widen(drawn["layout"], pinned["layout"])


def _points(trace: Trace) -> list[Any]:
    return [trace.get(key) for key in _POINTS]


def _ghost(trace: Trace, index: int, first: bool) -> Trace:
    pin = f"pin {index + 1}"
    curve_id = pin if first else f"{pin}: {trace['meta'].get('id', trace['name'])}"
    return trace | {
        "name": pin if first else f"{pin}: {trace['name']}",
        "line": trace["line"] | {"color": PIN_COLOURS[index], "width": 2.5 if first else 1.3},
        "meta": trace["meta"] | {"pin": index + 1, "id": curve_id},
        "legendgroup": pin,
        "legendrank": 2000 + index,
        "showlegend": first,
        "opacity": 0.55,
        "fill": "none",
    }


def _widen(layout: dict[str, Any], pinned: dict[str, Any]) -> None:
    for key, own in layout.items():
        if key == "range" and key in pinned:
            both = [*own, *pinned[key]]
            layout[key] = sorted([min(both), max(both)], reverse=bool(own[0] > own[1]))
        elif isinstance(own, dict) and key in pinned:
            _widen(own, pinned[key])
