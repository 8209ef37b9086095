"""A pinned design's curve, laid faintly under the current ones."""

from typing import Any

import numpy as np

from ..theme import GREY, PIN_COLOURS
from .common import Figure, Trace, as_text


def add_ghost(drawn: Figure, pinned: Figure, index: int, name: str) -> None:
    """Adds a pin's full-wave curve, or the one most like that, in the pin's colour. Any curve
    whose `meta` says that it goes with a pin comes too, dashed."""
    curves = [trace for trace in pinned["data"] if "meta" in trace and trace.get("mode") == "lines"]
    if not curves or any(trace["type"] == "heatmap" for trace in pinned["data"]):
        return  # a map's curves make sense only on that map
    curve = min(curves, key=lambda e: (-e["line"].get("width", 0), e["line"].get("color") == GREY))

    def ghost_of(trace: Trace, title: str, **line: Any) -> Trace:
        return trace | {
            "name": title,
            "line": trace["line"] | {"color": PIN_COLOURS[index], "width": 2.5, **line},
            "meta": trace["meta"] | {"pin": index + 1, "id": title},
            "legendgroup": f"pin {index + 1}",
            "legendrank": 2000 + index,
            "showlegend": True,
            "opacity": 0.55,
            "fill": "none",
        }

    others = (each for each in curves if each["meta"].get("with_pin"))
    drawn["data"][:0] = [
        ghost_of(curve, as_text(name)),
        *(ghost_of(each, f"{as_text(name)}, {each['name']}", dash="dash") for each in others),
    ]
    own, theirs = drawn["layout"], pinned["layout"]
    if "polar" in own and "polar" in theirs:
        _make_room(own["polar"]["radialaxis"], theirs["polar"]["radialaxis"])
    for way in "xy":
        key = f"{way}axis{curve.get(f'{way}axis', way)[1:]}"
        _make_room(own.get(key, {}), theirs.get(key, {}))


def _make_room(axis: dict[str, Any], pinned: dict[str, Any]) -> None:
    """Widens an axis toward the pin's, but by no more than half its span at either end."""
    if "range" in axis and "range" in pinned:
        (low, high), (their_low, their_high) = axis["range"], pinned["range"]
        most = (high - low) / 2
        ends = np.clip(their_low, low - most, low), np.clip(their_high, high, high + most)
        axis["range"] = [float(end) for end in ends]
