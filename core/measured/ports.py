"""Imported S-parameters."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..errors import InputError
from ..scenario.fit import DIGEST_LENGTH
from ..scenario.scenario import in_band
from ..units import Array

_MOST_COMPARED = 48
_MOST_FITTED = 120
_OPEN_REFLECTION = 0.9  # an open cable stays above this
_NOISE = 0.01  # and its couplings under this
_HIGHEST_FLOOR = 10 ** (-90 / 20)  # of the levels that are written for zero, in a file in dB
_MOST_NAMED = 6


def zero_entries(s: Array) -> Array:
    """Marks, as [row, column], the entries of S[frequency, row, column] that are always zero.

    A file in dB has a floor in place of zero: one level, too low and too steady to be a reading.
    """
    sizes = np.abs(s)
    least, most = np.fmin.reduce(sizes), np.fmax.reduce(sizes)
    floor = _HIGHEST_FLOOR if len(s) > 1 else _HIGHEST_FLOOR**2  # one point shows no steadiness
    return np.asarray((most <= floor) & (least >= 0.999 * most))


@dataclass(frozen=True, eq=False)
class MeasuredPorts:
    """S-parameters as a file has them.

    An analyser saves zeros for what it did not measure, so `s` may hold entries that are not data.
    `entries` and `without_zeros` leave those out.
    """

    frequencies: Array
    s: Array  # [frequency, row, column], on 50 ohms; NaN where the file has no such entry
    phased: Array  # [row, column]: false where it has the magnitude alone
    unmeasured: Array  # [row, column]: true where it has zero at every frequency

    @classmethod
    def checked(
        cls,
        frequencies: Array,
        s: Array,
        phased: Array | None = None,
        unmeasured: Array | None = None,
    ) -> Self:
        """Builds the S-parameters, or raises InputError if they are absurd.

        Without `phased`, the matrix is whole and complex. Give `unmeasured` if the file's zeros are
        zeros no longer, as after renormalising.
        """
        if (np.abs(s) >= 1e9).any() or (np.isnan(s).any() if phased is None else np.isnan(s).all()):
            raise InputError(
                "some S-parameters are absurd or not finite; check MA, DB or RI", "file"
            )
        if not ((frequencies >= 0) & (frequencies < 1e14)).all():
            raise InputError("a frequency is negative or above 100 THz; check its unit", "file")
        phased = np.ones(s.shape[1:], bool) if phased is None else phased
        return cls(frequencies, s, phased, zero_entries(s) if unmeasured is None else unmeasured)

    @property
    def entries(self) -> list[tuple[int, int]]:
        """The rows and columns that were measured, from 0."""
        held = ~np.isnan(self.s).all(axis=0) & ~self.unmeasured
        return [(row, column) for row, column in np.argwhere(held).tolist()]

    @property
    def notes(self) -> tuple[str, ...]:
        """The note for the user on which entries are taken as not measured, if any are."""
        comma = "," if len(self.unmeasured) > 9 else ""
        names = [f"S{row}{comma}{column}" for row, column in np.argwhere(self.unmeasured) + 1]
        if not names:
            return ()
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
        *others, last = names
        listed = f"{', '.join(others)} and {last} are" if others else f"{last} is"
        return (f"{listed} zero at every frequency, and so taken as not measured",)

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the data, which the file's name, comments and line ends do not alter."""
        # Rounded, since the last bit of a sine differs between machines. Adding 0 clears -0.
        parts = np.nan_to_num([self.s.real, self.s.imag], nan=-1e9).round(7)
        numbers = np.concatenate([self.frequencies.round(), parts.ravel(), self.phased.ravel()])
        return hashlib.sha256((numbers + 0.0).astype("<f8").tobytes()).hexdigest()[:DIGEST_LENGTH]

    def less_delays(self, delays: Sequence[float]) -> Self:
        """De-embeds a matched, lossless line from each port. `delays` are one way, in seconds."""
        both_ways = np.add.outer(delays, delays) * self.phased
        turns = np.exp(2j * np.pi * np.multiply.outer(self.frequencies, both_ways))
        return replace(self, s=self.s * turns)

    def without_zeros(self) -> Self:
        """Gives the same data with NaN for the entries that were not measured."""
        return replace(self, s=np.where(self.unmeasured, np.nan, self.s))

    def of_ports(self, ports: Array) -> Self:
        """Gives the S-parameters among these ports, in this order. They are numbered from 0."""
        kept = ports[:, None], ports
        return replace(
            self, s=self.s[:, *kept], phased=self.phased[kept], unmeasured=self.unmeasured[kept]
        )

    def without_idle_ports(self) -> Self:
        """Drops the analyser's ports that were left open, were never driven, or have no data."""
        is_driven = ~self.unmeasured.all(axis=0)
        if is_driven.any() and not is_driven.all():
            return self.of_ports(np.flatnonzero(is_driven)).without_idle_ports()
        sizes, others = np.abs(self.without_zeros().s), 1 - np.eye(self.s.shape[-1])
        takes_power = (np.diagonal(sizes, axis1=1, axis2=2) < _OPEN_REFLECTION).any(axis=0)
        is_coupled = np.asarray((sizes * others > _NOISE).any(axis=0))
        used = np.flatnonzero(takes_power | is_coupled.any(axis=0) | is_coupled.any(axis=1))
        return self.of_ports(used) if used.size else self

    def compared_frequencies(self) -> Array:
        """Gives the indices of an even selection of the frequencies in the solver's band."""
        inside = np.flatnonzero(in_band(self.frequencies))
        return inside[:: 1 + len(inside) // _MOST_COMPARED]

    def fitted_frequencies(self, low: float, high: float) -> Array:
        """Gives the indices of the rising frequencies that a fit uses, from `low` to `high` hertz.

        A dense sweep is thinned by jittered sampling, since even steps would alias a long delay.
        Both ends are kept, so the band of a selection gives that selection again.
        """
        hertz, first = np.unique(self.frequencies, return_index=True)
        inside = first[
            (low * (1 - 1e-12) <= hertz) & (hertz <= high * (1 + 1e-12)) & in_band(hertz)
        ]
        if len(inside) <= _MOST_FITTED:
            return np.asarray(inside)
        edges = np.linspace(1, len(inside) - 1, _MOST_FITTED - 1).astype(int)
        jitter = np.arange(_MOST_FITTED - 2) ** 2 * np.sqrt(2) % 1  # Weyl's sequence
        return np.asarray(inside[[0, *edges[:-1] + (jitter * np.diff(edges)).astype(int), -1]])
