"""The points along DXF entities: rows of x, y and z in the frame of the block that holds them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from ezdxf.render.trace import TraceBuilder
from scipy.interpolate import BSpline

from core.units import Array

from .areas import check_crossings, polygons_in
from .curves import Budget, arc, as_xy, circle, finite, flattened, too_detailed

LINES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")

_MOST_FIT_POINTS = 2000
_SPLINE_FRAME = 16  # marks a vertex that steers a polyline and is not on it


def line_of(entity: Any, flatness: float, budget: Budget) -> Array:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return np.array([dxf.start.xyz, dxf.end.xyz])
    if kind == "ELLIPSE":
        return _ellipse(entity.construction_tool(), flatness)
    if kind == "SPLINE":
        _pay_for_fitting(entity, budget)
        return _spline(entity.construction_tool(), flatness)
    if kind == "POLYLINE" and entity.is_3d_polyline:
        points = [vertex.dxf.location.xyz for vertex in _vertices(entity)]
        return np.array(points + points[: entity.is_closed]).reshape(-1, 3)
    if kind in ("LWPOLYLINE", "POLYLINE"):
        return _in_space(entity, _polyline(entity, flatness))
    centre = complex(dxf.center.x, dxf.center.y)
    if kind == "CIRCLE":
        return _in_space(entity, circle(centre, abs(dxf.radius), flatness))
    return _in_space(entity, _arc(centre, dxf, flatness))


def strips_of(polyline: Any, flatness: float) -> list[list[Array]]:
    """The areas that a polyline with a width covers, each as its rings."""
    widths = set(finite(_widths(polyline)).tolist())
    if len(widths) > 1:
        Budget().spend(shapes=len(polyline))
        faces = TraceBuilder.from_polyline(polyline, segments=128).faces()
        return [[_in_space(polyline, np.array([complex(*at) for at in face]))] for face in faces]
    middle = _polyline(polyline, flatness)
    if len(middle) < 2:
        return []
    check_crossings([line := shapely.LineString(as_xy(middle))])
    strip = line.buffer(abs(widths.pop()) / 2, cap_style="flat", join_style="mitre")
    return [
        [_in_space(polyline, shapely.get_coordinates(ring) @ [1, 1j]) for ring in rings]
        for rings in map(shapely.get_rings, polygons_in(strip))
    ]


def rings_of(hatch: Any, flatness: float, budget: Budget) -> list[Array]:
    rings = []
    for path in hatch.paths:
        budget.spend()
        if hasattr(path, "edges"):
            ring = _end_to_end([_edge(edge, flatness, budget) for edge in path.edges])
        else:
            ring = _bulged(path.vertices, True, flatness)
        if hatch.dxftype() == "MPOLYGON":
            ring = ring + complex(*hatch.dxf.offset_vector.vec2)
        rings.append(_in_space(hatch, ring))
    return rings


def _in_space(entity: Any, points: Array) -> Array:
    """Points in x, y and z from a flat entity's own frame, seen from behind if it is mirrored."""
    dxf, frame = entity.dxf, entity.ocs()
    height = dxf.center if dxf.is_supported("center") else dxf.elevation
    own = np.column_stack([as_xy(points), np.full(len(points), getattr(height, "z", height))])
    return np.asarray(own @ [frame.ux.xyz, frame.uy.xyz, frame.uz.xyz])


def _vertices(polyline: Any) -> list[Any]:
    return [each for each in polyline.vertices if not each.dxf.flags & _SPLINE_FRAME]


def _widths(polyline: Any) -> list[float]:
    """A polyline's widths at both ends of each side."""
    dxf = polyline.dxf
    if polyline.dxftype() == "LWPOLYLINE":
        pairs = [pair if any(pair) else (dxf.const_width,) for pair in polyline.get_points("se")]
    else:
        start, end = dxf.default_start_width, dxf.default_end_width
        pairs = [
            (each.dxf.get("start_width", start), each.dxf.get("end_width", end))
            for each in _vertices(polyline)
        ]
    return [width for pair in (pairs if polyline.is_closed else pairs[:-1]) for width in pair]


def _polyline(polyline: Any, flatness: float) -> Array:
    if polyline.dxftype() == "LWPOLYLINE":
        return _bulged(polyline.get_points("xyb"), polyline.closed, flatness)
    corners = [each.format("xyb") for each in _vertices(polyline)]
    return _bulged(corners, polyline.is_closed, flatness)


