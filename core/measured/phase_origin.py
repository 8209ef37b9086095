"""Whether each port's phase is referred to the array's origin, or to its own element.

Between neighbouring directions, the phase of port n less that of port m steps by k·Δû·(c_n - c_m),
where c is a port's phase centre. Fitted to the positions p as c = share·p, the slope tells the
origin. What is left over tells whether these are the files' positions at all.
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
_SHARE_OF_GAP = 0.4  # a miss under this much of the way to the nearest port is no mix-up
_CLEARLY_BETTER = 0.5  # of the miss that the given order leaves


@dataclass(frozen=True)
class PositionFit:
    share: float  # of the position phase that the files hold: 1 for all, 0 for none; NaN if unseen
    miss: float = 0.0  # the fit's residual at the worst port; 0 if every port is near its place
    worst_port: int = 1
    better_rows: tuple[int, ...] = ()  # each port's position, from 1, if that order fits far better

    @property
    def origin(self) -> str | None:
        """Which of ORIGINS the data show, or None unless it is clear."""
        if self.better_rows or self.miss > _GROSS_MISS:
            return None
        if abs(self.share) < _MARGIN:
            return "element"
        return "array" if abs(self.share - 1) < _MARGIN else None

    @property
    def doubt(self) -> str:
        """Why the positions may not be those of the files, in words; or else ""."""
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
    """How the files' phases fit places[port, 3], in metres."""
    normal, right, swept = _normal_equations(patterns, places)
    gaps = np.diff(places, axis=0)
    spread = np.einsum("nx,nxy,ny->", gaps, normal, gaps)
    seen = spread > _LEAST_TURN**2 * swept
    share = float((gaps * right).sum() / spread) if seen else np.nan
    if not swept:
        return PositionFit(share)

    # Scattering ripples the phase, but only the part that looks like a displacement is judged.
    nearer = float(share > 0.5)
    slope = np.clip(share, nearer - _MARGIN, nearer + _MARGIN) if seen else nearer
    left_over = right - slope * np.einsum("nxy,ny->nx", normal, gaps)
    shifts = np.einsum("nxy,ny->nx", np.linalg.pinv(normal, _UNSEEN, hermitian=True), left_over)
    strays = np.vstack([np.zeros(3), shifts.cumsum(axis=0)])
    strays, places = strays - strays.mean(axis=0), places - places.mean(axis=0)

    def turn_of(offsets: Array) -> Array:
        squared = np.einsum("...x,xy,...y->...", offsets, normal.sum(axis=0) / swept, offsets)
        return np.asarray(np.sqrt(np.abs(squared)))

    misses = turn_of(strays)
    nearest = np.sort(turn_of(places[:, None] - places), axis=1)[:, 1]
    notable = misses * (misses > np.maximum(_LEAST_MISS, _SHARE_OF_GAP * nearest))
    # Another order is tried with the array's origin: the elements' own would show no order.
    centres = slope * places + strays
    better = _better_rows(turn_of(centres[:, None] - places), misses) if notable.any() else ()
    return PositionFit(share, float(notable.max()), int(notable.argmax()) + 1, better)


def _better_rows(apart: Array, misses: Array) -> tuple[int, ...]:
    """The best position for each port, by apart[port, position], if it beats `misses` clearly."""
    ports, rows = scipy.optimize.linear_sum_assignment(apart**2)
    moved = ports != rows
    left, before = np.linalg.norm(apart[ports, rows][moved]), np.linalg.norm(misses[moved])
    return tuple((rows + 1).tolist()) if left < _CLEARLY_BETTER * before else ()


def _normal_equations(patterns: PortPatterns, places: Array) -> tuple[Array, Array, float]:
    """Of the least-squares fit of c_n - c_(n-1), as [pair, 3, 3] and [pair, 3]; and the sum of
    the squared steps in direction, under the same weights."""
    unit, gaps = directions(patterns.theta[:, None], patterns.phi), np.diff(places, axis=0)
    chosen = np.unique(np.linspace(0, len(patterns.frequencies) - 1, _FREQUENCIES).astype(int))
    normal, right, swept = np.zeros((len(gaps), 3, 3)), np.zeros((len(gaps), 3)), 0.0
    for index in chosen.tolist():
        field, k = patterns.field[:, index].astype(complex), wavenumber(patterns.frequencies[index])
        for axis, angles in enumerate((patterns.theta, patterns.phi)):
            starts = np.flatnonzero(np.diff(angles) <= WIDEST_STEP + 1e-9)
            before, after = (field.take(each, axis + 1) for each in (starts, starts + 1))
            steps = (after * before.conj()).sum(axis=-1).reshape(len(places), -1)  # [port, step]
            moved = (unit.take(starts + 1, axis) - unit.take(starts, axis)).reshape(-1, 3)
            relative = steps[1:] * steps[:-1].conj()
            is_short = np.abs(k * gaps @ moved.T) < 2  # a longer step may have wrapped
            weight = np.abs(relative) * is_short
            normal += k**2 * np.einsum("ns,sx,sy->nxy", weight, moved, moved, optimize=True)
            right += k * (weight * np.angle(relative)) @ moved
            swept += float((weight @ (moved**2).sum(axis=-1)).sum())
    return normal, right, swept
