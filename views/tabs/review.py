"""The Review view: one table of the design and its candidates against the requirement."""

from functools import partial

import numpy as np

import core
from core import InputError, Scenario
from core.reviews.measuring import Worst
from core.reviews.ranging import uprightness
from core.reviews.requirement import MEASURES, Conditions, Requirement
from core.reviews.spacing import termination_warnings
from core.scenario.driven import DrivenArray
from core.units import GHZ
from layouts.describe import detector_text, sentence, summary
from layouts.models import MODEL_WORDS
from layouts.scenario_controls import FIELDS
from layouts.tabs.review import ReviewOptions
from layouts.view import KeyFigure, View

from ..candidates import Candidate, names_of, poor_text, reviewed
from ..scheduler import Scheduler
from ..subjects import SolvedSubject, Subject
from ..tolerance import range_text

_ORDER = (
    "reflection_db",
    "gain_dbi",
    "coupling_db",
    "ripple_db",
    "unambiguous_deg",
    "angle_error_deg",
    "angle_by_time_deg",
    "bias_mm",
    "correlation",
    "error_percent",
)


def candidates_of(
    subject: Subject, options: ReviewOptions, scheduler: Scheduler
) -> list[Candidate]:
    """The design, and then each pin."""
    requirement = options.requirement.for_array(subject.array)
    pins = (SolvedSubject(Scenario.from_dict(each)) for each in options.candidates.pins)
    named = [("This design", subject), *zip(options.candidates.names, pins, strict=True)]
    return [reviewed(name, each, requirement, scheduler) for name, each in named]


def render(subject: Subject, options: ReviewOptions, scheduler: Scheduler) -> View:
    requirement = options.requirement.for_array(subject.array)
    candidates, limits = candidates_of(subject, options, scheduler), requirement.limits
    view = View(key_figures=_key_figures(candidates[0], requirement))
    if (scenario := subject.scenario) and (options.checks_mesh or scenario.has_board):
        view.key_figures["Finer mesh"] = _finer_mesh(scenario, options, requirement, scheduler)
    view.note = conditions_text(requirement.conditions, subject.array)
    view.hint = "Pin a design, change it, and they stand here side by side."
    if not limits:
        view.hint = "Enter limits under Requirement, on the left."
    if candidates[0].built:
        view.note += " The small print is the range when any one thing is built that far off."
    view.table = [
        ["Worst over the band", "Limit", *(each.name for each in candidates)],
        ["Verdict", "", *(each.marked_word for each in candidates)],
    ]
    meaningful = requirement.conditions.measures_for(subject.array.count)
    references = [each.reference for each in candidates]
    for measure in _ORDER:
        if measure in meaningful and (measure != "error_percent" or measure in limits):
            stated = MEASURES[measure].stated(limits[measure]) if measure in limits else "none"
            cells = [_cell(each, measure, requirement) for each in candidates]
            if measure == "bias_mm" and "mean" in references:
                words = ("its mean" if each == "mean" else "a lone element" for each in references)
                cells = [
                    f"{cell}\nfrom {whence}" for cell, whence in zip(cells, words, strict=True)
                ]
            view.table.append([_name(measure, requirement.conditions), stated, *cells])
    for each in candidates:
        whose = f"{sentence(each.name)}: " if candidates[1:] else ""
        view.warnings += [sentence(f"{whose}{words}.") for words in warnings_for(each, requirement)]
    view.warnings += termination_warnings(subject.scenario) if subject.scenario else []
    view.warnings += subject.level_warnings + subject.horizon_warnings
    if pins := options.candidates.pins:
        designs = (summary(Scenario.from_dict(each)) for each in pins)
        view.pins = [
            ["Candidate", "Design"],
            *map(list, zip(options.candidates.names, designs, strict=True)),
        ]
    return view


def warnings_for(candidate: Candidate, requirement: Requirement) -> list[str]:
    if not (verdict := candidate.verdict):
        return [candidate.fault] if candidate.fault else []
    found = [poor_text(candidate.figures)] if verdict.poor else []
    if verdict.fragile:
        found.append(
            f"built within {candidate.tolerance}, it may fail on {names_of(verdict.fragile)}"
        )
    if verdict.unknown:
        found.append(f"there are no data to judge {names_of(verdict.unknown)}")
    return found


