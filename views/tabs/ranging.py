"""The Ranging view."""

from dataclasses import replace

import numpy as np

from core.array.field_of_view import FieldOfView
from core.reviews.bearing import Bearing, bearing
from core.reviews.ranging import Ranging
from core.reviews.requirement import MEASURES
from core.reviews.response import ArrayResponse
from core.scenario.arrays import MIN_GAP_MM
from core.scenario.pulses import ChannelPulse
from core.units import GHZ, LIGHT_SPEED, MM, Array
from layouts.describe import detector_text
from layouts.figures.ranging_curves import bearing_figure, ranging_figure
from layouts.figures.ranging_map import map_figure
from layouts.scenario_controls import FIELDS
from layouts.tabs.ranging import RangingOptions
from layouts.view import KeyFigure, View

from ..scheduler import Scheduler
from ..subjects import Subject
from ..sweeps import ANGLES_DEG, MAP_PHI_DEG, MAP_THETA_DEG, Sweep, chosen_ports, every_port
from . import calibration
from .overlays import add_readings

_FAINT_DB = -10  # on the map, weaker directions are drawn but not counted
_NOTES = {
    "bias": "How much further the source seems than {reference}. It changes with angle, and with "
    "the detector: choose the one that your receiver has.",
    "phase": "The phase difference where each detector fires, against k·d·sin α.",
    "time": "The difference between the two detectors’ times, against d·sin α / c.",
    "angle": "What the ideal formulas read. Aliases are the other angles that give this array the "
    "same phase, and past half a wavelength of spacing there are always some{closest}.",
    "all": "Every port’s phase is matched to ideal points, in {plane} with the other angle known. "
    "A false direction near 0 dB fits as well as the true one, and noise will choose between them.",
}
_SIDES = {"front": "in front", "back": "behind", "above": "above"}


def render(subject: Subject, options: RangingOptions, scheduler: Scheduler) -> View:
    if subject.array.count < 2 and not options.is_of_readings:
        return View(warnings=["Ranging needs at least two elements."])
    if options.show == "calibration":
        return calibration.render(subject, options, scheduler)
    subject = subject.replaced(fed=1, pulse=ChannelPulse(options.receiver.channel))
    array, show = subject.array, options.show
    sweep = Sweep.of(array, options)
    if show == "all" and subject.array.count < 3:
        return View(warnings=["This needs three ports or more. For a pair, show Angle."])
    ports = every_port(array) if show == "all" else chosen_ports(array, options)
    response = subject.exact(scheduler, None, ("ranging", sweep, ports), lambda: sweep.drawn(ports))
    view = View(note=_note(subject, options, sweep, timed=not (response and response.notes)))
    if not response:
        return view
    view.warnings = subject.ranging_warnings(response, only_pair=show != "all")
    requirement = options.requirement.for_array(array)
    if requirement.is_set and not requirement.conditions.covers(options.receiver.channel):
        band = requirement.conditions.band_text
        view.warnings.append(f"Channel {options.channel} is outside the required band, {band}.")
    field_of_view = options.requirement.view_for(array)
    in_view = field_of_view.holds(response.theta, response.phi)
    view.warnings += _gaps(subject, options, response.at(in_view) if in_view.any() else response)
    counted, where = _counted(response, sweep, field_of_view)
    if show == "all":
        found = bearing(response, sweep.plane)
        view.key_figures = _bearing_figures(found, counted, where, sweep, response)
        view.figure = (
            map_figure(MAP_THETA_DEG, MAP_PHI_DEG, found, show)
            if sweep.side == "map"
            else bearing_figure(found, ANGLES_DEG, sweep.title)
        )
        return view
    result = Ranging.of(response)
    cut: Ranging | None = result
    if sweep.side == "map":  # its steps are too coarse, and it has both sides
        front = replace(sweep, side="front")
        across = subject.exact(
            scheduler, None, ("ranging", front, ports), lambda: front.drawn(ports)
        )
        cut = Ranging.of(across) if across else None
    view.key_figures = _pair_figures(result, counted, where, field_of_view)
    view.key_figures["Phase unambiguous within"] = _unambiguous(cut, sweep)
    if response.notes and show in ("bias", "time"):
        view.hint = "Show Phase or Angle."
    elif sweep.side == "map":
        view.figure = map_figure(MAP_THETA_DEG, MAP_PHI_DEG, result, show)
    else:
        view.figure = ranging_figure(
            result, show, ANGLES_DEG, sweep.title, sweep.side == "back", options.level == "dbi"
        )
        add_readings(view, subject, show, result, sweep)
    if show in ("phase", "angle"):
        view.hint = "Show Calibration for the table that removes these errors, and what it leaves."
    return view


