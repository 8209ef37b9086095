"""Fewer points, so that a real board can be solved."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import LinearRing, LineString, MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from core.units import Array

from ..drawings.areas import polygons_in
from ..drawings.curves import as_xy, corners_kept
from .artwork import Hole, as_point
from .faces import Faces

_SPECK_MM = 0.45  # the side of a square with the area of the smallest piece or hole that is kept
_PULLED_BACK_MM = 0.35  # bare laminate narrower than this, round the copper, is trimmed off
_THINNEST_MM = 0.04  # of copper or of a gap
_CLOSEST_MM = 0.055  # between two points
# Along copper or a gap that is narrower than the first, an edge may move by the second.
_TOLERANCES_MM = ((0.6, 0.02), (2.0, 0.06), (np.inf, 0.15))
_STRAIGHT_MM = 3  # a side this long keeps its ends


def simplified(faces: Faces, coarseness: float) -> Faces:
    copper = [_without_specks(each, faces.holes) for each in faces.copper]
    specks = sum(map(_rings, faces.copper)) - sum(map(_rings, copper))
    slab = _trimmed(faces.slab, shapely.union_all(copper))
    trim = slab.exterior.distance(faces.slab.exterior)
    areas = [slab, *(each.intersection(slab) for each in copper)]
    cells = _simple_cells(areas, coarseness)
    whole, *rest = (_cells_of(each, cells) for each in areas)
    outline = Polygon(max(polygons_in(whole), key=lambda each: each.area).exterior)
    moved = shapely.area(shapely.symmetric_difference(areas, [outline, *rest])).max()
    fine, coarse = (coarseness * _TOLERANCES_MM[n][1] for n in (0, -1))
    kept = f"edges are kept to within {coarse:g} mm, and {fine:g} mm along narrow tracks and gaps"
    return replace(faces, slab=outline, copper=tuple(rest)).noting(
        kept if moved > 1e-3 else "",
        f"specks and holes under {_SPECK_MM:g} mm are left out ({specks})" if specks else "",
        f"the edge is trimmed by {trim:.2f} mm, to the copper" if trim else "",
    )


def _simple_cells(areas: list[BaseGeometry], coarseness: float) -> Array:
    """The cells that all their edges bound. So an edge that two share is simplified once, and they
    still share it. Edges are cut on the slab's middle too, which keeps a board symmetric."""
    (left, bottom, right, top), copper = areas[0].bounds, areas[1:]
    axis = (left + right) / 2
    edges = [each.boundary for area in areas for each in polygons_in(area)]
    noded = shapely.union_all(
        [*edges, LineString([(axis, bottom - 1), (axis, top + 1)])], grid_size=1e-4
    )
    lines = [
        shapely.get_coordinates(e) @ [1, 1j] for e in shapely.get_parts(shapely.line_merge(noded))
    ]
    widths = [width for width, _ in _TOLERANCES_MM[:-1]]
    narrow = [shapely.union_all([_narrower(each, width) for each in copper]) for width in widths]
    simple = shapely.union_all(
        [_simple(e, axis, narrow, coarseness) for e in lines], grid_size=1e-4
    )
    return np.asarray(shapely.get_parts(shapely.polygonize([simple])))


def outlines_kept(copper: BaseGeometry) -> int:
    """How many of its pieces and holes are more than specks."""
    rings = shapely.get_rings(np.array(polygons_in(copper), object))
    return int((shapely.area(shapely.polygons(rings)) > _SPECK_MM**2).sum()) if len(rings) else 0


def _rings(area: BaseGeometry) -> int:
    return sum(1 + len(each.interiors) for each in polygons_in(area))


def _without_specks(copper: BaseGeometry, vias: Sequence[Hole]) -> BaseGeometry:
    """A via's pad and clearance stay, or it would join something else."""
    places = shapely.MultiPoint([as_point(each.centre) for each in vias])

    def matters(ring: LinearRing) -> bool:
        return Polygon(ring).area > _SPECK_MM**2 or Polygon(ring).intersects(places)

    pieces = [
        Polygon(each.exterior, [*filter(matters, each.interiors)])
        for each in polygons_in(copper)
        if matters(each.exterior)
    ]
    return shapely.union_all(pieces) if pieces else Polygon()


def _opened(area: BaseGeometry, width: float) -> BaseGeometry:
    """Less its parts that are narrower than `width`. A negative one fills such gaps instead."""
    return area.buffer(-width / 2, join_style="mitre").buffer(width / 2, join_style="mitre")


