"""A pair 50 mm apart at 7 GHz, by bempp-cl. Prints JSON.

They are the paper's bicones on triangles of at most 5 mm, or the mesh in a given .npz file.
It stands alone, so that it can run in an environment that has bempp-cl and nothing of ours.
"""

import json
import sys
import time
from itertools import pairwise
from typing import Any

import bempp_cl.api as bempp
import numpy as np
from numpy.typing import NDArray

UPPER_MM = [1 + 0.5j, 15.5 + 8j, 15.5 + 12j, 6 + 18.5j, 18.5j]  # rho + j·z
BICONE_FEED, SPACING = (1.0, 1e-3), 0.05  # the feed is what lies within this width and height
WAVENUMBER = 2 * np.pi * 7e9 / 299_792_458


def surface(edge_mm: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """Rings of vertices up the outline, zipped together in order of angle."""
    corners = np.r_[np.conj(UPPER_MM[::-1]), UPPER_MM]
    sides = [
        np.linspace(a, b, 1 + int(np.ceil(abs(b - a) / edge_mm)))[1:] for a, b in pairwise(corners)
    ]
    vertices: list[tuple[float, float, float]] = []
    rings = []
    for node in np.concatenate([corners[:1], *sides]) * 1e-3:
        size = max(12, int(np.ceil(2e3 * np.pi * node.real / edge_mm))) if node.real else 1
        rings.append(len(vertices) + np.arange(size))
        points = node.real * np.exp(2j * np.pi * np.arange(size) / size)
        vertices += [(point.real, point.imag, node.imag) for point in points]
    triangles = []
    for pair in pairwise(rings):
        moves = sorted(
            ((i + 0.5) / len(ring), side)
            for side, ring in enumerate(pair)
            if len(ring) > 1
            for i in range(len(ring))
        )
        at = [0, 0]
        for _, side in moves:
            lower, upper = (ring[i % len(ring)] for ring, i in zip(pair, at, strict=True))
            at[side] += 1
            triangles.append((lower, pair[side][at[side] % len(pair[side])], upper))
    return np.array(vertices).T, np.array(triangles).T


def solve(
    vertices: NDArray[Any], triangles: NDArray[Any], feed_size: Any
) -> tuple[NDArray[Any], int]:
    width, gap = feed_size
    grids = [bempp.Grid(vertices + np.array([[x], [0], [0]]), triangles) for x in (0, SPACING)]
    currents = [bempp.function_space(grid, "RWG", 0) for grid in grids]
    own, mutual = (
        bempp.operators.boundary.maxwell.electric_field(
            currents[0], space, bempp.function_space(grid, "SNC", 0), WAVENUMBER
        )
        .weak_form()
        .A
        for grid, space in zip(grids, currents, strict=True)
    )
    feed = np.zeros(len(own))
    for triangle, (centroid, area) in enumerate(
        zip(grids[0].centroids, grids[0].volumes, strict=True)
    ):
        if abs(centroid[0]) < width / 2 and abs(centroid[2]) < gap / 2:
            along_z = currents[0].evaluate(triangle, np.array([[1 / 3], [1 / 3]]))[2].ravel()
            np.add.at(feed, currents[0].local2global[triangle], along_z * area / gap)
    ports = np.kron(np.eye(2), feed).T
    admittance = ports.T @ np.linalg.solve(np.block([[own, mutual.T], [mutual, own]]), ports)
    return 376.730313 * np.linalg.inv(admittance).conj(), len(ports)  # its time factor is exp(-jwt)


if __name__ == "__main__":
    solve(*surface(12), BICONE_FEED)
    given = np.load(sys.argv[1]).values() if sys.argv[1:] else (*surface(5), BICONE_FEED)
    began = time.perf_counter()
    z, unknowns = solve(*given)
    seconds = time.perf_counter() - began
    print(
        json.dumps({"seconds": seconds, "unknowns": unknowns, "z21": [z[1, 0].real, z[1, 0].imag]})
    )
