"""A spacing map in words: the smallest spacing that passes, and what is worst there."""

import numpy as np

from core import Scenario
from core.reviews.ranging import unambiguous_angle
from core.reviews.spacing import RANGING_MEASURES, SpacingMap, swept_to
from core.reviews.spacing_measures import Channels
from core.scenario.pulses import ChannelPulse
from core.units import GHZ
from layouts.describe import size_name, termination_text
from layouts.tabs.spacing import MEASURES as NAMES
from layouts.view import KeyFigure

BETWEEN_PORTS = ("coupling_db", "correlation", *RANGING_MEASURES)
_FORMATS = {
    "ripple_db": "{:.2f} dB",
    "coupling_db": "{:.1f} dB",
    "correlation": "{:.4f}",
    "error_percent": "{:.1f} %",
    "reflection_db": "{:.1f} dB",
    "bias_mm": "{:.1f} mm",
    "angle_error_deg": "{:.1f}°",
}


def swept_name(chart: SpacingMap, scenario: Scenario) -> str:
    swept = scenario.plane if chart.sweep == "plane" else None
    return f"Distance to the {swept.kind}" if swept else size_name(scenario)


def measures_of(chart: SpacingMap, scenario: Scenario) -> list[str]:
    return [each for each in chart.values if scenario.count > 1 or each not in BETWEEN_PORTS]


def spelled(measure: str, value: float) -> str:
    return "not detected" if np.isnan(value) else _FORMATS[measure].format(value)


def band_text(chart: SpacingMap) -> str:
    if chart.channels:
        numbers = [str(each.channel) for each in chart.channels.receivers]
        return f"{'channels' if len(numbers) > 1 else 'channel'} {', '.join(numbers)}"
    return f"{chart.frequencies[0] / GHZ:g}–{chart.frequencies[-1] / GHZ:g} GHz"


def where_worst(chart: SpacingMap, measure: str, row: int, scenario: Scenario) -> str:
    _, element, frequency = chart.worst(measure, row)
    if measure in RANGING_MEASURES and chart.channels:
        held = zip(
            chart.channels.receivers, chart.channels.holding(np.array(frequency)), strict=True
        )
        channel = " or ".join(str(each.channel) for each, holds in held if holds)
        return f"channel {channel}, " + (f"port {element}" if measure == "bias_mm" else "by phase")
    of_pattern = measure in ("ripple_db", "error_percent")
    ports = f"others {termination_text(scenario)}" if of_pattern else "all on 50 Ω"
    if scenario.count == 1:
        return f"{frequency / GHZ:.4g} GHz, on 50 Ω"
    return f"element {element}, {frequency / GHZ:.4g} GHz, {ports}"


def verdict_figures(
    chart: SpacingMap, limits: dict[str, float], scenario: Scenario
) -> dict[str, KeyFigure]:
    sizes, finished = chart.spacings_mm, chart.solved.all()
    smallest, passing = chart.smallest_mm(limits), chart.meets(limits)
    basis = f"every element, {band_text(chart)}"
    if smallest is None:
        answer = f"none from {sizes[0]:g} to {sizes[-1]:g} mm" if finished else "none so far"
    else:
        answer = f"{smallest:g} mm" + ("" if finished else " so far")
        if finished and not passing[sizes > smallest].all():
            basis += "; some wider ones fail"
    figures = {
        f"Smallest {swept_name(chart, scenario).lower()} that meets the limits": KeyFigure(
            answer, basis
        )
    }
    if smallest is not None:
        row = int(np.argmax(passing))
        left_out = {"error_percent"}
        if chart.channels:  # to make room
            left_out |= {"correlation", "reflection_db"} - set(limits)
        for measure in measures_of(chart, scenario):
            if measure not in left_out:
                figures[f"Worst {NAMES[measure].lower().removeprefix('pattern ')} there"] = (
                    KeyFigure(
                        spelled(measure, chart.worst(measure, row)[0]),
                        where_worst(chart, measure, row, scenario),
                    )
                )
        if chart.channels and scenario.count > 1:
            there = swept_to(scenario, chart.sweep, smallest)
            figures["Phase unambiguous within"] = _unambiguous(there, chart.channels)
    return figures


def _unambiguous(scenario: Scenario, channels: Channels) -> KeyFigure:
    highest = max(
        (ChannelPulse(each.channel) for each in channels.receivers), key=lambda p: p.centre
    )
    a, b = scenario.places[np.array(channels.ports) - 1]
    angle = unambiguous_angle(float(np.linalg.norm(a - b)), highest.centre)
    return KeyFigure(f"±{np.degrees(angle):.0f}°", f"of broadside, channel {highest.channel}")