def _note(subject: Subject, options: RangingOptions, sweep: Sweep, timed: bool) -> str:
    closest = ""
    reference = "its mean " + ("over the map" if sweep.side == "map" else "round the whole circle")
    reference, multipath = f"{reference}, as there is no lone element to compare", "multipath"
    if array := subject.scenario:
        if not array.why_no_models:
            reference = "it would to one antenna alone in the same place"
        if len(array.origins) > array.scene.elements:
            multipath = "distant multipath"
        is_ring = array.array.kind == "circular"
        least = array.element.across_mm + MIN_GAP_MM if is_ring else array.usual_sizes_mm[0]
        ghz = LIGHT_SPEED / (2 * least * MM) / GHZ
        closest = f"; these elements cannot stand that close above {ghz:.3g} GHz"
    field = FIELDS[options.receiver.polarisation]
    place = {"map": "in each direction", "above": "passing over the top, along the pair"}.get(
        sweep.side, "on the horizon" if sweep.theta_deg == 90 else f"at θ = {sweep.theta_deg:g}°"
    )
    if sweep.upright and sweep.side != "map":
        place = "rising in elevation, as one port stands over the other"
    detector = detector_text(options.receiver, subject.array.reference)
    lead = f"Channel {options.channel}, {detector}; a" if timed else "A"
    about = _NOTES[options.show].format(reference=reference, closest=closest, plane=sweep.plane)
    return f"{lead} source {place}, polarised in {field}, with no noise or {multipath}. {about}"


def _gaps(subject: Subject, options: RangingOptions, response: ArrayResponse) -> list[str]:
    if not (missed := int(np.isnan(response.phase).any(axis=0).sum())):
        return []
    cause = "a signal never rises through the detector’s level"
    if subject.coverage:
        lacks = f"the files, which hold {subject.coverage}, give no signal"
        cause = lacks if options.receiver.detector == "peak" else f"{lacks}, or {cause}"
    elif subject.array.plane or options.receiver.detector == "peak":
        cause = "the plane or the polarisation leaves no signal to detect"
    return [
        f"At {missed} of {len(response.phi)} angles {cause}. Those are gaps in the plot, and the "
        "figures leave them out."
    ]


def _counted(response: ArrayResponse, sweep: Sweep, view: FieldOfView) -> tuple[Array, str]:
    """Gives a mask of the directions that the key figures cover, and a description of them."""
    counted, words = view.holds(response.theta, response.phi), [_SIDES.get(sweep.side, "")]
    if sweep.side == "map":
        words = [f"within {-_FAINT_DB} dB of the strongest"]
    if not counted.any():
        counted, words = ~counted, [*words, "outside the field of view"]
    elif not view.is_all_round:
        words = [*words, str(view)] if sweep.side == "map" else [str(view)]
    if sweep.side == "map":
        counted &= (response.strength_db > _FAINT_DB).all(axis=0)
    return counted, ", ".join(words)


