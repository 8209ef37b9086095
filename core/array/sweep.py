"""One array at some frequencies, with each ingredient of the models computed on first use."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..progress import stepwise
from ..scenario.scenario import Scenario
from ..solver.array import ArraySolution
from ..solver.store import solution_at
from ..units import ETA, Array, wavenumber
from .isolated import HORIZON, IsolatedElement, isolated_element

T = TypeVar("T")

_VALUES_AT_ONCE = 600_000


class ArraySweep:
    # Plain properties: before Python 3.12, cached_property holds one lock for all instances.

    def __init__(self, scenario: Scenario, frequencies: Array) -> None:
        self.scenario = scenario
        self.frequencies = frequencies
        self.k: Array = wavenumber(1.0) * frequencies
        # Element n seen from element m, as [n, m].
        places = scenario.positions @ np.array([1, 1j])
        self.distances: Array = np.abs(places[:, None] - places)
        self.bearings: Array = np.angle(places[:, None] - places)
        self._solutions: list[ArraySolution] = []

    @property
    def isolated(self) -> IsolatedElement:
        return isolated_element(self.scenario.element.outline, self.frequencies)

    @property
    def solutions(self) -> list[ArraySolution]:
        if not self._solutions:
            scenario = self.scenario
            self._solutions = stepwise(
                lambda f: solution_at(
                    scenario.element.outline, f, scenario.positions, scenario.gap
                ),
                self.frequencies.tolist(),
            )
        return self._solutions

    @property
    def impedance(self) -> Array:
        """The full-wave Z[frequency, port, port]."""
        return np.array([solution.impedance for solution in self.solutions])

    @property
    def uncoupled_impedance(self) -> Array:
        return np.multiply.outer(self.isolated.impedance, np.eye(self.scenario.count))

    @property
    def far_field_impedance(self) -> Array:
        """An estimate of Z that needs no array solution: each element in the other's far field."""
        mutual = self.isolated.pattern(HORIZON)[:, 0] ** 2 * 4 * np.pi / (1j * self.k * ETA)
        return np.asarray(self.uncoupled_impedance + mutual[:, None, None] * self.propagation())

    def propagation(self, sources: Array | slice = slice(None)) -> Array:
        """exp(-jkd)/d of equation 8, as [frequency, to, from]; zero from an element to itself."""
        apart = self.distances[:, sources]
        spreading = 1 / np.where(apart > 0, apart, np.inf)
        return np.asarray(np.exp(-1j * self.k[:, None, None] * apart) * spreading)


def in_batches(
    step: Callable[[ArraySweep], T],
    scenario: Scenario,
    frequencies: Array,
    directions: int = 1,
    for_each_pair: int = 60,
) -> list[T]:
    """`step` on runs of the frequencies short enough to bound memory.

    The last two arguments say about how many values it holds for each element, and each pair.
    """
    size = scenario.count * (directions + for_each_pair * scenario.count)
    length = max(1, _VALUES_AT_ONCE // size)
    runs = [frequencies[start : start + length] for start in range(0, len(frequencies), length)]
    return stepwise(lambda run: step(ArraySweep(scenario, run)), runs)
