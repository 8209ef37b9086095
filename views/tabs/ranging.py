"""The Ranging view."""

from dataclasses import replace

import numpy as np

import core
from core import InputError
from core.pulses.window import window_for
from core.reviews.ranging import Ranging, broadside
from core.scenario.pulses import ChannelPulse
from layouts.figures.ranging import ranging_figure
from layouts.tabs.tab import View

from ..scheduler import Scheduler
from ..settings import Settings

_ANGLES = np.radians(np.arange(-90, 91.0))
_USEFUL = np.radians(60.001)  # toward the baseline, any error in phase is a large one in angle
_NOTES = {
    "bias": "How much further the source seems than it would to one antenna alone in the same "
    "place. It changes with angle, so no single calibration constant removes it.",
    "phase": "The phase difference at the correlator’s peak, against k·d·sin α.",
    "time": "The difference between the two correlation peaks’ times, against d·sin α / c.",
    "angle": "What the ideal formulas read. Past half a wavelength of spacing, the grey aliases "
    "share the true phase; bicones 31 mm wide cannot stand that close above 4.84 GHz.",
}


def render(settings: Settings, scheduler: Scheduler) -> View:
    if settings.scenario.count < 2:
        return View(warnings=["Ranging needs at least two elements."])
    ports, channel, behind = (
        chosen_ports(settings),
        int(settings["ranging-channel"]),
        settings["ranging-side"] == "back",
    )
    scenario = replace(settings.scenario, fed=1, pulse=ChannelPulse(channel))
    phi = broadside(scenario, ports) + (np.pi + _ANGLES if behind else -_ANGLES)
    result = scheduler.full_wave(
        scenario,
        window_for(scenario).frequencies.tolist(),
        ("ranging", scenario, ports, behind),
        lambda: core.ranging(scenario, channel, ports, phi),
    )
    view = View(note=_NOTES[settings["ranging-show"]])
    if result:
        view.figure = ranging_figure(result, settings["ranging-show"], ports, behind)
        view.key_figures = _key_figures(result)
    return view


def chosen_ports(settings: Settings) -> tuple[int, int]:
    ports = settings["ranging-a"], settings["ranging-b"]
    try:
        broadside(settings.scenario, ports)
    except InputError as error:
        raise InputError(str(error), f"ranging-{error.field[-1].lower()}") from None
    return int(ports[0]), int(ports[1])


def _key_figures(result: Ranging) -> dict[str, str]:
    angle_error = np.abs(result.angle_by_phase - result.angle)[np.abs(result.angle) < _USEFUL]
    return {
        "Largest range bias": f"{np.abs(result.bias_mm).max():.1f} mm",
        "Largest phase error": f"{np.degrees(np.abs(result.pdoa_error).max()):.1f}°",
        "Largest time error": f"{1e12 * np.abs(result.tdoa - result.ideal_tdoa).max():.0f} ps",
        "Angle error within ±60°": f"{np.degrees(angle_error.max()):.1f}°",
        "Phase unambiguous within": f"±{np.degrees(result.unambiguous_angle):.0f}°",
    }