def _unambiguous(cut: Ranging | None, sweep: Sweep) -> KeyFigure:
    spelled = MEASURES["unambiguous_deg"].spelled
    value = spelled(np.degrees(cut.unambiguous_along_cut)) if cut else "…"
    cone = "" if sweep.theta_deg == 90 else f", in azimuth at θ = {sweep.theta_deg:g}°"
    if cut and not cone and cut.unambiguous_along_cut - cut.unambiguous_angle > np.radians(1):
        # One port stands higher than the other, so the horizon sweeps only part of its angle.
        cone = f", in azimuth; {spelled(np.degrees(cut.unambiguous_angle))} of the pair’s own angle"
    return KeyFigure(value, f"of broadside, {_SIDES.get(sweep.side, 'in front')}{cone}")


def _largest(values: Array, unit: str, digits: int = 1) -> str:
    most = np.fmax.reduce(np.abs(values).ravel(), initial=np.nan)
    return "not detected" if np.isnan(most) else f"{most:.{digits}f}{unit}"


def _pair_figures(
    result: Ranging, counted: Array, where: str, view: FieldOfView
) -> dict[str, KeyFigure]:
    useful = counted & view.is_useful(result.angle)
    detector = result.response.receiver.detector
    by_phase, by_time = (
        _largest(np.degrees(read - result.angle)[useful], "°")
        for read in (result.angle_by_phase, result.angle_by_time)
    )
    aliased = bool(np.isfinite(result.aliases[:, useful]).any())
    how = f"{result.carrier / GHZ:.5g} GHz" if result.notes else f"{detector} detector"
    how += f", {where}"
    reference = (
        "from its mean, " if result.response.reference == "mean" else "from a lone element, "
    )
    bias = _largest(result.bias_mm[:, counted], " mm")
    phase = _largest(np.degrees(result.pdoa_error[counted]), "°")
    time = _largest(1e12 * (result.tdoa - result.ideal_tdoa)[counted], " ps", 0)
    within = f"within ±{view.angle_reach_deg:g}°"
    alias = ", if the right alias is known" if aliased else ""
    figures = {
        "Largest range bias": KeyFigure(bias, reference + how),
        "Largest phase error": KeyFigure(phase, how),
        "Largest time error": KeyFigure(time, how),
        "Angle error by phase": KeyFigure(by_phase, within + alias),
        "Angle error by time": KeyFigure(by_time, f"{within}, {detector} detector"),
    }
    is_heard = np.isfinite(result.response.phase) & counted
    least = np.fmin.reduce(result.response.level_dbi[is_heard], initial=np.nan)
    level = "not detected" if np.isnan(least) else f"{least:z.1f} dBi"
    figures["Least level"] = KeyFigure(level, f"of either port, {where}")
    for name in ("Largest range bias", "Largest time error", "Angle error by time"):
        if result.notes:
            figures[name] = KeyFigure("not known", "the files give no delay")
    return figures


def _bearing_figures(
    found: Bearing, counted: Array, where: str, sweep: Sweep, response: ArrayResponse
) -> dict[str, KeyFigure]:
    errors = np.degrees(found.error[counted & np.isfinite(found.error)])
    rivals = np.where(counted, np.nan_to_num(found.false_db, nan=-np.inf), -np.inf)
    worst, basis = int(rivals.argmax()), f"{len(response.ports)} ports, {where}"
    closest = KeyFigure("none", "no other lobe")
    if np.isfinite(rivals[worst]):
        away = abs(np.degrees(found.false_offset[worst]))
        closest = KeyFigure(f"{rivals[worst]:+z.2f} dB", f"over the true lobe, {away:.0f}° from it")
    chosen = f"{100 * np.mean(rivals[counted] > -1e-3):.0f} %" if errors.size else "not detected"
    rms = np.sqrt(np.mean(errors**2)) if errors.size else np.nan
    return {
        f"Largest {sweep.plane} error": KeyFigure(
            _largest(errors, "°"), f"{basis}, if the right lobe is known"
        ),
        f"RMS {sweep.plane} error": KeyFigure(_largest(np.array(rms), "°"), basis),
        "Closest false direction": closest,
        "A false direction fits best at": KeyFigure(chosen, "of these angles, with no noise"),
    }