def _bulged(corners: Iterable[Sequence[float]], closed: bool, flatness: float) -> Array:
    """A polyline's points. A corner's bulge is the tangent of a quarter of its arc to the next."""
    rows = finite(np.array(list(corners), float).reshape(-1, 3))
    places, budget = (rows[:, :2] @ [1, 1j]).tolist(), Budget()
    points = places[:1]
    ends = places[1:] + places[:closed]
    for start, end, bulge in zip(places, ends, rows[:, 2], strict=False):
        if abs(bulge) > 1e-6 and start != end:
            centre = (start + end) / 2 + 1j * (end - start) * (1 / bulge - bulge) / 4
            between = arc(centre, start, 4 * math.atan(bulge), flatness)[1:-1]
            budget.spend(len(between) + 5, shapes=0)
            points += between.tolist()
        points.append(end)
    return np.array(points, complex)


def _sweep(start: float, end: float) -> float:
    """The anticlockwise angle. Ends a whole turn apart, give or take rounding, make a circle."""
    sweep = float(finite(end - start)) % math.tau
    return math.tau if sweep < 1e-5 and abs(end - start) > 1 else sweep


def _arc(centre: complex, shape: Any, flatness: float) -> Array:
    start, end = np.radians([shape.start_angle, shape.end_angle])
    first = centre + abs(shape.radius) * np.exp(1j * start)
    return arc(centre, first, _sweep(start, end), flatness)


def _ellipse(shape: Any, flatness: float) -> Array:
    centre, axes = np.array(shape.center.xyz), [shape.major_axis.xyz, shape.minor_axis.xyz]
    sweep = _sweep(shape.start_param, shape.end_param) or math.tau
    return flattened(
        lambda angle: centre + np.column_stack([np.cos(angle), np.sin(angle)]) @ axes,
        shape.start_param + np.linspace(0, sweep, 5),
        flatness,
    )


def _pay_for_fitting(spline: Any, budget: Budget) -> None:
    """A spline given only by points on it has to be solved for, which is slow."""
    if len(spline.control_points):
        return
    if len(spline.fit_points) > _MOST_FIT_POINTS:
        raise too_detailed()
    budget.spend(shapes=len(spline.fit_points))


def _spline(shape: Any, flatness: float) -> Array:
    controls = finite([point.xyz for point in shape.control_points])
    weights = finite(shape.weights() or np.ones(len(controls)))[:, None]
    knots, degree = finite(shape.knots()), shape.degree
    weighted = BSpline(knots, np.hstack([controls * weights, weights]), degree)

    def curve(along: Array) -> Array:
        rows = weighted(along)
        return np.asarray(rows[:, :3] / rows[:, 3:])

    return flattened(curve, np.unique(knots[degree : len(knots) - degree]), flatness)


def _edge(edge: Any, flatness: float, budget: Budget) -> Array:
    kind = edge.type.name
    if kind == "LINE":
        return np.array([complex(*edge.start), complex(*edge.end)])
    if kind == "ARC":
        points = _arc(complex(*edge.center), edge, flatness)
    elif kind == "ELLIPSE":
        points = _ellipse(edge.construction_tool(), flatness) @ [1, 1j, 0]
    else:
        _pay_for_fitting(edge, budget)
        points = _spline(edge.construction_tool(), flatness) @ [1, 1j, 0]
    budget.spend(len(points))
    return points if getattr(edge, "ccw", True) else points[::-1]


def _end_to_end(edges: list[Array]) -> Array:
    """The edges joined as one ring. They come in order, but some writers run a few backwards."""

    def turned_to(first: Array) -> tuple[float, list[Array]]:
        chain, gaps = [first], 0.0
        for edge in edges[1:]:
            ahead, behind = abs(edge[0] - chain[-1][-1]), abs(edge[-1] - chain[-1][-1])
            chain.append(edge if ahead <= behind else edge[::-1])
            gaps += min(ahead, behind)
        return gaps, chain

    if not edges:
        return np.empty(0, complex)
    chains = turned_to(edges[0]), turned_to(edges[0][::-1])
    return np.concatenate(min(chains, key=lambda each: each[0])[1])
