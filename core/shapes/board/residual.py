"""A board's system solved on its mesh, in the precision that its residual shows it to need."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...progress import finished_by, in_two_stages
from ...solver.linear_solvers import BlockLU, BySector, Factors
from ...solver.ports import OpenCircuitResponse, delivered_power, loaded_currents
from ...surfaces.system import SurfaceSystem
from ...units import Array

_MOST_RESIDUAL = 0.01
_MOST_S_ERROR = 5e-4
_MOST_POWER_ERROR = 0.01
_LEAST_DELIVERED = 1e-3  # of the available power; a board that takes less is judged by this
_FIRST_SHARE = 0.92  # of the progress; few solutions are repeated
_ROWS_AT_ONCE = 128


class Rounding(NamedTuple):
    """What the residual r = A·x - b of the ports' currents x says of their rounding errors."""

    residual: float  # |r| / |b|
    s_error: float  # from xᵀ·r/2, which is the error in S to first order
    power_error: float  # from Re conj(x)·r, as a share of the delivered power

    @property
    def is_small(self) -> bool:
        limits = _MOST_RESIDUAL, _MOST_S_ERROR, _MOST_POWER_ERROR
        return all(value <= limit for value, limit in zip(self, limits, strict=True))


class Solved(NamedTuple):
    response: OpenCircuitResponse
    rounding: Rounding
    nbytes: int  # of its factors


def checked_response(system: SurfaceSystem, k: float, matrices: Array | None = None) -> Solved:
    """Solves the board in single precision, and again in double if the residual calls for it.

    It may be given the `matrices` at that wavenumber, which are then overwritten.
    """

    def solve(dtype: type) -> Solved:
        fill = partial(system.matrices, k, dtype=dtype)
        return in_two_stages(fill, partial(_tested, system), system.share_of_filling)

    def first() -> Solved | None:
        found = solve(np.complex64) if matrices is None else _tested(system, matrices)
        # A failure is let go, as its factors would add to the peak of memory.
        return found if found.rounding.is_small or not system.fits_in_double else None

    def second(passed: Solved | None) -> Solved:
        return passed or solve(np.complex128)

    return in_two_stages(first, second, _FIRST_SHARE)


def _tested(system: SurfaceSystem, matrices: Array) -> Solved:
    """Factorises the matrices, which are overwritten, and tests the ports' currents on them."""
    products = [*map(_symmetric_product, matrices)]

    def test(factors: Factors) -> Solved:
        response = OpenCircuitResponse(factors, system.ports)
        return Solved(response, _rounding_errors(system, response, products), matrices.nbytes)

    return finished_by(lambda: BySector(matrices, BlockLU), test, 0.95)


def _rounding_errors(
    system: SurfaceSystem, response: OpenCircuitResponse, products: list[Callable[[Array], Array]]
) -> Rounding:
    """Estimates the errors that rounding has left in the solution, from its residual r = A·x - b.

    Each column of x is the mesh's currents with one port fed by unit available power, and every
    port on 50 ohms. That of b is the excitation by the voltages then across the ports. A is
    symmetric, so by reciprocity S is in error by xᵀ·r/2 to first order, with no further solution.

    Mirror symmetry splits A into independent blocks, the sectors. Each of the `products` multiplies
    by one of them in double precision.
    """
    port_currents = loaded_currents(response.impedance)
    currents = response.driven @ port_currents  # `driven` is for 1 A at each port, the others open
    volts = system.ports @ response.impedance @ port_currents
    by_sector = zip(products, np.split(currents, system.sectors), strict=True)
    residual = np.vstack([product(each) for product, each in by_sector]) - volts
    taken = np.maximum(delivered_power(response.impedance), _LEAST_DELIVERED)
    # The terms of x·r may cancel by chance, while the rounding of the matrix itself does not.
    # So the sum is taken to be at least the size that it would have if their phases were random.
    root_sum_square = np.sqrt(np.abs(currents.T) ** 2 @ np.abs(residual) ** 2)
    return Rounding(
        float(np.linalg.norm(residual) / np.linalg.norm(volts)),
        float(np.maximum(np.abs(currents.T @ residual), root_sum_square).max() / 2),
        float((np.abs((currents.conj() * residual).real.sum(axis=0)) / taken).max()),
    )


def _symmetric_product(matrix: Array) -> Callable[[Array], Array]:
    """Gives a function that multiplies by the matrix in double precision. It keeps a copy of only
    the upper triangle, which takes less memory than filling the matrix did."""
    starts = range(0, len(matrix), _ROWS_AT_ONCE)
    strips = [matrix[each : each + _ROWS_AT_ONCE, each:].copy() for each in starts]

    def product(columns: Array) -> Array:
        total = np.zeros(columns.shape, complex)
        for start, kept in zip(starts, strips, strict=True):
            strip, stop = kept.astype(complex, copy=False), start + len(kept)
            total[start:stop] += strip @ columns[start:]
            total[stop:] += strip[:, len(strip) :].T @ columns[start:stop]
        return total

    return product
