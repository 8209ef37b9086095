"""The Ranging view."""

from dataclasses import replace

import numpy as np

import core
from core import InputError
from core.array.patterns import AZIMUTH
from core.pulses.window import window_for
from core.reviews.ranging import Ranging, broadside
from core.scenario.arrays import MIN_GAP_MM
from core.scenario.pulses import ChannelPulse
from core.units import GHZ, LIGHT_SPEED, MM, Array
from layouts.describe import detector_text
from layouts.figures.ranging import ranging_figure
from layouts.tabs.tab import KeyFigure, View

from ..scheduler import Scheduler
from ..settings import Settings

_ANGLES = np.radians(np.arange(-90, 91.0))
_USEFUL = np.radians(60.001)  # toward the baseline, any error in phase is a large one in angle
_NOTES = {
    "bias": "How much further the source seems than it would to one antenna alone in the same "
    "place. It changes with angle, and with the detector: choose the one that your receiver has.",
    "phase": "The phase difference where each detector fires, against k·d·sin α.",
    "time": "The difference between the two detectors’ times, against d·sin α / c.",
    "angle": "What the ideal formulas read. Past half a wavelength of spacing, the grey aliases "
    "share the true phase; elements {width:g} mm wide cannot stand that close above {ghz:.3g} GHz.",
}


def render(settings: Settings, scheduler: Scheduler) -> View:
    if settings.scenario.count < 2:
        return View(warnings=["Ranging needs at least two elements."])
    ports, behind = chosen_ports(settings), settings["ranging-side"] == "back"
    scenario = replace(
        settings.scenario, fed=1, pulse=ChannelPulse(int(settings["ranging-channel"]))
    )
    phi = broadside(scenario, ports) + (np.pi + _ANGLES if behind else -_ANGLES)
    detector = detector_text(settings["ranging-detector"], settings["ranging-level"])
    result = scheduler.full_wave(
        scenario,
        window_for(scenario).frequencies.tolist(),
        ("ranging", scenario, ports, behind, detector),
        lambda: ranging_of(settings, phi),
    )
    width = scenario.element.width_mm
    note = _NOTES[settings["ranging-show"]].format(
        width=width, ghz=LIGHT_SPEED / (2 * (width + MIN_GAP_MM) * MM) / GHZ
    )
    view = View(
        note=f"Channel {settings['ranging-channel']}, {detector}; a source on the horizon, with no "
        f"noise or multipath. {note}"
    )
    if scenario.count > 2 and scenario.termination == "open":
        view.warnings.append("Ports other than A and B are open. A receiver’s would be loaded.")
    if result:
        view.figure = ranging_figure(result, settings["ranging-show"], ports, behind)
        view.key_figures = _key_figures(result, behind)
        if missed := int(np.isnan(result.tdoa).sum()):
            view.warnings.append(
                f"At {missed} of {len(phi)} angles a signal never rises through the detector’s "
                "level. Those are gaps in the plot, and the figures leave them out."
            )
    return view


def ranging_of(settings: Settings, phi: Array = AZIMUTH) -> Ranging:
    return core.ranging(
        settings.scenario,
        int(settings["ranging-channel"]),
        chosen_ports(settings),
        phi,
        detector=settings["ranging-detector"],
        level_db=settings["ranging-level"],
    )


def chosen_ports(settings: Settings) -> tuple[int, int]:
    ports = settings["ranging-a"], settings["ranging-b"]
    try:
        broadside(settings.scenario, ports)
    except InputError as error:
        raise InputError(str(error), f"ranging-{error.field[-1].lower()}") from None
    return int(ports[0]), int(ports[1])


def _key_figures(result: Ranging, behind: bool) -> dict[str, KeyFigure]:
    def largest(values: Array, unit: str, digits: int = 1) -> str:
        most = np.fmax.reduce(np.abs(values).ravel())
        return "not detected" if np.isnan(most) else f"{most:.{digits}f}{unit}"

    useful = np.abs(result.angle) < _USEFUL
    by_phase, by_time = (
        largest(np.degrees(read - result.angle)[useful], "°")
        for read in (result.angle_by_phase, result.angle_by_time)
    )
    where = f"{result.detector} detector, {'behind' if behind else 'in front'}"
    unambiguous = f"±{np.degrees(result.unambiguous_angle):.0f}°"
    aliased = bool(np.isfinite(result.aliases[:, useful]).any())
    return {
        "Largest range bias": KeyFigure(largest(result.bias_mm, " mm"), where),
        "Largest phase error": KeyFigure(largest(np.degrees(result.pdoa_error), "°"), where),
        "Largest time error": KeyFigure(
            largest(1e12 * (result.tdoa - result.ideal_tdoa), " ps", 0), where
        ),
        "Angle error by phase": KeyFigure(
            by_phase, "within ±60°" + ", if the right alias is known" * aliased
        ),
        "Angle error by time": KeyFigure(by_time, f"within ±60°, {result.detector} detector"),
        "Phase unambiguous within": KeyFigure(unambiguous, "of broadside"),
    }
