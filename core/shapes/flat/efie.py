"""The Galerkin matrix of the electric-field integral equation on a plate.

    Z = jk·eta/(4 pi) · double integral of (J·J' - div J·div J' / k²) · exp(-jkR)/R

Three Gauss points a triangle integrate this, except for the terms 1/R - k²R/2 between triangles
that are close. What they miss of those is found in closed form, once for each mesh.
"""

from typing import NamedTuple

import numpy as np
import scipy
from scipy.sparse import coo_array, csc_array, csr_array

from ...memory import PREPARED, remembered
from ...units import ETA, Array
from .mesh import RULE, TriangleMesh

_CLOSE = 1.3  # centres apart, over the sum of the triangles' radii
_PAIRS_AT_ONCE = 1000
_RUN = 120


def efie_matrix(mesh: TriangleMesh, k: float) -> Array:
    """Complex symmetric: [unknown, unknown]."""
    x, z = (
        each.astype(np.float32) * np.float32(k) for each in (mesh.points.real, mesh.points.imag)
    )
    matrix = np.zeros((mesh.count,) * 2, complex)
    for run in _runs(mesh):
        start, end = run.start, run.end
        kr = np.sqrt((x[:end, None] - x[start:end]) ** 2 + (z[:end, None] - z[start:end]) ** 2)
        np.fill_diagonal(kr[start:], 1)
        kernel = np.empty(kr.shape, np.complex64)  # j·exp(-jkR)/kR
        kernel.real, kernel.imag = np.sin(kr) / kr, np.cos(kr) / kr
        np.fill_diagonal(kernel[start:], 1)
        kernel[start:] /= 2
        *currents, charges = (
            np.ascontiguousarray((each @ kernel.view(np.float32)).view(np.complex64).T)
            for each in run.sources
        )
        of_currents = sum(
            tested @ field.view(np.float32)
            for tested, field in zip(run.tested, currents, strict=False)
        )
        # Double precision keeps a loop of current free of charge, which low frequencies need.
        of_charges = run.tested[2] @ charges.astype(complex).view(float)
        matrix[run.unknowns] += (k**2 * of_currents - of_charges).view(complex)
    for start in range(0, mesh.count, _RUN):  # adds its transpose, without a second matrix
        rows = slice(start, start + _RUN)
        matrix[rows, start:] += matrix[start:, rows].T
        matrix[start:, rows] = matrix[rows, start:].T
    for power, missed in zip((1, -1, 3, 1), _missed(mesh), strict=True):
        matrix.imag[missed.coords] += k**power * missed.data
    matrix *= ETA / (4 * np.pi)
    return matrix


class _Run(NamedTuple):
    """Some tested points, and the source points up to them. Symmetry gives the other pairs."""

    start: int
    end: int
    unknowns: Array  # those that have current at the tested points
    tested: list[csr_array]  # by part: [those unknowns, point]
    sources: list[csc_array]  # by part: [unknown, point]


@remembered(PREPARED)
def _runs(mesh: TriangleMesh) -> list[_Run]:
    single = [csc_array(each, dtype=np.float32) for each in mesh.moments]
    runs = []
    for start in range(0, len(mesh.points), _RUN):
        end = min(start + _RUN, len(mesh.points))
        tested = [csr_array(each[:, start:end]) for each in (*single[:2], mesh.moments[2])]
        unknowns = np.flatnonzero(np.diff(tested[2].indptr))
        sources = [each[:, :end] for each in single]
        runs.append(_Run(start, end, unknowns, [each[unknowns] for each in tested], sources))
    return runs


