"""The Ranging view."""

from dataclasses import replace

import numpy as np

import core
from core import InputError
from core.design.ranging import Ranging, broadside
from core.pulses.window import window_for
from core.scenario.pulses import ChannelPulse
from layouts.figures.ranging import ranging_figure
from layouts.views.tab import View

from ..state import Page
from ..work import Work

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


def render(page: Page, work: Work) -> View:
    if page.scenario.count < 2:
        return View(warnings=["Ranging needs at least two elements."])
    ports, channel, behind = (
        chosen_ports(page),
        int(page["ranging-channel"]),
        page["ranging-side"] == "back",
    )
    scenario = replace(page.scenario, fed=1, pulse=ChannelPulse(channel))
    phi = broadside(scenario, ports) + (np.pi + _ANGLES if behind else -_ANGLES)
    result = work.full_wave(
        scenario,
        window_for(scenario).frequencies.tolist(),
        ("ranging", scenario, ports, behind),
        lambda: core.ranging(scenario, channel, ports, phi),
    )
    view = View(note=_NOTES[page["ranging-show"]])
    if result:
        view.figure = ranging_figure(result, page["ranging-show"], ports, behind)
        view.key_figures = _key_figures(result)
    return view


def chosen_ports(page: Page) -> tuple[int, int]:
    ports = page["ranging-a"], page["ranging-b"]
    try:
        broadside(page.scenario, ports)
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
