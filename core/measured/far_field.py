"""Imported far fields, on whatever directions their file has."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from ..array.network import power_shares
from ..array.patterns import pattern
from ..errors import InputError
from ..scenario.scenario import Scenario, in_band
from ..units import GHZ, Array

Gain: TypeAlias = tuple[str, float]
"""What |field|² gives ("realised gain", "gain" or "directivity"), and the factor that gives it."""

MAX_FREQUENCIES = 10_000
_NEAR_CUT_DEG = 5.0
_WANDER_DEG = 0.35
_MOST_ON_A_CUT = 1500


@dataclass(frozen=True, eq=False)
class MeasuredPattern:
    frequency: float
    theta_deg: Array  # [point], 0 to 180, sorted, and then by phi
    phi_deg: Array  # [point], from 0 and below 360
    field: Array  # [point, (E_theta, E_phi)]
    gain: Gain | None  # None if the file has no absolute scale
    # The complex "field"; the "magnitudes" of both components; that of "theta" or "phi" alone; or
    # that of the "total", which stands in the place of E_theta.
    holds: str = "field"

    @classmethod
    def folded(
        cls,
        frequency: float,
        theta: Array,
        phi: Array,
        field: Array,
        gain: Gain | None = None,
        holds: str = "field",
    ) -> Self:
        """From angles in degrees that may run negative, or cover a direction twice."""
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
        order = np.argsort(
            flipped, kind="stable"
        )  # of two rows for a direction, the plain one wins
        theta, phi = np.abs(theta).round(6)[order], _azimuth(phi + 180 * flipped)[order]
        field = np.where(flipped[:, None], -field, field)[order]
        # The same holds at a pole, where such a file lists only half the azimuths.
        twins = (theta % 180 == 0) & np.isin(_azimuth(phi + 180), phi)
        theta, phi = np.r_[theta, theta[twins]], np.r_[phi, _azimuth(phi[twins] + 180)]
        _, first = np.unique(theta + 1j * phi, return_index=True)
        scale = gain if gain and 0 < gain[1] < 1e60 else None
        field = np.r_[field, -field[twins]][first]
        field = field if holds == "field" else np.abs(field)
        return cls(float(frequency), theta[first], phi[first], field, scale, holds)

    def on_cut(self, plane: str, at_deg: float) -> tuple[Self, Array]:
        """The points nearest to an azimuth or elevation cut, and their angles along it."""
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

    def nearest(self, frequency: float) -> MeasuredPattern:
        return min(self.patterns, key=lambda each: abs(each.frequency - frequency))


def gain_from_column(quantity: str, field: Array, decibels: Array) -> Gain:
    """The scale implied by a file's own dB column, read at the strongest point."""
    intensity = (np.abs(field) ** 2).sum(axis=1)
    return quantity, float(10 ** (decibels[intensity.argmax()] / 10) / intensity.max())


@dataclass(frozen=True, eq=False)
class PatternMatch:
    field: Array  # the file's, in volts that give its own gain by our `gain_per_square_volt`
    absolute: bool  # false if it had to be scaled to fit, so that only shapes are compared
    difference: float | None  # relative RMS, of magnitudes; None outside the solver's band
    ours: Array  # full-wave in the same directions, brought to the file's kind of gain


def match_pattern(scenario: Scenario, cut: MeasuredPattern) -> PatternMatch:
    """Against full-wave, solved at the file's own frequency and directions."""
    solvable = bool(in_band(np.array(cut.frequency)))
    if solvable:
        scenario = replace(scenario, frequency_ghz=round(cut.frequency / GHZ, 9))
    (theta, row), (phi, column) = (
        np.unique(a, return_inverse=True) for a in (cut.theta_deg, cut.phi_deg)
    )
    solved = pattern(scenario, theta=np.radians(theta), phi=np.radians(phi))
    field = solved.field[0, row, column] * {"theta": [1, 0], "phi": [0, 1]}.get(cut.holds, [1, 1])
    if cut.gain:
        accepted, radiated = power_shares(scenario)
        share = {"realised gain": 1.0, "gain": accepted, "directivity": radiated}[cut.gain[0]]
        field, scale = (
            field / np.sqrt(max(share, 1e-30)),
            np.sqrt(cut.gain[1] / solved.gain_per_square_volt),
        )
    else:
        scale = np.linalg.norm(field) / (np.linalg.norm(cut.field) + 1e-100)
    ours, theirs = (np.linalg.norm(each, axis=1) for each in (field, scale * cut.field))
    difference = float(np.linalg.norm(theirs - ours) / (np.linalg.norm(ours) + 1e-12))
    return PatternMatch(scale * cut.field, bool(cut.gain), difference if solvable else None, field)


def _azimuth(degrees: Array) -> Array:
    return np.asarray((degrees.round(6) % 360).round(6) % 360)


def _refuse_conflicts(theta: Array, phi: Array, field: Array) -> None:
    _, first, which = np.unique(theta + 1j * phi, return_index=True, return_inverse=True)
    clash = np.abs(field - field[first][which]).max(axis=1) > 1e-3 * np.abs(field).max()
    if clash.any():
        where = f"theta {theta[clash][0]:g}°, phi {phi[clash][0]:g}°"
        raise InputError(f"{where} appears twice at one frequency, with different fields", "file")
