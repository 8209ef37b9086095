"""The Review tab: the design and its pinned candidates against the requirement."""

from dataclasses import dataclass

from dash import html

from ..candidates import CandidateOptions
from ..controls import Button, when
from ..imported_controls import shows_import
from ..options import Options, option
from ..requirement import RequirementOptions
from .tab import Tab


@dataclass(frozen=True)
class ReviewOptions(Options):
    requirement: RequirementOptions = option(RequirementOptions)
    checks_mesh: bool = option("mesh-check")
    candidates: CandidateOptions = option(CandidateOptions)


_BUTTONS = (
    Button(
        "check-mesh",
        "Check on a finer mesh",
        "Solves it again, and the report records the change",
        sets={"mesh-check": True},
        applies=lambda values: not (values["mesh-check"] or shows_import(values)),
    ),
    Button(
        "stop-check",
        "Stop checking the mesh",
        sets={"mesh-check": False},
        applies=when("mesh-check", True),
    ),
)
_QUESTION = "Does it meet the requirement, and which candidate is best?"
TAB = Tab(
    "review", "Review", _QUESTION, ReviewOptions, buttons=_BUTTONS, body=(html.H2(_QUESTION),)
)
