"""Aliases: the other angles at which a pair's own phase difference is the same.

They are read from the array's curve of phase against angle, and not from that of two ideal points.
Coupling steepens that curve or turns it back, so a pair under half a wavelength may have some.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..geometry.frames import directions
from ..interpolation import runs_of
from ..units import Array

TURNED_BACK = np.radians(1)  # of phase; less than this is lost in any receiver's noise
_SAME_ANGLE = np.radians(0.5)
_SLACK = 1e-9


class Readings(NamedTuple):
    """A pair's phase difference in some directions, held as its departure from the ideal."""

    theta: Array  # [direction]
    phi: Array
    angle: Array  # from the pair's broadside
    error: Array  # of the phase difference, from full_scale · sin(angle); NaN with no signal
    baseline: Array  # (x, y, z)
    full_scale: float  # k·d


def aliases_of(wanted: Readings, known: Readings) -> Array:
    """Gives the alias angles [alias, direction] of the `wanted` directions, in radians.

    The curve of phase against angle is drawn through the `known` directions. Each row follows one
    monotonic branch of it, and is NaN where that branch has no alias.
    """
    rows: dict[tuple[int, int], Array] = {}
    for asked, held in _half_circles(wanted, known):
        held = held[np.argsort(known.angle[held], kind="stable")]
        if not (heard := np.flatnonzero(np.isfinite(known.error[held]))).size:
            continue
        angle, error = known.angle[held[heard]], np.unwrap(known.error[held[heard]])
        curve, own = known.full_scale * np.sin(angle) + error, wanted.angle[asked]
        # Each wanted phase gets the whole turns that the curve has at its angle.
        near = np.interp(own, angle, error)
        off = np.angle(np.exp(1j * (wanted.error[asked] - near)))
        phase = wanted.full_scale * np.sin(own) + near + off
        most = int(np.ptp(curve) / (2 * np.pi)) + 1
        turns = np.arange(-most, most + 1)
        branches = (each for run in runs_of(heard, 1) for each in _monotonic(curve, run))
        for number, branch in enumerate(branches):
            found = _crossings(angle[branch], error[branch], known, phase, turns)
            is_own = (own >= angle[branch][0] - _SLACK) & (own <= angle[branch][-1] + _SLACK)
            found[most, is_own | (np.abs(found[most] - own) < _SAME_ANGLE)] = np.nan
            for turn in np.flatnonzero(np.isfinite(found).any(axis=1)).tolist():
                row = rows.setdefault((number, turn - most), np.full(len(wanted.angle), np.nan))
                row[asked] = found[turn]
    return np.array([*rows.values()] or [np.full(len(wanted.angle), np.nan)])


def _crossings(angle: Array, error: Array, known: Readings, phase: Array, turns: Array) -> Array:
    """Gives the angles [turn, direction] at which a monotonic branch has the phase + 2π·turn."""
    # The curve is nearly straight against the sine, so that is what is interpolated.
    sine = np.sin(angle)
    curve = known.full_scale * sine + error
    sign = 1 if curve[-1] >= curve[0] else -1
    sought = sign * (phase + 2 * np.pi * turns[:, None])
    found = np.interp(sought, np.maximum.accumulate(sign * curve), sine, np.nan, np.nan)
    return np.asarray(np.arcsin(found))


def _monotonic(curve: Array, run: slice) -> Iterator[slice]:
    """Splits a run of the curve into monotonic branches, ignoring reversals under `TURNED_BACK`."""
    values, ends = curve.tolist(), [run.start]
    sign, furthest = 0, run.start
    for index in range(run.start + 1, run.stop):
        change = values[index] - values[furthest]
        if sign * change > 0:
            furthest = index
        elif abs(change) > TURNED_BACK:
            ends += [furthest] if sign else []
            sign, furthest = 1 if change > 0 else -1, index
    return (slice(first, last + 1) for first, last in pairwise([*ends, run.stop - 1]))


def _half_circles(wanted: Readings, known: Readings) -> Iterator[tuple[Array, Array]]:
    """Gives the indices of the wanted and of the known directions on each half circle.

    Along such a half, the angle from broadside runs once from −90° to 90°. The halves are taken
    apart because a pair always confuses its front with its back.
    """
    is_upright = not known.baseline[:2].round(12).any()
    is_one_plane = np.ptp(np.abs(np.sin(known.phi - known.phi[0]))) < _SLACK
    normal = np.array([0, 0, 1])
    if is_upright:  # each azimuth has a half circle of its own
        circles = wanted.phi, known.phi
    elif is_one_plane:
        circles = np.zeros(len(wanted.phi)), np.zeros(len(known.phi))
        normal = directions(np.array(np.pi / 2), known.phi[0] + np.pi / 2)
    else:
        circles = wanted.theta, known.theta
    across = np.cross(normal, known.baseline / np.linalg.norm(known.baseline))
    wanted_side, known_side = (
        directions(each.theta, each.phi) @ across for each in (wanted, known)
    )
    # A direction at the very end belongs to both halves. It goes to the one with more samples.
    front = 1 if (known_side > _SLACK).sum() >= (known_side < -_SLACK).sum() else -1
    in_front = front * wanted_side > -_SLACK
    for circle in np.unique(circles[0]).tolist():
        for side, is_asked in ((front, in_front), (-front, ~in_front)):
            if (asked := np.flatnonzero((circles[0] == circle) & is_asked)).size:
                yield asked, np.flatnonzero((circles[1] == circle) & (side * known_side > -_SLACK))
