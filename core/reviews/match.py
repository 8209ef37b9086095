"""The search for the lowest frequency at which a board's port is matched to 50 ohms.

Each tier of frequencies has one mesh and one reduced-order model, which takes long to make and next
to no time to evaluate. Higher tiers cost much more, so the search goes upward and stops early.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np
import scipy

from ..geometry.clearance import LONE
from ..progress import checkpoint, in_two_stages
from ..scenario.scenario import Scenario
from ..solver.limits import size_fault
from ..solver.plan import lone_preparation
from ..solver.shape import Cost, Shape
from ..units import GHZ, HIGHEST_GHZ, LOWEST_GHZ, Z0, Array, amplitude_db

MATCHED_DB = -10

_STEP = 5e6  # hertz; a narrower dip still shows by its tails, and is then found exactly
_MOST_DIPS = 8  # that are found exactly in one tier
_ROUNDING = 0.005  # by which |S| may rise when a dip's frequency is rounded
_NOTABLE_DB = -5  # a dip this deep may be the resonance that the designer meant


class Match(NamedTuple):
    """The frequency at which a port is best matched, and its reflection there in dB."""

    frequency_ghz: float
    level_db: float
    band_ghz: tuple[float, float] | None  # that is matched, as far as it was searched


@dataclass(frozen=True, eq=False)
class MatchSearch:
    """The state of a search. The board stands alone, and its other ports are on 50 ohms."""

    shape: Shape
    port: int  # of the board's own, from 0
    frequencies: Array = field(default_factory=lambda: np.zeros(0))  # rising
    reflection: Array = field(default_factory=lambda: np.zeros(0, complex))

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """Gives a search that has not begun, for a scenario that `has_searchable_match`."""
        return cls(scenario.lead_element.shape, scenario.lead_local_port)

    @property
    def next_span(self) -> tuple[float, float] | None:
        """The edges of the tier to search next, in hertz, or None if the search is over."""
        if not self.frequencies.size:
            return self.shape.tier(LOWEST_GHZ * GHZ)
        if self._has_passed_a_match or self._is_at_the_top or self._is_cut_short:
            return None
        return self.shape.tier(self.frequencies[-1] + _STEP)

    def widened(self) -> Self:
        """Gives the search with its `next_span` done."""
        assert self.next_span
        low, top = self.next_span
        steps = np.linspace(low, top, round((top - low) / _STEP) + 1)
        steps = steps[1:] if self.frequencies.size else steps  # the tier below has the edge
        # This is the model of any sweep of the lone shape, so the two share it.
        make = partial(self.shape.port_model, lone_preparation(self.shape, steps), top)
        found = in_two_stages(make, lambda model: _sampled(model, self.port, steps), 0.95)
        frequencies, reflection = zip(*sorted(found.items()), strict=True)
        return replace(
            self,
            frequencies=np.r_[self.frequencies, frequencies],
            reflection=np.r_[self.reflection, reflection],
        )

    @property
    def match(self) -> Match:
        """The best point of the lowest matched band, or the deepest dip if no band is matched."""
        best, band = self._best, self._lowest_band
        ghz = (self.frequencies / GHZ).round(9).tolist()
        edges = (ghz[band[0]], ghz[band[-1]]) if band.size else None
        return Match(ghz[best], float(self._levels_db[best]), edges)

    @property
    def notes(self) -> tuple[str, ...]:
        """The findings of a finished search, as clauses for the user."""
        frequency_ghz, level_db, band_ghz = self.match
        port, top_ghz = f"port {self.port + 1}", round(self.frequencies[-1] / GHZ, 9)
        best = f"at {frequency_ghz:g} GHz, with {_decibels(level_db)}"
        if band_ghz:
            low, high = band_ghz
            where = f"from {low:g} to {'at least ' if high == top_ghz else ''}{high:g} GHz"
            if high < top_ghz and (high - low) * GHZ < 2 * _STEP:  # its edges are not resolved
                where = f"in a band under {4 * _STEP / 1e6:g} MHz wide"
            notes = [f"{port} is first matched {where}, and best {best}"]
            notes += self._shallower_dip()
        else:
            notes = [
                f"{port} is nowhere matched to {_decibels(MATCHED_DB)} from {LOWEST_GHZ:g} to "
                f"{top_ghz:g} GHz, and is best, though poor, {best} (check the port and the "
                "substrate)"
            ]
        if not (self._has_passed_a_match or self._is_at_the_top):
            notes.append(
                f"the search stopped at {top_ghz:g} GHz, as the board is too large above that (to "
                "go higher, crop it to its antenna)"
            )
        return tuple(notes)

    def _shallower_dip(self) -> list[str]:
        """Names the deepest dip below the match, which may then be only a higher mode's."""
        levels = self._levels_db[: self._lowest_band[0] + 1]
        dips = [each for each in _dips_in(levels) if levels[each] <= _NOTABLE_DB]
        return [
            f"below that, a dip at {self.frequencies[each] / GHZ:g} GHz reaches only "
            f"{_decibels(levels[each])}"
            for each in dips[:1]
        ]

    @property
    def _levels_db(self) -> Array:
        return amplitude_db(self.reflection)

    @property
    def _lowest_band(self) -> Array:
        """The indices of the first run of matched samples."""
        matched = np.flatnonzero(self._levels_db <= MATCHED_DB)
        return np.split(matched, np.flatnonzero(np.diff(matched) > 1) + 1)[0]

    @property
    def _best(self) -> int:
        band, levels = self._lowest_band, self._levels_db
        return int(band[levels[band].argmin()] if band.size else levels.argmin())

    @property
    def _has_passed_a_match(self) -> bool:
        """Whether the best point of a matched band has been found.

        A match that still improves at the last sample has its best point in the next tier.
        """
        return bool(self._lowest_band.size) and self._best < len(self.frequencies) - 1

    @property
    def _is_at_the_top(self) -> bool:
        return bool(self.frequencies[-1] >= HIGHEST_GHZ * GHZ)

    @property
    def _is_cut_short(self) -> bool:
        """Whether the board is too large to solve above the last sample."""
        return bool(size_fault(self.shape, float(self.frequencies[-1]) + _STEP, LONE))


