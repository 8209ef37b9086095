"""The Spacing tab."""

from dataclasses import dataclass
from typing import Any

from core.reviews.spacing import LIMIT_RANGES

from ..controls import Button, Limit, Number, Select, Text, Toggle, Values, both, when
from ..scenario_controls import APPROXIMATION_OPTIONS, has_neighbours
from ..scene_controls import has_movable_plane
from .ranging import RangingOptions
from .tab import Options, Tab, option

MEASURES = {
    "ripple_db": "Pattern ripple",
    "coupling_db": "Coupling",
    "correlation": "Correlation",
    "error_percent": "Model error",
    "reflection_db": "Reflection",
    "bias_mm": "Range bias",
    "angle_error_deg": "Angle error",
}
_SWEEPS = {"spacing": "Spacing", "plane": "Plane’s distance"}


def _has_own_band(values: Values) -> bool:
    return not str(values["map-channels"]).strip()


def _ranges(values: Values) -> bool:
    return not _has_own_band(values) and has_neighbours(values)


def _judges_a_model(values: Values) -> bool:
    has_limit = values["limit-error_percent"] not in ("", None)
    return has_limit or values["map-measure"] == "error_percent"


def _limit(measure: str, label: str, default: float | str = "", **more: Any) -> Any:
    return option(Limit(f"limit-{measure}", label, default, *LIMIT_RANGES[measure], **more), True)


_has_both_sweeps = both(has_movable_plane, has_neighbours)


@dataclass(frozen=True)
class SpacingOptions(Options):
    sweep: str = option(
        Toggle("map-sweep", "Against", "spacing", _SWEEPS, applies=_has_both_sweeps)
    )
    measure: str = option(Select("map-measure", "Map of", "ripple_db", MEASURES))
    model: str = option(
        Select("map-model", "Model", "sc", APPROXIMATION_OPTIONS, applies=_judges_a_model)
    )
    channels: str = option(Text("map-channels", "802.15.4 channels", "", "such as 5, 9"))
    low_ghz: float = option(Number("map-low", "From", 3.1, 0.5, 18, "GHz", applies=_has_own_band))
    high_ghz: float = option(Number("map-high", "To", 10.6, 0.5, 18, "GHz", applies=_has_own_band))
    stopped: bool = option("map-stopped")
    ranging: RangingOptions = option(RangingOptions)
    # The limits, by measure; each may be blank.
    coupling_db: float | str = _limit("coupling_db", "Max coupling", -18)
    ripple_db: float | str = _limit("ripple_db", "Max ripple", 4)
    bias_mm: float | str = _limit("bias_mm", "Max range bias", applies=_ranges)
    angle_error_deg: float | str = _limit("angle_error_deg", "Max angle error", applies=_ranges)
    reflection_db: float | str = _limit("reflection_db", "Max reflection")
    correlation: float | str = _limit("correlation", "Max correlation")
    error_percent: float | str = _limit("error_percent", "Max error")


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
