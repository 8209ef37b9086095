"""Metal drawn by its edges alone: lines are joined into rings, and a ring in a ring is a hole."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString, MultiLineString, Polygon
from shapely.geometry.base import BaseGeometry

from core.units import Array

from .areas import check_crossings, filled, painted, polygons_in
from .curves import as_xy, too_detailed

_END_GAP = 5  # times the flatness of curves, so 0.05 mm
_END_GAP_SHARE = 2e-3  # of the drawing's size, if that is less
_MOST_NESTINGS = 100_000


@dataclass(frozen=True)
class Outlines:
    """What each closed line goes around, before any is taken as a hole."""

    areas: Sequence[BaseGeometry]
    reach: float  # points nearer than this are meant to meet
    notes: Sequence[str] = ()


def enclosed(lines: Sequence[Array], flatness: float) -> tuple[BaseGeometry, list[str]]:
    """The metal that the lines enclose, and notes on what was assumed."""
    return metal_within(outlines_of(lines, flatness))


def outlines_of(lines: Sequence[Array], flatness: float) -> Outlines:
    """The lines, joined end to end into outlines."""
    lines = [line for line in lines if len(line) > 1 and (line != line[0]).any()]
    if not lines:
        return Outlines([], 0)
    size = float(np.ptp(as_xy(np.concatenate(lines)), axis=0).max())
    reach = min(_END_GAP * flatness, _END_GAP_SHARE * size)
    grid = 10 ** np.floor(np.log10(size) - 8)
    lines = [np.round(line / grid) * grid for line in lines]
    lines, bridges = joined(lines, reach)
    areas = [filled([line], even_odd=True) for line in lines if line[0] == line[-1]]
    loose = [LineString(as_xy(line)) for line in lines if line[0] != line[-1]]
    check_crossings(loose)
    faces, *unused = shapely.polygonize_full([shapely.union_all(loose)])
    areas += [Polygon(each.exterior) for each in polygons_in(faces)]
    widest = max((abs(end - start) for start, end in bridges), default=0)
    notes = {
        "lines that nearly meet are joined": widest > reach / 50,
        "where lines branch or cross, all that they enclose is taken as metal": not faces.is_empty,
        "lines that enclose nothing are left out": sum(each.length for each in unused) > reach,
    }
    areas = [each for each in areas if each.area]
    return Outlines(areas, reach, [note for note, applies in notes.items() if applies])


def joined(lines: Sequence[Array], reach: float) -> tuple[list[Array], list[Array]]:
    """The lines, end to end; and the bridges that were put across gaps narrower than `reach`."""
    chains = _chained([line for line in lines if line[0] != line[-1]])
    bridges = _bridges(chains, reach)
    return [line for line in lines if line[0] == line[-1]] + _chained(chains + bridges), bridges


def metal_within(outlines: Outlines) -> tuple[BaseGeometry, list[str]]:
    """The metal, where an outline inside another is a hole, and notes on what was assumed."""
    pieces, holes = _nested(outlines.areas, outlines.reach)
    metal = painted([(piece, True) for piece in pieces])
    notes = []
    if holes:
        notes.append(f"outlines inside others are taken as holes ({holes})")
    if sum(piece.area for piece in pieces) - metal.area > outlines.reach * metal.length / 4:
        notes.append("outlines that overlap are joined")
    return metal, [*notes, *outlines.notes]


def _chained(lines: Sequence[Array]) -> list[Array]:
    """The lines joined end to end. One drawn twice counts once, or its ends would seem branches."""
    distinct = dict.fromkeys(shapely.normalize([LineString(as_xy(line) + 0.0) for line in lines]))
    merged = shapely.get_parts(shapely.line_merge(MultiLineString(list(distinct))))
    return [shapely.get_coordinates(each) @ [1, 1j] for each in merged]


def _bridges(chains: Sequence[Array], reach: float) -> list[Array]:
    """Lines that join free ends within reach of each other, the nearest first."""
    tips = [tip for chain in chains for tip in (chain[0], chain[-1])]
    ends, counts = np.unique(np.array(tips, complex), return_counts=True)
    ends = ends[counts == 1]
    if len(ends) < 2:
        return []
    gaps, others = KDTree(as_xy(ends)).query(as_xy(ends), k=[2, 3], distance_upper_bound=reach)
    gaps, others = np.ravel(gaps), np.ravel(others)
    free, bridges = set(range(len(ends))), []
    for index in np.argsort(gaps)[: np.isfinite(gaps).sum()]:
        if (pair := {int(index) // 2, int(others[index])}) <= free:
            free -= pair
            bridges.append(ends[sorted(pair)])
    return bridges


def _nested(areas: Sequence[BaseGeometry], reach: float) -> tuple[list[BaseGeometry], int]:
    """The pieces of metal, which may overlap, and their hole count. Copies count once."""
    areas = sorted(areas, key=lambda each: -each.area)
    check_crossings(shapely.get_rings(shapely.get_parts(areas)) if areas else [])
    tree, nestings = shapely.STRtree(areas), 0
    depths, copies = [0] * len(areas), set()
    within: dict[int, list[int]] = defaultdict(list)
    for outer, area in enumerate(areas):
        if outer in copies or len(tree.query(area)) == 1:
            continue
        for inner in tree.query(area.buffer(reach / 4, quad_segs=2), "covers").tolist():
            nestings += 1
            if inner <= outer:
                continue
            if area.area - areas[inner].area < area.length * reach / 4:
                copies.add(inner)
            else:
                depths[inner] = max(depths[inner], depths[outer] + 1)
                within[outer].append(inner)
        if nestings > _MOST_NESTINGS:
            raise too_detailed()
    kept = set(range(len(areas))) - copies
    holes = {index for index in kept if depths[index] % 2}
    pieces = []
    for index in sorted(kept - holes):
        own = [areas[i] for i in within[index] if i in holes and depths[i] == depths[index] + 1]
        pieces.append(areas[index].difference(shapely.union_all(own)) if own else areas[index])
    return pieces, len(holes)
