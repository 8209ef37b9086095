"""The Room view: the tag at its place, over the whole floor, or through all its attitudes."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from core import InputError
from core.reviews.coverage import PERCENTILE, Coverage, Site, coverage_of
from core.reviews.requirement import MEASURES, OF_A_ROOM, ROOM_ANGLE, ROOM_MARGIN, ROOM_RANGE
from core.reviews.room_receiver import RoomReadings, RoomReceiver
from core.room.link import site_of, tag_antenna
from core.scenario.pulses import ChannelPulse
from core.units import GHZ, LIGHT_SPEED, NS, amplitude_db
from layouts.describe import sentence
from layouts.figures.room import Echo, ImpulseResponse, floor_figure, place_figure, spread_figure
from layouts.room_words import OF_THE_FLOOR, link_text, site_text
from layouts.tabs.room import MAPPED, RoomOptions
from layouts.view import KeyFigure, View

from ..scheduler import Scheduler
from ..subjects import Subject
from ..tags import other_tag

_NARROW_HZ = 20e6  # as wide as a Wi-Fi channel
_MOST_ECHOES = 40
_DRAG = "Drag the tag or the anchor on the plan."
_NO_PHASE = KeyFigure("not known", "the tag’s pattern has no phase")
_MISSED = KeyFigure("not detected", "the detector never fires")


def render(subject: Subject, options: RoomOptions, scheduler: Scheduler) -> View:
    (room, tag), required = site_of(subject.array), options.requirement
    site, place = Site(room, tag, required.sensitivity_dbm), tag.place_in(room)
    try:
        other = other_tag(required.tag_from, options.candidates, subject.overlays)
    except InputError as error:
        return View(warnings=[f"{sentence(str(error))}."])
    # With no room, feed or frequency of its own, it is not solved again when those change.
    pulse = ChannelPulse(options.receiver.channel)
    bare = subject.replaced(
        fed=1, pulse=pulse, frequency_ghz=round(pulse.centre / GHZ, 9), room=None, tag=None
    )
    requirement = required.for_array(bare.array)
    antennas = bare.array, other.antenna if other else tag_antenna(tag.element)
    key = *antennas, options.receiver, requirement.conditions.ports, requirement.conditions.view
    if not (pair := bare.exact(scheduler, None, ("room", *key), partial(RoomReceiver.of, *key))):
        return View()
    limits = {name: limit for name, limit in requirement.limits.items() if name in OF_A_ROOM}
    view = View(note=link_text(pair, room, site.sensitivity_dbm), hint=_DRAG)
    try:
        if options.show == "place":
            found: Coverage | None = coverage_of(pair, site, "place")
        else:
            # A map does not depend on where on the floor the tag is, nor a spread on its attitude.
            pose = (place[2], tag.turn_deg, tag.tilt_deg) if options.show == "floor" else place
            work = partial(coverage_of, pair, site, options.show)
            label = "Mapping the floor" if options.show == "floor" else "Turning the tag"
            found = scheduler.get(
                label, (options.show, *key, room, *pose, site.sensitivity_dbm), work
            )
    except InputError as error:  # the plan stays, so that the tag can be dragged out again
        return View(
            place_figure(room, place, None), warnings=[f"{sentence(str(error))}."], hint=_DRAG
        )
    if not found:
        view.figure = place_figure(room, place, None) if options.show == "floor" else None
        return view
    view.warnings = [*found.notes, *subject.level_warnings]
    if options.show == "place":
        _add_place(view, pair, site, found, options.narrow == "yes")
        return view
    if options.show == "floor":
        view.figure = floor_figure(room, place, found, options.measure, limits)
        or_unseen = ", or out of view" if options.measure == ROOM_ANGLE else ""
        grey = f"Grey is the near field, a missed signal, what files cannot give{or_unseen}."
        is_whole = np.isfinite(found.readings.range_error_mm).all() and not or_unseen
        view.note = view.note if is_whole else f"{grey} {view.note}"
        view.note = f"A cross marks each place that misses the requirement. {view.note}"
    else:
        view.figure, view.hint = spread_figure(found, limits), ""
        at = ", ".join(f"{each:g}" for each in place)
        view.note = f"The tag is at {at} m, and every attitude is equally likely. {view.note}"
    view.key_figures = _shares(found, pair, limits, options.show == "floor")
    view.note = f"Room: {site_text(room, tag, other.name if other else '')}. {view.note}"
    return view


def _add_place(view: View, pair: RoomReceiver, site: Site, found: Coverage, narrow: bool) -> None:
    room, tag, sensitivity_dbm = site
    place, read = tag.place_in(room), found.readings
    paths = pair.paths(room, place[None], tag.axes[None])
    levels = pair.transmitted_dbm + amplitude_db(pair.at_the_carrier(paths)[0])
    ranked = [0, *(1 + np.argsort(-levels[1:]))[: min(_MOST_ECHOES, paths.rays.is_used.sum() - 1)]]
    late_ns = (paths.rays.length[0] - paths.rays.length[0, 0]) / LIGHT_SPEED / NS
    echoes = [
        Echo(paths.rays.name(0, n), late_ns[n], levels[n], paths.rays.corners(0, n)) for n in ranked
    ]
    # The axis is set by the room, so that it holds still while the tag is dragged.
    last_ns = min(10 * np.ceil(np.linalg.norm(room.size_m) / LIGHT_SPEED / NS / 10 + 0.5), 100)
    times_ns = np.linspace(-last_ns / (2 if narrow else 8), last_ns, 400)
    times = times_ns * NS + pair.first_path_time
    envelopes = {
        f"{pair.pulse.bandwidth / 1e6:.0f} MHz": pair.correlated(paths)[0, 0].analytic(times)
    }
    view.key_figures = _place_figures(found, pair, sensitivity_dbm)
    if narrow and pair.has_phase:
        envelope, error = pair.with_bandwidth(paths, _NARROW_HZ, times_ns * NS)
        envelopes[f"{_NARROW_HZ / 1e6:.0f} MHz"] = envelope
        view.key_figures["Range error at 20 MHz"] = KeyFigure(
            f"{1e3 * error:+z.0f} mm", "by the peak, with the same power"
        )
    in_dbm = {name: pair.transmitted_dbm + amplitude_db(e) for name, e in envelopes.items()}
    fires_at_ns = (read.detected_at[0] - pair.first_path_time) / NS if pair.has_phase else np.nan
    response = ImpulseResponse(times_ns, in_dbm, echoes, fires_at_ns, sensitivity_dbm)
    view.figure = place_figure(room, place, response)
    view.note = f"The dotted line is where the detector fires. {view.note}"
    if read.margin_db[0] < 0:
        view.warnings.append(
            "The first path is under the sensitivity, so these errors may not be read."
        )


def _place_figures(
    found: Coverage, pair: RoomReceiver, sensitivity_dbm: float
) -> dict[str, KeyFigure]:
    read = found.readings
    level, distance = f"{read.first_path_dbm[0]:.1f} dBm", f"at {read.distance[0]:.2f} m"
    return {
        "First path": KeyFigure(level, distance),
        "Margin": KeyFigure(f"{read.margin_db[0]:z.1f} dB", f"over {sensitivity_dbm:g} dBm"),
        "Range error": _range_figure(read, pair),
        "Angle error": _angle_figure(read, pair),
    }


def _range_figure(read: RoomReadings, pair: RoomReceiver) -> KeyFigure:
    if not pair.has_phase:
        return _NO_PHASE
    if np.isnan(error_mm := read.range_error_mm[0]):
        return _MISSED
    if read.is_lost[0]:
        return KeyFigure(f"{error_mm:+z.0f} mm", "the first path is lost to an echo")
    return KeyFigure(f"{error_mm:+z.0f} mm", f"{pair.receiver.detector} detector")


def _angle_figure(read: RoomReadings, pair: RoomReceiver) -> KeyFigure:
    if pair.why_no_angle:
        return KeyFigure("not known", pair.why_no_angle)
    if not pair.has_phase:
        return _NO_PHASE
    error_deg, angle_deg = np.degrees([read.angle_error[0], read.angle[0]])
    if np.isnan(error_deg):
        return _MISSED
    where = "" if read.is_in_view[0] else ", outside the field of view"
    return KeyFigure(f"{error_deg:+z.1f}°", f"after calibration; α = {angle_deg:z.0f}°{where}")


def _shares(
    found: Coverage, pair: RoomReceiver, limits: Mapping[str, float], of_floor: bool
) -> dict[str, KeyFigure]:
    """Gives the figures that most of the floor, or most attitudes, meet."""
    asked = {ROOM_MARGIN: 0, **limits}
    stated = (f"{MAPPED[name].lower()} {MEASURES[name].stated(asked[name])}" for name in asked)
    whole = "of the floor" if of_floor else "of the attitudes"
    figures = {
        "Meets the requirement": KeyFigure(
            f"{np.floor(100 * found.share(found.meets(limits)) + 1e-9):.0f} %",
            f"{whole}: {', '.join(stated)}",
        )
    }
    if unknown := [MAPPED[name].lower() for name in limits if not found.knows(name)]:
        why = f"it limits the {unknown[0]}, which is not known"
        figures["Meets the requirement"] = KeyFigure("not known", why)
    percentiles = found.percentiles
    for name, title in MAPPED.items():
        about = MEASURES[name]
        if name not in percentiles:
            why = pair.why_no_angle or "the tag is outside the field of view"
            figures[title] = KeyFigure(
                "not known", why if pair.has_phase else "the tag has no phase"
            )
            continue
        basis = OF_THE_FLOOR if of_floor else f"in {PERCENTILE} % {whole}"
        basis += " in the field of view" if of_floor and name == ROOM_ANGLE else ""
        middle = about.spelled(float(np.sort(found.values(name))[len(found.values(name)) // 2]))
        basis = f"or {'more' if about.is_floor else 'less'}, {basis}"
        if np.isnan(percentiles[name]):
            basis = f"for over {100 - PERCENTILE} % {whole}"
        basis += f"; the median is {middle}"
        figures[title] = KeyFigure(about.spelled(percentiles[name], limits.get(name)), basis)
    if ROOM_RANGE in percentiles:
        lost = f"{100 * found.share(found.readings.is_lost):.1f} %"
        figures["First path lost"] = KeyFigure(
            lost, f"{whole}: the detector fires on an echo, or never"
        )
    return figures
