"""The Ranging view."""

from dataclasses import replace

import numpy as np

import core
from core import InputError
from core.array.extremes import WALL_SECTOR_DEG
from core.array.patterns import AZIMUTH
from core.pulses.window import window_for
from core.reviews.ranging import Ranging, broadside
from core.scenario.arrays import MIN_GAP_MM
from core.scenario.pulses import ChannelPulse
from core.scenario.surroundings import Wall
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
    "share the true phase; these elements cannot stand that close above {ghz:.3g} GHz.",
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
        ("ranging", scenario, ports, behind, detector, settings["ranging-field"]),
        lambda: ranging_of(settings, phi),
    )
    closest = (
        scenario.usual_sizes_mm[0]
        if scenario.array.kind != "circular"
        else scenario.element.across_mm + MIN_GAP_MM
    )
    surrounded = len(scenario.scene.places) > scenario.count
    polarised = (
        "vertically polarised" if settings["ranging-field"] == "theta" else "horizontally polarised"
    )
    note = _NOTES[settings["ranging-show"]].format(ghz=LIGHT_SPEED / (2 * closest * MM) / GHZ)
    view = View(
        note=f"Channel {settings['ranging-channel']}, {detector}; a {polarised} source on the "
        f"horizon, with no noise or {'distant ' * surrounded}multipath. {note}"
    )
    if scenario.count > 2 and scenario.termination == "open":
        view.warnings.append("Ports other than A and B are open. A receiver’s would be loaded.")
    if result:
        view.figure = ranging_figure(result, settings["ranging-show"], ports, behind)
        view.key_figures = _key_figures(result, behind, isinstance(scenario.plane, Wall))
        if missed := int(np.isnan(result.tdoa).sum()):
            cause = "a signal never rises through the detector’s level"
            if scenario.plane or settings["ranging-detector"] == "peak":
                cause = "the wall or the polarisation leaves no signal to detect"
            view.warnings.append(
                f"At {missed} of {len(phi)} angles {cause}. Those are gaps in the plot, "
                "and the figures leave them out."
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
        polarisation=settings["ranging-field"],
    )


def chosen_ports(settings: Settings) -> tuple[int, int]:
    ports = settings["ranging-a"], settings["ranging-b"]
    try:
        broadside(settings.scenario, ports)
    except InputError as error:
        raise InputError(str(error), f"ranging-{error.field[-1].lower()}") from None
    return int(ports[0]), int(ports[1])


def _key_figures(result: Ranging, behind: bool, walled: bool) -> dict[str, KeyFigure]:
    # Along a wall the signal fades, and any error grows without limit.
    counted = np.sin(result.phi) > (np.cos(np.radians(WALL_SECTOR_DEG + 1e-3)) if walled else -2)

    def largest(values: Array, unit: str, digits: int = 1) -> str:
        most = np.fmax.reduce(np.abs(values[..., counted]).ravel(), initial=np.nan)
        return "not detected" if np.isnan(most) else f"{most:.{digits}f}{unit}"

    useful = np.abs(result.angle) < _USEFUL
    by_phase, by_time = (
        largest(np.where(useful, np.degrees(read - result.angle), np.nan), "°")
        for read in (result.angle_by_phase, result.angle_by_time)
    )
    where = f"{result.detector} detector, {'behind' if behind else 'in front'}"
    where += f", ±{WALL_SECTOR_DEG}° from the wall’s normal" * walled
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
