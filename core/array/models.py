"""The eight models. Each says what the array radiates for given port currents (equation 4)."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from ..units import Array
from . import scattering_paths as paths
from .isolated import HORIZON
from .sweep import ArraySweep

FULL_WAVE = "full-wave"

_VALUES_AT_ONCE = 60_000
_FAMILY_IN_PHI = np.array([[[1, 0], [0, -1]], [[0, 1], [1, 0]]], complex)  # see `_full_wave`

Emission: TypeAlias = Callable[[ArraySweep, Array, Array], Array]
"""(sweep, port currents, theta) to each element's own r·E, by order in phi:
[frequency, polarisation, element, theta, (cos, sin), order]. The paper's models have E_theta only.
"""


def point_sources(sweep: ArraySweep, currents: Array, theta: Array) -> Array:
    """Equation 6: each port current radiates the isolated pattern."""
    emission = np.zeros((len(currents), 1, currents.shape[1], len(theta), 2, 1), complex)
    emission[:, 0, ..., 0, 0] = currents[..., None] * sweep.isolated.pattern(theta)[:, None]
    return emission


def scattered(sweep: ArraySweep, waves: Array, theta: Array) -> Array:
    """E_iso·SC of equations 7 and 8, for the `waves` of `scattering_paths`."""
    element = sweep.isolated
    as_printed = sweep.scenario.illumination == "as-printed"
    incident = element.pattern(theta if as_printed else HORIZON)
    per_wave = element.scattering(theta).swapaxes(1, 2) * incident[..., None]
    lit = paths.harmonics(sweep, waves)
    return np.asarray(lit[:, None, :, None] * per_wave[:, None, None, :, None])


def equation_19(
    waves: Callable[[ArraySweep, Array], Array], sweep: ArraySweep, currents: Array, theta: Array
) -> Array:
    """Equation 19, for fed element m and with the `waves` of single scattering:

        E_m = E_iso · (exp(j·delta_m) + sum over n ≠ m of SC_nm · exp(j·delta_n))

    `point_sources` is the first term and `scattered` the sum; `superpose` applies exp(j·delta).
    Other `waves` drop terms from the sum (equation 16) or add to it (equation 18).
    """
    emission = scattered(sweep, waves(sweep, currents), theta)
    emission[..., :1] += point_sources(sweep, currents, theta)
    return emission


def _averaged(sweep: ArraySweep, currents: Array, theta: Array) -> Array:
    """The mean of SC over azimuth is its order 0."""
    return equation_19(paths.single, sweep, currents, theta)[..., :1]


def _full_wave(sweep: ArraySweep, currents: Array, theta: Array) -> Array:
    """Each element's solved currents, summed by order.

    A cosine current of order m radiates (F_theta·cos(m·phi), -F_phi·sin(m·phi)), and a sine
    current (F_theta·sin(m·phi), F_phi·cos(m·phi)).

    Axes: f frequency, a family, n element, p polarisation, t theta, w (cos, sin), m order.
    """
    solutions = sweep.solutions
    orders = max(int(solution.fields.orders[-1]) for solution in solutions) + 1
    families, elements = solutions[0].amplitudes.shape[:2]
    sums = np.empty((len(solutions), families, elements, 2, len(theta), orders), complex)
    of_order = np.eye(orders)
    for index, (solution, driven) in enumerate(zip(solutions, currents, strict=True)):
        fields = solution.fields
        amplitudes = (solution.amplitudes @ driven)[..., None] * of_order[fields.orders]
        by_current = fields.at(theta).reshape(len(fields.orders), -1)
        # "cpt,ancm->anptm" over the currents c, as a matrix product for speed.
        sums[index] = (by_current.T @ amplitudes).reshape(sums.shape[1:])
    return np.asarray(np.einsum("fanptm,apw->fpntwm", sums, _FAMILY_IN_PHI[:families], order="C"))


EMISSIONS: dict[str, Emission] = {
    "isolated": point_sources,  # with uncoupled port currents; see `model_currents`
    "point-source": point_sources,  # equation 6
    "sc": partial(equation_19, paths.single),  # equation 19
    "sc-averaged": _averaged,
    "sc-nearest": partial(equation_19, paths.nearest),  # equation 16
    "sc-double": partial(equation_19, paths.double),  # equation 18
    "sc-multiple": partial(equation_19, paths.multiple),
    FULL_WAVE: _full_wave,
}
MODELS = tuple(EMISSIONS)


def superpose(sweep: ArraySweep, emission: Array, theta: Array, phi: Array) -> Array:
    """Add the elements with their position phases, exp(j·delta_n): [frequency, theta, phi, 2]."""
    angle = np.outer(np.arange(emission.shape[-1]), phi)
    turning = np.concatenate([np.cos(angle), np.sin(angle)]).astype(complex)
    ahead = sweep.scenario.positions @ np.array([np.cos(phi), np.sin(phi)])
    radial_k = np.outer(sweep.k, np.sin(theta))[:, None, :, None]
    field = np.zeros((2, len(sweep.k), len(theta), len(phi)), complex)
    radiating = np.flatnonzero(emission.any(axis=(0, 1, 3, 4, 5)))
    stride = max(1, _VALUES_AT_ONCE // field.size)
    for start in range(0, len(radiating), stride):
        some = radiating[start : start + stride]
        part = emission[:, :, some].swapaxes(0, 1)
        own = (part.reshape(-1, len(turning)) @ turning).reshape(*part.shape[:4], len(phi))
        own *= np.exp(1j * (radial_k * ahead[some, None]))
        field[: len(own)] += own.sum(axis=2)
    return np.moveaxis(field, 0, -1)
