"""Making a family's `Blend`. Each step is remembered, so work that is broken off can go on."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...interpolation import chebyshev_points
from ...memory import PREPARED, Memo, remembered
from ...progress import finished_by, in_two_stages, stepwise, together
from ...sharing import turn_for_large_system
from ...solver.elimination import unpivoted
from ...solver.preparation import LONE, Preparation
from ...solver.reduction import OpenResponse
from ...solver.store import archived
from ...surfaces.band import space_of
from ...units import ETA, Array, wavenumber
from .blend import Blend
from .family import Family
from .grid import grid_lines, grid_points, on_grid
from .system import BoardSystem

_TYPICAL_PATH = 0.12  # of the board's diagonal; what matters most is near at hand
_RADIANS_A_NODE = 4  # by which the phase along the diagonal changes, across a range of k
_SPARE_NODES = 3
_SPARE_GAPS = 4
_SAMPLES_AT_A_GAP = 3
_FEW_UNKNOWNS = 5000  # with which twice the samples still take under a minute on two cores
_SAMPLES_WITHOUT_GAPS = 12
_EVEN_STEPS = np.array([0.7548777, 0.5698403])  # they never repeat, and so cover a square evenly
_WAVE_ERROR = 2e-3

_projections: Memo[tuple[Array, Array, Array]] = Memo(PREPARED)


def blend_of(family: Family) -> Blend:
    def solve() -> Blend:
        nodes = range(len(_gaps(family)))
        # In fillings of both media. Projecting one medium's operators costs half as much again.
        sampling = _sample_count(family) / family.system.share_of_filling
        projecting = 0.75 * sum(map(len, _wavenumbers(family)))
        return in_two_stages(
            lambda: stepwise(partial(_samples, family), nodes),
            partial(_blended, family),
            sampling / (sampling + projecting),
        )

    return archived(Blend, Preparation(family.widest, LONE), family.band[1], solve)


def _gaps(family: Family) -> Array:
    if not (row := family.row):
        return np.ones(1)
    return chebyshev_points(family.gap_at(row.closest), 1, _SPARE_GAPS + row.count)


@remembered(PREPARED)
def _system(family: Family, node: int) -> BoardSystem:
    return family.system_at(_gaps(family)[node])


def _on(system: BoardSystem, step: Callable[..., Array], items: Sequence[Any]) -> list[Array]:
    """Steps that each fill its matrices. What they share is worked out before they start."""
    with turn_for_large_system():
        return in_two_stages(
            system.static_parts,
            lambda _: together(step, items, system.working_bytes),
            0.5 / len(items),
        )


def _sample_count(family: Family) -> int:
    """Gives how many members are solved at each gap."""
    at_a_gap = _SAMPLES_AT_A_GAP * (2 if family.system.count <= _FEW_UNKNOWNS else 1)
    return at_a_gap if family.row else _SAMPLES_WITHOUT_GAPS


@remembered(PREPARED)
def _samples(family: Family, node: int) -> Array:
    """The ports' currents [sector, unknown, current] at one gap, each of unit size."""
    system, many = _system(family, node), _sample_count(family)

    def currents(solve: Callable[[Array], Array]) -> Array:
        driven = OpenResponse(solve, system.ports).driven
        return np.asarray(driven / np.linalg.norm(driven, axis=0))

    def sample(index: int) -> Array:
        shares = np.sin(np.pi / 2 * ((0.1 + index * _EVEN_STEPS) % 1)) ** 2  # more at the edges
        frequency = np.interp(shares[0], (0, 1), family.band)
        permittivity = np.interp(shares[1], (0, 1), family.permittivities)
        fill = partial(system.matrices, wavenumber(frequency), family.refraction(permittivity))
        # A sample only shows which currents to allow, so it may lose a few digits.
        factorise = partial(system.solver, factorise=unpivoted)
        solver = partial(in_two_stages, fill, factorise, system.share_of_filling)
        return finished_by(solver, currents, 1)

    found = _on(system, sample, range(node * many, (node + 1) * many))
    return np.hstack(found).reshape(system.copies, system.size, -1)


def _blended(family: Family, samples: list[Array]) -> Blend:
    basis = space_of(np.concatenate(samples, axis=2)).astype(np.float32)
    # Every member shares the grid of the widest.
    lines = grid_lines(family.system.skin.vertices, wavenumber(family.band[1]), _WAVE_ERROR)

    def projected(node: int) -> tuple[Array, Array, Array]:
        system = _system(family, node)
        moments = on_grid(lines, system.facets.points, system.moments, basis)
        return moments, *_matrices(family, system, basis)

    by_gap = stepwise(
        lambda node: _projections.get((family, node), partial(projected, node)), range(len(samples))
    )
    return Blend(
        _gaps(family),
        *_wavenumbers(family),
        _TYPICAL_PATH * family.widest.diagonal,
        basis.swapaxes(1, 2) @ family.system.ports.reshape(*basis.shape[:2], -1),
        grid_points(lines),
        *map(np.array, zip(*by_gap, strict=True)),
    )


def _wavenumbers(family: Family) -> tuple[Array, Array]:
    """The nodes in the air, and in the slab."""

    def nodes(low: float, high: float) -> Array:
        turned = (high - low) * family.widest.diagonal
        return chebyshev_points(low, high, _SPARE_NODES + int(turned / _RADIANS_A_NODE))

    ends = np.array([*map(wavenumber, family.band)])
    return nodes(*ends), nodes(*(ends * np.sqrt(family.permittivities)))


def _matrices(family: Family, system: BoardSystem, basis: Array) -> tuple[Array, Array]:
    """`Blend.air` and `Blend.slab`, at one gap."""
    (in_air, in_slab), loss = _wavenumbers(family), family.refraction(1)
    media = [(k, system.in_air) for k in in_air] + [(k * loss, system.in_slab) for k in in_slab]
    terms = np.array(_on(system, lambda medium: system.terms(basis, *medium), media), np.complex64)
    air, slab = terms[: len(in_air)].sum(axis=1), terms[len(in_air) :]
    direct = [b.T @ (each @ b) for b, each in zip(basis, system.direct_terms, strict=True)]
    air += np.multiply.outer(in_air / ETA, direct)
    return air, slab
