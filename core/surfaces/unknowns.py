"""Which unknowns a labelled mesh has, and which regions see each of them.

There is one RWG function for each way across an edge. The boundary conditions then say what it
carries (Ylä-Oijala, Taskinen and Sarvas, 2005):

- Between two metal triangles, each region that touches both has an electric current of its own.
- Where either triangle is bare, tangential H is continuous. The two regions then share one electric
  current J, which the lower-numbered one sees as J and the other as -J.
- Where both are bare, tangential E is continuous but not zero. They share a magnetic current too.

A port on an interface is an aperture: a magnetic current of known shape. It has the port's current
as one more unknown, a Lagrange multiplier that holds the aperture to the port's voltage.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import accumulate, groupby, pairwise
from typing import Any, NamedTuple, Self

import numpy as np
import scipy
from scipy.sparse import csr_array

from ..units import Array
from .facets import crossings, halves_of
from .mesh import AIR, SurfaceMesh


class Site(IntEnum):
    """What a function lies on. The first three count its bare triangles."""

    METAL = 0
    RIM = 1
    DIELECTRIC = 2
    APERTURE = 3


class Group(NamedTuple):
    """A run of unknowns that are the amplitudes of a run of functions."""

    unknowns: slice
    functions: slice
    is_magnetic: bool
    signs: dict[int, int]  # by each region that sees them; empty for the apertures' multipliers


@dataclass(frozen=True, eq=False)
class Functions:
    """The functions on a mesh's first copy, in the order of their sites."""

    halves: csr_array  # as in `Facets`, but over the triangles of every copy
    sites: Array  # [function]
    touches: Array  # [function, region]: whether that region is beside both of its triangles
    entered_copy: Array  # [function]: where its second triangle is; 0 unless it crosses a mirror

    @property
    def is_on_interface(self) -> Array:
        return np.asarray(self.touches.sum(axis=1) == 2)

    @property
    def first_magnetic(self) -> int:
        """The functions from this one on carry a magnetic current."""
        return int(np.searchsorted(self.sites, Site.DIELECTRIC))


def functions_on(mesh: SurfaceMesh, apertures: Array) -> Functions:
    """Lists the RWG functions, and then one for each of apertures[aperture, triangle, (x, y, z)],
    which is the electric field of 1 V across it."""
    # Where more than two triangles meet, the joins go from bare ones to metal, and on inward.
    pairs = crossings(mesh.triangles, mesh.is_metal.astype(int) + ~mesh.is_interface)
    triangles, regions = pairs // 3, np.arange(mesh.regions.max() + 1)
    beside = (mesh.regions[..., None] == regions).any(axis=1)
    touches, sites = beside[triangles].all(axis=1), (~mesh.is_metal[triangles]).sum(axis=1)
    has_its_regions = touches.sum(axis=1) >= np.where(sites == Site.METAL, 1, 2)
    kept = np.flatnonzero((triangles[:, 0] < mesh.per_copy) & has_its_regions)
    kept = kept[np.lexsort((touches[kept] @ 2**regions, sites[kept]))]

    halves = halves_of(pairs[kept], mesh.triangles)
    on_interface = halves[np.flatnonzero(touches[kept].sum(axis=1) == 2)]
    added = [_aperture(mesh, on_interface, each) for each in apertures]
    first_triangles = apertures.any(axis=2).argmax(axis=1)
    return Functions(
        csr_array(scipy.sparse.vstack([halves, *added])),
        np.r_[sites[kept], np.full(len(added), Site.APERTURE)],
        np.vstack([touches[kept], beside[first_triangles]]),
        np.pad(triangles[kept, 1] // mesh.per_copy, (0, len(added))),
    )


def _aperture(mesh: SurfaceMesh, functions: csr_array, field: Array) -> csr_array:
    """Expands the magnetic current M = E × n of a port's field in those RWG `functions`.

    The flux of M out of a triangle by one edge is the voltage along that edge. Where the field is
    on both sides of an edge, the two values are averaged.
    """
    corners = mesh.vertices[mesh.triangles]
    edges = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)  # opposite each corner
    edges[mesh.regions[:, 0] > mesh.regions[:, 1]] *= -1  # n points to the lower-numbered region
    fluxes = np.ravel(edges @ -field[..., None])
    sides_with_field = abs(functions) @ field.any(axis=1).repeat(3)
    return csr_array((functions @ fluxes / sides_with_field.clip(1) @ functions)[None])


