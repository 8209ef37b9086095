"""A pattern's highest and lowest gain, found between its samples and not only on them."""

from collections.abc import Callable

import numpy as np
from scipy.fft import next_fast_len

from ..scenario.driven import DrivenArray
from ..units import Array, wavenumber
from .field_of_view import FieldOfView

_OVERSAMPLING = 8
_PEAK_SLACK = 0.02  # of the range: more than a peak can rise between samples
_ZOOMS, _ZOOM_POINTS = 3, 7
_LOBES_TRIED = 3
_ALL_ROUND = FieldOfView()


def circle_steps(scenario: DrivenArray, frequency: float, view: FieldOfView = _ALL_ROUND) -> int:
    """Gives how many samples round a circle determine the field on it, as a multiple of 360.

    Sources within a radius R give no azimuthal harmonics much past the order k·R.
    """
    size = wavenumber(frequency) * scenario.reach
    if scenario.plane or not view.is_all_round:  # only close samples find a part's extremes
        return 360 * int(min(np.ceil(size / 14), 5 + np.ceil(size / 150)))
    return 360 * int(np.ceil(_harmonic_steps(size) / 360))


def fewest_steps(scenario: DrivenArray, frequency: float, view: FieldOfView) -> int:
    """Gives the fewest samples that determine the field round a circle, when none is plotted."""
    if scenario.is_known_all_round and view.is_all_round:
        return _harmonic_steps(wavenumber(frequency) * scenario.reach)
    return circle_steps(scenario, frequency, view)


def _harmonic_steps(size: float) -> int:
    """Gives the Nyquist count of samples round a circle for k·R = `size`, with a margin."""
    return 8 * int(np.ceil((size + 4 * size ** (1 / 3) + 2) / 4))


def view_extremes(scenario: DrivenArray, field: Array, view: FieldOfView) -> tuple[Array, Array]:
    """Gives the least and greatest |field|² of an azimuth cut, within the field of view."""
    if view.is_all_round:
        return circle_extremes(scenario, field)
    phi = np.linspace(0, 2 * np.pi, field.shape[-2], endpoint=False)
    return _sampled_extremes(field[..., view.holds(np.pi / 2, phi), :])


def _sampled_extremes(field: Array) -> tuple[Array, Array]:
    power = (np.abs(field) ** 2).sum(axis=-1)
    return np.fmin.reduce(power, axis=-1), np.fmax.reduce(power, axis=-1)


def circle_extremes(scenario: DrivenArray, field: Array) -> tuple[Array, Array]:
    """Gives the least and greatest |field|² round a circle, by Fourier interpolation.

    The field is [..., sample, polarisation], with at least `fewest_steps` even samples. If it is
    not known all round, the extremes are those of the samples.
    """
    if not scenario.is_known_all_round:
        return _sampled_extremes(field)
    field = np.moveaxis(field, -1, 0)
    harmonics = np.fft.fft(field[: 1 + field[1:].any()], norm="forward")
    steps = field.shape[-1]
    present = np.abs(harmonics).reshape(-1, steps).max(axis=0)
    order = np.abs(np.fft.fftfreq(steps, 1 / steps))
    top = int(order[present >= 1e-6 * present.max()].max().clip(1, steps // 2 - 1))
    # The power has harmonics up to twice the field's, so that many samples fix it.
    padded = np.zeros((*harmonics.shape[:-1], next_fast_len(4 * top + 1, real=True)), complex)
    padded[..., : top + 1], padded[..., -top:] = harmonics[..., : top + 1], harmonics[..., -top:]
    samples = np.fft.ifft(padded, norm="forward")
    coarse = (samples.real**2 + samples.imag**2).sum(axis=0)
    count = _OVERSAMPLING * padded.shape[-1]
    power = np.fft.irfft(np.fft.rfft(coarse, norm="forward"), count, norm="forward")
    return np.maximum(-highest_crest(-power)[1], 0), highest_crest(power)[1]


def highest_crest(values: Array) -> tuple[Array, Array]:
    """Gives the index and the interpolated height of the highest peak along the last axis.

    The samples are periodic, and must be close enough that no peak lies far above them.
    """
    flat = values.reshape(-1, values.shape[-1])
    high, low = flat.max(axis=1), flat.min(axis=1)
    near = np.flatnonzero(~(flat < (high - _PEAK_SLACK * (high - low))[:, None]))
    rows, columns = np.divmod(near, flat.shape[1])
    around = (flat[rows, (columns + step) % flat.shape[1]] for step in (-1, 0, 1))
    heights, starts = _parabolic_peaks(*around), np.searchsorted(rows, np.arange(len(flat)))
    best = np.maximum.reduceat(heights, starts)
    first = np.minimum.reduceat(np.where(heights < best[rows], flat.shape[1], columns), starts)
    return first.reshape(values.shape[:-1]), best.reshape(values.shape[:-1])


def crest_heights(values: Array) -> Array:
    """Gives periodic samples with each local maximum raised to the vertex of its parabola."""
    return _parabolic_peaks(np.roll(values, 1, axis=-1), values, np.roll(values, -1, axis=-1))


def _parabolic_peaks(before: Array, values: Array, after: Array) -> Array:
    bend = 2 * values - before - after
    is_peak = (values >= before) & (values >= after) & (bend > 0)
    lift = np.divide((after - before) ** 2, 8 * bend, out=np.zeros_like(values), where=is_peak)
    return np.asarray(values + lift)


def sphere_peak(scenario: DrivenArray, power: Callable[[Array, Array], Array]) -> float:
    """Gives the maximum over the sphere of `power(theta, phi)`, which returns [theta, phi].

    A grid with several points to a lobe is searched, and is then refined round its best lobes.
    """
    size = wavenumber(scenario.frequency) * scenario.reach
    step = float(np.clip(0.8 / size, np.radians(0.25), np.radians(4)))
    theta, phi = np.arange(0, np.pi + step, step), np.arange(0, 2 * np.pi, step)
    coarse = power(theta, phi)
    best = 0.0
    for _ in range(_LOBES_TRIED):
        row, column = np.unravel_index(coarse.argmax(), coarse.shape)
        coarse[max(row - 2, 0) : row + 3, np.arange(column - 2, column + 3) % len(phi)] = 0
        centre, span = np.array([theta[row], phi[column]]), step
        for _ in range(_ZOOMS):
            around = centre[:, None] + np.linspace(-span, span, _ZOOM_POINTS)
            fine = power(*around)
            centre = around[[0, 1], np.unravel_index(fine.argmax(), fine.shape)]
            best, span = max(best, float(fine.max())), 2 * span / (_ZOOM_POINTS - 1)
    return best
