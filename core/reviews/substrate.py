"""The εr and loss at which a board best gives what a network analyser measured."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy

from ..array.network import network
from ..errors import InputError
from ..measured.comparison import compared_with
from ..measured.ports import MeasuredPorts
from ..progress import stepwise
from ..scenario.elements import Element
from ..scenario.fit import FitRecord, recordable_name
from ..scenario.scenario import Scenario, with_shapes
from ..shapes.board.board import OnASlab
from ..units import GHZ, NS, Array

USUAL_REACH = 0.2  # of the band, either side of the scenario's frequency

_FEWEST_POINTS = 5
_SCALES = np.linspace(0.88, 1.12, 97)  # of frequency
_DELAYS = np.arange(-0.05, 1.5, 0.002) * NS
_NEAR = 0.004  # within this shift of frequency, S is near enough to linear in εr
_MOVES, _POLISHES = 2, 3  # at most
_WORTH_A_TRIAL = 0.95  # of the residual, as predicted
_FILLING = 0.8  # a first guess at the share of the field that is in the slab
_LOSS_STEP = 0.01


@dataclass(frozen=True, eq=False)
class SubstrateFit:
    permittivity: float
    loss_tangent: float
    delay: float  # of each connector, one way
    scenario: Scenario  # with that slab, and the record of this fit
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


def why_no_fit(
    scenario: Scenario, measured: MeasuredPorts, low: float | None = None, high: float | None = None
) -> str:
    """The reason that `substrate_fit` would refuse, found with no solving; empty if none."""
    try:
        _fitted_part(scenario, measured, low, high)
    except InputError as error:
        return str(error)
    return ""


def substrate_fit(
    scenario: Scenario,
    measured: MeasuredPorts,
    low: float | None = None,
    high: float | None = None,
    *,
    file_name: str = "",
) -> SubstrateFit:
    """Fits the fed board's εr and loss tangent, and one delay for all connectors, from `low` to
    `high` hertz. By default those are 20 % either side of the scenario's frequency. `file_name` is
    for the record that the fitted scenario carries."""
    compared, kept, chosen = _fitted_part(scenario, measured, low, high)
    file_name, digest, measured = recordable_name(file_name), measured.digest, compared
    band, (rows, columns) = measured.frequencies[chosen], np.transpose(measured.entries)
    data = _Data(band, measured.s[chosen][:, rows, columns], measured.phased[rows, columns])
    search = _Search(scenario, data, (rows + kept.start, columns + kept.start))
    stepwise(lambda step: step(), search.steps)
    first, best = search.trials[0], search.best
    record = FitRecord(
        file_name=file_name,
        digest=digest,
        low_ghz=band[0] / GHZ,
        high_ghz=band[-1] / GHZ,
        delays_ns=(round(best.delay / NS, 6),) * measured.s.shape[-1],
        residual=round(best.residual, 6),
        has_phase=bool(data.is_phased.any()),
        permittivity=best.permittivity,
        loss_tangent=best.loss_tangent,
    )

    def as_matrices(entries: Array) -> Array:
        matrices = np.full((len(band), *measured.s.shape[1:]), np.nan, complex)
        matrices[:, rows, columns] = entries
        return matrices

    return SubstrateFit(
        best.permittivity,
        best.loss_tangent,
        best.delay,
        replace(with_slab(scenario, best.permittivity, best.loss_tangent), fit=record),
        band,
        as_matrices(data.s * np.exp(4j * np.pi * best.delay * band)[:, None]),
        as_matrices(first.s),
        as_matrices(best.s),
        first.residual,
        best.residual,
        record.has_phase,
    )


def _fitted_part(
    scenario: Scenario, measured: MeasuredPorts, low: float | None, high: float | None
) -> tuple[MeasuredPorts, slice, Array]:
    """The file's S, the design's ports that it is of, and the indices of the frequencies to fit.
    Raises InputError if there can be no fit."""
    if not isinstance(with_shapes(scenario).lead_element, OnASlab):
        raise InputError("a fit needs a printed board as the fed element", "element")
    if not isinstance(measured, MeasuredPorts):
        raise InputError("a fit needs S-parameters, such as a Touchstone file’s", "measured")
    measured, kept = compared_with(scenario, measured)
    low = low or (1 - USUAL_REACH) * scenario.frequency
    high = high or (1 + USUAL_REACH) * scenario.frequency
    if len(chosen := measured.fitted_frequencies(low, high)) < _FEWEST_POINTS:
        raise InputError(
            f"the file has {len(chosen)} frequencies from {low / GHZ:.4g} to {high / GHZ:.4g} GHz, "
            f"but a fit needs {_FEWEST_POINTS}; it spans {measured.frequencies.min() / GHZ:.4g} to "
            f"{measured.frequencies.max() / GHZ:.4g} GHz",
            "measured",
        )
    return measured, kept, chosen


class _Trial(NamedTuple):
    permittivity: float
    loss_tangent: float
    s: Array
    residual: float
    delay: float


def _complex(permittivity: float, loss_tangent: float) -> complex:
    return permittivity * (1 - 1j * loss_tangent)


class _Search:
    """Each trial solves the board, so it makes do with about five."""

    def __init__(self, scenario: Scenario, data: _Data, entries: tuple[Array, Array]) -> None:
        self._scenario, self._data, self._entries = scenario, data, entries
        self.trials: list[_Trial] = []

    @property
    def steps(self) -> list[Callable[[], None]]:
        return [self._start, *[self._move] * _MOVES, self._vary_loss, *[self._polish] * _POLISHES]

    @property
    def best(self) -> _Trial:
        return min(self.trials, key=lambda each: each.residual)

    def _try(self, permittivity: float, loss_tangent: float) -> None:
        slab = round(permittivity, 3), round(loss_tangent, 4)
        if all(each[:2] != slab for each in self.trials):
            ports = network(with_slab(self._scenario, *slab), self._data.frequencies)
            s = ports.s[:, *self._entries]
            self.trials.append(_Trial(*slab, s, *self._data.aligned(s)))

    def _start(self) -> None:
        board = self._scenario.lead_element
        assert isinstance(board, OnASlab)
        self._try(board.permittivity, board.loss_tangent)

    def _move(self) -> None:
        """A higher εr is nearly a scale on frequency, which costs nothing to try."""
        last = self.trials[-1]
        if abs((scale := self._data.scale_for(last.s)) - 1) > _NEAR:
            self._try(
                min(max(last.permittivity * scale ** (2 / _FILLING), 1), 20), last.loss_tangent
            )

    def _vary_loss(self) -> None:
        permittivity, loss = self.best[:2]
        self._try(permittivity, loss + (_LOSS_STEP if loss < 1.5 * _LOSS_STEP else -_LOSS_STEP))

    def _polish(self) -> None:
        """S is analytic in the complex permittivity, so any two trials give both derivatives."""
        here, start = self.best, _complex(*self.best[:2])
        near = min(
            (e for e in self.trials if e is not here), key=lambda e: abs(_complex(*e[:2]) - start)
        )
        slope = (near.s - here.s) / (_complex(*near[:2]) - start)

        def misses(guess: Array) -> Array:
            solved = here.s + slope * (_complex(*guess[:2]) - start)
            return self._data.misses(solved, guess[2] * NS).ravel().view(float)

        lowest = [max(1, 0.93 * here.permittivity), 0, -1]
        highest = [min(20, 1.07 * here.permittivity), 0.2, 2]
        solve = partial(
            scipy.optimize.least_squares, bounds=(lowest, highest), x_scale=[1, 0.1, 0.1]
        )
        # Over a narrow band, delays that differ by half a period fit nearly as well.
        aliases = here.delay + np.arange(-3, 4) / 2 / self._data.frequencies.mean()
        delays = aliases.clip(_DELAYS[0], _DELAYS[-1]) / NS
        found = min((solve(misses, [*here[:2], each]) for each in delays), key=lambda e: e.cost)
        if np.sqrt(2 * found.cost / here.s.size) < _WORTH_A_TRIAL * here.residual:
            self._try(*found.x[:2].tolist())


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
