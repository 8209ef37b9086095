"""A line around the other shapes may be the board's frame, so the shapes alone are offered too."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from .areas import check_crossings, polygons_in
from .outlines import Outlines, metal_within
from .questions import Layer, Rival

_MOST_FRAMES = 3  # one inside another: a sheet's border is often doubled, and holds the board
_MOSTLY = 0.8  # of a shape's area: one that overhangs a frame is still inside it
_THIN = 0.2  # the most of what it goes around that a frame drawn with a wide line covers
_LEFT_OUT = "the frame around the other shapes is left out"


@dataclass(frozen=True)
class StrokedFrame:
    """A closed loop of wide lines."""

    shell: Polygon  # all that it goes around, and itself
    width: float
    members: Sequence[int]  # which of the strokes it is made of


def inside_outlined_frames(outlines: Outlines, strips: BaseGeometry) -> list[Rival]:
    """Readings that take the outermost outline as a frame, and not as the edge of a holed plate.

    `strips` is the metal that is drawn beside the outlines, by wide lines.
    """
    rivals, beyond = [], 0
    for count in range(1, _MOST_FRAMES + 1):
        if not outlines.areas:
            break
        frame = max(outlines.areas, key=lambda each: each.area)
        inside, outside = _parted(outlines, frame)
        held = sum(each.area for each in inside) + strips.intersection(frame).area
        if held <= sum(each.area for each in outside) + strips.difference(frame).area:
            break  # it is one piece of the antenna, with holes
        outlines = replace(outlines, areas=inside)
        metal, notes = metal_within(outlines)
        metal = metal.union(strips)
        beyond += len(outside)
        if beyond:
            notes.append(f"outlines outside the frame are left out ({beyond})")
        if _could_be_fed(metal):
            words = "inside the frame" if count == 1 else f"inside {count} frames"
            doubt = "the outline around the other shapes may be a frame, or the metal’s own edge"
            is_likelier = len(polygons_in(metal)) > 1 or metal.area > frame.area / 4
            layer = Layer(metal, [_LEFT_OUT, *notes], has_fills=False)
            rivals.append(Rival(words, layer, doubt, is_likelier))
    return rivals


def frame_among(strokes: Sequence[BaseGeometry]) -> StrokedFrame | None:
    """The largest thin loop that the areas of some wide lines make together."""
    if not strokes:
        return None
    check_crossings(shapely.get_rings(shapely.get_parts(strokes)))
    loops = [
        each
        for each in polygons_in(shapely.union_all(strokes))
        if each.area < _THIN * Polygon(each.exterior).area
    ]
    if not loops:
        return None
    loop = max(loops, key=lambda each: Polygon(each.exterior).area)
    width = 2 * loop.area / loop.length
    rim = loop.exterior.buffer(2 * width)
    shapely.prepare(rim)
    members = np.flatnonzero(shapely.covers(rim, strokes)).tolist()
    return StrokedFrame(Polygon(loop.exterior), width, members) if members else None


def inside_stroked_frame(frame: StrokedFrame, rest: Layer) -> list[Rival]:
    """The reading without the loop, if it does frame the `rest`."""
    if rest.metal.intersection(frame.shell).area <= rest.metal.area / 2:
        return []
    edge = frame.shell.exterior
    if edge.difference(rest.metal.buffer(2 * frame.width, quad_segs=2)).length < edge.length / 20:
        return []  # it is the rim of a pour, which many programs draw with a pen
    doubt = "the line around the other shapes may be the board’s frame, or copper"
    layer = replace(rest, notes=[_LEFT_OUT, *rest.notes], rivals=())
    return [Rival("inside the frame", layer, doubt, is_likelier=True)]


def _parted(
    outlines: Outlines, frame: BaseGeometry
) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    """The outlines inside the frame, and those outside. It and its copies are in neither."""
    inside, outside = [], []
    shapely.prepare(frame)
    for area in outlines.areas:
        if not _is_mostly_in(area, frame):
            outside.append(area)
        elif frame.area - area.area >= frame.length * outlines.reach / 4:
            inside.append(area)
    if not inside:
        return inside, outside
    # A ground that is drawn to the board's edge shares the frame's lines, and so is cut from it.
    abuts = [frame.touches(each) and frame.intersection(each).length > 0 for each in outside]
    return (
        inside + [each for each, does in zip(outside, abuts, strict=True) if does],
        [each for each, does in zip(outside, abuts, strict=True) if not does],
    )


def _is_mostly_in(area: BaseGeometry, frame: BaseGeometry) -> bool:
    if frame.covers(area):  # these two tests are far quicker than an intersection
        return True
    return frame.intersects(area) and frame.intersection(area).area >= _MOSTLY * area.area


def _could_be_fed(metal: BaseGeometry) -> bool:
    """Whether the metal has a gap, a notch or a slot. A plate's plain holes have none."""
    pieces = sorted(polygons_in(metal), key=lambda each: -each.area)
    if not pieces:
        return False
    main = pieces[0]
    has_gap = shapely.dwithin(main, pieces[1:], shapely.minimum_bounding_radius(main)).any()
    has_notch = Polygon(main.exterior).area < 0.999 * main.convex_hull.area
    has_slot = any(_is_long(Polygon(hole)) for hole in main.interiors)
    return bool(has_gap or has_notch or has_slot)


def _is_long(hole: Polygon) -> bool:
    """Whether it is over twice as long as wide, judged by its perimeter as for a rectangle."""
    return hole.length**2 > 18 * hole.area
