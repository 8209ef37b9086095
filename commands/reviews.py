"""The commands that work to a requirement. Each one's docstring is its help.

They load the page's options, and so Dash, only when they run.
"""

from argparse import Namespace
from typing import Any

import numpy as np

import core
from core.checks import number, whole
from core.reviews.doubts import channel_doubts
from core.reviews.spacing import termination_warnings, whole_map
from core.scenario.pulses import HRP_CHANNELS
from formats.writers.ranging import pair_columns, response_columns
from formats.writers.tables import spacing_columns, to_csv
from views.migration import has_requirement
from views.scheduler import Scheduler
from views.subjects import subject_of
from views.typed import number_list

from .data import tell
from .pairs import chosen_pair, imported_array, saved_scenario
from .requirement import size_range, with_flags


def spacing_command(options: Namespace) -> str:
    """At each spacing, the worst of each measure over the band and all elements, as CSV."""
    from layouts.requirement import RequirementOptions
    from layouts.tabs.spacing import SpacingOptions
    from views.settings import checked_options
    from views.tabs.map_verdict import place_text, unmapped_warnings, verdict_warnings

    scenario, view = saved_scenario(options.scenario)
    if view and not has_requirement(view):  # its results must stay as they were
        tell("the file is from an earlier release, so only the flags set the band and the limits")
        view = None
    values = with_flags(checked_options(view or {}), options)
    requirement = RequirementOptions.of(values).for_array(scenario).for_a_map()
    limits, conditions = requirement.limits_for(scenario.count), requirement.conditions
    sizes = size_range(SpacingOptions.of(values).sizes, options)
    chart = whole_map(scenario, conditions, True, options.sweep, sizes, requirement.tolerance)
    tell(*termination_warnings(scenario), *verdict_warnings(chart, limits, scenario))
    tell(*unmapped_warnings(requirement))
    if (best := chart.best_row(limits)) is not None:
        which = "the most margin" if chart.meets(limits)[best] else "the nearest miss"
        tell(f"{which} is at {place_text(chart, best, scenario)}")
    return to_csv(spacing_columns(chart, limits))


def review_command(options: Namespace) -> str:
    """The design and its pinned candidates against the requirement, as CSV."""
    from layouts.tabs.review import ReviewOptions
    from views.settings import checked_options
    from views.tabs.review import candidates_of, review_columns, verdict_basis, warnings_for

    scenario, view = saved_scenario(options.scenario)
    chosen = ReviewOptions.of(with_flags(checked_options(view or {}), options))
    tell(*termination_warnings(scenario))
    candidates = candidates_of(subject_of(scenario), chosen, Scheduler())
    for each in candidates:
        tell(f"{each.name}: {each.word}; {verdict_basis(each)}")
        tell(*(f"{each.name}: {words}" for words in warnings_for(each)))
    return to_csv(review_columns(candidates))


def ranging_command(options: Namespace) -> str:
    """Range bias and phase difference against angle, as CSV; of a scenario or a real array."""
    imported, (scenario, view) = imported_array(options), saved_scenario(options.scenario)
    theta = number_list("--theta", options.theta)
    for end in (theta.min(), theta.max()):
        number(0, 180, "degrees")("--theta", end)
    array, ports, receiver, _ = chosen_pair(imported or scenario, view, options)
    phi = number_list("--phi", options.phi)
    how: dict[str, Any] = {"theta": np.radians(theta), "phi": np.radians(phi), **receiver._asdict()}
    if options.table == "response":
        response = core.array_response(array, **how)
        columns = response_columns(response)
    else:
        result = core.ranging(array, ports=ports, **how)
        every_port = core.array_response(array, **how) if array.count > 2 else None
        response, columns = result.response, pair_columns(result, every_port)
    tell(*channel_doubts(array, receiver.channel))
    tell(*subject_of(array).ranging_warnings(response, only_pair=options.table == "pair"))
    return to_csv(columns)


def report_command(options: Namespace) -> str:
    """A design review, as one HTML file that opens offline."""
    from views.report import standard_report

    imported, (scenario, view) = imported_array(options), saved_scenario(options.scenario)
    if options.channel is not None:
        channel = str(whole(1, len(HRP_CHANNELS))("--channel", options.channel))
        given = view if isinstance(view, dict) else {}
        view = given | {"tab": "ranging", "ranging-channel": channel, "map-channels": channel}
    return standard_report(imported or scenario, view)
