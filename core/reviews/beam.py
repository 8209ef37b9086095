"""Figures of an array with all its ports fed."""

from dataclasses import dataclass

import numpy as np

from ..array.models import ALONE, FULL_WAVE
from ..array.network import Network
from ..array.patterns import Pattern, pattern
from ..array.power import radiated_share
from ..array.solved import source_of
from ..array.sources import source_voltages
from ..errors import NoDataError
from ..scenario.driven import DrivenArray
from ..units import Array, wavenumber

_HALF_POWER_DB = 10 * np.log10(2)
_NO_FIELD_DBI = -200


@dataclass(frozen=True, eq=False)
class BeamFigures:
    """The figures of a beam's azimuth cut, at the scenario's frequency.

    Angles are in radians. A figure that does not exist is NaN.
    """

    pattern: Pattern
    direction: float  # of the main lobe: the one that holds the steered direction
    gain_dbi: float
    width: float  # between the half-power points
    sidelobe_db: float  # the highest other lobe over the main one, grating lobes included
    efficiency: float  # radiated over available power; from files, as if none became heat
    active_reflection: Array  # [port]: outgoing over incoming wave; NaN at a port with no source


def beam_figures(scenario: DrivenArray, interaction: bool = True) -> BeamFigures:
    """Gives the figures of the beam when every port is fed as the scenario's `beam` says.

    The solution is full-wave. Without `interaction`, each element acts as if it stood alone.
    """
    fed = scenario.replaced(fed="all")
    extent = wavenumber(fed.frequency) * fed.span
    count = 720 * int(np.clip(np.ceil(extent / 60), 1, 40))
    model = FULL_WAVE if interaction else "isolated"
    cut = pattern(fed, model, phi=np.arange(count) * 2 * np.pi / count)
    gain = np.nan_to_num(cut.gain_dbi.ravel(), nan=-300)
    peak = _main_lobe(fed, gain)
    lobe = 1 if gain[peak] > _NO_FIELD_DBI else np.nan  # as when it is steered into a wall

    incoming = source_voltages(fed, cut.frequencies)[0]
    outgoing = _s_matrix(fed, interaction) @ incoming
    driven = np.abs(incoming) > 0
    efficiency = 1 - (np.linalg.norm(outgoing) / np.linalg.norm(incoming)) ** 2
    if fed.has_known_loss:
        efficiency = (
            radiated_share(fed, cut.frequencies)[0] if interaction else _isolated_efficiency(fed)
        )
    return BeamFigures(
        pattern=cut,
        direction=float(cut.phi[peak]),
        gain_dbi=lobe * float(gain[peak]),
        width=lobe * _half_power_width(np.roll(gain, -peak)),
        sidelobe_db=lobe * _sidelobe(fed, cut.phi, gain, peak),
        efficiency=float(efficiency),
        active_reflection=np.where(driven, outgoing / np.where(driven, incoming, 1), np.nan),
    )


def _isolated_efficiency(array: DrivenArray) -> float:
    """Gives the mean of the isolated elements' total efficiencies, weighted by source power."""
    frequencies = np.array([array.frequency])
    each = (array.replaced(fed=port) for port in range(1, array.count + 1))
    alone = [radiated_share(fed, frequencies, ALONE)[0] for fed in each]
    return float(np.average(alone, weights=np.abs(source_voltages(array, frequencies)[0]) ** 2))


def _s_matrix(scenario: DrivenArray, interaction: bool) -> Array:
    """Gives S[row, column] at the array's frequency, or NaN if imported files do not hold it."""
    frequencies = np.array([scenario.frequency])
    try:
        return np.asarray(
            Network(frequencies, source_of(scenario).impedance(frequencies, interaction)).s[0]
        )
    except NoDataError:
        return np.full((scenario.count,) * 2, np.nan)


def _main_lobe(scenario: DrivenArray, gain: Array) -> int:
    """Gives the index of the main lobe's peak, by climbing from the steered direction.

    A beam that is not steered has its main lobe at the highest gain.
    """
    if scenario.beam.steering == "none":
        return int(gain.round(6).argmax())
    index = round(scenario.beam.steer_deg / 360 * len(gain))
    while True:
        around = np.array([index, index - 1, index + 1]) % len(gain)
        index = int(around[gain[around].round(9).argmax()])
        if index == around[0]:
            return index


def _half_power_width(from_peak: Array) -> float:
    """Gives the half-power beamwidth in radians, from a circle of dB that starts at the peak."""
    level = from_peak[0] - _HALF_POWER_DB
    if from_peak.min() >= level:
        return np.nan
    steps = 0.0
    for side in (from_peak, np.roll(from_peak[::-1], 1)):
        below = int((side < level).argmax())
        steps += below - (level - side[below]) / (side[below - 1] - side[below])
    return steps * 2 * np.pi / len(from_peak)


def _sidelobe(scenario: DrivenArray, phi: Array, gain: Array, peak: int) -> float:
    """Gives the highest sidelobe in dB relative to the main lobe, or NaN if there is none."""
    rounded = gain.round(9)
    is_peak = (rounded > np.roll(rounded, 1)) & (rounded >= np.roll(rounded, -1))
    is_peak[np.array([peak - 1, peak, peak + 1]) % len(gain)] = False
    if (heading := scenario.mirror_line) is not None:  # the beam's image in it is not a sidelobe
        is_peak &= np.sin(phi - heading) * np.sin(phi[peak] - heading) > -1e-9
    return float(gain[is_peak].max() - gain[peak]) if is_peak.any() else np.nan
