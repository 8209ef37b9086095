"""A board's unknowns and its matrix: surface currents, after Poggio, Miller, Chang, Harrington, Wu
and Tsai (PMCHWT).

The air sees electric currents J on the slab's whole skin, and magnetic ones m where it is bare. The
dielectric sees minus the same where the skin is bare. Under copper it has electric currents of its
own, which run on into the strips and vias. The matrix is the sum of what the two media give.

An aperture's port has its current as one more unknown, which holds the aperture to its voltage.

A symmetric board has two sectors that do not couple: fields that are even in x, and odd. Its
unknowns are those of one sector, and then of the other.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate, pairwise, product
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array, eye_array, kron

from ...progress import finished_by, in_two_stages, stepwise, together
from ...solver.elimination import pivoted
from ...solver.points import ALL_PARTS
from ...solver.reduction import by_sector, times
from ...surfaces.close_pairs import missed_in
from ...surfaces.operators import k_operator, l_operator
from ...units import ETA, Array
from .functions import Functions
from .loops import false_coupling
from .skin import INSIDE

_ROWS_AT_ONCE = 64
_EVEN_SIZE = 3500  # of a sector that takes as long to factorise as to fill
_STATIC_SHARE = 0.4  # of the progress of filling; only the first filling takes that time

BySign: TypeAlias = dict[int, Array]
"""An operator, by the sign that the source's mirror image has."""


class Currents(NamedTuple):
    """A run of a sector's unknowns, and the functions whose amplitudes they are."""

    unknowns: slice
    functions: slice
    is_magnetic: bool


