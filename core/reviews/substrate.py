"""The fit of a board's εr and loss tangent to S-parameters from a network analyser."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy

from ..array.network import network
from ..array.solvable import solvable
from ..errors import InputError
from ..measured.comparison import compared_with
from ..measured.ports import MeasuredPorts
from ..progress import stepwise
from ..scenario.fit import FitRecord, recordable_name
from ..scenario.scenario import Scenario, with_shapes
from ..shapes.element import Element, Substrate
from ..units import GHZ, NS, Array
from .cables import Alignment, CabledPorts

USUAL_REACH = 0.2  # of the band, either side of the scenario's frequency

_FEWEST_POINTS = 5
_SCALES = np.linspace(0.88, 1.12, 97)  # of frequency
_NEAR = 0.004  # within this shift of frequency, S is near enough to linear in εr
_SHIFTS, _SECANT_STEPS = 2, 3  # at most
_WORTH_A_TRIAL = 0.95  # of the residual, as predicted
_FILLING = 0.8  # a first guess at the share of the field that is in the slab
_LOSS_STEP = 0.01


@dataclass(frozen=True, eq=False)
class SubstrateFit:
    """The fitted substrate and cable delays, with S as measured and before and after the fit."""

    permittivity: float
    loss_tangent: float
    delays: tuple[float, ...]  # of each port's cable and connector, one way
    aliases: dict[int, float]  # by port from 1: a delay that the file's step also allows
    scenario: Scenario  # with that slab, and the record of this fit
    frequencies: Array
    # Each is [frequency, row, column], with NaN where the file has no entry.
    measured: Array  # with the delays taken out
    before: Array
    after: Array
    # RMS, in complex S; or for an entry with no phase, in |S|. Each has its own best delays.
    residual_before: float
    residual: float
    has_phase: bool

    @property
    def delay(self) -> float:
        """The one-way delay to the first port that was fitted."""
        return self.delays[0]


def why_no_fit(
    scenario: Scenario, measured: MeasuredPorts, low: float | None = None, high: float | None = None
) -> str:
    """Gives the reason why `substrate_fit` would refuse, or "" if none. Nothing is solved."""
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
    """Fits the fed board's εr and loss tangent, and the delay to each port.

    The band is from `low` to `high` hertz, by default 20 % either side of the scenario's frequency.
    `file_name` goes into the record that the fitted scenario carries.
    """
    compared, kept, chosen = _fitted_part(scenario, measured, low, high)
    file_name, data = recordable_name(file_name), CabledPorts.of(compared, chosen)
    frequencies, (rows, columns) = data.frequencies, np.transpose(compared.entries)
    search = _Search(scenario, data, (rows + kept.start, columns + kept.start))
    stepwise(lambda step: step(), search.steps)
    first, best = search.trials[0], search.best
    delays = data.cables @ best.alignment.delays
    aliases = best.alignment.aliases[np.nonzero(data.cables)[1]].tolist()
    record = FitRecord(
        file_name=file_name,
        digest=measured.digest,
        low_ghz=frequencies[0] / GHZ,
        high_ghz=frequencies[-1] / GHZ,
        delays_ns=tuple((delays / NS).round(6) + 0.0),
        residual=round(best.alignment.residual, 6),
        has_phase=bool(data.is_phased.any()),
        permittivity=best.permittivity,
        loss_tangent=best.loss_tangent,
    )

    def as_matrices(entries: Array) -> Array:
        matrices = np.full((len(frequencies), *compared.s.shape[1:]), np.nan, complex)
        matrices[:, rows, columns] = entries
        return matrices

    return SubstrateFit(
        permittivity=best.permittivity,
        loss_tangent=best.loss_tangent,
        delays=tuple(delays.tolist()),
        aliases={port: each for port, each in enumerate(aliases, 1) if np.isfinite(each)},
        scenario=replace(with_slab(scenario, best.permittivity, best.loss_tangent), fit=record),
        frequencies=frequencies,
        measured=as_matrices(data.de_embedded(best.alignment.delays)),
        before=as_matrices(first.s),
        after=as_matrices(best.s),
        residual_before=first.alignment.residual,
        residual=best.alignment.residual,
        has_phase=record.has_phase,
    )


def _fitted_part(
    scenario: Scenario, measured: MeasuredPorts, low: float | None, high: float | None
) -> tuple[MeasuredPorts, slice, Array]:
    """Gives the file's S, the design's ports that it describes, and the frequencies' indices.

    It raises InputError if there can be no fit.
    """
    if not with_shapes(scenario).lead_element.substrate:
        raise InputError("a fit needs a printed board as the fed element", "element")
    if not isinstance(measured, MeasuredPorts):
        raise InputError("a fit needs S-parameters, such as a Touchstone file’s", "measured")
    measured, kept = compared_with(scenario, measured)
    low = low or (1 - USUAL_REACH) * scenario.frequency
    high = high or (1 + USUAL_REACH) * scenario.frequency
    chosen = measured.fitted_frequencies(low, high)
    if (held := np.isfinite(measured.s[chosen]).any(axis=(1, 2)).sum()) < _FEWEST_POINTS:
        raise InputError(
            f"the file has {held} frequencies from {low / GHZ:.4g} to {high / GHZ:.4g} GHz, "
            f"but a fit needs {_FEWEST_POINTS}; it spans {measured.frequencies.min() / GHZ:.4g} to "
            f"{measured.frequencies.max() / GHZ:.4g} GHz",
            "measured",
        )
    return measured, kept, chosen


class _Trial(NamedTuple):
    """One solution of the board, with the delays that fit it best to the data."""

    permittivity: float
    loss_tangent: float
    s: Array
    alignment: Alignment


def _complex_permittivity(permittivity: float, loss_tangent: float) -> complex:
    return permittivity * (1 - 1j * loss_tangent)


class _Search:
    """The search for εr and the loss tangent. Each trial solves the board, so it uses about
    five."""

    def __init__(self, scenario: Scenario, data: CabledPorts, entries: tuple[Array, Array]) -> None:
        self._scenario, self._data, self._entries = scenario, data, entries
        self.trials: list[_Trial] = []

    @property
    def steps(self) -> list[Callable[[], None]]:
        return [
            self._start,
            *[self._shift_permittivity] * _SHIFTS,
            self._vary_loss,
            *[self._secant_step] * _SECANT_STEPS,
        ]

    @property
    def best(self) -> _Trial:
        return min(self.trials, key=lambda each: each.alignment.residual)

    def _try(self, permittivity: float, loss_tangent: float) -> None:
        """Solves the board with this substrate and records the trial, unless that has been done."""
        slab = round(permittivity, 3), round(loss_tangent, 4)
        if all(each[:2] != slab for each in self.trials):
            ports = network(with_slab(self._scenario, *slab), self._data.frequencies)
            s = ports.s[:, *self._entries]
            self.trials.append(_Trial(*slab, s, self._data.aligned(s)))

    def _start(self) -> None:
        substrate = self._scenario.lead_element.substrate
        assert substrate
        self._try(*substrate)

    def _shift_permittivity(self) -> None:
        """Tries the εr that would shift the last trial's resonances onto the measured ones.

        A change of εr is nearly a scaling of frequency, and scalings can be tried without solving.
        """
        last = self.trials[-1]
        if abs((scale := self._scale_for(last.s)) - 1) > _NEAR:
            self._try(
                min(max(last.permittivity * scale ** (2 / _FILLING), 1), 20), last.loss_tangent
            )

    def _scale_for(self, solved: Array) -> float:
        """Gives the factor on frequency that brings a solution nearest to the data."""
        frequencies = self._data.frequencies
        curve = scipy.interpolate.CubicSpline(frequencies, solved, extrapolate=False)
        reach = min(frequencies[-1] / frequencies[0] - 1, 0.36) / 3  # most must overlap
        scales = _SCALES[np.abs(_SCALES - 1) <= reach + 1e-9]
        return float(
            min(scales, key=lambda each: self._data.envelope_residual(curve(each * frequencies)))
        )

    def _vary_loss(self) -> None:
        """Tries another loss tangent, so that there are two trials to take a derivative from."""
        permittivity, loss = self.best[:2]
        self._try(permittivity, loss + (_LOSS_STEP if loss < 1.5 * _LOSS_STEP else -_LOSS_STEP))

    def _secant_step(self) -> None:
        """Takes one secant step: fits a linear model of S to the data, and tries its optimum.

        S is analytic in the complex permittivity, so any two trials give the derivatives with
        respect to both εr and the loss tangent.
        """
        here, start = self.best, _complex_permittivity(*self.best[:2])
        near = min(
            (e for e in self.trials if e is not here),
            key=lambda e: abs(_complex_permittivity(*e[:2]) - start),
        )
        slope = (near.s - here.s) / (_complex_permittivity(*near[:2]) - start)
        lowest, highest = max(1, 0.93 * here.permittivity), min(20, 1.07 * here.permittivity)

        def predicted(slab: Array) -> Array:
            return np.asarray(here.s + slope * (_complex_permittivity(*slab) - start))

        def descend(slab: Array, delays: Array, any_phase: bool = False) -> tuple[float, Array]:
            """Gives the least RMS residual near this starting point, and the slab that gives it."""

            def residuals(guess: Array) -> Array:
                moved = delays + guess[2:] * NS
                return self._data.residuals(predicted(guess[:2]), moved, any_phase).view(float)

            free = np.full(len(delays), np.inf)
            found = scipy.optimize.least_squares(
                residuals,
                [*slab, *np.zeros(len(delays))],
                bounds=([lowest, 0, *-free], [highest, 0.2, *free]),
                x_scale=[1, 0.1, *np.full(len(delays), 0.1)],
            )
            return float(np.sqrt(2 * np.mean(found.fun**2))), found.x[:2]

        # Delays that differ by half a period fit nearly as well, and a wrong εr may favour the
        # wrong one. A fit that leaves the phase free finds the εr at which to choose among them.
        slab, delays = np.array(here[:2]), here.alignment.delays
        relaxed = descend(slab, delays, any_phase=True)[1]
        starts = (slab, delays), (relaxed, self._data.aligned(predicted(relaxed)).delays)
        residual, slab = min((descend(*each) for each in starts), key=lambda found: found[0])
        if residual < _WORTH_A_TRIAL * here.alignment.residual:
            self._try(*slab.tolist())


def with_slab(scenario: Scenario, permittivity: float, loss_tangent: float) -> Scenario:
    """Gives the scenario with a new substrate on the fed element, and on any that had the same."""
    old, new = scenario.lead_element.substrate, Substrate(permittivity, loss_tangent)
    return with_each_substrate(scenario, lambda each: new if each == old else each)


def with_each_substrate(scenario: Scenario, change: Callable[[Substrate], Substrate]) -> Scenario:
    """Changes the substrate of each element that has one. Raises InputError if the design is then
    too large to solve."""

    def changed(element: Element) -> Element:
        return element.with_substrate(change(element.substrate)) if element.substrate else element

    others = tuple((number, changed(each)) for number, each in scenario.elements)
    return solvable(replace(scenario, element=changed(scenario.element), elements=others))
