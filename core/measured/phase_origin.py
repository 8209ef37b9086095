"""The test of whether each port's phase is referred to the array's origin or to its element.

Between neighbouring directions, the phase of port n less that of port m steps by k·Δû·(c_n - c_m),
where c is a port's phase centre. The centres are fitted to the positions p as c = share·p, by least
squares. The share tells the origin, and the residual tells whether these are the files' positions.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # it loads `optimize` on first use

from ..geometry.frames import directions
from ..units import Array, wavenumber
from .port_patterns import WIDEST_STEP, PortPatterns

ORIGINS = ("array", "element")

_MARGIN = 0.3  # room for phase centres that are not quite at the feeds
_LEAST_TURN = 0.3  # radians of position phase, per radian of direction
_FREQUENCIES = 5
_UNSEEN = 0.02  # of the best: an axis along which the directions show a centre this badly
# A miss is in radians of phase per radian of direction: over a sphere, 1 is a phase centre about a
# quarter of a wavelength from its place. Coupling and long elements move centres about that far.
_LEAST_MISS = 0.7
_GROSS_MISS = 4.0
_SHARE_OF_SPACING = 0.4  # a miss under this much of the way to the nearest port is no mix-up
_CLEARLY_BETTER = 0.5  # of the miss that the given order leaves


@dataclass(frozen=True)
class PositionFit:
    """The result of fitting the ports' phase centres to their stated positions."""

    share: float  # of the position phase that the files hold: 1 for all, 0 for none; NaN if unseen
    miss: float = 0.0  # the fit's residual at the worst port; 0 if every port is near its place
    worst_port: int = 1
    better_rows: tuple[int, ...] = ()  # each port's position, from 1, if that order fits far better

    @property
    def origin(self) -> str | None:
        """The one of ORIGINS that the data show, or None if that is not clear."""
        if self.better_rows or self.miss > _GROSS_MISS:
            return None
        if abs(self.share) < _MARGIN:
            return "element"
        return "array" if abs(self.share - 1) < _MARGIN else None

    @property
    def doubt(self) -> str:
        """The reason, in words, why the positions may not be those of the files; or "" if none."""
        if abs(self.share + 1) < _MARGIN:
            return (
                "the phase runs against the positions, so check their order and signs, and that "
                "the files' time factor is exp(+jωt)"
            )
        for port, row in enumerate(self.better_rows, 1):
            if port != row:
                return (
                    f"the phase fits the positions far better in another order, with port {port} "
                    f"at position {row}, so check the order of the files and of the positions"
                )
        if self.miss:
            return (
                f"the phase of port {self.worst_port} does not fit its position well, so check "
                "the positions' order, axes and unit"
            )
        return ""


def fit_positions(patterns: PortPatterns, places: Array) -> PositionFit:
    """Fits the phase centres that the files show to places[port, 3], in metres."""
    normal, right, swept = _normal_equations(patterns, places)
    baselines = np.diff(places, axis=0)
    spread = np.einsum("nx,nxy,ny->", baselines, normal, baselines)
    seen = spread > _LEAST_TURN**2 * swept
    share = float((baselines * right).sum() / spread) if seen else np.nan
    if not swept:
        return PositionFit(share)

    # Scattering ripples the phase, but only the part that looks like a displacement is judged.
    nearer = float(share > 0.5)
    slope = np.clip(share, nearer - _MARGIN, nearer + _MARGIN) if seen else nearer
    residual = right - slope * np.einsum("nxy,ny->nx", normal, baselines)
    shifts = np.einsum("nxy,ny->nx", np.linalg.pinv(normal, _UNSEEN, hermitian=True), residual)
    centre_errors = np.vstack([np.zeros(3), shifts.cumsum(axis=0)])
    centre_errors, places = centre_errors - centre_errors.mean(axis=0), places - places.mean(axis=0)

    def phase_slope(offsets: Array) -> Array:
        """Gives the RMS phase slope of each displacement, in radians per radian of direction."""
        squared = np.einsum("...x,xy,...y->...", offsets, normal.sum(axis=0) / swept, offsets)
        return np.asarray(np.sqrt(np.abs(squared)))

    misses = phase_slope(centre_errors)
    nearest = np.sort(phase_slope(places[:, None] - places), axis=1)[:, 1]
    notable = misses * (misses > np.maximum(_LEAST_MISS, _SHARE_OF_SPACING * nearest))
    # Another order is tried with the array's origin: the elements' own would show no order.
    centres = slope * places + centre_errors
    better = _better_rows(phase_slope(centres[:, None] - places), misses) if notable.any() else ()
    return PositionFit(share, float(notable.max()), int(notable.argmax()) + 1, better)


def _better_rows(apart: Array, misses: Array) -> tuple[int, ...]:
    """Reassigns the ports to the positions, by the least sum of apart[port, position]².

    The result is each port's position from 1, or () unless that is clearly better than `misses`.
    """
    ports, rows = scipy.optimize.linear_sum_assignment(apart**2)
    moved = ports != rows
    left, before = np.linalg.norm(apart[ports, rows][moved]), np.linalg.norm(misses[moved])
    return tuple((rows + 1).tolist()) if left < _CLEARLY_BETTER * before else ()


def _normal_equations(patterns: PortPatterns, places: Array) -> tuple[Array, Array, float]:
    """Gives the normal equations for c_n - c_(n-1), the offsets between successive phase centres.

    The result is the matrices [pair, 3, 3], the right-hand sides [pair, 3], and the sum of the
    squared steps in direction under the same weights.
    """
    unit, baselines = directions(patterns.theta[:, None], patterns.phi), np.diff(places, axis=0)
    chosen = np.unique(np.linspace(0, len(patterns.frequencies) - 1, _FREQUENCIES).astype(int))
    normal, right, swept = np.zeros((len(baselines), 3, 3)), np.zeros((len(baselines), 3)), 0.0
    for index in chosen.tolist():
        field, k = patterns.field[:, index].astype(complex), wavenumber(patterns.frequencies[index])
        for axis, angles in enumerate((patterns.theta, patterns.phi)):
            starts = np.flatnonzero(np.diff(angles) <= WIDEST_STEP + 1e-9)
            before, after = (field.take(each, axis + 1) for each in (starts, starts + 1))
            steps = (after * before.conj()).sum(axis=-1).reshape(len(places), -1)  # [port, step]
            moved = (unit.take(starts + 1, axis) - unit.take(starts, axis)).reshape(-1, 3)
            relative = steps[1:] * steps[:-1].conj()
            is_short = np.abs(k * baselines @ moved.T) < 2  # a longer step may have wrapped
            weight = np.abs(relative) * is_short
            normal += k**2 * np.einsum("ns,sx,sy->nxy", weight, moved, moved, optimize=True)
            right += k * (weight * np.angle(relative)) @ moved
            swept += float((weight @ (moved**2).sum(axis=-1)).sum())
    return normal, right, swept
