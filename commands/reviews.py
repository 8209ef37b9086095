"""The commands that work to a requirement. Each one's docstring is its help.

They load the page's options, and so Dash, only when they run.
"""

from argparse import Namespace
from typing import Any

import numpy as np

import core
from core.checks import number, whole
from core.errors import invalid
from core.measured.array import ImportedArray
from core.pulses.window import window_for
from core.reviews.doubts import solver_doubts
from core.reviews.response import DEFAULT_LEVEL_DB
from core.reviews.spacing import termination_warnings, whole_map
from core.scenario.driven import DrivenArray
from core.scenario.pulses import HRP_CHANNELS, ChannelPulse
from formats.readers.results import Answers
from formats.readers.scenario import read_scenario_file
from formats.readers.text import read_bytes
from formats.writers.calibration import bearing_columns, calibration_columns, response_columns
from formats.writers.tables import spacing_columns, to_csv
from views.migration import has_requirement
from views.scheduler import Scheduler
from views.subjects import subject_of
from views.typed import number_list

from .arrays import load_array
from .data import tell
from .requirement import receiver_flags, with_flags

_USUAL_RECEIVER: dict[str, Any] = {
    "ranging-detector": "peak",
    "ranging-level": DEFAULT_LEVEL_DB,
    "ranging-field": "theta",
    "ranging-a": 1,
    "ranging-b": 2,
}


def spacing_command(options: Namespace) -> str:
    """At each spacing, the worst of each measure over the band and all elements, as CSV."""
    from layouts.requirement import RequirementOptions
    from views.settings import checked_options
    from views.tabs.map_verdict import place_text, verdict_warnings

    scenario, view = _saved(options)
    if view and not has_requirement(view):  # its results must stay as they were
        tell("the file is from an earlier release, so only the flags set the band and the limits")
        view = None
    chosen = RequirementOptions.of(with_flags(checked_options(view or {}), options))
    requirement = chosen.for_array(scenario)
    chart, limits = (
        whole_map(scenario, requirement.conditions, True, options.sweep),
        requirement.limits_for(scenario.count),
    )
    tell(*termination_warnings(scenario), *verdict_warnings(chart, limits, scenario))
    if (best := chart.best_row(limits)) is not None:
        which = "the most margin" if chart.meets(limits)[best] else "the nearest miss"
        tell(f"{which} is at {place_text(chart, best, scenario)}")
    return to_csv(spacing_columns(chart, limits))


def review_command(options: Namespace) -> str:
    """The design and its pinned candidates against the requirement, as CSV."""
    from layouts.tabs.review import ReviewOptions
    from views.settings import checked_options
    from views.tabs.review import candidates_of, review_columns, verdict_basis, warnings_for

    scenario, view = _saved(options)
    chosen = ReviewOptions.of(with_flags(checked_options(view or {}), options))
    tell(*termination_warnings(scenario))
    candidates = candidates_of(subject_of(scenario), chosen, Scheduler())
    for each in candidates:
        tell(f"{each.name}: {each.word}; {verdict_basis(each)}")
        tell(*(f"{each.name}: {words}" for words in warnings_for(each)))
    return to_csv(review_columns(candidates))


def ranging_command(options: Namespace) -> str:
    """Range bias and phase difference against angle, as CSV; of a scenario or a real array."""
    imported, (scenario, view) = _imported(options), _saved(options)
    array: DrivenArray = imported or scenario
    chosen = {"ranging-channel": subject_of(array).usual_channel, **_USUAL_RECEIVER}
    if view:
        from views.settings import checked_options

        chosen |= checked_options(view)
    chosen |= receiver_flags(options)
    theta = number_list("--theta", options.theta)
    for end in (theta.min(), theta.max()):
        number(0, 180, "degrees")("--theta", end)
    ports = [chosen["ranging-a"], chosen["ranging-b"]]
    if options.ports or max(ports) > array.count:  # a saved pair may be left from a larger array
        ports = number_list("--ports", options.ports or "1,2").tolist()
    if len(ports) != 2:
        raise invalid("--ports", options.ports, "two ports, such as 1,2")
    if array.count < 2:
        raise core.InputError("ranging needs at least two elements")
    how: dict[str, Any] = {
        "channel": int(chosen["ranging-channel"]) if options.channel is None else options.channel,
        "theta": np.radians(theta),
        "phi": np.radians(number_list("--phi", options.phi)),
        "detector": chosen["ranging-detector"],
        "level_db": chosen["ranging-level"],
        "polarisation": chosen["ranging-field"],
    }
    if options.table == "response":
        response = core.array_response(array, **how)
        columns = response_columns(response)
    else:
        result = core.ranging(array, ports=(ports[0], ports[1]), **how)
        response, columns = result.response, calibration_columns(result)
        if array.count > 2:
            columns |= bearing_columns(core.array_response(array, **how))
    if not imported:
        band = window_for(scenario.replaced(pulse=ChannelPulse(how["channel"]))).frequencies
        tell(*solver_doubts(scenario, band))
    tell(*subject_of(array).ranging_warnings(response, only_pair=options.table == "pair"))
    return to_csv(columns)


def report_command(options: Namespace) -> str:
    """A design review, as one HTML file that opens offline."""
    from views.report import standard_report

    imported, (scenario, view) = _imported(options), _saved(options)
    if options.channel is not None:
        channel = str(whole(1, len(HRP_CHANNELS))("--channel", options.channel))
        given = view if isinstance(view, dict) else {}
        view = given | {"tab": "ranging", "ranging-channel": channel, "map-channels": channel}
    return standard_report(imported or scenario, view)


def _imported(options: Namespace) -> ImportedArray | None:
    touchstone = getattr(options, "touchstone", None)
    if not options.patterns:
        if options.positions or options.phase_origin or touchstone:
            raise core.InputError("positions, a phase origin and a Touchstone file need --patterns")
        return None
    if options.scenario:
        raise core.InputError("give a scenario or --patterns, but not both")
    try:
        array, notes = load_array(
            *(options.patterns, options.positions, options.phase_origin, touchstone),
            Answers(freq_ghz=options.freq_ghz),
        )
    except core.InputError as error:
        if error.field not in ("positions", "phase_origin", "freq_ghz"):
            raise
        raise core.InputError(f"{error} (--{error.field.replace('_', '-')})") from None
    tell(*notes, subject_of(array).source.note)
    return array


def _saved(options: Namespace) -> tuple[core.Scenario, Any]:
    """The scenario, and the view that was saved with it, if any."""
    return (
        read_scenario_file(read_bytes(options.scenario))
        if options.scenario
        else (core.Scenario(), None)
    )
