"""The Review view: one table of the design and its candidates against the requirement."""

from functools import partial

import numpy as np

import core
from core import InputError, Scenario
from core.measured.array import ImportedArray
from core.reviews.ranging import uprightness
from core.reviews.requirement import CALIBRATED, MEASURES, OF_A_ROOM, Conditions, Requirement, Worst
from core.reviews.spacing import termination_warnings
from core.room.link import site_of
from core.scenario.driven import DrivenArray
from core.solver.shape import Cost
from core.units import GHZ
from formats.writers.tables import Columns
from layouts.candidates import OWN_NAME
from layouts.describe import detector_text, fit_text, listed, sentence, summary
from layouts.models import MODEL_WORDS
from layouts.room_words import LEFT_OUT, OF_THE_FLOOR, site_text
from layouts.scenario_controls import FIELDS
from layouts.tabs.review import ReviewOptions
from layouts.view import KeyFigure, View

from ..candidates import Candidate, names_of, poor_text, reviewed, tag_in_review
from ..scheduler import Scheduler
from ..subjects import SolvedSubject, Subject
from ..tolerance import range_text

_COLUMNS = (
    "candidate",
    "verdict",
    "measure",
    "worst",
    "limit",
    "meets",
    "built_least",
    "built_most",
    "port",
    "freq_ghz",
)
_ORDER = (
    "reflection_db",
    "gain_dbi",
    "coupling_db",
    "ripple_db",
    "unambiguous_deg",
    CALIBRATED,
    "angle_error_deg",
    "angle_by_time_deg",
    "bias_mm",
    *OF_A_ROOM,
    "correlation",
    "error_percent",
)


def candidates_of(
    subject: Subject, options: ReviewOptions, scheduler: Scheduler
) -> list[Candidate]:
    """Reviews the design and then each pin, and gives them as candidates."""
    pins = (SolvedSubject(Scenario.from_dict(each)) for each in options.candidates.pins)
    named = [(OWN_NAME, subject), *zip(options.candidates.names, pins, strict=True)]
    tag = tag_in_review(subject, options.requirement, options.candidates)
    return [reviewed(name, each, options.requirement, scheduler, tag) for name, each in named]


def render(subject: Subject, options: ReviewOptions, scheduler: Scheduler) -> View:
    design, *pins = candidates = candidates_of(subject, options, scheduler)
    requirement = design.requirement
    view = View(key_figures=_key_figures(design), table=_table(candidates))
    if (scenario := subject.scenario) and (options.checks_mesh or scenario.scene.cost is Cost.HIGH):
        view.key_figures["Finer mesh"] = _finer_mesh(scenario, options, requirement, scheduler)
    view.note = conditions_text(requirement.conditions, subject.array)
    view.hint = "Pin a design, change it, and they stand here side by side."
    if not requirement.limits:
        view.hint = "Enter limits under Requirement, on the left."
    if design.built:
        view.note += " The small print is the range when any one thing is built that far off."
    if scenario and scenario.fit:
        view.note += f" {fit_text(scenario)}"

    def warned(each: Candidate) -> list[str]:
        whose = f"{each.name}: " if pins else ""
        return [
            whose + f"{words}." if pins else sentence(f"{words}.") for words in warnings_for(each)
        ]

    view.warnings = warned(design) + (termination_warnings(scenario) if scenario else [])
    view.warnings += subject.level_warnings + subject.horizon_warnings
    view.pin_warnings = [words for each in pins for words in warned(each)]
    if len({each.requirement.conditions.view for each in candidates}) > 1:
        view.pin_warnings.append(
            "The field of view is blank, so each candidate has its own. Enter one to compare them "
            "over the same directions."
        )
    if pins:
        designs = (summary(Scenario.from_dict(each)) for each in options.candidates.pins)
        rows = ([each.name, words] for each, words in zip(pins, designs, strict=True))
        view.pins = [["Candidate", "Design"], *rows]
    return view


