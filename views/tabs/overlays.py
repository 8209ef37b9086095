"""Imported data, drawn over a view and compared with full-wave."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np

from core import InputError, Scenario
from core.array.patterns import Pattern
from core.array.sources import available_power
from core.calibration.curve import wrapped
from core.measured.comparison import (
    less_fitted_delays,
    match_pattern,
    match_readings,
    ports_difference,
    recorded_fit,
)
from core.measured.far_field import MeasuredPattern, MeasuredPatterns
from core.measured.ports import MeasuredPorts
from core.measured.range_readings import MeasuredRanging
from core.measured.waveform import MeasuredWaveform, match_waveform
from core.pulses.waveform import Waveform
from core.reviews.ranging import Ranging
from core.scenario.fit import FitRecord
from core.units import GHZ, NS
from layouts.figures.common import as_text, curve
from layouts.figures.pattern import Cut, Scale, add_points
from layouts.figures.ports import Curves, entry_name
from layouts.figures.ranging_curves import add_dots
from layouts.theme import imported_line
from layouts.view import View

from ..scheduler import Scheduler
from ..subjects import Overlay, Subject
from ..sweeps import ANGLES_DEG, Sweep

T = TypeVar("T")

_MOST_POINTS = 2000
_NO_SCALE = "shape only: the file has no absolute scale"


def add_patterns(
    view: View, subject: Subject, scheduler: Scheduler, cut: Cut, scale: Scale
) -> None:
    for overlay, data, style in _of_kind(subject, MeasuredPatterns):
        with _row(view, overlay, subject) as report:
            scenario = _solved_scene(subject)
            nearest = data.nearest(scenario.frequency)
            _check_can_show(nearest, scale)
            points, along = nearest.on_cut(cut.plane, cut.at_deg)
            key = ("overlay", overlay.id, scenario, cut)
            match = subject.exact(
                scheduler, [scenario.frequency], key, partial(match_pattern, scenario, points)
            )
            if not (match and view.figure):
                continue
            ghz = f"{nearest.frequency / GHZ:.4g} GHz"
            kind = nearest.gain[0] if nearest.gain else ""
            only = {"theta": "Eθ only, ", "phi": "Eφ only, "}.get(nearest.holds, "")
            fields = {f"{as_text(overlay.name)}, {only}{ghz}": (match.field, style)}
            if match.difference is not None and kind not in ("", "realised gain"):
                fields[f"full-wave as {kind}, {only}{ghz}"] = match.ours, style | {"dash": "dash"}
            for name, (field, line) in fields.items():
                drawn = Pattern(
                    np.zeros(1), along, np.zeros(1), field[None, :, None], available_power(scenario)
                )
                add_points(view.figure, name, along, scale.of(drawn)[:, 0], line, cut, scale)
            angle = f"φ = {points.phi_deg[-1]:g}°"
            if cut.plane == "azimuth":
                angle = f"θ = {np.median(points.theta_deg):g}°"
            basis = f"absolute, by its {kind}" if kind else _NO_SCALE
            difference = "outside 0.5–18 GHz"
            if match.difference is not None:
                difference = f"{100 * match.difference:.1f} % RMS in magnitude"
            report(f"{ghz}, {angle}; {only}{basis}", difference)


def _check_can_show(data: MeasuredPattern, scale: Scale) -> None:
    if scale.name == "phase" and data.holds != "field":
        raise InputError("it has no phase")
    if scale.component != "total" and data.holds not in ("field", "magnitudes", scale.component):
        raise InputError(f"it does not give {scale.component_name.rstrip(', ')} by itself")


def port_curves(
    view: View, subject: Subject, scheduler: Scheduler, reflection_only: bool
) -> Curves:
    array, curves = subject.array, {}
    for overlay, as_measured, style in _of_kind(subject, MeasuredPorts):
        if as_measured is getattr(array, "ports", None):  # the array's own, which is drawn already
            continue
        data, fit = _deembedded(subject, as_measured)
        ports, less = data.s.shape[-1], ", less the delay" if fit and fit.has_phase else ""
        fed = min(array.lead_port, ports) - 1
        entries = sorted(data.entries, key=lambda at: (at[1] != fed, abs(at[0] - fed), at))
        if len(entries) == ports**2:  # of a whole matrix, the fed port's column
            entries = entries[:ports]
        if reflection_only:
            entries = [at for at in entries if at[0] == at[1] and data.phased[at]][:1]
        for (row, column), dash in zip(entries, ("solid", "dash", "dot", "dashdot"), strict=False):
            name = f"{entry_name(row + 1, column + 1)}, {as_text(overlay.name)}{less}"
            curves[name] = data.frequencies, data.s[:, row, column], style | {"dash": dash}
        with _row(view, overlay, subject) as report:
            if data.entries and not entries:
                raise InputError("a Smith chart needs a reflection with its phase")
            scenario = _solved_scene(subject)
            chosen = data.fitted_frequencies(*fit.band) if fit else data.compared_frequencies()
            band = data.frequencies[chosen].tolist()
            key = ("overlay", overlay.id, scenario.scene, scenario.fed, fit)
            compare = partial(ports_difference, scenario, as_measured, fit)
            if found := subject.exact(scheduler, band or [scenario.frequency], key, compare):
                some = ", ".join(
                    entry_name(row + 1, column + 1) for row, column in data.entries[:6]
                )
                what = f"{ports}-port" if len(data.entries) == ports**2 else some
                whole = "no phase" if found[1] is None else f"{found[1]:.3f} in complex S"
                span = f"{what} on 50 Ω, {band[0] / GHZ:.4g}–{band[-1] / GHZ:.4g} GHz"
                span += f"{less}\nfitted to this file, so no independent check" if fit else ""
                report(span, f"{found[0]:.3f} RMS in |S|, {whole}")
    return curves


def _deembedded(subject: Subject, data: MeasuredPorts) -> tuple[MeasuredPorts, FitRecord | None]:
    """Gives a file's S-parameters less the fitted delays, and the record of that fit.

    A file that the design was not fitted to is given unchanged, with None.
    """
    if (scenario := subject.scenario) and (fit := recorded_fit(scenario, data)):
        with suppress(InputError):  # the design has other ports now
            return less_fitted_delays(scenario, data, fit), fit
    return data, None


def add_waveforms(view: View, subject: Subject, exact: Waveform | None) -> None:
    for overlay, data, style in _of_kind(subject, MeasuredWaveform):
        with _row(view, overlay, subject) as report:
            if exact is None or not view.figure:
                continue
            match = match_waveform(data, exact)
            trace = curve(
                as_text(overlay.name), match.times / NS, match.volts, ("time_ns", "e_volts"), style
            )
            view.figure["data"].append(trace)
            report("shape only: moved and scaled to fit", f"fidelity {match.fidelity:.3f}")


def add_readings(view: View, subject: Subject, show: str, result: Ranging, sweep: Sweep) -> None:
    """Draws a receiver's readings, less the constant that antenna delay and feed lines add."""
    is_phase = show == "phase"
    curves = np.degrees(result.unwrapped_pdoa) if is_phase else result.bias_mm[0]
    for overlay, data, style in _of_kind(subject, MeasuredRanging):
        with _row(view, overlay, subject) as report:
            read = {"phase": data.pdoa_deg, "bias": data.range_error_mm}.get(show)
            if read is None:
                views = {"Phase": data.pdoa_deg, "Range bias": data.range_error_mm}
                raise InputError(f"show {' or '.join(k for k in views if views[k] is not None)}")
            x = data.angle_deg
            x = (x + 180) % 360 - 180 if data.from_broadside else sweep.angles_of(x)
            expected = np.interp(x.round(6), ANGLES_DEG, curves, left=np.nan, right=np.nan)
            if not (kept := np.isfinite(expected)).any() or not view.figure:
                raise InputError("it has no angle on this cut")
            x, read, expected = x[kept], read[kept], expected[kept]
            match, unit = match_readings(read, expected, is_phase), "°" if is_phase else " mm"
            some = slice(None, None, 1 + len(x) // _MOST_POINTS)
            name, y = as_text(overlay.name), expected + match.residuals
            if is_phase:
                ideal = np.interp(
                    x, ANGLES_DEG, np.degrees(result.full_scale * np.sin(result.angle))
                )
                y, error = (np.degrees(wrapped(np.radians(each))) for each in (y, y - ideal))
                add_dots(view.figure, name, x[some], error[some], style, lower=True)
                if match_readings(-read, expected, True).difference < match.difference / 2:
                    view.warnings.append(
                        f"{overlay.name} fits better reversed; swap ports A and B."
                    )
            add_dots(view.figure, name, x[some], y[some], style, lower=False)
            how = f"{len(x)} of {len(kept)} readings, less a constant {match.offset:z.1f}{unit}"
            report(how if is_phase else f"{how}; port A", f"{match.difference:.1f}{unit} RMS")


def _solved_scene(subject: Subject) -> Scenario:
    if not subject.scenario:
        raise InputError("it is compared only with a solved scene")
    return subject.scenario


def _of_kind(subject: Subject, kind: type[T]) -> Iterator[tuple[Overlay, T, dict[str, Any]]]:
    for index, overlay in enumerate(subject.overlays):
        if isinstance(overlay.data, kind):
            yield overlay, overlay.data, imported_line(index)


@contextmanager
def _row(view: View, overlay: Overlay, subject: Subject) -> Iterator[Callable[[str, str], None]]:
    """Adds a row for the file to the table under the plot, and yields a function that fills it.

    If the file and the subject cannot be compared, the row says why.
    """
    view.table = view.table or [["Your file", "Compared", f"Against {subject.exact_name}"]]
    row = [overlay.name, "", "…"]
    view.table.append(row)

    def report(how: str, difference: str) -> None:
        row[1:] = how, difference

    try:
        yield report
    except InputError as error:
        report(str(error), "not comparable")
