"""The functions on a board's triangles: one across each edge, and an aperture for some ports.

A port on the skin is a slot with metal across it. Its voltage is a magnetic current of known shape,
which is its aperture.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import block_diag, csr_array, vstack

from ...surfaces.facets import Facets, crossings, outflows_of
from ...units import Array
from ..flat.port import impressed_field
from .geometry import FRONT, BoardGeometry
from .skin import INSIDE, Skin

# Functions come in this order, by the triangles that they join. Apertures follow them.
_INNER, _COPPER, _RIM, _BARE = range(4)


@dataclass(frozen=True, eq=False)
class Functions:
    """On a symmetric board they are those of the right half, and their images are copies."""

    shape: BoardGeometry
    skin: Skin
    moves: Array | float = 0.0  # of the skin's vertices. Each port's must all move alike

    @property
    def copies(self) -> int:
        return 2 if self.shape.is_symmetric else 1

    def signs(self, is_magnetic: bool) -> Array:
        """[sector, copy]. In an even field J is mirrored, and m is mirrored and reversed."""
        signs = np.array([[1, -1], [1, 1]] if is_magnetic else [[1, 1], [1, -1]])
        return signs[: self.copies, : self.copies]

    def image_sign(self, sector: int, is_magnetic: bool) -> int:
        return int(self.signs(is_magnetic)[sector, -1])

    @property
    def triangles(self) -> int:
        """How many each copy has."""
        return len(self.skin.triangles) // self.copies

    @cached_property
    def _crossings(self) -> tuple[Array, list[int]]:
        skin = self.skin
        ranks = skin.is_metal.astype(int) + (skin.sites == INSIDE)  # bare, copper, inner
        pairs = crossings(skin.triangles, ranks)
        by_ranks = np.array([[_BARE, _RIM, -1], [-1, _COPPER, _INNER], [-1, -1, _INNER]])
        kinds = np.where(pairs[:, 0] < 3 * self.triangles, by_ranks[*ranks[pairs // 3].T], -1)
        order = np.argsort(kinds, kind="stable")[(kinds < 0).sum() :]
        return pairs[order], np.cumsum(np.bincount(kinds[order], minlength=4)).tolist()

    @property
    def ends(self) -> list[int]:
        """Where each kind ends: inside the slab, on copper, across its rim, and on bare skin."""
        return self._crossings[1]

    @cached_property
    def crosses_mirror(self) -> Array:
        crosses = self._crossings[0][:, 1] >= 3 * self.triangles
        return np.pad(crosses, (0, len(self.aperture_ports)))

    @cached_property
    def impressed(self) -> Array:
        """Each port's impressed field for 1 V: [port, triangle, (x, y, z)]."""
        skin, shape = self.skin, self.shape
        fields = np.zeros((shape.ports, len(skin.triangles), 3))
        for index, strip in shape.throughs.items():
            fields[index, skin.standing_on(strip.ends), 1] = 1 / shape.thickness
        for index, (feed, face) in shape.gaps.items():
            metal = skin.metal_on(face)
            field = impressed_field(skin.places, skin.triangles[metal], feed)
            fields[index, metal, 0], fields[index, metal, 2] = field.real, field.imag
        return fields

    @cached_property
    def aperture_ports(self) -> Array:
        """The index of the port that each aperture belongs to."""
        on_skin = np.flatnonzero(self.skin.sites[: self.triangles] != INSIDE)
        return np.flatnonzero(self.impressed[:, on_skin].any(axis=(1, 2)))

    @cached_property
    def by_copy(self) -> list[Facets]:
        skin, outflows = self.skin, outflows_of(self._crossings[0], self.skin.triangles)
        apertures = (self._aperture(outflows, self.impressed[each]) for each in self.aperture_ports)
        outflows = csr_array(vstack([outflows, *apertures]))[:, : 3 * self.triangles]
        parts = np.split(skin.triangles, self.copies)
        vertices = skin.vertices + self.moves
        centre, thickness = self.shape.centre, self.shape.thickness
        return [Facets(vertices, each, outflows, centre, thickness) for each in parts]

    @cached_property
    def facets(self) -> Facets:
        """All the copies together."""
        outflows = csr_array(block_diag([each.outflows for each in self.by_copy]))
        return replace(self.by_copy[0], triangles=self.skin.triangles, outflows=outflows)

    def _aperture(self, outflows: csr_array, impressed: Array) -> csr_array:
        """M = E × n, so what leaves a triangle by an edge is the voltage along that edge."""
        skin, on_skin = self.skin, outflows[self.ends[_INNER] :]
        corners = skin.vertices[skin.triangles]
        along = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
        along[skin.sites == FRONT] *= -1  # these turn clockwise, seen from outside
        along[self.triangles :] *= -1  # and so do images
        leaving = np.ravel(along @ -impressed[..., None])
        sides_in_strip = abs(on_skin) @ impressed.any(axis=1).repeat(3)
        return csr_array((on_skin @ leaving / sides_in_strip.clip(1) @ on_skin)[None])
