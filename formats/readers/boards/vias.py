"""Which of a board's holes are solved as vias."""

from dataclasses import replace

import numpy as np
import shapely

from ..drawings.areas import polygons_in
from .artwork import Hole, as_point
from .faces import Faces

_FEW = 20  # so many are all kept
_PITCH_MM = 2.5  # about λ/7 in FR-4 on channel 9


def joining(faces: Faces) -> Faces:
    """With only the plated holes that join its two faces."""
    shapely.prepare([faces.slab, *faces.copper])

    def joins(hole: Hole) -> bool:
        point = as_point(hole.centre)
        fits = faces.slab.contains(point.buffer(0.6 * hole.diameter + 0.01))
        is_held = all(each.contains(point) for each in faces.copper)
        return hole.is_plated and is_held and fits and 0.1 <= hole.diameter <= 10

    on_slab = [each for each in faces.holes if faces.slab.intersects(as_point(each.centre))]
    vias = tuple(filter(joins, on_slab))
    others = len(on_slab) - len(vias)
    note = f"holes that are unplated, on the edge, or miss a face’s copper are left out ({others})"
    return replace(faces, holes=vias).noting(note if others else "")


def thinned(faces: Faces, coarseness: float) -> Faces:
    """Of many vias that join the same two pieces, it keeps those nearest to an edge of the copper,
    at a pitch that still makes a wall. Deep inside, it keeps fewer."""
    if len(faces.holes) <= _FEW:
        return faces
    pieces = [polygons_in(each) for each in faces.copper]
    points = [as_point(each.centre) for each in faces.holes]
    owners = np.transpose([shapely.STRtree(each).nearest(points) for each in pieces])
    depths = shapely.distance(shapely.union_all([each.boundary for each in faces.copper]), points)
    centres, kept = np.array([each.centre for each in faces.holes]), list[int]()
    for index in np.argsort(depths.round(1), kind="stable").tolist():
        pitch = max(_PITCH_MM * (1 + coarseness) / 2, 2 * depths[index])
        alike = (owners[kept] == owners[index]).all(axis=1)
        if not (alike & (np.abs(centres[kept] - centres[index]) < pitch)).any():
            kept.append(index)
    dropped = len(points) - len(kept)
    note = f"{dropped} of {len(points)} vias are left out, as others nearby join the same copper"
    return replace(faces, holes=tuple(faces.holes[n] for n in kept)).noting(note if dropped else "")
