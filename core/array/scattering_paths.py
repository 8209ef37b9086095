"""Which waves reach which element: the sums of equations 16, 18 and 19, and the whole series.

Each function takes port currents [frequency, element] and gives the plane waves that light the
open-circuited elements, as amplitudes [frequency, scatterer n, previous element p] in amperes per
metre. Multiplied by E_s/E_i toward the observer, an amplitude is the paper's SC term.
"""

import numpy as np

from ..units import MM, Array
from .isolated import HORIZON
from .sweep import ArraySweep

_NEAREST_RING = 1.5  # takes in a square grid's diagonals, and leaves out a row's second neighbour


def single(sweep: ArraySweep, currents: Array) -> Array:
    """Equation 19 (and 7, 9, 17): every other element scatters the source's wave once.

    wave[n, m] = I_m · exp(-j·k·d_nm) / d_nm
    """
    sources = np.flatnonzero(currents.any(axis=0))
    waves = np.zeros((*currents.shape, currents.shape[1]), complex)
    waves[..., sources] = sweep.propagation(sources) * currents[:, None, sources]
    return waves


def nearest(sweep: ArraySweep, currents: Array) -> Array:
    """Equation 16: as `single`, less the scatterers that are distant or in another's shadow."""
    apart = np.where(sweep.distances > 0, sweep.distances, np.inf)
    kept = apart <= _NEAREST_RING * apart.min(axis=0)
    radius = sweep.scenario.element.width_mm * MM / 2
    for n, m in np.argwhere(kept & np.isfinite(apart)):
        others = sweep.distances[:, m] * np.exp(1j * (sweep.bearings[:, m] - sweep.bearings[n, m]))
        between = (others.real > 0) & (others.real < apart[n, m] - 1e-9)
        kept[n, m] = not (between & (np.abs(others.imag) < radius)).any()
    return np.asarray(single(sweep, currents) * kept)


def second_order(sweep: ArraySweep, currents: Array) -> Array:
    """The inner sum of equation 18: source m, then p, then n, all three different."""
    on_horizon = sweep.isolated.scattering(HORIZON)[..., 0]
    lit, propagation = single(sweep, currents), sweep.propagation()
    onward = np.einsum(
        "fpcl,fl,npcl->fnp", harmonics(sweep, lit), on_horizon, _turning(sweep), optimize=True
    )
    # Equation 18 leaves out the wave that p sends straight back to the source.
    backward = on_horizon @ (-1.0) ** sweep.isolated.orders
    return np.asarray(propagation * (onward - backward[:, None, None] * lit.swapaxes(1, 2)))


def double(sweep: ArraySweep, currents: Array) -> Array:
    """Equation 18 (and 15)."""
    return np.asarray(single(sweep, currents) + second_order(sweep, currents))


def multiple(sweep: ArraySweep, currents: Array) -> Array:
    """Every order of scattering, the source's own included, by one linear solve."""
    turning, lit = _turning(sweep), single(sweep, currents)
    on_horizon = sweep.isolated.scattering(HORIZON)[..., 0]
    # The wave that reaches n from p, for each harmonic of what lights p.
    relay = sweep.propagation()[..., None, None] * turning * on_horizon[:, None, None, None]
    size = turning[0].size
    first = harmonics(sweep, lit)
    total = np.empty_like(first)
    for index, each in enumerate(relay):
        system = np.einsum("npab,npcl->nabpcl", -turning, each, order="C").reshape(size, size)
        system[np.diag_indices(size)] += 1
        total[index] = np.linalg.solve(system, first[index].ravel()).reshape(first.shape[1:])
    return np.asarray(lit + np.einsum("fnpcl,fpcl->fnp", relay, total))


def harmonics(sweep: ArraySweep, waves: Array) -> Array:
    """The waves on each element, summed by order: [frequency, element, (cos, sin), order]."""
    origins = np.flatnonzero(waves.any(axis=(0, 1)))
    turning = _turning(sweep, origins)
    summed = waves[..., origins].swapaxes(0, 1) @ turning.reshape(
        *turning.shape[:2], 2 * turning.shape[3]
    )
    return np.asarray(summed.swapaxes(0, 1).reshape(*waves.shape[:2], 2, -1))


def _turning(sweep: ArraySweep, origins: Array | slice = slice(None)) -> Array:
    """cos and sin of each order times the direction of travel: [to, from, (cos, sin), order]."""
    angle = sweep.bearings[:, origins, None] * sweep.isolated.orders
    return np.stack([np.cos(angle), np.sin(angle)], axis=2)