@remembered(PREPARED)
def _missed(mesh: TriangleMesh) -> list[coo_array]:
    """Corrections [unknown, unknown] of the currents' and charges' 1/R, and then their -R/2."""
    centres = mesh.corners.mean(axis=1)
    radii = np.abs(mesh.corners - centres[:, None]).max(axis=1)
    xy = np.column_stack([centres.real, centres.imag])
    found = scipy.spatial.KDTree(xy).query_ball_point(xy, 2 * _CLOSE * radii)
    large, small = np.repeat(np.arange(len(xy)), [*map(len, found)]), np.concatenate(found)
    rank = np.argsort(np.argsort(radii))
    close = np.abs(centres[large] - centres[small]) < _CLOSE * (radii[large] + radii[small])
    large, small = (each[close & (rank[small] <= rank[large])] for each in (large, small))

    runs = np.array_split(np.arange(len(small)), 1 + len(small) // _PAIRS_AT_ONCE)
    blocks = np.concatenate([_missed_by_pair(mesh, small[run], large[run]) for run in runs], axis=1)
    blocks[:, small == large] /= 2
    row, column = np.indices((3, 3))
    where = (3 * small[:, None, None] + row).ravel(), (3 * large[:, None, None] + column).ravel()
    corrections = []
    for block, factor in zip(blocks, (1, -1 / 2), strict=True):
        half = csr_array((block.ravel(), where), (len(mesh.points),) * 2)
        kernel = (half + half.T) * factor
        along_x, along_z, charges = (each @ kernel @ each.T for each in mesh.moments)
        corrections += [coo_array(along_x + along_z), coo_array(-charges)]
    return corrections


def _missed_by_pair(mesh: TriangleMesh, tested: Array, source: Array) -> Array:
    """[(1/R, R), pair, tested point, source point]: the kernel values with which the Gauss points
    would integrate linear currents exactly, less their true values."""
    shares, weights = _outer_rule()
    corners = mesh.corners[source]
    here = mesh.corners[tested] @ shares.T
    plain, first_moment = _triangle_integrals(here, corners)
    # The linear function that is 1 at one Gauss point and 0 at the other two.
    points = mesh.points.reshape(-1, 3)[source]
    opposite = np.roll(points, -2, axis=1) - np.roll(points, -1, axis=1)
    slope = 1j * opposite / (mesh.areas[source, None] / 2)
    offset = first_moment + (here - corners.mean(axis=1, keepdims=True)) * plain
    inner = plain[..., None] / 3 + (offset[..., None] * slope[:, None].conj()).real
    outer = (shares @ np.linalg.inv(RULE) * weights[:, None]).T
    exact = 9 * outer @ inner / mesh.areas[source, None, None]
    apart = np.abs(mesh.points.reshape(-1, 3)[tested, :, None] - points[:, None])
    return np.asarray(exact - [1 / np.where(apart > 0, apart, np.inf), apart])


def _triangle_integrals(points: Array, corners: Array) -> tuple[Array, Array]:
    """Integrals of K and of (r' - r)·K over triangles, from points[triangle, point] in their plane:
    [K = (1/R, R), triangle, point]. Gauss's theorem takes each to the edges (Wilton et al., 1984).
    """
    steps = np.roll(corners, -1, axis=1) - corners
    lengths = np.abs(steps)[:, None]
    tangent = steps[:, None] / lengths
    local = (corners[:, None] - points[..., None]) * tangent.conj()
    inside, start = -local.imag, local.real
    end, squared = start + lengths, inside**2
    away = np.abs(inside) + 1e-14
    to_start, to_end = np.sqrt(squared + start**2), np.sqrt(squared + end**2)
    inverse = np.arcsinh(end / away) - np.arcsinh(start / away)  # of 1/R along the edge
    linear = (squared * inverse + end * to_end - start * to_start) / 2
    cubic = (end * to_end**3 - start * to_start**3 + 3 * squared * linear) / 4
    plain = (inside * np.array([inverse, linear / 3])).sum(axis=-1)
    return plain, (-1j * tangent * np.array([linear, cubic / 3])).sum(axis=-1)


@remembered(PREPARED)
def _outer_rule() -> tuple[Array, Array]:
    """Dunavant's rule of degree 6: shares of the corners, and weights that sum to 1."""
    orbits = (
        (0.116786275726379, 0.249286745170910, 0.249286745170910),
        (0.050844906370207, 0.063089014491502, 0.063089014491502),
        (0.082851075618374, 0.053145049844817, 0.310352451033784),
        (0.082851075618374, 0.310352451033784, 0.053145049844817),
    )
    shares = [np.roll([a, b, 1 - a - b], turn) for _, a, b in orbits for turn in range(3)]
    return np.array(shares), np.repeat([weight for weight, _, _ in orbits], 3)
