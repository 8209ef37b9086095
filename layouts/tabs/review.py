"""The Review tab: the design and its pinned candidates against the requirement."""

from dataclasses import dataclass

from dash import html

from ..candidates import CandidateOptions
from ..options import Options, option
from ..requirement import RequirementOptions
from .tab import Tab


@dataclass(frozen=True)
class ReviewOptions(Options):
    requirement: RequirementOptions = option(RequirementOptions)
    candidates: CandidateOptions = option(CandidateOptions)


_QUESTION = "Does it meet the requirement, and which candidate is best?"
TAB = Tab("review", "Review", _QUESTION, ReviewOptions, body=(html.H2(_QUESTION),))
