"""A printed board's two faces, with their currents, vias and numbered ports.

As in a layout program, both are seen from the front. So x runs to the left.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core.shapes.board.geometry import FACES
from core.shapes.board.shape import BoardCurrent, PrintedBoard
from core.units import MM, Array

from ..theme import COPPER, INK, LAMINATE, MUTED, PORT, UNDERSIDE, line
from .common import Trace, axis, axis_suffix, curve, panel_axes, panel_heading
from .shape import Drawn, current_map, rims_of, top_of

FACE_TITLES = "Front", "Back, seen through the board"

_COLUMNS = "x_mm", "z_mm"
_PANELS = (1, 3)  # of the front and the back
# Each face's domain in x and y.
_SIDE_BY_SIDE = ([0, 0.295], [0.16, 1]), ([0.325, 0.62], [0.16, 1])
_STACKED = ([0, 0.62], [0.62, 1]), ([0, 0.62], [0.16, 0.54])
_WIDE = 1.3  # width over height, from which the faces are stacked


def layers_of(shape: PrintedBoard) -> list[tuple[list[Array], str]]:
    """The slab, the back copper and the front, each with its colour."""
    front, back = (face.polygons for face in shape.faces)
    return [(shape.polygons, LAMINATE), (back, UNDERSIDE), (front, COPPER)]


def on_both_faces(shape: PrintedBoard, current: BoardCurrent, _: bool) -> Drawn:
    traces, currents = [], [current.front, current.back]
    low, high = shape.section.min(axis=0) / MM - 1, shape.section.max(axis=0) / MM + 1
    is_wide = (high - low)[0] > _WIDE * (high - low)[1]
    square = {"zeroline": False, "showgrid": False, "constrain": "domain"}
    layout: dict[str, Any] = {"xaxis2": {"domain": [0.68, 1]}}
    for index, (face, panel) in enumerate(zip(shape.faces, _PANELS, strict=True)):
        if face.polygons:
            name = FACES[index]
            traces.append(current_map(f"{name} current", face, currents[index], False, panel))
            traces.append(_outline(f"{name} copper", face.polygons, INK, panel))
        traces += [_outline("slab", shape.polygons, MUTED, panel), *fittings(shape, panel, [index])]
        across, up = (_STACKED if is_wide else _SIDE_BY_SIDE)[index]
        has_x, has_z = bool(index) or not is_wide, not index or is_wide
        x = axis("x, mm" if has_x else "", (high[0], low[0]), domain=across, showticklabels=has_x)
        x["title"] = x.get("title") if has_x else None
        z = axis("z, mm" if has_z else "", (low[1], high[1]), domain=up, showticklabels=has_z)
        layout |= panel_axes(
            panel, x | square, z | square | {"scaleanchor": f"x{axis_suffix(panel)}"}
        )
    slab = [each @ [1, 1j] / MM for each in shape.polygons]
    layout["shapes"] = [filled(slab, LAMINATE, panel) for panel in _PANELS]
    layout["annotations"] = [*map(panel_heading, FACE_TITLES, _PANELS)]
    return traces, top_of(currents), layout


def filled(rings: Sequence[Array], colour: str, panel: int) -> dict[str, Any]:
    """A shape under a panel's traces. Its rings are of x + j·y, and one in another is a hole."""
    path = "".join("M" + "L".join(f"{p.real:.3f},{p.imag:.3f}" for p in e) + "Z" for e in rings)
    axes = {f"{name}ref": f"{name}{axis_suffix(panel)}" for name in "xy"}
    return {
        "type": "path",
        "path": path,
        "fillcolor": colour,
        "line": {"width": 0},
        "layer": "below",
        **axes,
    }


def fittings(shape: PrintedBoard, panel: int, faces: Sequence[int] = (0, 1)) -> list[Trace]:
    """The vias, and the ports that meet these faces."""
    ports = {n: each.centre / MM for n, each in shape.throughs.items()}
    ports |= {n: each.centre / MM for n, each in shape.gaps.items() if each.face in faces}
    return [via_marks([each.centre / MM for each in shape.vias], panel), port_marks(ports, panel)]


def via_marks(places: Sequence[complex], panel: int) -> Trace:
    ring = {"size": 6, "color": "white", "line": {"color": "black", "width": 1}}
    x, y = np.real(places), np.imag(places)
    return curve("vias", x, y, _COLUMNS, {}, panel, mode="markers", marker=ring)


def port_marks(places: dict[int, complex], panel: int) -> Trace:
    """`places` are by each port's index."""
    x, y = np.real([*places.values()]), np.imag([*places.values()])
    return curve("ports", x, y, _COLUMNS, {}, panel, mode="markers+text", cliponaxis=False) | {
        "marker": {"size": 15, "color": PORT},
        "text": [str(n + 1) for n in places],
        "textfont": {"color": "white", "size": 11},
    }


def _outline(name: str, polygons: list[Array], colour: str, panel: int) -> Trace:
    x, z = rims_of(polygons).T
    return curve(name, x, z, _COLUMNS, line(colour, width=1), panel)
