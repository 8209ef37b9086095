"""The Ranging tab."""

from core.pulses.detectors import DETECTORS
from core.reviews.response import DEFAULT_LEVEL_DB, LEVELS_DB

from ..controls import Button, Number, Select, Slider, Toggle, when
from .pulse import CHANNELS
from .tab import Tab

SHOWN = {
    "bias": "Range bias",
    "phase": "Phase",
    "time": "Time",
    "angle": "Angle",
    "all": "All ports",
}

TAB = Tab(
    "ranging",
    "Ranging",
    "What do the neighbours do to range and angle of arrival?",
    (
        Toggle("ranging-show", "Show", "bias", SHOWN),
        Toggle(
            "ranging-side",
            "Source",
            "front",
            {"front": "In front", "back": "Behind", "above": "Above", "map": "Map"},
        ),
    ),
    options_beside=(
        Slider(
            "ranging-theta",
            "Source at θ",
            90,
            1,
            179,
            "°",
            applies=when("ranging-side", "front", "back"),
            wide=True,
        ),
        Select("ranging-channel", "802.15.4 channel", "5", CHANNELS),
        Toggle("ranging-field", "Field", "theta", {"theta": "Eθ", "phi": "Eφ"}),
        Toggle(
            "ranging-detector",
            "Detector",
            "peak",
            {name: name.capitalize() for name in DETECTORS},
            wide=True,
        ),
        Number(
            "ranging-level",
            "Level",
            DEFAULT_LEVEL_DB,
            *LEVELS_DB,
            "dB",
            applies=when("ranging-detector", "edge", "threshold"),
            wide=True,
        ),
        Number("ranging-a", "Port A", 1, 1, 64),
        Number("ranging-b", "Port B", 2, 1, 64),
    ),
    buttons=(
        Button({"export": "calibration"}, "Calibration table", "CSV: this pair, at every angle"),
        Button({"export": "response"}, "Look-up table", "CSV: every port, at every angle"),
    ),
)
