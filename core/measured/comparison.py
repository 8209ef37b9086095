"""The comparison of imported patterns, S-parameters and readings with the array's own."""

from dataclasses import dataclass, replace

import numpy as np

from ..array.network import network
from ..array.patterns import pattern
from ..array.power import power_shares
from ..errors import InputError
from ..scenario.fit import FitRecord
from ..scenario.scenario import Scenario, in_band
from ..units import GHZ, Array
from .far_field import MeasuredPattern
from .ports import MeasuredPorts


@dataclass(frozen=True, eq=False)
class PatternMatch:
    """An imported pattern and the full-wave one, on a common scale."""

    field: Array  # the file's, in volts that give its own gain by our `gain_per_square_volt`
    absolute: bool  # false if it had to be scaled to fit, so that only shapes are compared
    difference: float | None  # relative RMS, of magnitudes; None outside the solver's band
    ours: Array  # full-wave in the same directions, brought to the file's kind of gain


def match_pattern(scenario: Scenario, cut: MeasuredPattern) -> PatternMatch:
    """Compares an imported cut with the full-wave pattern at its frequency and directions."""
    solvable = bool(in_band(np.array(cut.frequency)))
    if solvable:
        scenario = replace(scenario, frequency_ghz=round(cut.frequency / GHZ, 9))
    (theta, row), (phi, column) = (
        np.unique(a, return_inverse=True) for a in (cut.theta_deg, cut.phi_deg)
    )
    solved = pattern(scenario, theta=np.radians(theta), phi=np.radians(phi))
    field = solved.field[0, row, column] * {"theta": [1, 0], "phi": [0, 1]}.get(cut.holds, [1, 1])
    if cut.gain:
        shares = power_shares(scenario)
        by_kind = {"gain": shares.accepted[0], "directivity": shares.radiated[0]}
        share = by_kind.get(cut.gain[0], 1.0)
        field, scale = (
            field / np.sqrt(max(share, 1e-30)),
            np.sqrt(cut.gain[1] / solved.gain_per_square_volt),
        )
    else:
        scale = np.linalg.norm(field) / (np.linalg.norm(cut.field) + 1e-100)
    ours, theirs = (np.linalg.norm(each, axis=1) for each in (field, scale * cut.field))
    difference = float(np.linalg.norm(theirs - ours) / (np.linalg.norm(ours) + 1e-12))
    return PatternMatch(scale * cut.field, bool(cut.gain), difference if solvable else None, field)


def compared_with(scenario: Scenario, measured: MeasuredPorts) -> tuple[MeasuredPorts, slice]:
    """Gives the measured S, and the slice of the array's ports that it describes.

    A one-port file is taken to describe the fed port.
    """
    if measured.s.shape[-1] > scenario.count:
        measured = measured.without_idle_ports()
    if not measured.entries:
        raise InputError("its S-parameters are all zero, so none was measured", "file")
    ports = measured.s.shape[-1]
    is_whole = len(measured.entries) == ports**2
    if ports > scenario.count or (is_whole and ports not in (1, scenario.count)):
        raise InputError(f"it has {ports} ports and the array {scenario.count}", "file")
    first = scenario.lead_port - 1 if ports == 1 else 0
    return measured.without_zeros(), slice(first, first + ports)


def recorded_fit(scenario: Scenario, measured: MeasuredPorts) -> FitRecord | None:
    """Gives the scenario's record of a fit, if that fit was to these very data.

    The delays are the file's, so they hold even when `scenario.is_as_fitted` no longer does.
    """
    return scenario.fit if scenario.fit and scenario.fit.digest == measured.digest else None


def less_fitted_delays(
    scenario: Scenario, measured: MeasuredPorts, fit: FitRecord
) -> MeasuredPorts:
    """Gives the file's S at the board's own ports, with idle ports and fitted delays removed."""
    measured = compared_with(scenario, measured)[0]
    if len(fit.delays) != (ports := measured.s.shape[-1]):
        raise InputError(
            f"it has {ports} ports in use, but the fit was of {len(fit.delays)}; fit it again",
            "file",
        )
    return measured.less_delays(fit.delays)


def ports_difference(
    scenario: Scenario, measured: MeasuredPorts, fit: FitRecord | None = None
) -> tuple[float, float | None]:
    """Gives the RMS difference from full-wave in |S|, and in complex S if the file has phases.

    Only the file's own entries count. The array is solved at the file's own frequencies, so a
    fast-turning phase is never interpolated.

    With the `recorded_fit`, its delays are de-embedded and the `fitted_frequencies` are used. A
    design that is as fitted then gives the fit's residual. That is the second figure, or the first
    if the file has no phase.
    """
    chosen = measured.fitted_frequencies(*fit.band) if fit else measured.compared_frequencies()
    if not chosen.size:
        band = f"{fit.low_ghz:g} to {fit.high_ghz:g}" if fit else "0.5 to 18"
        raise InputError(f"it has no frequency from {band} GHz", "file")
    measured, kept = compared_with(scenario, measured)
    if fit:
        measured = less_fitted_delays(scenario, measured, fit)
    ours, theirs = network(scenario, measured.frequencies[chosen]).s, measured.s[chosen]
    ours, known = ours[:, kept, kept], ~np.isnan(theirs)
    in_size = (np.abs(ours) - np.abs(theirs))[known]
    in_all = np.abs(ours - theirs)[known & measured.phased]
    return _rms(in_size), _rms(in_all) if in_all.size else None


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


@dataclass(frozen=True, eq=False)
class ReadingsMatch:
    """The difference of a receiver's readings from ours, as a constant and what is left."""

    offset: float  # the constant that a receiver's own calibration would remove
    residuals: Array

    @property
    def difference(self) -> float:
        return _rms(self.residuals)


def match_readings(read: Array, expected: Array, is_phase: bool) -> ReadingsMatch:
    """Fits a constant offset to `read` − `expected`. Phases are in degrees, and modulo 360."""
    apart = read - expected
    if not is_phase:
        return ReadingsMatch(float(apart.mean()), apart - apart.mean())
    offset = float(np.angle(np.exp(1j * np.radians(apart)).sum(), deg=True))
    return ReadingsMatch(offset, (apart - offset + 180) % 360 - 180)
