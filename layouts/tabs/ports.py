"""The Ports tab."""

from dataclasses import dataclass

from ..controls import Toggle
from ..options import Options, option
from ..requirement import RequirementOptions
from .tab import Tab

_SHOWN = {"band": "Over the band", "smith": "Smith chart", "matrices": "Z and S matrices"}


@dataclass(frozen=True)
class PortsOptions(Options):
    show: str = option(Toggle("ports-show", "Show", "band", _SHOWN))
    requirement: RequirementOptions = option(RequirementOptions)


TAB = Tab(
    "ports", "Ports", "How well are the ports matched, and how strongly coupled?", PortsOptions
)
