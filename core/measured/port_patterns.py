"""One complex far field for each port of a real array, on one grid of frequencies and angles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from ..errors import InputError, brief
from ..geometry.frames import directions
from ..interpolation import spline_weights
from ..memory import PASSING, Memo
from ..scenario.arrays import MAX_ELEMENTS
from ..scenario.scenario import in_band
from ..units import AVAILABLE_POWER, ETA, GHZ, Array
from .far_field import MeasuredPattern, MeasuredPatterns

WIDEST_STEP = np.radians(30)  # directions further apart than this have nothing between them
_MOST_VALUES = 20_000_000
_SAMPLED = 400  # directions that stand for all, in judging delay and smoothness

_by_phi: Memo[Array] = Memo(PASSING)  # a periodic spline takes longer to make than to use
FACING = 0.3  # the length of `strongest_direction` from which a side is favoured
_NO_FIELD = 1e-6  # of a port's strongest, which is about a file's last digit
_PER_WATT = 2 * np.pi / ETA  # gain per square volt of r·E


@dataclass(frozen=True, eq=False)
class PortPatterns:
    """The embedded element patterns of an array. Frequencies are in hertz and angles in radians."""

    names: tuple[str, ...]
    frequencies: Array
    theta: Array
    phi: Array
    field: Array  # [port, frequency, theta, phi, (E_theta, E_phi)]: r·E for 1 V behind 50 ohms
    gain_kind: str  # what that gives; empty if the files state no power, and 1 W is assumed
    holds: str  # the whole "field", or the "theta", "phi" or "total" alone
    has_phase: bool = True  # as every array's has

    @classmethod
    def of(cls, files: Sequence[tuple[str, MeasuredPatterns]]) -> Self:
        """Gathers one named file for each port.

        It raises InputError unless every file has phases, and all share one grid.
        """
        if not 2 <= len(files) <= MAX_ELEMENTS:
            raise InputError(
                f"an array needs one far-field file for each of 2 to {MAX_ELEMENTS} ports, "
                f"but {len(files)} {'was' if len(files) == 1 else 'were'} given",
                "patterns",
            )
        for name, file in files:
            if not all(each.has_phase for each in file.patterns):
                raise InputError(
                    f"{brief(name)} has no phase, so it gives no delay, angle or beam; export the "
                    "complex field, or open it alone to lay it over the model",
                    "patterns",
                )
        return cls.gathered(files)

    @classmethod
    def gathered(cls, files: Sequence[tuple[str, MeasuredPatterns]]) -> Self:
        """Puts any number of files on one grid, whether or not they have phases."""
        (lead_name, lead), frequencies = files[0], files[0][1].frequencies
        first = lead.patterns[0]
        theta, phi = _axes(first)
        if (size := len(files) * len(frequencies) * len(theta) * len(phi)) > _MOST_VALUES:
            raise InputError(
                f"{brief(lead_name)} and the others span {size:,} ports, frequencies and "
                f"directions, but may span {_MOST_VALUES:,}; export a regular grid of 5°",
                "patterns",
            )
        if not in_band(frequencies).any():
            raise InputError(f"{brief(lead_name)} has no frequency from 0.5 to 18 GHz", "patterns")
        field = np.empty((len(files), len(frequencies), len(theta), len(phi), 2), np.complex64)
        for port, (name, file) in enumerate(files):
            _check_alike(name, file, lead_name, lead)
            for index, each in enumerate(file.patterns):
                to_gain = each.gain[1] if each.gain else _PER_WATT
                scale = np.sqrt(to_gain / _PER_WATT * AVAILABLE_POWER)
                field[port, index] = scale * _gridded(name, each, theta, phi)
        names = tuple(name for name, _ in files)
        angles = np.radians(theta), np.radians(phi)
        return cls(names, frequencies, *angles, field, _kind(first), first.holds, first.has_phase)

    def reordered(self, order: Sequence[int]) -> Self:
        """Gives the same far fields, with port n + 1 being the one that had the index order[n]."""
        names = tuple(self.names[each] for each in order)
        return replace(self, names=names, field=self.field[list(order)])

    def weights(self, theta: Array, phi: Array) -> tuple[Array, Array]:
        """Gives the spline weights[wanted, own] for θ and for φ. They are zero without data."""
        round_the_circle = partial(
            spline_weights, self.phi, phi, widest=WIDEST_STEP, period=2 * np.pi
        )
        return (
            spline_weights(self.theta, theta, widest=WIDEST_STEP),
            _by_phi.get((self.phi.tobytes(), phi.tobytes()), round_the_circle),
        )

    def is_silent(self, port: int, theta: Array, phi: Array) -> Array:
        """Says where the files hold no field round a direction, as [theta, phi, polarisation].

        That happens behind a wall. A spline would ring there, and give a phase where there is no
        field.
        """
        if not (silent := self._silent[port]).any():
            return np.zeros((len(theta), len(phi), 2), bool)
        by_theta, by_phi = (
            spline_weights(own, wanted, 1, WIDEST_STEP, period) > 1e-6
            for own, wanted, period in ((self.theta, theta, 0), (self.phi, phi, 2 * np.pi))
        )
        return np.asarray(~np.einsum("at,bp,tpe->abe", by_theta, by_phi, ~silent, optimize=True))

    @cached_property
    def _silent(self) -> Array:
        """Whether the field is zero at every frequency, as [port, theta, phi, polarisation]."""
        sizes = np.array([np.abs(each).max(axis=0) for each in self.field])
        return np.asarray(sizes <= _NO_FIELD * sizes.max(axis=(1, 2, 3), keepdims=True))

    @cached_property
    def identity(self) -> object:
        """A key for caches, which does not keep the field alive."""
        return object()

    @cached_property
    def sample(self) -> tuple[Array, Array]:
        """A sample of the directions: unit vectors [direction, 3], and field[port, f, direction,
        2]."""
        every = directions(self.theta[:, None], self.phi).reshape(-1, 3)
        some = np.unique(np.linspace(0, len(every) - 1, _SAMPLED).astype(int))
        return every[some], self.field.reshape(*self.field.shape[:2], -1, 2)[:, :, some]

    @cached_property
    def strongest_direction(self) -> Array:
        """The mean of the unit vectors, weighted by power. It is short if no side is favoured."""
        power = (np.abs(self.field[:, len(self.frequencies) // 2]) ** 2).sum(axis=(0, -1))
        power = power * (np.sin(self.theta)[:, None] + 1e-6)
        every = directions(self.theta[:, None], self.phi)
        return np.asarray(np.einsum("tp,tpx->x", power, every) / power.sum())

    @property
    def cut(self) -> tuple[str, float] | None:
        """The cut's plane and its angle in degrees, if the files hold only one cut."""
        if len(self.theta) == 1:
            return "azimuth", float(np.degrees(self.theta[0]).round(6))
        planes = np.unique(np.degrees(self.phi).round(6) % 180)
        return ("elevation", float(planes[0])) if len(planes) == 1 else None

    @property
    def coverage(self) -> str:
        """The directions that the files hold, in words."""
        if self.cut:
            plane, at = self.cut
            return f"one cut only, in {plane} at {'θ' if plane == 'azimuth' else 'φ'} = {at:g}°"
        return _grid_text(np.degrees(self.theta), np.degrees(self.phi))

    @property
    def band_text(self) -> str:
        return band_text(self.frequencies)


