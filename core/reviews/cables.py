"""Measured S-parameters behind cables of unknown delay, and the search for those delays.

A cable of one-way delay τ multiplies a wave by exp(-jωτ) at each pass. The delay that best aligns
the data with a solution is at the highest peak of their cross-correlation. A sweep in even steps Δf
repeats a reflection's correlation every 1/(2Δf) of τ, and those repeats are its aliases.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import scipy

from ..measured.ports import MeasuredPorts
from ..units import NS, Array

LEAST_DELAY, MOST_DELAY = -20 * NS, 50 * NS  # a port extension that is too long is negative

_FAINTEST = 1e-3  # the phase of an entry that stays below this may be the analyser's noise
_PHASE_STEP = 0.1  # radians between the samples of a correlation
_ALIAS_HEIGHT = 0.9  # of the highest peak
_AS_GOOD = 2.0  # an alias fits about as well if it leaves at most this many times the least,
_SWEEP_ERROR = 0.002  # plus what a solved sweep may be off in S,
_CONNECTOR_PHASE = 0.5  # plus what a connector's own phase, in radians, may leave
_NEGATIVE_RARITY = 4  # among aliases, a delay of -1 ns is as likely as one of 4 ns


class Alignment(NamedTuple):
    """The cable delays, in seconds, that best fit a solution to the data."""

    residual: float  # RMS
    delays: Array  # [cable]
    aliases: Array  # [cable]: the next likeliest delay that fits as well; NaN if there is none


@dataclass(frozen=True, eq=False)
class CabledPorts:
    """The entries of a measured S, and the cables that each has passed through."""

    frequencies: Array
    s: Array  # [frequency, entry], with NaN where the file has no value
    is_phased: Array  # [entry]
    cables: Array  # [port, cable]: 1 where that is the port's cable
    passes: Array  # [entry, cable]: how often the entry's wave runs along that cable

    @classmethod
    def of(cls, measured: MeasuredPorts, chosen: Array) -> Self:
        """Takes the entries at the `chosen` frequencies, and assigns a cable to each port.

        A port has its own cable if the phases can tell its delay, from its reflection or from a
        transmission to a port that has one. The other ports share the first cable.
        """
        s, (rows, columns) = measured.s[chosen], np.transpose(measured.entries)
        tells = measured.phased & (np.abs(s) > _FAINTEST).any(axis=0)
        reflects = np.diagonal(tells)
        is_linked = (tells | tells.T)[reflects].any(axis=0) & ~reflects
        own = np.concatenate([np.flatnonzero(reflects), np.flatnonzero(is_linked)])
        cables = np.eye(len(tells), dtype=int)[:, own if own.size else slice(int(tells.any()))]
        cables[~cables.any(axis=1), :1] = 1
        is_phased = measured.phased[rows, columns]
        passes = (cables[rows] + cables[columns]) * is_phased[:, None]
        return cls(measured.frequencies[chosen], s[:, rows, columns], is_phased, cables, passes)

    def de_embedded(self, delays: Array) -> Array:
        """Gives S[frequency, entry] with each cable's delay de-embedded."""
        turns = np.exp(2j * np.pi * np.outer(self.frequencies, self.passes @ delays))
        return np.asarray(self.s * turns)

    def residuals(self, solved: Array, delays: Array, any_phase: bool = False) -> Array:
        """Gives the de-embedded data minus `solved`, as a flat array.

        The difference is in complex S, or in |S| for an entry with no phase. With `any_phase`, each
        entry is first multiplied by the constant phase factor that fits it best.
        """
        turned = self.de_embedded(delays)
        if any_phase:
            turned *= np.exp(-1j * np.angle(np.nansum(turned * solved.conj(), axis=0)))
        residuals = np.where(self.is_phased, turned - solved, np.abs(turned) - np.abs(solved))
        return np.asarray(residuals[~np.isnan(self.s)])

    def envelope_residual(self, solved: Array) -> float:
        """Gives the mean square residual if each entry may have any delay and any constant phase.

        Unlike the residual at the highest peak of the correlation, this varies smoothly with
        `solved`. Any NaN in `solved` is left out.
        """
        products = np.nan_to_num(self.s * solved.conj())
        rates = 4 * np.pi * (self.frequencies - self.frequencies.mean())
        matched = sum(
            np.abs(_correlation(each, rates)[1]).max() if is_phased else np.abs(each).sum()
            for each, is_phased in zip(products.T, self.is_phased, strict=True)
        )
        powers = np.abs(self.s) ** 2 + np.abs(solved) ** 2
        known = np.count_nonzero(~np.isnan(powers))
        return float((np.nansum(powers) - 2 * matched) / known) if known else np.inf

    def aligned(self, solved: Array) -> Alignment:
        """Finds the delays that bring the data nearest to `solved`.

        Each delay is first found in turn by correlation. All are then refined by least squares.
        """
        count = self.cables.shape[1]
        delays, aliases = np.zeros(count), np.full(count, np.nan)
        for cable in range(count):
            delays[cable], aliases[cable], *_ = (
                *self._candidate_delays(solved, delays, cable),
                np.nan,
            )

        def residuals(shifts_ns: Array) -> Array:
            return self.residuals(solved, delays + shifts_ns * NS).view(float)

        if count:
            delays += scipy.optimize.least_squares(residuals, np.zeros(count)).x * NS
        residual = np.sqrt(np.mean(np.abs(self.residuals(solved, delays)) ** 2))
        return Alignment(float(residual), delays, aliases)

    def _candidate_delays(self, solved: Array, delays: Array, cable: int) -> list[float]:
        """Gives the delays of one cable that fit about equally well, with the likeliest first.

        Only entries that pass no later cable count, since `delays` holds only the earlier ones.
        """
        used = (self.passes[:, cable] > 0) & ~self.passes[:, cable + 1 :].any(axis=1)
        is_known = ~np.isnan(self.s) & used
        measured_s, solved_s = self.de_embedded(delays)[is_known], solved[is_known]
        rates = 2 * np.pi * np.outer(self.frequencies, self.passes[:, cable])[is_known]
        grid, correlation = _correlation(measured_s * solved_s.conj(), rates)
        places, heights = _maxima(grid, correlation.real)
        if not places.size:  # the solution is zero in these entries
            return [0.0]
        power = np.sum(np.abs(measured_s) ** 2 + np.abs(solved_s) ** 2)
        left = np.sqrt(np.maximum(power - 2 * heights, 0) / len(solved_s))
        # Aliases differ only by a constant phase. A shift of delay cancels one at the middle of the
        # band, and leaves a share of it elsewhere.
        spread = self.frequencies.std() / self.frequencies.mean()
        by_connector = _CONNECTOR_PHASE * spread * np.sqrt(np.mean(np.abs(solved_s) ** 2))
        is_candidate = heights >= _ALIAS_HEIGHT * heights.max()
        is_candidate &= left <= _AS_GOOD * left.min() + _SWEEP_ERROR + by_connector
        half_period, found = 1 / (4 * np.diff(self.frequencies).mean()), []
        while is_candidate.any():  # of the peaks within one alias, only the highest counts
            found.append(float(places[is_candidate][heights[is_candidate].argmax()]))
            is_candidate &= np.abs(places - found[-1]) > half_period
        return sorted(found, key=lambda delay: max(delay, -_NEGATIVE_RARITY * delay))


def _correlation(products: Array, rates: Array) -> tuple[Array, Array]:
    """Gives a grid of delays τ, and Σ products·exp(j·rates·τ) on it."""
    step = _PHASE_STEP / np.abs(rates).max()
    side = int(np.sqrt((MOST_DELAY - LEAST_DELAY) / step)) + 1
    # Each τ is a coarse part plus a fine one, so the sums are one product of two small matrices.
    fine = step * np.arange(side)
    coarse = LEAST_DELAY + side * fine
    sums = (products * np.exp(1j * np.outer(coarse, rates))) @ np.exp(1j * np.outer(rates, fine))
    return np.add.outer(coarse, fine).ravel(), sums.ravel()


def _maxima(grid: Array, values: Array) -> tuple[Array, Array]:
    """Gives the positions and heights of a sampled curve's maxima, by parabolic interpolation."""
    at = 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    slope = (values[at + 1] - values[at - 1]) / 2
    shift = slope / (2 * values[at] - values[at - 1] - values[at + 1])
    return grid[at] + shift * (grid[1] - grid[0]), values[at] + slope * shift / 2
