"""One DXF layer's entities, sorted into fills, strips, lines and what is left out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from core.units import Array

from ..results import unreadable
from .areas import check_crossings, filled
from .curves import Budget, finite
from .dxf_blocks import Placed
from .dxf_curves import LINES, line_of, rings_of, strips_of

_OUTERMOST, _ISLANDS_IGNORED = 1, 2  # hatch styles; 0 fills and skips by turns
_FLAT = 1e-3  # the greatest change of height, as a share of the size, that is taken for rounding


class Shapes:
    """Areas and lines in the drawing's own frame and units."""

    def __init__(self, entities: Iterable[Placed], flatness: float, budget: Budget) -> None:
        self.flatness, self._budget = flatness, budget
        self.fills: list[BaseGeometry] = []
        self.strips: list[BaseGeometry] = []  # polylines that have a width
        self.lines: list[Array] = []
        self.unread = Counter[str]()
        self._skipped = Counter[str]()
        self._is_patterned = False
        self._colours: set[tuple[int, int | None]] = set()  # of the hatches
        self._heights: set[float] = set()
        self._size = 0.0  # of the largest shape
        for each in entities:
            self._add(each)

    def notes(self) -> list[str]:
        """What was assumed or left out."""
        notes = []
        if self.strips:
            notes.append("polylines that have a width are read as strips")
        if self._is_patterned:
            notes.append("patterned hatches are taken as solid")
        if len(self._colours) > 1:
            notes.append(f"hatches of all {len(self._colours)} colours are taken as metal")
        if self._heights and max(self._heights) - min(self._heights) > _FLAT * self._size:
            notes.append("shapes at different heights are laid in one plane")
        notes += [f"{what} are left out ({count})" for what, count in self._skipped.items()]
        notes += [f"{kind} entities are left out ({count})" for kind, count in self.unread.items()]
        return notes

    def _add(self, placed: Placed) -> None:
        entity, kind = placed.entity, placed.entity.dxftype()
        if kind == "TEXT":
            self._skipped["text and dimensions"] += 1
            return
        self._budget.spend(10, shapes=0)
        place = partial(self._in_plane, placed.matrix)
        stretch = float(np.linalg.norm(finite(placed.matrix)[:2, :2], 2)) or 1
        flatness = self.flatness / stretch
        if kind == "POLYLINE" and entity.is_poly_face_mesh:
            for face in entity.faces():
                self._fill(filled([place(np.array([at.dxf.location.xyz for at in face[:-1]]))]))
        elif kind in ("HATCH", "MPOLYGON"):
            self._hatch(entity, [place(ring) for ring in rings_of(entity, flatness, self._budget)])
        elif kind in ("SOLID", "TRACE", "3DFACE"):
            self._fill(filled([place(np.array([at.xyz for at in entity.wcs_vertices()]))]))
        elif kind not in LINES or (kind == "POLYLINE" and entity.is_polygon_mesh):
            self.unread["POLYLINE mesh" if kind == "POLYLINE" else kind] += 1
        elif placed.is_dashed:
            self._skipped["dashed lines"] += 1
        elif getattr(entity, "has_width", False):
            for rings in strips_of(entity, flatness):
                self._budget.spend()
                self.strips.append(filled(map(place, rings), even_odd=True))
        else:
            self.lines.append(place(line_of(entity, flatness, self._budget)))

    def _hatch(self, hatch: Any, rings: list[Array]) -> None:
        self._is_patterned = self._is_patterned or not hatch.dxf.solid_fill
        self._colours.add((hatch.dxf.color, hatch.dxf.get("true_color")))
        self._budget.spend(shapes=2 * (len(rings) - 1))  # sorting out islands is the slow part
        style = hatch.dxf.get("hatch_style", 0) if hatch.dxftype() == "HATCH" else 0
        if style == _ISLANDS_IGNORED:
            for ring in rings:
                self._fill(filled([ring]))
        else:
            self._fill(filled(_outer_two(rings) if style == _OUTERMOST else rings, even_odd=True))

    def _fill(self, area: BaseGeometry) -> None:
        self._budget.spend()
        if area.is_empty:
            self._skipped["fills of no area"] += 1
        else:
            self.fills.append(area)

    def _in_plane(self, matrix: Array, points: Array) -> Array:
        self._budget.spend(len(points), shapes=0)
        world = finite(points @ matrix[:3, :3] + matrix[3, :3])
        if len(world):
            spans = np.ptp(world, axis=0)
            if spans[2] > _FLAT * spans.max():
                raise unreadable(
                    "the drawing is not flat in x and y; export one face, seen from above"
                )
            self._heights.add(float(world[0, 2]))
            self._size = max(self._size, float(spans.max()))
        return np.asarray(world @ [1, 1j, 0])


def _outer_two(rings: Sequence[Array]) -> Sequence[Array]:
    """The outermost rings and their holes. Writers flag these unreliably, so it goes by shape."""
    if len(rings) < 3:
        return rings
    areas = [filled([ring], even_odd=True) for ring in rings]
    check_crossings(shapely.get_rings(shapely.get_parts(areas)))
    _, covered = shapely.STRtree(areas).query(areas, "covers")
    around = np.bincount(covered, minlength=len(rings)) - 1  # each covers itself
    return [ring for ring, count in zip(rings, around, strict=True) if count < 2]
