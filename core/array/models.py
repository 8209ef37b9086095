"""The eight models. Each says what the array radiates for given port currents (equation 4)."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from ..units import Array
from . import scattering_paths as paths
from .isolated import HORIZON
from .problem import Problem

FULL_WAVE = "full-wave"

_VALUES_AT_ONCE = 60_000

Emission: TypeAlias = Callable[[Problem, Array, Array], Array]
"""(problem, port currents, theta) to each element's own r·E, by order in phi:
[frequency, polarisation, element, theta, (cos, sin), order]. The paper's models have E_theta only.
"""


def point_sources(problem: Problem, currents: Array, theta: Array) -> Array:
    """Equation 6: each port current radiates the isolated pattern."""
    emission = np.zeros((len(currents), 1, currents.shape[1], len(theta), 2, 1), complex)
    emission[:, 0, ..., 0, 0] = currents[..., None] * problem.isolated.pattern(theta)[:, None]
    return emission


def scattered(problem: Problem, waves: Array, theta: Array) -> Array:
    """E_iso·SC of equations 7 and 8, for the `waves` of `scattering_paths`."""
    element = problem.isolated
    as_printed = problem.scenario.illumination == "as-printed"
    incident = element.pattern(theta if as_printed else HORIZON)
    per_wave = element.scattering(theta).swapaxes(1, 2) * incident[..., None]
    lit = paths.harmonics(problem, waves)
    return np.asarray(lit[:, None, :, None] * per_wave[:, None, None, :, None])


def _with_scattering(
    waves: Callable[[Problem, Array], Array], problem: Problem, currents: Array, theta: Array
) -> Array:
    emission = scattered(problem, waves(problem, currents), theta)
    emission[..., :1] += point_sources(problem, currents, theta)
    return emission


def _averaged(problem: Problem, currents: Array, theta: Array) -> Array:
    """The mean of SC over azimuth is its order 0."""
    return _with_scattering(paths.single, problem, currents, theta)[..., :1]


def _full_wave(problem: Problem, currents: Array, theta: Array) -> Array:
    solutions = problem.solutions
    orders = max(int(solution.fields.orders[-1]) for solution in solutions) + 1
    kinds, count = solutions[0].amplitudes.shape[:2]
    # [frequency, kind of current, element, polarisation, theta, order]
    sums = np.zeros((len(solutions), 2, count, 2, len(theta), orders), complex)
    identity = np.eye(orders)
    for index, (solution, driven) in enumerate(zip(solutions, currents, strict=True)):
        by_order = (solution.amplitudes @ driven)[..., None] * identity[solution.fields.orders]
        fields = solution.fields.at(theta).reshape(len(solution.fields.orders), -1)
        sums[index, :kinds] = (fields.T @ by_order).reshape(kinds, count, 2, len(theta), orders)
    cosine, sine = sums[:, 0], sums[:, 1]
    e_theta = np.stack([cosine[:, :, 0], sine[:, :, 0]], axis=-2)
    e_phi = np.stack([sine[:, :, 1], -cosine[:, :, 1]], axis=-2)
    return np.stack([e_theta, e_phi], axis=1)


EMISSIONS: dict[str, Emission] = {
    "isolated": point_sources,  # with uncoupled port currents; see `model_currents`
    "point-source": point_sources,  # equation 6
    "sc": partial(_with_scattering, paths.single),  # equation 19
    "sc-averaged": _averaged,
    "sc-nearest": partial(_with_scattering, paths.nearest),  # equation 16
    "sc-double": partial(_with_scattering, paths.double),  # equation 18
    "sc-multiple": partial(_with_scattering, paths.multiple),
    FULL_WAVE: _full_wave,
}
MODELS = tuple(EMISSIONS)


def superpose(problem: Problem, emission: Array, theta: Array, phi: Array) -> Array:
    """Add the elements with their position phases, exp(j·delta_n): [frequency, theta, phi, 2]."""
    angle = np.outer(np.arange(emission.shape[-1]), phi)
    turning = np.concatenate([np.cos(angle), np.sin(angle)]).astype(complex)
    ahead = problem.scenario.positions @ np.array([np.cos(phi), np.sin(phi)])
    radial_k = np.outer(problem.k, np.sin(theta))[:, None, :, None]
    field = np.zeros((2, len(problem.k), len(theta), len(phi)), complex)
    radiating = np.flatnonzero(emission.any(axis=(0, 1, 3, 4, 5)))
    stride = max(1, _VALUES_AT_ONCE // field.size)
    for start in range(0, len(radiating), stride):
        some = radiating[start : start + stride]
        part = emission[:, :, some].swapaxes(0, 1)
        own = (part.reshape(-1, len(turning)) @ turning).reshape(*part.shape[:4], len(phi))
        own *= np.exp(1j * (radial_k * ahead[some, None]))
        field[: len(own)] += own.sum(axis=2)
    return np.moveaxis(field, 0, -1)
