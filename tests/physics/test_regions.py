"""Triangles labelled by region: any number of media, and any block of the matrix."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
import scipy

from core.geometry.clearance import UNCROWDED
from core.geometry.frames import directions
from core.solver.point_sources import ALL_COMPONENTS, plane_wave_components
from core.surfaces.fill import Block, Side
from core.surfaces.mesh import AIR, SurfaceMesh
from core.surfaces.system import SurfaceSystem
from core.units import ETA, wavenumber
from tests.boards import alone, dipole, patch


def sphere(radius, points=110):
    """Gives the vertices and outward triangles of a polyhedron with the sphere's volume."""
    steps = np.arange(points)
    vertices = directions(np.arccos(1 - (2 * steps + 1) / points), steps * np.pi * (3 - 5**0.5))
    hull = scipy.spatial.ConvexHull(vertices)
    is_inward = np.linalg.det(vertices[hull.simplices]) < 0
    triangles = np.where(is_inward[:, None], hull.simplices[:, ::-1], hull.simplices)
    return vertices * radius * (4 * np.pi / 3 / hull.volume) ** (1 / 3), triangles


@pytest.mark.parametrize(("shell", "core_permittivity"), [(2.8, 1), (2, 6), (3, np.inf)])
def test_a_small_coated_sphere_has_the_polarisability_of_electrostatics(shell, core_permittivity):
    """Bohren and Huffman, equation 5.36. The core is air, a denser dielectric, or metal."""
    outer, inner, k = 0.01, 0.007, 10.0
    (outside, triangles), (inside, _) = sphere(outer), sphere(inner)
    is_metal = core_permittivity == np.inf
    mesh = SurfaceMesh(
        np.vstack([outside, inside]),
        np.vstack([triangles, triangles + len(outside)]),
        np.repeat([[AIR, 1], [1, 1 if is_metal else 2]], len(triangles), axis=0),
        np.repeat([False, is_metal], len(triangles)),
    )
    indices = tuple(np.sqrt([1, shell, core_permittivity][: 3 - is_metal]) + 0j)
    no_ports = np.zeros((0, len(mesh.triangles), 3))
    extent = SimpleNamespace(centre=np.zeros(3), reach=outer)
    system = SurfaceSystem(extent, mesh, no_ports, ALL_COMPONENTS, indices, cancels_loops=True)

    # By reciprocity, a plane wave's reaction with the currents that it drives is its own echo.
    wave = np.exp(1j * k * system.facets.points[:, 0])
    volts = plane_wave_components(np.array(np.pi / 2), np.array(0.0))[0]
    tested = sum(each @ wave * share for each, share in zip(system.samples, volts, strict=True))
    echo = k * ETA / (4 * np.pi) * abs(tested @ np.linalg.solve(system.matrices(k)[0], tested))

    contrast = 1 if is_metal else (core_permittivity - shell) / (core_permittivity + 2 * shell)
    filled = contrast * (inner / outer) ** 3
    electric = (shell - 1 + filled * (1 + 2 * shell)) / (shell + 2 + 2 * filled * (shell - 1))
    magnetic = -0.5 * (inner / outer) ** 3 * is_metal
    assert echo == pytest.approx(k**2 * outer**3 * (electric - magnetic), rel=0.02)


@pytest.mark.parametrize(
    ("element", "frequency"),
    [(patch(), 1e9), (dipole(), 7e9), ({"kind": "flat-dipole"}, 7e9)],
    ids=["via", "aperture", "plate"],
)
def test_blocks_of_rows_and_columns_make_up_the_whole_matrix(element, frequency):
    system = alone(element).element.shape.system(frequency, UNCROWDED)
    k, every = wavenumber(frequency), system.unknowns
    corners = system.by_copy[0].corners.reshape(-1, 3)
    heights = abs(system.by_copy[0].halves) @ corners[:, 2]
    clusters = [every.on(np.sort(each)) for each in np.array_split(np.argsort(heights), 2)]
    whole, corrections = system.filled(system.whole(), k), system.singular_corrections()
    assert sorted(np.concatenate([each.numbers for each in clusters])) == [*range(system.size)]
    scale = np.sqrt(np.abs(whole).max(axis=2))
    for rows, columns in product(clusters, clusters):
        block = Block.between(system, Side.of(system, rows), Side.of(system, columns), corrections)
        miss = system.filled(block, k) - whole[:, rows.numbers][:, :, columns.numbers]
        assert (
            np.abs(miss / scale[:, rows.numbers, None] / scale[:, None, columns.numbers]).max()
            < 1e-4
        )