def review_columns(candidates: list[Candidate]) -> Columns:
    """Gives a table with a row for each candidate and measure, for the export and the command."""
    rows = []
    for each in candidates:
        for measure, (value, port, frequency) in each.figures.items():
            assert each.verdict
            limit = each.requirement.limits.get(measure, np.nan)
            meets = {"true": each.verdict.passed, "false": each.verdict.failed}
            met = next((word for word, named in meets.items() if measure in named), "")
            built = each.spread(measure) or (np.nan, np.nan)
            rows.append(
                (each.name, each.word, measure, value, limit, met, *built, port, frequency / GHZ)
            )
    if not rows:
        raise InputError("no candidate can be solved over that band")
    return dict(zip(_COLUMNS, map(list, zip(*rows, strict=True)), strict=True))


def warnings_for(candidate: Candidate) -> list[str]:
    """Lists a candidate's warnings, each as a clause with no full stop."""
    solved = [candidate.findings, *(candidate.built or ())] if candidate.findings else []
    own, *built = [[doubt.rstrip(".") for doubt in each.doubts] for each in solved] or [[]]
    if not (verdict := candidate.verdict):
        return own
    found = [poor_text(candidate.figures)] if verdict.poor else []
    within = f"built within {candidate.tolerance},"
    if verdict.fragile:
        found.append(f"{within} it may fail on {names_of(verdict.fragile)}")
    lacking: dict[str, list[str]] = {}
    for measure in candidate.requirement.limits:
        if lack := _lack(candidate, measure):
            lacking.setdefault(lack, []).append(measure)
    found += [f"{lack} to judge {names_of(measures)}" for lack, measures in lacking.items()]
    array = candidate.subject.array
    is_of_ports = candidate.requirement.limits.keys() & {"reflection_db", "coupling_db"}
    if isinstance(array, ImportedArray) and is_of_ports and not array.ports:
        found.append("open the array’s own Touchstone file to judge its match and coupling")
    theirs = [f"{within} {e[0].lower()}{e[1:]}" for each in built for e in each if e not in own]
    return [*found, *own, *theirs[:1]]


def verdict_basis(candidate: Candidate) -> str:
    """Says which measures a candidate fails on, and which were not judged."""
    requirement = candidate.requirement
    if not (verdict := candidate.verdict):
        return requirement.conditions.band_text
    parts = [f"fails on {names_of(verdict.failed)}"] if verdict.failed else []
    if not requirement.limits:
        return "no limit is set"
    unjudged = [MEASURES[each].name.lower() for each in (*verdict.unknown, *verdict.unjudged)]
    if not requirement.conditions.channels:
        unjudged.append("ranging, which needs a channel")
    return "; ".join([*parts, f"not judged: {', '.join(unjudged) or 'nothing'}"])


def _lack(candidate: Candidate, measure: str) -> str:
    """Says what keeps a measure from being known over the whole band, or gives ""."""
    if need := _need(candidate, measure):
        return f"it takes {need}"
    spans = candidate.findings.missing.get(measure) if candidate.findings else None
    return f"{listed(spans)} lack{'' if spans[1:] else 's'} the data" if spans else ""


def _need(candidate: Candidate, measure: str) -> str:
    """Names what a measure needs and the candidate lacks, such as a second port, or gives ""."""
    count = candidate.subject.array.count
    if measure in candidate.requirement.conditions.measures_for(count):
        return ""
    return "two ports" if count < 2 and MEASURES[measure].needs != "room" else "a channel"


