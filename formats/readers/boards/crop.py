"""Cropping a board, and filling parts of it with solid copper."""

from collections.abc import Sequence
from dataclasses import replace

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from core import InputError

from ..drawings.areas import polygons_in
from .faces import Box, Faces, extent, on_slab, rectangle
from .film import as_points

_CLEARANCE_MM = 0.25  # between a fill and the tracks that run into it
_WIDEST_TRACK_MM = 4
_GROUND_SHARE = 0.1  # of a fill's area: a piece that has less of it is a track


def wanted_part(slab: Polygon, crop: Box | None, fills: Sequence[Box]) -> BaseGeometry:
    """Where the copper that was drawn matters: in the crop, and not deep in a fill."""
    solid = shapely.union_all([*map(rectangle, fills)]).buffer(-_WIDEST_TRACK_MM / 2)
    return (rectangle(crop) if crop else slab).difference(solid)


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
    faces = faces.keeping(shapely.intersects(slab, as_points(faces.places)), "cropped away")
    if faces.is_a_picture:
        return replace(faces, slab=slab)
    return replace(faces, slab=slab, copper=on_slab(slab, faces.copper)).noting(
        f"{share:.0f} % of the board is cropped away; a shorter ground changes the pattern"
        if share > 0.01
        else ""
    )


def filled(faces: Faces, boxes: Sequence[Box]) -> Faces:
    """With solid copper on both faces in each box. A track that runs into one stops short of it."""
    if not boxes or faces.is_a_picture:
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
    return replace(faces, copper=on_slab(faces.slab, copper)).noting(
        f"{region.area:.0f} mm² is filled with solid copper on both faces"
    )
