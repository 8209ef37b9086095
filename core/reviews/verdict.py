"""A design's figures against the limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from .findings import Findings
from .requirement import MEASURES, POOR, Requirement, Worst

Figures = Mapping[str, Worst]


@dataclass(frozen=True)
class Verdict:
    """The measures sorted by how they stand against their limits. Each list holds their names."""

    passed: list[str]
    failed: list[str]
    unknown: list[str]  # it has a limit, which the data neither miss nor wholly cover
    fragile: list[str]  # it passes as drawn, but not everywhere within the tolerance
    poor: list[str]  # match or gain, whatever the limits say
    unjudged: list[str]  # it has no limit
    is_doubted: bool  # its solution, or that of a variant, is missing or failed its own checks

    @classmethod
    def of(
        cls, found: Findings, requirement: Requirement, ports: int, built: Sequence[Findings] = ()
    ) -> Self:
        """Judges what was `found`. `built` holds the findings of the design's `variants`."""
        meaningful, limits = requirement.conditions.measures_for(ports), requirement.limits

        def missed(figures: Figures, bounds: Mapping[str, float]) -> list[str]:
            known = (name for name in bounds if name in figures)
            return [n for n in known if not MEASURES[n].meets(figures[n].value, bounds[n])]

        failed = missed(found.worst, limits)
        whole = found.worst.keys() - found.missing.keys()
        passed = [name for name in limits if name in whole and name not in failed]
        unknown = [name for name in limits if name not in (*passed, *failed)]
        fragile = [name for name in passed if any(name in missed(e.worst, limits) for e in built)]
        # A model's error says nothing of the design.
        judgeable = (n for n in meaningful if n != "error_percent")
        unjudged = [name for name in judgeable if name not in limits]
        poor, is_doubted = missed(found.worst, POOR), any(e.doubts for e in (found, *built))
        return cls(passed, failed, unknown, fragile, poor, unjudged, is_doubted)

    @property
    def word(self) -> str:
        if self.failed:
            return "Fail"
        if self.unknown:
            return "Incomplete"
        if not self.passed:
            return "Not judged"
        return "Pass, with a warning" if self.poor or self.fragile or self.is_doubted else "Pass"
