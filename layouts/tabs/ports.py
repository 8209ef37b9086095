"""The Ports tab."""

from dataclasses import dataclass

from ..controls import Button, Toggle, Values
from ..options import Options, option
from ..requirement import RequirementOptions
from ..scene_controls import has_board
from .tab import Tab

_SHOWN = {"band": "Over the band", "smith": "Smith chart", "matrices": "Z and S matrices"}


@dataclass(frozen=True)
class PortsOptions(Options):
    show: str = option(Toggle("ports-show", "Show", "band", _SHOWN))
    is_fitting: bool = option("ports-fit")
    requirement: RequirementOptions = option(RequirementOptions)


def _may_fit(values: Values) -> bool:
    return has_board(values) and bool(values["files"]) and not values["imported"]


def _has_fit(values: Values) -> bool:
    return _may_fit(values) and values["ports-fit"]


TAB = Tab(
    "ports",
    "Ports",
    "How well are the ports matched, and how strongly coupled?",
    PortsOptions,
    buttons=(
        Button(
            "fit",
            "Fit εr and loss",
            "To your file of S-parameters",
            sets={"ports-fit": True},
            applies=lambda values: _may_fit(values) and not values["ports-fit"],
        ),
        Button(
            "use-fit", "Use these values", applies=lambda now: _has_fit(now) and not now["pending"]
        ),
        Button("close-fit", "Close the fit", sets={"ports-fit": False}, applies=_has_fit),
    ),
)