def _kind(pattern: MeasuredPattern) -> str:
    return pattern.gain[0] if pattern.gain else ""


def _axes(pattern: MeasuredPattern) -> tuple[Array, Array]:
    """Gives the distinct θ and φ in degrees. A pole may be listed under any φ, so it adds none."""
    off_pole = pattern.theta_deg % 180 != 0
    return np.unique(pattern.theta_deg), np.unique(pattern.phi_deg[off_pole | ~off_pole.any()])


def _check_alike(name: str, file: MeasuredPatterns, lead_name: str, lead: MeasuredPatterns) -> None:
    """Raises InputError unless a file has the first one's grids, scale and polarisations."""

    def differ(what: str, own: str, leads: str) -> InputError:
        return InputError(
            f"the {what} differ between ports: {brief(name)} has {own}, but {brief(lead_name)} "
            f"has {leads}; export every port alike",
            "patterns",
        )

    if not _same(file.frequencies / GHZ, lead.frequencies / GHZ):
        raise differ("frequency grids", *(band_text(each.frequencies) for each in (file, lead)))
    first, axes = lead.patterns[0], _axes(lead.patterns[0])
    for each in file.patterns:
        if not all(map(_same, own := _axes(each), axes)):
            raise differ("angle grids", _grid_text(*own), _grid_text(*axes))
        if _kind(each) != _kind(first):
            raise differ("scales", *(_kind(p) or "no stated power" for p in (each, first)))
        if each.holds != first.holds:
            held = ("both" if p.holds == "field" else f"only {p.holds}" for p in (each, first))
            raise differ("polarisations", *held)


def _same(one: Array, other: Array) -> bool:
    return len(one) == len(other) and bool(np.abs(one - other).max() < 1e-5)


def _gridded(name: str, pattern: MeasuredPattern, theta: Array, phi: Array) -> Array:
    """Gives the pattern's field[theta, phi, 2], or raises InputError if a direction is missing."""
    grid = np.full((len(theta), len(phi), 2), np.nan, complex)
    rows = np.searchsorted(theta, pattern.theta_deg - 1e-4)
    columns = np.searchsorted(phi, pattern.phi_deg - 1e-4).clip(max=len(phi) - 1)
    for row in np.flatnonzero(theta % 180 == 0):  # one reading at a pole gives every azimuth's
        reading = int((rows == row).argmax())
        turn = np.radians(phi - pattern.phi_deg[reading]) * (1 if theta[row] == 0 else -1)
        along, across = pattern.field[reading]
        grid[row, :, 0] = along * np.cos(turn) + across * np.sin(turn)
        grid[row, :, 1] = across * np.cos(turn) - along * np.sin(turn)
    on_grid = np.abs(phi[columns] - pattern.phi_deg) < 1e-4
    grid[rows[on_grid], columns[on_grid]] = pattern.field[on_grid]
    if (missing := np.argwhere(np.isnan(grid[..., 0]))).size:
        row, column = missing[0]
        raise InputError(
            f"{brief(name)} lacks θ = {theta[row]:g}°, φ = {phi[column]:g}°; an array's files must "
            "have every φ at every θ, or one cut",
            "patterns",
        )
    return grid


def _grid_text(theta_deg: Array, phi_deg: Array) -> str:
    return " by ".join(
        f"{name} = {each[0]:g}°"
        if len(each) == 1
        else f"{len(each)} values of {name} from {each[0]:g}° to {each[-1]:g}°"
        for name, each in (("θ", theta_deg), ("φ", phi_deg))
    )


def band_text(frequencies: Array) -> str:
    low, high = frequencies[[0, -1]] / GHZ
    if len(frequencies) == 1:
        return f"one frequency, {low:.5g} GHz"
    return f"{len(frequencies)} frequencies from {low:.5g} to {high:.5g} GHz"
