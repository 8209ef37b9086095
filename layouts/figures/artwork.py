"""A board that is being opened: each face as it was drawn, over what will be solved of it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from core.units import Array

from ..theme import COPPER, LAMINATE
from .board import FACE_TITLES, filled, port_marks, via_marks
from .common import Figure, axis, click_catcher, figure, panel_axes, panel_heading

_CLICK_CELLS = 160
_ACROSS, _DOWN = ([0, 0.49], [0.51, 1]), ([0.54, 1], [0, 0.46])


class Sketch(NamedTuple):
    """Places are x + j·y in mm."""

    slab: Sequence[Array]
    copper: Sequence[Sequence[Array]]  # each face's rings
    holes: Sequence[complex]
    ports: Sequence[complex] = ()


def artwork_figure(drawn: Sketch, solved: Sketch, draws_boxes: bool) -> Figure:
    every = np.concatenate([*drawn.slab, *solved.slab])
    traces, shapes, headings, axes = [], [], [], dict[str, Any]()
    for row, (sketch, words) in enumerate(((drawn, "as drawn"), (solved, "as solved"))):
        for face, rings in enumerate(sketch.copper):
            panel = 1 + 2 * row + face
            traces.append(click_catcher(every, _CLICK_CELLS, panel))
            marks = via_marks(sketch.holes, panel), port_marks(dict(enumerate(sketch.ports)), panel)
            marks[0]["marker"]["size"] = 6 if len(drawn.holes) < 30 else 3
            traces += [each | {"hoverinfo": "skip"} for each in marks]
            shapes += [filled(sketch.slab, LAMINATE, panel), filled(rings, COPPER, panel)]
            headings.append(panel_heading(f"{FACE_TITLES[face].partition(',')[0]}, {words}", panel))
            plain = {"zeroline": False, "showgrid": False}
            x = axis(
                "x, mm" if row else "", domain=_ACROSS[face], showticklabels=bool(row), **plain
            )
            y = axis("" if face else "y, mm", domain=_DOWN[row], showticklabels=not face, **plain)
            if panel > 1:
                x, y = x | {"matches": "x"}, y | {"matches": "y"}
            axes |= panel_axes(panel, x, y | ({} if panel > 1 else {"scaleanchor": "x"}))
    return figure(
        traces,
        "artwork",
        showlegend=False,
        shapes=[each for each in shapes if each["path"]],
        annotations=headings,
        dragmode="select" if draws_boxes else "zoom",
        selections=[],
        selectionrevision=sum(map(len, (*solved.copper[0], *solved.slab))),  # a box goes once used
        margin={"l": 56, "r": 8, "t": 24, "b": 44},
        **axes,
    )
