"""The Spacing view."""

import re
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace

from core import InputError, Scenario
from core.array.extremes import WALL_SECTOR_DEG
from core.errors import invalid
from core.reviews.spacing import (
    LIMIT_RANGES,
    RANGING_MEASURES,
    Band,
    channels_for,
    own_spacing_map,
    refine_spacing_map,
    swept_size_mm,
    termination_warnings,
)
from core.reviews.spacing_measures import Channels
from core.scenario.surroundings import Wall
from core.units import GHZ
from layouts.describe import detector_text, sentence
from layouts.figures.spacing import map_figure
from layouts.models import MODEL_WORDS
from layouts.scenario_controls import FIELDS
from layouts.tabs.spacing import MEASURES as NAMES
from layouts.tabs.spacing import SpacingOptions
from layouts.view import KeyFigure, View

from ..scheduler import Scheduler
from ..subjects import SolvedSubject
from ..typed import typed_numbers
from .sweeps import chosen_ports
from .verdict import (
    BETWEEN_PORTS,
    band_text,
    measures_of,
    spelled,
    swept_name,
    verdict_figures,
    where_worst,
)


def sweep_of(scenario: Scenario, options: SpacingOptions) -> str:
    movable = scenario.plane and not scenario.scene.halved.any()
    return "spacing" if not movable else "plane" if scenario.scene.elements == 1 else options.sweep


def render(subject: SolvedSubject, options: SpacingOptions, scheduler: Scheduler) -> View:
    sweep = sweep_of(subject.array, options)
    if subject.array.scene.elements < 2 and sweep == "spacing":
        return View(warnings=["A spacing needs at least two elements, or a wall or ground."])
    if subject.array.count < 2 and options.measure in BETWEEN_PORTS:
        return View(warnings=["That measure needs two elements; map another."])
    scenario, model = replace(subject.array, fed=1), options.model
    limits = _limits(subject, options)
    band = _band(subject, options)
    if options.measure in RANGING_MEASURES and not isinstance(band, Channels):
        return View(
            warnings=["Range bias and angle error need channels; enter some, such as 5, 9."]
        )
    chart = scheduler.refined(
        "Mapping",
        ("map", sweep, _all_but_the_swept(scenario, sweep), model, band),
        lambda start: refine_spacing_map(scenario, band, model, start, True, sweep),
        lambda partial: float(partial.solved.mean()),
        stopped=options.stopped,
    )
    view = View(
        note=f"Green marks the {'distances' if sweep == 'plane' else 'spacings'} that meet every "
        "limit over the whole band; a blank limit is ignored. Each value is the worst over all "
        "elements. Ripple and error are in azimuth, with each element fed in turn."
        + _wall_note(scenario)
        + _ranging_note(band, scenario),
        warnings=termination_warnings(scenario),
    )
    if chart:
        here = swept_size_mm(scenario, sweep), scenario.frequency_ghz
        view.figure = map_figure(chart, options.measure, limits, here, swept_name(chart, scenario))
        view.key_figures = verdict_figures(chart, limits, scenario)
        view.hint = "Click the map to move the sliders there."
    if options.stopped and not (chart and chart.solved.all()):
        view.warnings.append("Stopped: the map is still coarse, and a smaller one may yet pass.")
    return view


def judged(subject: SolvedSubject, options: SpacingOptions) -> View:
    """The scenario, at its own spacing, against the limits."""
    scenario, limits, band = subject.array, _limits(subject, options), _band(subject, options)
    chart = own_spacing_map(scenario, band, options.model)
    rows = [["Measure", "Limit", "Worst", "Where", "Verdict"]]
    for measure in measures_of(chart, scenario):
        worst, limit = chart.worst(measure, 0)[0], limits.get(measure)
        verdict = "" if limit is None else "✓ pass" if worst <= limit else "✗ fail"
        name = NAMES[measure]
        if measure == "error_percent":
            name += f" of {MODEL_WORDS[options.model]}"
        stated = "none" if limit is None else f"≤ {spelled(measure, limit)}"
        where = where_worst(chart, measure, 0, scenario)
        rows.append([name, stated, spelled(measure, worst), where, verdict])
    overall = "no limits are set" if not limits else "Pass" if chart.meets(limits)[0] else "Fail"
    basis = f"{band_text(chart)}, the worst over all elements"
    title = f"At {scenario.array.size_mm:.4g} mm" if scenario.count > 1 else "Verdict"
    return View(
        key_figures={title: KeyFigure(overall, basis)},
        table=rows,
        warnings=termination_warnings(scenario),
        note=f"The band and the limits are those of the Spacing tab.{_wall_note(scenario)}"
        + _ranging_note(band, scenario),
    )


def _all_but_the_swept(scenario: Scenario, sweep: str) -> Hashable:
    """The map covers every frequency and every size, so those sliders must not restart it."""
    plane = scenario.plane
    layout = scenario.array if sweep == "plane" else scenario.array.normalised()
    bodies = scenario.every_element, scenario.turns_deg, scenario.obstacles
    ports = scenario.termination, scenario.illumination
    return repr((layout, type(plane) if sweep == "plane" else plane, bodies, ports))


def _wall_note(scenario: Scenario) -> str:
    sector = (
        f" Ripple is within {WALL_SECTOR_DEG}° of the wall’s normal, as any pattern fades along it."
    )
    return sector if isinstance(scenario.plane, Wall) else ""


def _ranging_note(band: Band, scenario: Scenario) -> str:
    if not isinstance(band, Channels) or scenario.count < 2:
        return ""
    (a, b), receiver = band.ports, band.receivers[0]
    detector = detector_text(receiver, scenario.reference)
    field = FIELDS[receiver.polarisation]
    return (
        f" Range bias and angle error are those of the Ranging tab’s ports {a} and {b}, "
        f"{detector}, for {field} from the front on the horizon. The angle is by phase, within "
        "±60°, if the right alias is known."
    )


def _limits(subject: SolvedSubject, options: SpacingOptions) -> dict[str, float]:
    """The limits that the page shows."""
    ranges = options.channels.strip() and subject.array.count > 1
    names = [each for each in LIMIT_RANGES if ranges or each not in RANGING_MEASURES]
    return {name: limit for name in names if (limit := getattr(options, name)) != ""}


def _band(subject: SolvedSubject, options: SpacingOptions) -> Band:
    if typed := re.sub("and|[+&]", ",", options.channels).strip():
        ports = (1, 2)
        with suppress(InputError):  # they may be left from a larger array
            ports = chosen_ports(subject.array, options.ranging)
        try:
            return channels_for(typed_numbers(typed) or [typed], options.ranging.receiver, ports)
        except InputError as error:
            raise InputError(sentence(str(error)), "map-channels") from None
    low, high = options.low_ghz, options.high_ghz
    if high <= low:
        raise InputError(str(invalid("To", high, f"above From, which is {low:g} GHz")), "map-high")
    return low * GHZ, high * GHZ
