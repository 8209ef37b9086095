"""The design and its pins as candidates, each with a verdict.

A verdict depends on its own design, that design's data and the requirement, and on nothing else.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core import InputError, Scenario
from core.progress import stepwise
from core.reviews.findings import Findings, findings_of
from core.reviews.requirement import CALIBRATED, MEASURES, POOR, Conditions, Requirement
from core.reviews.tolerance import tolerance_text, variants
from core.reviews.verdict import Figures, Verdict
from core.scenario.driven import DrivenArray
from core.scenario.pulses import GaussianPulse
from core.units import GHZ
from layouts.candidates import CandidateOptions
from layouts.describe import listed
from layouts.requirement import RequirementOptions

from .scheduler import Scheduler
from .subjects import Subject
from .tags import OtherTag, other_tag

TRYING = "Trying the build tolerance"
_MARKS = {"Pass": "✓", "Fail": "✗"}


@dataclass(frozen=True)
class Candidate:
    name: str
    subject: Subject
    requirement: Requirement  # as it applies to this array
    findings: Findings | None  # None while awaited
    built: Sequence[Findings] | None  # of its variants within the tolerance; None while awaited
    tolerance: str = ""  # in words

    @property
    def figures(self) -> Figures:
        return self.findings.worst if self.findings else {}

    @property
    def verdict(self) -> Verdict | None:
        """Gives the verdict, or None while it is awaited or if no part of the band is solved."""
        if not self.findings or (self.findings.doubts and not self.findings.worst):
            return None
        ports = self.subject.array.count
        return Verdict.of(self.findings, self.requirement, ports, self.built or ())

    @property
    def word(self) -> str:
        if not (verdict := self.verdict):
            return "Not solved" if self.findings else "…"
        return "Pass so far" if self.built is None and verdict.word == "Pass" else verdict.word

    @property
    def marked_word(self) -> str:
        is_awaited = self.word in ("…", "Pass so far")
        return self.word if is_awaited else f"{_MARKS.get(self.word, '⚠')} {self.word}"

    def spread(self, measure: str) -> tuple[float, float] | None:
        """Gives the least and the greatest value that a figure takes within the tolerance."""
        if measure == CALIBRATED:  # it is the worst within the tolerance already
            return None
        built = [each.worst[measure].value for each in self.built or () if measure in each.worst]
        values = [self.figures[measure].value, *built]
        return (float(np.min(values)), float(np.max(values))) if built else None


def pinned_beside(array: DrivenArray, pinned: Scenario) -> Scenario:
    """Gives the pinned design at the frequency, and with the pulse, of the array that is shown."""
    return replace(pinned, frequency_ghz=array.frequency_ghz, pulse=array.pulse)


def reviewed(
    name: str,
    subject: Subject,
    options: RequirementOptions,
    scheduler: Scheduler,
    tag: OtherTag | None = None,
) -> Candidate:
    """Gives the subject as a candidate, with those of its findings that are ready. In its room, any
    `tag` takes the place of its tag's own element."""
    requirement = options.for_array(subject.array)
    if tag and (link := requirement.conditions.link):
        link = link._replace(tag=tag.antenna, tag_name=tag.name)
        requirement = replace(requirement, conditions=requirement.conditions._replace(link=link))
    spans = requirement.conditions.by_span
    found = [_found(subject, span, scheduler) for span in spans]
    if None in found:
        return Candidate(name, subject, requirement, None, None)
    findings = Findings.joined([each for each in found if each])
    scenario, tolerance = subject.scenario, requirement.tolerance
    if not (scenario and findings.worst and (within := tolerance_text(scenario, tolerance))):
        return Candidate(name, subject, requirement, findings, [])
    solved = next(span for span, each in zip(spans, found, strict=True) if each and each.worst)
    design = _as_judged(subject, solved).scenario
    assert design

    def measure(variant: Scenario) -> Findings:
        return Findings.joined(stepwise(partial(findings_of, variant, nominal=design), spans))

    key = "built", design, requirement.conditions, tolerance
    built = scheduler.get(
        TRYING, key, lambda: stepwise(measure, variants(design, tolerance)), slow=True
    )
    return Candidate(name, subject, requirement, findings.with_built(built or ()), built, within)


def _found(subject: Subject, span: Conditions, scheduler: Scheduler) -> Findings | None:
    band = span.frequencies.tolist()
    try:
        subject = _as_judged(subject, span)
        key = "findings", subject.array, span
        return subject.exact(scheduler, band, key, partial(findings_of, subject.array, span))
    except InputError as error:
        return Findings.unsolved(span, error)


def _as_judged(subject: Subject, span: Conditions) -> Subject:
    """Gives the subject with a fixed feed, frequency and pulse.

    No figure of a review depends on those, so their sliders must not start the work again.
    """
    ghz = round(span.spans[0][0] / GHZ, 9)
    return subject.replaced(fed=1, frequency_ghz=ghz, pulse=GaussianPulse())


def names_of(measures: Sequence[str]) -> str:
    return listed([MEASURES[each].name.lower() for each in measures])


def poor_text(figures: Figures) -> str:
    """Says what is poor in the match and the gain, whatever the limits, or gives ""."""
    words = {
        "reflection_db": "the match is poor: reflection reaches {}",
        "gain_dbi": "the gain is poor: it falls to {}",
    }
    known = ((name, figures[name].value) for name in POOR if name in figures)
    poor = [(name, value) for name, value in known if not MEASURES[name].meets(value, POOR[name])]
    return "; ".join(words[name].format(MEASURES[name].spelled(value)) for name, value in poor)


def tag_in_review(
    subject: Subject, options: RequirementOptions, pins: CandidateOptions
) -> OtherTag | None:
    """Gives the pinned or opened tag that every candidate is judged with, if a room is judged."""
    if not options.for_array(subject.array).conditions.link:
        return None
    return other_tag(options.tag_from, pins, subject.overlays)
