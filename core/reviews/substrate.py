"""The εr and loss at which a board best gives what a network analyser measured."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy

from ..array.network import network
from ..errors import InputError
from ..measured.comparison import compared_with
from ..measured.ports import MeasuredPorts
from ..progress import stepwise
from ..scenario.elements import Element
from ..scenario.scenario import Scenario, in_band, with_shapes
from ..shapes.board.board import OnASlab
from ..units import GHZ, NS, Array

USUAL_REACH = 0.2  # of the band, either side of the scenario's frequency

_FEWEST_POINTS, _MOST_POINTS = 5, 120
_SCALES = np.linspace(0.88, 1.12, 97)  # of frequency
_DELAYS = np.arange(-0.05, 1.5, 0.002) * NS
_NEAR = 0.004  # within this shift of frequency, S is near enough to linear in εr
_ROUNDS = 3
_FILLING = 0.8  # a first guess at the share of the field that is in the slab
_LOSS_STEP = 0.01


@dataclass(frozen=True, eq=False)
class SubstrateFit:
    permittivity: float
    loss_tangent: float
    delay: float  # of each connector, one way
    scenario: Scenario  # with that slab
    frequencies: Array
    # Each is [frequency, row, column], with NaN where the file has no entry.
    measured: Array  # with the delay taken out
    before: Array
    after: Array
    # RMS, in complex S; or for an entry with no phase, in |S|. Each has its own best delay.
    residual_before: float
    residual: float
    has_phase: bool


class _Data(NamedTuple):
    frequencies: Array
    s: Array  # [frequency, entry]
    is_phased: Array  # [entry]

    def misses(self, solved: Array, delay: Array | float) -> Array:
        """[…, frequency, entry]."""
        turned = self.s * np.exp(4j * np.pi * np.multiply.outer(delay, self.frequencies))[..., None]
        in_size = np.abs(turned) - np.abs(solved)
        return np.asarray(np.where(self.is_phased, turned - solved, in_size))

    def aligned(self, solved: Array) -> tuple[float, float]:
        """The least RMS miss over all delays, and that delay. `solved` may have gaps."""
        sizes = np.sqrt(np.nanmean(np.abs(self.misses(solved, _DELAYS)) ** 2, axis=(1, 2)))
        return float(sizes.min()), float(_DELAYS[sizes.argmin()] * self.is_phased.any())

    def scale_for(self, solved: Array) -> float:
        """The factor on frequency that brings a solution nearest to the data."""
        curve = scipy.interpolate.CubicSpline(self.frequencies, solved, extrapolate=False)
        reach = min(self.frequencies[-1] / self.frequencies[0] - 1, 0.36) / 3  # most must overlap
        scales = _SCALES[np.abs(_SCALES - 1) <= reach + 1e-9]
        return float(min(scales, key=lambda e: self.aligned(curve(e * self.frequencies))[0]))


def substrate_fit(
    scenario: Scenario, measured: MeasuredPorts, low: float | None = None, high: float | None = None
) -> SubstrateFit:
    """Fits the fed board's εr and loss tangent, and one delay for all connectors, from `low` to
    `high` hertz. By default those are 20 % either side of the scenario's frequency."""
    if not isinstance(with_shapes(scenario).lead_element, OnASlab):
        raise InputError("a fit needs a printed board as the fed element", "element")
    if not isinstance(measured, MeasuredPorts):
        raise InputError("a fit needs S-parameters, such as a Touchstone file’s", "measured")
    measured, kept = compared_with(scenario, measured)
    chosen = _within(
        measured,
        low or (1 - USUAL_REACH) * scenario.frequency,
        high or (1 + USUAL_REACH) * scenario.frequency,
    )
    band, (rows, columns) = measured.frequencies[chosen], np.transpose(measured.entries)
    data = _Data(band, measured.s[chosen][:, rows, columns], measured.phased[rows, columns])
    search = _Search(scenario, data, (rows + kept.start, columns + kept.start))
    stepwise(
        lambda step: step(), [*[search.move_resonances] * _ROUNDS, search.polish, search.solve]
    )
    before, after = search.solutions[0], search.solutions[-1]
    residual, delay = data.aligned(after)

    def as_matrices(entries: Array) -> Array:
        matrices = np.full((len(band), *measured.s.shape[1:]), np.nan, complex)
        matrices[:, rows, columns] = entries
        return matrices

    return SubstrateFit(
        *search.slab,
        delay,
        with_slab(scenario, *search.slab),
        band,
        as_matrices(data.s * np.exp(4j * np.pi * delay * band)[:, None]),
        as_matrices(before),
        as_matrices(after),
        data.aligned(before)[0],
        residual,
        bool(data.is_phased.any()),
    )


