"""The false coupling between loops of current, for a body in tiles. loops.py says what it is.

Currents are [kind, column, function]. The kinds are the electric current and then the magnetic one.
"""

from collections.abc import Mapping

import numpy as np

from ..progress import on_every_core
from ..units import ETA, Array
from .dipoles import Kernels
from .fill import Block
from .loops import FalseCoupling, LoopProjector
from .tiling import Tiling


class TiledLoops:
    """The coupling in one sector, which is the same at any frequency."""

    def __init__(
        self, tiling: Tiling, sector: int, static_k: Mapping[tuple[int, int], Array]
    ) -> None:
        """`static_k` has K at zero frequency in each near block, for every sector."""
        system = tiling.system
        self._tiling, self._signs = tiling, system.copy_signs(sector)
        self._is_live = ~system.is_idle[sector]
        sectors = [system.mesh.symmetry.signed_as(sector, each) for each in system.kinds]
        self._near = {pair: each[sectors] for pair, each in static_k.items()}  # by source's kind
        self._projectors = [LoopProjector(system, sector, each) for each in system.kinds]

        def within(functions: Array) -> list[Array]:
            identity = np.eye(len(functions), dtype=np.float32)
            return [
                LoopProjector(system, sector, each, functions)(identity) for each in system.kinds
            ]

        self._within_tiles = [within(each.unknowns.functions) for each in tiling.sides]

    @classmethod
    def by_sector(cls, tiling: Tiling) -> list["TiledLoops"]:
        blocks = on_every_core(Block.static_k, [*tiling.near.values()])
        static_k = dict(zip(tiling.near, blocks, strict=True))
        return [cls(tiling, each, static_k) for each in range(tiling.system.sectors)]

    @property
    def nbytes(self) -> int:
        return sum(each.nbytes for each in self._near.values())

    def taken_from(self, block: Array, row: int, column: int) -> Array:
        """Gives a near block less the coupling of the loops that lie wholly within its two tiles.
        That is most of it, which is enough for approximate factors."""
        (to_electric, to_magnetic), (electric, magnetic) = (
            self._within_tiles[n] for n in (row, column)
        )
        of_electric, of_magnetic = self._near[row, column]
        own = FalseCoupling(
            to_electric @ of_magnetic @ magnetic, to_magnetic @ of_electric @ electric
        )
        rest, sides = block.copy(), self._tiling.sides
        own.subtract_from(rest, sides[row].unknowns, sides[column].unknowns)
        return rest

    def coupling(self, columns: Array) -> Array:
        """Multiplies columns[unknown, column] by the whole of the false coupling."""
        system = self._tiling.system
        every, regions = system.unknowns, range(len(system.refractive_indices))
        seen = [every.on_functions(columns.T * self._is_live, region, 2) for region in regions]
        curls = self._static_k(self._on_loops(np.concatenate(seen, axis=1)))
        fields = self._on_loops(curls[::-1])  # each kind tests the field of the other
        by_region = zip(np.split(fields, len(regions), axis=1), regions, strict=True)
        total = sum(every.from_functions(*each) for each in by_region)
        return np.asarray(1j * ETA * total * self._is_live).T

    def _on_loops(self, currents: Array) -> Array:
        pairs = zip(self._projectors, currents, strict=True)
        return np.array([project(each.T).T for project, each in pairs])

    def _static_k(self, currents: Array) -> Array:
        """Multiplies the currents by K at zero frequency, which is real."""
        if np.iscomplexobj(currents):
            both = self._static_k(np.concatenate([currents.real, currents.imag], axis=1))
            return np.asarray(both[:, : currents.shape[1]] + 1j * both[:, currents.shape[1] :])
        tiling, dipoles = self._tiling, self._tiling.dipoles_for(currents.dtype)
        parts = [currents[..., each.unknowns.functions] for each in tiling.sides]
        moments = [
            own.carrying(part, self._signs) for own, part in zip(dipoles, parts, strict=True)
        ]
        product = np.zeros(currents.shape, currents.dtype)

        def of_tile(row: int) -> None:
            total = np.zeros(parts[row].shape, currents.dtype)
            for (later, earlier), static in self._near.items():
                if later == row:
                    total += parts[earlier] @ static.mT
                elif earlier == row:
                    # A mirror reverses the cross product, so the transpose is the other kind's K.
                    total += parts[later] @ static[::-1]
            if sources := tiling.distant[row]:
                kernels = Kernels([dipoles[each] for each in sources], dipoles[row], 0)
                seen = np.concatenate([moments[each] for each in sources], axis=-1)
                total += dipoles[row].tested(kernels.of_k(seen).real)
            product[..., tiling.sides[row].unknowns.functions] = total

        on_every_core(of_tile, range(len(parts)))
        return product