def _table(candidates: list[Candidate]) -> list[list[str]]:
    conditions, limits = candidates[0].requirement.conditions, candidates[0].requirement.limits
    table = [
        ["Worst over the band", "Limit", *(each.name for each in candidates)],
        ["Verdict", "", *(each.marked_word for each in candidates)],
    ]
    each_own = [each.requirement.conditions for each in candidates]
    bases = {"Field of view": [str(each.view) for each in each_own]}
    if conditions.channels:
        bases["Ports that range"] = ["{} and {}".format(*each.ports) for each in each_own]
    if conditions.link:
        bases["Room"] = [_room_text(each) for each in candidates]
    table += [[name, "", *cells] for name, cells in bases.items() if len(set(cells)) > 1]
    arrays = [each.subject.array for each in candidates]
    meaningful = set(conditions.measures_for(max(each.count for each in arrays)))
    for measure in _ORDER:
        if measure in limits or measure in meaningful - {"error_percent"}:
            stated = MEASURES[measure].stated(limits[measure]) if measure in limits else "none"
            cells = [_cell(each, measure) for each in candidates]
            if measure == "bias_mm" and any(each.reference == "mean" for each in arrays):
                words = ("its mean" if e.reference == "mean" else "a lone element" for e in arrays)
                cells = [
                    f"{cell}\nfrom {whence}" if measure in each.figures else cell
                    for each, cell, whence in zip(candidates, cells, words, strict=True)
                ]
            table.append([_name(measure, conditions), stated, *cells])
    return table


def _room_text(candidate: Candidate) -> str:
    link = candidate.requirement.conditions.link
    return site_text(*site_of(candidate.subject.array), link.tag_name if link else "")


def conditions_text(conditions: Conditions, array: DrivenArray) -> str:
    """States the conditions that a review's figures assume."""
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
        if tag := conditions.tag:
            units = "" if isinstance(array, ImportedArray) else " on any unit within the tolerance"
            text += (
                f" The error after calibration is that of the design’s own table{units}, for a "
                f"tag up to {tag.elevation_deg:g}° off the horizon and tilted by up to "
                f"{tag.tilt_deg:g}°."
            )
    if (link := conditions.link) and conditions.channels:
        room = site_text(*site_of(array), link.tag_name)
        text += (
            f" The room’s figures are of the design as drawn, and hold {OF_THE_FLOOR}; the "
            f"angle’s, of the part in view. The sensitivity is {link.sensitivity_dbm:g} dBm. "
            f"Room: {room}. {LEFT_OUT}"
        )
    return text


def where_worst(measure: str, worst: Worst, conditions: Conditions) -> str:
    if MEASURES[measure].needs == "channels" or measure in OF_A_ROOM:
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


def _key_figures(design: Candidate) -> dict[str, KeyFigure]:
    figures = {"Verdict": KeyFigure(design.word, verdict_basis(design))}
    for title, measure in (("Worst reflection", "reflection_db"), ("Least gain", "gain_dbi")):
        if design.findings and (worst := design.figures.get(measure)):
            where = where_worst(measure, worst, design.requirement.conditions)
            where += "; part of the band lacks data" if measure in design.findings.missing else ""
            limit = design.requirement.limits.get(measure)
            figures[title] = KeyFigure(MEASURES[measure].spelled(worst.value, limit), where)
        else:
            figures[title] = KeyFigure("not known" if design.findings else "…", "")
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


def _cell(candidate: Candidate, measure: str) -> str:
    if not (verdict := candidate.verdict):
        return "" if candidate.findings else "…"
    if measure not in candidate.figures:
        return f"needs {need}" if (need := _need(candidate, measure)) else "not known"
    warned = verdict.fragile + verdict.poor + verdict.unknown
    marks = {"✗ ": verdict.failed, "⚠ ": warned, "✓ ": verdict.passed}
    mark = next((mark for mark, named in marks.items() if measure in named), "")
    spelled = partial(MEASURES[measure].spelled, limit=candidate.requirement.limits.get(measure))
    lines = [f"{mark}{spelled(candidate.figures[measure].value)}", _lack(candidate, measure)]
    if spread := candidate.spread(measure):
        lines.append(f"{candidate.tolerance}: {range_text(*map(spelled, spread))}")
    elif candidate.built is None:
        lines.append("…")
    return "\n".join(filter(None, lines))
