"""Whether each port's phase is referred to the array's origin, or to its own element."""

import numpy as np

from ..solver.scene import directions
from ..units import Array, wavenumber
from .port_patterns import WIDEST_STEP, PortPatterns

ORIGINS = ("array", "element")

_MARGIN = 0.3  # room for phase centres that are not quite at the feeds
_LEAST_TURN = 0.3  # radians of position phase, per radian of direction
_FREQUENCIES = 5


def position_share(patterns: PortPatterns, places: Array) -> float:
    """How much of the position phase k·û·(p_n - p_m) the files hold: 1 for all, and 0 for none.

    It is the slope of each port's phase steps between neighbouring directions, less those of the
    port before, against the position phase's. NaN if the directions cannot tell.
    """
    unit = directions(patterns.theta[:, None], patterns.phi)
    chosen = np.unique(np.linspace(0, len(patterns.frequencies) - 1, _FREQUENCIES).astype(int))
    sums = np.zeros(3)
    for index in chosen.tolist():
        field, k = patterns.field[:, index].astype(complex), wavenumber(patterns.frequencies[index])
        for axis, angles in enumerate((patterns.theta, patterns.phi)):
            starts = np.flatnonzero(np.diff(angles) <= WIDEST_STEP + 1e-9)
            before, after = (field.take(each, axis + 1) for each in (starts, starts + 1))
            steps = (after * before.conj()).sum(axis=-1)  # [port, theta, phi]
            moved = unit.take(starts + 1, axis) - unit.take(starts, axis)
            expected = k * np.einsum("tpx,nx->ntp", moved, np.diff(places, axis=0))
            relative = steps[1:] * steps[:-1].conj()
            weight = np.abs(relative) * (np.abs(expected) < 2)  # a longer step may have wrapped
            terms = expected * np.angle(relative), expected**2, (moved**2).sum(axis=-1)
            sums += [(weight * each).sum() for each in terms]
    fit, spread, swept = sums
    return float(fit / spread) if spread > _LEAST_TURN**2 * swept else np.nan


def origin_shown_by(share: float) -> str | None:
    """Which of ORIGINS a `position_share` shows, or None unless it is clear."""
    return "element" if abs(share) < _MARGIN else "array" if abs(share - 1) < _MARGIN else None


def is_reversed(share: float) -> bool:
    """Whether the share is near -1, as with positions in the opposite order, or with exp(-jwt)."""
    return abs(share + 1) < _MARGIN
