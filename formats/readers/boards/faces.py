"""From the layers in the files to a slab with two faces: choosing, cropping and filling."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.errors import brief

from ..drawings.areas import polygons_in, tidied
from ..results import MissingError, unreadable
from .artwork import NO_COPPER, SOLID, Artwork, Hole

_MARGIN_MM = 1.0  # of a slab that has no outline, round its copper
_CLEARANCE_MM = 0.25  # between a fill and the tracks that run into it
_WIDEST_TRACK_MM = 4
_GROUND_SHARE = 0.1  # of a fill's area: a piece that has less of it is a track
_ALIASES = {"top": 0, "front": 0, "bottom": -1, "bot": -1, "back": -1}

Box = Sequence[float]  # x and y of two opposite corners


@dataclass(frozen=True, eq=False)
class Faces:
    slab: Polygon
    copper: tuple[BaseGeometry, ...]  # on the front, and on the back
    holes: tuple[Hole, ...]
    notes: tuple[str, ...] = ()

    def noting(self, *notes: str) -> "Faces":
        return replace(self, notes=tuple(dict.fromkeys([*self.notes, *filter(None, notes)])))

    @property
    def nbytes(self) -> int:
        return 50 * int(shapely.get_num_coordinates(self.copper).sum() + len(self.holes))


def chosen_layers(artwork: Artwork, asked: Sequence[str] | None) -> tuple[str, str]:
    """The names of the front and the back."""
    if asked is None and artwork.usual:
        return artwork.usual
    if asked is None:
        count = f"has {len(artwork.stack)} copper layers, and two can be solved"
        cause = count if artwork.stack[2:] else "does not say which layers are its copper"
        message = f"the board {cause}; choose the front and the back, as FRONT,BACK"
        raise MissingError(message, "layers", [*artwork.layers, SOLID, NO_COPPER])
    front, back = (_layer_named(artwork, each) for each in (*asked, NO_COPPER)[:2])
    if front == back or not {front, back} & {*artwork.layers}:
        raise InputError("the front and the back must be two different layers", "layers")
    return front, back


def _layer_named(artwork: Artwork, wanted: str) -> str:
    """By its name in any case; by a part of that; or as top, bottom, L1, L2…"""
    folded, names = wanted.strip().casefold(), [*artwork.layers, SOLID, NO_COPPER]
    counted = {f"{start}{n + 1}": n for n in range(len(artwork.stack)) for start in ("", "l")}
    index = (_ALIASES | counted).get(folded) if len(artwork.stack) > 1 else None
    for found in (
        [each for each in names if each.casefold() == folded],
        [] if index is None else [artwork.stack[index]],
        [each for each in artwork.layers if each.casefold().endswith(folded)],
        [each for each in artwork.layers if folded in each.casefold()],
    ):
        if len(found) == 1 and folded:
            return found[0]
    raise InputError(
        f"no one layer is called {brief(wanted)}; there are {', '.join(names[:40])}", "layers"
    )


def faces_of(artwork: Artwork, layers: tuple[str, str]) -> Faces:
    """The two layers as they were drawn, on the slab."""
    drawings = {name: artwork.layers[name]() for name in layers if name in artwork.layers}
    drawn = shapely.union_all([each.metal for each in drawings.values()])
    if drawn.is_empty:
        raise InputError("those layers hold no copper", "layers")
    slab, assumed = (artwork.outline, "") if artwork.outline else _slab_round(drawn, layers)
    if drawn.intersection(slab).area < drawn.area / 2:
        raise unreadable(
            "most of the copper lies outside the board’s outline; leave the outline’s file out, "
            "or export it with the same origin"
        )
    stand_ins = {SOLID: slab, NO_COPPER: Polygon()}
    copper = [drawings[name].metal if name in drawings else stand_ins[name] for name in layers]
    places = [artwork.stack.index(name) + 1 for name in layers if name in artwork.stack]
    holes = (
        each
        for each in artwork.holes
        if not each.span or all(each.span[0] <= n <= each.span[1] for n in places)
    )
    others = ", ".join(name for name in artwork.stack if name not in layers)
    overhangs = drawn.difference(slab.buffer(0.05)).area > 0.01
    return Faces(slab, _on(slab, copper), tuple(holes)).noting(
        f"the front is {layers[0]}, and the back is {layers[1]}",
        f"left out are {others}, and any laminate beyond those two" if others else "",
        *artwork.notes,
        assumed,
        *(
            re.sub("; (see also )?layer “.*", "", e)
            for each in drawings.values()
            for e in each.notes
        ),
        "copper past the board’s edge is cut off" if overhangs else "",
    )


def _slab_round(copper: BaseGeometry, layers: tuple[str, str]) -> tuple[Polygon, str]:
    largest = Polygon(max(polygons_in(copper), key=lambda each: each.area).exterior)
    is_ground = largest.area > 0.98 * copper.convex_hull.area and not {SOLID, NO_COPPER} & {*layers}
    if is_ground:
        return largest, "there is no outline, so the slab is taken to end where the ground does"
    slab = copper.envelope.buffer(_MARGIN_MM, join_style="mitre")
    return (
        slab,
        f"there is no outline, so the slab is a rectangle {_MARGIN_MM:g} mm past the copper",
    )


def _on(slab: Polygon, copper: Sequence[BaseGeometry]) -> tuple[BaseGeometry, ...]:
    return tuple(tidied(each.intersection(slab)) for each in copper)


def rectangle(box: Box) -> Polygon:
    (left, bottom), (right, top) = np.sort(np.reshape(box, (2, 2)), axis=0).tolist()
    return Polygon.from_bounds(left, bottom, right, top)


def cropped(faces: Faces, box: Box | None) -> Faces:
    if box is None:
        return faces
    pieces = polygons_in(faces.slab.intersection(rectangle(box)))
    slab = max(pieces, key=lambda each: each.area, default=None)
    if slab is None or slab.area < 1:
        raise InputError(
            f"the crop leaves nothing of the board, which spans {extent(faces)}", "crop"
        )
    share = 100 * (1 - slab.area / faces.slab.area)
    return replace(faces, slab=slab, copper=_on(slab, faces.copper)).noting(
        f"{share:.0f} % of the board is cropped away; a shorter ground changes the pattern"
    )


def filled(faces: Faces, boxes: Sequence[Box]) -> Faces:
    """With solid copper on both faces in each box. A track that runs into one stops short of it."""
    if not boxes:
        return faces
    region = shapely.union_all([*map(rectangle, boxes)]).intersection(faces.slab)
    if region.is_empty:
        raise InputError(f"the fill misses the board, which spans {extent(faces)}", "fill")
    copper = []
    for face in faces.copper:
        crossing = (each for each in polygons_in(face) if each.overlaps(region))
        tracks = [
            each.difference(region)
            for each in crossing
            if each.intersection(region).area < _GROUND_SHARE * region.area
            and each.intersection(region.boundary).length < 2 * _WIDEST_TRACK_MM
        ]
        clear = shapely.union_all(tracks).buffer(_CLEARANCE_MM, join_style="mitre", mitre_limit=2)
        copper.append(face.difference(region).union(region.difference(clear)))
    return replace(faces, copper=_on(faces.slab, copper)).noting(
        f"{region.area:.0f} mm² is filled with solid copper on both faces"
    )


def extent(faces: Faces) -> str:
    left, bottom, right, top = faces.slab.bounds
    return f"x = {left:.1f} to {right:.1f} and y = {bottom:.1f} to {top:.1f} mm"
