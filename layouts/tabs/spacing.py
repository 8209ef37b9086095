"""The Spacing tab."""

from core.reviews.spacing import LIMIT_RANGES

from ..controls import Button, Limit, Number, Select, Toggle, when
from ..scenario_controls import APPROXIMATION_OPTIONS, has_neighbours
from ..scene_controls import has_movable_plane
from .tab import Tab

MEASURES = {
    "ripple_db": "Pattern ripple",
    "coupling_db": "Coupling",
    "correlation": "Correlation",
    "error_percent": "Model error",
    "reflection_db": "Reflection",
}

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
        Number("map-low", "From", 3.1, 0.5, 18, "GHz"),
        Number("map-high", "To", 10.6, 0.5, 18, "GHz"),
        Limit("limit-coupling_db", "Max coupling", -18, *LIMIT_RANGES["coupling_db"]),
        Limit("limit-ripple_db", "Max ripple", 4, *LIMIT_RANGES["ripple_db"]),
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
