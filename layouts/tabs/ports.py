"""The Ports tab."""

from dataclasses import dataclass

from ..controls import Button, Toggle, Values
from ..options import Options, option
from ..requirement import RequirementOptions
from .tab import Tab

_SHOWN = {"band": "Over the band", "smith": "Smith chart", "matrices": "Z and S matrices"}


@dataclass(frozen=True)
class PortsOptions(Options):
    show: str = option(Toggle("ports-show", "Show", "band", _SHOWN))
    is_fitting: bool = option("ports-fit")
    requirement: RequirementOptions = option(RequirementOptions)


def _offered(name: str, label: str, title: str = "", sets: Values | None = None) -> Button:
    return Button(name, label, title, sets=sets, applies=lambda now: name in now["offers"])


TAB = Tab(
    "ports",
    "Ports",
    "How well are the ports matched, and how strongly coupled?",
    PortsOptions,
    buttons=(
        _offered("fit", "Fit εr and loss", "To your file of S-parameters", {"ports-fit": True}),
        _offered("use-fit", "Use these values"),
        _offered("close-fit", "Close the fit", sets={"ports-fit": False}),
    ),
)