def _trimmed(slab: Polygon, copper: BaseGeometry) -> Polygon:
    """Makers keep copper back from the edge. That sliver would take many cells, and does little."""
    rim = shapely.line_interpolate_point(slab.exterior, np.arange(400) / 400, normalized=True)
    gaps = shapely.distance(copper, rim)
    slivers = gaps[(gaps > 0.005) & (gaps < _PULLED_BACK_MM)]
    if len(slivers) < len(rim) / 10:
        return slab
    smaller = slab.buffer(-np.percentile(slivers, 90) - 0.012, join_style="mitre")
    return max(polygons_in(smaller), key=lambda each: each.area, default=slab)


def _narrower(copper: BaseGeometry, width: float) -> BaseGeometry:
    """Round the tracks and gaps that are narrower than `width`."""
    parts = _opened(copper, -width).difference(_opened(copper, width)).buffer(-0.015)
    return parts.buffer(0.05, quad_segs=1)


def _simple(line: Array, axis: float, narrow: list[BaseGeometry], coarseness: float) -> LineString:
    """The line, with the same ends, and with the same area on either hand."""
    ends = [(round(abs(e.real - axis), 3), round(e.imag, 3)) for e in line[[0, -1]].tolist()]
    line = line[::-1] if ends[0] > ends[1] else line  # as its mirror image runs
    is_narrow = [shapely.intersects_xy(each, line.real, line.imag) for each in narrow]
    allowed = np.select([*is_narrow, True], [each for _, each in _TOLERANCES_MM]) * coarseness
    is_long = np.abs(np.diff(line)) > _STRAIGHT_MM
    kept = corners_kept(
        line, np.where(np.r_[is_long, False] | np.r_[False, is_long], 1e-3, allowed)
    )
    # Two corners that close are one that was rounded, and a short side takes many cells.
    is_apart = np.abs(np.diff(line[kept]))[:-1] > 1.5 * allowed[kept[1:-1]]
    kept = [kept[0], *np.compress(is_apart, kept[1:-1]).tolist(), kept[-1]]
    if line[0] == line[-1] and len(kept) < 4:
        return LineString(as_xy(line))
    return LineString(as_xy(line[kept] + _moves(line, kept)))


def _moves(line: Array, kept: list[int]) -> Array:
    """Chords lie inside a curve, which would raise a patch's resonance. So each corner moves, to
    put its two chords where their stretches of the curve are on average."""
    chords = np.diff(line[kept])
    swept = np.r_[0, np.cumsum(((line[:-1] - line[0]).conj() * np.diff(line)).imag)] / 2
    cut_off = np.diff(swept[kept]) - ((line[kept][:-1] - line[0]).conj() * chords).imag / 2
    lengths = np.abs(chords).clip(1e-9)
    normals, offsets = as_xy(-1j * chords / lengths), cut_off / lengths
    moves = np.zeros(len(kept), complex)
    for n in range(1, len(kept) - 1):
        # Between chords that are nearly in line, `rcond` lets it move only sideways.
        both = slice(n - 1, n + 1)
        moves[n] = complex(*np.linalg.lstsq(normals[both], offsets[both], rcond=0.25)[0])
    return moves


def _cells_of(area: BaseGeometry, cells: Array) -> BaseGeometry:
    """The union of the cells that lie mostly in the area, with no needless point or spike."""
    inside = cells[shapely.area(shapely.intersection(cells, area)) > shapely.area(cells) / 2]
    pieces = []
    whole = _opened(_opened(shapely.union_all(inside), _THINNEST_MM), -_THINNEST_MM)
    for each in polygons_in(shapely.simplify(whole, 1e-3)):
        shell, *holes = (_spaced(ring) for ring in (each.exterior, *each.interiors))
        if len(shell) > 2:
            pieces.append(Polygon(shell, [ring for ring in holes if len(ring) > 2]))
    return MultiPolygon(polygons_in(shapely.make_valid(MultiPolygon(pieces))))


def _spaced(ring: BaseGeometry) -> Array:
    """Its points, less those that crowd the one before."""
    points: list[complex] = []
    for each in (shapely.get_coordinates(ring)[:-1] @ [1, 1j]).tolist():
        if not points or min(abs(each - points[-1]), abs(each - points[0])) > _CLOSEST_MM:
            points.append(each)
    return as_xy(points)