def has_searchable_match(scenario: Scenario) -> bool:
    """Says whether the fed element is too slow to sweep at once, so that a search is of use."""
    shape = scenario.lead_element.shape
    return shape.cost is Cost.HIGH and shape.has_reduced_model


def _sampled(
    impedance_at: Callable[[float], Array], port: int, steps: Array
) -> dict[float, complex]:
    """Gives a port's reflection coefficient by frequency, at the `steps` and at its minima."""

    def reflection(frequency: float) -> complex:
        checkpoint()
        z = impedance_at(frequency)
        reference = Z0 * np.eye(len(z))
        return complex(np.linalg.solve(z + reference, z - reference)[port, port])

    def size(frequency: float) -> float:
        return abs(reflection(frequency))

    found = {each: reflection(each) for each in steps.tolist()}
    # The ends count as dips too, since a narrow one may hide in the first step or the last.
    sizes = np.r_[np.inf, np.abs([*found.values()]), np.inf]
    for index in _dips_in(sizes)[:_MOST_DIPS] - 1:
        low, high = steps[max(index - 1, 0)], steps[min(index + 1, len(steps) - 1)]
        bottom = float(scipy.optimize.fminbound(size, low, high, xtol=1e3))
        rounded = (round(bottom, -digits) for digits in (6, 5, 4))
        allowed = size(bottom) + _ROUNDING
        bottom = next((each for each in rounded if size(each) <= allowed), bottom)
        found[bottom] = reflection(bottom)
    return found


def _dips_in(values: Array) -> Array:
    """Gives the indices of the local minima, the deepest first."""
    dips = 1 + np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:]))
    return np.asarray(dips[values[dips].argsort()])


def _decibels(level: float) -> str:
    return f"{round(level, 1) + 0:g} dB".replace("-", "−")
