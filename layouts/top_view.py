"""The array from above, to scale. assets/top_view.js lets the user drag its elements."""

from collections.abc import Sequence

import numpy as np
from dash import html
from dash.development.base_component import Component

from .controls import aria, data

_USUAL_SPAN_MM = 255.0
_SPANS = 3 * np.array([1, 1.5, 2, 3, 4.5, 6.5, 10])  # within a decade
_HINT = "Drag or use the arrow keys to move it. Click or Enter feeds it."


def span_for(positions_mm: Sequence[Sequence[float]], width_mm: float) -> float:
    """The view's width in mm; it is half as high. It grows in steps, so that a drag of the spacing
    is seen to move the elements."""
    needed = float(((np.abs(positions_mm).max(axis=0) + width_mm / 2) * [2, 4]).max() / 0.92)
    if needed <= _USUAL_SPAN_MM:
        return _USUAL_SPAN_MM
    spans = _SPANS * 10 ** np.floor(np.log10(needed / _SPANS[0]))
    return float(spans[spans >= needed][0])


def top_view(
    positions_mm: Sequence[Sequence[float]], width_mm: float, fed: int | str, span_mm: float
) -> list[Component]:
    small = width_mm / span_mm < 0.047  # too small to hold its number
    size = "" if not small else " small" if len(positions_mm) <= 12 else " crowded"
    elements = [
        html.Button(
            str(number),
            className=f"antenna{' fed' * (fed in ('all', number))}{size}",
            title=_HINT,
            style={
                "left": f"{50 + 100 * x / span_mm:.2f}%",
                "top": f"{50 - 200 * y / span_mm:.2f}%",
                "width": f"{100 * width_mm / span_mm:.2f}%",
            },
            **aria(label=f"Element {number} at {x:g}, {y:g} mm"),
            **data(element=str(number)),
        )
        for number, (x, y) in enumerate(positions_mm, 1)
    ]
    return [_ruler(span_mm), *elements]


def _ruler(span_mm: float) -> Component:
    longest = 0.24 * span_mm
    lengths = np.array([5, 2, 1]) * 10 ** np.floor(np.log10(longest))
    mm = lengths[lengths <= longest][0]
    return html.Div(f"{mm:g} mm", className="ruler", style={"width": f"{100 * mm / span_mm:.2f}%"})
