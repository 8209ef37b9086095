"""A board's system solved on its mesh, in the precision that its residual shows it to need."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...solver.reduction import OpenResponse
from ...units import Array
from .balance import LEAST_DELIVERED, delivered_power, loaded_currents
from .system import BoardSystem

_MOST_RESIDUAL = 0.01
_MOST_S_ERROR = 5e-4
_MOST_POWER_ERROR = 0.01
_MOST_BYTES = 1800 * 10**6  # what the largest board's matrix takes in single precision
_ROWS_AT_ONCE = 128


class Rounding(NamedTuple):
    """What the residual r = A·x - b of the ports' currents x says of their rounding errors."""

    residual: float  # |r| / |b|
    s_error: float  # from x·r, which is the error in the admittance to first order
    power_error: float  # from Re conj(x)·r, as a share of the delivered power

    @property
    def is_small(self) -> bool:
        limits = _MOST_RESIDUAL, _MOST_S_ERROR, _MOST_POWER_ERROR
        return all(value <= limit for value, limit in zip(self, limits, strict=True))


def fits_in_double(system: BoardSystem) -> bool:
    return 16 * system.count * system.size <= _MOST_BYTES


def checked_response(system: BoardSystem, matrices: Array) -> tuple[OpenResponse, Rounding]:
    """Factorises the matrices, which are overwritten, and tests the ports' currents on them."""
    products = [*map(_symmetric_product, matrices)]
    response = OpenResponse(system.solver(matrices), system.ports)
    fed = loaded_currents(response.impedance)
    currents, volts = response.driven @ fed, system.ports @ response.impedance @ fed
    by_sector = zip(products, np.split(currents, system.copies), strict=True)
    residual = np.vstack([product(each) for product, each in by_sector]) - volts
    taken = np.maximum(delivered_power(response.impedance), LEAST_DELIVERED)
    # The terms of x·r may cancel by chance, while the rounding of the matrix itself does not.
    spread = np.sqrt(np.abs(currents.T) ** 2 @ np.abs(residual) ** 2)
    return response, Rounding(
        float(np.linalg.norm(residual) / np.linalg.norm(volts)),
        float(np.maximum(np.abs(currents.T @ residual), spread).max() / 2),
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
