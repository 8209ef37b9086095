"""Warnings about a plate that can be solved, but may have been drawn wrongly. Each is a clause."""

import numpy as np

from ...geometry.clearance import UNCROWDED
from ...memory import PREPARED, remembered
from ...surfaces.mesh import SurfaceMesh
from ...surfaces.triangulation import pieces_of
from ...units import GHZ, HIGHEST_GHZ, LOWEST_GHZ, MM, Z0, Array, amplitude_db
from .checks import MetalEdges, feed_loop
from .geometry import Feed, FlatGeometry
from .mesh import plate_system
from .prepared import swept_impedance

_NEAR_THE_FEED = 5 * MM  # past the centre strip of any usual coplanar line
_MATCHED_DB = -10
_QUICK_UNKNOWNS = 1200  # a sweep takes a second or two
_REFINEMENTS = (0.6, 0.35)  # the first moves S11 by about 0.02, and halves the time
_SWEEP_STEPS = 120


@remembered(PREPARED)
def drawing_doubts(shape: FlatGeometry) -> tuple[str, ...]:
    """Gives the warnings that need no solution: a shorted feed, and floating metal beside it."""
    mesh, doubts = plate_system(shape, 0, UNCROWDED).mesh, []
    for feed in shape.feeds:
        if np.isfinite(loop := feed_loop(MetalEdges.of(shape), feed)):
            doubts.append(
                f"metal joins the two sides of the feed by a loop {loop / MM:.3g} mm round. That "
                "is right for a slot or a Vivaldi; in a dipole or monopole it is a slip in the "
                "drawing"
            )
        near = max(_NEAR_THE_FEED, 3 * feed.length, shape.reach / 4)
        if (apart := _nearest_floating(shape, mesh, feed)) < near:
            doubts.append(
                f"metal {apart / MM:.2g} mm from the feed is joined to nothing. If it is a ground "
                "that a connector or vias would join, the results are not those of the real antenna"
            )
    return tuple(doubts)


def match_doubt(frequencies: Array, reflection: Array) -> str | None:
    """Warns if the plate is nowhere matched. `reflection` is its S11 at those rising
    frequencies."""
    best = int(np.abs(reflection).argmin())
    level = float(amplitude_db(reflection[best]))
    if level <= _MATCHED_DB:
        return None
    low, high, at = frequencies[[0, -1, best]] / GHZ
    return (
        f"it is nowhere matched to 50 Ω from {low:.3g} to {high:.3g} GHz: at best, S11 is about "
        f"{level:.1f} dB at {at:.2g} GHz. It may be one side of a two-layer board, need its "
        "substrate, or be fed in the wrong place"
    )


def quick_match_doubt(shape: FlatGeometry) -> str | None:
    """Finds the `match_doubt` in a second or two. It looks only up to where the plate is 1.4
    wavelengths across, which one mesh serves, and uses larger cells than the solver's own."""
    systems = (plate_system(shape, 0, UNCROWDED, each) for each in _REFINEMENTS)
    system = next((each for each in systems if each.count <= _QUICK_UNKNOWNS), None)
    if system is None:
        return "it is too detailed for a quick check of its match, so look at its S11"
    top = min(shape.tiers.highest_resolved(0), HIGHEST_GHZ * GHZ)
    frequencies = np.geomspace(LOWEST_GHZ * GHZ, top, _SWEEP_STEPS)
    impedance = swept_impedance(system, shape.tiers.highest_resolved(0), frequencies)[:, 0, 0]
    return match_doubt(frequencies, (impedance - Z0) / (impedance + Z0))


def _nearest_floating(shape: FlatGeometry, mesh: SurfaceMesh, feed: Feed) -> float:
    """Gives the distance from the feed's centre to the nearest piece of metal that has no feed."""
    pieces, corners = pieces_of(mesh.triangles), mesh.places[mesh.triangles]
    in_feeds = np.any([each.covers(corners.mean(axis=1)) for each in shape.feeds], axis=0)
    floating = ~np.isin(pieces, pieces[in_feeds])
    return float(np.abs(corners[floating] - feed.centre).min(initial=np.inf))
