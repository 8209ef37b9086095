"""A pinned design's curves, laid faintly under the current ones."""

from typing import Any

from ..theme import INK, PIN_COLOURS
from .common import Figure, Trace


def ghost_traces(pinned: Figure, index: int) -> list[Trace]:
    """The pinned figure's full-wave curves, which alone are solid and drawn in ink."""
    name = f"pin {index + 1}"
    faint: dict[str, Any] = {
        "name": name,
        "legendgroup": name,
        "opacity": 0.55,
        "legendrank": 2000 + index,
        "fill": "none",
        "showlegend": False,
    }
    ghosts = [
        trace | faint | {"line": trace["line"] | {"color": PIN_COLOURS[index], "width": 2.5}}
        for trace in pinned["data"]
        if "meta" in trace
        and (trace.get("line", {}).get("color"), trace.get("line", {}).get("dash"))
        == (INK, "solid")
    ]
    return [each | {"showlegend": True} for each in ghosts[:1]] + ghosts[1:]