def verdict_basis(candidate: Candidate, requirement: Requirement) -> str:
    """What failed, and what was not judged."""
    if not (verdict := candidate.verdict):
        return requirement.conditions.band_text
    parts = [f"fails on {names_of(verdict.failed)}"] if verdict.failed else []
    if not requirement.limits:
        return "no limit is set"
    unjudged = [MEASURES[each].name.lower() for each in (*verdict.unknown, *verdict.unjudged)]
    if not requirement.conditions.channels:
        unjudged.append("ranging, which needs a channel")
    return "; ".join([*parts, f"not judged: {', '.join(unjudged) or 'nothing'}"])


def conditions_text(conditions: Conditions, array: DrivenArray) -> str:
    """What the figures assume."""
    field, view = FIELDS[conditions.receiver.polarisation], conditions.view
    text = (
        f"Each figure is the worst of any port over {conditions.band_text}, on the horizon and "
        f"{view}. Gain is in {field}; reflection and coupling are with every port on 50 Ω."
    )
    if conditions.ranges(array.count):
        (a, b), detector = conditions.ports, detector_text(conditions.receiver, array.reference)
        side = ", from the front" if view.is_all_round else ""
        side += ", in elevation" if uprightness(array, conditions.ports) else ""
        text += (
            f" Ranging is by ports {a} and {b}{side}, {detector}. Angle errors count within "
            f"±{view.angle_reach_deg:g}° of broadside, and by phase assume the right alias."
        )
    return text


def where_worst(measure: str, worst: Worst, conditions: Conditions) -> str:
    if MEASURES[measure].needs == "channels":
        held = zip(conditions.channels, conditions.holding(worst.frequency), strict=True)
        channel = "channel " + " or ".join(str(number) for number, holds in held if holds)
        return f"port {worst.port}, {channel}" if measure == "bias_mm" else channel
    return f"port {worst.port}, {worst.frequency / GHZ:.4g} GHz"


def _name(measure: str, conditions: Conditions) -> str:
    return (
        f"Error of {MODEL_WORDS[conditions.model]}"
        if measure == "error_percent"
        else MEASURES[measure].name
    )


def _key_figures(design: Candidate, requirement: Requirement) -> dict[str, KeyFigure]:
    word = design.marked_word.lstrip("✓✗⚠ ")
    figures = {"Verdict": KeyFigure(word, verdict_basis(design, requirement))}
    for title, measure in (("Worst reflection", "reflection_db"), ("Least gain", "gain_dbi")):
        if worst := design.figures.get(measure):
            where = where_worst(measure, worst, requirement.conditions)
            figures[title] = KeyFigure(MEASURES[measure].spelled(worst.value), where)
        else:
            figures[title] = KeyFigure("not known" if design.verdict or design.fault else "…", "")
    return figures


def _finer_mesh(
    scenario: Scenario, options: ReviewOptions, requirement: Requirement, scheduler: Scheduler
) -> KeyFigure:
    if not options.checks_mesh:
        return KeyFigure("not checked", "so the mesh’s error is not known")
    band, found = requirement.conditions.frequencies, None
    try:
        if not scheduler.pending:  # the verdict comes first
            key = (
                "finer",
                scenario.scene,
                scenario.fed,
                scenario.termination,
                scenario.beam,
                band.tobytes(),
            )
            found = scheduler.get(
                "Solving on a finer mesh", key, partial(core.convergence, scenario, band), slow=True
            )
    except InputError as error:
        return KeyFigure("not possible", str(error).removeprefix("element: "))
    if not found:
        return KeyFigure("…", "")
    shifts = [each.shift for each in found.resonances if np.isfinite(each.shift)]
    resonance = f", and a resonance by {100 * max(shifts, key=abs):+.2f} %" if shifts else ""
    return KeyFigure(
        f"{found.s_change.max():.3f} in S",
        f"cells {found.refinement:g} times smaller also change the pattern by "
        f"{100 * found.pattern_change.max():.1f} %{resonance}. The error may be three times these",
    )


def _cell(candidate: Candidate, measure: str, requirement: Requirement) -> str:
    if not (verdict := candidate.verdict):
        return "" if candidate.fault else "…"
    if measure not in candidate.figures:
        return "not known"
    about, warned = MEASURES[measure], verdict.fragile + verdict.poor
    marks = {"✗ ": verdict.failed, "⚠ ": warned, "✓ ": verdict.passed}
    mark = next((mark for mark, named in marks.items() if measure in named), "")
    text = f"{mark}{about.spelled(candidate.figures[measure].value)}"
    if spread := candidate.spread(measure):
        ends = range_text(*map(about.spelled, spread))
        return f"{text}\n{candidate.tolerance}: {ends}"
    return text if candidate.built is not None else f"{text}\n…"
