"""The Ranging tab."""

from core.pulses.detectors import DETECTORS
from core.reviews.ranging import DEFAULT_LEVEL_DB, LEVELS_DB

from ..controls import Button, Number, Select, Toggle, when
from ..scenario_controls import polarisation
from .pulse import CHANNELS
from .tab import Tab

TAB = Tab(
    "ranging",
    "Ranging",
    "What do the neighbours do to range and angle of arrival?",
    (
        Toggle(
            "ranging-show",
            "Show",
            "bias",
            {"bias": "Range bias", "phase": "Phase", "time": "Time", "angle": "Angle"},
        ),
        Select("ranging-channel", "802.15.4 channel", "5", CHANNELS),
        Toggle(
            "ranging-detector", "Detector", "peak", {name: name.capitalize() for name in DETECTORS}
        ),
        Number(
            "ranging-level",
            "Level",
            DEFAULT_LEVEL_DB,
            *LEVELS_DB,
            "dB",
            applies=when("ranging-detector", "edge", "threshold"),
        ),
        Toggle("ranging-side", "Source", "front", {"front": "In front", "back": "Behind"}),
        polarisation("ranging-field", "Field"),
        Number("ranging-a", "Port A", 1, 1, 64),
        Number("ranging-b", "Port B", 2, 1, 64),
    ),
    buttons=(
        Button({"export": "calibration"}, "Calibration table", "CSV, every degree of azimuth"),
    ),
)
