"""The surface integral equations of one body: its unknowns, its ports and its matrix.

Each region's field is that of equivalent currents on its boundary, radiating in its own unbounded
medium. On metal the tangential electric field must vanish, which is the EFIE. Across a bare
interface both tangential fields must be continuous, which is the PMCHWT formulation, after Poggio,
Miller, Chang, Harrington, Wu and Tsai. A plate is the case of one region, with metal only.

A magnetic current M is kept as m = M/(j·eta), which is in amperes and keeps the matrix symmetric.
unknowns.py says which unknowns there are, and fill.py gives each region's share of the matrix.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import scipy
from scipy.sparse import coo_array, csr_array, diags_array, eye_array, kron

from ..geometry.solid import Geometry
from ..progress import finished_by, in_two_stages, stepwise
from ..units import ETA, Array
from .facets import Facets
from .fill import RegionOperators, region_basis
from .loops import FalseCoupling, false_coupling, subtract_false_coupling
from .mesh import AIR, SurfaceMesh
from .singularities import singular_corrections
from .unknowns import Functions, Unknowns, functions_on

_MOST_BYTES = 1800 * 10**6  # what the largest board's matrix takes in single precision
_EVEN_SIZE = 3500  # of a sector that takes as long to factorise as to fill
_STATIC_SHARE = 0.4  # of the progress of filling; only the first filling takes that time


@dataclass(frozen=True, eq=False)
class SurfaceSystem:
    """An array over [unknown] has the unknowns of each sector in turn."""

    shape: Geometry
    mesh: SurfaceMesh
    impressed: Array  # [port, triangle, (x, y, z)]: the electric field of 1 V at each port
    components: Array  # those of `ALL_COMPONENTS` that its currents can have
    refractive_indices: tuple[complex, ...] = (1,)  # by region
    dtype: type = np.complex128  # in which its matrix is usually filled
    thickness: float = np.inf  # the least distance between two faces of a dielectric
    cancels_loops: bool = False  # see loops.py; only a mesh for low frequencies needs it

    # Its size.

    @property
    def sectors(self) -> int:
        return self.mesh.symmetry.sectors

    @property
    def size(self) -> int:
        """The number of unknowns in each sector."""
        return len(self.unknowns)

    @property
    def count(self) -> int:
        return self.sectors * self.size

    @property
    def nbytes(self) -> int:
        """The memory that it holds once all its cached properties have been computed."""
        return 1000 * len(self.refractive_indices) * len(self.mesh.triangles)

    @property
    def filling_bytes(self) -> int:
        """The memory that filling takes in single precision: the matrices, and the operators."""
        return 8 * (self.count * self.size + 3 * self.sectors * self.by_copy[0].count ** 2)

    @property
    def fits_in_double(self) -> bool:
        return 16 * self.count * self.size <= _MOST_BYTES

    @property
    def share_of_filling(self) -> float:
        """An estimate of the share of one solution's time that filling takes. The rest is in LU."""
        return _EVEN_SIZE / (_EVEN_SIZE + self.size)

    # Its functions and unknowns.

    @cached_property
    def functions(self) -> Functions:
        return functions_on(self.mesh, self.impressed[self._aperture_ports])

    @cached_property
    def unknowns(self) -> Unknowns:
        return Unknowns.of(self.functions)

    @cached_property
    def by_copy(self) -> list[Facets]:
        """Each mirror copy of the triangles, with the functions on it."""
        mesh, halves = self.mesh, self.functions.halves[:, : 3 * self.mesh.per_copy]
        copies = np.split(mesh.triangles, self.sectors)
        return [
            Facets(mesh.vertices, each, halves, self.shape.centre, self.thickness)
            for each in copies
        ]

    @cached_property
    def facets(self) -> Facets:
        """All the copies together, with the functions of each in turn."""
        halves = csr_array(scipy.sparse.block_diag([each.halves for each in self.by_copy]))
        return replace(self.by_copy[0], triangles=self.mesh.triangles, halves=halves)

    @cached_property
    def is_idle(self) -> Array:
        """Whether symmetry holds each unknown at zero, as [sector, unknown]."""
        idle = np.zeros((self.sectors, self.size), bool)
        for group in self.unknowns.groups:
            entered = self.functions.entered_copy[group.functions]
            idle[:, group.unknowns] = self.mesh.symmetry.is_idle(entered, group.is_magnetic)
        return idle

    # Its currents.

    def amplitudes(self, region: int, is_magnetic: bool) -> csr_array:
        """Gives the electric or the magnetic current that a region sees for a unit of each unknown,
        as [unknown, function of `facets`]."""
        functions, signs = np.zeros(self.size, int), np.zeros(self.size)
        for group in self.unknowns.groups:
            if group.is_magnetic == is_magnetic and region in group.signs:
                functions[group.unknowns] = self.unknowns.functions[group.functions]
                signs[group.unknowns] = group.signs[region]
        seen = np.flatnonzero(signs)
        shape = self.size, self.by_copy[0].count
        on_one_copy = csr_array((signs[seen], (seen, functions[seen])), shape)
        scale = diags_array(~self.is_idle.ravel() / np.sqrt(self.sectors))
        return csr_array(scale @ kron(self.mesh.symmetry.signs(is_magnetic), on_one_copy, "csr"))

    @cached_property
    def metal_current(self) -> csr_array:
        """The true current on the metal, on its two sides together, as `amplitudes` gives it. It is
        the sum over the regions, in which the equivalent currents on a bare interface cancel."""
        first, *others = (self.amplitudes(n, False) for n in range(len(self.refractive_indices)))
        return csr_array(sum(others, first))

    @cached_property
    def samples(self) -> list[csr_array]:
        """The quadrature samples of the currents that radiate into the air; see `samples_in`."""
        return self.samples_in(AIR)

    def samples_in(self, region: int) -> list[csr_array]:
        """Gives each of the `components` of a region's currents at the quadrature points, times
        the points' weights: [unknown, point]."""
        by_kind = self._electric_and_magnetic(region)
        chosen = (divmod(each, 4) for each in self.components.argmax(axis=1).tolist())
        return [csr_array(by_kind[kind] @ self.facets.samples[which]) for kind, which in chosen]

    def radiating(self, currents: Array) -> list[Array]:
        """Takes currents[unknown, current] to the amplitudes [function of `facets`, current] that
        the air sees: of the electric current, and then of any magnetic one."""
        return [each.T @ currents for each in self._seen_by_air]

    def current_density(self, current: Array) -> Array:
        """Gives |J| on the metal at each vertex, in A/m, for one current [unknown]."""
        return self.facets.magnitude_at_vertices(self.metal_current.T @ current, self.mesh.is_metal)

    @cached_property
    def _seen_by_air(self) -> list[csr_array]:
        return self._electric_and_magnetic(AIR)

    def _electric_and_magnetic(self, region: int) -> list[csr_array]:
        kinds = (False, True) if self.components[:, 4:].any() else (False,)
        return [self.amplitudes(region, is_magnetic) for is_magnetic in kinds]

    # Its ports.

    @cached_property
    def ports(self) -> Array:
        """The excitation of 1 V at each port, as [unknown, port].

        A port within one region is a strip of metal with an impressed field, which is tested. A
        port on an interface sets the voltage of its aperture, through that one's multiplier.
        """
        is_aperture = self.impressed[:, self.mesh.is_interface].any(axis=(1, 2))
        ports = self._tested(self.impressed) * ~is_aperture
        if count := len(self._aperture_ports):
            fields, by_sector = self._aperture_fields, ports.reshape(self.sectors, self.size, -1)
            # Axes: s sector, a aperture, p port, t triangle, x component.
            overlaps = np.einsum("satx,ptx->sap", fields, self.impressed)
            by_sector[:, -count:] = overlaps / (fields**2).sum(axis=(2, 3))[..., None]
            ports = by_sector.reshape(self.count, -1)
        return np.asarray(ports)

    @cached_property
    def aperture_terms(self) -> list[csr_array]:
        """What the apertures add to each sector's matrix, which is the same at any frequency."""
        if not (count := len(self._aperture_ports)):
            return [csr_array((self.size, self.size))] * self.sectors
        terms = []
        for sector, fields in enumerate(self._aperture_fields):
            tested = self._tested(fields).reshape(self.sectors, self.size, count)[sector]
            # The field beside a sheet of magnetic current is half of its strength. K, which is a
            # principal value, leaves that out.
            columns, each = -0.5j * ETA * tested, np.arange(count)
            columns[self.size - count + each, each] = 1j * ETA  # the multipliers
            half = csr_array(columns) @ eye_array(count, self.size, k=self.size - 2 * count)
            terms.append(csr_array(half + half.T))
        return terms

    @cached_property
    def _aperture_ports(self) -> Array:
        """The indices of the ports that lie on an interface of the first copy."""
        on_interface = np.flatnonzero(self.mesh.is_interface[: self.mesh.per_copy])
        return np.flatnonzero(self.impressed[:, on_interface].any(axis=(1, 2)))

    @cached_property
    def _aperture_fields(self) -> Array:
        """The field of 1 V on each aperture and its images: [sector, aperture, triangle, 3]."""
        symmetry = self.mesh.symmetry
        copies = [self.impressed[self._aperture_ports, : self.mesh.per_copy]]
        for mirror in symmetry.mirrors:
            copies += [each * ([-1, 1, 1] if mirror.normal == 1 else [1, 1, -1]) for each in copies]
        scaled = symmetry.signs()[..., None, None, None] * np.array(copies) / np.sqrt(self.sectors)
        return np.array([np.hstack(each) for each in scaled])

    def _tested(self, fields: Array) -> Array:
        """Tests fields[field, triangle, (x, y, z)] with the metal's current: [unknown, field]."""
        pairs = zip(self.facets.samples[:3], fields.repeat(3, axis=1).T, strict=True)
        return np.asarray(self.metal_current @ np.sum([each @ at for each, at in pairs], axis=0))

    # Its matrix.

    def matrices(
        self, k: float, indices: Sequence[complex] | None = None, dtype: type | None = None
    ) -> Array:
        """Fills the whole matrix in ohms, as [sector, unknown, unknown], for the wavenumber k of
        air. The regions may be given other refractive `indices` than their own."""
        whole = partial(self.block, k, self.unknowns, self.unknowns, indices, dtype)
        return in_two_stages(self.prepare_statics, lambda _: whole(), _STATIC_SHARE)

    def block(
        self,
        k: float,
        rows: Unknowns,
        columns: Unknowns,
        indices: Sequence[complex] | None = None,
        dtype: type | None = None,
    ) -> Array:
        """Fills one block of each sector's matrix: [sector, row, column]. `Unknowns.on` chooses the
        rows and the columns. Only the triangles under those are visited."""
        block: Array = np.zeros((self.sectors, len(rows), len(columns)), dtype or self.dtype)

        def add(region: int, index: complex) -> None:
            operators = partial(self.operators, region, k * index, rows, columns, block.dtype.type)
            in_two_stages(operators, lambda found: found.add_to(block, index), 0.9)

        stepwise(lambda each: add(*each), [*enumerate(indices or self.refractive_indices)])
        if self.cancels_loops:
            subtract_false_coupling(block, self._false_coupling(), rows, columns)
        self._hold_idle_unknowns(block, k, rows, columns)
        for matrix, terms in zip(block, self.aperture_terms, strict=True):
            if terms.nnz:
                entries = coo_array(terms[rows.numbers][:, columns.numbers])
                matrix[entries.coords] += entries.data
        return block

    def operators(
        self, region: int, k: complex, rows: Unknowns, columns: Unknowns, dtype: type
    ) -> RegionOperators:
        """Integrates L and K over one region's own functions, for that region's wavenumber."""
        tested = region_basis(rows, region, *self.by_copy)
        sources = tested if columns is rows else region_basis(columns, region, *self.by_copy)
        return RegionOperators.between(tested, sources, self.mesh.symmetry, k, dtype)

    def prepare_statics(self) -> None:
        """Computes what every frequency shares, so that threads that fill do not each repeat it."""
        finished_by(
            lambda: stepwise(partial(singular_corrections, self.by_copy[0]), self.by_copy),
            lambda _: self.cancels_loops and self._false_coupling(),
            0.7,
        )

    def _false_coupling(self) -> FalseCoupling:
        return false_coupling(self.functions, self.mesh.symmetry, *self.by_copy)

    def _hold_idle_unknowns(
        self, block: Array, k: float, rows: Unknowns, columns: Unknowns
    ) -> None:
        """Uncouples each idle unknown, and gives it a capacitive reactance so that it stays zero.
        That varies as 1/k, which a reduced-order model interpolates as it does the rest."""
        both, row, column = np.intersect1d(rows.numbers, columns.numbers, True, True)
        for matrix, idle in zip(block, self.is_idle, strict=True):
            matrix[idle[rows.numbers]], matrix[:, idle[columns.numbers]] = 0, 0
            matrix[row[idle[both]], column[idle[both]]] = -1j * ETA / (k * self.shape.reach)
