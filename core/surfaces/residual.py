"""A system solved on its mesh, in the precision that its residual shows it to need."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..progress import finished_by, in_two_stages
from ..solver.linear_solvers import Factors
from ..solver.ports import OpenCircuitResponse, delivered_power, loaded_currents
from ..solver.refinement import NoConvergenceError
from .assembly import SHARE_OF_FILLING, Assembly, SystemMatrices, assembly_of
from .system import SurfaceSystem

_MOST_RESIDUAL = 0.01
_MOST_S_ERROR = 5e-4
_MOST_POWER_ERROR = 0.01
_LEAST_DELIVERED = 1e-3  # of the available power; a board that takes less is judged by this
_FIRST_SHARE = 0.92  # of the progress; few solutions are repeated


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
    matrices: SystemMatrices  # those that gave it


def solved_directly(system: SurfaceSystem, k: float) -> Solved:
    """Prepares the system's matrices, and gives their `checked_response`."""
    return in_two_stages(partial(assembly_of, system), partial(checked_response, k=k), 0.25)


def checked_response(
    assembly: Assembly, k: float, matrices: SystemMatrices | None = None
) -> Solved:
    """Solves the body in its usual precision, and again in double if the residual calls for it.

    It may be given the `matrices` at that wavenumber.
    """
    system = assembly.system
    dtype = matrices.dtype if matrices else system.dtype
    may_repeat = dtype is not np.complex128 and assembly.fits_in_double

    def solve(dtype: type) -> Solved:
        fill = partial(assembly.at, k, dtype=dtype)
        return in_two_stages(fill, partial(_tested, system), SHARE_OF_FILLING)

    def first() -> Solved | None:
        """A failure is let go, as its factors would add to the peak of memory."""
        try:
            found = _tested(system, matrices) if matrices else solve(dtype)
        except NoConvergenceError:
            if may_repeat:
                return None
            raise
        return found if found.rounding.is_small or not may_repeat else None

    def second(passed: Solved | None) -> Solved:
        return passed or solve(np.complex128)

    return in_two_stages(first, second, _FIRST_SHARE)


def _tested(system: SurfaceSystem, matrices: SystemMatrices) -> Solved:
    """Factorises the matrices, and tests the ports' currents on them."""

    def test(factors: Factors) -> Solved:
        response = OpenCircuitResponse(factors, system.ports)
        return Solved(response, _rounding_errors(system, response, matrices), matrices)

    return finished_by(matrices.factorised, test, 0.85)


def _rounding_errors(
    system: SurfaceSystem, response: OpenCircuitResponse, matrices: SystemMatrices
) -> Rounding:
    """Estimates the errors that rounding has left in the solution, from its residual r = A·x - b.

    Each column of x is the mesh's currents with one port fed by unit available power, and every
    port on 50 ohms. That of b is the excitation by the voltages then across the ports. A is
    symmetric, so by reciprocity S is in error by xᵀ·r/2 to first order, with no further solution.

    The product is in double precision. For a matrix in tiles it therefore has finer dipoles than
    a solution in single precision had, and so shows their error too.
    """
    if not system.ports.size:
        return Rounding(0, 0, 0)
    port_currents = loaded_currents(response.impedance)
    currents = response.driven @ port_currents  # `driven` is for 1 A at each port, the others open
    volts = system.ports @ response.impedance @ port_currents
    residual = np.vstack([*matrices @ currents.reshape(system.sectors, system.size, -1)]) - volts
    taken = np.maximum(delivered_power(response.impedance), _LEAST_DELIVERED)
    # The terms of x·r may cancel by chance, while the rounding of the matrix itself does not.
    # So the sum is taken to be at least the size that it would have if their phases were random.
    root_sum_square = np.sqrt(np.abs(currents.T) ** 2 @ np.abs(residual) ** 2)
    return Rounding(
        float(np.linalg.norm(residual) / np.linalg.norm(volts)),
        float(np.maximum(np.abs(currents.T @ residual), root_sum_square).max() / 2),
        float((np.abs((currents.conj() * residual).real.sum(axis=0)) / taken).max()),
    )