@dataclass(frozen=True, eq=False)
class BoardSystem(Functions):
    cancels_loops: bool = False  # see loops.py; only a mesh for low frequencies needs it

    parts = ALL_PARTS

    @property
    def nbytes(self) -> int:
        """Once all that follows has been worked out."""
        return 2000 * len(self.skin.triangles)

    @cached_property
    def _runs(self) -> list[Currents]:
        """Currents outside the copper, on the bare skin, under the copper, and magnetic ones."""
        inner, copper, rim, bare = self.ends
        spans = (inner, copper), (copper, bare), (0, copper), (rim, bare + len(self.aperture_ports))
        places = pairwise(accumulate((stop - start for start, stop in spans), initial=0))
        kinds = False, False, False, True
        return [
            Currents(slice(*u), slice(*f), m) for u, f, m in zip(places, spans, kinds, strict=True)
        ]

    @property
    def in_air(self) -> list[Currents]:
        return [self._runs[each] for each in (0, 1, 3)]

    @property
    def in_slab(self) -> list[Currents]:
        """The dielectric's currents are minus these."""
        return self._runs[1:]

    @property
    def size(self) -> int:
        """How many unknowns each sector has."""
        return int(self._runs[-1].unknowns.stop + len(self.aperture_ports))

    @property
    def count(self) -> int:
        return self.copies * self.size

    @cached_property
    def _is_idle(self) -> Array:
        """[sector, unknown]: those across the mirror, where current would meet its own image."""
        idle = np.zeros((self.copies, self.size), bool)
        for run in self._runs:
            meets = self.signs(run.is_magnetic)[:, -1:] > 0
            idle[:, run.unknowns] = meets & self.crosses_mirror[run.functions]
        return idle

    def amplitudes(self, runs: list[Currents], is_magnetic: bool) -> csr_array:
        """[unknown, function of `facets`]: the electric or the magnetic current of some runs."""
        each = np.arange(self.size)
        chosen = (
            [each[r.unknowns], each[r.functions]] for r in runs if r.is_magnetic == is_magnetic
        )
        rows, columns = np.hstack([*chosen])
        ones = csr_array((np.ones(len(rows)), (rows, columns)), (self.size, self.by_copy[0].count))
        scale = diags_array(~self._is_idle.ravel() / np.sqrt(self.copies))
        return csr_array(scale @ kron(self.signs(is_magnetic), ones, "csr"))

    @cached_property
    def net_current(self) -> csr_array:
        """[unknown, function of `facets`]: the metal's own, on both of its sides together."""
        return csr_array(self.amplitudes(self.in_air, False) - self.amplitudes(self.in_slab, False))

    @cached_property
    def _seen_by_air(self) -> list[csr_array]:
        return [self.amplitudes(self.in_air, is_magnetic) for is_magnetic in (False, True)]

    @cached_property
    def moments(self) -> list[csr_array]:
        return self.moments_of(self.in_air)

    def moments_of(self, runs: list[Currents]) -> list[csr_array]:
        """Gives each part of one medium's currents at the Gauss points: [unknown, point]."""
        kinds = (self.amplitudes(runs, is_magnetic) for is_magnetic in (False, True))
        return [csr_array(kind @ part) for kind in kinds for part in self.facets.moments]

    def radiating(self, currents: Array) -> list[Array]:
        return [kind.T @ currents for kind in self._seen_by_air]

    def strength(self, current: Array) -> Array:
        return self.facets.strength(self.net_current.T @ current, self.skin.is_metal)

    def _tested(self, fields: Array) -> Array:
        """fields[field, triangle, (x, y, z)], tested with the metal's current: [unknown, field]."""
        parts = zip(self.facets.moments[:3], fields.repeat(3, axis=1).T, strict=True)
        return np.asarray(self.net_current @ np.sum([each @ part for each, part in parts], axis=0))

    @cached_property
    def _aperture_fields(self) -> Array:
        """What a volt on each impresses: [sector, aperture, triangle, (x, y, z)]."""
        own = self.impressed[self.aperture_ports, : self.triangles]
        copies = np.array([own, own * [-1, 1, 1]])[: self.copies] / np.sqrt(self.copies)
        return np.array([np.hstack(copies * s[:, None, None, None]) for s in self.signs(False)])

    @cached_property
    def ports(self) -> Array:
        """Each port's current: [unknown, port]."""
        on_skin = self.impressed[:, self.skin.sites != INSIDE].any(axis=(1, 2))
        ports = (self._tested(self.impressed) * ~on_skin).reshape(self.copies, self.size, -1)
        fields = self._aperture_fields
        shares = np.einsum("satx,ptx->sap", fields, self.impressed)
        ports[:, self._runs[-1].unknowns.stop :] = shares / (fields**2).sum(axis=(2, 3))[..., None]
        return ports.reshape(self.count, -1)

    def matrices(
        self, k: float, refraction: complex | None = None, kind: type = np.complex64
    ) -> Array:
        """Gives [sector, unknown, unknown] in ohms: complex symmetric, as numbers of that `kind`.
        The slab may be given another `refraction` than its own."""
        media = (1 + 0j, self.in_air), (refraction or self.shape.refraction, self.in_slab)

        def fill(couplings: list[Array]) -> Array:
            matrices: Array = np.zeros((self.copies, self.size, self.size), kind)
            stepwise(lambda medium: self.add_medium(matrices, k, *medium), media)
            for matrix, coupling in zip(matrices, couplings, strict=False):
                self._subtract(coupling, matrix)
            return matrices

        matrices = in_two_stages(self.static_parts, fill, _STATIC_SHARE)
        for matrix, idle, direct in zip(matrices, self._is_idle, self.direct_terms, strict=True):
            matrix[idle], matrix[:, idle] = 0, 0
            matrix[idle, idle] = ETA
            np.add.at(matrix, direct.coords, direct.data)
        return matrices

    def static_parts(self) -> list[Array]:
        """Works out what all frequencies share, and gives the `false_coupling` if it is needed."""
        return finished_by(
            lambda: stepwise(partial(missed_in, self.by_copy[0]), self.by_copy),
            lambda _: false_coupling(self) if self.cancels_loops else [],
            0.7,
        )

    def _subtract(self, coupling: Array, matrix: Array) -> None:
        """Takes a `false_coupling` out of each medium's share of one sector's matrix."""
        inner, magnetic = self.ends[0], self._runs[-1].unknowns
        for run in (*self.in_air, *self.in_slab):
            if not run.is_magnetic:
                on_skin = slice(max(run.functions.start - inner, 0), run.functions.stop - inner)
                block = ETA * coupling[on_skin]
                electric = slice(run.unknowns.stop - len(block), run.unknowns.stop)
                matrix.imag[electric, magnetic] -= block
                matrix.imag[magnetic, electric] -= block.T

    @cached_property
    def direct_terms(self) -> list[coo_array]:
        """What the apertures add to each sector's matrix, at any frequency."""
        terms = []
        for sector, fields in enumerate(self._aperture_fields):
            count, each = len(fields), np.arange(len(fields))
            tested = self._tested(fields).reshape(self.copies, self.size, count)[sector]
            # Beside a sheet of magnetic current, the field is half its strength.
            columns = -0.5j * ETA * tested
            columns[self.size - count + each, each] = 1j * ETA
            half = csr_array(columns) @ eye_array(count, self.size, k=self.size - 2 * count)
            terms.append(coo_array(half + half.T))
        return terms

    def _operators(self, k: complex, kind: type = np.complex64) -> tuple[BySign, BySign]:
        """L and K among the functions, in a medium with that wavenumber."""

        def by_sign(operator: Callable[..., Array]) -> BySign:
            own, *image = together(lambda each: operator(self.by_copy[0], each, k), self.by_copy)
            if not image:
                return {1: own}
            difference = own - image[0]
            return {1: np.add(own, image[0], out=own), -1: difference}

        alike, unlike = together(by_sign, [partial(l_operator, kind=kind), k_operator])
        return alike, unlike

    def terms(self, basis: Array, k: complex, runs: list[Currents]) -> Array:
        """One medium's share of the matrix, in basis[sector, unknown, current] and at the medium's
        own `k`: [term, sector, current, current]. With a refractive index n, the share is their sum
        over n², n and 1, times eta over the k of air."""
        alike, unlike = self._operators(k)
        terms = []
        for sector, currents in enumerate(basis):
            both = np.zeros((2, self.by_copy[0].count, currents.shape[1]), np.float32)
            for run in runs:
                both[int(run.is_magnetic), run.functions] = currents[run.unknowns]
            (electric, magnetic), signs = both, [self.image_sign(sector, m) for m in (False, True)]
            mixed = 1j * times(electric.T, unlike[signs[1]]) @ magnetic
            of_electric, of_magnetic = (
                times(each.T, alike[sign]) @ each for each, sign in zip(both, signs, strict=True)
            )
            terms.append([of_electric, mixed + mixed.T, of_magnetic])
        return np.asarray(k * np.swapaxes(terms, 0, 1))

    @property
    def share_of_filling(self) -> float:
        """Estimates the share of one solution's time that filling takes. The rest is in LU."""
        return _EVEN_SIZE / (_EVEN_SIZE + self.size)

    @property
    def working_bytes(self) -> int:
        """What it takes to fill the matrices."""
        return 8 * (self.count * self.size + 3 * self.copies * self.by_copy[0].count ** 2)

    def add_medium(
        self, matrices: Array, k: float, refraction: complex, runs: list[Currents]
    ) -> None:
        factors = (ETA * np.array([1 / refraction, 1j, refraction])).astype(matrices.dtype)

        def add_to(alike: BySign, unlike: BySign, sector: int) -> None:
            for tested, source in product(runs, runs):
                magnetic = tested.is_magnetic + source.is_magnetic
                by_sign = unlike if magnetic == 1 else alike
                block = by_sign[self.image_sign(sector, source.is_magnetic)][
                    tested.functions, source.functions
                ]
                target = matrices[sector, tested.unknowns, source.unknowns]
                for start in range(0, len(block), _ROWS_AT_ONCE):
                    rows = slice(start, start + _ROWS_AT_ONCE)
                    target[rows] += block[rows] * factors[magnetic]

        in_two_stages(
            partial(self._operators, k * refraction, matrices.dtype.type),
            lambda operators: together(partial(add_to, *operators), range(self.copies)),
            0.9,
        )

    def solver(
        self, matrices: Array, factorise: Callable[[Array], Callable[[Array], Array]] = pivoted
    ) -> Callable[[Array], Array]:
        """Solves for [unknown, column]. The matrices are overwritten."""
        return by_sector(together(factorise, [*matrices]))
