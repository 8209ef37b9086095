"""The Spacing tab."""

from dataclasses import dataclass

from core.reviews.requirement import MEASURES

from ..controls import Button, Select, Toggle, both, when
from ..options import Options, option
from ..requirement import RequirementOptions
from ..scenario_controls import has_neighbours
from ..scene_controls import has_movable_plane
from .tab import Tab

_SWEEPS = {"spacing": "Spacing", "plane": "Plane’s distance", "both": "Both"}
_MEASURES = {name: each.name for name, each in MEASURES.items()}


_has_both_sweeps = both(has_movable_plane, has_neighbours)


@dataclass(frozen=True)
class SpacingOptions(Options):
    sweep: str = option(
        Toggle("map-sweep", "Against", "spacing", _SWEEPS, applies=_has_both_sweeps)
    )
    measure: str = option(Select("map-measure", "Map of", "ripple_db", _MEASURES, wide=True))
    stopped: bool = option("map-stopped")
    requirement: RequirementOptions = option(RequirementOptions)


TAB = Tab(
    "spacing",
    "Spacing",
    "Which spacing should we build?",
    SpacingOptions,
    buttons=(
        Button("stop-map", "Stop", sets={"map-stopped": True}, applies=when("pending", True)),
        Button(
            "resume-map", "Resume", sets={"map-stopped": False}, applies=when("map-stopped", True)
        ),
    ),
)
