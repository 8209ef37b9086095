"""A smooth curve through noisy readings against angle, with their outliers left out.

The curve is the mean of a Gaussian process with a squared-exponential kernel. Processes of many
heights, lengths and noise levels are averaged by their marginal likelihood, so the readings
themselves decide how much detail the curve has.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from ..units import Array
from .curve import wrapped

_MOST_GROUPS = 91  # of readings; with more angles than this, neighbours share a group
_LENGTHS = np.radians([8, 12, 18, 27, 40, 60])  # of the kernel
# These two are in units of the readings' own spread about their trend.
_HEIGHTS = np.geomspace(0.03, 10, 8)
_NOISES = np.geomspace(0.003, 1.5, 12)
_TREND_HEIGHT = 100  # so large that the trend is free
_UNLIKELY = 0.01  # of the greatest likelihood; such processes are left out of the average
_OUTLYING = 4  # standard deviations
_MOST_PASSES = 5
_FEWEST_AGREEING = 4  # repeated readings that confirm each other
_MEDIAN_WINDOW = 11  # groups, so that a run of several outliers is still a minority
_NORMAL_PER_MEDIAN = 1.4826  # a normal distribution's standard deviation over its median deviation
_LEAST_PHASE_NOISE, _LEAST_RANGE_NOISE = np.radians(1), 0.005  # nothing that near is an outlier
_LONGEST_BASELINE = 40  # as k·d, which is over six wavelengths


@dataclass(frozen=True, eq=False)
class SmoothFit:
    angle: Array  # [sample] of the curve
    curve: Array  # [sample]
    uncertainty: Array  # [sample]: the curve's standard deviation
    reading_angle: Array  # [reading]
    residuals: Array  # [reading]: each reading less the curve
    is_outlier: Array  # [reading]
    is_repeated: Array  # [reading]: most of the readings at its angle agree with it

    @property
    def scatter(self) -> float:
        """Gives the RMS distance from the curve of the readings that were kept."""
        return float(np.sqrt(np.mean(self.residuals[~self.is_outlier] ** 2)))

    def furthest_repeats(self, reach: float) -> tuple[float, float] | None:
        """Finds the angle, within ±`reach`, whose repeated readings the curve misses by most. Gives
        it with their mean distance, or None if their own scatter explains every such miss."""
        chosen = self.is_repeated & (np.abs(self.reading_angle) <= reach + 1e-9)
        if not chosen.any():
            return None
        angle = self.reading_angle[chosen]
        groups = _grouped(angle, self.residuals[chosen], _group_numbers(angle))
        misses = np.abs(groups.mean) * (groups.mean**2 > _OUTLYING**2 * groups.mean_variance)
        worst = misses.argmax()
        return (float(groups.angle[worst]), float(misses[worst])) if misses.any() else None


class _Groups(NamedTuple):
    """The readings, gathered by angle."""

    angle: Array
    mean: Array
    mean_variance: Array  # from the scatter among repeated readings; 0 if none is repeated


def smooth_phase(angle: Array, phase: Array) -> SmoothFit:
    """Fits phases that may be wrapped. The curve is unwrapped."""
    full_scale, offset = _best_sine(angle, phase)
    return _fit(
        angle, phase, lambda at: offset + full_scale * np.sin(at), wrapped, _LEAST_PHASE_NOISE
    )


def smooth_range(angle: Array, error: Array) -> SmoothFit:
    """Fits errors of range, in metres."""
    middle = float(np.median(error))
    return _fit(angle, error, lambda at: np.full(len(at), middle), np.asarray, _LEAST_RANGE_NOISE)


def _best_sine(angle: Array, phase: Array) -> tuple[float, float]:
    """Gives k·d and the offset of the ideal pair that matches best. Phasors are matched, which
    neither wraps nor a minority of outliers can mislead."""
    group = _group_numbers(angle)
    counts = np.bincount(group)
    sine = np.sin(np.bincount(group, angle) / counts)
    phasors = (np.bincount(group, np.cos(phase)) + 1j * np.bincount(group, np.sin(phase))) / counts
    longest = min(_LONGEST_BASELINE, np.pi / np.median(np.diff(sine)))  # the sampling theorem
    tried = np.linspace(-longest, longest, 1601)
    matches = np.exp(-1j * np.outer(tried, sine)) @ phasors
    best = np.abs(matches).argmax()
    return float(tried[best]), float(np.angle(matches[best]))


def _fit(
    angle: Array,
    values: Array,
    trend: Callable[[Array], Array],
    nearest: Callable[[Array], Array],
    least_noise: float,
) -> SmoothFit:
    """Fits what the `trend` leaves. `nearest` takes the whole turns off a difference of phases."""
    group, left = _group_numbers(angle), nearest(values - trend(angle))
    samples = np.linspace(angle.min(), angle.max(), 181)
    # A running median starts the fit, as outliers cannot pull it.
    medians = scipy.ndimage.median(left, group, np.arange(group.max() + 1))
    fitted = scipy.ndimage.median_filter(medians, _MEDIAN_WINDOW, mode="mirror")[group]
    residuals = nearest(left - fitted)
    far = _OUTLYING * max(_deviation(residuals), 4 * least_noise)
    # Readings that repeat each other are believed, unless both neighbouring angles contradict them.
    is_repeated = _agreeing(nearest(left - medians[group]), group, least_noise)
    is_spike = np.abs(medians - scipy.ndimage.median_filter(medians, 3, mode="nearest")) > far
    is_believed = is_repeated & ~is_spike[group]
    is_kept = is_believed | (np.abs(residuals) < far)
    for _ in range(_MOST_PASSES):
        groups = _grouped(angle[is_kept], (fitted + residuals)[is_kept], group[is_kept])
        curve, uncertainty, noise = _posterior(groups, samples, least_noise)
        fitted = np.interp(angle, samples, curve)
        residuals = nearest(left - fitted)
        noise = max(noise, _deviation(residuals), least_noise)
        expected = np.hypot(noise, np.interp(angle, samples, uncertainty))
        was_kept, is_kept = is_kept, is_believed | (np.abs(residuals) < _OUTLYING * expected)
        if (is_kept == was_kept).all():
            break
    curve += trend(samples)
    return SmoothFit(samples, curve, uncertainty, angle, residuals, ~is_kept, is_repeated)


def _agreeing(from_median: Array, group: Array, least_noise: float) -> Array:
    """Marks the readings that lie near their group's median, if most of that group's do."""
    counts = np.bincount(group)
    if not (in_large_group := counts[group] >= _FEWEST_AGREEING).any():
        return np.asarray(in_large_group)
    noise = max(_deviation(from_median[in_large_group]), least_noise)
    is_near = np.abs(from_median) < _OUTLYING * noise
    agreeing = np.bincount(group, is_near)
    return np.asarray(is_near & ((agreeing >= _FEWEST_AGREEING) & (2 * agreeing > counts))[group])


def _deviation(residuals: Array) -> float:
    """Estimates a standard deviation from the median deviation, which outliers do not inflate."""
    return float(_NORMAL_PER_MEDIAN * np.median(np.abs(residuals)))


def _group_numbers(angle: Array) -> Array:
    """Gives each reading the number of its group. Groups are numbered by rising angle."""
    distinct, numbers = np.unique(angle.round(6), return_inverse=True)
    if len(distinct) > _MOST_GROUPS:
        steps = (angle - angle.min()) / np.ptp(angle) * (_MOST_GROUPS - 1)
        numbers = np.unique(steps.round(), return_inverse=True)[1]
    return numbers


def _grouped(angle: Array, values: Array, group: Array) -> _Groups:
    _, group, counts = np.unique(group, return_inverse=True, return_counts=True)
    mean = np.bincount(group, values) / counts
    variance = ((values - mean[group]) ** 2).sum() / max(len(values) - len(counts), 1)
    return _Groups(np.bincount(group, angle) / counts, mean, variance / counts)


def _posterior(groups: _Groups, samples: Array, least_noise: float) -> tuple[Array, Array, float]:
    """Gives the curve's mean and standard deviation at the `samples`, and the noise that is found
    in the groups' means beyond what their repeats explain."""
    unit = max(float(groups.mean.std()), least_noise)
    values, own_variance = groups.mean / unit, groups.mean_variance / unit**2
    shapes = list(product(_HEIGHTS.tolist(), _LENGTHS.tolist()))
    kernels = {each: _kernel(groups.angle, groups.angle, *each) for each in shapes}
    processes = list(product(shapes, _NOISES.tolist()))

    def whiten(shape: tuple[float, float], noise: float, columns: Array) -> tuple[Array, float]:
        """Gives L⁻¹·columns and log det L, where L·Lᵀ is the covariance of the groups' means."""
        lower = np.linalg.cholesky(kernels[shape] + np.diag(own_variance + noise**2))
        whitened = scipy.linalg.solve_triangular(lower, columns, lower=True, check_finite=False)
        return whitened, np.log(np.diag(lower)).sum()

    def log_likelihood(shape: tuple[float, float], noise: float) -> float:
        whitened, log_determinant = whiten(shape, noise, values)
        return float(-whitened @ whitened / 2 - log_determinant)

    def moments(shape: tuple[float, float], noise: float) -> Array:
        """Gives one process's mean and mean square at the samples, and its noise."""
        columns = np.column_stack([values, _kernel(groups.angle, samples, *shape)])
        whitened = whiten(shape, noise, columns)[0]
        mean, explained = whitened[:, 0] @ whitened[:, 1:], (whitened[:, 1:] ** 2).sum(axis=0)
        variance = np.diag(_kernel(samples, samples, *shape)) - explained
        return np.array([mean, mean**2 + variance, np.full(len(samples), noise)])

    logs = np.array([log_likelihood(*each) for each in processes])
    weights = np.exp(logs - logs.max())
    likely = np.flatnonzero(weights > _UNLIKELY)
    each_own = [moments(*processes[index]) for index in likely]
    mean, square, noise = np.average(each_own, axis=0, weights=weights[likely])
    return unit * mean, unit * np.sqrt(np.maximum(square - mean**2, 0)), unit * noise[0]


def _kernel(rows: Array, columns: Array, height: float, length: float) -> Array:
    """Gives the covariance of a free constant, a free multiple of sin(angle) and a ripple."""
    ripple = np.exp(-(((rows[:, None] - columns) / length) ** 2) / 2)
    trend = 1 + np.outer(np.sin(rows), np.sin(columns))
    return np.asarray(height**2 * ripple + _TREND_HEIGHT**2 * trend)
