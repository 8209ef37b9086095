"""A printed board's two faces, with their currents, vias and numbered ports."""

import numpy as np

from core.shapes.board.geometry import FACES
from core.shapes.board.shape import BoardCurrent, PrintedBoard
from core.units import MM, Array

from ..theme import COPPER, INK, LAMINATE, MUTED, PORT, UNDERSIDE, line
from .common import Trace, axis, curve, panel_axes, panel_heading
from .shape import Drawn, current_map, rims_of, top_of

_COLUMNS = "x_mm", "z_mm"
_PANELS = (1, 3)  # of the front and the back
_DOMAINS = ([0, 0.3], [0.32, 0.62])


def layers_of(shape: PrintedBoard) -> list[tuple[list[Array], str]]:
    """The slab, the back copper and the front, each with its colour."""
    front, back = (face.polygons for face in shape.faces)
    return [(shape.polygons, LAMINATE), (back, UNDERSIDE), (front, COPPER)]


def on_both_faces(shape: PrintedBoard, current: BoardCurrent, _: bool) -> Drawn:
    traces, currents = [], [current.front, current.back]
    for index, (face, panel) in enumerate(zip(shape.faces, _PANELS, strict=True)):
        name = FACES[index]
        traces.append(_outline("slab", shape.polygons, MUTED, panel))
        if face.polygons:
            traces.append(current_map(f"{name} current", face, currents[index], False, panel))
            traces.append(_outline(f"{name} copper", face.polygons, INK, panel))
        traces += _fittings(shape, index, panel)
    low, high = shape.section.min(axis=0) / MM - 1, shape.section.max(axis=0) / MM + 1
    x, z = np.transpose([low, high]).tolist()
    square = {"zeroline": False, "showgrid": False, "constrain": "domain"}
    layout = panel_axes(
        3,
        axis("x, mm", x, domain=_DOMAINS[1], **square),
        axis("", z, domain=[0.16, 1], scaleanchor="x3", showticklabels=False, **square),
    )
    titles = "Front, +y", "Back, seen through it"
    return (
        traces,
        top_of(currents),
        layout
        | {
            "xaxis": {"range": x, "domain": _DOMAINS[0], **square},
            "yaxis": {"range": z, **square},
            "xaxis2": {"domain": [0.68, 1]},
            "annotations": [*map(panel_heading, titles, _PANELS)],
        },
    )


def _outline(name: str, polygons: list[Array], colour: str, panel: int) -> Trace:
    x, z = rims_of(polygons).T
    return curve(name, x, z, _COLUMNS, line(colour, width=1), panel)


def _fittings(shape: PrintedBoard, face: int, panel: int) -> list[Trace]:
    """The vias, and the ports that meet this face."""
    ports = {n: each.centre for n, each in shape.throughs.items()}
    ports |= {n: each.centre for n, each in shape.gaps.items() if each.face == face}
    places, vias = np.array([*ports.values()]) / MM, np.array([v.centre for v in shape.vias]) / MM
    ring = {"size": 6, "color": "white", "line": {"color": "black", "width": 1}}
    return [
        curve("vias", vias.real, vias.imag, _COLUMNS, {}, panel, mode="markers", marker=ring),
        curve("ports", places.real, places.imag, _COLUMNS, {}, panel)
        | {
            "mode": "markers+text",
            "marker": {"size": 15, "color": PORT},
            "text": [str(n + 1) for n in ports],
            "textfont": {"color": "white", "size": 11},
        },
    ]
