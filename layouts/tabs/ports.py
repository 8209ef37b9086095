"""The Ports tab."""

from dataclasses import dataclass

from ..controls import Toggle
from .tab import Options, Tab, option

_SHOWN = {"band": "Over the band", "smith": "Smith chart", "matrices": "Z and S matrices"}


@dataclass(frozen=True)
class PortsOptions(Options):
    show: str = option(Toggle("ports-show", "Show", "band", _SHOWN))


TAB = Tab(
    "ports", "Ports", "How well are the ports matched, and how strongly coupled?", PortsOptions
)
