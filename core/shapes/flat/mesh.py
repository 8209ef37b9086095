"""From a plate's outlines to its system: triangles, the edge layer, mirror copies and ports."""

import numpy as np

from ...geometry.clearance import Clearance
from ...geometry.polygons import in_space
from ...memory import PREPARED, remembered
from ...solver.point_sources import ALL_COMPONENTS
from ...surfaces.boundary import inner_corners
from ...surfaces.cell_sizes import cell_sizes, mesh_clearance
from ...surfaces.edge_layer import with_edge_layer
from ...surfaces.mesh import SurfaceMesh
from ...surfaces.mirrors import FundamentalRegion
from ...surfaces.system import SurfaceSystem
from .geometry import FlatGeometry
from .port import impressed_field
from .strips import sides_with_feeds

_COMPONENTS = ALL_COMPONENTS[[0, 2, 3]]  # a plate has no J_y, and no magnetic current


def plate_system(
    shape: FlatGeometry, frequency: float, clearance: Clearance, refinement: float = 1.0
) -> SurfaceSystem:
    """Meshes the plate for that frequency's tier, or finds its system in memory."""
    longest = shape.tiers.longest_cell(frequency)
    return _system(shape, longest, mesh_clearance(clearance, longest), refinement)


@remembered(PREPARED)
def _system(
    shape: FlatGeometry, longest: float, clearance: Clearance, refinement: float
) -> SurfaceSystem:
    spots = [inner_corners(shape.polygons[: len(shape.outlines)], shape.covers, longest)]
    spots += [feed.spots for feed in shape.feeds]
    places, triangles = FundamentalRegion(shape, shape.mirrors).meshed(
        sides_with_feeds(shape), spots, longest, cell_sizes(shape, longest, clearance), refinement
    )
    # The edge layer's own triangles need not be symmetric, so the copies are made after it.
    mesh = with_edge_layer(SurfaceMesh.of_plate(places, triangles)).unfolded(shape.mirrors)
    impressed = np.zeros((shape.ports, len(mesh.triangles), 3))
    for own, feed in zip(impressed, shape.feeds, strict=True):
        own[:] = in_space(impressed_field(mesh.places, mesh.triangles, feed))
    top_k = shape.tiers.highest_wavenumber(longest)
    return SurfaceSystem(shape, mesh, impressed, _COMPONENTS, top_k=top_k)
