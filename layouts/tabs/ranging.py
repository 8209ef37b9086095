"""The Ranging tab."""

from ..controls import Number, Select, Toggle, button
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
        Toggle("ranging-side", "Source", "front", {"front": "In front", "back": "Behind"}),
        Number("ranging-a", "Port A", 1, 1, 64),
        Number("ranging-b", "Port B", 2, 1, 64),
    ),
    buttons=(
        button("Calibration table", "download", "CSV, every degree of azimuth", kind="calibration"),
    ),
)
