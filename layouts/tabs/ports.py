"""The Ports tab."""

from dataclasses import dataclass

from ..controls import Button, Toggle, Values
from ..options import Options, option
from ..requirement import RequirementOptions
from .tab import Tab

_SHOWN = {"band": "Over the band", "smith": "Smith chart", "matrices": "Z and S matrices"}

# The notice of a board that has just opened has this button. The tab has one like it.
FIND_MATCH = Button(
    "find-new-match",
    "Find its match",
    "Set the frequency to where the fed port is first matched",
    sets={"match-search": True, "tab": "ports"},
)


@dataclass(frozen=True)
class PortsOptions(Options):
    show: str = option(Toggle("ports-show", "Show", "band", _SHOWN))
    is_fitting: bool = option("ports-fit")
    sweep_stopped: bool = option("sweep-stopped")
    requirement: RequirementOptions = option(RequirementOptions)


def _offered(name: str, label: str, title: str = "", sets: Values | None = None) -> Button:
    return Button(name, label, title, sets=sets, applies=lambda now: name in now["offers"])


def sweep_buttons(tab: str) -> tuple[Button, Button]:
    """Gives a tab's buttons that stop a board's sweep, and go on with it."""
    return (
        _offered(f"stop-{tab}-sweep", "Stop the sweep", sets={"sweep-stopped": True}),
        _offered(f"resume-{tab}-sweep", "Resume the sweep", sets={"sweep-stopped": False}),
    )


TAB = Tab(
    "ports",
    "Ports",
    "How well are the ports matched, and how strongly coupled?",
    PortsOptions,
    buttons=(
        *sweep_buttons("ports"),
        _offered("find-match", FIND_MATCH.label, FIND_MATCH.title, FIND_MATCH.sets),
        _offered("stop-match", "Stop the search", sets={"match-search": False}),
        _offered("fit", "Fit εr and loss", "To your file of S-parameters", {"ports-fit": True}),
        _offered("use-fit", "Use these values"),
        _offered("close-fit", "Close the fit", sets={"ports-fit": False}),
    ),
)
