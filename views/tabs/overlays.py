"""Imported data, drawn over a view and compared with full-wave."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import numpy as np

from core import InputError
from core.array.patterns import Pattern, available_power
from core.measured.far_field import MeasuredPattern, MeasuredPatterns, match_pattern
from core.measured.ports import MeasuredPorts, ports_difference
from core.measured.waveform import MeasuredWaveform, match_waveform
from core.pulses.waveform import Waveform
from core.units import GHZ, NS
from layouts.figures.common import as_text, curve
from layouts.figures.pattern import Cut, Scale, add_points
from layouts.figures.ports import Curves, entry_name
from layouts.tabs.tab import View
from layouts.theme import imported_line

from ..scheduler import Scheduler
from ..settings import Overlay, Settings

T = TypeVar("T")

_MOST_POINTS = 2000


def add_patterns(
    view: View, settings: Settings, scheduler: Scheduler, cut: Cut, scale: Scale
) -> None:
    scenario = settings.scenario
    for overlay, data, style in _of_kind(settings, MeasuredPatterns):
        nearest = data.nearest(scenario.frequency)
        with _row(view, overlay) as report:
            _check_can_show(nearest, scale)
            points, along = nearest.on_cut(cut.plane, cut.at_deg)
            key = ("overlay", overlay.id, scenario, cut)
            match = scheduler.full_wave(
                scenario, [scenario.frequency], key, partial(match_pattern, scenario, points)
            )
            if not (match and view.figure):
                continue
            ghz, kind = (
                f"{nearest.frequency / GHZ:.4g} GHz",
                nearest.gain[0] if nearest.gain else "",
            )
            only = {"theta": "Eθ only, ", "phi": "Eφ only, "}.get(nearest.holds, "")
            fields = {f"{as_text(overlay.name)}, {only}{ghz}": (match.field, style)}
            if match.difference is not None and kind not in ("", "realised gain"):
                fields[f"full-wave as {kind}, {only}{ghz}"] = match.ours, style | {"dash": "dash"}
            for name, (field, line) in fields.items():
                drawn = Pattern(
                    np.zeros(1), along, np.zeros(1), field[None, :, None], available_power(scenario)
                )
                add_points(view.figure, name, along, scale.of(drawn)[:, 0], line, cut, scale)
            angle = (
                f"θ = {np.median(points.theta_deg):g}°"
                if cut.plane == "azimuth"
                else f"φ = {points.phi_deg[-1]:g}°"
            )
            basis = (
                f"absolute, by its {kind}" if kind else "shape only: the file has no absolute scale"
            )
            difference = (
                "outside 0.5–18 GHz"
                if match.difference is None
                else f"{100 * match.difference:.1f} % RMS in magnitude"
            )
            report(f"{ghz}, {angle}; {only}{basis}", difference)


def _check_can_show(data: MeasuredPattern, scale: Scale) -> None:
    if scale.name == "phase" and data.holds != "field":
        raise InputError("it has no phase")
    if scale.component != "total" and data.holds not in ("field", "magnitudes", scale.component):
        raise InputError(f"it does not give {scale.component_name.rstrip(', ')} by itself")


def port_curves(
    view: View, settings: Settings, scheduler: Scheduler, reflection_only: bool
) -> Curves:
    scenario, curves = settings.scenario, {}
    for overlay, data, style in _of_kind(settings, MeasuredPorts):
        ports, thinned = (
            data.s.shape[-1],
            slice(None, None, 1 + len(data.frequencies) // _MOST_POINTS),
        )
        fed = min(scenario.lead_port, ports) - 1
        entries = sorted(data.entries, key=lambda at: (at[1] != fed, abs(at[0] - fed), at))
        if len(entries) == ports**2:  # of a whole matrix, the fed port's column
            entries = entries[:ports]
        if reflection_only:
            entries = [at for at in entries if at[0] == at[1] and data.phased[at]][:1]
        for (row, column), dash in zip(entries, ("solid", "dash", "dot", "dashdot"), strict=False):
            name = f"{entry_name(row + 1, column + 1)}, {as_text(overlay.name)}"
            curves[name] = (
                data.frequencies[thinned],
                data.s[thinned, row, column],
                style | {"dash": dash},
            )
        with _row(view, overlay) as report:
            if not entries:
                raise InputError("a Smith chart needs a reflection with its phase")
            band = data.frequencies[data.compared_frequencies()].tolist()
            key = ("overlay", overlay.id, scenario.element, scenario.array, scenario.fed)
            found = scheduler.full_wave(
                scenario,
                band or [scenario.frequency],
                key,
                partial(ports_difference, scenario, data),
            )
            if found:
                some = ", ".join(
                    entry_name(row + 1, column + 1) for row, column in data.entries[:6]
                )
                what = f"{ports}-port" if len(data.entries) == ports**2 else some
                whole = "no phase" if found[1] is None else f"{found[1]:.3f} in complex S"
                span = f"{what} on 50 Ω, {band[0] / GHZ:.4g}–{band[-1] / GHZ:.4g} GHz"
                report(span, f"{found[0]:.3f} RMS in |S|, {whole}")
    return curves


def add_waveforms(view: View, settings: Settings, exact: Waveform | None) -> None:
    for overlay, data, style in _of_kind(settings, MeasuredWaveform):
        with _row(view, overlay) as report:
            if exact is None or not view.figure:
                continue
            match = match_waveform(data, exact)
            trace = curve(
                as_text(overlay.name), match.times / NS, match.volts, ("time_ns", "e_volts"), style
            )
            view.figure["data"].append(trace)
            report("shape only: moved and scaled to fit", f"fidelity {match.fidelity:.3f}")


def _of_kind(settings: Settings, kind: type[T]) -> Iterator[tuple[Overlay, T, dict[str, Any]]]:
    for index, overlay in enumerate(settings.overlays):
        if isinstance(overlay.data, kind):
            yield overlay, overlay.data, imported_line(index)


@contextmanager
def _row(view: View, overlay: Overlay) -> Iterator[Callable[[str, str], None]]:
    """A line of the table under the plot. If the two cannot be compared, it says why."""
    view.table = view.table or [["Your file", "Compared", "Against full-wave"]]
    row = [overlay.name, "", "…"]
    view.table.append(row)

    def report(how: str, difference: str) -> None:
        row[1:] = how, difference

    try:
        yield report
    except InputError as error:
        report(str(error), "not comparable")
