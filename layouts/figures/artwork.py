"""A board that is being opened: each face as it was drawn, over what will be solved of it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from core.units import Array

from ..theme import COPPER, LAMINATE
from .board import FACE_TITLES, filled, port_marks, via_marks
from .common import Figure, Trace, axis, click_catcher, figure, panel_axes, panel_heading

_CLICK_CELLS = 160
_ACROSS, _DOWN = ([0, 0.49], [0.51, 1]), ([0.54, 1], [0, 0.46])


class Sketch(NamedTuple):
    """Places are x + j·y in mm."""

    slab: Sequence[Array]
    copper: Sequence[Sequence[Array]]  # each face's rings
    holes: Sequence[complex]


class PortMark(NamedTuple):
    place: complex
    others: str  # what the box of ports holds once this one is removed


def artwork_figure(
    drawn: Sketch, solved: Sketch, ports: Sequence[PortMark], draws_boxes: bool
) -> Figure:
    """It shows what is left after the crop, so that a small antenna can be clicked."""
    every = np.concatenate(solved.slab)
    margin = 0.08 * max(np.ptp(every.real), np.ptp(every.imag))
    across, up = ([each.min() - margin, each.max() + margin] for each in (every.real, every.imag))
    traces, shapes, headings, axes = [], [], [], dict[str, Any]()
    for row, (sketch, words) in enumerate(((drawn, "as drawn"), (solved, "as solved"))):
        for face, rings in enumerate(sketch.copper):
            panel = 1 + 2 * row + face
            traces.append(click_catcher(every, _CLICK_CELLS, panel))
            holes = via_marks(sketch.holes, panel)
            holes["marker"]["size"] = 6 if len(sketch.holes) < 30 else 3
            traces += [holes | {"hoverinfo": "skip"}, _removable(ports, panel)]
            shapes += [filled(sketch.slab, LAMINATE, panel), filled(rings, COPPER, panel)]
            headings.append(panel_heading(f"{FACE_TITLES[face].partition(',')[0]}, {words}", panel))
            plain = {"zeroline": False, "showgrid": False}
            x = axis(
                "x, mm" if row else "",
                across,
                domain=_ACROSS[face],
                showticklabels=bool(row),
                **plain,
            )
            y = axis(
                "" if face else "y, mm", up, domain=_DOWN[row], showticklabels=not face, **plain
            )
            if panel > 1:
                x, y = x | {"matches": "x"}, y | {"matches": "y"}
            axes |= panel_axes(panel, x, y | ({} if panel > 1 else {"scaleanchor": "x"}))
    return figure(
        traces,
        f"artwork {np.round([across, up])}",
        showlegend=False,
        shapes=[each for each in shapes if each["path"]],
        annotations=headings,
        dragmode="select" if draws_boxes else "zoom",
        hoverdistance=8,
        selections=[],
        selectionrevision=sum(map(len, (*solved.copper[0], *solved.slab))),  # a box goes once used
        margin={"l": 56, "r": 8, "t": 24, "b": 44},
        **axes,
    )


def _removable(ports: Sequence[PortMark], panel: int) -> Trace:
    return port_marks({n: each.place for n, each in enumerate(ports)}, panel) | {
        "customdata": [[each.others] for each in ports],
        "hovertemplate": "Click to remove<extra></extra>",
    }
