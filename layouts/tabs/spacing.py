"""The Spacing tab."""

from core.reviews.spacing import LIMIT_RANGES

from ..controls import Button, Limit, Number, Select, Text, Toggle, Values, when
from ..scenario_controls import APPROXIMATION_OPTIONS, has_neighbours
from ..scene_controls import has_movable_plane
from .tab import Tab

MEASURES = {
    "ripple_db": "Pattern ripple",
    "coupling_db": "Coupling",
    "correlation": "Correlation",
    "error_percent": "Model error",
    "reflection_db": "Reflection",
    "bias_mm": "Range bias",
    "angle_error_deg": "Angle error",
}


def _has_own_band(values: Values) -> bool:
    return not str(values["map-channels"]).strip()


def _ranges(values: Values) -> bool:
    return not _has_own_band(values) and has_neighbours(values)


TAB = Tab(
    "spacing",
    "Spacing",
    "Which spacing should we build?",
    (
        Toggle(
            "map-sweep",
            "Against",
            "spacing",
            {"spacing": "Spacing", "plane": "Plane’s distance"},
            applies=lambda values: has_movable_plane(values) and has_neighbours(values),
        ),
        Select("map-measure", "Map of", "ripple_db", MEASURES),
        Select(
            "map-model",
            "Model",
            "sc",
            APPROXIMATION_OPTIONS,
            applies=lambda values: (
                values["map-measure"] == "error_percent"
                or values["limit-error_percent"] not in ("", None)
            ),
        ),
        Text("map-channels", "802.15.4 channels", "", "such as 5, 9"),
        Number("map-low", "From", 3.1, 0.5, 18, "GHz", applies=_has_own_band),
        Number("map-high", "To", 10.6, 0.5, 18, "GHz", applies=_has_own_band),
    ),
    options_beside=(
        Limit("limit-coupling_db", "Max coupling", -18, *LIMIT_RANGES["coupling_db"]),
        Limit("limit-ripple_db", "Max ripple", 4, *LIMIT_RANGES["ripple_db"]),
        Limit("limit-bias_mm", "Max range bias", "", *LIMIT_RANGES["bias_mm"], applies=_ranges),
        Limit(
            "limit-angle_error_deg",
            "Max angle error",
            "",
            *LIMIT_RANGES["angle_error_deg"],
            applies=_ranges,
        ),
        Limit("limit-reflection_db", "Max reflection", "", *LIMIT_RANGES["reflection_db"]),
        Limit("limit-correlation", "Max correlation", "", *LIMIT_RANGES["correlation"]),
        Limit("limit-error_percent", "Max error", "", *LIMIT_RANGES["error_percent"]),
    ),
    buttons=(
        Button("stop-map", "Stop", sets={"map-stopped": True}, applies=when("pending", True)),
        Button(
            "resume-map", "Resume", sets={"map-stopped": False}, applies=when("map-stopped", True)
        ),
    ),
)