def _within(measured: MeasuredPorts, low: float, high: float) -> Array:
    """Indices of an even selection of its frequencies, rising."""
    hertz, first = np.unique(measured.frequencies, return_index=True)
    inside = first[(low <= hertz) & (hertz <= high) & in_band(hertz)]
    if len(inside) < _FEWEST_POINTS:
        raise InputError(
            f"the file has {len(inside)} frequencies from {low / GHZ:.4g} to {high / GHZ:.4g} GHz, "
            f"but a fit needs {_FEWEST_POINTS}; it spans {hertz[0] / GHZ:.4g} to "
            f"{hertz[-1] / GHZ:.4g} GHz",
            "measured",
        )
    return np.asarray(inside[:: 1 + len(inside) // _MOST_POINTS])


class _Search:
    """Each solution takes long, so it makes do with about four."""

    def __init__(self, scenario: Scenario, data: _Data, entries: tuple[Array, Array]) -> None:
        self._scenario, self._data, self._entries = scenario, data, entries
        board = scenario.lead_element
        assert isinstance(board, OnASlab)
        self.slab = board.permittivity, board.loss_tangent
        self.solutions: list[Array] = []
        self._is_near = False

    def _solved(self, permittivity: float, loss_tangent: float) -> Array:
        design = with_slab(self._scenario, permittivity, loss_tangent)
        return np.asarray(network(design, self._data.frequencies).s[:, *self._entries])

    def solve(self) -> None:
        self.solutions.append(self._solved(*self.slab))

    def move_resonances(self) -> None:
        """A higher εr is nearly a scale on frequency, which costs nothing to try."""
        if self._is_near:
            return
        self.solve()
        scale = self._data.scale_for(self.solutions[-1])
        self._is_near = abs(scale - 1) < _NEAR or len(self.solutions) == _ROUNDS
        if not self._is_near:
            self.slab = float(np.clip(self.slab[0] * scale ** (2 / _FILLING), 1, 20)), self.slab[1]

    def polish(self) -> None:
        """S is analytic in the complex permittivity, so a step in loss gives both derivatives."""
        (permittivity, loss), here = self.slab, self.solutions[-1]
        step = _LOSS_STEP if loss < 0.1 else -_LOSS_STEP
        slope = (self._solved(permittivity, loss + step) - here) / (-1j * permittivity * step)

        def misses(guess: Array) -> Array:
            change = guess[0] * (1 - 1j * guess[1]) - permittivity * (1 - 1j * loss)
            return self._data.misses(here + slope * change, guess[2] * NS).view(float).ravel()

        lowest, highest = (
            [max(1, 0.93 * permittivity), 0, -1],
            [min(20, 1.07 * permittivity), 0.2, 2],
        )
        start = [permittivity, loss, self._data.aligned(here)[1] / NS]
        best = scipy.optimize.least_squares(
            misses, start, bounds=(lowest, highest), x_scale=[1, 0.1, 0.1]
        ).x
        self.slab = round(float(best[0]), 3), round(float(best[1]), 4)


def with_slab(scenario: Scenario, permittivity: float, loss_tangent: float) -> Scenario:
    """With another material for the fed board, and for any others that are of the same."""
    lead = scenario.lead_element
    assert isinstance(lead, OnASlab)

    def changed(board: OnASlab) -> OnASlab:
        is_alike = (board.permittivity, board.loss_tangent) == (
            lead.permittivity,
            lead.loss_tangent,
        )
        return (
            replace(board, permittivity=permittivity, loss_tangent=loss_tangent)
            if is_alike
            else board
        )

    return with_each_board(scenario, changed)


def with_each_board(scenario: Scenario, change: Callable[[OnASlab], OnASlab]) -> Scenario:
    def changed(element: Element) -> Element:
        return change(element) if isinstance(element, OnASlab) else element

    others = tuple((number, changed(each)) for number, each in scenario.elements)
    return replace(scenario, element=changed(scenario.element), elements=others)
