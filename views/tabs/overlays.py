"""Imported data, drawn over a view and compared with full-wave."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import numpy as np

from core import InputError
from core.array.patterns import Pattern, available_power
from core.measured.far_field import MeasuredPatterns, match_pattern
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
_MOST_ENTRIES = 4


def add_patterns(
    view: View, settings: Settings, scheduler: Scheduler, cut: Cut, scale: Scale
) -> None:
    scenario = settings.scenario
    for overlay, data, style in _of_kind(settings, MeasuredPatterns):
        nearest = data.nearest(scenario.frequency)
        with _row(view, overlay) as report:
            points, along = nearest.on_cut(cut.plane, cut.at_deg)
            key = ("overlay", overlay.id, scenario, cut)
            match = scheduler.full_wave(
                scenario, [scenario.frequency], key, partial(match_pattern, scenario, points)
            )
            if not (match and view.figure):
                continue
            drawn = Pattern(
                np.zeros(1),
                along,
                np.zeros(1),
                match.field[None, :, None],
                available_power(scenario),
            )
            name = f"{as_text(overlay.name)}, {nearest.frequency / GHZ:.4g} GHz"
            add_points(view.figure, name, along, scale.of(drawn)[:, 0], style, cut, scale)
            angle = (
                f"θ = {points.theta_deg[0]:g}°"
                if cut.plane == "azimuth"
                else f"φ = {points.phi_deg[-1]:g}°"
            )
            basis = (
                "shape only: the file has no absolute scale" if not nearest.gain else "shape only"
            )
            if match.absolute and nearest.gain:
                basis = f"absolute, by its {nearest.gain[0]}"
            difference = (
                "outside 0.5–18 GHz"
                if match.difference is None
                else f"{100 * match.difference:.1f} % RMS in magnitude"
            )
            report(f"{nearest.frequency / GHZ:.4g} GHz, {angle}; {basis}", difference)


def port_curves(
    view: View, settings: Settings, scheduler: Scheduler, reflection_only: bool
) -> Curves:
    scenario, curves = settings.scenario, {}
    for overlay, data, style in _of_kind(settings, MeasuredPorts):
        ports, thinned = (
            data.s.shape[-1],
            slice(None, None, 1 + len(data.frequencies) // _MOST_POINTS),
        )
        column = min(scenario.lead_port, ports) - 1
        rows = sorted(range(ports), key=lambda row: abs(row - column))[
            : 1 if reflection_only else _MOST_ENTRIES
        ]
        for row, dash in zip(rows, ("solid", "dash", "dot", "dashdot"), strict=False):
            name = f"{entry_name(row + 1, column + 1)}, {as_text(overlay.name)}"
            curves[name] = (
                data.frequencies[thinned],
                data.s[thinned, row, column],
                style | {"dash": dash},
            )
        with _row(view, overlay) as report:
            band = data.frequencies[data.compared_frequencies()].tolist()
            key = ("overlay", overlay.id, scenario.element, scenario.array, scenario.fed)
            found = scheduler.full_wave(
                scenario,
                band or [scenario.frequency],
                key,
                partial(ports_difference, scenario, data),
            )
            if found:
                span = f"{ports}-port on 50 Ω, {band[0] / GHZ:.4g}–{band[-1] / GHZ:.4g} GHz"
                report(span, "{:.3f} RMS in |S|, {:.3f} in complex S".format(*found))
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
