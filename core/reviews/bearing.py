"""Direction finding with all the ports' phases: its error, and the likeliest false direction."""

from dataclasses import dataclass

import numpy as np

from ..array.extremes import crest_heights
from ..checks import one_of
from ..geometry.frames import directions
from ..units import Array, power_db, wavenumber
from .response import ArrayResponse

PLANES = ("azimuth", "elevation")


@dataclass(frozen=True, eq=False)
class Bearing:
    """The error of the estimated angle for each direction; NaN where the array cannot tell."""

    error: Array  # of the lobe nearest the truth, in the angle that is searched
    false_db: Array  # the best other lobe over that one. From 0 up, it would be chosen
    false_offset: Array  # where that lobe is, from the truth


def bearing(response: ArrayResponse, plane: str = "azimuth") -> Bearing:
    """Estimates each source's angle by conventional (Bartlett) beamforming on the phases alone.

    The spatial spectrum is |Σ exp(j·(phase − k·û·p))|², summed over the ports at positions p. It is
    searched round the circle of azimuth or of elevation through the source, and the other angle is
    taken as known. A row of ports cannot tell its two sides apart, so for a row only the source's
    side is searched.
    """
    in_azimuth = one_of(PLANES)("plane", plane) == "azimuth"
    fixed, truth = (response.theta, response.phi)[:: 1 if in_azimuth else -1]
    places = wavenumber(response.carrier) * (response.places - response.places.mean(axis=0))
    steps = 1440 * int(np.clip(np.ceil(np.linalg.norm(places, axis=1).max() / 60), 1, 8))
    trial_angles = np.arange(steps) * 2 * np.pi / steps
    found = np.full((3, len(truth)), np.nan)
    for angle in np.unique(fixed):
        other = np.full(steps, angle)
        ideal = places @ directions(*(other, trial_angles)[:: 1 if in_azimuth else -1]).T
        # Round the circle each port's ideal phase is a constant and one harmonic.
        arms = ideal @ np.exp(1j * trial_angles) * 2 / steps
        if np.abs(arms).max() < 1e-6:
            continue
        heading = np.angle(arms[np.abs(arms).argmax()])
        is_row = np.abs((arms * np.exp(-1j * heading)).imag).max() < 1e-4 * np.abs(arms).max()
        heard = np.flatnonzero((fixed == angle) & np.isfinite(response.phase).all(axis=0))
        for some in np.array_split(heard, 1 + len(heard) * steps // 1_000_000):
            spectrum = np.abs(np.exp(1j * response.phase[:, some].T) @ np.exp(-1j * ideal)) ** 2
            side = np.where(np.sin(truth[some, None] - heading) < 0, -1, 1)
            allowed = (side * np.sin(trial_angles - heading) > -np.pi / steps) | ~is_row
            found[:, some] = _lobes(spectrum, allowed, truth[some])
    return Bearing(*found)


def _lobes(spectrum: Array, allowed: Array, truth: Array) -> Array:
    """Finds the true lobe and the highest false one in spectrum[source, trial angle].

    The result is [(error, false lobe's level in dB, false lobe's offset), source].
    """
    each, steps = np.arange(len(spectrum)), spectrum.shape[1]
    before, after = np.roll(spectrum, 1, axis=1), np.roll(spectrum, -1, axis=1)
    is_peak, heights = (spectrum > before) & (spectrum >= after) & allowed, crest_heights(spectrum)

    def offset(index: Array) -> Array:
        """Gives a peak's angle from the true one, refined by a parabola through three samples."""
        low, middle, high = (values[each, index] for values in (before, spectrum, after))
        place = index + (high - low) / np.maximum(2 * (2 * middle - low - high), 1e-300)
        return np.asarray(np.angle(np.exp(1j * (place * 2 * np.pi / steps - truth))))

    turns = (np.arange(steps) / steps - truth[:, None] / (2 * np.pi)) % 1
    nearest = np.where(is_peak, np.minimum(turns, 1 - turns), np.inf).argmin(axis=1)
    error = np.where(is_peak.any(axis=1), offset(nearest), np.nan)
    is_peak[each, nearest] = False
    rival, has_rival = np.where(is_peak, heights, -1).argmax(axis=1), is_peak.any(axis=1)
    level = power_db(heights[each, rival] / np.maximum(heights[each, nearest], 1e-300))
    return np.array([error, *np.where(has_rival, [level, offset(rival)], np.nan)])
