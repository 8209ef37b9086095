"""Imported far fields, on whatever directions their file has."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from ..errors import InputError
from ..units import Array

Gain: TypeAlias = tuple[str, float]
"""A kind of gain ("realised gain", "gain" or "directivity"), and its ratio to |field|²."""

MAX_FREQUENCIES = 10_000
_NEAR_CUT_DEG = 5.0
_WANDER_DEG = 0.35
_MOST_ON_A_CUT = 1500


@dataclass(frozen=True, eq=False)
class MeasuredPattern:
    """An imported far field at one frequency, as a list of directions that need not be a grid."""

    frequency: float
    theta_deg: Array  # [point], 0 to 180, sorted, and then by phi
    phi_deg: Array  # [point], from 0 and below 360
    field: Array  # [point, (E_theta, E_phi)]
    gain: Gain | None  # None if the file has no absolute scale
    # The complex "field"; the "magnitudes" of both components; that of "theta" or "phi" alone; or
    # that of the "total", which stands in the place of E_theta.
    holds: str = "field"
    has_phase: bool = True  # one component alone may keep its own

    @classmethod
    def folded(
        cls,
        frequency: float,
        theta: Array,
        phi: Array,
        field: Array,
        gain: Gain | None = None,
        holds: str = "field",
        phased: bool = False,
    ) -> Self:
        """Builds a pattern from angles in degrees that may be negative or cover a direction
        twice."""
        if not 1e3 <= frequency <= 1e14:
            raise InputError(
                f"a frequency is {frequency:g} Hz, but must be from 1 kHz to 100 THz", "file"
            )
        if not ((np.abs(theta) <= 720) & (np.abs(phi) <= 720)).all():
            raise InputError("an angle is beyond ±720°; check the order of the columns", "file")
        if not (np.abs(field) < 1e30).all() or not field.any():
            raise InputError("the field is zero everywhere, or absurdly large", "file")
        _refuse_conflicts(theta, phi, field)

        theta = np.where(np.abs(theta) > 180, (theta + 180) % 360 - 180, theta)
        # (-theta, phi) is (theta, phi + 180°), where both unit vectors point the other way.
        flipped = theta < 0
        # Where two rows give one direction, the row that was not flipped is kept.
        order = np.argsort(flipped, kind="stable")
        theta, phi = np.abs(theta).round(6)[order], _azimuth(phi + 180 * flipped)[order]
        field = np.where(flipped[:, None], -field, field)[order]
        # The same holds at a pole, where such a file lists only half the azimuths.
        at_pole = (theta % 180 == 0) & np.isin(_azimuth(phi + 180), phi)
        theta, phi = np.r_[theta, theta[at_pole]], np.r_[phi, _azimuth(phi[at_pole] + 180)]
        _, first = np.unique(theta + 1j * phi, return_index=True)
        scale = gain if gain and 0 < gain[1] < 1e60 else None
        field = np.r_[field, -field[at_pole]][first]
        phased = phased or holds == "field"
        field = field if phased else np.abs(field)
        return cls(float(frequency), theta[first], phi[first], field, scale, holds, phased)

    def on_cut(self, plane: str, at_deg: float) -> tuple[Self, Array]:
        """Gives the points nearest to an azimuth or elevation cut, and their angles along it."""
        if plane == "azimuth":
            offsets, along = np.abs(self.theta_deg - at_deg), self.phi_deg
        else:
            turn = np.abs((self.phi_deg - at_deg + 180) % 360 - 180)
            offsets = np.minimum(turn, 180 - turn).round(6)
            along = np.where(turn > 90, -self.theta_deg, self.theta_deg)
        if offsets.min() > _NEAR_CUT_DEG:
            raise InputError(f"it has no direction within {_NEAR_CUT_DEG:g}° of this cut", "file")
        name = self.theta_deg if plane == "azimuth" else _azimuth(self.phi_deg) % 180
        off = np.abs(name - name[offsets.argmin()])
        # A positioner wanders a little; its readings fill in where the cut itself has none.
        fills = (off < _WANDER_DEG) & ~np.isin(along, along[off < 1e-5])
        kept = np.flatnonzero((off < 1e-5) | fills)
        kept = kept[np.argsort(along[kept], kind="stable")][:: 1 + len(kept) // _MOST_ON_A_CUT]
        part = replace(
            self, theta_deg=self.theta_deg[kept], phi_deg=self.phi_deg[kept], field=self.field[kept]
        )
        return part, along[kept]


@dataclass(frozen=True, eq=False)
class MeasuredPatterns:
    patterns: tuple[MeasuredPattern, ...]  # by rising frequency

    @classmethod
    def of(cls, patterns: Sequence[MeasuredPattern]) -> Self:
        cls.check_count(len(patterns))
        if len({each.frequency for each in patterns}) < len(patterns):
            raise InputError("two patterns have the same frequency; keep one", "file")
        return cls(tuple(sorted(patterns, key=lambda each: each.frequency)))

    @staticmethod
    def check_count(frequencies: int) -> None:
        if frequencies > MAX_FREQUENCIES:
            raise InputError(
                f"the file has {frequencies:,} frequencies; the limit is 10,000", "file"
            )

    @property
    def frequencies(self) -> Array:
        return np.array([each.frequency for each in self.patterns])

    def nearest(self, frequency: float) -> MeasuredPattern:
        return min(self.patterns, key=lambda each: abs(each.frequency - frequency))


def gain_from_column(quantity: str, field: Array, decibels: Array) -> Gain:
    """Gives the scale of gain that a file's own dB column implies, read at the strongest point."""
    intensity = (np.abs(field) ** 2).sum(axis=1)
    return quantity, float(10 ** (decibels[intensity.argmax()] / 10) / intensity.max())


def _azimuth(degrees: Array) -> Array:
    return np.asarray((degrees.round(6) % 360).round(6) % 360)


def _refuse_conflicts(theta: Array, phi: Array, field: Array) -> None:
    """Raises InputError if one direction is listed twice with different fields."""
    _, first, which = np.unique(theta + 1j * phi, return_index=True, return_inverse=True)
    clash = np.abs(field - field[first][which]).max(axis=1) > 1e-3 * np.abs(field).max()
    if clash.any():
        where = f"theta {theta[clash][0]:g}°, phi {phi[clash][0]:g}°"
        raise InputError(f"{where} appears twice at one frequency, with different fields", "file")
