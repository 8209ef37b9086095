"""Which of a board's holes are solved as vias."""

from dataclasses import replace

import numpy as np
import shapely

from ..drawings.areas import polygons_in
from .faces import Faces
from .film import as_points

_DIAMETERS_MM = (0.1, 10)
_FEW = 20  # so many are all kept
_PITCH_MM = 2.5  # about λ/7 in FR-4 on channel 9


def joining(faces: Faces) -> Faces:
    """With only the plated holes that join its two faces."""
    shapely.prepare([faces.slab, *faces.copper])
    faces = faces.keeping([each.is_plated for each in faces.holes], "unplated")
    is_usual = [_DIAMETERS_MM[0] <= each.diameter <= _DIAMETERS_MM[1] for each in faces.holes]
    faces = faces.keeping(is_usual, "under {:g} or over {:g} mm across".format(*_DIAMETERS_MM))
    points, room = as_points(faces.places), [0.6 * each.diameter + 0.01 for each in faces.holes]
    fits = shapely.contains(faces.slab, points) & (
        shapely.distance(faces.slab.exterior, points) >= room
    )
    faces = faces.keeping(fits, "on the edge")
    is_held = [shapely.contains(each, as_points(faces.places)) for each in faces.copper]
    return faces.keeping(np.all(is_held, axis=0), "not on the copper of both faces")


def account_of_holes(faces: Faces) -> str:
    vias, total = len(faces.holes), len(faces.holes) + sum(count for _, count in faces.left_out)
    reasons = "; ".join(f"{reason} ({count:,})" for reason, count in faces.left_out)
    if not reasons:
        return f"every hole is a via ({vias:,})" if vias else ""
    kept = "is a via" if vias == 1 else "are vias"
    return f"of {total:,} hole{'s' * (total > 1)}, {vias:,} {kept}. Left out: {reasons}"


def thinned(faces: Faces, coarseness: float) -> Faces:
    """Of many vias that join the same two pieces, it keeps those nearest to an edge of the copper,
    at a pitch that still makes a wall. Deep inside, it keeps fewer."""
    if len(faces.holes) <= _FEW:
        return faces
    pieces = [polygons_in(each) for each in faces.copper]
    points = as_points(faces.places)
    owners = np.transpose([shapely.STRtree(each).nearest(points) for each in pieces])
    depths = shapely.distance(shapely.union_all([each.boundary for each in faces.copper]), points)
    centres, kept = faces.places, list[int]()
    for index in np.argsort(depths.round(1), kind="stable").tolist():
        pitch = max(_PITCH_MM * (1 + coarseness) / 2, 2 * depths[index])
        alike = (owners[kept] == owners[index]).all(axis=1)
        if not (alike & (np.abs(centres[kept] - centres[index]) < pitch)).any():
            kept.append(index)
    faces = replace(
        faces,
        holes=tuple(faces.holes[n] for n in np.r_[kept, np.setdiff1d(range(len(points)), kept)]),
    )
    return faces.keeping(
        np.arange(len(points)) < len(kept), "near another via that joins the same copper"
    )
