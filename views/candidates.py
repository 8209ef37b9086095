"""The design and its pins as candidates: each under the same conditions, and with a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core import InputError, Scenario
from core.progress import stepwise
from core.reviews.measuring import worst_figures
from core.reviews.requirement import MEASURES, POOR, Requirement
from core.reviews.verdict import Figures, Verdict, tolerance_text, variants
from core.scenario.driven import DrivenArray
from core.scenario.pulses import GaussianPulse
from core.units import GHZ
from layouts.describe import listed

from .scheduler import Scheduler
from .subjects import Subject

TRYING = "Trying the build tolerance"
_MARKS = {"Pass": "✓", "Fail": "✗"}


@dataclass(frozen=True)
class Candidate:
    name: str
    figures: Figures
    built: Sequence[Figures] | None  # of its variants within the tolerance; None while awaited
    verdict: Verdict | None  # None while awaited, or if it cannot be solved
    fault: str = ""
    reference: str = ""  # of its range bias
    tolerance: str = ""  # in words

    @property
    def marked_word(self) -> str:
        if not self.verdict:
            return "⚠ Not solved" if self.fault else "…"
        if self.built is None and self.verdict.word == "Pass":
            return "Pass so far"
        return f"{_MARKS.get(self.verdict.word, '⚠')} {self.verdict.word}"

    def spread(self, measure: str) -> tuple[float, float] | None:
        """The least and the greatest that a figure becomes within the tolerance."""
        values = [each[measure].value for each in (self.figures, *(self.built or ()))]
        return (float(np.min(values)), float(np.max(values))) if self.built else None


def pinned_beside(array: DrivenArray, pinned: Scenario) -> Scenario:
    """A pin's metal and ports, at the frequency and with the pulse that the array is shown with."""
    return replace(pinned, frequency_ghz=array.frequency_ghz, pulse=array.pulse)


def reviewed(
    name: str, subject: Subject, requirement: Requirement, scheduler: Scheduler
) -> Candidate:
    conditions, band = requirement.conditions, requirement.conditions.frequencies.tolist()
    try:
        # No figure depends on these, so their sliders must not start the work again.
        subject = subject.replaced(
            fed=1, frequency_ghz=round(band[0] / GHZ, 9), pulse=GaussianPulse()
        )
        array, measure = subject.array, partial(worst_figures, conditions=conditions)
        if (
            figures := subject.exact(
                scheduler, band, ("worst", array, conditions), partial(measure, array)
            )
        ) is None:
            return Candidate(name, {}, None, None)
        built: Sequence[Figures] | None = []
        scenario, tolerance = subject.scenario, requirement.tolerance
        within = tolerance_text(scenario, tolerance) if scenario else ""
        if scenario and within:
            key = "built", scenario, conditions, tolerance
            built = scheduler.get(
                TRYING, key, lambda: stepwise(measure, variants(scenario, tolerance)), slow=True
            )
    except InputError as error:
        return Candidate(name, {}, None, None, str(error))
    return Candidate(
        name,
        figures,
        built,
        Verdict.of(figures, requirement, array.count, built or ()),
        reference=array.reference,
        tolerance=within,
    )


def names_of(measures: Sequence[str]) -> str:
    return listed([MEASURES[each].name.lower() for each in measures])


def poor_text(figures: Figures) -> str:
    """What is wrong with the match and the gain, whatever the limits; empty if nothing is."""
    words = {
        "reflection_db": "the match is poor: reflection reaches {}",
        "gain_dbi": "the gain is poor: it falls to {}",
    }
    known = ((name, figures[name].value) for name in POOR if name in figures)
    poor = [(name, value) for name, value in known if not MEASURES[name].meets(value, POOR[name])]
    return "; ".join(words[name].format(MEASURES[name].spelled(value)) for name, value in poor)
