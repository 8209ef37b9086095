"""Some of a mesh's functions, sampled at their quadrature points in the forms that operators.py
multiplies by.

A sample is a value at a point, times the point's weight. The samples of several components are
stacked in one sparse matrix, so that one product serves them all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csc_array

from ..units import Array
from .facets import Facets

_PAIRS_AT_ONCE = 150_000  # of points, for which the kernel stays in the processor's cache
_FEWEST_AT_ONCE = 100  # tested points


class Run(NamedTuple):
    """A few of the points, as tested ones. Each matrix is [function, (component, point)]."""

    points: slice
    height: float | None  # the y of the face that they all lie on, if they do
    functions: Array  # those that have current at these points
    of_currents: csc_array
    of_charges: dict[type, csc_array]  # by the complex type of the fill
    of_curls: csc_array  # f, and then f × r, in the order that matches `FunctionSet.for_k`


@dataclass(frozen=True, eq=False)
class FunctionSet:
    """The points run from the highest y to the lowest, so that those on one face are together.

    There is one entry for each function at each of its points, in the order of the points.
    """

    functions: Array  # their numbers in the mesh, rising
    points: Array  # [(x, y, z), point], from the body's centre, in single precision
    planes: Array  # of each point's triangle
    starts: Array  # of each point's entries, and then their count
    owners: Array  # [entry]: its function, counted within the set
    values: Array  # [(f_x, f_y, f_z, div f), entry]
    runs: list[Run] = field(default_factory=list)
    _stacked: dict[object, csc_array] = field(default_factory=dict)

    @classmethod
    def of(cls, facets: Facets, functions: Array) -> Self:
        halves = facets.halves[functions].tocoo()
        triangles, of_half = np.unique(halves.col // 3, return_inverse=True)
        heights = facets.corners[triangles, :, 1] - facets.centre[1]
        order = np.argsort(-(heights.min(axis=1) + heights.max(axis=1)), kind="stable")
        numbers = np.ravel(3 * triangles[order, None] + np.arange(3))
        at_point = np.ravel(3 * np.argsort(order)[of_half, None] + np.arange(3))
        currents = facets.half_samples[halves.col // 3, halves.col % 3].reshape(-1, 3).T
        values = np.vstack([currents, np.full(len(at_point), 1 / 3)]) * halves.data.repeat(3)
        by_point = np.argsort(at_point, kind="stable")
        made = cls(
            functions,
            np.ascontiguousarray((facets.points[numbers] - facets.centre).T, np.float32),
            facets.planes[numbers // 3],
            np.searchsorted(at_point[by_point], np.arange(len(numbers) + 1)).astype(np.int32),
            halves.row.repeat(3)[by_point].astype(np.int32),
            values[:, by_point],
        )
        made.runs.extend(made._run(*each) for each in _spans(heights[order]))
        return made

    @property
    def count(self) -> int:
        return len(self.functions)

    @property
    def nbytes(self) -> int:
        return 8 * self.values.nbytes  # with its runs and its stacked samples

    def for_l(self, with_y: bool) -> csc_array:
        """Gives the current and then the charge, as [(component, function), point]. A tested face
        has no f_y, so it needs none from the sources."""
        key = "L", with_y
        if key not in self._stacked:
            self._stacked[key] = self._as_sources(
                self.values[[0, 1, 2, 3] if with_y else [0, 2, 3]]
            )
        return self._stacked[key]

    def for_k(self, height: float | None) -> csc_array:
        """Gives f × r and then f likewise. For a tested face, r is measured from that face's
        height, which leaves only three of the six products."""
        key = "K", height
        if key not in self._stacked:
            both = np.vstack([self._crossed(height or 0.0), self.values[:3]])
            self._stacked[key] = self._as_sources(both if height is None else both[[0, 2, 4]])
        return self._stacked[key]

    def _crossed(self, height: float) -> Array:
        """Gives f × r as [(x, y, z), entry], with y measured from that height."""
        places = self.points.repeat(np.diff(self.starts), axis=1) - np.array([[0], [height], [0]])
        return np.cross(self.values[:3], places, axis=0)

    def _as_sources(self, values: Array) -> csc_array:
        rows = self.owners[:, None] + self.count * np.arange(len(values), dtype=np.int32)
        entries = values.T.astype(np.float32).ravel(), rows.ravel(), len(values) * self.starts
        matrix = csc_array(entries, (len(values) * self.count, len(self.planes)))
        matrix.eliminate_zeros()
        return matrix

    def _run(self, points: slice, height: float | None) -> Run:
        own = slice(self.starts[points.start], self.starts[points.stop])
        functions, rows = np.unique(self.owners[own], return_inverse=True)
        counts = np.diff(self.starts[points.start : points.stop + 1])

        def as_tested(values: Sequence[Array] | Array, dtype: type = np.float32) -> csc_array:
            starts = np.r_[0, np.tile(counts, len(values)).cumsum()]
            entries = np.ravel(values), np.tile(rows, len(values)), starts
            return csc_array(entries, (len(functions), len(starts) - 1), dtype)

        currents = self.values[:3, own]
        curls = np.vstack([currents, self._crossed(height or 0.0)[:, own]])
        if height is not None:
            currents, curls = currents[[0, 2]], curls[[0, 2, 4]]
        charges: dict[type, csc_array] = {
            np.complex64: as_tested(self.values[3:, own]),
            np.complex128: as_tested(self.values[3:, own], float),
        }
        return Run(points, height, functions, as_tested(currents), charges, as_tested(curls))


def _spans(heights: Array) -> list[tuple[slice, float | None]]:
    """Cuts the points into runs, given the y of each triangle's corners. It gives each run's
    points, and its height if it is on a face. No run has points of two faces."""
    most = max(_FEWEST_AT_ONCE, _PAIRS_AT_ONCE // max(3 * len(heights), 1))
    faces = np.where(np.ptp(heights, axis=1) == 0, heights[:, 0], np.inf).repeat(3)
    changes = (np.flatnonzero(faces[1:] != faces[:-1]) + 1).tolist()
    spans = []
    for start, stop in pairwise([0, *changes, len(faces)] if len(faces) else []):
        height = float(faces[start]) if faces[start] < np.inf else None
        cuts = np.linspace(start, stop, 1 - (start - stop) // most).astype(int).tolist()
        spans += [(slice(*each), height) for each in pairwise(cuts)]
    return spans