@dataclass(frozen=True, eq=False)
class Unknowns:
    """The unknowns of one sector on some of the functions: the rows or the columns of a block."""

    functions: Array  # their numbers in the mesh, rising
    groups: tuple[Group, ...]  # whose slices count within this block's unknowns and `functions`
    numbers: Array  # each unknown's number in the whole sector

    @classmethod
    def of(cls, functions: Functions) -> Self:
        """Gives all the unknowns. Electric currents come first, from the air inward."""
        kinds = zip(functions.sites.tolist(), map(tuple, functions.touches.tolist()), strict=True)
        ranked: list[tuple[Any, ...]] = []
        start = 0
        for (site, touches), members in groupby(kinds):
            run = slice(start, start := start + len([*members]))
            regions = np.flatnonzero(touches).tolist()
            ranked += [(rank, run, *rest) for rank, *rest in _carried(Site(site), regions)]
        groups = _numbered([each[1:] for each in sorted(ranked, key=lambda each: each[0])])
        return cls(np.arange(start), groups, np.arange(groups[-1].unknowns.stop))

    def __len__(self) -> int:
        return len(self.numbers)

    def on(self, chosen: Array) -> Self:
        """Gives those on the `chosen` functions, which are rising indices into `functions`."""
        pairs = [(_within(chosen, each.functions), each) for each in self.groups]
        indices = [chosen[run] - each.functions.start + each.unknowns.start for run, each in pairs]
        groups = _numbered([(run, each.is_magnetic, each.signs) for run, each in pairs])
        return type(self)(self.functions[chosen], groups, self.numbers[np.concatenate(indices)])

    def on_functions(self, currents: Array, region: int, kinds: int) -> Array:
        """Takes currents[column, unknown] to the electric and any magnetic current that a region
        sees: [kind, column, function]."""
        seen = np.zeros((kinds, len(currents), len(self.functions)), currents.dtype)
        for each in self.groups:
            if sign := each.signs.get(region):
                seen[int(each.is_magnetic), :, each.functions] = sign * currents[:, each.unknowns]
        return seen

    def from_functions(self, tested: Array, region: int) -> Array:
        """The transpose of `on_functions`: it takes a region's tested fields to the unknowns."""
        voltages = np.zeros((tested.shape[1], len(self)), tested.dtype)
        for each in self.groups:
            if sign := each.signs.get(region):
                voltages[:, each.unknowns] = sign * tested[int(each.is_magnetic), :, each.functions]
        return voltages

    def seen_by(self, region: int) -> tuple[Array, list[Group]]:
        """Gives the mesh's functions that a region sees, and its groups as runs of just those."""
        groups = [each for each in self.groups if region in each.signs]
        is_seen = np.zeros(len(self.functions), bool)
        for each in groups:
            is_seen[each.functions] = True
        seen = np.flatnonzero(is_seen)
        return self.functions[seen], [
            g._replace(functions=_within(seen, g.functions)) for g in groups
        ]


def _carried(site: Site, regions: list[int]) -> list[tuple[int, bool, dict[int, int]]]:
    """Lists the unknowns of one function: each one's rank in the order of unknowns, whether it is
    magnetic, and its sign in each region."""
    if site == Site.METAL:
        return [(0 if each == AIR else 2, False, {each: 1}) for each in regions]
    shared = dict(zip(regions, (1, -1), strict=True))
    electric, magnetic = (1, False, shared), (3, True, shared)
    multiplier = 4, False, dict[int, int]()
    return {
        Site.RIM: [electric],
        Site.DIELECTRIC: [electric, magnetic],
        Site.APERTURE: [magnetic, multiplier],
    }[site]


def _numbered(runs: Sequence[Sequence[Any]]) -> tuple[Group, ...]:
    """Makes groups with consecutive unknowns, from the other fields of each."""
    edges = pairwise(accumulate((run.stop - run.start for run, *_ in runs), initial=0))
    return tuple(Group(slice(*each), *rest) for each, rest in zip(edges, runs, strict=True))


def _within(chosen: Array, run: slice) -> slice:
    """Gives the run of the rising indices `chosen` that lie in a run of all the indices."""
    return slice(*np.searchsorted(chosen, [run.start, run.stop]).tolist())
